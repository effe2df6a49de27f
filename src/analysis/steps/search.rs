//! Finds where the density of order 0 crosses a level.
//!
//! A step may be 10⁻⁶ wide, so no grid would see it. A canonical table says itself where to run next.
//! Without one, each run narrows a bracket, and the next guess
//! is the first of these that lies in it: the crossing of the run's own reweighted curve; a secant
//! if both ends lie on the step; the meeting point of the tangents to ln Z at the ends, which for
//! ends on the plateaus is the paper's interpolation formula; the middle.

use crate::analysis::curve::Curve;
use crate::analysis::line::Tangent;
use crate::analysis::tuning::{FINEST_BRACKET, LARGEST_SHIFT, MOST_SEARCH_RUNS, SMALLEST_JUMP, STRAIGHT_BRACKET};
use crate::error::{Error, Result};
use crate::observables::Evaluation;

#[derive(Clone, Copy)]
pub struct Goal {
    pub plateaus: [f64; 2],
    /// Positions that lie on the two plateaus, between which the search stays.
    pub limits: [f64; 2],
    /// The level, as a share of the way from the lower plateau to the upper.
    pub level: f64,
    /// How close to the level is close enough, in the same unit.
    pub tolerance: f64,
    /// The share of its limits within which a run's reweighted crossing is accepted.
    pub trust: f64,
}

#[derive(Clone, Copy, Debug)]
pub struct Probe {
    pub x: f64,
    /// The density, as a share of the way between the plateaus.
    pub level: f64,
    f: f64,
}

pub enum Crossing {
    At(Probe),
    /// The runs on the two sides differ by a finite amount however close they get.
    Jump([Probe; 2]),
}

impl Crossing {
    pub fn x(&self) -> f64 {
        match self {
            Self::At(probe) => probe.x,
            Self::Jump([below, above]) => (below.x + above.x) / 2.0,
        }
    }
}

impl Probe {
    fn new(curve: &Curve, x: f64, found: &Evaluation, goal: Goal) -> Self {
        let [low, high] = goal.plateaus;
        Self { x, level: (curve.density(found) - low) / (high - low), f: found.ln_z[0] }
    }

    /// The argument at which a tanh step has this level.
    pub fn rapidity(&self) -> f64 {
        rapidity(self.level)
    }
}

fn rapidity(level: f64) -> f64 {
    (2.0 * level - 1.0).clamp(-0.9999, 0.9999).atanh()
}

#[derive(Clone, Copy, PartialEq)]
enum End {
    Below,
    Above,
}

/// The nearest runs on the two sides of the level.
struct Bracket {
    goal: Goal,
    below: Option<Probe>,
    above: Option<Probe>,
    /// The width at which the search ends.
    resolution: f64,
    last_moved: Option<End>,
    /// The least distance of the next guess from that end. It grows while the same end keeps moving.
    stride: f64,
}

impl Bracket {
    fn new(curve: &Curve, goal: Goal) -> Self {
        let model = &curve.model;
        let resolution = FINEST_BRACKET * curve.line.stretch() / (model.colors as f64 * model.lattice.volume());
        Self { goal, below: None, above: None, resolution, last_moved: None, stride: resolution }
    }

    fn low(&self) -> f64 {
        self.below.map_or(self.goal.limits[0], |end| end.x)
    }

    fn high(&self) -> f64 {
        self.above.map_or(self.goal.limits[1], |end| end.x)
    }

    fn is_inside(&self, x: f64) -> bool {
        self.low() < x && x < self.high()
    }

    fn ends(&self) -> Option<[Probe; 2]> {
        Some([self.below?, self.above?])
    }

    /// Makes `probe` one of the ends, and returns whether it lay between them.
    fn narrow(&mut self, probe: Probe) -> bool {
        if !(self.low()..=self.high()).contains(&probe.x) {
            return false;
        }
        let end = if probe.level > self.goal.level { End::Above } else { End::Below };
        self.stride = if self.last_moved == Some(end) { 4.0 * self.stride } else { self.resolution };
        self.last_moved = Some(end);
        match end {
            End::Below => self.below = Some(probe),
            End::Above => self.above = Some(probe),
        }
        true
    }

