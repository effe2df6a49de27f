//! The canonical table: ln Z of each quark number Q, which serves every μ and β.
//!
//! ```text
//!    Z(μ, β) = Σ_Q exp( V f_Q(β) + Lt μ·Q )
//! ```
//!
//! f_Q does not depend on μ, and every term is positive. So whatever the errors of the f_Q, order 0 of
//! ln Z is convex in μ, and at least its term of any one phase.

use std::collections::BTreeMap;
use std::mem::discriminant;

use serde::{Deserialize, Serialize};

use crate::observables::{Cumulant, Evaluation, Quantity};
use crate::series::Series;
use crate::theory::{Coupling, Flavour, Model};

/// A weight this many powers of e below the largest is zero in `f64`.
const LN_NEGLIGIBLE: f64 = 700.0;

#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
pub struct CanonicalTable {
    pub rows: Vec<Row>,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Row {
    /// Q, by flavour.
    pub quarks: Vec<i32>,
    pub f: Series,
    /// The derivative of f by each mass; empty if Σ was not asked for.
    pub sigma: Vec<Series>,
    /// The same for the second derivative, and χ_m.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub curvature: Vec<Series>,
    /// What smaller D say of the error of f.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub change: Option<Series>,
}

/// The rows' weights at one μ, relative to that of the leading row.
struct Ensemble<'a> {
    leading: &'a Row,
    /// For each row; `None` if it is negligible.
    weights: Vec<Option<Series>>,
    total: Series,
}

fn constants(values: &[f64], order: usize) -> Vec<Series> {
    values.iter().map(|&value| Series::constant(order, value)).collect()
}

impl Row {
    /// Lt μ·Q for Q counted from `origin`, which keeps the digits on a large lattice.
    fn fugacity(&self, origin: &[i32], model: &Model, mu: &[Series]) -> Series {
        let terms = itertools::izip!(mu, &self.quarks, origin).map(|(&mu, own, origin)| mu * f64::from(own - origin));
        terms.fold(Series::zero(self.f.order()), |sum, term| sum + term) * model.lattice.time_extent()
    }

    /// Order 0 of the logarithm of its term in Z.
    pub fn ln_weight(&self, model: &Model, mu: &[f64]) -> f64 {
        let potential: f64 = mu.iter().zip(&self.quarks).map(|(mu, &quarks)| mu * f64::from(quarks)).sum();
        model.lattice.volume() * self.f[0] + model.lattice.time_extent() * potential
    }
}

impl CanonicalTable {
    /// Order 0 of ln Z.
    pub fn ln_z(&self, model: &Model, mu: &[f64]) -> f64 {
        let logarithms = || self.rows.iter().map(|row| row.ln_weight(model, mu));
        let largest = logarithms().fold(f64::NEG_INFINITY, f64::max);
        largest + logarithms().map(|logarithm| (logarithm - largest).exp()).sum::<f64>().ln()
    }

    pub fn row(&self, quarks: &[i32]) -> Option<&Row> {
        self.rows.iter().find(|row| row.quarks == quarks)
    }

    /// The third or fourth derivative of ln Z / V by one μ: that cumulant of Lt Q, over V.
    pub fn cumulant(&self, model: &Model, mu: &[f64], Flavour(index): Flavour, cumulant: Cumulant) -> Option<Series> {
        let order = self.rows.first()?.f.order();
        let Ensemble { leading, weights, total } = self.ensemble(model, &constants(mu, order))?;
        let mean = |value: &dyn Fn(Series) -> Series| {
            let quarks = |row: &Row| Series::constant(order, (row.quarks[index] - leading.quarks[index]).into());
            let terms = self.rows.iter().zip(&weights).filter_map(|(row, &weight)| Some(value(quarks(row)) * weight?));
            terms.fold(Series::zero(order), |sum, term| sum + term) / total
        };
        let centre = mean(&|quarks| quarks);
        let moment =
            |power: i32| mean(&|quarks| (1..power).fold(quarks - centre, |product, _| product * (quarks - centre)));
        let of_quarks = match cumulant {
            Cumulant::Third => moment(3),
            Cumulant::Fourth => moment(4) - moment(2) * moment(2) * 3.0,
        };
        Some(of_quarks * (model.lattice.time_extent().powi(cumulant as i32) / model.lattice.volume()))
            .filter(Series::is_finite)
    }

    /// Each row's share of Z_0.
    pub fn shares(&self, model: &Model, mu: &[f64]) -> Vec<f64> {
        let ln_z = self.ln_z(model, mu);
        self.rows.iter().map(|row| (row.ln_weight(model, mu) - ln_z).exp()).collect()
    }

    /// The expansion in β at fixed μ. `None` if the table is empty or the result is not finite.
    pub fn at(&self, model: &Model, mu: &[f64]) -> Option<Evaluation> {
        let order = self.rows.first()?.f.order();
        self.along(model, &constants(mu, order))
    }

