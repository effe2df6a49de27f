//! The report as JSON. The structs here are its schema, which `docs/formats.md` explains.

mod diagram;
pub mod edits;
mod named;
mod parameters;
mod point;
mod result;
mod transition;

use serde::{Deserialize, Serialize, Serializer};

use self::diagram::DiagramLine;
pub use self::parameters::{of_value, parameters};
use self::result::TaskResult;
use super::Report;
use super::diagram::Diagram;
use crate::PROGRAM_VERSION;
use crate::solvers::Revision;

/// Rises when a field goes or changes its meaning, and not for a new one.
pub const JSON_VERSION: usize = 1;

/// What lets a file be understood, and run again, by itself.
#[derive(Serialize)]
struct Envelope<Body> {
    program: &'static str,
    version: &'static str,
    format: usize,
    #[serde(flatten)]
    body: Body,
    run_file: String,
}

#[derive(Serialize)]
struct Several<'a> {
    results: Vec<TaskResult<'a>>,
    /// One text, because pandas reads an object only if all its lists have the same length.
    missing: String,
    #[serde(skip_serializing_if = "Vec::is_empty")]
    diagrams: Vec<DiagramLine>,
}

impl Serialize for Report {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        match self.only_task() {
            Some(only) => envelope(self, TaskResult::new(&only)).serialize(serializer),
            None => envelope(self, Several::new(self)).serialize(serializer),
        }
    }
}

pub fn text(document: &impl Serialize) -> String {
    serde_json::to_string_pretty(document).expect("a report is plain data") + "\n"
}

/// With a list of results, even if there is only one.
pub fn as_a_sweep(report: &Report) -> impl Serialize {
    envelope(report, Several::new(report))
}

fn envelope<Body>(report: &Report, body: Body) -> Envelope<Body> {
    Envelope {
        program: "osghotrg",
        version: PROGRAM_VERSION,
        format: JSON_VERSION,
        body,
        run_file: report.study.to_ron(),
    }
}

impl<'a> Several<'a> {
    fn new(report: &'a Report) -> Self {
        let solved = report.solved();
        Self {
            results: report.tasks().iter().map(TaskResult::new).collect(),
            missing: report.missing().join("; "),
            diagrams: Diagram::all(&solved).iter().map(|diagram| DiagramLine::new(diagram, &solved)).collect(),
        }
    }
}

/// What tells one of these documents when it is read back.
#[derive(Deserialize)]
pub struct Document {
    program: String,
    pub format: usize,
    #[serde(default)]
    pub run_file: String,
    #[serde(default)]
    results: Vec<Origin>,
}

#[derive(Deserialize)]
struct Origin {
    engine_revision: Option<Revision>,
}

impl Document {
    pub fn read(text: &str) -> Option<Self> {
        serde_json::from_str::<Self>(text).ok().filter(|document| document.program == "osghotrg")
    }

    pub fn names_revisions(&self) -> bool {
        self.results.iter().any(|result| result.engine_revision.is_some())
    }
}
