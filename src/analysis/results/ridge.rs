//! Where a row of a phase diagram crosses the ridge of χ_m: the chiral transition or crossover.
//!
//! A coarse grid misses a sharp peak, but not the fall of Σ that goes with it. So points are added first where Σ
//! falls most, and then around the highest χ_m.

use itertools::Itertools;
use serde::{Deserialize, Serialize};

use super::peak::{Peak, Station};
use super::sample::Sample;
use crate::analysis::line::Line;
use crate::analysis::tuning::{FOOT_OF_A_PEAK, SHOULDER_OF_A_PEAK, UNRESOLVED_FALL};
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
        let mut stations = self.hill()?.stations;
        let mut peak = Peak::find(&stations);
        // A summit that stands alone where Σ is smooth is a stray spike.
        if peak.is_none()
            && fall.is_none()
            && let Some(spike) = Station::summit(&stations)
        {
            stations.remove(spike);
            peak = Peak::find(&stations);
        }
        let Some(Peak { position, height }) = peak.filter(is_at_the_fall) else {
            return Some(Ridge {
                position: self.tangents_meet(fall.or_else(|| self.step_without_a_peak())?)?,
                height: None,
            });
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

    /// The first of the two neighbours between which Σ is steepest, if it makes a step there that χ_m does not show.
    fn step_without_a_peak(&self) -> Option<usize> {
        let slopes = self.slopes();
        let steepest = slopes.iter().position_max_by(|x, y| x.total_cmp(y))?;
        let levels_off = |side: &[f64]| side.iter().any(|&slope| slope < FOOT_OF_A_PEAK * slopes[steepest]);
        let sigma = |sample: Option<&Sample>| Some(sample?.series(Quantity::sigma(Flavour::FIRST))?[0]);
        let has_fallen = sigma(self.samples.last())? < (1.0 - UNRESOLVED_FALL) * sigma(self.samples.first())?;
        let is_inside = levels_off(&slopes[..steepest]) && levels_off(&slopes[steepest + 1..]);
        let has_a_summit = Station::summit(&Station::all(self.samples, Ridge::QUANTITY)).is_some();
        (has_fallen && is_inside && has_a_summit).then_some(steepest)
    }

    /// Of Σ between neighbours, without their sign.
    fn slopes(&self) -> Vec<f64> {
        let sigma = Station::all(self.samples, Quantity::sigma(Flavour::FIRST));
        sigma.iter().tuple_windows().map(|(p, q)| ((p.lowest() - q.lowest()) / (q.x - p.x)).abs()).collect()
    }

    /// The maximum of χ_m that is reached by climbing from where Σ is steepest, down to where a higher one begins.
    ///
    /// A second difference at a small D has stray spikes, which Σ does not follow.
    fn hill(&self) -> Option<Hill> {
        let all = Station::all(self.samples, Ridge::QUANTITY);
        let uphill = |&index: &usize| {
            let neighbours = [index.saturating_sub(1), (index + 1).min(all.len() - 1)].into_iter();
            let highest = neighbours.max_by(|&i, &j| all[i].lowest().total_cmp(&all[j].lowest()));
            highest.filter(|&next| all[next].lowest() > all[index].lowest())
        };
        let top = std::iter::successors(self.slopes().into_iter().position_max_by(f64::total_cmp), uphill).last()?;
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

    const CENTRE: f64 = 0.575;

    /// Of a tanh step whose χ_m peaks at 165, and has a stray spike at one position.
    fn ridge(positions: &[f64], spike: f64) -> Ridge {
        let (centre, sharpness) = (CENTRE, 250.0);
        let sample = |x: f64| {
            let u: f64 = sharpness * (x - centre);
            let chi = if x == spike { 5800.0 } else { 165.0 / u.cosh().powi(2) };
            let values =
                [(Quantity::F, 0.0), (Quantity::sigma(Flavour::FIRST), 1.0 - u.tanh()), (Ridge::QUANTITY, chi)];
            let estimate =
                |value| Estimate { series: Series::constant(0, value), error: None, doubt: Some(Series::zero(0)) };
            let values = values.map(|(quantity, value)| (quantity, estimate(value))).into();
            Sample::new(SampleId(0), x, vec![x], values)
        };
        Profile { samples: &positions.iter().copied().map(sample).collect_vec(), model: &Model::default() }
            .ridge()
            .unwrap()
    }

    #[test]
    fn a_stray_spike_neither_is_the_ridge_nor_hides_it() {
        let positions = [0.5, 0.5705, 0.573, 0.5742, 0.575, 0.5765, 0.579, 0.6, 0.7];
        for spike in [0.7, 0.575] {
            let Ridge { position, height } = ridge(&positions, spike);
            assert!((position.series[0] - CENTRE).abs() < 1e-5 && (height.unwrap().value - 165.0).abs() < 0.1);
        }
    }
}
