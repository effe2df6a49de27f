//! Which direction each step blocks, how many states it keeps, and when the lattice is closed.
//!
//! The paper alternates the directions and keeps D states throughout (section 3.1). The rest of this
//! file is not in the paper.

use std::cmp::Reverse;

use itertools::Itertools;

use super::grid::Grid;
use super::pair::Wrap;
use super::policy::{Policy, StatesPerStep};
use super::tuning::{direction, states};
use crate::solvers::settings::Settings;
use crate::tensor::Axis;
use crate::theory::Model;

/// Whether the rest can be contracted exactly.
fn can_close(grid: &Grid) -> bool {
    let axes = grid.axes();
    grid.unfinished().is_none() && axes.len() == 2 && axes.iter().any(|&axis| grid.extent(axis) == 2)
}

/// The roles of the last two directions; see `trace`.
#[derive(Clone, Copy)]
pub struct ClosingAxes {
    /// It has extent 2.
    pub ring: Axis,
    pub chain: Axis,
}

pub fn closing_axes(grid: &Grid) -> ClosingAxes {
    let axes = grid.axes();
    match grid.extent(axes[1]) {
        2 => ClosingAxes { ring: axes[1], chain: axes[0] },
        _ => ClosingAxes { ring: axes[0], chain: axes[1] },
    }
}

/// Whether time is left for last, so that the chain runs along it and keeps the quark numbers apart.
///
/// At finite temperature a time leg w sites wide must tell apart about 2^w patterns of baryons, which
/// truncation drops. Once time has been finished, a thermal baryon is just part of a site's weight.
pub fn keeps_quark_numbers(model: &Model) -> bool {
    let [time, space @ ..] = model.lattice.extents() else { return false };
    let is_heated = |&extent: &usize| model.temperature() * extent as f64 >= direction::HEATED;
    if space.iter().any(is_heated) && !(model.lattice.is_strip() && space[0] == 2) {
        return false;
    }
    let is_hot_volume = space.len() > 1 && *time == direction::SHORT_TIME && space.iter().all(|extent| extent >= time);
    space.iter().all(|extent| extent <= time) && !is_hot_volume
}

/// The direction that is never traced unless its extent is 2: time if it is left for last, or else the longest in space.
pub fn last_direction(model: &Model) -> Axis {
    let space = model.lattice.axes().filter(|&axis| axis != Axis::TIME && !keeps_quark_numbers(model));
    space.max_by_key(|axis| model.lattice.extents()[axis.index()]).unwrap_or(Axis::TIME)
}

/// Whether time is traced before the lattice closes, which leaves nothing that counts quarks.
pub fn traces_time(model: &Model) -> bool {
    let mut grid = Grid::new(model);
    usual_directions(&grid).into_iter().for_each(|axis| grid.block(axis));
    grid.extent(Axis::TIME) == 1
}

/// The directions that may be blocked next, the usual choice first; none if it is time to close.
pub fn candidates(grid: &Grid) -> Vec<Axis> {
    match grid.unfinished() {
        Some(axis) => vec![axis],
        None if grid.is_time_last() => with_time_last(grid),
        None => shortest_first(grid),
    }
}

/// Blocks stay near cubic, and a direction is finished as soon as its extent is 2.
fn shortest_first(grid: &Grid) -> Vec<Axis> {
    if can_close(grid) {
        return Vec::new();
    }
    let axes = grid.axes();
    match axes.iter().find(|&&axis| grid.extent(axis) == 2) {
        Some(&traceable) => vec![traceable],
        None => {
            let length = |axis: Axis| (grid.block_length(axis) * grid.factor(axis)) as f64 * grid.spacing(axis);
            let by_priority =
                |&x: &Axis, &y: &Axis| length(x).total_cmp(&length(y)).then(grid.extent(x).cmp(&grid.extent(y)));
            axes.into_iter().filter(|&axis| grid.is_divisible(axis)).sorted_by(by_priority).collect()
        }
    }
}

