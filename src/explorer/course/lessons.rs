//! The lessons, which are data: `assets/lessons.ron`, or a lecturer's own file.

use std::path::Path;

use itertools::Itertools;
use strum::VariantNames;

use super::exhibits::Exhibit;
use crate::analysis::Place;
use crate::error::{Error, Refusal, Result};
use crate::explorer::parameters::{Own, Parameter, Snapshot};
use crate::study::syntax::Node;
use crate::study::{Field, Form, Study, read_text, refusal, same_name, unknown};

const COURSE: &str = include_str!("../../../assets/lessons.ron");
const FIELDS: [&str; 12] = [
    "name", "part", "title", "text", "task", "question", "answer", "controls", "exhibit", "drawing", "cursor", "scene",
];
const CONTROLS: [(&str, Parameter); 10] = [
    ("size", Parameter::Size),
    ("time", Parameter::Time),
    ("space", Parameter::Space),
    ("mass", Parameter::MASS),
    ("mu", Parameter::Mu),
    ("beta", Parameter::Beta),
    ("gamma", Parameter::GAMMA),
    ("colors", Parameter::Field(Field::Colors)),
    ("nmax", Parameter::NMAX),
    ("bond", Parameter::BOND),
];

#[derive(Clone, Default)]
pub struct Lesson {
    /// One word, for the command line and for files. It may be empty.
    pub name: String,
    /// The title of the part of the course that starts here, if one does.
    pub part: String,
    pub title: String,
    pub text: String,
    /// Something to try.
    pub task: String,
    pub question: String,
    pub answer: String,
    /// If there are any, they take the place of the side bar.
    pub controls: Vec<Parameter>,
    /// It takes the place of the scene's view.
    pub exhibit: Option<Exhibit>,
    /// Lines that are shown beside the plots as they stand.
    pub drawing: Vec<String>,
    /// Where that of a phase diagram starts.
    pub cursor: Option<Place>,
    pub scene: Study,
}

impl Lesson {
    pub fn snapshot(&self) -> Snapshot {
        let mut study = self.scene.clone();
        study.scene.view = self.exhibit.map(Exhibit::view).or(study.scene.view);
        Snapshot { study, own: Own::ALL }
    }
}

/// The lessons in `file`, or the built-in ones. There is at least one.
pub fn lessons(file: Option<&Path>) -> Result<Vec<Lesson>> {
    let Some(file) = file else { return Ok(parse(COURSE)?) };
    parse(&read_text(file)?).map_err(|error| Error::Invalid(format!("{}: {error}", file.display())))
}

/// The position of the lesson with this name or number, or of the only one that has it in its title.
pub fn find_lesson(lessons: &[Lesson], wanted: &str) -> Result<usize> {
    let by_number = wanted.trim().parse::<usize>().ok().filter(|number| (1..=lessons.len()).contains(number));
    let by_name = || lessons.iter().position(|lesson| !lesson.name.is_empty() && same_name(&lesson.name, wanted));
    let is_in_title = |lesson: &Lesson| lesson.title.to_lowercase().contains(&wanted.trim().to_lowercase());
    let by_title = || lessons.iter().positions(is_in_title).exactly_one().ok();
    by_number.map(|number| number - 1).or_else(by_name).or_else(by_title).ok_or_else(|| {
        let numbers = format!("a number from 1 to {}", lessons.len());
        let names = lessons.iter().map(|lesson| lesson.name.as_str()).filter(|name| !name.is_empty());
        unknown("lesson", wanted, &names.chain([numbers.as_str()]).collect_vec()).into()
    })
}

fn parse(text: &str) -> Result<Vec<Lesson>, Refusal> {
    let lessons: Vec<Lesson> = Node::parse(text)?.items().iter().map(lesson).try_collect()?;
    if lessons.is_empty() { Err(Refusal::new("the file holds no lesson").on_line(1)) } else { Ok(lessons) }
}

fn lesson(record: &Node) -> Result<Lesson, Refusal> {
    let mut lesson = Lesson::default();
    for (name, node) in record.fields("a lesson")? {
        let prose = || node.text(name).map(|text| text.split_whitespace().join(" "));
        match &*name.to_lowercase() {
            "name" => lesson.name = name_of_a_lesson(node)?,
            "part" => lesson.part = prose()?,
            "cursor" => lesson.cursor = Some(cursor(node)?),
            "title" => lesson.title = prose()?,
            "text" => lesson.text = prose()?,
            "task" => lesson.task = prose()?,
            "question" => lesson.question = prose()?,
            "answer" => lesson.answer = prose()?,
            "controls" => lesson.controls = node.items().iter().map(control).try_collect()?,
            "exhibit" => lesson.exhibit = Some(exhibit(node)?),
            "drawing" => lesson.drawing = node.items().iter().map(|line| line.text(name)).try_collect()?,
            "scene" => lesson.scene = Study::from_node(node, Form::Quick)?,
            _ => return node.locate(Err(unknown("lesson field", name, &FIELDS))),
        }
    }
    Ok(lesson)
}

fn name_of_a_lesson(node: &Node) -> Result<String, Refusal> {
    const LONGEST: usize = 40;
    let name = node.text("name")?;
    let is_a_word =
        name.len() <= LONGEST && name.chars().all(|symbol| symbol.is_alphanumeric() || "_-".contains(symbol));
    let allowed = format!("use one word of up to {LONGEST} letters, digits and underscores");
    node.locate(if is_a_word { Ok(name) } else { Err(refusal("name", &name, allowed)) })
}

fn cursor(node: &Node) -> Result<Place, Refusal> {
    match node.read::<Vec<f64>>("cursor")?[..] {
        [mu, upright] => Ok(Place { mu, upright }),
        _ => node.locate(Err(refusal("cursor", &node.text("cursor")?, "use [γ²μ, T]"))),
    }
}

fn control(node: &Node) -> Result<Parameter, Refusal> {
    let name = node.text("controls")?;
    let known = CONTROLS.into_iter().find(|(own, _)| own.eq_ignore_ascii_case(&name));
    node.locate(known.map(|known| known.1).ok_or_else(|| unknown("control", &name, &CONTROLS.map(|(own, _)| own))))
}

fn exhibit(node: &Node) -> Result<Exhibit, Refusal> {
    let name = node.text("exhibit")?;
    node.locate(name.parse().map_err(|_| unknown("exhibit", &name, Exhibit::VARIANTS)))
}
