//! Results as tables for LaTeX. They need the package booktabs, and hold nothing but ASCII.

use itertools::{Itertools, chain};

use super::table::{self, Detail, most_digits, notes_on_sums};
use super::typesetting::{Level, Run, runs, typeset_numbers};
use super::{Report, TaskReport, flavour_line, warnings};
use crate::analysis::Job;
use crate::store::digest;
use crate::study::{Solved, Study};

/// TeX sets a caption in one box first, which may not be wider than 5.7 m.
const LONGEST_CAPTION: usize = 1200;
const MOST_WARNINGS: usize = 8;
const ROWS_ON_A_PAGE: usize = 42;

/// One table for each part of the study.
pub fn tables(report: &Report) -> String {
    let (study, missing) = (&report.study, report.missing());
    let of_part = |(part, own): (&Study, &[Solved])| {
        let title = [&study.title, &part.title].into_iter().filter(|title| !title.is_empty()).dedup().join(": ");
        let rows = rows(part, own);
        let warnings = chain(warnings(own), missing.iter().map(|case| format!("no result for {case}")));
        let notes = chain(notes_on_sums(part, &rows), abridged(warnings.collect())).collect_vec();
        let pages = rows[1..]
            .chunks(ROWS_ON_A_PAGE)
            .map(|page| table(&title, &caption(part, own), &[&rows[..1], page].concat(), &notes));
        // LaTeX can hold only so many tables back.
        { pages }.join("\\clearpage\n")
    };
    format!("% Needs \\usepackage{{booktabs}}.\n{}", study.by_part(&report.solved()).map(of_part).join("\n"))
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
    let errors = results[0].case.task.wants_errors().then(|| "Brackets hold the truncation error.".into());
    chain!([summary + "."], flavour_line(study), errors).join(" ")
}

fn rows(study: &Study, results: &[Solved]) -> Vec<Vec<String>> {
    let digits = most_digits(results);
    let TaskReport { task, outcome, quantities, .. } = TaskReport::new(study, results[0]);
    let is_alone = study.sweep.is_empty() && study.betas.is_empty();
    match (&task.job, &outcome.samples[..], &outcome.transitions[..]) {
        (Job::Point, [sample], _) if is_alone => table::point_rows(sample, &quantities, task, 13),
        (Job::Transition { .. }, _, [step]) if is_alone && step.rho_fit.is_some() => {
            table::fit_rows(step, task, digits)
        }
        _ => table::sweep_rows(study, results, Detail::Positions, digits),
    }
}

fn abridged(warnings: Vec<String>) -> Vec<String> {
    let more = warnings.len().checked_sub(MOST_WARNINGS + 1).map(|count| format!("{} more warnings.", count + 1));
    warnings.iter().take(MOST_WARNINGS).map(|warning| format!("Warning: {warning}.")).chain(more).collect()
}

fn table(title: &str, caption: &str, rows: &[Vec<String>], notes: &[String]) -> String {
    let columns = rows.iter().map(Vec::len).max().unwrap_or(1);
    // The braces keep a first cell from being read as an option of the line break before it.
    let line = |row: &Vec<String>| {
        let cells = row.iter().map(|cell| set(cell)).pad_using(columns, |_| String::new()).join(" & ");
        format!("    {}{cells} \\\\", if cells.starts_with(['[', '*']) { "{}" } else { "" })
    };
    let title = title.split_whitespace().join(" ");
    let stop = if title.is_empty() {
        ""
    } else if title.ends_with(['.', '?', '!']) {
        " "
    } else {
        ". "
    };
    let title = escaped(&title.chars().take(LONGEST_CAPTION).collect::<String>());
    let lines = chain!(
        [
            "\\begin{table}".into(),
            "  \\centering".into(),
            format!("  \\caption{{{title}{stop}{}}}\\smallskip", set(caption))
        ],
        [format!("  \\begin{{tabular}}{{{}}}", "l".repeat(columns)), "    \\toprule".into()],
        rows.iter().take(1).map(line),
        ["    \\midrule".into()],
        rows.iter().skip(1).map(line),
        ["    \\bottomrule".into(), "  \\end{tabular}".into()],
        notes.iter().map(|note| format!("  \\par\\smallskip{{\\footnotesize {}}}", set(note))),
        ["\\end{table}".into()]
    );
    lines.map(|line: String| line + "\n").collect()
}

