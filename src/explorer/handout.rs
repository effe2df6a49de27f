//! The lessons as one Markdown file, with each picture as its lesson opens.

use std::path::{Path, PathBuf};

use itertools::{Itertools, chain};

use super::app::{App, Start};
use super::course::Lesson;
use super::display::Display;
use super::picture::{Numbers, TextBlock};
use super::ui;
use super::work::messages::{Assignment, TaskNews};
use super::work::{News, SweepRunner, Work};
use crate::batch::figures::Kind;
use crate::error::{Error, Result, require};
use crate::memory::Bytes;
use crate::report::svg::{Image, Page};
use crate::report::typesetting::typeset;
use crate::store::{digest, write_atomically};
use crate::study::{View, read_text};

const FILE: &str = "course.md";
/// Of the living lattice. Its averages have errors after that.
const ROUNDS: usize = 4;

/// Returns the path of the handout. `on_lesson` hears the position of each as its work starts.
pub fn write_handout(
    lessons: &[Lesson],
    folder: &Path,
    memory: Bytes,
    mut on_lesson: impl FnMut(usize),
) -> Result<PathBuf> {
    let path = folder.join(FILE);
    let figures = (1..).zip(lessons).map(|(number, lesson)| figure_file(number, lesson)).collect_vec();
    spare(&path, read_text(&path).is_ok_and(|text| is_sealed(&text)))?;
    for figure in figures.iter().map(|name| folder.join(name)) {
        spare(&figure, Kind::Image(Image::Svg).wrote(&figure))?;
    }
    std::fs::create_dir_all(folder).map_err(|cause| Error::io("create", folder, cause))?;

    let mut paragraphs = vec!["# Lattice QCD at strong coupling".to_string()];
    paragraphs.push("Each picture is that with which its lesson opens. The keys are those of `osghotrg learn`.".into());
    for (position, (lesson, figure)) in lessons.iter().zip(&figures).enumerate() {
        on_lesson(position);
        let app = opened(lesson, memory)?;
        let picture = app.picture();
        paragraphs.extend(introduction(position + 1, lesson));
        if app.view() == View::Lattice {
            paragraphs.push(verbatim(&ui::living_lattice(&app)));
        }
        if !picture.figure.panels.is_empty() {
            write_atomically(&folder.join(figure), Image::Svg.of(&picture.figure, Page::default())?)?;
            paragraphs.push(format!("![{}]({figure})", escaped(&lesson.title)));
        }
        paragraphs.extend(numbers(&picture.numbers));
        paragraphs.extend(picture.figure.notes.iter().map(|note| format!("Warning: {}", escaped(note))));
        paragraphs.extend(chain(prompt("Try", &lesson.task), prompt("Question", &lesson.question)));
    }
    let answers = (1..).zip(lessons).filter_map(|(number, lesson)| prompt(&format!("Lesson {number}"), &lesson.answer));
    let answers = answers.collect_vec();
    paragraphs.extend((!answers.is_empty()).then(|| "## Answers".to_string()).into_iter().chain(answers));
    let text = paragraphs.join("\n\n") + "\n";
    write_atomically(&path, format!("{text}{}", seal(&text)))?;
    Ok(path)
}

fn figure_file(number: usize, lesson: &Lesson) -> String {
    format!("{number:02}{}{}.svg", if lesson.name.is_empty() { "" } else { "-" }, lesson.name)
}

/// The last line, which tells a handout that nobody has edited.
fn seal(text: &str) -> String {
    format!("\n<!-- osghotrg {} -->\n", digest(text))
}

fn is_sealed(text: &str) -> bool {
    text.rfind("\n<!-- osghotrg").is_some_and(|end| text[end..] == seal(&text[..end]))
}

fn spare(path: &Path, is_own: bool) -> Result<()> {
    require!(
        is_own || !path.exists(),
        "{} is your own file, so it is kept: move it, or choose another folder",
        path.display()
    );
    Ok(())
}

