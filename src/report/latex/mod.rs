//! Results as tables for LaTeX. They need the package booktabs, and hold nothing but ASCII.

mod split;
mod text;

use itertools::{Itertools, chain};

use self::split::{Column, Piece};
use self::text::{escaped, set};
use super::diagram::Diagram;
use super::svg::Width;
use super::table::{self, Detail, IN_THE_VACUUM, Table, most_digits, notes_on_sums};
use super::{Report, TaskReport, flavour_line, warnings};
use crate::analysis::Job;
use crate::store::digest;
use crate::study::{Solved, Study};

/// The width of the text in `article`, in points.
const USUAL_WIDTH: f64 = 345.0;
const POINTS_IN_A_MILLIMETRE: f64 = 72.27 / 25.4;
/// A caption must leave room for its table.
const LONGEST_TITLE: usize = 400;
const MOST_WARNINGS: usize = 8;
/// LaTeX can hold only so many tables back.
const TABLES_BETWEEN_BREAKS: usize = 8;

/// A table with what its caption says of it alone.
struct Captioned {
    subject: String,
    table: Table,
}

/// The tables of each part of the study, in pieces of at most `width`.
pub fn tables(report: &Report, width: Option<Width>) -> String {
    let room = width.map_or(USUAL_WIDTH, |width| width.millimetres * POINTS_IN_A_MILLIMETRE);
    let (study, missing) = (&report.study, report.missing());
    let mut environments = Vec::new();
    for (part, own) in study.by_part(&report.solved()) {
        let title =
            sentence(&[&study.title, &part.title].into_iter().filter(|title| !title.is_empty()).dedup().join(": "));
        let warnings = warnings(own).into_iter().map(|warning| warning.text);
        let warnings = chain(warnings, missing.iter().map(|case| format!("no result for {case}"))).collect_vec();
        for Captioned { subject, table } in captioned(part, own) {
            let caption = chain([caption(part, own)], Some(subject).filter(|own| !own.is_empty())).join(" ");
            let notes = chain(notes_on_sums(part, &table.rows), abridged(&warnings)).collect_vec();
            let heading = format!("Table 100: {title}{caption} Part 10 of 10.");
            let other_lines = chain([&heading], &notes).map(|text| split::lines(text, room.min(USUAL_WIDTH))).sum();
            let pieces = split::pieces(table, room, other_lines);
            for (number, piece) in (1..).zip(&pieces) {
                let which =
                    if pieces.len() > 1 { format!(" Part {number} of {}.", pieces.len()) } else { String::new() };
                environments.push(environment(&format!("{}{}{which}", escaped(&title), set(&caption)), piece, &notes));
            }
        }
    }
    let body = environments.chunks(TABLES_BETWEEN_BREAKS).map(|some| some.join("\n")).join("\\clearpage\n");
    format!("% Needs \\usepackage{{booktabs}}.\n{body}")
}

/// With a first line that lets the program replace the file, for as long as nobody edits it.
pub fn sealed(text: &str) -> String {
    format!("% osghotrg may replace this file, unless it is edited ({}).\n{text}", digest(text))
}

pub fn is_sealed(file: &str) -> bool {
    file.split_once('\n').is_some_and(|(_, text)| sealed(text) == file)
}

fn caption(study: &Study, results: &[Solved]) -> String {
    let summary = if study.sweep.is_empty() { results[0].as_computed().summary() } else { study.summary() };
    let errors = results[0].case.task.wants_errors().then(|| "Brackets hold the error.".into());
    chain!([summary + "."], flavour_line(study), errors).join(" ")
}

fn captioned(study: &Study, results: &[Solved]) -> Vec<Captioned> {
    let digits = most_digits(results);
    let TaskReport { task, outcome, quantities, .. } = TaskReport::new(study, results[0]);
    let is_alone = study.sweep.is_empty() && study.betas.is_empty();
    let table = match (&task.job, &outcome.samples[..], &outcome.transitions[..]) {
        (Job::Diagram(_) | Job::Plane(_), ..) => {
            let of = |own: Diagram| Captioned {
                table: table::diagram::table(study, &own, results),
                subject: sentence(&own.label),
            };
            let landmarks =
                table::diagram::landmarks(results).map(|table| Captioned { table, subject: sentence("Landmarks") });
            return Diagram::all(results).into_iter().map(of).chain(landmarks).collect();
        }
        (Job::Point, [sample], _) if is_alone => {
            Table { rows: table::point_rows(sample, &quantities, task, 13), keys: 1 }
        }
        (Job::Transition { .. }, _, [step]) if is_alone && step.rho_fit.is_some() => {
            Table { rows: table::fit_rows(step, task, digits), keys: 1 }
        }
        _ => table::sweep_table(study, results, Detail::Positions, digits),
    };
    let vacua = table::vacuum_table(study, results, digits);
    let vacua = vacua.map(|table| Captioned { subject: format!("{IN_THE_VACUUM}."), table });
    chain([Captioned { subject: String::new(), table }], vacua).collect()
}

/// In one line, with a stop and a space behind it unless it is empty.
fn sentence(text: &str) -> String {
    let text: String = text.split_whitespace().join(" ").chars().take(LONGEST_TITLE).collect();
    match text.chars().last() {
        None => text,
        Some('.' | '?' | '!') => text + " ",
        Some(_) => text + ". ",
    }
}

fn abridged(warnings: &[String]) -> Vec<String> {
    let more = warnings.len().checked_sub(MOST_WARNINGS + 1).map(|count| format!("{} more warnings.", count + 1));
    warnings.iter().take(MOST_WARNINGS).map(|warning| format!("Warning: {warning}.")).chain(more).collect()
}

/// `caption` is LaTeX already.
fn environment(caption: &str, Piece { columns, rows, needs_small_type }: &Piece, notes: &[String]) -> String {
    let line = |row: &Vec<String>| {
        let cell = |(cell, column): (&String, &Column)| {
            if column.is_wrapped {
                format!("\\parbox[t]{{{:.1}pt}}{{\\raggedright {}\\strut}}", column.width, set(cell))
            } else {
                set(cell)
            }
        };
        let cells = row.iter().zip(columns).map(cell).join(" & ");
        // The braces keep a first cell from being read as an option of the line break before it.
        format!("    {}{cells} \\\\", if cells.starts_with(['[', '*']) { "{}" } else { "" })
    };
    let size = if *needs_small_type { "\\scriptsize\\setlength{\\tabcolsep}{2pt}" } else { "" };
    let lines = chain!(
        ["\\begin{table}".into(), "  \\centering".into(), format!("  \\caption{{{caption}}}\\smallskip{size}")],
        [format!("  \\begin{{tabular}}{{{}}}", "l".repeat(columns.len())), "    \\toprule".into()],
        rows.iter().take(1).map(line),
        ["    \\midrule".into()],
        rows.iter().skip(1).map(line),
        ["    \\bottomrule".into(), "  \\end{tabular}".into()],
        notes.iter().map(|note| format!("  \\par\\smallskip{{\\footnotesize {}}}", set(note))),
        ["\\end{table}".into()]
    );
    lines.map(|line: String| line + "\n").collect()
}
