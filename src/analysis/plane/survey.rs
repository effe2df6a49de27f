//! A whole diagram: how far its plane reaches, its atlas, its line and its maps.

use std::sync::Arc;

use itertools::{Itertools, iproduct};
use rayon::prelude::*;

use super::atlas::{Atlas, Rows};
use super::line::on_the_axis;
use super::profile::Profile;
use super::shift::Surveyor;
use crate::analysis::results::plane::{Frame, Map, Place, Plane, Upright};
use crate::analysis::tuning::plane::{ABOVE_THE_AXIS, CELLS_OF_A_MAP, LONGEST_TIME_OF_A_LINE, MOST_ROWS, WIDTH};
use crate::error::Result;
use crate::observables::{Measured, Observable, Quantity};
use crate::progress::Control;
use crate::solvers::{Potentials, Source};
use crate::theory::{Flavour, Model};

pub struct Survey<'a> {
    /// At the bottom of the plane.
    pub model: &'a Model,
    pub frame: Frame,
    pub solver: &'a dyn Potentials,
    /// That at a smaller D, if errors are wanted.
    pub coarser: Option<&'a dyn Potentials>,
    pub has_polyakov_loop: bool,
    pub control: &'a Control,
}

/// Without baryons nothing depends on μ, and a long column is too costly for more than the axis.
pub fn has_only_the_axis(model: &Model) -> bool {
    !model.group.has_baryons() || model.lattice.time_extent() > LONGEST_TIME_OF_A_LINE
}

/// A round γ²μ beyond the line, which bulges most at about half of its `height`.
fn usual_reach(model: &Model, height: f64) -> f64 {
    let gamma = (height / 2.0 * model.lattice.time_extent()).sqrt().max(model.gamma);
    let step = gamma * gamma * Model { gamma, ..model.clone() }.rough_step();
    round_up(1.15 * step + 0.05)
}

fn round_up(value: f64) -> f64 {
    let parts = if value < 2.0 { 5.0 } else { 2.0 };
    (parts * value).ceil() / parts
}

fn evenly([from, to]: [f64; 2], count: usize) -> Vec<f64> {
    (0..count).map(|point| from + (to - from) * point as f64 / (count - 1).max(1) as f64).collect()
}

impl Survey<'_> {
    /// With the number of points that its line has lost.
    pub fn plane(&self) -> Result<(Plane, usize)> {
        let Self { model, frame, solver, coarser, control, .. } = *self;
        let (bottom, (rows, top)) = (frame.upright.of(model), self.rows()?);
        let usual = match frame.upright {
            _ if has_only_the_axis(model) => 0.0,
            Upright::Temperature => usual_reach(model, top),
            Upright::Mass => usual_reach(&Model { mass: vec![top], ..model.clone() }, 0.0),
        };
        let range = frame.range.filter(|_| usual > 0.0).unwrap_or([0.0, usual]);
        let atlas = Arc::new(Atlas::new(model, rows, range[1], solver, control)?);
        let mut plane = Plane {
            upright: frame.upright,
            mus: evenly(range, if usual > 0.0 { CELLS_OF_A_MAP[0] } else { 1 }),
            uprights: evenly([bottom, top], CELLS_OF_A_MAP[1]),
            atlas: Some(atlas.clone()),
            ..Plane::default()
        };
        let surveyor = Surveyor { atlas: &atlas, solver, coarser, has_beta: model.nmax > 0, control };
        let lost = surveyor.trace(&mut plane, bottom, Place { mu: range[1], upright: top })?;
        plane.maps = self.maps(&plane, &atlas)?;
        Ok((plane, lost))
    }

    /// With the top of the plane. If that is not given, rows are added along the axis until they pass the transition.
    fn rows(&self) -> Result<(Rows, f64)> {
        let Self { model, frame, solver, control, .. } = *self;
        if let (Upright::Mass, Some(top)) = (frame.upright, frame.top) {
            return Ok((Rows::Masses(top), top));
        }
        let mut count = WIDTH;
        loop {
            let axis = Atlas::new(model, Rows::Temperatures(count), 0.0, solver, control)?;
            let sigma = |upright| axis.profile(Place { mu: 0.0, upright }).stable().map(|well| well.sigma);
            let has_melted = sigma(axis.top()) <= sigma(model.temperature()).map(|cold| 0.2 * cold);
            let given = frame.top.map(|gamma| gamma * gamma / model.lattice.time_extent());
            let top = given.or_else(|| match on_the_axis(&axis, model.temperature()) {
                Some(crossing) => Some(round_up(ABOVE_THE_AXIS * crossing.place.upright)),
                None => has_melted.then(|| axis.top()),
            });
            if top.is_some_and(|top| top <= axis.top()) || count == MOST_ROWS {
                return Ok((Rows::Temperatures(count), top.unwrap_or(f64::INFINITY).min(axis.top())));
            }
            count += 1;
        }
    }

    fn maps(&self, plane: &Plane, atlas: &Atlas) -> Result<Vec<Map>> {
        let places = iproduct!(&plane.uprights, &plane.mus).map(|(&upright, &mu)| Place { mu, upright }).collect_vec();
        let stable: Vec<_> =
            places.par_iter().map(|&place| atlas.phases(self.model, place).into_iter().next()).collect();
        let mut maps = vec![
            Map::new(Quantity::sigma(Flavour::FIRST), stable.iter().map(|phase| Some(phase.as_ref()?.sigma))),
            Map::new(Quantity::rho(Flavour::FIRST), stable.iter().map(|phase| Some(phase.as_ref()?.rho))),
        ];
        if self.has_polyakov_loop {
            let mut cells = Vec::new();
            for (&place, phase) in places.iter().zip(&stable) {
                let of_phase = phase.as_ref().map(|phase| self.polyakov_loop(atlas, place, phase.well.field));
                cells.push(of_phase.transpose()?);
            }
            maps.push(Map::new(Quantity::whole(Observable::Polyakov), cells.into_iter()));
        }
        Ok(maps)
    }

    fn polyakov_loop(&self, atlas: &Atlas, place: Place, field: f64) -> Result<Measured> {
        let heights = atlas.response(self.solver, Source::PolyakovLoop, place, &[field], self.control)?;
        let profile = Profile { heights, ..atlas.profile(place) };
        let doubt = profile.derivative_of(|height| height.doubt, 0, field).abs();
        Ok(Measured { value: profile.derivative(0, field), error: None, doubt: Some(doubt) })
    }
}
