//! The figure of a study as the user wants it, and its files.

use std::fs::{self, File};
use std::io::Read;
use std::path::{Path, PathBuf};

use itertools::Itertools;

use super::export::{head, spare};
use crate::error::{Error, Result};
use crate::progress::Control;
use crate::report::data::{Comparison, Data};
use crate::report::figure::Figure;
use crate::report::svg::{self, Image, Page};
use crate::report::{Report, latex, plots, tidy};
use crate::store::write_atomically;
use crate::study::Study;

/// No figure of this program is larger.
const MOST_BYTES: u64 = 1 << 28;

/// What the user adds to the figure of a study.
#[derive(Default)]
pub struct Design {
    pub page: Page,
    pub data: Vec<Data>,
    /// The numbers of those that are wanted, from 1; empty for all.
    pub panels: Vec<usize>,
}

pub struct Drawn {
    pub figure: Figure,
    pub comparisons: Vec<Comparison>,
    /// On what was asked for and is not in it.
    pub warnings: Vec<String>,
    /// The same for what only an image lacks.
    pub of_images: Vec<String>,
}

impl Design {
    /// Runs at the chemical potentials of the data. A run that fails leaves its data without pulls.
    pub fn compute_for_pulls(&self, report: &mut Report, control: &Control) {
        for task in self.data.iter().flat_map(|data| data.tasks_beside(&report.solved())).collect_vec() {
            report.add(&task, control).ok();
        }
    }

    pub fn draw(&self, report: &Report) -> Result<Drawn> {
        let study = plots::with_sums(&report.study);
        let lookup = |task: &_| report.outcome(task);
        let mut figure = plots::figure(&study, &lookup)?;
        let mut warnings = plots::idle_overlays(&study, &figure, &lookup);
        let mut comparisons = Vec::new();
        let usual_beta = study.betas.last().copied().unwrap_or_default();
        for data in &self.data {
            let laid = data.lay_over(&mut figure, &report.solved(), usual_beta, &lookup);
            warnings.extend(laid.warnings);
            comparisons.extend(laid.comparisons);
        }
        if !self.panels.is_empty() {
            let count = figure.panels.len();
            let (known, unknown): (Vec<usize>, Vec<usize>) = self.panels.iter().partition(|&&number| number <= count);
            warnings.extend(unknown.first().map(|number| format!("there is no panel {number}: use 1 to {count}")));
            if !known.is_empty() {
                figure.panels = known.iter().map(|number| figure.panels[number - 1].clone()).collect();
            }
        }
        let of_images = svg::shortcomings(&figure, self.page, &self.panels);
        Ok(Drawn { figure, comparisons, warnings, of_images })
    }
}

/// A file that a figure can be written as.
#[derive(Clone, Copy, PartialEq)]
pub enum Kind {
    Image(Image),
    /// The points of its curves.
    Csv,
    /// The table of its results.
    Latex,
}

impl Kind {
    pub fn path(self, folder: &Path, name: &str) -> PathBuf {
        folder.join(match self {
            Self::Image(image) => format!("{name}.{image}"),
            Self::Csv => format!("{name}.csv"),
            Self::Latex => format!("{name}.tex"),
        })
    }

    /// Whether the file there is one of these.
    pub fn wrote(self, path: &Path) -> bool {
        match self {
            Self::Image(image) => {
                let mut bytes = Vec::new();
                File::open(path).and_then(|file| file.take(MOST_BYTES).read_to_end(&mut bytes)).ok();
                image.is_own(&bytes)
            }
            Self::Csv => tidy::is_figure_csv(&head(path)),
            Self::Latex => fs::read_to_string(path).is_ok_and(|text| latex::is_sealed(&text)),
        }
    }
}

pub struct FigureFiles(Vec<(Kind, PathBuf)>);

impl FigureFiles {
    /// Fails if they cannot be written, which is worth knowing before the figure is computed.
    pub fn prepare(out: &Path, name: &str, kinds: &[Kind]) -> Result<Self> {
        let files = kinds.iter().map(|&kind| (kind, kind.path(out, name)));
        let files = files.unique_by(|file| file.1.clone()).collect_vec();
        files.iter().try_for_each(|(kind, path)| spare(path, kind.wrote(path)))?;
        fs::create_dir_all(out).map_err(|cause| Error::io("create", out, cause))?;
        Ok(Self(files))
    }

    /// Returns their paths.
    pub fn write(self, figure: &Figure, page: Page, report: &Report) -> Result<Vec<PathBuf>> {
        for (kind, path) in &self.0 {
            let bytes = match kind {
                Kind::Image(image) => image.of(figure, page)?,
                Kind::Csv => {
                    tidy::figure(figure, &report.study.leaves().iter().map(Study::command).join("; ")).to_csv().into()
                }
                Kind::Latex => latex::sealed(&latex::tables(report, page.width)).into(),
            };
            write_atomically(path, bytes)?;
        }
        Ok(self.0.into_iter().map(|(_, path)| path).collect())
    }
}
