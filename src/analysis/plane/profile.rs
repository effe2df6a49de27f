//! The potential at one place of a diagram, as a smooth function of the field.

use itertools::Itertools;

use crate::analysis::tuning::plane::MOST_DISTRUST_NEARBY;
use crate::solvers::{FieldGrid, Height};

/// A polynomial goes through this many nodes on each side of its own.
const REACH: usize = 3;

#[derive(Clone)]
pub struct Profile {
    pub grid: FieldGrid,
    /// The field of the first height, in steps.
    pub first: i32,
    pub heights: Vec<Height>,
    /// Whether m = 0, so that the potential is even.
    pub is_chiral: bool,
}

/// A maximum of the potential.
#[derive(Clone, Copy)]
pub struct Well {
    pub field: f64,
    pub f: f64,
    pub sigma: f64,
    /// At m = 0 it is that of mean-field theory, and finite in the broken phase.
    pub chi_m: f64,
}

/// The coefficients of the polynomial through seven even nodes, in the distance from the middle one.
fn polynomial(values: [f64; 2 * REACH + 1]) -> [f64; 2 * REACH + 1] {
    let [d1, d2, d3] = [1, 2, 3].map(|k| (values[REACH + k] - values[REACH - k]) / 2.0);
    let [e1, e2, e3] = [1, 2, 3].map(|k| (values[REACH + k] + values[REACH - k]) / 2.0 - values[REACH]);
    [
        values[REACH],
        (45.0 * d1 - 9.0 * d2 + d3) / 30.0,
        (270.0 * e1 - 27.0 * e2 + 2.0 * e3) / 180.0,
        (-13.0 * d1 + 8.0 * d2 - d3) / 24.0,
        (-39.0 * e1 + 12.0 * e2 - e3) / 72.0,
        (5.0 * d1 - 4.0 * d2 + d3) / 120.0,
        (15.0 * e1 - 6.0 * e2 + e3) / 360.0,
    ]
}

/// Where `is_below` stops holding between two ends, as the last place where it does and the first where it does not.
pub fn bisect([mut below, mut above]: [f64; 2], steps: usize, mut is_below: impl FnMut(f64) -> bool) -> [f64; 2] {
    for _ in 0..steps {
        let middle = below.midpoint(above);
        if is_below(middle) { below = middle } else { above = middle }
    }
    [below, above]
}

impl Profile {
    /// Of the potential, by the field.
    pub fn derivative(&self, order: usize, field: f64) -> f64 {
        self.derivative_of(|height| height.value, order, field)
    }

    /// The polynomials of the two nearest nodes are blended, so that no derivative jumps.
    pub fn derivative_of(&self, of: fn(&Height) -> f64, order: usize, field: f64) -> f64 {
        let position = field / self.grid.step - f64::from(self.first);
        let of_node = |node: usize| {
            let terms = polynomial(std::array::from_fn(|k| of(&self.heights[node + k - REACH])));
            let falling = |power: usize| (power + 1 - order..=power).product::<usize>() as f64;
            (order..terms.len())
                .rev()
                .fold(0.0, |sum, power| sum * (position - node as f64) + falling(power) * terms[power])
        };
        let left = (position as usize).clamp(REACH, self.heights.len() - REACH - 2);
        let share = (position - left as f64).clamp(0.0, 1.0);
        let share = share * share * (3.0 - 2.0 * share);
        let right = if share > 0.0 { share * of_node(left + 1) } else { 0.0 };
        ((1.0 - share) * of_node(left) + right) / self.grid.step.powi(order as i32)
    }

    /// It also needs all nodes that it is interpolated from to be fit for that.
    pub fn is_trusted(&self, field: f64) -> bool {
        let position = field / self.grid.step - f64::from(self.first);
        let left = (position as usize).clamp(REACH, self.heights.len() - REACH - 2);
        let distrust = |node: usize| self.heights[node].distrust.abs();
        let own = distrust(left) + (distrust(left + 1) - distrust(left)) * (position - left as f64);
        own < 1.0 && (left - REACH..=left + 1 + REACH).all(|node| distrust(node) < MOST_DISTRUST_NEARBY)
    }

    /// The fields from 0 on at which it can be read, `density` to each step.
    pub fn fields(&self, density: i32) -> impl Iterator<Item = f64> {
        let [first, last] = [self.first + REACH as i32, self.first + (self.heights.len() - REACH) as i32 - 1];
        (first.max(0) * density..=last * density)
            .map(move |field| f64::from(field) * self.grid.step / f64::from(density))
    }

    /// The trusted ones, the highest first.
    pub fn wells(&self) -> Vec<Well> {
        // At m = 0 the slope vanishes at the origin, and the curvature tells its sign beside it.
        let rises = |field: f64| self.derivative(if self.is_chiral && field == 0.0 { 2 } else { 1 }, field) > 0.0;
        let mut fields = Vec::from_iter((self.is_chiral && !rises(0.0)).then_some(0.0));
        for ((left, before), (right, after)) in self.fields(2).map(|field| (field, rises(field))).tuple_windows() {
            if before && !after {
                let [low, high] = bisect([left, right], 10, rises);
                let newton =
                    |field: f64| (field - self.derivative(1, field) / self.derivative(2, field)).clamp(low, high);
                fields.push(newton(newton(newton(high))));
            }
        }
        let wells = fields.into_iter().filter(|&field| self.is_trusted(field)).map(|field| self.well(field));
        wells.sorted_by(|x, y| y.f.total_cmp(&x.f)).collect()
    }

    pub fn stable(&self) -> Option<Well> {
        self.wells().first().copied()
    }

    fn well(&self, field: f64) -> Well {
        let [sigma, slope] = [0, 1].map(|order| self.derivative_of(|height| height.sigma, order, field));
        Well {
            field,
            f: self.derivative(0, field),
            sigma: if field == 0.0 { 0.0 } else { sigma },
            chi_m: -slope * slope / self.derivative(2, field) - self.grid.stiffness,
        }
    }

    pub fn plus(mut self, change: &[Height], factor: f64) -> Self {
        add(&mut self.heights, change, factor);
        self
    }
}

pub fn add(heights: &mut [Height], others: &[Height], factor: f64) {
    for (sum, other) in heights.iter_mut().zip(others) {
        sum.value += factor * other.value;
        sum.sigma += factor * other.sigma;
        sum.doubt += factor * other.doubt;
        sum.distrust += factor * other.distrust;
    }
}

/// The change that the doubts of some heights stand for.
pub fn doubts(heights: &[Height]) -> Vec<Height> {
    heights.iter().map(|height| Height { value: height.doubt, ..Height::default() }).collect()
}
