//! A weighted running average, with an error that allows for correlations.

/// When there are this many bins, neighbours are joined. So bins grow with the run, past any correlation.
const MOST_BINS: usize = 64;
/// With fewer bins that carry weight, the error cannot be told.
const FEWEST_BINS: f64 = 8.0;
/// The first of this many parts of a run is left out, since it remembers the start.
const PARTS: usize = 8;

#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Mean {
    pub value: f64,
    /// One standard error.
    pub error: f64,
}

#[derive(Clone, Copy, Debug, Default, PartialEq)]
struct Bin {
    weight: f64,
    weighted_values: f64,
}

#[derive(Clone, Debug, Default, PartialEq)]
pub struct Average {
    full: Vec<Bin>,
    filling: Bin,
    /// How often bins have been joined.
    doublings: u32,
    count: usize,
}

impl Bin {
    fn and(self, other: Self) -> Self {
        Self { weight: self.weight + other.weight, weighted_values: self.weighted_values + other.weighted_values }
    }

    fn sum(bins: &[Self]) -> Self {
        bins.iter().copied().fold(Self::default(), Self::and)
    }

    fn mean(self) -> f64 {
        self.weighted_values / self.weight
    }
}

impl Average {
    /// The weight may be negative.
    pub fn add(&mut self, value: f64, weight: f64) {
        self.filling = self.filling.and(Bin { weight, weighted_values: weight * value });
        self.count += 1;
        if self.count.is_multiple_of(1 << self.doublings) {
            self.full.push(std::mem::take(&mut self.filling));
        }
        if self.full.len() == MOST_BINS {
            self.full = self.full.chunks(2).map(Bin::sum).collect();
            self.doublings += 1;
        }
    }

    pub fn count(&self) -> usize {
        self.count
    }

    /// `None` while the weights cancel, or a few of them outweigh all others.
    pub fn mean(&self) -> Option<Mean> {
        let bins = &self.full[self.full.len() / PARTS..];
        let total = Bin::sum(bins);
        let effective_bins = total.weight.powi(2) / bins.iter().map(|bin| bin.weight.powi(2)).sum::<f64>();
        let value = total.mean();
        let deviations: Vec<f64> = bins.iter().map(|bin| bin.weighted_values - value * bin.weight).collect();
        let scatter: f64 = deviations.iter().map(|deviation| deviation.powi(2)).sum();
        // Bins that are still short resemble their neighbours, and then count for less.
        let likeness = (deviations.windows(2).map(|pair| pair[0] * pair[1]).sum::<f64>() / scatter).max(0.0);
        let variance = scatter / (1.0 - effective_bins.recip()) * (1.0 + likeness) / (1.0 - likeness);
        // What was slow to die away at the start can come back, unseen so far.
        let of_start = Bin::sum(&self.full).mean() - value;
        let error = (variance.sqrt() / total.weight).hypot(of_start);
        (effective_bins >= FEWEST_BINS && error.is_finite()).then_some(Mean { value, error })
    }
}
