//! Heat maps over (μ_B, μ_I).

use itertools::iproduct;

use super::Source;
use crate::analysis::{Job, Quantity, quark_potentials};
use crate::report::figure::{Heat, Panel};
use crate::report::notation::term_symbol;

pub fn panels(source: &Source) -> Vec<Panel> {
    let mut panels = Vec::new();
    for solved in source.results {
        let (params, Job::Map { baryon, isospin }) = (&solved.case.task.params, &solved.case.task.job) else {
            continue;
        };
        let (xs, ys) = (baryon.values(), isospin.values());
        for (quantity, n) in iproduct!([Quantity::RhoB, Quantity::RhoI], 0..=params.nmax) {
            // Samples come in the order of the grid, with gaps where a run failed or is still to come.
            let mut samples = solved.outcome.samples.iter().peekable();
            let cell = |(&y, &x): (&f64, &f64)| {
                let mu = quark_potentials(params.colors, [x, y]);
                let sample =
                    samples.next_if(|sample| sample.x == x && (sample.mu[0] - mu[0]).abs() < 0.25 * (ys[1] - ys[0]));
                let value = sample.and_then(|sample| quantity.of(&sample.values, params.colors));
                (
                    value.map_or(f64::NAN, |series| series[n]),
                    sample.and_then(|sample| quantity.error(sample)).map(|errors| errors[n]),
                )
            };
            let heat = Heat {
                label: term_symbol(quantity, 2, n),
                cells: iproduct!(&ys, &xs).map(cell).collect(),
                xs: xs.clone(),
                ys: ys.clone(),
            };
            let title = super::label(&[&heat.label, &solved.case.label(0)]);
            panels.push(Panel {
                title,
                heat: Some(heat),
                ..Panel::new("μ_B", "μ_I", "ρ_B,ₙ = ∂fₙ/∂μ_B and ρ_I,ₙ = ∂fₙ/∂μ_I")
            });
        }
    }
    panels
}
