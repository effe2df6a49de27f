//! The formats of results, and their way to stdout.

use std::io::IsTerminal;
use std::path::PathBuf;

use clap::{Args, ValueEnum};
use itertools::Itertools;

use super::console::{is_stdout_read_with_stderr, note, print, warn};
use crate::batch::figures::{Design, Kind};
use crate::error::{Result, require};
use crate::report::data::{Comparison, Data};
use crate::report::svg::{Image, Page, Width};
use crate::report::{Report, json, latex, table, tidy, warnings};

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
    /// Lay the x, y and errors in this file, of up to 1 MiB, over their plot, and report the pulls; LABEL names them
    #[arg(long, value_name = "FILE[:LABEL]")]
    data: Vec<PathBuf>,
    /// Its columns, by name or number: 1,2,3 for x, y and the errors, or mu=1,rho=4,error=5
    #[arg(long, value_name = "LIST", requires = "data")]
    columns: Option<String>,
}

#[derive(Args)]
#[command(next_help_heading = "Figures")]
pub struct Drawing {
    /// The width of a figure or a LaTeX table: single or double for a journal's columns, or such as 86mm or 3.4in
    #[arg(long, value_name = "LENGTH", alias = "column-width")]
    width: Option<Width>,
    /// Leave off the title and the line of parameters
    #[arg(long)]
    no_title: bool,
    /// Keep only these panels, such as 1,4,5
    #[arg(long, value_name = "LIST", value_delimiter = ',', value_parser = clap::value_parser!(u16).range(1..))]
    panels: Vec<u16>,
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
        let page = Page { width: self.width, is_untitled: self.no_title };
        Ok(Design {
            page,
            data: self.data.read()?,
            panels: self.panels.iter().copied().unique().map(usize::from).collect(),
        })
    }
}

pub fn pulls(comparisons: &[Comparison]) -> String {
    comparisons.iter().map(|comparison| comparison.lines().join("\n") + "\n").join("\n")
}

/// Prints the results, and on stderr what the user must know of them.
pub fn present(report: &Report, format: Format, design: &Design) -> Result<()> {
    let is_drawn = format.image().is_some() || !design.data.is_empty();
    let drawn = if is_drawn { Some(design.draw(report)?) } else { None };
    match (format, format.image().zip(drawn.as_ref())) {
        (_, Some((image, drawn))) => print(image.of(&drawn.figure, design.page)?)?,
        (Format::Json, _) => print(json::text(report))?,
        (Format::Csv, _) => print(tidy::main_table(report).to_csv())?,
        (Format::Latex, _) => print(latex::tables(report, design.page.width))?,
        _ => print(table::text(report))?,
    }
    if let Some(drawn) = drawn {
        match pulls(&drawn.comparisons) {
            text if text.is_empty() => {}
            text if format == Format::Table => print(format!("\n{text}"))?,
            text => note(text.trim_end()),
        }
        drawn.warnings.iter().for_each(warn);
        drawn.of_images.iter().filter(|_| format.image().is_some()).for_each(warn);
    }
    // A table has just shown them.
    if !(matches!(format, Format::Table | Format::Latex) && is_stdout_read_with_stderr()) {
        warnings(&report.solved()).iter().for_each(warn);
    }
    report.missing().iter().for_each(|case| note(format_args!("no result for {case}")));
    Ok(())
}
