//! Where a straight cut through a diagram crosses the transition, at β = 0.

use itertools::Itertools;

use super::atlas::Atlas;
use super::profile::{Well, bisect};
use crate::analysis::results::plane::Place;
use crate::analysis::tuning::plane::{ACROSS_A_PEAK, LEAST_JUMP, POINTS_OF_A_CUT};

/// Enough to tell a jump from a steep fall.
const BISECTIONS: usize = 32;

/// It runs from the side with the condensate to that without.
#[derive(Clone, Copy)]
pub struct Cut<'a> {
    pub atlas: &'a Atlas,
    pub from: Place,
    pub to: Place,
}

#[derive(Clone, Copy)]
pub struct Crossing {
    pub place: Place,
    pub kind: Kind,
}

#[derive(Clone, Copy)]
pub enum Kind {
    /// Between the wells at these fields.
    Jump([f64; 2]),
    SecondOrder,
    /// χ_m is the same this far to either side.
    Peak(Place),
}

impl Crossing {
    pub fn is_a_jump(self) -> bool {
        matches!(self.kind, Kind::Jump(_))
    }
}

impl Cut<'_> {
    pub fn place(&self, share: f64) -> Place {
        self.from.toward(self.to, share)
    }

    fn stable(&self, share: f64) -> Option<Well> {
        self.atlas.profile(self.place(share)).stable()
    }

    /// `None` if it has none, or if the potential is not trusted there.
    pub fn crossing(&self) -> Option<Crossing> {
        let shares = (0..=POINTS_OF_A_CUT).map(|point| point as f64 / POINTS_OF_A_CUT as f64);
        let wells = shares.filter_map(|share| Some((share, self.stable(share)?))).collect_vec();
        let is_chiral = self.atlas.profile(self.from).is_chiral;
        let fall = |pair: &&[(f64, Well); 2]| {
            let [before, after] = pair.map(|(_, well)| well.sigma);
            if is_chiral { f64::from(before != 0.0 && after == 0.0) } else { before - after }
        };
        let steepest =
            wells.array_windows().max_by(|x, y| fall(x).total_cmp(&fall(y))).filter(|pair| fall(pair) > 0.0)?;
        let [(mut below, mut before), (mut above, mut after)] = *steepest;
        // The half with the greater fall is kept, which closes in on a jump if there is one.
        for _ in 0..BISECTIONS {
            let middle = below.midpoint(above);
            let well = self.stable(middle)?;
            let is_before = if is_chiral { well.sigma != 0.0 } else { well.sigma > before.sigma.midpoint(after.sigma) };
            if is_before { (below, before) = (middle, well) } else { (above, after) = (middle, well) }
        }
        let (place, jump) = (self.place(above), before.field - after.field);
        if jump > LEAST_JUMP {
            // Otherwise one phase has only left the trusted fields.
            let is_crossing = (before.f - after.f).abs() < 1e-6;
            return is_crossing.then_some(Crossing { place, kind: Kind::Jump([before.field, after.field]) });
        }
        if is_chiral {
            return Some(Crossing { place, kind: Kind::SecondOrder });
        }
        let highest = wells.into_iter().chain([(above, after)]).max_by(|x, y| x.1.chi_m.total_cmp(&y.1.chi_m))?;
        self.peak_near(highest.0)
    }

    /// A broad peak is placed by its flanks, where the noise of the table matters less.
    fn peak_near(&self, mut share: f64) -> Option<Crossing> {
        const NUDGE: f64 = 1e-7;
        let mut reach = 0.0;
        for _ in 0..3 {
            let [own, next] = [share, share + NUDGE].map(|share| self.stable(share).map(|well| well.sigma));
            reach = (ACROSS_A_PEAK * own? * NUDGE / (own? - next?).abs()).min(0.25);
            let rises = |at: f64| {
                let [before, after] = [-reach, reach].map(|side| self.stable(at + side).map(|well| well.chi_m));
                after > before
            };
            let room = reach.max(1.0 / POINTS_OF_A_CUT as f64);
            let ends = [(share - 2.0 * room).max(0.0), (share + 2.0 * room).min(1.0)];
            if !rises(ends[0]) || rises(ends[1]) {
                return None;
            }
            share = bisect(ends, 24, rises)[0];
        }
        let place = self.place(share);
        Some(Crossing { place, kind: Kind::Peak(self.place(share + reach).minus(place)) })
    }
}
