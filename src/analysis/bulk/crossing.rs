//! The transitions of the bulk at T > 0: where the ln Z of two phases cross.
//!
//! A grid finds the changes of the stable phase, and bisection narrows each. The difference of the two ln Z
//! is then interpolated, and its zero is followed order by order in β.

use itertools::Itertools;

use super::answers::Answers;
use crate::analysis::errors;
use crate::analysis::line::Line;
use crate::analysis::results::sample::TransitionId;
use crate::analysis::results::transition::Transition;
use crate::analysis::roots::{Node, interpolate, solve};
use crate::analysis::task::Span;
use crate::analysis::tuning::{AROUND_A_CROSSING, POINTS_OF_A_PHASE_SEARCH};
use crate::error::{Result, unless_numerical};
use crate::observables::{Estimate, Phase, Quantity};
use crate::progress::Control;
use crate::series::Series;
use crate::solvers::Bulk;
use crate::theory::Model;

/// One answer along the line in μ of a model.
struct Cut<'a> {
    model: &'a Model,
    bulk: &'a dyn Bulk,
    control: &'a Control,
}

/// The stable phase at one position.
#[derive(Clone)]
struct Stable {
    x: f64,
    label: String,
    density: f64,
}

struct Crossing {
    /// The labels of the phases below and above.
    labels: [String; 2],
    transition: Transition,
}

pub fn transitions(model: &Model, answers: &Answers) -> Result<Vec<Transition>> {
    let crossings = |bulk: &dyn Bulk| Cut { model, bulk, control: answers.control }.crossings();
    let coarser = answers.coarser.as_ref().map(|bulks| bulks.iter().map(|bulk| crossings(&**bulk)).try_collect());
    let coarser: Option<Vec<Vec<Crossing>>> = coarser.transpose()?;
    let mut transitions = Vec::new();
    for Crossing { labels, mut transition } in crossings(&*answers.own)? {
        let twin = |others: &Vec<Crossing>| others.iter().find(|twin| twin.labels == labels)?.transition.half_filling;
        let twins: Option<Vec<Estimate>> = coarser.as_ref().and_then(|coarser| coarser.iter().map(twin).collect());
        if let Some((own, twins)) = transition.half_filling.zip(twins) {
            let changes = twins.iter().map(|twin| twin.series - own.series);
            let error = errors::from_differences(own.doubt.unwrap_or(own.series * 0.0), changes);
            transition = Transition::jump(Estimate { error: Some(error), ..own }, transition.plateaus);
        }
        transitions.push(Transition { id: TransitionId(transitions.len()), ..transition });
    }
    if transitions.is_empty() {
        let plateaus = [0.0, Line::through(model).step_height() * model.flavours() as f64];
        let reason = Some("no change of phase is found up to saturation".into());
        transitions.push(Transition { reason, window: Some(up_to_saturation(model)), ..Transition::between(plateaus) });
    }
    Ok(transitions)
}

fn up_to_saturation(model: &Model) -> Span {
    Span { from: 0.0, to: Line::through(model).saturation(model), points: POINTS_OF_A_PHASE_SEARCH }
}

impl Cut<'_> {
    /// None where the solver fails.
    fn phases_at(&self, x: f64) -> Result<Vec<Phase>> {
        let mu = Line::through(self.model).mu(x);
        Ok(unless_numerical(self.bulk.phases_at(&mu, self.control))?.unwrap_or_default())
    }

    fn stable_at(&self, x: f64) -> Result<Option<Stable>> {
        let phases = self.phases_at(x)?;
        Ok(Phase::by_stability(&phases, 0.0).first().and_then(|phase| {
            let density = phase.values.get(&Line::through(self.model).density())?.series[0];
            Some(Stable { x, label: phase.label.clone(), density })
        }))
    }

    fn crossings(&self) -> Result<Vec<Crossing>> {
        let mut crossings = Vec::new();
        let mut last: Option<Stable> = None;
        for x in up_to_saturation(self.model).values() {
            let Some(next) = self.stable_at(x)? else { continue };
            // A third phase may lie between two points of the grid.
            while let Some(below) = last.take_if(|below| below.label != next.label) {
                let [below, above] = self.narrow([below, next.clone()])?;
                crossings.push(self.crossing(&below, &above)?);
                last = Some(above);
            }
            last = Some(next);
        }
        Ok(crossings)
    }

    /// Around the end of the lower phase, until they are far closer than the points of [`Cut::position`].
    fn narrow(&self, [mut below, mut above]: [Stable; 2]) -> Result<[Stable; 2]> {
        while above.x - below.x > 1e-3 * AROUND_A_CROSSING {
            let Some(middle) = self.stable_at(below.x.midpoint(above.x))? else { break };
            if middle.label == below.label {
                below = middle;
            } else {
                above = middle;
            }
        }
        Ok([below, above])
    }

    fn crossing(&self, below: &Stable, above: &Stable) -> Result<Crossing> {
        let labels = [below.label.clone(), above.label.clone()];
        let plateaus = [below.density, above.density];
        let transition = match self.position(below, above)? {
            Some(position) => Transition::jump(position, plateaus),
            None => Transition {
                reason: Some(format!(
                    "the {} phase gives way to the {} one between {:.6} and {:.6}, but the two are not seen to cross",
                    below.label, above.label, below.x, above.x
                )),
                window: Some(up_to_saturation(self.model)),
                ..Transition::between(plateaus)
            },
        };
        Ok(Crossing { labels, transition })
    }

    /// `None` unless both phases exist on both sides.
    fn position(&self, below: &Stable, above: &Stable) -> Result<Option<Estimate>> {
        let centre = below.x.midpoint(above.x);
        let each_side = self.model.nmax as i32 / 2 + 2;
        let mut nodes = Vec::new();
        let mut of_ln_z = Series::zero(self.model.nmax);
        for offset in (-each_side..=each_side).map(|step| f64::from(step) * AROUND_A_CROSSING) {
            let phases = self.phases_at(centre + offset)?;
            let ln_z = |side: &Stable| phases.iter().find(|phase| phase.label == side.label)?.values.get(&Quantity::F);
            let Some((lower, upper)) = ln_z(below).zip(ln_z(above)) else { return Ok(None) };
            nodes.push(Node { offset, value: upper.series - lower.series });
            if let Some((lower, upper)) = lower.doubt.zip(upper.doubt) {
                of_ln_z = of_ln_z.zip_with(&(lower + upper), f64::max);
            }
        }
        let zero = Series::zero(self.model.nmax);
        let root = |nodes: &[Node]| solve(|offset| Some(interpolate(nodes, offset)), 0.0, zero, AROUND_A_CROSSING);
        let Some((best, rough)) = root(&nodes).zip(root(&nodes[1..nodes.len() - 1])) else { return Ok(None) };
        // A doubt of one order of ln Z moves that order of the root, and through the slope all higher ones.
        let [left, right] = [nodes[0], nodes[nodes.len() - 1]];
        let sensitivity = (zero + (right.offset - left.offset)) / (right.value - left.value);
        let moved = of_ln_z * Series::from_fn(sensitivity.order(), |n| sensitivity[n].abs());
        let doubt = moved.zip_with(&(best - rough), |moved, change| moved + change.abs());
        Ok(Some(Estimate { series: best + centre, error: None, doubt: Some(doubt) }))
    }
}
