//! The results of a sweep as plain text.

use itertools::{Itertools, chain};

use super::{
    IN_THE_VACUUM, Table, aligned, diagram, peak_lines, position_cells, position_titles, single, term, terms_of,
};
use crate::analysis::{Job, Parameter, Sample, Transition};
use crate::observables::{Estimate, Measured, Observable, Quantity};
use crate::report::diagram::Diagram;
use crate::report::notation::{
    coefficient, height, measured, parameter_symbol, polynomial, significant, subscript, symbol, term_symbol,
};
use crate::report::sums::{AtBeta, Judged};
use crate::report::words::omitted_orders;
use crate::report::{Report, TaskReport, fits, flavour_line, mean_field, warnings};
use crate::study::{Field, JobKind, Solved, Study, number_text};

/// Follows a sum that does not hold.
const FAILS: &str = " *";

/// What a table with sums must say of them.
pub fn notes_on_sums(study: &Study, rows: &[Vec<String>]) -> Vec<String> {
    let has_sums = !study.betas.is_empty() || study.is_swept(Field::Beta);
    let has_failures = rows.iter().flatten().any(|cell| cell.ends_with(FAILS));
    let has_unknowns = rows.iter().flatten().any(|cell| cell.contains("(?)"));
    let notes = [
        (has_sums && !has_unknowns, omitted_orders(1)),
        (has_sums && has_unknowns, omitted_orders(0)),
        (has_failures, "* beyond the range in which the series holds"),
    ];
    notes.into_iter().filter(|note| note.0).map(|note| note.1.into()).collect()
}

/// Which coefficients of the fits a table has.
#[derive(Clone, Copy, PartialEq)]
pub enum Detail {
    All,
    /// Only μc, which fits on a page.
    Positions,
}

/// The whole report. Each part of its study has a table under its own parameters.
pub fn text(report: &Report) -> String {
    let (study, results) = (&report.study, report.solved());
    let of_part = |(part, own): (&Study, &[Solved])| {
        let has_title = !(study.parts.is_empty() || part.title.is_empty());
        let title = if has_title { part.title_line() + "\n" } else { String::new() };
        title
            + &if part.sweep.is_empty() && own[0].outcome.plane.is_none() {
                single(&TaskReport::new(part, own[0]))
            } else {
                own_sweep(part, own)
            }
    };
    study.by_part(&results).map(of_part).join("\n")
}

/// What a table of these results has room for.
pub fn most_digits(results: &[Solved]) -> usize {
    results.iter().map(|solved| solved.case.task.abilities().digits).min().unwrap_or_default()
}

/// A row for each task, or for each of its fits.
fn own_sweep(study: &Study, results: &[Solved]) -> String {
    let reports = results.iter().map(|&solved| TaskReport::new(study, solved)).collect_vec();
    let is_long = |TaskReport { task, .. }: &TaskReport| {
        matches!(task.job, Job::Scan(_) | Job::Map { .. }) || task.computes(Observable::QuarkNumbers)
    };
    if reports.iter().any(is_long) {
        let together = peak_lines(&reports).into_iter().map(|line| line + "\n");
        return reports.iter().map(single).join("\n") + &together.collect::<String>();
    }
    let mut lines = chain!([study.summary()], flavour_line(study), [String::new()]).collect_vec();
    if study.job_kind() == JobKind::Diagram {
        lines.extend(diagram::lines(study, results));
    } else {
        let digits = most_digits(results);
        let rows = sweep_rows(study, results, Detail::All, digits);
        lines.extend(chain(aligned(&rows), notes_on_sums(study, &rows)));
        lines
            .extend(is_anisotropic(study).then(|| format!("T = γ²/Lt and γ²μ are in the {}.", mean_field::CONVENTION)));
        lines.extend(peak_lines(&reports));
        if let Some(vacua) = vacuum_table(study, results, digits) {
            lines.extend(chain([String::new(), format!("{IN_THE_VACUUM}:")], aligned(&vacua.rows)));
        }
    }
    if results.iter().any(|solved| solved.outcome.is_truncated && !solved.case.task.wants_errors()) {
        lines.extend([String::new(), "Truncated; --errors estimates how far off that leaves them.".into()]);
    }
    lines.extend(warnings(results).iter().map(|warning| format!("Warning: {warning}")));
    lines.join("\n") + "\n"
}

