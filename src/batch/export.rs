//! Writes results and figures as files. Only what an earlier export wrote is ever replaced.

use std::fs::{self, File};
use std::io::Read;
use std::path::{Path, PathBuf};

use super::figures::{Design, FigureFiles, Kind};
use crate::error::{Error, Result, require};
use crate::observables::Observable;
use crate::progress::Control;
use crate::report::data::Comparison;
use crate::report::json::{self, Document, JSON_VERSION};
use crate::report::svg::Image;
use crate::report::{Report, plots, tidy};
use crate::solvers::duration_text;
use crate::store::{Seal, Store, refuse_newer, write_atomically};
use crate::study::{Field, JobKind, read_text};

/// Only an export writes this file, so it marks those beside it as an export's too.
const POINTS_JSON: &str = "points.json";
const POINTS_CSV: &str = "points.csv";
const TRANSITIONS_JSON: &str = "transitions.json";
const TRANSITIONS_CSV: &str = "transitions.csv";
const LINE_CSV: &str = "line.csv";
const QUARK_NUMBERS_CSV: &str = "quark_numbers.csv";
const RESULTS: &str = "results.json";
const FIGURE: &str = "figure";
const SUMS_CSV: &str = "sums.csv";
/// Core-seconds up to which an export computes what an overlay needs.
const MOST_WORK_FOR_OVERLAYS: f64 = 120.0;
const RUN_FILE: &str = "run.ron";

pub struct Export {
    pub written: Vec<PathBuf>,
    /// What the user should know about them.
    pub notes: Vec<String>,
    pub comparisons: Vec<Comparison>,
}

/// Exports the folder's plan as it is now into the folder `out`. The figure is drawn as SVG and as `kinds`.
pub fn export(store: &Store, out: &Path, kinds: &[Kind], design: &Design, control: &Control) -> Result<Export> {
    let study = store.study()?;
    let mut report = Report::stored(&study, store)?;
    let mut notes = add_what_overlays_need(&mut report, control);
    design.compute_for_pulls(&mut report, control);
    let solved = report.solved();
    require!(!solved.is_empty(), "{} has no finished task yet: see `osghotrg status`", store.folder().display());

    let points = tidy::points(&report);
    let has_steps = solved.iter().any(|solved| !solved.outcome.transitions.is_empty());
    let transitions = has_steps.then(|| tidy::transitions(&report.tasks()));
    let has_line = study.holds_anywhere(|own| own.job_kind() == JobKind::Diagram);
    let has_quark_numbers = study.holds_anywhere(|own| own.observables.contains(&Observable::QuarkNumbers));
    let has_sums = study.holds_anywhere(|own| own.is_swept(Field::Beta));
    // A file without a text is one that an earlier plan may have left.
    let mut files = vec![
        (POINTS_JSON, Some(points.to_json())),
        (POINTS_CSV, Some(points.to_csv())),
        (TRANSITIONS_JSON, transitions.as_ref().map(tidy::Table::to_json)),
        (TRANSITIONS_CSV, transitions.as_ref().map(tidy::Table::to_csv)),
        (LINE_CSV, has_line.then(|| tidy::line(&report).to_csv())),
        (QUARK_NUMBERS_CSV, has_quark_numbers.then(|| tidy::quark_numbers(&report).to_csv())),
        (RESULTS, Some(json::text(&json::as_a_sweep(&report)))),
        (SUMS_CSV, has_sums.then(|| tidy::sums(&report).to_csv())),
    ];
    let drawn = design.draw(&report)?;
    let earlier = EarlierExport::find(out)?;
    // Figures that an earlier export left would otherwise show older results.
    let is_drawn = |&kind: &Kind| {
        kind == Kind::Image(Image::Svg)
            || kinds.contains(&kind)
            || (earlier.is_present && kind.wrote(&kind.path(out, FIGURE)))
    };
    let kinds: Vec<Kind> = Image::ALL.map(Kind::Image).into_iter().chain([Kind::Latex]).filter(is_drawn).collect();
    kinds.iter().try_for_each(|kind| spare(&kind.path(out, FIGURE), earlier.is_present))?;
    let figure_files = FigureFiles::prepare(out, FIGURE, &kinds)?;
    for (name, _) in files.iter().filter(|(_, text)| text.is_some()) {
        spare(&out.join(name), earlier.wrote(name))?;
    }
    notes.extend(report.missing().iter().map(|case| format!("no result for {case}")).chain(drawn.warnings.clone()));
    notes.extend(drawn.of_images.clone());
    let run_file = out.join(RUN_FILE);
    if is_free(&run_file) || (earlier.wrote(RUN_FILE) && !is_same_file(&run_file, &store.run_file())) {
        files.push((RUN_FILE, Some(Seal::Export.put_on(&study.to_ron()))));
    } else {
        notes.push(format!("{} is not from an export, so it is kept; {RESULTS} holds the plan", run_file.display()));
    }

    let mut written = Vec::new();
    for (name, text) in files {
        let path = out.join(name);
        if let Some(text) = text {
            write_atomically(&path, &text)?;
            written.push(path);
        } else if earlier.wrote(name) {
            fs::remove_file(&path).map_err(|cause| Error::io("remove", &path, cause))?;
        }
    }
    written.extend(figure_files.write(&drawn.figure, design.page, &report)?);
    Ok(Export { written, notes, comparisons: drawn.comparisons })
}

