//! Finds where the density of order 0 crosses a level.
//!
//! A step may be 10⁻⁶ wide, so no grid would see it. Each run narrows a bracket, and the next guess
//! is the first of these that lies in it: the crossing of the run's own reweighted curve; a secant
//! if both ends lie on the step; the meeting point of the tangents to ln Z at the ends, which for
//! ends on the plateaus is the paper's interpolation formula; the middle.

use super::curve::Curve;
use crate::error::Result;

const MOST_RUNS: usize = 60;
/// A bracket whose ends differ by this share of the step is as good as a straight line.
const NARROW: f64 = 0.004;
/// How far in μ truncation may plausibly move a step.
const LARGEST_SHIFT: f64 = 1e-3;

#[derive(Clone, Copy)]
pub struct Goal {
    pub plateaus: [f64; 2],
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
    /// The argument at which a tanh step has this level.
    pub fn rapidity(&self) -> f64 {
        rapidity(self.level)
    }
}

fn rapidity(level: f64) -> f64 {
    (2.0 * level - 1.0).clamp(-0.9999, 0.9999).atanh()
}

/// Searches between the two `limits`, which lie on the plateaus, starting from `hint`.
pub fn locate(curve: &mut Curve, goal: Goal, limits: [f64; 2], hint: Option<f64>) -> Result<Crossing> {
    let resolution = 0.2 * curve.line.stretch() / (curve.params.colors as f64 * curve.params.lattice.volume());
    let mut ends: [Option<Probe>; 2] = [None; 2];
    let mut guess = hint;
    let (mut seen, mut stride, mut last_side) = (0, resolution, None);
    for _ in 0..MOST_RUNS {
        let mut proposal = None;
        for run in seen..curve.runs.len() {
            let here = probe(curve, run, curve.position(&curve.runs[run]), goal)?;
            let crossing = reweighted_crossing(curve, run, here, goal, limits);
            if let Some(found) = crossing.filter(|found| curve.runs[run].covers(&curve.line.mu(found.x), goal.trust)) {
                return Ok(Crossing::At(found));
            }
            let tolerance = if curve.is_truncated() { goal.tolerance } else { goal.tolerance.powi(2) };
            if (here.level - goal.level).abs() <= tolerance {
                return Ok(Crossing::At(here));
            }
            let [low, high] = [0, 1].map(|side| ends[side].map_or(limits[side], |end| end.x));
            if (low..=high).contains(&here.x) {
                let side = usize::from(here.level > goal.level);
                stride = if last_side == Some(side) { 4.0 * stride } else { resolution };
                (ends[side], last_side, proposal) = (Some(here), Some(side), crossing.map(|found| found.x));
            }
        }
        seen = curve.runs.len();

        let [low, high] = [0, 1].map(|side| ends[side].map_or(limits[side], |end| end.x));
        let inside = |x: &f64| low < *x && *x < high;
        let next = match (guess.take().filter(inside).or(proposal.filter(inside)), ends) {
            (_, [Some(below), Some(above)]) if high - low <= resolution || above.level - below.level <= NARROW => {
                return Ok(settle(curve, [below, above], goal, limits));
            }
            (Some(x), _) => x,
            (None, [Some(below), Some(above)]) => {
                // Guesses that keep falling short are pushed on, so that the far end moves too.
                let (x, middle) = (interpolate(below, above, goal), (low + high) / 2.0);
                let pushed = if last_side == Some(0) {
                    x.max(middle.min(low + stride))
                } else {
                    x.min(middle.max(high - stride))
                };
                Some(pushed).filter(inside).unwrap_or(middle)
            }
            (None, [below, _]) => limits[usize::from(below.is_some())],
        };
        if curve.run_at(next)? < seen {
            break;
        }
    }
    match ends {
        [Some(below), Some(above)] => Ok(settle(curve, [below, above], goal, limits)),
        _ => Err(crate::error::Error::Numerical("the density does not rise from one plateau to the next".into())),
    }
}

fn settle(curve: &mut Curve, [below, above]: [Probe; 2], goal: Goal, limits: [f64; 2]) -> Crossing {
    const SMALLEST_JUMP: f64 = 0.2;
    if above.level - below.level > SMALLEST_JUMP {
        return adopt_nearby_step(curve, [below, above], goal, limits)
            .map_or(Crossing::Jump([below, above]), Crossing::At);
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
fn adopt_nearby_step(curve: &mut Curve, ends: [Probe; 2], goal: Goal, limits: [f64; 2]) -> Option<Probe> {
    let is_whole_step = goal.level == 0.5 && ends[1].level - ends[0].level > 0.9;
    let crossings = ends.into_iter().filter(|_| is_whole_step).filter_map(|end| {
        let run = curve.covering(end.x, 0.0)?;
        let found = reweighted_crossing(curve, run, end, goal, limits)?;
        Some(((found.x - end.x).abs(), run, found))
    });
    let (_, run, found) =
        crossings.filter(|found| found.0 <= LARGEST_SHIFT * curve.line.stretch()).min_by(|x, y| x.0.total_cmp(&y.0))?;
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
    below.x + (above.f - below.f - slope(above) * (above.x - below.x)) / (slope(below) - slope(above))
}

fn probe(curve: &Curve, run: usize, x: f64, goal: Goal) -> Result<Probe> {
    let values = curve.runs[run].at(&curve.line.mu(x))?;
    let [low, high] = goal.plateaus;
    Ok(Probe { x, level: (curve.line.density(&values)[0] - low) / (high - low), f: values.f[0] })
}

/// Where one run's reweighted density crosses the level, however far from the run that is.
fn reweighted_crossing(curve: &Curve, run: usize, here: Probe, goal: Goal, limits: [f64; 2]) -> Option<Probe> {
    let reach = curve.reach(&curve.runs[run]);
    if reach == 0.0 {
        return None;
    }
    let is_past = |probe: &Probe| (probe.level > goal.level) != (here.level > goal.level);
    let room = limits[usize::from(here.level <= goal.level)] - here.x;
    let distances =
        std::iter::successors(Some(reach / 8.0), |&distance| (distance < room.abs()).then_some(2.0 * distance));
    let probes =
        distances.map_while(|distance| probe(curve, run, here.x + distance.min(room.abs()).copysign(room), goal).ok());
    let (mut near, mut far) = (here, { probes }.find(is_past)?);
    for _ in 0..f64::MANTISSA_DIGITS {
        let middle = probe(curve, run, (near.x + far.x) / 2.0, goal).ok()?;
        *(if is_past(&middle) { &mut far } else { &mut near }) = middle;
    }
    Some(far)
}
