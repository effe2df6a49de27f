//! Exact results, closed forms and Monte Carlo values, to draw beside computed curves.

use super::{Source, supporting_task};
use crate::Params;
use crate::analysis::Quantity;
use crate::analysis::reference::{MonteCarlo, Polynomial};
use crate::report::figure::{Curve, Point, Style};
use crate::series::Series;
use crate::study::{Overlay, Solved};
use crate::theory::limits::{TwoState, pure_gauge};

/// The closed form that an overlay stands for, with its label and colour.
pub fn two_state(source: &Source, solved: Solved, overlay: Overlay) -> Option<(TwoState, &'static str, Option<usize>)> {
    let params = Some(&solved.case.task.params).filter(|params| params.flavours() == 1)?;
    match overlay {
        Overlay::LargeMass => Some((TwoState::large_mass(&params.model())?, "large m", Some(4))),
        Overlay::Interpolation => {
            let values = &(source.lookup)(&supporting_task(source.study, &solved.case.task)?)?.samples.first()?.values;
            Some((TwoState::interpolation(&params.model(), values.f, *values.sigma.first()?)?, "interpolation", None))
        }
        _ => None,
    }
}

/// The Monte Carlo value and error of one coefficient at μ = 0, if there is one.
pub fn monte_carlo(params: &Params, quantity: Quantity, order: usize) -> Option<Point> {
    static ALL: std::sync::LazyLock<Vec<MonteCarlo>> = std::sync::LazyLock::new(MonteCarlo::all);
    let same =
        |other: &Params| (&other.lattice, other.colors, &other.mass) == (&params.lattice, params.colors, &params.mass);
    let known = ALL.iter().find(|known| same(&known.params) && (known.quantity, known.order) == (quantity, order))?;
    Some(Point { x: 0.0, y: known.value, error: Some(known.error) })
}

pub fn curves(source: &Source, solved: Solved, quantity: Quantity, order: usize, range: [f64; 2]) -> Vec<Curve> {
    let params = &solved.case.task.params;
    let curve = |&overlay: &Overlay| match overlay {
        Overlay::Exact => {
            let polynomial = Polynomial::of(params).filter(|polynomial| order <= polynomial.params.nmax)?;
            let line = crate::analysis::Line::through(params);
            let value = |x| {
                quantity
                    .of(&polynomial.at(&params.mass, &line.mu(x)), params.colors)
                    .map_or(f64::NAN, |series| series[order])
            };
            Some(Curve::of_function("exact polynomial", Style::Line, None, range, value))
        }
        Overlay::MonteCarlo => {
            let point = monte_carlo(params, quantity, order).filter(|_| range[0] <= 0.0 && 0.0 <= range[1])?;
            Some(Curve::new("Monte Carlo", Style::Points, None, [point]))
        }
        Overlay::LargeMu => {
            let (gauge, colors) =
                (pure_gauge(&params.model()).ok().filter(|_| params.flavours() == 1)?, params.colors as f64);
            let limit = |x: f64| match quantity {
                Quantity::F => gauge + colors * x.abs(),
                Quantity::Rho(_) => Series::constant(params.nmax, colors.copysign(x)),
                _ => Series::zero(params.nmax),
            };
            Some(Curve::of_function("large μ (pure gauge)", Style::Dashed, Some(5), range, |x| limit(x)[order]))
        }
        Overlay::Interpolation | Overlay::LargeMass => {
            let ((form, label, colour), gauge) =
                (two_state(source, solved, overlay)?, pure_gauge(&params.model()).ok()?);
            let value = |x: f64| match quantity {
                Quantity::F => form.f(x) + gauge,
                Quantity::Sigma(_) => form.sigma(x),
                _ => form.rho(x),
            };
            Some(Curve::of_function(label, Style::Dashed, colour, range, |x| value(x)[order]))
        }
    };
    source.study.overlays.iter().filter_map(curve).collect()
}
