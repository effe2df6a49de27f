//! A folder of results that survives any interruption and can be shared by several processes.
//!
//! A task has one file for each engine revision that has computed it, named by the hash of its key. The
//! file appears under that name only when it is complete.

mod claim;
mod files;
mod key;
mod plan;
pub mod record;
#[cfg(test)]
mod tests;
mod v1;

use std::fs;
use std::io::ErrorKind;
use std::path::{Path, PathBuf};
use std::time::SystemTime;

pub use self::claim::{Attempt, Claim};
pub use self::files::{Seal, digest, write_atomically};
pub use self::key::TaskKey;

use self::record::Unreadable;
use crate::analysis::{Completion, Outcome, Task};
use crate::error::{Error, Result};
use crate::solvers::Revision;

#[derive(Clone)]
pub struct Store {
    folder: PathBuf,
    /// That of the engine which computes for it.
    revision: Revision,
}

/// What the folder holds for one task.
#[derive(Debug)]
pub enum Holding {
    Current(Box<Outcome>),
    /// From an earlier engine revision.
    Older(Box<Outcome>),
    /// Stopped for lack of memory, in any revision.
    Unfinished(Box<Outcome>),
    Failed(String),
    Missing,
    Damaged {
        path: PathBuf,
        cause: String,
    },
    /// Written in a later format, so it is neither read nor replaced.
    Newer {
        path: PathBuf,
        format: usize,
    },
}

impl Holding {
    pub fn into_outcome(self) -> Option<Outcome> {
        match self {
            Self::Current(outcome) | Self::Older(outcome) | Self::Unfinished(outcome) => Some(*outcome),
            Self::Failed(_) | Self::Missing | Self::Damaged { .. } | Self::Newer { .. } => None,
        }
    }

    /// The outcome that this engine can go on from.
    pub fn into_unfinished(self) -> Option<Outcome> {
        let Self::Unfinished(outcome) = self else { return None };
        Some(*outcome).filter(|outcome| outcome.revision == Revision::CURRENT)
    }
}

pub fn refuse_newer(path: &Path, format: usize) -> Error {
    Error::Invalid(format!("{} has format version {format}, so it is kept: use a newer osghotrg", path.display()))
}

impl Store {
    pub fn at(folder: &Path) -> Self {
        Self { folder: folder.into(), revision: Revision::CURRENT }
    }

    pub fn folder(&self) -> &Path {
        &self.folder
    }

    /// The script of its job array.
    pub fn script(&self) -> PathBuf {
        self.folder.join("job.sbatch")
    }

    fn results(&self) -> PathBuf {
        self.folder.join("results")
    }

    fn path(&self, task: &Task, Revision(number): Revision) -> PathBuf {
        self.results().join(format!("{}.r{number}.json", TaskKey::of(task).hash()))
    }

    /// Where a result of one revision may lie, the latest format first.
    fn paths(&self, task: &Task, revision: Revision) -> Vec<PathBuf> {
        let format_1 = if revision == Revision::FIRST { v1::file_names(task) } else { Vec::new() };
        [self.path(task, revision)].into_iter().chain(format_1.iter().map(|name| self.results().join(name))).collect()
    }

    /// Whether this engine has a file for the task, without reading it.
    pub fn has_current(&self, task: &Task) -> bool {
        self.paths(task, self.revision).iter().any(|path| path.exists())
    }

    /// The entry of the latest revision. A failure does not hide an earlier result.
    pub fn read(&self, task: &Task) -> Holding {
        let revisions = (Revision::FIRST.0..=self.revision.0).rev().map(Revision);
        let mut failure = None;
        let files = revisions.flat_map(|revision| {
            let task = task.as_computed_by(revision);
            self.paths(&task, revision).into_iter().map(move |path| self.read_file(path, &task))
        });
        for entry in files {
            match entry {
                Holding::Missing => {}
                failed @ Holding::Failed(_) => failure = failure.or(Some(failed)),
                entry => return entry,
            }
        }
        failure.unwrap_or(Holding::Missing)
    }

    fn read_file(&self, path: PathBuf, task: &Task) -> Holding {
        let text = match fs::read_to_string(&path) {
            Ok(text) => text,
            Err(cause) if matches!(cause.kind(), ErrorKind::NotFound | ErrorKind::NotADirectory) => {
                return Holding::Missing;
            }
            Err(cause) => return Holding::Damaged { path, cause: cause.to_string() },
        };
        match record::decode(&text, task) {
            Ok(Ok(outcome)) if outcome.completion == Completion::OutOfMemory => Holding::Unfinished(outcome.into()),
            Ok(Ok(outcome)) if outcome.revision == self.revision => Holding::Current(outcome.into()),
            Ok(Ok(outcome)) => Holding::Older(outcome.into()),
            Ok(Err(cause)) => Holding::Failed(cause),
            Err(Unreadable::Damaged(cause)) => Holding::Damaged { path, cause },
            Err(Unreadable::Newer(format)) => Holding::Newer { path, format },
        }
    }

    /// Replaces the file of this engine revision, and leaves those of others beside it.
    pub fn write(&self, task: &Task, result: &Result<Outcome>) -> Result<()> {
        let path = self.path(task, self.revision);
        if let Some(format) = newer_format(&path) {
            return Err(refuse_newer(&path, format));
        }
        let stored = result.clone().map_err(|failure| failure.to_string());
        write_atomically(&path, record::encode(task, stored, self.revision))
    }

    fn lock_path(&self, task: &Task) -> PathBuf {
        self.folder.join("locks").join(TaskKey::of(task).hash())
    }

    /// `None` while another process computes the task. Where the file system has no locks, both
    /// compute it and write the same bytes.
    pub fn claim(&self, task: &Task) -> Option<Claim> {
        fs::create_dir_all(self.folder.join("locks")).ok();
        Claim::take(&self.lock_path(task))
    }

    pub fn is_claimed(&self, task: &Task) -> bool {
        claim::is_claimed(&self.lock_path(task))
    }

    pub fn last_attempt(&self, task: &Task) -> Option<Attempt> {
        claim::last_attempt(&self.lock_path(task))
    }

    /// When a result last appeared or went.
    pub fn last_change(&self) -> Option<SystemTime> {
        fs::metadata(self.results()).and_then(|folder| folder.modified()).ok()
    }

    /// Deletes all but the `most` newest results. Only for a folder that serves as a cache.
    pub fn keep_newest(&self, most: usize) {
        let files = fs::read_dir(self.results()).into_iter().flatten().flatten();
        let mut dated: Vec<_> =
            files.filter_map(|file| Some((file.metadata().ok()?.modified().ok()?, file.path()))).collect();
        dated.sort();
        for (_, path) in dated.iter().rev().skip(most).filter(|(_, path)| newer_format(path).is_none()) {
            fs::remove_file(path).ok();
        }
    }
}

fn newer_format(path: &Path) -> Option<usize> {
    record::newer_format(&fs::read_to_string(path).ok()?)
}
