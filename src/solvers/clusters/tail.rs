//! What the levels beyond the last would add at T = 0.
//!
//! With a massless pion level j falls like a power, and a mass makes the fall geometric. So they are taken to go on as
//! xʲ / jᵖ, with the x ≤ 1 that the last two have.

use super::tuning::doubts::{OF_AN_UNEVEN_LEVEL, OF_THE_LAST_LEVEL, OF_THE_TAIL};

pub struct Sum {
    pub value: f64,
    pub doubt: f64,
}

/// `levels` start at 1. They are those of a derivative by the mass of this order, each of which lowers p by one.
pub fn sum(levels: &[f64], derivative: usize) -> Sum {
    const TERMS: usize = 2000;
    let count = levels.len();
    let (last, before) = (levels[count - 1], levels[count - 2]);
    let fall = |from: usize, to: usize| (from as f64 / to as f64).powi(3 - derivative as i32);
    let x = last / before / fall(count - 1, count);
    let known: f64 = levels.iter().sum();
    let mut sum = Sum { value: known, doubt: size(levels) };
    if x > 0.0 {
        let tail = last * (1..TERMS).map(|more| x.min(1.0).powi(more as i32) * fall(count, count + more)).sum::<f64>();
        sum = Sum { value: known + tail, doubt: OF_THE_TAIL * tail.abs() + OF_THE_LAST_LEVEL * sum.doubt };
    }
    if is_uneven(levels) {
        sum.doubt = sum.doubt.max(OF_AN_UNEVEN_LEVEL * before.abs());
    }
    sum
}

/// The last level may be small by chance. The one before tells, unless it is level 2, which holds the plaquette itself.
fn size(levels: &[f64]) -> f64 {
    match levels {
        [_, _, .., before, last] => last.abs().max(before.abs() / 4.0),
        _ => levels[levels.len() - 1].abs(),
    }
}

/// On the plane the odd and the even levels fall apart, and the last two then say nothing of x.
fn is_uneven(levels: &[f64]) -> bool {
    let [_, _, .., earlier, before, last] = levels else { return false };
    !(0.5..=2.0).contains(&(last * earlier / (before * before)))
}