    fn is_tight(&self) -> bool {
        self.ends().is_some_and(|[below, above]| {
            above.x - below.x <= self.resolution || above.level - below.level <= STRAIGHT_BRACKET
        })
    }

    /// Where to run next, from the ends alone.
    fn guess(&self) -> f64 {
        let Some([below, above]) = self.ends() else {
            return if self.below.is_some() { self.high() } else { self.goal.limits[0] };
        };
        let x = interpolate(below, above, self.goal);
        let middle = (below.x + above.x) / 2.0;
        // Guesses that keep falling short are pushed on, so that the far end moves too.
        let pushed = if self.last_moved == Some(End::Below) {
            x.max(middle.min(below.x + self.stride))
        } else {
            x.min(middle.max(above.x - self.stride))
        };
        if self.is_inside(pushed) { pushed } else { middle }
    }
}

/// Searches with the runs that the curve has, and then with new ones, the first at `hint`.
pub fn locate(curve: &mut Curve, goal: Goal, mut hint: Option<f64>) -> Result<Crossing> {
    if let Some(found) = locate_in_table(curve, goal)? {
        return Ok(Crossing::At(found));
    }
    let mut bracket = Bracket::new(curve, goal);
    let mut runs_seen = 0;
    for _ in 0..MOST_SEARCH_RUNS {
        let mut proposal = None;
        for run in runs_seen..curve.runs.len() {
            let here = probe(curve, run, curve.position(&curve.runs[run]), goal)?;
            let crossing = reweighted_crossing(curve, run, here, goal);
            if let Some(found) = crossing.filter(|found| curve.runs[run].covers(&curve.line.mu(found.x), goal.trust)) {
                return Ok(Crossing::At(found));
            }
            let tolerance = if curve.is_truncated() { goal.tolerance } else { goal.tolerance.powi(2) };
            if (here.level - goal.level).abs() <= tolerance {
                return Ok(Crossing::At(here));
            }
            if bracket.narrow(here) {
                proposal = crossing.map(|found| found.x);
            }
        }
        runs_seen = curve.runs.len();
        if bracket.is_tight() {
            break;
        }
        let suggested = [hint.take(), proposal].into_iter().flatten().find(|&x| bracket.is_inside(x));
        let is_new_run = curve.run_at(suggested.unwrap_or_else(|| bracket.guess()))? >= runs_seen;
        if !is_new_run {
            break;
        }
    }
    let ends = bracket.ends();
    let ends = ends.ok_or_else(|| Error::Numerical("the density does not rise from one plateau to the next".into()))?;
    Ok(settle(curve, ends, goal))
}

/// Runs where the table crosses the level, until it is complete there. `None` if the curve has no table,
/// or loses it on the way.
fn locate_in_table(curve: &mut Curve, goal: Goal) -> Result<Option<Probe>> {
    if curve.is_pooled() {
        curve.seed()?;
    }
    for _ in 0..MOST_SEARCH_RUNS {
        let Some(found) = crossing_of_table(curve, goal).filter(|_| curve.is_pooled()) else { return Ok(None) };
        if curve.is_complete_at(found.x, goal.trust) {
            return Ok(Some(found));
        }
        curve.run_at(found.x)?;
    }
    Err(Error::Numerical("the search for the step does not settle; raise D".into()))
}

/// The table's density rises, so bisection finds the crossing.
fn crossing_of_table(curve: &Curve, goal: Goal) -> Option<Probe> {
    let probe = |x: f64| Some(Probe::new(curve, x, &curve.nearby(x)?, goal));
    bisect([probe(goal.limits[0])?, probe(goal.limits[1])?], probe, |middle| middle.level > goal.level)
}

