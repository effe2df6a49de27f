//! How far one key press moves a value.

use crate::study::{Stepping, Value};

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Nudge {
    Down,
    Up,
}

impl Nudge {
    pub fn sign(self) -> f64 {
        if self == Self::Up { 1.0 } else { -1.0 }
    }

    pub fn opposite(self) -> Self {
        if self == Self::Up { Self::Down } else { Self::Up }
    }

    /// The neighbour of `position` in a ring of `count`.
    pub fn around(self, position: usize, count: usize) -> usize {
        let count = count.max(1);
        (position % count + if self == Self::Up { 1 } else { count - 1 }) % count
    }
}

/// Where the picture stands in μ, which decides how far a step in μ goes.
#[derive(Clone, Copy)]
pub struct Viewpoint {
    pub chosen: f64,
    pub range: [f64; 2],
}

impl Viewpoint {
    /// The range scaled about the chosen μ, or its middle, and moved by a share of its width.
    pub fn zoomed(self, factor: f64, shift: f64) -> [f64; 2] {
        let [from, to] = self.range;
        let centre = if (from..=to).contains(&self.chosen) { self.chosen } else { (from + to) / 2.0 };
        let width = (to - from).max(1e-10);
        rounded_range(self.range.map(|end| centre + (end - centre) * factor + shift * width))
    }

    /// The chosen μ, moved by about a twentieth of the range.
    pub fn nudged(self, nudge: Nudge) -> f64 {
        let [from, to] = self.range;
        moved(self.chosen, round_step((to - from) / 20.0), nudge)
    }
}

/// With ends that are round to a hundredth of its width.
pub fn rounded_range([from, to]: [f64; 2]) -> [f64; 2] {
    let size = round_step((to - from).max(1e-10) / 100.0);
    [from, to].map(|end| rounded(end, size))
}

/// The neighbour of a value. `choices` are all values, if they form a ring.
pub fn turned(value: &Value, stepping: Stepping, choices: &[Value], nudge: Nudge) -> Value {
    let whole = if let Value::Whole(whole) = value { *whole } else { 0 };
    match stepping {
        Stepping::Count => Value::Whole(counted(whole, 1, nudge)),
        Stepping::Octaves => {
            // A quarter of the power of two at or below the value, so that up and down undo each other.
            let inside = whole.saturating_sub(usize::from(nudge == Nudge::Down)).max(1);
            Value::Whole(counted(whole, ((1_usize << inside.ilog2()) / 4).max(1), nudge))
        }
        Stepping::Number { smallest } => Value::Number(in_octaves(value.position().unwrap_or(0.0), smallest, nudge)),
        Stepping::Ring => {
            let position = choices.iter().position(|choice| choice == value).unwrap_or(0);
            choices.get(nudge.around(position, choices.len())).unwrap_or(value).clone()
        }
    }
}

pub fn counted(count: usize, by: usize, nudge: Nudge) -> usize {
    if nudge == Nudge::Up { count + by } else { count.saturating_sub(by) }
}

pub fn moved(value: f64, size: f64, nudge: Nudge) -> f64 {
    rounded(value + nudge.sign() * size, size)
}

/// Moves by `smallest` below 1, and above that by a quarter of the power of two below the value.
fn in_octaves(value: f64, smallest: f64, nudge: Nudge) -> f64 {
    let inside = value * (1.0 + 1e-9 * nudge.sign());
    moved(value, if inside < 1.0 { smallest } else { inside.log2().floor().exp2() / 4.0 }, nudge).max(0.0)
}

/// 1, 2 or 5 times a power of ten, at most `size`.
fn round_step(size: f64) -> f64 {
    let decade = 10_f64.powf(size.max(1e-14).log10().floor());
    decade * [5.0, 2.0].into_iter().find(|factor| factor * decade <= size).unwrap_or(1.0)
}

/// The nearest multiple of `size`, without the stray digits of binary arithmetic, and never −0.
fn rounded(value: f64, size: f64) -> f64 {
    let count = (value / size).round();
    // Dividing by a whole number gives the double nearest to the decimal fraction.
    (if size < 1.0 { count / size.recip().round() } else { count * size }) + 0.0
}
