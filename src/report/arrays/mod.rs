//! The report as arrays with named axes: the swept fields, then those of the job, and last the order in β.
//!
//! `docs/python.md` lists them. One walk over the results gives either the coefficients or their sums.

mod diagram;
mod grid;
mod points;
mod transition;

pub use self::grid::Arrays;
use self::grid::{Cell, Grid, Index, Label};
use super::Report;
use super::sums::{AtBeta, Judged};
use crate::analysis::Job;
use crate::observables::{Estimate, Measured};
use crate::study::{Case, Field, JobKind, Setting, Solved, Study, Value};

/// Asks for the sums of one array, in place of all coefficients.
pub struct Summing<'a> {
    pub name: &'a str,
    pub betas: &'a [f64],
    /// Whether a point sums each quark number or phase before they compete.
    pub is_canonical: bool,
}

struct Walk<'a> {
    grid: Grid,
    study: &'a Study,
    summing: Option<Summing<'a>>,
    /// Of the result that is being read: one for each β that is asked for.
    sums: Vec<AtBeta<'a>>,
    has_flavours: bool,
}

/// The study must have no parts.
pub fn of(report: &Report, summing: Option<Summing>) -> Arrays {
    let Report { study, cases, .. } = report;
    let has_flavours = cases.iter().any(|case| case.task.model.flavours() > 1);
    let mut walk = Walk { grid: Grid::default(), study, summing, sums: Vec::new(), has_flavours };
    if study.job_kind() == JobKind::Diagram {
        walk.diagrams(&report.solved());
        return walk.grid.finish();
    }
    // A task or an order without a result keeps its place.
    for case in cases {
        walk.place_of(case);
        walk.counted("order", 0, case.task.model.nmax);
    }
    let results = report.tasks();
    let has_steps = has_flavours || results.iter().any(|result| result.outcome.transitions.len() > 1);
    for result in &results {
        let place = walk.place_of(result.solved.case);
        walk.turn_to(result.solved);
        if matches!(result.task.job, Job::Transition { .. }) {
            walk.transitions(result, &place, has_steps);
        }
        walk.points(result, &place, &cases[0]);
        walk.peaks(result, &place);
        walk.quark_numbers(result, &place);
        if result.task.tolerance.is_some() {
            walk.plain("bond_reached", &place, Cell::Plain(result.outcome.bond as f64));
        }
    }
    walk.grid.finish()
}

fn with(place: &[Index], further: impl IntoIterator<Item = Index>) -> Vec<Index> {
    place.iter().copied().chain(further).collect()
}

impl<'a> Walk<'a> {
    fn place_of(&mut self, case: &Case) -> Vec<Index> {
        let mut place = Vec::new();
        for Setting { field, value } in &case.settings {
            let Some(swept) = self.study.sweep.iter().find(|swept| swept.field == *field) else { continue };
            // Such a field is swept only to hold it against the one that resets it.
            let is_reset = self.study.sweep.iter().any(|other| other.field.info().resets.contains(field));
            if is_reset && swept.values.len() == 1 {
                continue;
            }
            let is_numeric = swept.values.iter().all(|value| value.items().len() == 1);
            let label = match value.items() {
                [Value::Whole(whole)] => Label::Whole(*whole as i64),
                [Value::Number(number)] if is_numeric => Label::Number(*number),
                _ => Label::Text(value.to_string()),
            };
            place.push(self.grid.labelled(field.name(), label));
        }
        place
    }

    fn turn_to(&mut self, solved: Solved<'a>) {
        let betas = self.summing.iter().flat_map(|summing| summing.betas);
        self.sums = betas.map(|&beta| AtBeta::new(solved, beta)).collect();
    }

    /// The name of an axis that a field has as well.
    fn beside_the_sweep(&self, field: Field) -> String {
        format!("{field}{}", if self.study.is_swept(field) { "_2" } else { "" })
    }

    fn counted(&mut self, axis: &str, first: usize, position: usize) -> Index {
        self.grid.at(axis, position, |position| Label::Whole((first + position) as i64))
    }

    /// What is no series.
    fn plain(&mut self, name: &str, place: &[Index], cell: Cell) {
        if self.summing.is_none() {
            self.grid.put(name, place.to_vec(), cell);
        }
    }

    fn series(
        &mut self,
        name: &str,
        place: &[Index],
        term: impl Fn(usize) -> Option<Measured>,
        sum: impl Fn(&AtBeta) -> Option<Judged>,
    ) {
        match self.summing {
            None => {
                for order in (0..=crate::series::MAX_ORDER).filter(|&order| order == 0 || term(order).is_some()) {
                    let index = self.counted("order", 0, order);
                    self.grid.put(name, with(place, [index]), Cell::Measured(term(order)));
                }
            }
            Some(Summing { name: wanted, betas, .. }) if wanted == name => {
                let axis = self.beside_the_sweep(Field::Beta);
                for (position, at) in self.sums.iter().enumerate() {
                    let index = self.grid.at(&axis, position, |position| Label::Number(betas[position]));
                    self.grid.put(name, with(place, [index]), Cell::Sum(sum(at)));
                }
            }
            Some(_) => {}
        }
    }

    /// A series whose terms do not grow with the volume.
    fn estimate(&mut self, name: &str, place: &[Index], estimate: Option<Estimate>) {
        let sum = |at: &AtBeta| Some(at.of_all_sectors(at.summation().of(estimate?)));
        self.series(name, place, |order| estimate?.term(order), sum);
    }
}
