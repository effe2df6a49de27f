//! A report in the forms that a binding shows.

use std::collections::HashMap;
use std::path::Path;

use itertools::Itertools;
use serde::{Deserialize, Serialize};
use serde_json::{Map, Value};

use super::watch::Watch;
use crate::analysis::Job;
use crate::batch::figures::Design;
use crate::error::{Error, Result, require};
use crate::progress::Control;
use crate::report::arrays::{self, Arrays, Summing};
use crate::report::sketch::Sketch;
use crate::report::{self, Report, json, plots, table};
use crate::store::record::{self, Unreadable};
use crate::store::{Store, TaskKey};
use crate::study::{Field, Form, Solved, Study, number_text};
use crate::warning::{Warning, WarningKind};

pub struct Answer(Report);

#[derive(Serialize)]
pub struct Note {
    kind: WarningKind,
    text: String,
}

/// An answer in the formats of a folder of results, which every later release reads.
#[derive(Serialize, Deserialize)]
pub struct Packed {
    run_file: String,
    records: Vec<String>,
}

#[derive(Serialize)]
pub struct Summary {
    /// The names of its parts, if it has any.
    parts: Vec<String>,
    warnings: Vec<Note>,
}

/// The whole study, or one of its parts.
#[derive(Serialize)]
pub struct Contents {
    job: String,
    /// Whether errors were estimated for all tasks.
    has_errors: bool,
    /// Those that all tasks share.
    parameters: Map<String, Value>,
    arrays: Arrays,
}

#[derive(Serialize)]
pub struct Drawing {
    sketch: Sketch,
    warnings: Vec<String>,
}

impl Note {
    pub(super) fn of(warning: &Warning) -> Self {
        Self { kind: warning.kind, text: warning.text.clone() }
    }
}

impl Answer {
    /// Adds what overlays need. A report without any result is its first failure.
    pub(super) fn new(mut report: Report, control: &Control) -> Result<Self> {
        if let Some(failure) = report.failures.first().filter(|_| report.is_empty()) {
            return Err(failure.error.clone());
        }
        for task in plots::supporting_tasks_of(&report.study)? {
            report.add(&task, control).ok();
        }
        control.check()?;
        Ok(Self(report))
    }

    /// Of a folder's plan, as far as it is done.
    pub fn load(folder: &Path, watch: &Watch) -> Result<Self> {
        let store = Store::at(folder);
        let report = Report::stored(&store.study()?, &store)?;
        require!(!report.is_empty(), "{} has no finished task yet: see `osghotrg status`", folder.display());
        Self::new(report, &watch.control)
    }

    pub fn summary(&self) -> Summary {
        let Self(report) = self;
        let mut warnings = report::warnings(&report.solved());
        warnings.extend(self.gaps().map(|text| WarningKind::MissingPoints.says(text)));
        warnings.extend(self.steps_without_a_position().map(|text| WarningKind::Unavailable.says(text)));
        Summary {
            parts: report.study.named_parts().into_iter().flatten().map(|part| part.name).collect(),
            warnings: warnings.iter().map(Note::of).collect(),
        }
    }

    fn gaps(&self) -> Option<String> {
        let Self(report) = self;
        let missing = report.missing();
        let cause = report.failures.first().map(|failure| format!(" ({})", failure.error)).unwrap_or_default();
        let others = if missing.len() > 1 { format!(", nor for {} more", missing.len() - 1) } else { String::new() };
        Some(format!("no result for {}{cause}{others}", missing.first()?))
    }

    /// A table says why there is no μc, and an array would only have NaN.
    fn steps_without_a_position(&self) -> Option<String> {
        let reason = |Solved { case, outcome }: Solved| {
            let unplaced = outcome.transitions.iter().find(|step| !step.status.is_placed());
            let reason = match unplaced {
                Some(step) => step.reason.as_deref().unwrap_or(step.status.words()),
                None if matches!(case.task.job, Job::Transition { .. }) && outcome.transitions.is_empty() => "no step",
                None => return None,
            };
            Some(format!("mu_c is unknown for {}: {reason}", case.describe()))
        };
        let reasons = self.0.solved().into_iter().filter_map(reason).collect_vec();
        let others =
            if reasons.len() > 1 { format!(" (likewise for {} more)", reasons.len() - 1) } else { String::new() };
        Some(format!("{}{others}", reasons.first()?))
    }

    /// One of its parts as a study of its own.
    pub fn part(&self, position: usize) -> Result<Self> {
        let whole = &self.0.study;
        require!(position < whole.parts.len(), "there is no part {position}");
        self.0.for_study(&whole.parts[position]).map(Self)
    }

    /// It must have no parts.
    pub fn contents(&self) -> Contents {
        let Self(report) = self;
        let of_tasks = report.cases.iter().map(|case| json::parameters(&Study::of_task(&case.task)));
        let shared = of_tasks.reduce(|mut shared, own| {
            shared.retain(|name, value| own.get(name) == Some(value));
            shared
        });
        Contents {
            job: report.study.job_kind().to_string(),
            has_errors: report.cases.iter().all(|case| case.task.wants_errors()),
            parameters: shared.unwrap_or_default(),
            arrays: arrays::of(report, None),
        }
    }

    pub fn sums(&self, name: &str, betas: &[f64], is_canonical: bool) -> Result<Arrays> {
        const MOST: usize = 10_000;
        require!((1..=MOST).contains(&betas.len()), "{} values of beta are not allowed: use 1 to {MOST}", betas.len());
        let mut study = Study::default();
        for &beta in betas {
            study.set(&Field::Beta.parse(&number_text(beta))?)?;
        }
        Ok(arrays::of(&self.0, Some(Summing { name, betas, is_canonical })))
    }

    /// `plots` replaces those of the study.
    pub fn drawing(&self, plots: Option<&str>) -> Result<Drawing> {
        let mut study = self.0.study.clone();
        if let Some(plots) = plots {
            study.set_everywhere(&Field::Plots.parse(plots)?)?;
        }
        let drawn = Design::default().draw(&self.0.for_study(&study)?)?;
        Ok(Drawing { sketch: Sketch::of(&drawn.figure), warnings: drawn.warnings })
    }

    pub fn table(&self) -> String {
        table::text(&self.0) + &self.gaps().unwrap_or_default()
    }

    pub fn json(&self) -> String {
        json::text(&self.0)
    }

    pub fn pack(&self) -> Result<Packed> {
        let Self(report) = self;
        let record = |task| {
            let outcome = report.outcome(task)?;
            Some(record::encode(task, Ok(outcome.clone()), outcome.revision))
        };
        let tasks = plots::tasks_of(&report.study)?;
        Ok(Packed { run_file: report.study.to_ron(), records: tasks.iter().filter_map(record).collect() })
    }

    pub fn unpack(packed: &Packed) -> Result<Self> {
        let study = Study::parse(&packed.run_file, Form::Quick)?;
        let mut report = Report::empty(&study)?;
        let mut records = HashMap::new();
        for text in &packed.records {
            records.insert(record::key(text).map_err(unreadable)?, text);
        }
        for task in plots::tasks_of(&study)? {
            let Some(text) = records.get(&TaskKey::of(&task)) else { continue };
            report.insert(&task, record::decode(text, &task).map_err(unreadable)?.map_err(Error::Numerical)?);
        }
        Ok(Self(report))
    }
}

fn unreadable(cause: Unreadable) -> Error {
    Error::Invalid(match cause {
        Unreadable::Damaged(cause) => format!("this result is damaged: {cause}"),
        Unreadable::Newer(format) => format!("this result has format version {format}: use a newer osghotrg"),
    })
}
