//! The lessons, which are data: `assets/lessons.ron`, or a lecturer's own file.

use std::path::Path;

use itertools::Itertools;
use strum::VariantNames;

use super::exhibits::Exhibit;
use crate::error::{Error, Refusal, Result};
use crate::explorer::parameters::{Own, Parameter, Snapshot};
use crate::study::syntax::Node;
use crate::study::{Field, Form, Study, read_text, unknown};

const COURSE: &str = include_str!("../../../assets/lessons.ron");
const FIELDS: [&str; 9] = ["title", "text", "task", "question", "answer", "controls", "exhibit", "drawing", "scene"];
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

fn parse(text: &str) -> Result<Vec<Lesson>, Refusal> {
    let lessons: Vec<Lesson> = Node::parse(text)?.items().iter().map(lesson).try_collect()?;
    if lessons.is_empty() { Err(Refusal::new("the file holds no lesson").on_line(1)) } else { Ok(lessons) }
}

fn lesson(record: &Node) -> Result<Lesson, Refusal> {
    let mut lesson = Lesson::default();
    for (name, node) in record.fields("a lesson")? {
        let prose = || node.text(name).map(|text| text.split_whitespace().join(" "));
        match &*name.to_lowercase() {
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

fn control(node: &Node) -> Result<Parameter, Refusal> {
    let name = node.text("controls")?;
    let known = CONTROLS.into_iter().find(|(own, _)| own.eq_ignore_ascii_case(&name));
    node.locate(known.map(|known| known.1).ok_or_else(|| unknown("control", &name, &CONTROLS.map(|(own, _)| own))))
}

fn exhibit(node: &Node) -> Result<Exhibit, Refusal> {
    let name = node.text("exhibit")?;
    node.locate(name.parse().map_err(|_| unknown("exhibit", &name, Exhibit::VARIANTS)))
}