    /// The same for chemical potentials that move with β.
    pub fn along(&self, model: &Model, mu: &[Series]) -> Option<Evaluation> {
        self.with_derivatives(model, mu, |_| true)
    }

    /// One quantity of [`Self::at`], in a fraction of the time.
    pub fn value(&self, model: &Model, mu: &[f64], quantity: Quantity) -> Option<Series> {
        let order = self.rows.first()?.f.order();
        let is_needed = |by: Coupling| quantity.coupling().is_some_and(|own| discriminant(&own) == discriminant(&by));
        quantity.evaluate(model, &self.with_derivatives(model, &constants(mu, order), is_needed)?)
    }

    fn with_derivatives(
        &self,
        model: &Model,
        mu: &[Series],
        is_wanted: impl Fn(Coupling) -> bool,
    ) -> Option<Evaluation> {
        let ensemble = self.ensemble(model, mu)?;
        let Ensemble { leading, total, .. } = ensemble;
        let mean = |value: &dyn Fn(&Row) -> Series| {
            let (rows, origin) = (self.rows.iter().zip(&ensemble.weights), value(leading));
            let terms = rows.filter_map(|(row, weight)| weight.map(|weight| (value(row) - origin) * weight));
            origin + terms.fold(total * 0.0, |sum, term| sum + term) / total
        };
        let variance = |value: &dyn Fn(&Row) -> Series| {
            let shift = |row: &Row| value(row) - value(leading);
            let centre = mean(&shift);
            mean(&|row| shift(row) * shift(row)) - centre * centre
        };
        let (volume, per_site) = (model.lattice.volume(), model.lattice.spatial_volume().recip());
        let mut derivatives = BTreeMap::new();
        let mut add = |by: Coupling, derivative: &dyn Fn() -> Series| {
            derivatives.extend(is_wanted(by).then(|| (by, derivative())))
        };
        for flavour @ Flavour(index) in model.each_flavour() {
            let quarks = |row: &Row| Series::constant(total.order(), row.quarks[index].into());
            add(Coupling::Mu(flavour), &|| mean(&quarks) * per_site);
            add(Coupling::MuTwice(flavour), &|| variance(&quarks) * (volume * per_site * per_site));
            if !leading.sigma.is_empty() {
                add(Coupling::Mass(flavour), &|| mean(&|row| row.sigma[index]));
            }
            if !(leading.sigma.is_empty() || leading.curvature.is_empty()) {
                let between_rows = || variance(&|row| row.sigma[index]) * volume;
                add(Coupling::MassTwice(flavour), &|| mean(&|row| row.curvature[index]) + between_rows());
            }
        }
        let ln_rest = leading.fugacity(&[0; Model::MAX_FLAVOURS], model, mu) + total.ln();
        let ln_z = leading.f + ln_rest * model.lattice.volume().recip();
        (ln_z.is_finite() && derivatives.values().all(Series::is_finite)).then_some(Evaluation { ln_z, derivatives })
    }

    /// The table at finite β. Each row's series is summed first, and the rows afterwards. Its series are
    /// in the distance from `beta`, and end at the slope, which the plaquette needs. Each order counts with its `factor`.
    pub fn summed(&self, beta: f64, factor: impl Fn(usize) -> f64) -> Self {
        let sum = |series: &Series| {
            let series = Series::from_fn(series.order(), |n| factor(n) * series[n]);
            let slope = (1..series.len()).map(|n| n as f64 * series[n] * beta.powi(n as i32 - 1)).sum();
            Series::from_fn(series.order().min(1), |n| if n == 0 { series.at(beta) } else { slope })
        };
        let row = |row: &Row| Row {
            quarks: row.quarks.clone(),
            f: sum(&row.f),
            sigma: row.sigma.iter().map(sum).collect(),
            curvature: row.curvature.iter().map(sum).collect(),
            change: None,
        };
        Self { rows: self.rows.iter().map(row).collect() }
    }

    fn ensemble(&self, model: &Model, mu: &[Series]) -> Option<Ensemble<'_>> {
        let lowest: Vec<f64> = mu.iter().map(|mu| mu[0]).collect();
        let ln_weight = |row: &Row| row.ln_weight(model, &lowest);
        let leading = self.rows.iter().max_by(|x, y| ln_weight(x).total_cmp(&ln_weight(y)))?;
        let least = ln_weight(leading) - LN_NEGLIGIBLE;
        let weight =
            |row: &Row| ((row.f - leading.f) * model.lattice.volume() + row.fugacity(&leading.quarks, model, mu)).exp();
        let weights: Vec<_> = self.rows.iter().map(|row| (ln_weight(row) > least).then(|| weight(row))).collect();
        let total = weights.iter().flatten().copied().reduce(|sum, weight| sum + weight)?;
        Some(Ensemble { leading, weights, total })
    }
}
