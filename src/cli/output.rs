//! The formats of results, and their way to stdout.

use std::io::IsTerminal;
use std::path::PathBuf;

use clap::{Args, ValueEnum};
use itertools::Itertools;

use super::console::{note, print, warn};
use crate::analysis::Job;
use crate::batch::figures::{Design, Kind};
use crate::error::{Result, require};
use crate::observables::Observable;
use crate::report::data::{Comparison, Data};
use crate::report::svg::{Image, Page, Width};
use crate::report::{Results, json, latex, table, tidy, warnings};
use crate::study::{Case, Field, JobKind, Solved, Study};

#[derive(Clone, Copy, PartialEq, ValueEnum, strum::Display)]
#[strum(serialize_all = "lowercase")]
pub enum Format {
    Table,
    Json,
    Csv,
    #[value(alias = "tex")]
    Latex,
    Svg,
    Pdf,
    Png,
}

#[derive(Clone, Copy, PartialEq, ValueEnum)]
pub enum FileFormat {
    Svg,
    Pdf,
    Png,
    Csv,
    #[value(alias = "tex")]
    Latex,
}

#[derive(Args, Default)]
#[command(next_help_heading = "Figures")]
pub struct OwnData {
    /// Lay the x, y and errors in this file, of up to 1 MiB, over their plot, and report the pulls
    #[arg(long, value_name = "FILE")]
    data: Vec<PathBuf>,
    /// Its columns, by name or number: 1,2,3 for x, y and the errors, or mu=1,rho=4,error=5
    #[arg(long, value_name = "LIST", requires = "data")]
    columns: Option<String>,
}

#[derive(Args)]
#[command(next_help_heading = "Figures")]
pub struct Drawing {
    /// The width on paper: single or double for a journal's columns, or such as 86mm or 3.4in
    #[arg(long, value_name = "LENGTH", alias = "column-width")]
    width: Option<Width>,
    /// Leave off the title and the line of parameters
    #[arg(long)]
    no_title: bool,
    #[command(flatten)]
    data: OwnData,
}

impl Format {
    pub fn image(self) -> Option<Image> {
        match self {
            Self::Svg => Some(Image::Svg),
            Self::Pdf => Some(Image::Pdf),
            Self::Png => Some(Image::Png),
            Self::Table | Self::Json | Self::Csv | Self::Latex => None,
        }
    }

    /// Is asked before any work is done.
    pub fn check_stdout(self) -> Result<()> {
        require!(
            !(matches!(self, Self::Pdf | Self::Png) && std::io::stdout().is_terminal()),
            "format = {self} is not allowed on a terminal: add > figure.{self}"
        );
        Ok(())
    }
}

pub fn kinds(formats: &[FileFormat]) -> Vec<Kind> {
    let kind = |format: &FileFormat| match format {
        FileFormat::Svg => Kind::Image(Image::Svg),
        FileFormat::Pdf => Kind::Image(Image::Pdf),
        FileFormat::Png => Kind::Image(Image::Png),
        FileFormat::Csv => Kind::Csv,
        FileFormat::Latex => Kind::Latex,
    };
    formats.iter().map(kind).collect()
}

impl OwnData {
    pub fn is_empty(&self) -> bool {
        self.data.is_empty()
    }

    pub fn read(&self) -> Result<Vec<Data>> {
        self.data.iter().map(|path| Data::read(path, self.columns.as_deref())).collect()
    }
}

impl Drawing {
    pub fn design(&self) -> Result<Design> {
        Ok(Design { page: Page { width: self.width, is_untitled: self.no_title }, data: self.data.read()? })
    }
}

pub fn pulls(comparisons: &[Comparison]) -> String {
    comparisons.iter().map(|comparison| comparison.lines().join("\n") + "\n").join("\n")
}

/// Prints the results, and on stderr what the user must know of them.
pub fn present(study: &Study, results: &Results, format: Format, design: &Design) -> Result<()> {
    let cases = study.cases()?;
    let solved = results.solved(&cases);
    let missing = results.missing(&cases);
    let only = solved.first().copied().filter(|_| study.sweep.is_empty() && study.parts.is_empty());
    let drawn =
        (format.image().is_some() || !design.data.is_empty()).then(|| design.draw(study, results)).transpose()?;
    match (format, only, format.image().zip(drawn.as_ref())) {
        (.., Some((image, drawn))) => print(image.of(&drawn.figure, design.page)?)?,
        (Format::Json, Some(only), _) => print(json::single(study, only))?,
        (Format::Json, None, _) => print(json::several(study, &solved, &missing))?,
        (Format::Csv, ..) => print(csv(study, &cases, &solved).to_csv())?,
        (Format::Latex, ..) => print(latex::tables(study, &solved, &missing))?,
        (_, Some(only), _) => print(table::single(study, only))?,
        (_, None, _) => print(table::sweep(study, &solved))?,
    }
    if let Some(drawn) = drawn {
        match pulls(&drawn.comparisons) {
            text if text.is_empty() => {}
            text if format == Format::Table => print(format!("\n{text}"))?,
            text => note(text.trim_end()),
        }
        drawn.warnings.iter().for_each(warn);
    }
    // A table on the screen has just shown them.
    if !(format == Format::Table && std::io::stdout().is_terminal()) {
        warnings(&solved).iter().for_each(warn);
    }
    missing.iter().for_each(|case| note(format_args!("no result for {case}")));
    Ok(())
}

fn csv(study: &Study, cases: &[Case], solved: &[Solved]) -> tidy::Table {
    match study.job {
        Some(JobKind::Diagram) => tidy::line(study, solved),
        _ if study.is_swept(Field::Beta) => tidy::sums(study, solved),
        _ if study.observables.contains(&Observable::QuarkNumbers) => tidy::quark_numbers(study, solved),
        _ if cases.iter().all(|case| matches!(case.task.job, Job::Transition { .. })) => tidy::transitions(solved),
        _ => tidy::points(study, solved),
    }
}