fn is_anisotropic(study: &Study) -> bool {
    study.is_swept(Field::Gamma) || !study.model.is_isotropic()
}

/// How many rows a result has in [`sweep_rows`].
pub fn rows_in_a_sweep(Solved { case, outcome }: Solved) -> usize {
    let of_step = |step: &Transition| usize::from(step.rho_fit.is_none()) + fits(step, &case.task).count();
    match case.task.job {
        Job::Point | Job::Scan(_) | Job::Map { .. } => outcome.samples.len(),
        Job::Transition { .. } => outcome.transitions.iter().map(of_step).sum(),
        Job::Diagram(_) => 1,
        Job::Plane(_) => outcome.plane.as_ref().map_or(0, |plane| plane.landmarks.len()),
    }
}

/// A header, and the rows of each result. All must agree in the kind of job, the swept fields, the observables and β.
pub fn sweep_rows(study: &Study, results: &[Solved], detail: Detail, digits: usize) -> Vec<Vec<String>> {
    sweep_table(study, results, detail, digits).rows
}

pub fn sweep_table(study: &Study, results: &[Solved], detail: Detail, digits: usize) -> Table {
    let Some(&first) = results.iter().max_by_key(|solved| solved.case.task.model.nmax) else {
        return Table { rows: Vec::new(), keys: 0 };
    };
    let has_fits = !results.iter().all(|solved| solved.case.task.is_bulk());
    let columns = Columns {
        study: study.part_of(first.case),
        names_parts: !study.parts.is_empty() && results.iter().any(|solved| !solved.case.part_name().is_empty()),
        wanted: TaskReport::new(study, first).quantities,
        nmax: first.case.task.model.nmax,
        has_fits,
        orders_of_binding: results.iter().filter_map(binding_energy).map(|own| own.series.len()).max().unwrap_or(0),
        is_detailed: has_fits && detail == Detail::All,
        digits,
    };
    let of_job = match first.case.task.job {
        Job::Point | Job::Diagram(_) | Job::Plane(_) => 0,
        Job::Scan(_) | Job::Map { .. } => position_titles(&first.case.task).len(),
        Job::Transition { .. } => 1,
    };
    let of_mean_field = if is_anisotropic(columns.study) { 2 } else { 0 };
    Table {
        keys: usize::from(columns.names_parts) + first.case.settings.len() + of_mean_field + of_job,
        rows: chain([columns.header(first)], results.iter().flat_map(|&solved| columns.rows(solved))).collect(),
    }
}

/// The observables that a sweep of jumps at T = 0 has named.
pub fn vacuum_table(study: &Study, results: &[Solved], digits: usize) -> Option<Table> {
    let reports = results.iter().map(|&solved| TaskReport::new(study, solved)).collect_vec();
    let first = reports.iter().max_by_key(|report| report.task.model.nmax)?;
    let terms = || terms_of(&first.quantities, first.task.model.nmax);
    let swept = &first.solved.case.settings;
    let titles = terms().map(|(quantity, n)| term_symbol(quantity, first.task.model.flavours(), n));
    let mut rows = vec![chain(swept.iter().map(|setting| setting.field.symbol().into()), titles).collect_vec()];
    for report in &reports {
        let Some(vacuum) = report.vacuum() else { continue };
        let values = report.solved.case.settings.iter().map(|setting| setting.value.to_string());
        rows.push(chain(values, terms().map(|(quantity, n)| term(&vacuum, quantity, n, digits))).collect());
    }
    (rows.len() > 1).then_some(Table { rows, keys: swept.len() })
}

