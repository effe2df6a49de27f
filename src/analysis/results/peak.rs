//! The peak of a susceptibility, with its position as a series in β.

use itertools::Itertools;

use super::sample::Sample;
use crate::analysis::tuning::{FOOT_OF_A_PEAK, PROMINENCE, SIGNIFICANT_FALL};
use crate::observables::{Estimate, Measured, Quantity};
use crate::series::Series;

#[derive(Clone, Copy)]
pub struct Peak {
    pub position: Estimate,
    /// At order 0.
    pub height: Measured,
}

/// A value at a position along μ or T.
#[derive(Clone, Copy)]
pub struct Station {
    pub x: f64,
    pub value: Estimate,
}

#[derive(Clone, Copy)]
struct Vertex {
    x: Series,
    y: f64,
}

impl Station {
    pub fn all(samples: &[Sample], quantity: Quantity) -> Vec<Self> {
        samples.iter().filter_map(|sample| Some(Self { x: sample.x, value: sample.estimate(quantity)? })).collect()
    }

    pub fn lowest(&self) -> f64 {
        self.value.series[0]
    }

    /// The position of the highest one, unless it does not stand out on both sides.
    pub fn summit(stations: &[Self]) -> Option<usize> {
        let top = stations.iter().position_max_by(|p, q| p.lowest().total_cmp(&q.lowest()))?;
        let error = |station: &Self| station.value.uncertainty().map_or(f64::INFINITY, |error| error[0]);
        let is_lower = |other: &Self| {
            let least =
                (PROMINENCE * stations[top].lowest()).min(SIGNIFICANT_FALL * (error(other) + error(&stations[top])));
            stations[top].lowest() - other.lowest() > least
        };
        let falls = |side: &[Self]| side.iter().any(is_lower);
        (stations[top].lowest() > 0.0 && falls(&stations[..top]) && falls(&stations[top + 1..])).then_some(top)
    }
}

impl Peak {
    /// From the highest of the stations, which rise in x, and its neighbours. `None` if they do not resolve a peak.
    pub fn find(stations: &[Station]) -> Option<Self> {
        let top = Station::summit(stations)?;
        let on_the_peak = |index: usize| {
            stations.get(index).copied().filter(|own| own.lowest() > FOOT_OF_A_PEAK * stations[top].lowest())
        };
        let around = |before: usize, after: usize| {
            Some([on_the_peak(top.checked_sub(before)?)?, stations[top], on_the_peak(top + after)?])
        };
        let nearest @ [left, middle, right] = around(1, 1)?;

        // The peak of a tanh step is 1/cosh², so its inverse cube root is a parabola up to the fifth order. Other curves and points judge that.
        let best = vertex(nearest, -1.0 / 3.0)?;
        let wider = [around(2, 1), around(1, 2)].into_iter().filter_map(|three| vertex(three?, -1.0 / 3.0));
        let mut others = wider.collect_vec();
        // Three points alone cannot tell a lopsided peak from one that lies elsewhere.
        let depth = 1.0 - left.lowest().min(right.lowest()) / middle.lowest();
        let of_shape = if others.is_empty() { depth * (right.x - left.x) / 4.0 } else { 0.0 };
        others.extend(vertex(nearest, 1.0));
        let spread =
            |of: &dyn Fn(&Vertex) -> f64| others.iter().map(|other| (of(other) - of(&best)).abs()).fold(0.0, f64::max);

        let errors = middle.value.uncertainty().unwrap_or(best.x * 0.0);
        let from_values = |n: usize| (errors[n] / best.y).min(1.0) * (right.x - left.x) / 2.0;
        let mut doubt = Series::from_fn(best.x.order(), |n| spread(&|vertex| vertex.x[n]) + from_values(n));
        doubt[0] = doubt[0].max(of_shape);
        let of_height = spread(&|vertex| vertex.y) + errors[0];
        Some(Self {
            position: Estimate { series: best.x, error: middle.value.error.and(Some(doubt)), doubt: Some(doubt) },
            height: Measured { value: best.y, error: middle.value.error.and(Some(of_height)), doubt: Some(of_height) },
        })
    }

    /// The same in a positive variable such as T, in whose logarithm a peak is more nearly even. The doubts cover the
    /// distance to the peak in the variable itself.
    pub fn find_by_ratios(stations: &[Station]) -> Option<Self> {
        let plain = Self::find(stations)?;
        let Self { position, height } =
            Self::find(&stations.iter().map(|own| Station { x: own.x.ln(), ..*own }).collect_vec())?;
        let series = position.series.exp();
        let doubt = (position.doubt? * series[0])
            .zip_with(&(series - plain.position.series), |own, other| own.max(other.abs()));
        let of_height = height.doubt?.max((height.value - plain.height.value).abs());
        Some(Self {
            position: Estimate { series, error: position.error.and(Some(doubt)), doubt: Some(doubt) },
            height: Measured { error: height.error.and(Some(of_height)), doubt: Some(of_height), ..height },
        })
    }

    pub fn centre(self) -> Measured {
        self.position.at(0.0)
    }
}

/// Of the parabola through the values to some `power`, if it has a finite one.
fn vertex(stations: [Station; 3], power: f64) -> Option<Vertex> {
    let [left, middle, right] = stations.map(|station| station.x);
    let [before, at, after] = stations.map(|station| (station.value.series.ln() * power).exp());
    let slopes = [(at - before) * (middle - left).recip(), (after - at) * (right - middle).recip()];
    let bend = (slopes[1] - slopes[0]) * (right - left).recip();
    let x = slopes[0] / bend * -0.5 + (left + middle) / 2.0;
    let y = (at[0] - bend[0] * (x[0] - middle).powi(2)).powf(power.recip());
    let is_sound = x.is_finite() && y.is_finite() && at[0] > bend[0] * (x[0] - middle).powi(2);
    is_sound.then_some(Vertex { x, y })
}