/// The program's own text, with its numbers and indices as mathematics.
fn set(text: &str) -> String {
    let run = |Run { level, text }: Run| match level {
        Level::Base => escaped(&text),
        Level::Sub => format!("$_{{{}}}$", in_mathematics(&text)),
        Level::Super => format!("$^{{{}}}$", in_mathematics(&text)),
    };
    // Neighbouring pieces of mathematics become one. A dollar of the text is spelt out, so none is met here.
    runs(&typeset_numbers(text)).into_iter().map(run).join("").replace("$$", "")
}

fn in_mathematics(text: &str) -> String {
    text.chars().map(|symbol| mathematics(symbol).map_or(symbol.into(), |command| format!("{{{command}}}"))).join("")
}

/// Any text, as text. What pdfLaTeX has no glyph for is named by its code.
fn escaped(text: &str) -> String {
    let of_symbol = |symbol: char| match symbol {
        '&' | '%' | '#' | '_' | '{' | '}' => format!("\\{symbol}"),
        '$' => "\\textdollar{}".into(),
        '\\' => "\\textbackslash{}".into(),
        '~' => "\\textasciitilde{}".into(),
        '^' => "\\textasciicircum{}".into(),
        '<' => "\\textless{}".into(),
        '>' => "\\textgreater{}".into(),
        '|' => "\\textbar{}".into(),
        '"' | '”' => "''".into(),
        '“' => "``".into(),
        '’' => "'".into(),
        '–' => "--".into(),
        '—' => "---".into(),
        'ß' => "\\ss{}".into(),
        ' '..='~' => symbol.into(),
        _ if symbol.is_whitespace() || symbol.is_control() => " ".into(),
        _ => match (mathematics(symbol), accented(symbol), &runs(&symbol.to_string())[..]) {
            (Some(command), ..) => format!("${{{command}}}$"),
            (_, Some(letter), _) => letter,
            (.., [Run { level: Level::Sub, text }]) => format!("${{}}_{{{text}}}$"),
            (.., [Run { level: Level::Super, text }]) => format!("${{}}^{{{}}}$", in_mathematics(text)),
            _ => format!("[U+{:04X}]", u32::from(symbol)),
        },
    };
    text.chars().map(of_symbol).join("").replace("$$", "")
}

fn mathematics(symbol: char) -> Option<String> {
    const GREEK: &str = "αalpha βbeta γgamma δdelta εvarepsilon ζzeta ηeta θtheta κkappa λlambda μmu µmu νnu ξxi πpi ρrho σsigma \
        τtau φvarphi χchi ψpsi ωomega ΓGamma ΔDelta ΘTheta ΛLambda ΠPi ΣSigma ΦPhi ΨPsi ΩOmega";
    const SIGNS: &str = "×times ±pm ≈approx ≤le ≥ge ≠ne ∞infty ∂partial →to ⟨langle ⟩rangle ·cdot …ldots";
    let name = chain(GREEK.split_whitespace(), SIGNS.split_whitespace()).find_map(|entry| entry.strip_prefix(symbol));
    name.map(|name| format!("\\{name}")).or((symbol == '−').then(|| "-".into()))
}

fn accented(symbol: char) -> Option<String> {
    const ACCENTS: [(char, &str, &str); 5] = [
        ('"', "äëöüÄÖÜ", "aeouAOU"),
        ('\'', "áéíóúÉ", "aeiouE"),
        ('`', "àèìòù", "aeiou"),
        ('^', "âêîôû", "aeiou"),
        ('~', "ãñõ", "ano"),
    ];
    ACCENTS.into_iter().find_map(|(accent, marked, plain)| {
        marked
            .chars()
            .zip(plain.chars())
            .find(|pair| pair.0 == symbol)
            .map(|(_, letter)| format!("\\{accent}{{{letter}}}"))
    })
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn numbers_become_mathematics_and_a_title_stays_text() {
        assert_eq!(set("ρ_B,₀ = -7.8(2)e-9"), r"${\rho}_{B,0}$ = ${-}$7.8(2)${\times}$10$^{{-}9}$");
        assert_eq!(
            escaped("50% & $x_1$ \\input{ö} 漢"),
            r#"50\% \& \textdollar{}x\_1\textdollar{} \textbackslash{}input\{\"{o}\} [U+6F22]"#
        );
    }
}
