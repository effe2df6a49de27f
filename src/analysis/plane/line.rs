//! The transition line of a diagram, its landmarks, and the region around it in which two phases coexist.
//!
//! Over μ and T the line is cut by rays from the cold corner at μ = 0, which cross it squarely from end to end.

use std::f64::consts::FRAC_PI_2;

use itertools::Itertools;
use rayon::prelude::*;

use super::atlas::Atlas;
use super::cut::{Crossing, Cut, Kind};
use super::profile::{bisect, doubts};
use super::shift::{Conditions, Surveyor};
use crate::analysis::results::plane::{
    Coexistence, Found, Landmark, LandmarkKind, LinePoint, Order, Place, Plane, Position, Upright,
};
use crate::analysis::tuning::plane::{OF_THE_MEAN_DOUBT, POINTS_OF_A_LINE};
use crate::error::Result;
use crate::observables::{Estimate, Measured};

/// The cuts of one diagram, which a share from 0 at its bottom to 1 picks.
struct Fan<'a> {
    atlas: &'a Atlas,
    bottom: f64,
    /// Of the plane, at its largest μ.
    corner: Place,
}

impl Fan<'_> {
    fn cut(&self, share: f64) -> Cut<'_> {
        let Self { atlas, bottom, corner } = *self;
        let height = corner.upright - bottom;
        if atlas.upright == Upright::Mass {
            let upright = bottom + share * height;
            return Cut { atlas, from: Place { mu: 0.0, upright }, to: Place { upright, ..corner } };
        }
        // The rays are denser toward the bottom, where a line that leans outward needs more of them.
        let angle = FRAC_PI_2 * share * (1.0 + share) / 2.0;
        let (up, across) = if share == 1.0 { (1.0, 0.0) } else { angle.sin_cos() };
        let from = Place { mu: 0.0, upright: bottom };
        let ray = Place { mu: across * corner.mu, upright: up * height }.times(across.max(up).recip());
        Cut { atlas, from, to: from.plus(ray) }
    }
}

/// The crossing of the T axis, if the atlas has one.
pub fn on_the_axis(atlas: &Atlas, bottom: f64) -> Option<Crossing> {
    let [from, to] = [bottom, atlas.top()].map(|upright| Place { mu: 0.0, upright });
    Cut { atlas, from, to }.crossing()
}

