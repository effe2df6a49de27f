//! How far data lie from what is computed.

use itertools::{Itertools, chain};

use crate::observables::Measured;
use crate::report::figure::Point;
use crate::report::notation::{measured, significant};
use crate::report::table::aligned;

/// Some data beside what is computed at their own parameters.
pub struct Comparison {
    /// Such as `mc.csv against ρ₀`.
    pub name: String,
    /// The label of x.
    pub variable: &'static str,
    pub pairs: Vec<Pair>,
}

pub struct Pair {
    pub datum: Point,
    pub computed: Result<Measured, Lack>,
}

/// Why a datum has nothing to be compared with.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord, strum::Display)]
pub enum Lack {
    #[strum(serialize = "outside the computed range")]
    Outside,
    #[strum(serialize = "without a pull, since runs at their own μ would cost much more than the job")]
    TooCostly,
    #[strum(serialize = "not computed at their own μ")]
    NotComputed,
    #[strum(serialize = "where the result has no such value")]
    NoValue,
}

impl Pair {
    pub fn difference(&self) -> Option<f64> {
        Some(self.datum.y - self.computed.ok()?.value)
    }

    /// The difference over both errors together. There is none if either is unknown.
    fn pull(&self) -> Option<f64> {
        let own = Some(self.computed.ok()?.uncertainty().unwrap_or(0.0)).filter(|error| error.is_finite())?;
        Some(self.difference()? / self.datum.error?.hypot(own)).filter(|pull| pull.is_finite())
    }
}

impl Comparison {
    /// Such as `mc.csv against ρ₀: 7 pull(s), rms 0.9, largest −1.6 at μ = 0.66`.
    pub fn summary(&self) -> String {
        let has_pulls = self.pairs.iter().any(|pair| pair.pull().is_some());
        let (kind, measure): (_, fn(&Pair) -> Option<f64>) =
            if has_pulls { ("pull", Pair::pull) } else { ("difference", Pair::difference) };
        let sizes = self.pairs.iter().filter_map(|pair| Some((pair.datum.x, measure(pair)?))).collect_vec();
        let finding = match sizes.iter().max_by(|one, other| one.1.abs().total_cmp(&other.1.abs())) {
            Some(&(x, largest)) => {
                let rms = (sizes.iter().map(|(_, size)| size * size).sum::<f64>() / sizes.len() as f64).sqrt();
                let [rms, largest] = [rms, largest].map(|size| significant(size, 3));
                format!("{} {kind}(s), rms {rms}, largest {largest} at {} = {x}", sizes.len(), self.variable)
            }
            None => "no pulls".into(),
        };
        let lacks = self.pairs.iter().filter_map(|pair| pair.computed.err()).sorted().dedup_with_count();
        let advice = (!has_pulls && !sizes.is_empty()).then(|| {
            let has_errors = self.pairs.iter().any(|pair| pair.datum.error.is_some_and(|error| error > 0.0));
            if has_errors { "pulls at finite β need nmax ≥ 1" } else { "pulls need a column of errors" }.to_string()
        });
        let parts = chain!([finding], lacks.map(|(count, lack)| format!("{count} {lack}")), advice);
        format!("{}: {}", self.name, { parts }.join("; "))
    }

    /// The summary, and a row for each point.
    pub fn lines(&self) -> Vec<String> {
        let header = [self.variable, "data", "computed", "difference", "pull"].map(String::from).to_vec();
        let row = |pair: &Pair| {
            let cells = [
                pair.computed.ok().map(|computed| measured(computed, 8)),
                pair.difference().map(|difference| significant(difference, 3)),
                pair.pull().map(|pull| format!("{pull:.2}")),
            ];
            chain(
                [pair.datum.x.to_string(), measured(pair.datum.measured(), 8)],
                cells.map(|cell| cell.unwrap_or("–".into())),
            )
            .collect()
        };
        chain([self.summary()], aligned(&chain([header], self.pairs.iter().map(row)).collect_vec())).collect()
    }
}
