//! From the spectra of a link's sectors to the number of states that each keeps.

use itertools::Itertools;
use rustc_hash::FxHashMap;

use crate::engine::blocking::settings::Weights;
use crate::tensor::Sector;

/// Below this share of the largest, a squared singular value is rounding error.
pub const ROUNDING_FLOOR: f64 = 1e-14;
/// Balanced weights: what one unit of a link's order costs a state in the ranking.
const ORDER_SHARE: f64 = 0.3;
/// Values closer than this form a multiplet. Cutting one breaks symmetries, and makes the kept
/// states turn so fast with m that Σ has spikes.
const MULTIPLET_GAP: f64 = 1e-3;

/// The falling squared singular values of one sector.
pub type SectorValues<'a> = (Sector, &'a [f64]);

#[derive(Clone, Copy)]
pub struct Allowance {
    pub states: usize,
    /// States that rank below this share of the best are dropped even if there is room.
    pub threshold: f64,
}

pub struct Choice {
    /// For each sector.
    pub kept: Vec<usize>,
    /// The dropped share of the ranked weight.
    pub discarded: f64,
    /// The rank of the best dropped state relative to the best state; 0 if nothing is dropped.
    pub cut: f64,
    pub is_lossy: bool,
}

pub fn choose(sectors: &[SectorValues], weights: Weights, allowance: Allowance) -> Choice {
    let ranking = rank(sectors, weights);
    let ranks = ranking.iter().map(|state| state.0).collect_vec();
    let best = ranks.first().copied().unwrap_or(1.0);
    let fitting = ranks.iter().take(allowance.states).take_while(|&&rank| rank >= allowance.threshold * best).count();
    let is_gap = |&count: &usize| count == ranks.len() || ranks[count] < ranks[count - 1] * (1.0 - MULTIPLET_GAP);
    let count = (1..=fitting).rev().find(is_gap).or_else(|| (1..=ranks.len()).find(is_gap)).unwrap_or(0);

    let mut kept = vec![0; sectors.len()];
    ranking[..count].iter().for_each(|state| kept[state.1] += 1);
    // Without a state of order 0 there would be no Z_0.
    let lowest = ranking.iter().filter(|state| sectors[state.1].0.order() == 0).collect_vec();
    for state in lowest.iter().take_while(|state| state.0 >= lowest[0].0 * (1.0 - MULTIPLET_GAP)) {
        kept[state.1] = kept[state.1].max(1);
    }
    let total = ranks.iter().sum::<f64>().max(f64::MIN_POSITIVE);
    Choice {
        kept,
        is_lossy: count < ranks.len(),
        discarded: ranks[count..].iter().sum::<f64>() / total,
        cut: ranks.get(count).map_or(0.0, |rank| rank / best),
    }
}

/// The ranks of the states as shares of their sum, falling.
pub fn ranks(sectors: &[SectorValues], weights: Weights) -> Vec<f64> {
    let ranking = rank(sectors, weights);
    let total: f64 = ranking.iter().map(|state| state.0).sum();
    ranking.iter().map(|state| state.0 / total).collect()
}

/// (rank, sector) of every state above the rounding floor, best first.
fn rank(sectors: &[SectorValues], weights: Weights) -> Vec<(f64, usize)> {
    let floor = ROUNDING_FLOOR * largest(sectors);
    let mut totals: FxHashMap<Sector, f64> = FxHashMap::default();
    for (sector, values) in sectors {
        *totals.entry(sector.kind()).or_default() += values.iter().sum::<f64>();
    }
    let states = sectors.iter().enumerate().flat_map(|(i, (sector, values))| {
        let scale = match weights {
            Weights::Balanced => ORDER_SHARE.powi(sector.order() as i32) / totals[&sector.kind()],
            Weights::Paper => 1.0,
        };
        values.iter().filter(move |&&value| value > floor).map(move |value| (value * scale, i))
    });
    states.sorted_by(|x, y| y.0.total_cmp(&x.0)).collect()
}

pub fn largest(sectors: &[SectorValues]) -> f64 {
    sectors.iter().filter_map(|(_, values)| values.first().copied()).fold(0.0, f64::max)
}

#[cfg(test)]
mod tests {
    use super::*;

    fn kept(first: &[f64], second: &[f64], weights: Weights, states: usize) -> Vec<usize> {
        let sectors = [(Sector::default(), first), (Sector { link: 1, ..Sector::default() }, second)];
        choose(&sectors, weights, Allowance { states, threshold: 0.0 }).kept
    }

    #[test]
    fn a_multiplet_is_kept_or_dropped_whole() {
        assert_eq!(kept(&[1.0, 0.5], &[0.5, 0.1], Weights::Paper, 2), [1, 0]);
        assert_eq!(kept(&[1.0, 0.5], &[0.5, 0.1], Weights::Paper, 3), [2, 1]);
        assert_eq!(kept(&[1.0, 1.0], &[0.5], Weights::Paper, 1), [2, 0]);
    }

    #[test]
    fn balancing_lifts_a_weak_order_but_not_rounding_error() {
        assert_eq!(kept(&[1.0, 0.01], &[1e-6], Weights::Paper, 2), [2, 0]);
        assert_eq!(kept(&[1.0, 0.01], &[1e-6], Weights::Balanced, 2), [1, 1]);
        assert_eq!(kept(&[1.0, 0.01], &[1e-17], Weights::Balanced, 3), [2, 0]);
    }

    #[test]
    fn order_zero_always_keeps_a_state() {
        assert_eq!(kept(&[0.1], &[1.0], Weights::Paper, 1), [1, 1]);
    }
}
