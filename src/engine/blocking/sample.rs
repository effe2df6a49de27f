//! One step on a random tensor, to compare with general tensor libraries and with dense arrays.

use std::sync::Arc;

use itertools::Itertools;

use super::grid::Grid;
use super::messages::Messages;
use super::step::Step;
use super::{Context, Decisions};
use crate::engine::blocking::initial::Networks;
use crate::engine::blocking::settings::{Method, Settings, Weights};
use crate::error::Result;
use crate::progress::Control;
use crate::series::Series;
use crate::tensor::{Axis, Block, BlockKey, Charge, Leg, Sector, Tensor};
use crate::theory::Model;

/// A four-legged tensor of order 0 whose legs have the given numbers of states of charge −1, 0, 1.
fn random_tensor(dims: [usize; 3]) -> Tensor {
    let sector = |quarks| Sector { charge: Charge([quarks, 0]), ..Sector::default() };
    let leg: Arc<Leg> = Arc::new((-1..=1).map(sector).zip(dims).collect());
    let order = Axis::first(2).flat_map(Axis::ports).collect_vec();
    let frame = Tensor::new(order.clone(), order.iter().map(|&port| (port, leg.clone())).collect(), Vec::new(), 0);
    let choices = order.iter().map(|&port| leg.ids().map(move |id| (port, id))).multi_cartesian_product();
    let keys = choices.map(|sectors| BlockKey { sectors: sectors.into_iter().collect(), site: 0 });
    let mut random = fastrand::Rng::with_seed(1);
    let block = |key| Block { key, data: (0..frame.size(&key, &order)).map(|_| random.f64() - 0.5).collect() };
    let blocks = keys.filter(|key| frame.outflow(key, &order) == Charge::default()).map(block).collect();
    Tensor::new(order.clone(), frame.legs.clone(), blocks, 0)
}

/// Blocks along time with no staggered phase, and returns the step and the normalised tensor.
fn block(plain: Tensor, bond: usize) -> Result<(Step, Networks)> {
    let settings = Settings { bond, method: Method { weights: Weights::Paper, ..Method::default() } };
    let context = Context {
        method: settings.method,
        control: &Control::default(),
        decisions: &Decisions::default(),
        repeated: None,
    };
    let mut grid = Grid::new(&Model::default());
    grid.block(Axis::TIME);
    let step = Step::new(&plain, &grid, Axis::TIME, &Messages::default(), settings, &context)?;
    let networks = Networks { plain, impurities: Vec::new(), ln_norm: Series::zero(0), gauge_part: Series::zero(0) };
    let (networks, _) = step.apply(networks, 1.0, &context)?;
    Ok((step, networks))
}

/// Gram matrices, oblique projectors and the merge. Returns the number of states kept.
pub fn random_step(dims: [usize; 3], bond: usize) -> Result<usize> {
    Ok(block(random_tensor(dims), bond)?.0.links[0].1.leg.states())
}

#[cfg(test)]
mod tests {
    use itertools::iproduct;
    use nalgebra::DMatrix;
    use ndarray::Array4;

    use super::*;
    use crate::tensor::sign;
    use crate::testing::assert_close;

    /// The entries as [−t, +t, −x, +x], and the parity of each state.
    fn dense(tensor: &Tensor) -> (Array4<f64>, Vec<bool>) {
        let leg = &tensor.legs[Axis::TIME.forward()];
        let mut array = Array4::zeros([leg.states(); 4]);
        for block in &tensor.blocks {
            let states = tensor.order.iter().map(|&port| {
                let start: usize = leg.ids().take(block.key.sectors[port].index()).map(|id| leg.dim(id)).sum();
                start..start + tensor.dim(&block.key, port)
            });
            states
                .multi_cartesian_product()
                .zip(&block.data)
                .for_each(|(at, &value)| array[[at[0], at[1], at[2], at[3]]] = value);
        }
        (array, leg.ids().flat_map(|id| vec![leg.sector(id).charge.is_odd(); leg.dim(id)]).collect())
    }

    #[test]
    fn the_spectrum_is_that_of_the_dense_merged_tensor() {
        let tensor = random_tensor([1, 2, 2]);
        let ((t, odd), n) = (dense(&tensor), 5);
        let merged = |[a, d, b, e, c, f]: [usize; 6]| {
            (0..n).map(|k| t[[a, k, b, c]] * t[[k, d, e, f]]).sum::<f64>() * sign((odd[b] ^ odd[c]) && odd[f])
        };
        let mut unfoldings = [DMatrix::zeros(n * n, n.pow(4)), DMatrix::zeros(n * n, n.pow(4))];
        for (a, d, b, e, c, f) in iproduct!(0..n, 0..n, 0..n, 0..n, 0..n, 0..n) {
            unfoldings[0][(b * n + e, ((a * n + d) * n + c) * n + f)] = merged([a, d, b, e, c, f]);
            unfoldings[1][(c * n + f, ((a * n + d) * n + b) * n + e)] = merged([a, d, b, e, c, f]);
        }
        let [backward, forward] = unfoldings.map(|matrix| matrix.transpose().qr().r());
        let expected = (forward * backward.transpose()).singular_values();

        let (step, _) = block(tensor, 10).unwrap();
        let found = step.links[0].1.spectrum.falling().iter().map(|state| state.value).collect_vec();
        assert_close(&found, (&expected / expected[0]).as_slice(), 1e-12);
    }
}
