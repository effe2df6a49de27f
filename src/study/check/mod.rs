//! Sanity checks of the installed program and of a planned run.

mod installation;
mod plan;

pub use installation::installation;
pub use plan::plan;

use crate::error::{Error, Result};

pub struct Verdict {
    pub name: String,
    pub passed: bool,
    /// What was measured.
    pub finding: String,
    /// What to do if it did not pass.
    pub advice: String,
}

impl Verdict {
    /// Passes if the measured deviation is at most `allowed`. A run that breaks down does not pass.
    fn of_deviation(name: &str, what: &str, deviation: Result<f64>, allowed: f64, advice: &str) -> Result<Self> {
        let (passed, finding) = match deviation {
            Ok(deviation) => (deviation <= allowed, format!("{what} {deviation:.1e} (allowed {allowed:.0e})")),
            Err(Error::Numerical(cause) | Error::TooLarge(cause)) => (false, cause),
            Err(other) => return Err(other),
        };
        Ok(Self { name: name.into(), passed, finding, advice: advice.into() })
    }
}

impl std::fmt::Display for Verdict {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        let Self { name, finding, advice, .. } = self;
        if self.passed { write!(f, "pass  {name}: {finding}") } else { write!(f, "FAIL  {name}: {finding}; {advice}") }
    }
}

/// The largest difference between two lists; infinite if one holds a NaN.
fn distance(first: &[f64], second: &[f64]) -> f64 {
    let differences = first.iter().zip(second).map(|(x, y)| (x - y).abs());
    differences.map(|difference| if difference.is_nan() { f64::INFINITY } else { difference }).fold(0.0, f64::max)
}
