//! The file of one task: a record with a checksum, and who made it.

use serde::{Deserialize, Serialize};
use serde_json::value::RawValue;

use super::files::digest;
use super::key::TaskKey;
use super::v1;
use crate::PROGRAM_VERSION;
use crate::analysis::{Outcome, Task};
use crate::solvers::Revision;

/// Run files and JSON output have versions of their own.
const STORE_VERSION: usize = 2;

/// An outcome, or why the task failed.
pub type Stored = Result<Outcome, String>;

/// Why a file gives no result.
pub enum Unreadable {
    Damaged(String),
    /// It has this later format.
    Newer(usize),
}

#[derive(Serialize, Deserialize)]
struct Envelope<'a> {
    format: usize,
    program: String,
    /// Absent in format 1.
    engine_revision: Option<Revision>,
    checksum: String,
    #[serde(borrow)]
    record: &'a RawValue,
}

#[derive(Serialize, Deserialize)]
struct Record<T> {
    task: T,
    result: Stored,
}

pub fn encode(task: &Task, result: Stored, revision: Revision) -> String {
    let task = RawValue::from_string(TaskKey::of(task).text().into()).expect("a key is JSON");
    let record = serde_json::value::to_raw_value(&Record { task, result }).expect("outcomes are plain data");
    let envelope = Envelope {
        format: STORE_VERSION,
        program: PROGRAM_VERSION.into(),
        engine_revision: Some(revision),
        checksum: digest(record.get()),
        record: &record,
    };
    serde_json::to_string(&envelope).expect("outcomes are plain data") + "\n"
}

/// The format of a file, if it is later than this program's.
pub fn newer_format(text: &str) -> Option<usize> {
    #[derive(Deserialize)]
    struct Version {
        format: usize,
    }
    serde_json::from_str(text).ok().map(|Version { format }| format).filter(|&format| format > STORE_VERSION)
}

/// That of the task which a text of [`encode`] belongs to.
pub fn key(text: &str) -> Result<TaskKey, Unreadable> {
    #[derive(Deserialize)]
    struct Head {
        task: serde_json::Value,
    }
    if let Some(format) = newer_format(text) {
        return Err(Unreadable::Newer(format));
    }
    let head = serde_json::from_str(text).and_then(|Envelope { record, .. }| serde_json::from_str(record.get()));
    head.map(|Head { task }| TaskKey::of_json(task)).map_err(|cause| Unreadable::Damaged(cause.to_string()))
}

/// Reads a file of any format so far, which must belong to `task`.
pub fn decode(text: &str, task: &Task) -> Result<Stored, Unreadable> {
    let damaged = |cause: serde_json::Error| Unreadable::Damaged(cause.to_string());
    if let Some(format) = newer_format(text) {
        return Err(Unreadable::Newer(format));
    }
    let envelope: Envelope = serde_json::from_str(text).map_err(damaged)?;
    let record = envelope.record.get();
    if digest(record) != envelope.checksum {
        return Err(Unreadable::Damaged("its checksum does not match".into()));
    }
    let stored = if envelope.format == v1::FORMAT {
        v1::decode(record, task).map_err(damaged)?
    } else {
        let Record { task: own, result } = serde_json::from_str(record).map_err(damaged)?;
        (TaskKey::of_json(own) == TaskKey::of(task)).then_some(result)
    };
    let stored = stored.ok_or_else(|| Unreadable::Damaged("it belongs to other parameters".into()))?;
    let revision = envelope.engine_revision.unwrap_or(Revision::FIRST);
    Ok(stored.map(|outcome| Outcome { revision, ..outcome }))
}