/// The first probe that is past the level, on the way from `near` to `far`.
fn bisect(
    [mut near, mut far]: [Probe; 2],
    probe: impl Fn(f64) -> Option<Probe>,
    is_past: impl Fn(&Probe) -> bool,
) -> Option<Probe> {
    for _ in 0..f64::MANTISSA_DIGITS {
        let middle = probe((near.x + far.x) / 2.0)?;
        *(if is_past(&middle) { &mut far } else { &mut near }) = middle;
    }
    Some(far)
}

fn settle(curve: &mut Curve, [below, above]: [Probe; 2], goal: Goal) -> Crossing {
    if above.level - below.level > SMALLEST_JUMP {
        return adopt_nearby_step(curve, [below, above], goal).map_or(Crossing::Jump([below, above]), Crossing::At);
    }
    let share = (goal.level - below.level) / (above.level - below.level);
    Crossing::At(Probe {
        x: below.x + share * (above.x - below.x),
        level: goal.level,
        f: below.f + share * (above.f - below.f),
    })
}

/// The kept states can change between two runs so that each puts the step on the other's side. If
/// one of them holds the whole step close by, it alone stays in the curve, and is centred on it.
fn adopt_nearby_step(curve: &mut Curve, ends: [Probe; 2], goal: Goal) -> Option<Probe> {
    struct Candidate {
        shift: f64,
        run: usize,
        found: Probe,
    }
    let is_whole_step = goal.level == 0.5 && ends[1].level - ends[0].level > 0.9;
    let crossings = ends.into_iter().filter(|_| is_whole_step).filter_map(|end| {
        let run = curve.covering(end.x, 0.0)?;
        let found = reweighted_crossing(curve, run, end, goal)?;
        Some(Candidate { shift: (found.x - end.x).abs(), run, found })
    });
    let nearby = crossings.filter(|candidate| candidate.shift <= LARGEST_SHIFT * curve.line.stretch());
    let Candidate { run, found, .. } = nearby.min_by(|x, y| x.shift.total_cmp(&y.shift))?;
    curve.runs = vec![curve.runs.swap_remove(run).moved_to(curve.line.mu(found.x))];
    Some(found)
}

fn interpolate(below: Probe, above: Probe, goal: Goal) -> f64 {
    let on_step = |probe: Probe| (0.002..0.998).contains(&probe.level);
    if on_step(below) && on_step(above) {
        let share = (rapidity(goal.level) - below.rapidity()) / (above.rapidity() - below.rapidity());
        return below.x + share * (above.x - below.x);
    }
    let slope = |probe: Probe| goal.plateaus[0] + probe.level * (goal.plateaus[1] - goal.plateaus[0]);
    let tangent = |probe: Probe| Tangent { x: probe.x, f: probe.f, slope: slope(probe) };
    tangent(below).meets(tangent(above))
}

fn probe(curve: &Curve, run: usize, x: f64, goal: Goal) -> Result<Probe> {
    Ok(Probe::new(curve, x, &curve.runs[run].at(&curve.line.mu(x))?, goal))
}

/// Where one run's reweighted density crosses the level, however far from the run that is.
fn reweighted_crossing(curve: &Curve, run: usize, here: Probe, goal: Goal) -> Option<Probe> {
    let reach = curve.reach(&curve.runs[run]);
    if reach == 0.0 {
        return None;
    }
    let is_past = |probe: &Probe| (probe.level > goal.level) != (here.level > goal.level);
    let room = goal.limits[usize::from(here.level <= goal.level)] - here.x;
    let distances =
        std::iter::successors(Some(reach / 8.0), |&distance| (distance < room.abs()).then_some(2.0 * distance));
    let probes =
        distances.map_while(|distance| probe(curve, run, here.x + distance.min(room.abs()).copysign(room), goal).ok());
    bisect([here, { probes }.find(is_past)?], |x| probe(curve, run, x, goal).ok(), is_past)
}
