//! The canonical free energy and the probability of each quark number, at one μ.

use itertools::{Itertools, izip};

use super::canonical::Row;
use super::outcome::Outcome;
use super::quantity::Quantity;
use super::sample::{Estimate, Measured, Sample};
use super::tuning::DOUBT_OF_LN_Z;
use crate::series::Series;
use crate::theory::Model;

pub struct Distribution {
    pub mu: Vec<f64>,
    /// Those that the runs have kept, and that are not negligible here.
    pub entries: Vec<Entry>,
}

pub struct Entry {
    /// Q, by flavour.
    pub quarks: Vec<i32>,
    /// ln Z_Q / V
    pub f: Estimate,
    /// At β = 0.
    pub probability: Measured,
}

impl Distribution {
    /// At the sample where the quark number varies most, which is on the step if there is one.
    pub fn widest(outcome: &Outcome, model: &Model) -> Option<Self> {
        let table = outcome.table.as_ref()?;
        let variance = |sample: &&Sample| {
            let shares = table.shares(model, &sample.mu);
            let moment = |power: i32| {
                izip!(&table.rows, &shares)
                    .map(|(row, share)| share * f64::from(row.quarks.iter().sum::<i32>()).powi(power))
                    .sum::<f64>()
            };
            moment(2) - moment(1).powi(2)
        };
        let variances = outcome.samples.iter().map(|sample| (variance(&sample), sample));
        Self::at(outcome, model, variances.max_by(|(x, _), (y, _)| x.total_cmp(y))?.1)
    }

    /// `None` if the outcome has no canonical table.
    pub fn at(outcome: &Outcome, model: &Model, sample: &Sample) -> Option<Self> {
        let table = outcome.table.as_ref()?;
        let volume = model.lattice.volume();
        let whole = sample.estimate(Quantity::F)?.doubt?;
        let rows =
            table.rows.iter().zip(table.shares(model, &sample.mu)).filter(|&(_, share)| share > 0.0).collect_vec();
        // The weight that the runs discard may all be missing from one quark number.
        let discarded = if outcome.is_truncated { whole[0] / DOUBT_OF_LN_Z } else { 0.0 };
        let estimate = |&(row, share): &(&Row, f64)| {
            let of_row = (discarded / share).ln_1p() / volume;
            let doubt = Series::from_fn(row.f.order(), |n| whole[n] + of_row);
            Estimate {
                series: row.f,
                error: row.change.map(|change| change.zip_with(&doubt, f64::max)),
                doubt: Some(doubt),
            }
        };
        let estimates = rows.iter().map(estimate).collect_vec();

        // A share changes with the weight of its row against that of the others.
        let spread = |index: usize, of: fn(&Estimate) -> Option<Series>| {
            let change = |index: usize, known: Series| (rows[index].1 * (volume * known[0]).exp_m1()).min(1.0);
            let others = (0..rows.len()).filter(|&other| other != index);
            let of_others =
                others.filter_map(|other| Some(change(other, of(&estimates[other]).or(estimates[other].doubt)?)));
            let share = rows[index].1;
            Some(((1.0 - share) * change(index, of(&estimates[index])?) + share * of_others.sum::<f64>()).min(1.0))
        };
        let entry = |(index, (&(row, share), &f)): (usize, (&(&Row, f64), &Estimate))| Entry {
            quarks: row.quarks.clone(),
            f,
            probability: Measured {
                value: share,
                error: spread(index, |own| own.error),
                doubt: spread(index, |own| own.doubt),
            },
        };
        Some(Self { mu: sample.mu.clone(), entries: rows.iter().zip(&estimates).enumerate().map(entry).collect() })
    }
}
