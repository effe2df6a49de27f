//! The peak of a susceptibility along μ, at order 0. Its growth with the volume tells the order of a transition.

use itertools::Itertools;

use super::outcome::Outcome;
use super::quantity::Quantity;
use super::sample::Measured;

#[derive(Clone, Copy)]
pub struct Peak {
    pub position: Measured,
    pub height: Measured,
}

#[derive(Clone, Copy)]
struct Vertex {
    x: f64,
    y: f64,
}

impl Peak {
    /// From the highest sample and its neighbours. `None` if that is at an end, or does not stand out from its error.
    pub fn find(outcome: &Outcome, quantity: Quantity) -> Option<Self> {
        let points = outcome.samples.iter().filter_map(|sample| Some((sample.x, sample.term(quantity, 0)?)));
        let points = points.collect_vec();
        let top = points.iter().position_max_by(|(_, p), (_, q)| p.value.total_cmp(&q.value))?;
        let three: [_; 3] = points.get(top.checked_sub(1)?..top + 2)?.try_into().ok()?;
        let xs = three.map(|(x, _)| x);
        let ys = three.map(|(_, term)| term.value);
        let errors = three.map(|(_, term)| term.error.or(term.doubt).unwrap_or(0.0));

        // The peak of a tanh step is 1/cosh², so 1/√χ is nearly a parabola.
        let best = vertex(xs, ys, -0.5)?;
        let tilted = |side: f64| [ys[0] - side * errors[0], ys[1], ys[2] + side * errors[2]];
        let others = [vertex(xs, ys, -1.0)?, vertex(xs, tilted(1.0), -0.5)?, vertex(xs, tilted(-1.0), -0.5)?];
        let spread =
            |of: fn(Vertex) -> f64| others.iter().map(|&other| (of(other) - of(best)).abs()).fold(0.0, f64::max);
        let has_errors = three.iter().all(|(_, term)| term.error.is_some());
        let measured = |value, error| Measured { value, error: has_errors.then_some(error), doubt: Some(error) };
        Some(Self {
            position: measured(best.x, spread(|vertex| vertex.x)),
            height: measured(best.y, spread(|vertex| vertex.y) + errors[1]),
        })
    }
}

/// Of the parabola through the values to a negative `power`, if it has a positive minimum.
fn vertex([left, middle, right]: [f64; 3], ys: [f64; 3], power: f64) -> Option<Vertex> {
    let [before, at, after] = ys.map(|y| y.powf(power));
    let slopes = [(at - before) / (middle - left), (after - at) / (right - middle)];
    let bend = (slopes[1] - slopes[0]) / (right - left);
    let x = (left + middle) / 2.0 - slopes[0] / (2.0 * bend);
    let least = at - bend * (x - middle).powi(2);
    (bend > 0.0 && least > 0.0).then(|| Vertex { x, y: least.powf(power.recip()) })
}