/// The explorer on this lesson, once all its work is done.
fn opened(lesson: &Lesson, memory: Bytes) -> Result<App> {
    let mut app =
        App::new(Start::Lessons { lessons: vec![lesson.clone()], first: 0 }, Display::default(), memory, None);
    let mut runner = SweepRunner::new(memory, None, None);
    let finished = |assignment: &Assignment| TaskNews::Finished(assignment.fulfil(None, &mut |_| ()), 0.0);
    let mut rounds = 0;
    let mut is_busy = true;
    while std::mem::take(&mut is_busy) {
        // No key will come that these tasks could be ready for.
        if app.work.results.agenda.plane.is_some() {
            app.work.results.agenda.support.clear();
        }
        if app.work.has_waiting_work() {
            app.work.approve();
        }
        for work in app.dispatch() {
            is_busy = true;
            match work {
                Work::Task(queue, assignment) => app.receive(News::Task(queue, finished(&assignment).into())),
                Work::Sweep(command) => runner.obey(command),
                Work::Round(round) if rounds < ROUNDS => {
                    let mut simulation = round.start();
                    simulation.advance();
                    app.receive(News::Sampled(simulation.into()));
                    rounds += 1;
                }
                Work::Round(_) => {}
            }
        }
        while let Some(assignment) = runner.next_assignment() {
            runner.receive(finished(&assignment));
        }
        for update in [runner.new_report(), runner.new_tally()].into_iter().flatten() {
            app.receive(News::Sweep(update));
            is_busy = true;
        }
    }
    let trouble = app.work.trouble();
    require!(trouble.is_empty(), "the lesson {:?} has no picture: {}", lesson.title, trouble.join("; "));
    Ok(app)
}

fn introduction(number: usize, lesson: &Lesson) -> Vec<String> {
    let part = (!lesson.part.is_empty()).then(|| format!("## {}", escaped(&lesson.part)));
    let name = (!lesson.name.is_empty()).then(|| format!("Its name for `osghotrg learn` is `{}`.", lesson.name));
    let drawing = (!lesson.drawing.is_empty()).then(|| verbatim(&lesson.drawing));
    chain!(part, [format!("### {number}. {}", escaped(&lesson.title))], name, [escaped(&lesson.text)], drawing)
        .collect()
}

fn prompt(lead: &str, text: &str) -> Option<String> {
    (!text.is_empty()).then(|| format!("**{lead}:** {}", escaped(text)))
}

fn numbers(Numbers { title, blocks }: &Numbers) -> Vec<String> {
    let set = |text: &str| escaped(&typeset(text));
    let table = |rows: &[Vec<String>]| {
        let line = |row: &Vec<String>| format!("| {} |", row.iter().map(|cell| set(cell)).join(" | "));
        let rule = format!("|{}", "---|".repeat(rows.first().map_or(0, Vec::len)));
        let filled = rows.iter().skip(1).filter(|row| row.iter().any(|cell| !cell.is_empty()));
        chain!(rows.first().map(line), [rule], filled.map(line)).join("\n")
    };
    let block = |block: &TextBlock| match block {
        TextBlock::Headline(words) => format!("**{}**", set(words)),
        TextBlock::Prose(words) => set(words),
        TextBlock::Drawing(lines) => verbatim(lines),
        TextBlock::Table(rows) => table(rows),
        TextBlock::Sweep(report) => table(&report.rows(0, report.row_count)),
    };
    chain((!blocks.is_empty()).then(|| format!("*{}*", set(title))), blocks.iter().map(block)).collect()
}

fn verbatim(lines: &[String]) -> String {
    // An indented block has no end that a line could fake.
    let indented = |line: &String| format!("    {}", line.replace(char::is_control, " ")).trim_end().to_string();
    lines.iter().map(indented).join("\n")
}

/// A lecturer's text stays text.
fn escaped(text: &str) -> String {
    let mut plain = String::new();
    for (position, symbol) in text.chars().filter(|symbol| !symbol.is_control()).enumerate() {
        if "\\`*_<>[]#|$~&".contains(symbol) || (position == 0 && "+-=".contains(symbol)) {
            plain.push('\\');
        }
        plain.push(symbol);
    }
    plain
}
