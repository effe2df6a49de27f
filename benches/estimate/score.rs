//! How near the estimate comes to some measurements.

use std::fmt;

use itertools::Itertools;
use osghotrg::measure::Cost;

use crate::measurement::Measurement;

/// Estimate over measurement.
#[derive(Clone, Copy)]
pub struct Ratios {
    pub time: f64,
    pub likely: f64,
    pub bound: f64,
}

#[derive(Default)]
pub struct Score(Vec<Ratios>);

impl Score {
    pub fn add(&mut self, cost: Cost, measured: &Measurement) -> Ratios {
        let [likely, bound] = [cost.memory, cost.most_memory].map(|bytes| bytes.0 as f64 / 1e6 / measured.megabytes);
        let ratios = Ratios { time: cost.work / measured.seconds, likely, bound };
        self.0.push(ratios);
        ratios
    }

    pub fn count(&self) -> usize {
        self.0.len()
    }

    fn spread(&self, of: fn(&Ratios) -> f64) -> String {
        let sorted = self.0.iter().map(of).sorted_by(f64::total_cmp).collect_vec();
        format!("{:.2} to {:.2}, median {:.2}", sorted[0], sorted[sorted.len() - 1], sorted[sorted.len() / 2])
    }
}

impl fmt::Display for Score {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        writeln!(f, "{} commands", self.count())?;
        if self.0.is_empty() {
            return Ok(());
        }
        let within = |factor: f64| self.0.iter().filter(|own| (factor.recip()..=factor).contains(&own.time)).count();
        let too_low = self.0.iter().filter(|own| own.bound < 1.0).count();
        writeln!(f, "time: {} within 2, {} within 3; {}", within(2.0), within(3.0), self.spread(|own| own.time))?;
        writeln!(f, "likely memory: {}", self.spread(|own| own.likely))?;
        write!(f, "bound on memory: {too_low} too low; {}", self.spread(|own| own.bound))
    }
}
