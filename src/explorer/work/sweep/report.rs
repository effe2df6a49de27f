//! The figure and the table of a sweep, as far as it has come.

use std::sync::Arc;

use itertools::Itertools;

use crate::analysis::{Outcome, Task};
use crate::explorer::trust::Trust;
use crate::report::figure::{Curve, Figure, Panel};
use crate::report::plots;
use crate::report::table::{Detail, rows_in_a_sweep, sweep_rows};
use crate::study::{Case, Solved, Study};

// What the screen gets of a figure. An export has all of it.
const MOST_PANELS: usize = 48;
const MOST_CURVES: usize = 40;
const MOST_POINTS: usize = 2000;
const MOST_NOTES: usize = 4;

const DIGITS: usize = 8;

pub struct SweepReport {
    study: Arc<Study>,
    /// Or why there is none.
    pub figure: Result<Figure, String>,
    /// The same with no more than a screen can show.
    pub thinned: Figure,
    results: Vec<Row>,
    /// In the table, without its header.
    pub row_count: usize,
    pub trust: Trust,
    pub trouble: Vec<String>,
}

/// A result, and where its rows start in the table.
struct Row {
    case: Case,
    outcome: Arc<Outcome>,
    start: usize,
}

impl Row {
    fn solved(&self) -> Solved<'_> {
        Solved { case: &self.case, outcome: &self.outcome }
    }

    /// Whether the two can stand under one header. The parts of a study may differ in that.
    fn is_like(&self, other: &Self, study: &Study) -> bool {
        let job = |row: &Self| std::mem::discriminant(&row.case.task.job);
        let fields = |row: &Self| row.case.settings.iter().map(|setting| setting.field).collect_vec();
        let [own, others] = [self, other].map(|row| study.part_of(&row.case));
        job(self) == job(other)
            && fields(self) == fields(other)
            && own.observables == others.observables
            && own.betas == others.betas
    }
}

impl SweepReport {
    pub fn new<'a>(study: Arc<Study>, lookup: impl Fn(&Task) -> Option<&'a Arc<Outcome>>) -> Self {
        let mut row_count = 0;
        let row = |case: Case| {
            let row = Row { outcome: lookup(&case.task)?.clone(), case, start: row_count };
            row_count += rows_in_a_sweep(row.solved());
            Some(row)
        };
        let results = study.cases().unwrap_or_default().into_iter().filter_map(row).collect_vec();
        let figure = plots::figure(&study, &|task| lookup(task).map(Arc::as_ref)).map_err(|cause| cause.to_string());
        Self {
            thinned: figure.as_ref().map(thinned).unwrap_or_default(),
            trust: Trust::of_all(results.iter().map(|row| &*row.outcome)),
            study,
            figure,
            results,
            row_count,
            trouble: Vec::new(),
        }
    }

    pub fn solved(&self) -> impl Iterator<Item = Solved<'_>> {
        self.results.iter().map(Row::solved)
    }

    /// A header, and up to `count` rows from `first` on.
    pub fn rows(&self, first: usize, count: usize) -> Vec<Vec<String>> {
        let results = &self.results[self.results.partition_point(|row| row.start <= first).saturating_sub(1)..];
        let Some(leading) = results.first() else { return Vec::new() };
        let is_shown = |row: &&Row| row.start < first + count && row.is_like(leading, &self.study);
        let shown = results.iter().take(count).take_while(is_shown);
        let mut rows = sweep_rows(&self.study, &shown.map(Row::solved).collect_vec(), Detail::All, DIGITS).into_iter();
        rows.next().into_iter().chain(rows.skip(first - leading.start).take(count)).collect()
    }
}

fn thinned(figure: &Figure) -> Figure {
    let count = figure.panels.len();
    let hidden =
        (count > MOST_PANELS).then(|| format!("only {MOST_PANELS} of {count} panels are shown; an export has all"));
    Figure {
        title: figure.title.clone(),
        subtitle: figure.subtitle.clone(),
        panels: figure.panels.iter().take(MOST_PANELS).map(thinned_panel).collect(),
        notes: hidden.into_iter().chain(figure.notes.iter().take(MOST_NOTES).cloned()).collect(),
    }
}

fn thinned_panel(panel: &Panel) -> Panel {
    let total = |curves: &[&Curve]| curves.iter().map(|curve| curve.points.len()).sum::<usize>();
    let all = panel.curves.iter().collect_vec();
    let curves = all.iter().copied().step_by(all.len().div_ceil(MOST_CURVES).max(1)).collect_vec();
    let stride = total(&curves).div_ceil(MOST_POINTS).max(1);
    let thin =
        |curve: &&Curve| Curve { points: curve.points.iter().copied().step_by(stride).collect(), ..(*curve).clone() };
    let thinned = curves.iter().map(thin).collect_vec();
    let [shown, whole] = [total(&thinned.iter().collect_vec()), total(&all)];
    let remark = (shown < whole).then(|| format!("{shown} of {whole} points drawn"));
    let note = Some(panel.note.iter().chain(&remark).join("; ")).filter(|note| !note.is_empty());
    Panel { curves: thinned, note, ..panel.clone() }
}
