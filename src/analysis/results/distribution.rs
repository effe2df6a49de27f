//! The canonical free energy and the probability of each quark number, at one μ.

use itertools::{Itertools, izip};

use super::canonical::Row;
use super::outcome::Outcome;
use super::sample::Sample;
use crate::analysis::tuning::DOUBT_OF_LN_Z;
use crate::observables::{Estimate, Measured, Quantity};
use crate::series::Series;
use crate::theory::Model;

pub struct Distribution {
    pub mu: Vec<f64>,
    /// Those that the runs have kept, unless their share underflows.
    pub entries: Vec<QuarkNumber>,
}

pub struct QuarkNumber {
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
        // The weight that the runs discard may all be missing from one quark number.
        let discarded = if outcome.is_truncated { whole[0] / DOUBT_OF_LN_Z } else { 0.0 };
        let mirrored = table.shares(model, &sample.mu.iter().map(|mu| -mu).collect_vec());
        let entry = |(row, share, of_mirror_image): (&Row, f64, f64)| {
            let of_row = (discarded / share.max(of_mirror_image)).ln_1p() / volume;
            let doubt = Series::from_fn(row.f.order(), |n| whole[n] + of_row);
            let error = row.change.map(|change| change.zip_with(&doubt, f64::max));
            let f = Estimate { series: row.f, error, doubt: Some(doubt) };
            of_row.is_finite().then(|| QuarkNumber {
                quarks: row.quarks.clone(),
                f,
                probability: Measured::new(share, None),
            })
        };
        let mut entries = izip!(&table.rows, table.shares(model, &sample.mu), mirrored).filter_map(entry).collect_vec();
        spread_to_probabilities(&mut entries, volume);
        Some(Self { mu: sample.mu.clone(), entries })
    }
}

/// A probability changes with the weight of its own quark number against that of the others.
fn spread_to_probabilities(entries: &mut [QuarkNumber], volume: f64) {
    let of_weight = |entry: &QuarkNumber, of_f: Option<Series>| {
        Some((entry.probability.value * (volume * of_f?[0]).exp_m1()).min(1.0))
    };
    let best_known = |entry: &QuarkNumber| of_weight(entry, entry.f.uncertainty()).unwrap_or(0.0);
    let of_all: f64 = entries.iter().map(best_known).sum();
    for entry in entries {
        let share = entry.probability.value;
        let of_others = (of_all - best_known(entry)).max(0.0);
        let [error, doubt] = [entry.f.error, entry.f.doubt]
            .map(|of_f| Some(((1.0 - share) * of_weight(entry, of_f)? + share * of_others).min(1.0)));
        entry.probability = Measured { value: share, error, doubt };
    }
}
