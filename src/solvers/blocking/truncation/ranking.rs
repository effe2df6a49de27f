//! Stage 4: from the singular values of all sectors to the number of states that each keeps.
//!
//! The paper keeps the D largest values (after eq. 3.20). Here each value becomes a *rank*, as
//! [`Ranking`] says, and the highest ranks are kept, with two exceptions: a multiplet is never cut, and
//! order 0 never goes without a state.

use itertools::Itertools;
use rustc_hash::FxHashMap;

use crate::solvers::blocking::policy::Ranking;
use crate::solvers::blocking::tuning::ranking::{MULTIPLET_GAP, ORDER_SHARE, ROUNDING_FLOOR};
use crate::tensor::Sector;

#[derive(Clone, Copy)]
pub struct SectorValues<'a> {
    pub sector: Sector,
    /// The squared singular values, falling.
    pub values: &'a [f64],
}

#[derive(Clone, Copy)]
pub struct Allowance {
    pub states: usize,
    /// States that rank below this share of the best are dropped even if there is room.
    pub threshold: f64,
}

impl Allowance {
    pub const UNLIMITED: Self = Self::of(usize::MAX);

    pub const fn of(states: usize) -> Self {
        Self { states, threshold: 0.0 }
    }
}

pub struct Choice {
    /// For each sector.
    pub kept: Vec<usize>,
    pub loss: Loss,
}

#[derive(Clone, Copy)]
pub struct Loss {
    /// Whether anything above rounding error is dropped.
    pub is_lossy: bool,
    /// The dropped share of the sum of the ranks.
    pub discarded: f64,
    /// The rank of the best dropped state relative to the best state; 0 if nothing is dropped.
    pub cut: f64,
}

struct RankedState {
    rank: f64,
    /// A position in the list of sectors.
    sector: usize,
}

pub fn choose(sectors: &[SectorValues], ranking: Ranking, allowance: Allowance) -> Choice {
    let states = ranked_states(sectors, ranking);
    let ranks = states.iter().map(|state| state.rank).collect_vec();
    let count = cut_position(&ranks, allowance);
    let mut kept = vec![0; sectors.len()];
    for state in &states[..count] {
        kept[state.sector] += 1;
    }

    // Without a state of order 0 there would be no Z_0.
    let lowest = states.iter().filter(|state| sectors[state.sector].sector.order() == 0).collect_vec();
    for state in lowest.iter().take_while(|state| is_degenerate(lowest[0].rank, state.rank)) {
        kept[state.sector] = kept[state.sector].max(1);
    }

    let loss = Loss {
        is_lossy: count < ranks.len(),
        discarded: ranks[count..].iter().sum::<f64>() / ranks.iter().sum::<f64>().max(f64::MIN_POSITIVE),
        cut: ranks.get(count).map_or(0.0, |rank| rank / ranks[0]),
    };
    Choice { kept, loss }
}

/// How many of the falling `ranks` are kept: whole multiplets within the allowance, or else the first.
fn cut_position(ranks: &[f64], allowance: Allowance) -> usize {
    let fitting =
        ranks.iter().take(allowance.states).take_while(|&&rank| rank >= allowance.threshold * ranks[0]).count();
    let ends_a_multiplet = |&count: &usize| count == ranks.len() || !is_degenerate(ranks[count - 1], ranks[count]);
    (1..=fitting).rev().find(ends_a_multiplet).or_else(|| (1..=ranks.len()).find(ends_a_multiplet)).unwrap_or(0)
}

fn is_degenerate(higher: f64, lower: f64) -> bool {
    lower >= higher * (1.0 - MULTIPLET_GAP)
}

/// The ranks of the states as shares of their sum, falling.
pub fn relative_ranks(sectors: &[SectorValues], ranking: Ranking) -> Vec<f64> {
    let states = ranked_states(sectors, ranking);
    let total: f64 = states.iter().map(|state| state.rank).sum();
    states.iter().map(|state| state.rank / total).collect()
}

/// Every state above the rounding floor, the best first.
fn ranked_states(sectors: &[SectorValues], ranking: Ranking) -> Vec<RankedState> {
    let floor = ROUNDING_FLOOR * largest_value(sectors);
    let mut totals: FxHashMap<Sector, f64> = FxHashMap::default();
    for SectorValues { sector, values } in sectors {
        *totals.entry(sector.occupations()).or_default() += values.iter().sum::<f64>();
    }
    let states = sectors.iter().enumerate().flat_map(|(position, SectorValues { sector, values })| {
        let scale = match ranking {
            Ranking::ByValue => 1.0,
            Ranking::ByShare => ORDER_SHARE.powi(sector.order() as i32) / totals[&sector.occupations()],
        };
        let significant = values.iter().filter(move |&&value| value > floor);
        significant.map(move |value| RankedState { rank: value * scale, sector: position })
    });
    states.sorted_by(|x, y| y.rank.total_cmp(&x.rank)).collect()
}

pub fn largest_value(sectors: &[SectorValues]) -> f64 {
    sectors.iter().filter_map(|sector| sector.values.first().copied()).fold(0.0, f64::max)
}

#[cfg(test)]
mod tests {
    use super::*;

    fn kept(order_0: &[f64], order_1: &[f64], ranking: Ranking, states: usize) -> Vec<usize> {
        let of_order = |link, values| SectorValues { sector: Sector { link, ..Sector::default() }, values };
        choose(&[of_order(0, order_0), of_order(1, order_1)], ranking, Allowance::of(states)).kept
    }

    #[test]
    fn a_multiplet_is_kept_or_dropped_whole() {
        assert_eq!(kept(&[1.0, 0.5], &[0.5, 0.1], Ranking::ByValue, 2), [1, 0]);
        assert_eq!(kept(&[1.0, 0.5], &[0.5, 0.1], Ranking::ByValue, 3), [2, 1]);
        assert_eq!(kept(&[1.0, 1.0], &[0.5], Ranking::ByValue, 1), [2, 0]);
    }

    #[test]
    fn ranking_by_share_lifts_a_weak_order_but_not_rounding_error() {
        assert_eq!(kept(&[1.0, 0.01], &[1e-6], Ranking::ByValue, 2), [2, 0]);
        assert_eq!(kept(&[1.0, 0.01], &[1e-6], Ranking::ByShare, 2), [1, 1]);
        assert_eq!(kept(&[1.0, 0.01], &[1e-17], Ranking::ByShare, 3), [2, 0]);
    }

    #[test]
    fn order_zero_always_keeps_a_state() {
        assert_eq!(kept(&[0.1], &[1.0], Ranking::ByValue, 1), [1, 1]);
    }
}