/// A run computes only the tasks of its plan. Returns a note if the others would take too long.
fn add_what_overlays_need(report: &mut Report, control: &Control) -> Vec<String> {
    let mut needed = Vec::new();
    for solved in report.solved() {
        needed.extend(plots::supporting_tasks(report.study.part_of(solved.case), &solved.case.task));
    }
    needed.dedup();
    let work: f64 = needed.iter().map(|task| task.cost().work).sum();
    if work > MOST_WORK_FOR_OVERLAYS {
        let time = duration_text(work);
        return vec![format!(
            "the overlays need runs of about {time}, so they are left out; `osghotrg figure` makes them"
        )];
    }
    let mut notes = Vec::new();
    for task in needed {
        if let Err(failure) = report.add(&task, control) {
            notes.push(format!("an overlay is left out: {failure}"));
        }
    }
    notes
}

struct EarlierExport<'a> {
    folder: &'a Path,
    is_present: bool,
    document: Option<Document>,
}

impl<'a> EarlierExport<'a> {
    fn find(folder: &'a Path) -> Result<Self> {
        let path = folder.join(RESULTS);
        let document = read_text(&path).ok().and_then(|text| Document::read(&text));
        if let Some(newer) = document.as_ref().filter(|document| document.format > JSON_VERSION) {
            return Err(refuse_newer(&path, newer.format));
        }
        Ok(Self { folder, is_present: tidy::is_results_json(&head(&folder.join(POINTS_JSON))), document })
    }

    fn wrote(&self, name: &str) -> bool {
        let path = self.folder.join(name);
        match name {
            RUN_FILE => read_text(&path).is_ok_and(|text| Seal::Export.is_on(&text) || self.wrote_unsealed(&text)),
            RESULTS => self.is_present && self.document.is_some(),
            POINTS_JSON | TRANSITIONS_JSON => tidy::is_results_json(&head(&path)),
            _ => self.is_present && tidy::is_results_csv(&head(&path)),
        }
    }

    /// Release 0.1.0 neither sealed the run file nor named revisions.
    fn wrote_unsealed(&self, run_file: &str) -> bool {
        let is_copy = |document: &Document| document.run_file == run_file && !document.names_revisions();
        self.is_present && self.document.as_ref().is_some_and(is_copy)
    }
}

/// Fails if writing to `path` would destroy something of the user's.
pub fn spare(path: &Path, is_own: bool) -> Result<()> {
    require!(
        is_own || is_free(path),
        "{} is your own file, so it is kept: move it, or choose another folder with --out",
        path.display()
    );
    Ok(())
}

fn is_free(path: &Path) -> bool {
    !path.metadata().is_ok_and(|found| found.len() > 0)
}

pub fn is_same_file(first: &Path, second: &Path) -> bool {
    first.canonicalize().is_ok_and(|first| second.canonicalize().is_ok_and(|second| first == second))
}

/// Enough of a file to tell who wrote it; empty if it cannot be read.
pub fn head(path: &Path) -> String {
    let mut bytes = Vec::new();
    File::open(path).and_then(|file| file.take(16_384).read_to_end(&mut bytes)).ok();
    String::from_utf8_lossy(&bytes).into_owned()
}
