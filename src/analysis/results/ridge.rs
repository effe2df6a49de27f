//! Where a row of a phase diagram crosses the ridge of χ_m: the chiral transition or crossover.
//!
//! A coarse grid misses a sharp peak, but not the fall of Σ that goes with it. So points are added first where Σ
//! falls most, and then around the highest χ_m.

use itertools::Itertools;
use serde::{Deserialize, Serialize};

use super::peak::{Peak, Station};
use super::sample::Sample;
use crate::analysis::line::Line;
use crate::analysis::tuning::{SHOULDER_OF_A_PEAK, UNRESOLVED_FALL};
use crate::observables::{Estimate, Measured, Observable, Quantity};
use crate::series::Series;
use crate::theory::{Flavour, Model};

#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
pub struct Ridge {
    /// Along the line in μ.
    pub position: Estimate,
    /// `None` if Σ jumps between two points, so that the peak is not seen. The position is then where the
    /// free energies of the two sides meet.
    pub height: Option<Measured>,
}

/// The samples of one row, in rising μ.
pub struct Profile<'a> {
    pub samples: &'a [Sample],
    pub model: &'a Model,
}

/// The χ_m of some consecutive samples.
struct Hill {
    /// The position of the first.
    first: usize,
    stations: Vec<Station>,
}

impl Ridge {
    pub const QUANTITY: Quantity = Quantity::of_flavour(Observable::ChiM, Flavour::FIRST);
}

impl Profile<'_> {
    /// Where another point would help most, if one is needed.
    pub fn next_position(&self) -> Option<f64> {
        let first = self.steepest_fall().or_else(|| self.beside_summit())?;
        let [from, to] = [first, first + 1].map(|index| self.samples[index].x);
        let kink = self.tangents_meet(first).map(|kink| kink.series[0]).filter(|&x| from < x && x < to);
        Some(kink.unwrap_or(from.midpoint(to))).filter(|&x| from < x && x < to)
    }

    pub fn ridge(&self) -> Option<Ridge> {
        let fall = self.steepest_fall();
        let is_at_the_fall = |peak: &Peak| {
            let near = |first: usize| {
                self.samples[first.saturating_sub(1)].x..=self.samples[(first + 2).min(self.samples.len() - 1)].x
            };
            fall.is_none_or(|first| near(first).contains(&peak.position.series[0]))
        };
        let Some(Peak { position, height }) = Peak::find(&self.hill()?.stations).filter(is_at_the_fall) else {
            return Some(Ridge { position: self.tangents_meet(fall?)?, height: None });
        };
        // An error in the ln Z of one phase moves the whole peak.
        let nearest = self
            .samples
            .iter()
            .min_by(|p, q| (p.x - position.series[0]).abs().total_cmp(&(q.x - position.series[0]).abs()))?;
        let shift = nearest.estimate(Quantity::F)?.doubt? * (2.0 / Line::through(self.model).step_height());
        Some(Ridge { position: Estimate { doubt: Some(position.doubt? + shift), ..position }, height: Some(height) })
    }

    /// The first of two neighbours between which Σ falls too far to show its shape.
    fn steepest_fall(&self) -> Option<usize> {
        let sigma =
            Station::all(self.samples, Quantity::sigma(Flavour::FIRST)).iter().map(Station::lowest).collect_vec();
        let most = sigma.iter().copied().fold(0.0, f64::max);
        let falls = sigma.iter().tuple_windows().map(|(before, after)| (before - after).abs()).enumerate();
        falls
            .max_by(|(_, x), (_, y)| x.total_cmp(y))
            .filter(|&(_, fall)| fall > UNRESOLVED_FALL * most)
            .map(|(first, _)| first)
    }

    /// The maximum of χ_m that is reached by climbing from where Σ is steepest, down to where a higher one begins.
    ///
    /// A second difference at a small D has stray spikes, which Σ does not follow.
    fn hill(&self) -> Option<Hill> {
        let sigma = Station::all(self.samples, Quantity::sigma(Flavour::FIRST));
        let slopes = sigma.iter().tuple_windows().map(|(p, q)| ((p.lowest() - q.lowest()) / (q.x - p.x)).abs());
        let all = Station::all(self.samples, Ridge::QUANTITY);
        let uphill = |&index: &usize| {
            let neighbours = [index.saturating_sub(1), (index + 1).min(all.len() - 1)].into_iter();
            let highest = neighbours.max_by(|&i, &j| all[i].lowest().total_cmp(&all[j].lowest()));
            highest.filter(|&next| all[next].lowest() > all[index].lowest())
        };
        let top = std::iter::successors(slopes.position_max_by(f64::total_cmp), uphill).last()?;
        let is_higher = |station: &Station| station.lowest() > all[top].lowest();
        let first = all[..top].iter().rposition(is_higher).map_or(0, |higher| higher + 1);
        Some(Hill { first, stations: all[first..].iter().copied().take_while(|station| !is_higher(station)).collect() })
    }

    /// The first of the highest point and its lower neighbour, if that is far down.
    fn beside_summit(&self) -> Option<usize> {
        let Hill { first, stations } = self.hill()?;
        let top = Station::summit(&stations)?;
        let [before, at, after] = [top - 1, top, top + 1].map(|index| stations[index].lowest());
        (before.min(after) < SHOULDER_OF_A_PEAK * at).then_some(first + if before < after { top - 1 } else { top })
    }

    /// The tangents to ln Z at the sample `first` and the next.
    fn tangents_meet(&self, first: usize) -> Option<Estimate> {
        let [left, right] = [first, first + 1].map(|index| &self.samples[index]);
        let density = Line::through(self.model).density();
        let [f, next_f] = [left.estimate(Quantity::F)?, right.estimate(Quantity::F)?];
        let [slope, next_slope] = [left.series(density)?, right.series(density)?];
        let (width, jump) = (right.x - left.x, next_slope - slope);
        let series = (f.series - next_f.series + next_slope * width) / jump + left.x;
        let of_ln_z = (f.doubt? + next_f.doubt?) * jump[0].abs().recip();
        let of_bracket = |n: usize| match n {
            0 => (series[0] - left.x).abs().max((series[0] - right.x).abs()),
            _ => width * (jump[n] / jump[0]).abs(),
        };
        let doubt = Series::from_fn(series.order(), |n| of_ln_z[n] + of_bracket(n));
        series.is_finite().then_some(Estimate { series, error: None, doubt: Some(doubt) })
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::analysis::SampleId;

    #[test]
    fn a_stray_spike_is_not_taken_for_the_ridge() {
        let (centre, sharpness) = (0.575, 250.0);
        let sample = |x: f64| {
            let u: f64 = sharpness * (x - centre);
            let chi = if x == 0.7 { 580.0 } else { 165.0 / u.cosh().powi(2) };
            let values =
                [(Quantity::F, 0.0), (Quantity::sigma(Flavour::FIRST), 1.0 - u.tanh()), (Ridge::QUANTITY, chi)];
            let estimate =
                |value| Estimate { series: Series::constant(0, value), error: None, doubt: Some(Series::zero(0)) };
            let values = values.map(|(quantity, value)| (quantity, estimate(value))).into();
            Sample::new(SampleId(0), x, vec![x], values)
        };
        let samples = [0.5, 0.5705, 0.573, 0.5742, 0.5765, 0.579, 0.6, 0.7].map(sample);
        let ridge = Profile { samples: &samples, model: &Model::default() }.ridge().unwrap();
        assert!((ridge.position.series[0] - centre).abs() < 1e-5 && (ridge.height.unwrap().value - 165.0).abs() < 0.1);
    }
}
