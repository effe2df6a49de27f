//! Heat maps over (μ_B, μ_I).

use itertools::iproduct;

use super::Source;
use crate::analysis::Job;
use crate::observables::{Measured, Observable, Quantity};
use crate::report::figure::{Heat, Panel};
use crate::report::notation::term_symbol;
use crate::study::{Solved, Subject, joined};

const MISSING: Measured = Measured::new(f64::NAN, None);

pub fn panels(source: &Source) -> Vec<Panel> {
    let mut panels = Vec::new();
    for Solved { case, outcome } in source.results {
        let Job::Map { baryon, isospin } = case.task.job else { continue };
        let densities = [Observable::RhoB, Observable::RhoI].map(Quantity::whole);
        for (quantity, n) in iproduct!(densities, 0..=case.task.model.nmax) {
            let mut cells = vec![MISSING; baryon.points * isospin.points];
            for sample in &outcome.samples {
                if let Some((cell, term)) = cells.get_mut(sample.id.0).zip(sample.term(quantity, n)) {
                    *cell = term;
                }
            }
            let heat = Heat {
                is_smooth: false,
                label: term_symbol(quantity, 2, n),
                cells,
                xs: baryon.values(),
                ys: isospin.values(),
                least_range: None,
            };
            let axes = Panel::against_mu(Subject::Map, "μ_B", "μ_I", "ρ_B,ₙ = ∂fₙ/∂μ_B and ρ_I,ₙ = ∂fₙ/∂μ_I");
            panels.push(Panel { title: joined(&[&heat.label, &case.label()]), heat: Some(heat), ..axes });
        }
    }
    panels
}
