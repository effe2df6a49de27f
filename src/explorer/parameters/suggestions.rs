//! The nmax, D and range with which a theory gives a curve in seconds.

use super::parameter::{Edit, has_figure, is_a_plane};
use crate::analysis::Line;
use crate::error::Result;
use crate::observables::Observable;
use crate::solvers::{Setup, Size};
use crate::study::{Field, JobKind, Plot, Study, View};
use crate::theory::{Lattice, Model, onset};

/// What the user has set, and another theory therefore leaves alone.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct Own {
    nmax: bool,
    bond: bool,
    pub range: RangeOrigin,
}

#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub enum RangeOrigin {
    /// It follows the step, or has been zoomed from there.
    #[default]
    Step,
    /// It is all of μ up to saturation.
    Whole,
    User,
}

fn suggested(model: &Model, solver: Setup) -> Size {
    let quick = solver.suiting(&model.lattice).abilities(model).quick_size;
    Size { nmax: quick.nmax.min(model.highest_nmax()), ..quick }
}

impl Own {
    pub const ALL: Self = Self { nmax: true, bond: true, range: RangeOrigin::User };

    /// A preset of one curve is only a start. A figure or a user's file means its values.
    pub fn of_source(study: &Study, is_preset: bool) -> Self {
        if is_preset && !has_figure(study) { Self::default() } else { Self::ALL }
    }

    pub fn claim(&mut self, field: Field) {
        match field {
            Field::Nmax => self.nmax = true,
            Field::Bond => self.bond = true,
            Field::Range => self.range = RangeOrigin::User,
            _ => {}
        }
    }

    /// Gives `study` what suits its theory, if that differs from the theory `before`.
    pub fn adapt(self, study: &mut Study, before: &Model) -> Result<()> {
        let suggestion = suggested(&study.model, study.solver);
        if study.job == Some(JobKind::Diagram) && !has_figure(study) && !is_a_plane(study) {
            // This lattice has no such diagram, so its curves take over.
            (study.job, study.scene.view) = (None, Some(View::Overview));
        }
        if suggestion != suggested(before, study.solver) && !is_a_plane(study) {
            self.follow(suggestion, study)?;
        }
        if study.model.group != before.group && !is_a_plane(study) {
            suit_the_group(study)?;
        }
        match self.range {
            _ if !is_another_theory(&study.model, before) || !study.scene.locks.is_empty() => Ok(()),
            RangeOrigin::Step => Edit::range(None).apply(study),
            RangeOrigin::Whole => Edit::range(Some(whole_range(study)?)).apply(study),
            RangeOrigin::User => Ok(()),
        }
    }

    /// Infinite space has a whole diagram in seconds. A finite one takes hundreds of runs, so there γ heats a short
    /// lattice, at a small nmax and D.
    pub fn start_diagram(self, study: &mut Study) -> Result<()> {
        (study.sweep, study.parts, study.plots, study.title, study.about) = Default::default();
        if let Some(plane) = self.in_infinite_space(study) {
            *study = plane;
            return Ok(());
        }
        let (longest_time, suggestion) = match study.model.lattice.dimension() {
            2 => (4.0, Size { nmax: 1, bond: 12 }),
            3 => (2.0, Size { nmax: 0, bond: 6 }),
            _ => (2.0, Size { nmax: 0, bond: 4 }),
        };
        if study.model.lattice.is_infinite() {
            let dimension = study.model.lattice.dimension();
            study.set(&Field::Solver.parse("auto")?)?;
            study.set(&Field::Lattice.with(Lattice::new(&vec![if dimension == 2 { 32 } else { 8 }; dimension])?))?;
        }
        study.set(&Field::Lt.with(Some(study.model.lattice.time_extent().min(longest_time) as usize)))?;
        self.follow(suggestion, study)?;
        (study.range, study.points, study.model.gamma) = (None, study.usual_points_of_a_diagram(), 1.0);
        Ok(study.make_diagram()?)
    }