/// Time is never traced, and where there is a choice space reaches extent 2 first.
fn with_time_last(grid: &Grid) -> Vec<Axis> {
    let is_first_step = grid.history().is_empty();
    if can_close(grid) && (is_first_step || closing_axes(grid).chain == Axis::TIME) {
        return Vec::new();
    }
    let axes = grid.axes();
    if let Some(&traceable) = axes.iter().find(|&&axis| axis != Axis::TIME && grid.extent(axis) == 2) {
        return vec![traceable];
    }
    let time_extent = grid.extent(Axis::TIME);
    if let [_, space] = axes[..]
        && grid.extent(space) == 4
        && (time_extent == 4 || (time_extent > 4 && is_first_step))
    {
        return vec![space, Axis::TIME];
    }
    // Each direction once, time first, and then the longest.
    let priority = |&axis: &Axis| (grid.times_blocked(axis) > 0).then(|| Reverse(grid.extent(axis)));
    axes.into_iter().filter(|&axis| grid.is_divisible(axis)).sorted_by_key(priority).collect()
}

/// The directions of the remaining steps, if each takes the usual choice.
pub fn usual_directions(grid: &Grid) -> Vec<Axis> {
    let mut grid = grid.clone();
    let mut directions = Vec::new();
    while let Some(&axis) = candidates(&grid).first() {
        directions.push(axis);
        grid.block(axis);
    }
    directions
}

/// Adaptive blocking: the watch on what the steps discard.
///
/// At large m the columns of the lattice are nearly independent two-state systems, so a time leg w
/// sites wide needs 2^w states until time has been blocked far enough. A step along space that comes
/// too early shows itself by a sudden loss.
pub struct LossWatch {
    /// The most that a step has discarded.
    worst: f64,
}

/// What to do about a step in the usual direction.
pub enum Advice {
    Take,
    CloseInstead,
    TryOtherDirections,
}

impl LossWatch {
    pub fn new() -> Self {
        Self { worst: direction::HARMLESS_LOSS }
    }

    pub fn note(&mut self, discarded: f64) {
        self.worst = self.worst.max(discarded);
    }

    pub fn advice(&self, grid: &Grid, discarded: f64) -> Advice {
        let is_suspicious = discarded > direction::SUSPICIOUS * self.worst;
        // The first step in each of two directions has nothing to be compared with.
        let has_precedent = grid.history().len() >= 2;
        if is_suspicious && can_close(grid) {
            Advice::CloseInstead
        } else if is_suspicious && has_precedent {
            Advice::TryOtherDirections
        } else {
            Advice::Take
        }
    }
}

/// Whether another direction discards so much less than the best so far that it is taken.
pub fn is_convincing(discarded: f64, best_so_far: f64) -> bool {
    discarded * direction::CONVINCING < best_so_far
}

/// What the legs of the initial tensor are truncated to, if they are.
pub fn initial_states(model: &Model, settings: Settings) -> Option<usize> {
    (model.flavours() > 1 && !model.lattice.is_strip()).then_some(states::INITIAL_LINK * settings.bond)
}

/// The numbers of states that one step may keep.
#[derive(Clone, Copy)]
pub struct StepStates {
    /// On each ordinary link.
    pub link: usize,
    /// The most on the time link, if it may keep more than the others.
    time_link: Option<usize>,
    bond: usize,
    /// The number of axes perpendicular to the step.
    fat_axes: usize,
}

impl StepStates {
    pub fn new(grid: &Grid, axis: Axis, settings: Settings) -> Self {
        let bond = settings.bond;
        let fat_axes = grid.axes().len() - 1;
        match Policy::of(settings.method.weights).states {
            StatesPerStep::Constant => Self { link: bond, time_link: None, bond, fat_axes },
            StatesPerStep::WhereTheyPay => {
                let link = (multiple_of_bond(grid, axis) * bond as f64).round() as usize;
                let time_link = (fat_axes > 1).then(|| link.max(states::TIME_LINK * bond));
                Self { link, time_link, bond, fat_axes }
            }
        }
    }

