//! The position at which a rising function of μ and β reaches a level, as a series in β.

use itertools::Itertools;

use crate::series::Series;

/// The function at one distance from the centre.
#[derive(Clone, Copy)]
pub struct Node {
    pub offset: f64,
    pub value: Series,
}

/// Lagrange's polynomial through the nodes.
pub fn interpolate(nodes: &[Node], offset: Series) -> Series {
    let term = |node: &Node| {
        let others = nodes.iter().filter(|other| other.offset != node.offset);
        others.fold(node.value, |product, other| {
            product * (offset + -other.offset) * (node.offset - other.offset).recip()
        })
    };
    nodes.iter().map(term).fold(offset * 0.0, |sum, term| sum + term)
}

/// Newton's method with the slope of order 0, which gains an order in β with each step once order 0 has
/// settled. `None` if the function does not rise, or the root is not within `scale` of the start.
pub fn solve(
    function: impl Fn(Series) -> Option<Series>,
    level: f64,
    mut offset: Series,
    scale: f64,
) -> Option<Series> {
    const STEPS: usize = 40;
    let nudge = 1e-3 * scale;
    for _ in 0..STEPS {
        let (below, above) = [-nudge, nudge].into_iter().map(|by| function(offset + by)).collect_tuple()?;
        let slope = Some((above?[0] - below?[0]) / (2.0 * nudge)).filter(|&slope| slope > 0.0)?;
        offset = offset - (function(offset)? + -level) * slope.recip();
    }
    (offset.is_finite() && offset[0].abs() <= 100.0 * scale).then_some(offset)
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::testing::assert_close;

    #[test]
    fn it_follows_a_step_that_moves_and_steepens() {
        let position = Series::try_from(vec![1e-4, 4e-3, 4e-4, 8e-6]).unwrap();
        let sharpness = Series::try_from(vec![20.0, -2.0, 0.5, 0.1]).unwrap();
        let density = |x: Series| ((sharpness * (x - position)).tanh_and_slope().0 + 1.0) * 1.5;
        let start = Series::zero(3);
        assert_close(&solve(|x| Some(density(x)), 1.5, start, 0.01).unwrap(), &position, 1e-14);

        let node = |step: i32| Node { offset: f64::from(step) * 1e-3, value: density(start + f64::from(step) * 1e-3) };
        let nodes = (-3..=3).map(node).collect_vec();
        assert_close(&solve(|x| Some(interpolate(&nodes, x)), 1.5, start, 1e-3).unwrap(), &position, 1e-10);
    }
}