impl Surveyor<'_> {
    /// Fills in the line of a plane that reaches from `bottom` to `corner`. Returns how many of its points are lost.
    pub fn trace(&self, plane: &mut Plane, bottom: f64, corner: Place) -> Result<usize> {
        let fan = Fan { atlas: self.atlas, bottom, corner };
        let first = if corner.mu > 0.0 { 0 } else { POINTS_OF_A_LINE - 1 };
        let shares = (first..POINTS_OF_A_LINE).map(|point| point as f64 / (POINTS_OF_A_LINE - 1) as f64).collect_vec();
        let crossings: Vec<Option<Crossing>> = shares.par_iter().map(|&share| fan.cut(share).crossing()).collect();

        for (&share, crossing) in shares.iter().zip(&crossings) {
            let Some(crossing) = *crossing else { continue };
            let cut = fan.cut(share);
            let direction = if crossing.is_a_jump() { Place::ACROSS } else { cut.to.minus(cut.from) };
            let Some(position) = self.position(crossing.place, Conditions::OnTheLine(crossing.kind, direction))? else {
                continue;
            };
            let (order, height) = match crossing.kind {
                Kind::Jump(_) => (Order::First, None),
                Kind::SecondOrder => (Order::Second, None),
                Kind::Peak(_) => (Order::Crossover, self.height(crossing.place)),
            };
            let found = match direction {
                _ if crossing.is_a_jump() => Found::Jump,
                Place { upright: 0.0, .. } => Found::AlongMu,
                Place { mu: 0.0, .. } => Found::AlongTemperature,
                _ => Found::AlongRay,
            };
            plane.line.push(LinePoint { position, height, found, order });
            if let Kind::Jump([one, other]) = crossing.kind {
                plane.coexistence.push(coexistence(self.atlas, crossing.place, one.midpoint(other), corner.mu));
            }
            if found == Found::AlongTemperature {
                plane.landmarks.push(Landmark { kind: LandmarkKind::Axis, position });
            }
        }
        let known = shares.iter().zip(&crossings).filter_map(|(&share, crossing)| Some((share, (*crossing)?)));
        let ends = known.tuple_windows().filter(|((_, own), (_, next))| own.is_a_jump() && !next.is_a_jump());
        if let Some(((from, jump), (to, _))) = ends.last() {
            self.end_the_jumps(plane, &fan, [from, to], jump)?;
        }
        raise_lucky_errors(plane);
        let spanned = crossings.iter().positions(Option::is_some).minmax().into_option();
        Ok(spanned.map_or(0, |(first, last)| last + 1 - first) - plane.line.len())
    }

    /// Adds the landmark that lies between two cuts, of which the first has this jump.
    fn end_the_jumps(&self, plane: &mut Plane, fan: &Fan, shares: [f64; 2], mut last: Crossing) -> Result<()> {
        bisect(shares, 12, |share| {
            let jump = fan.cut(share).crossing().filter(|crossing| crossing.is_a_jump());
            last = jump.unwrap_or(last);
            jump.is_some()
        });
        let Kind::Jump([one, other]) = last.kind else { return Ok(()) };
        let (kind, conditions) = if other == 0.0 && self.atlas.upright == Upright::Temperature {
            (LandmarkKind::Tricritical, Conditions::Tricritical)
        } else {
            (LandmarkKind::EndPoint, Conditions::EndPoint { field: one.midpoint(other) })
        };
        plane.landmarks.extend(self.position(last.place, conditions)?.map(|position| Landmark { kind, position }));
        plane.coexistence.push(Coexistence { upright: last.place.upright, mu: [last.place.mu; 2] });
        Ok(())
    }

    /// Of χ_m.
    fn height(&self, place: Place) -> Option<Measured> {
        let own = self.atlas.profile(place);
        let value = own.stable()?.chi_m;
        let change = doubts(&own.heights);
        let moved = own.plus(&change, 1e-6).stable()?.chi_m;
        Some(Measured { value, error: None, doubt: Some(1e6 * (moved - value).abs()) })
    }
}

/// The doubt of level 3 changes its sign along the line, and near there it says too little.
fn raise_lucky_errors(plane: &mut Plane) {
    let size = |position: &Position, n: usize| Some(position.mu.doubt?[n].hypot(position.upright.doubt?[n]));
    for n in 0..plane.line.first().map_or(0, |point| point.position.mu.series.len()) {
        let sum: f64 = plane.line.iter().filter_map(|point| size(&point.position, n)).sum();
        let least = OF_THE_MEAN_DOUBT * sum / plane.line.len() as f64;
        let raise = |estimate: &mut Estimate, by: f64| {
            [&mut estimate.error, &mut estimate.doubt].into_iter().flatten().for_each(|own| own[n] += by.max(0.0));
        };
        let of_axis = plane.landmarks.iter_mut().map(|own| (own.kind == LandmarkKind::Axis, &mut own.position));
        for (keeps_its_direction, position) in plane.line.iter_mut().map(|own| (true, &mut own.position)).chain(of_axis)
        {
            let Some(whole) = size(position, n).filter(|&whole| whole > 0.0) else { continue };
            for estimate in [&mut position.mu, &mut position.upright] {
                let own = estimate.doubt.map_or(0.0, |doubt| doubt[n]);
                raise(estimate, if keeps_its_direction { own * (least / whole - 1.0) } else { least - own });
            }
        }
    }
}

/// How far to each side of a jump the potential has a trusted well on each side of the field `between`.
fn coexistence(atlas: &Atlas, jump: Place, between: f64, reach: f64) -> Coexistence {
    const FIRST_STEP: f64 = 1e-4;
    let has_two = |mu: f64| {
        let wells = atlas.profile(Place { mu, ..jump }).wells();
        (0.0..=reach).contains(&mu) && !wells.iter().map(|well| well.field < between).all_equal()
    };
    let edge = |side: f64| {
        let mut step = FIRST_STEP;
        while has_two(jump.mu + side * step) {
            step *= 2.0;
        }
        bisect([jump.mu, jump.mu + side * step], 10, has_two)[0]
    };
    Coexistence { upright: jump.upright, mu: [edge(-1.0), edge(1.0)] }
}
