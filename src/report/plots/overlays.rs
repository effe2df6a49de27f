//! Exact results, closed forms and Monte Carlo values, to draw beside computed curves.
//!
//! A reference that does not know the model or the quantity draws nothing.

use super::{Source, supporting_task};
use crate::analysis::reference::{self, ClosedForm, Polynomial};
use crate::analysis::{Line, Quantity};
use crate::engine::Evaluation;
use crate::report::figure::{Curve, Point, Style};
use crate::study::{Overlay, Solved};
use crate::theory::Flavour;

/// A closed form as an overlay shows it.
pub struct Formula {
    pub form: ClosedForm,
    pub label: &'static str,
    pub colour: Option<usize>,
}

pub fn formula(source: &Source, solved: Solved, overlay: Overlay) -> Option<Formula> {
    let model = &solved.case.task.model;
    match overlay {
        Overlay::LargeMass => Some(Formula { form: ClosedForm::large_mass(model)?, label: "large m", colour: Some(4) }),
        Overlay::Interpolation => {
            let vacuum = (source.lookup)(&supporting_task(source.study, &solved.case.task)?)?.samples.first()?;
            let sigma = vacuum.series(Quantity::sigma(Flavour::FIRST))?;
            let form = ClosedForm::interpolation(model, vacuum.series(Quantity::F)?, sigma)?;
            Some(Formula { form, label: "interpolation", colour: None })
        }
        Overlay::Exact | Overlay::LargeMu | Overlay::MonteCarlo => None,
    }
}

pub fn curves(source: &Source, solved: Solved, quantity: Quantity, order: usize, range: [f64; 2]) -> Vec<Curve> {
    let model = &solved.case.task.model;
    let line = Line::through(model);
    let drawn = |label: &str, style, colour, at: &dyn Fn(f64) -> Option<Evaluation>| {
        let value = |x| quantity.evaluate(model, &at(x)?)?.get(order).copied();
        value(range[0])?;
        Some(Curve::of_function(label, style, colour, range, |x| value(x).unwrap_or(f64::NAN)))
    };
    let curve = |&overlay: &Overlay| match overlay {
        Overlay::Exact => {
            let polynomial = Polynomial::of(model)?;
            drawn("exact polynomial", Style::Line, None, &|x| Some(polynomial.at(&model.mass, &line.mu(x))))
        }
        Overlay::MonteCarlo => {
            let known =
                reference::monte_carlo(model, quantity, order).filter(|_| range[0] <= 0.0 && 0.0 <= range[1])?;
            Some(Curve::new("Monte Carlo", Style::Points, None, [Point::new(0.0, known)]))
        }
        Overlay::LargeMu if model.flavours() > 1 => None,
        Overlay::LargeMu => {
            drawn("large μ (pure gauge)", Style::Dashed, Some(5), &|x| reference::full_lattice(model, &[x]))
        }
        Overlay::Interpolation | Overlay::LargeMass => {
            let Formula { form, label, colour } = formula(source, solved, overlay)?;
            drawn(label, Style::Dashed, colour, &|x| Some(form.at(x)))
        }
    };
    source.study.overlays.iter().filter_map(curve).collect()
}
