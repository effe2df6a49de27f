//! An axis on a row or column of cells.
//!
//! A tick can only stand in a cell. For equal steps to look equal, the range is therefore widened until a
//! step is a whole number of cells.

use itertools::iproduct;

use crate::report::figure::Scale;
use crate::report::ticks::label;

/// What an axis is worth with 1, 2, 3, 4 and more ticks, beside the share of it that the data fill.
const WORTH_OF_TICKS: [f64; 5] = [-1.0, 0.0, 0.2, 0.26, 0.3];
const MOST_TICKS: usize = 9;

/// A line of cells.
#[derive(Clone, Copy)]
pub struct Track {
    pub cells: u16,
    /// In each of them.
    pub dots: u16,
}

pub struct Ruler {
    /// The values at the first and the last dot, in the axis's own scale.
    pub limits: [f64; 2],
    pub ticks: Vec<Tick>,
}

pub struct Tick {
    /// From the lower end.
    pub cell: u16,
    pub label: String,
}

impl Track {
    /// The number of the last dot.
    pub fn last_dot(self) -> f64 {
        (f64::from(self.cells) * f64::from(self.dots) - 1.0).max(1.0)
    }

    /// The cell of the dot that is nearest to a share of the way along.
    pub fn cell(self, share: f64) -> u16 {
        (((share.clamp(0.0, 1.0) * self.last_dot()).round() / f64::from(self.dots)) as u16).min(self.cells - 1)
    }
}

impl Ruler {
    /// It covers `range`. `room` says how many cells a tick with some label needs.
    pub fn new(range: [f64; 2], scale: Scale, track: Track, room: impl Fn(&str) -> usize) -> Self {
        let length = range[1] - range[0];
        let decade = (length / 10.0).log10().floor();
        let steps = iproduct!([0.0, 1.0], [1.0, 2.0, 3.0, 4.0, 5.0])
            .filter(|&(_, factor)| scale != Scale::Linear || ![3.0, 4.0].contains(&factor))
            .map(|(up, factor)| factor * 10_f64.powf(decade + up))
            .filter(|&step| step.is_normal() && (scale == Scale::Linear || step >= 1.0));
        let is_legible = |ruler: &Self| match &ruler.ticks[..] {
            ticks @ [first, second, ..] => {
                ticks.len() <= MOST_TICKS
                    && ticks.iter().all(|tick| room(&tick.label) <= usize::from(second.cell - first.cell))
            }
            _ => true,
        };
        let merit = |ruler: &Self| {
            length / (ruler.limits[1] - ruler.limits[0])
                + WORTH_OF_TICKS[ruler.ticks.len().min(WORTH_OF_TICKS.len()) - 1]
        };
        let rulers = steps.filter_map(|step| Self::with_step(range, scale, track, step)).filter(is_legible);
        let rulers = rulers.filter(|ruler| !ruler.ticks.is_empty());
        rulers.max_by(|x, y| merit(x).total_cmp(&merit(y))).unwrap_or(Self { limits: range, ticks: Vec::new() })
    }

    fn with_step([low, high]: [f64; 2], scale: Scale, track: Track, step: f64) -> Option<Self> {
        let dots = f64::from(track.dots);
        // In cells: from the first dot to the last, and from a cell's first dot to the one that bears its tick.
        let span = track.last_dot() / dots;
        let lead = f64::from((track.dots - 1) / 2) / dots;
        let widest = (step * span / (high - low)).floor().min(f64::from(u16::MAX));
        (1..=widest as u16).rev().find_map(|cells_in_a_step| {
            let per_step = f64::from(cells_in_a_step);
            let unit = step / per_step;
            // Cells are counted from the value 0.
            let [earliest, latest] = [(high / unit + lead - span).ceil(), (low / unit + lead).floor()];
            let first = (earliest <= latest).then(|| ((earliest + latest) / 2.0).round())?;
            let limits = [first - lead, first - lead + span].map(|cells| cells * unit);
            let tick = |cell: u16| {
                let multiple = (first + f64::from(cell)) / per_step;
                (multiple.fract() == 0.0).then(|| Tick { cell, label: label(multiple * step, step, limits, scale) })
            };
            Some(Self { limits, ticks: (0..track.cells).filter_map(tick).collect() })
        })
    }
}

#[cfg(test)]
mod tests {
    use itertools::Itertools;
    use proptest::prelude::*;

    use super::*;
    use crate::testing::seeded;

    proptest! {
        #![proptest_config(seeded(400))]
        #[test]
        fn ticks_are_equally_spaced_and_stand_on_their_values(
            centre in -3.0..3.0_f64, size in -9..8, width in -7.0..1.0_f64, cells in 8..200_u16, power in 0..3_u32,
        ) {
            let (centre, width) = (centre * 10_f64.powi(size), 10_f64.powf(width + f64::from(size)));
            let track = Track { cells, dots: 2_u16.pow(power) };
            let Ruler { limits: [low, high], ticks } = Ruler::new([centre - width, centre + width], Scale::Linear, track, |_| 2);
            let slack = 1e-6 * width;
            prop_assert!(low <= centre - width + slack && centre + width - slack <= high && high - low < 4.0 * width);
            prop_assert!(ticks.len() > 1 && ticks.windows(2).map(|pair| pair[1].cell - pair[0].cell).all_equal());
            for Tick { cell, label } in ticks {
                prop_assert_eq!(track.cell((label.parse::<f64>().unwrap() - low) / (high - low)), cell);
            }
        }
    }
}
