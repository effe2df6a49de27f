//! The guided tour, which is data: `assets/lessons.ron`, or a lecturer's own file.

use std::path::Path;

use itertools::Itertools;

use super::app::Setup;
use super::suggestions::Own;
use crate::error::{Error, Refusal, Result};
use crate::study::syntax::Node;
use crate::study::{Form, Study, read_text, unknown};

const TOUR: &str = include_str!("../../assets/lessons.ron");
const FIELDS: [&str; 5] = ["title", "text", "task", "drawing", "scene"];

#[derive(Clone, Default)]
pub struct Lesson {
    pub title: String,
    pub text: String,
    /// Something to try.
    pub task: String,
    /// Lines that are shown beside the plots as they stand.
    pub drawing: Vec<String>,
    pub scene: Study,
}

impl Lesson {
    pub fn setup(&self) -> Setup {
        Setup { study: self.scene.clone(), own: Own::ALL }
    }
}

/// The lessons in `file`, or the built-in ones. There is at least one.
pub fn lessons(file: Option<&Path>) -> Result<Vec<Lesson>> {
    let Some(file) = file else { return Ok(parse(TOUR)?) };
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
            "drawing" => lesson.drawing = node.items().iter().map(|line| line.text(name)).try_collect()?,
            "scene" => lesson.scene = Study::from_node(node, Form::Quick)?,
            _ => return node.locate(Err(unknown("lesson field", name, &FIELDS))),
        }
    }
    Ok(lesson)
}
