//! How far data lie from a computed curve.

use itertools::{Itertools, chain};

use crate::observables::Measured;
use crate::report::figure::{Curve, Point};
use crate::report::notation::{measured, significant};
use crate::report::table::aligned;

/// Some data beside one curve.
pub struct Comparison {
    /// Such as `mc.csv against ρ₀`.
    pub name: String,
    /// The label of x.
    pub variable: String,
    pub pairs: Vec<Pair>,
}

pub struct Pair {
    pub datum: Point,
    /// `None` outside the curve.
    pub computed: Option<Measured>,
}

/// The curve at `x`, by a cubic through the nearest points. Its distance from a straight line counts as error.
pub fn interpolated(curve: &Curve, x: f64) -> Option<Measured> {
    let points = &curve.points;
    let error = |point: &Point| point.uncertainty().unwrap_or(0.0);
    let next = points.partition_point(|point| point.x < x);
    if let Some(same) =
        points.iter().skip(next.saturating_sub(1)).take(2).find(|point| (point.x - x).abs() <= 1e-12 * x.abs())
    {
        return same.y.is_finite().then(|| Measured::new(same.y, Some(error(same))));
    }
    let (left, right) = (points.get(next.checked_sub(1)?)?, points.get(next)?);
    let straight = left.y + (right.y - left.y) * (x - left.x) / (right.x - left.x);
    let near = points[next.saturating_sub(2)..points.len().min(next + 2)]
        .iter()
        .filter(|point| point.y.is_finite())
        .collect_vec();
    let weight = |own: &Point| {
        near.iter().filter(|other| other.x != own.x).map(|other| (x - other.x) / (own.x - other.x)).product::<f64>()
    };
    let cubic: f64 = near.iter().map(|own| own.y * weight(own)).sum();
    let error = error(left).max(error(right)).hypot(cubic - straight);
    (straight.is_finite() && cubic.is_finite()).then(|| Measured::new(cubic, Some(error)))
}

impl Pair {
    pub fn difference(&self) -> Option<f64> {
        Some(self.datum.y - self.computed?.value)
    }

    /// The difference over both errors together. Data without an error have none.
    fn pull(&self) -> Option<f64> {
        Some(self.difference()? / self.datum.error?.hypot(self.computed?.error?)).filter(|pull| pull.is_finite())
    }
}

impl Comparison {
    /// Such as `mc.csv against ρ₀: 7 pulls, rms 0.9, largest −1.6 at μ = 0.66`.
    pub fn summary(&self) -> String {
        let of = |measure: fn(&Pair) -> Option<f64>| {
            self.pairs.iter().filter_map(|pair| Some((pair.datum.x, measure(pair)?))).collect_vec()
        };
        let (kind, sizes) = Some(("pull", of(Pair::pull)))
            .filter(|pulls| !pulls.1.is_empty())
            .unwrap_or(("difference", of(Pair::difference)));
        let Some(&(x, largest)) = sizes.iter().max_by(|one, other| one.1.abs().total_cmp(&other.1.abs())) else {
            return format!("{}: no point lies within the computed range, so there are no pulls", self.name);
        };
        let rms = (sizes.iter().map(|(_, size)| size * size).sum::<f64>() / sizes.len() as f64).sqrt();
        let outside = self.pairs.iter().filter(|pair| pair.computed.is_none()).count();
        let remarks = chain(
            (outside > 0).then(|| format!("; {outside} outside the computed range")),
            (kind != "pull").then(|| "; pulls need a column of errors".into()),
        );
        let [rms, largest] = [rms, largest].map(|size| significant(size, 3));
        format!(
            "{}: {} {kind}(s), rms {rms}, largest {largest} at {} = {x}{}",
            self.name,
            sizes.len(),
            self.variable,
            { remarks }.join("")
        )
    }

    /// The summary, and a row for each point.
    pub fn lines(&self) -> Vec<String> {
        let header = [&self.variable, "data", "computed", "difference", "pull"].map(String::from).to_vec();
        let row = |pair: &Pair| {
            let cells = [
                pair.computed.map(|computed| measured(computed, 8)),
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