    /// `None` if the theory has no diagram there.
    fn in_infinite_space(self, study: &Study) -> Option<Study> {
        const SIZE: Size = Size { nmax: 1, bond: 40 };
        let (lattice, mut plane) = (&study.model.lattice, study.clone());
        let time = if lattice.is_infinite() && lattice.extent(0) == Some(4) { 4 } else { 2 };
        plane.set(&Field::Solver.parse("auto").ok()?).ok()?;
        plane.set(&Field::Lattice.parse(&format!("{time}xinf^{}", lattice.dimension() - 1)).ok()?).ok()?;
        let is_kept = self.bond && lattice.is_infinite();
        Self { nmax: self.nmax && study.model.nmax <= SIZE.nmax, bond: is_kept, ..self }
            .follow(SIZE, &mut plane)
            .ok()?;
        (plane.job, plane.range, plane.tolerance, plane.model.gamma) = (Some(JobKind::Diagram), None, None, 1.0);
        plane.task().is_ok().then_some(plane)
    }

    fn follow(self, suggestion: Size, study: &mut Study) -> Result<()> {
        if !self.nmax {
            Edit::Set(Field::Nmax.with(suggestion.nmax)).apply(study)?;
        }
        if !self.bond {
            Edit::Set(Field::Bond.with(suggestion.bond)).apply(study)?;
        }
        Ok(())
    }

    /// Gives up the user's nmax and D for those of the theory, where they are larger.
    pub fn give_way(&mut self, study: &mut Study) -> Result<()> {
        let Size { nmax, bond } = suggested(&study.model, study.solver);
        if nmax < study.model.nmax {
            self.nmax = false;
            Edit::Set(Field::Nmax.with(nmax)).apply(study)?;
        }
        if bond < study.solver.bond() {
            self.bond = false;
            Edit::Set(Field::Bond.with(bond)).apply(study)?;
        }
        Ok(())
    }
}

/// Without baryons there is no step in μ, so Σ is shown against m. With them, that figure is put away again.
fn suit_the_group(study: &mut Study) -> Result<()> {
    const TITLE: &str = "No baryons, so no step in μ: the condensate against the mass";
    if !study.model.group.has_baryons() && !has_figure(study) {
        study.sweep_from_text("mass=0.05,0.1,0.15,0.2,0.3,0.4,0.5,0.6,0.8,1,1.25,1.5,2")?;
        (study.title, study.job, study.plots) =
            (TITLE.into(), Some(JobKind::Point), vec![Plot::Orders(Observable::Sigma)]);
        (study.scene.view, study.scene.follow) = (Some(View::Sweep), false);
    } else if study.model.group.has_baryons() && study.title == TITLE {
        (study.title, study.sweep, study.plots) = Default::default();
        (study.scene.view, study.scene.follow) = (Some(View::Overview), true);
    }
    Ok(())
}

pub fn is_another_theory(model: &Model, before: &Model) -> bool {
    let kind = |model: &Model| [model.lattice.dimension(), model.colors, model.flavours()];
    kind(model) != kind(before)
}

/// A round quark chemical potential at which every flavour is close to saturation.
pub fn saturation(model: &Model) -> f64 {
    if model.temperature() == 0.0 {
        return (5.0 * onset::surely_full_above(model, model.heaviest_mass()) + 0.5).ceil() / 5.0;
    }
    let neighbours = 0.2 * (model.lattice.dimension() - 2) as f64;
    let energy = model.static_energy() + model.energy_of_anisotropy();
    ((energy + 0.5 + neighbours + 1.5 / model.lattice.time_extent()) * 5.0).ceil() / 5.0
}

/// From μ = 0 to saturation.
pub fn whole_range(study: &Study) -> Result<[f64; 2]> {
    let model = study.resolved_model()?;
    let line = Line::through(&model);
    let quark = saturation(&model) + line.fixed_isospin().unwrap_or(0.0).abs();
    Ok([0.0, (10.0 * line.position(&vec![quark; model.flavours()])).round() / 10.0])
}