fn binding_energy(solved: &Solved) -> Option<Estimate> {
    solved.outcome.cold.as_ref()?.binding_energy(&solved.case.task.model)
}

/// What the table of a sweep shows.
struct Columns<'a> {
    study: &'a Study,
    names_parts: bool,
    wanted: Vec<Quantity>,
    nmax: usize,
    has_fits: bool,
    orders_of_binding: usize,
    /// With the half-way point, a and b.
    is_detailed: bool,
    digits: usize,
}

/// The cells of a row that follow its swept values.
struct Row {
    /// For the column of γ²μ.
    mu: Option<Measured>,
    cells: Vec<String>,
}

impl Columns<'_> {
    fn coefficients(&self) -> impl Iterator<Item = (Parameter, usize)> {
        let parameters = [Parameter::MuC, Parameter::A, Parameter::B];
        parameters.into_iter().take(if self.is_detailed { 3 } else { 1 }).cartesian_product(0..=self.nmax)
    }

    fn header(&self, Solved { case, .. }: Solved) -> Vec<String> {
        let model = &case.task.model;
        let variable = case.task.line().symbol();
        let at = |beta: &f64| {
            if self.study.is_swept(Field::Beta) { "(β)".into() } else { format!("(β = {})", number_text(*beta)) }
        };
        let betas = case.betas(self.study);
        let sums = |name: String| betas.iter().map(move |beta| format!("{name}{}", at(beta)));
        let of_points = chain(
            terms_of(&self.wanted, self.nmax).map(|(quantity, n)| term_symbol(quantity, model.flavours(), n)),
            self.wanted.iter().flat_map(|&quantity| sums(symbol(quantity, model.flavours()))),
        );
        let titles = match case.task.job {
            Job::Point => of_points.collect_vec(),
            Job::Scan(_) | Job::Map { .. } => chain(position_titles(&case.task), of_points).collect(),
            Job::Plane(_) => vec!["landmark".into()],
            Job::Diagram(_) => {
                chain([format!("ridge of χ_m in {variable}"), "height".into()], sums("ridge".into())).collect()
            }
            Job::Transition { .. } => chain!(
                [if self.has_fits { "fit" } else { "kind" }.into()],
                self.is_detailed.then(|| format!("half-way {variable}")),
                self.coefficients().map(|(parameter, n)| parameter_symbol(parameter, n)),
                sums("μc".into()),
                (0..self.orders_of_binding).map(|n| format!("binding E{}", subscript(n)))
            )
            .collect(),
        };
        let of_mean_field = ["T".into(), format!("γ²{variable}")].into_iter().filter(|_| is_anisotropic(self.study));
        let swept = case.settings.iter().map(|setting| setting.field.symbol().into());
        chain!(self.names_parts.then(|| "part".into()), swept, of_mean_field, titles).collect()
    }

    fn rows(&self, solved: Solved) -> Vec<Vec<String>> {
        let Solved { case, outcome } = solved;
        let model = &case.task.model;
        let report = TaskReport::new(self.study, solved);
        let rows = match case.task.job {
            Job::Point | Job::Scan(_) | Job::Map { .. } => {
                outcome.samples.iter().map(|sample| self.of_point(&report, sample)).collect()
            }
            Job::Diagram(_) => vec![self.of_ridge(&report)],
            Job::Plane(_) => {
                let lines = Diagram::all(&[solved]).iter().flat_map(diagram::landmark_lines).collect_vec();
                lines.into_iter().map(|(_, line)| Row { mu: None, cells: vec![line] }).collect()
            }
            Job::Transition { .. } => outcome.transitions.iter().flat_map(|step| self.of_step(&report, step)).collect(),
        };
        let whole = |Row { mu, cells }: Row| {
            let scaled = mu.map_or("–".into(), |mu| measured(mean_field::scaled(mu, model), self.digits - 2));
            let of_mean_field =
                [significant(model.temperature(), 4), scaled].into_iter().filter(|_| is_anisotropic(self.study));
            let swept = case.settings.iter().map(|setting| setting.value.to_string());
            chain!(self.names_parts.then(|| case.part_name().into()), swept, of_mean_field, cells).collect()
        };
        rows.into_iter().map(whole).collect()
    }

    fn cell(&self, number: Option<Measured>) -> String {
        number.map_or("–".into(), |number| measured(number, self.digits))
    }

    fn sum(&self, sum: Option<Judged>) -> String {
        self.cell(sum.map(|judged| judged.sum.total())) + if sum.is_some_and(|sum| !sum.holds) { FAILS } else { "" }
    }

    fn of_point(&self, TaskReport { task, sums, .. }: &TaskReport, sample: &Sample) -> Row {
        let position = if task.job == Job::Point { Vec::new() } else { position_cells(sample, task) };
        let terms = terms_of(&self.wanted, self.nmax).map(|(quantity, n)| term(sample, quantity, n, self.digits));
        let sums =
            self.wanted.iter().cartesian_product(sums).map(|(&quantity, at)| self.sum(at.best(sample, quantity)));
        Row { mu: Some(Measured::new(sample.x, None)), cells: chain!(position, terms, sums).collect() }
    }

    fn of_ridge(&self, TaskReport { outcome, sums, .. }: &TaskReport) -> Row {
        let ridge = outcome.ridge;
        let position =
            ridge.map_or("none in this row".into(), |ridge| polynomial(ridge.position.terms(), self.digits - 2));
        let height = ridge.map(|ridge| ridge.height.map_or("a jump".into(), |own| height(own, 4)));
        let sums = sums.iter().map(|at| self.cell(ridge.map(|ridge| at.summation().of(ridge.position).total())));
        Row {
            mu: ridge.map(|ridge| ridge.position.at(0.0)),
            cells: chain([position, height.unwrap_or_default()], sums).collect(),
        }
    }

    /// A row for each fit, or one for half filling if there is none.
    fn of_step(&self, TaskReport { task, sums, solved, .. }: &TaskReport, step: &Transition) -> Vec<Row> {
        let digits = self.digits - usize::from(self.has_fits);
        let row = |name: String,
                   of: &dyn Fn(Parameter, usize) -> Option<String>,
                   position: &dyn Fn(&AtBeta) -> Option<Judged>| {
            let centre = self.is_detailed.then(|| self.cell(step.centre()));
            let coefficients = self.coefficients().map(|(parameter, n)| of(parameter, n).unwrap_or("–".into()));
            let sums = sums.iter().map(|at| self.sum(position(at)));
            let binding =
                (0..self.orders_of_binding).map(|n| self.cell(binding_energy(solved).and_then(|own| own.term(n))));
            Row { mu: step.centre(), cells: chain!([name], centre, coefficients, sums, binding).collect() }
        };
        let half = step.half_filling;
        let of_half = |parameter: Parameter, n: usize| {
            Some(measured(half.filter(|_| parameter == Parameter::MuC)?.term(n)?, digits))
        };
        let unfitted =
            step.rho_fit.is_none().then(|| row(step.status.words().into(), &of_half, &|at| at.half_filling(step)));
        let fitted = fits(step, task).map(|(quantity, fit)| {
            let of_fit = |parameter: Parameter, n: usize| {
                let found = fit.best(parameter).filter(|found| n < found.raw.len())?;
                let is_artefact = parameter == Parameter::A && step.is_sharpness_an_artefact;
                Some(if is_artefact { "artefact".into() } else { coefficient(found, n, digits) })
            };
            row(symbol(quantity, task.model.flavours()), &of_fit, &|at| Some(at.fitted_position(fit)))
        });
        unfitted.into_iter().chain(fitted).collect()
    }
}
