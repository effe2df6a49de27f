//! Sanity checks of the installed program and of a planned run.

mod infinite;
mod installation;
mod plan;
mod trial;

pub use installation::installation;
pub use plan::plan;

use crate::error::{Error, Result};

#[derive(Clone, Copy, PartialEq)]
pub enum Ruling {
    Pass,
    Fail,
    /// The check could not have failed, so it is no evidence.
    Skip,
}

pub struct Verdict {
    pub name: String,
    pub ruling: Ruling,
    /// What was measured, or why nothing was.
    pub finding: String,
    /// What to do if it failed.
    pub advice: String,
}

/// What a check measures.
#[derive(Clone, Copy)]
enum Deviation {
    Measured(f64),
    /// With the reason.
    Moot(&'static str),
}

/// A check that passes if a deviation is at most `allowed`.
struct Limit<'a> {
    name: &'a str,
    /// The words before the deviation.
    what: &'a str,
    allowed: f64,
    advice: &'a str,
}

impl Ruling {
    fn pass_if(holds: bool) -> Self {
        if holds { Self::Pass } else { Self::Fail }
    }
}

impl Limit<'_> {
    /// A run that breaks down does not pass.
    fn judge(self, deviation: Result<Deviation>) -> Result<Verdict> {
        let Self { name, what, allowed, advice } = self;
        let (ruling, finding) = match deviation {
            Ok(Deviation::Measured(deviation)) => {
                (Ruling::pass_if(deviation <= allowed), format!("{what} {deviation:.1e} (allowed {allowed:.0e})"))
            }
            Ok(Deviation::Moot(reason)) => (Ruling::Skip, reason.into()),
            Err(Error::Numerical(cause) | Error::TooLarge(cause)) => (Ruling::Fail, cause),
            Err(other) => return Err(other),
        };
        Ok(Verdict { name: name.into(), ruling, finding, advice: advice.into() })
    }
}

impl std::fmt::Display for Verdict {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        let Self { name, finding, advice, .. } = self;
        match self.ruling {
            Ruling::Pass => write!(f, "pass  {name}: {finding}"),
            Ruling::Fail => write!(f, "FAIL  {name}: {finding}; {advice}"),
            Ruling::Skip => write!(f, "skip  {name}: {finding}"),
        }
    }
}

/// The largest difference between two lists; infinite if one holds a NaN.
fn distance(first: &[f64], second: &[f64]) -> f64 {
    let differences = first.iter().zip(second).map(|(x, y)| (x - y).abs());
    differences.map(|difference| if difference.is_nan() { f64::INFINITY } else { difference }).fold(0.0, f64::max)
}
