//! How a point of a diagram moves when the potential changes a little. That gives its order β and its errors.
//!
//! | Point | Conditions on the potential F |
//! |---|---|
//! | jump | the same F in two wells |
//! | second order | F″(0) = 0 |
//! | crossover | the same χ_m on both flanks |
//! | tricritical | F″(0) = F⁗(0) = 0 |
//! | end point | F′ = F″ = F‴ = 0 |

use itertools::Itertools;
use nalgebra::{DMatrix, DVector};

use super::atlas::Atlas;
use super::cut::Kind;
use super::profile::{Profile, doubts};
use crate::analysis::results::plane::{Place, Position};
use crate::analysis::tuning::SAFETY;
use crate::analysis::tuning::plane::{OF_THE_INTERPOLATION, WIDTH};
use crate::error::{Error, Result};
use crate::observables::Estimate;
use crate::progress::Control;
use crate::series::Series;
use crate::solvers::{Potentials, Source};

/// So small a share of a change that the response to it is linear.
const SLIGHT: f64 = 1e-6;

#[derive(Clone, Copy)]
pub enum Conditions {
    /// It moves in this direction.
    OnTheLine(Kind, Place),
    Tricritical,
    EndPoint {
        field: f64,
    },
}

#[derive(Clone, Copy)]
enum Change<'a> {
    Doubt,
    /// From fewer rows and columns.
    Interpolation,
    Solver(&'a dyn Potentials),
    Beta,
    DoubtOfBeta,
}

#[derive(Clone, Copy)]
pub struct Surveyor<'a> {
    pub atlas: &'a Atlas,
    pub solver: &'a dyn Potentials,
    /// That at a smaller D, if errors are wanted.
    pub coarser: Option<&'a dyn Potentials>,
    pub has_beta: bool,
    pub control: &'a Control,
}

/// A step from a point, which for an end point has a field too.
#[derive(Clone, Copy, Default)]
struct Step {
    place: Place,
    field: f64,
}

impl Conditions {
    /// One short step for each unknown.
    fn steps(self) -> Vec<Step> {
        const SHORT: f64 = 1e-5;
        let along = |place: Place| Step { place: place.times(SHORT), field: 0.0 };
        let both = [Place::ACROSS, Place::UP].map(along);
        match self {
            Self::OnTheLine(Kind::Peak(reach), _) => vec![Step { place: reach.times(1e-3), field: 0.0 }],
            Self::OnTheLine(_, direction) => vec![along(direction)],
            Self::Tricritical => both.into(),
            Self::EndPoint { .. } => [&both[..], &[Step { field: SHORT, ..Step::default() }]].concat(),
        }
    }

    /// The fields that they look at in a profile.
    fn fields(self, profile: &Profile) -> Vec<f64> {
        match self {
            Self::OnTheLine(Kind::Jump(fields), _) => fields.into(),
            Self::OnTheLine(Kind::SecondOrder, _) | Self::Tricritical => vec![0.0],
            Self::OnTheLine(Kind::Peak(_), _) => Vec::from_iter(profile.stable().map(|well| well.field)),
            Self::EndPoint { field } => vec![field],
        }
    }

    /// They vanish at the point.
    fn values(self, place: Place, step: Step, profile: impl Fn(Place) -> Result<Profile>) -> Result<DVector<f64>> {
        let place = place.plus(step.place);
        let derivatives = |orders: &[usize], field: f64| {
            let own = profile(place)?;
            Ok::<_, Error>(orders.iter().map(|&order| own.derivative(order, field)).collect_vec())
        };
        let chi_m = |place| Ok::<_, Error>(profile(place)?.stable().map_or(f64::NAN, |well| well.chi_m));
        Ok(DVector::from_vec(match self {
            Self::OnTheLine(Kind::Jump([one, other]), _) => {
                let own = profile(place)?;
                vec![own.derivative(0, one) - own.derivative(0, other)]
            }
            Self::OnTheLine(Kind::SecondOrder, _) => derivatives(&[2], 0.0)?,
            Self::OnTheLine(Kind::Peak(reach), _) => vec![chi_m(place.plus(reach))? - chi_m(place.minus(reach))?],
            Self::Tricritical => derivatives(&[2, 4], 0.0)?,
            Self::EndPoint { field } => derivatives(&[1, 2, 3], field + step.field)?,
        }))
    }
}

impl Surveyor<'_> {
    /// `None` if the conditions do not fix the point.
    pub fn position(&self, place: Place, conditions: Conditions) -> Result<Option<Position>> {
        let plain = |step: Step| conditions.values(place, step, |place| Ok(self.atlas.profile(place)));
        let (steps, own) = (conditions.steps(), plain(Step::default())?);
        let slopes: Vec<_> = steps.iter().map(|&step| Ok::<_, Error>(plain(step)? - &own)).try_collect()?;
        let Some(inverse) = DMatrix::from_columns(&slopes).try_inverse() else { return Ok(None) };
        let shift = |change: Change| {
            let changed = conditions.values(place, Step::default(), |place| self.changed(place, change, conditions))?;
            let counts = &inverse * (&own - changed) / SLIGHT;
            let parts = steps.iter().zip(&counts).map(|(step, &count)| step.place.times(count));
            Ok::<_, Error>(parts.fold(Place::default(), Place::plus))
        };

        let mut terms = vec![place];
        let of_the_table = shift(Change::Interpolation)?.modulus().times(OF_THE_INTERPOLATION);
        let mut doubts = vec![shift(Change::Doubt)?.modulus().plus(of_the_table)];
        if self.has_beta {
            terms.push(shift(Change::Beta)?);
            doubts.push(shift(Change::DoubtOfBeta)?.modulus());
        }
        let of_modes = self.coarser.map(|other| shift(Change::Solver(other))).transpose()?;
        let estimate = |of: fn(&Place) -> f64| {
            let [series, doubt] = [&terms, &doubts].map(|own| Series::from_fn(own.len() - 1, |n| of(&own[n])));
            let error = of_modes.map(|shift| doubt + SAFETY * of(&shift).abs());
            let is_known = !self.atlas.grid.is_rough;
            Estimate { series, error: error.filter(|_| is_known), doubt: is_known.then_some(doubt) }
        };
        let position = Position { mu: estimate(|place| place.mu), upright: estimate(|place| place.upright) };
        let all = terms.iter().chain(&doubts).chain(&of_modes);
        Ok(all.map(|place| place.length()).all(f64::is_finite).then_some(position))
    }

    /// The potential with a slight share of a change.
    fn changed(&self, place: Place, change: Change, conditions: Conditions) -> Result<Profile> {
        let (Self { atlas, solver, control, .. }, own) = (*self, self.atlas.profile(place));
        let wells = conditions.fields(&own);
        let of_beta = || atlas.response(solver, Source::Beta, place, &wells, control);
        let change = match change {
            Change::Doubt => doubts(&own.heights),
            Change::Interpolation => atlas.profile_from(place, WIDTH - 2).plus(&own.heights, -1.0).heights,
            Change::Solver(other) => atlas.change_with(other, place, &wells, control)?,
            Change::Beta => of_beta()?,
            Change::DoubtOfBeta => doubts(&of_beta()?),
        };
        Ok(own.plus(&change, SLIGHT))
    }
}