    pub fn may_grow(&self, link: Axis) -> bool {
        link == Axis::TIME && self.time_link.is_some()
    }

    pub fn at_most(&self, link: Axis) -> usize {
        self.time_link.filter(|_| self.may_grow(link)).unwrap_or(self.link)
    }

    /// The time link grows until it is cut no higher than the space links. All ranks are falling.
    pub fn grown(&self, time_ranks: &[f64], space_ranks: impl Iterator<Item = Vec<f64>>) -> usize {
        let cut = space_ranks.filter_map(|ranks| ranks.get(self.link).copied()).fold(0.0, f64::max);
        time_ranks.partition_point(|&rank| rank > cut).clamp(self.link, self.at_most(Axis::TIME))
    }

    /// For a link inside an impurity, where the ordinary links along it have kept `ordinary` states.
    pub fn inner_link(&self, ordinary: usize) -> usize {
        let multiple = if self.fat_axes == 1 { states::INNER_LINK_IN_A_PLANE } else { states::INNER_LINK_IN_A_VOLUME };
        multiple * ordinary.max(self.link)
    }

    /// For a face whose longest leg has `longest` states.
    pub fn face(&self, longest: usize) -> usize {
        states::FACE * longest.max(self.bond)
    }
}

fn multiple_of_bond(grid: &Grid, axis: Axis) -> f64 {
    let dimension_after = grid.axes().len() - usize::from(grid.wrap(axis) == Wrap::Traced);
    let is_hot = !grid.is_time_last();
    let in_a_plane = if is_hot { states::WITHOUT_QUARK_NUMBERS } else { 1.0 };
    match grid.original_dimension() {
        2 if grid.history().is_empty() => states::FIRST_STEP,
        2 if grid.history().len() == 1 => states::SECOND_STEP,
        3 if dimension_after == 2 => in_a_plane * states::TWO_OF_THREE_DIMENSIONS,
        4 if dimension_after == 3 => states::THREE_OF_FOUR_DIMENSIONS,
        4 if dimension_after == 2 => in_a_plane * states::TWO_OF_FOUR_DIMENSIONS,
        _ => 1.0,
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::theory::Lattice;

    #[test]
    fn every_even_lattice_ends_where_it_can_be_closed() {
        let mut random = fastrand::Rng::with_seed(6);
        for _ in 0..2000 {
            let extents = (0..random.usize(2..=4)).map(|_| 2 * random.usize(1..=16)).collect_vec();
            let gamma = [0.5, 1.0, 1.0, 2.0, 9.0][random.usize(..5)];
            let mut grid = Grid::new(&Model { lattice: Lattice::new(&extents).unwrap(), gamma, ..Model::default() });
            // Adaptive blocking may take any of the candidates.
            while let Some(axis) = random.choice(candidates(&grid)) {
                grid.block(axis);
            }
            assert!(can_close(&grid), "{extents:?}");
        }
    }

    #[test]
    fn directions_follow_the_documented_sequence() {
        let cases = [
            ("2x64", ""),
            ("64x2", ""),
            ("32x4", "x"),
            ("4x32", "t"),
            ("8x64", "txt"),
            ("2x8x8", "txyx"),
            ("8x4x4", "txxy"),
            ("16", "txtxx"),
            ("64x8", "txtttx"),
            ("2x2x2", "x"),
            ("4x4x4", "ttx"),
            ("6", "txx"),
            ("24", "txtxtxx"),
            ("6x24", "xtt"),
            ("14x10", "txxx"),
        ];
        for (lattice, expected) in cases {
            let grid = Grid::new(&Model { lattice: lattice.parse().unwrap(), ..Model::default() });
            assert_eq!(
                usual_directions(&grid).into_iter().map(Axis::letter).collect::<String>(),
                expected,
                "{lattice}"
            );
        }
    }
}
