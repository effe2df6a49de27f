//! A folder of results that survives any interruption and can be shared by several processes.
//!
//! Each task has one file, named by a hash of the task. It holds the task itself and a checksum,
//! and appears under its name only when it is complete.

use std::fs::{self, File, TryLockError};
use std::hash::Hasher;
use std::io::{ErrorKind, Write};
use std::path::{Path, PathBuf};

use serde::{Deserialize, Serialize};
use serde_json::value::RawValue;

use super::{FORMAT_VERSION, Form, Study};
use crate::analysis::{Outcome, Task};
use crate::error::{Error, Result, require};

pub const PROGRAM_VERSION: &str = env!("CARGO_PKG_VERSION");

#[derive(Clone)]
pub struct Store {
    folder: PathBuf,
}

/// What the folder holds for one task.
#[derive(Debug)]
pub enum Entry {
    Missing,
    /// With the version of the program that computed it.
    Done(Box<Outcome>, String),
    Failed(String),
    Damaged(String),
    /// Written in a later format, so it is neither read nor replaced.
    Newer(usize),
}

#[derive(Serialize, Deserialize)]
struct Envelope<'a> {
    format: usize,
    program: String,
    checksum: String,
    #[serde(borrow)]
    record: &'a RawValue,
}

#[derive(Serialize, Deserialize)]
struct Record {
    task: Task,
    result: std::result::Result<Outcome, String>,
}

/// The right to compute a task. It ends with the process, however that ends.
pub struct Claim {
    _lock: Option<File>,
}

fn digest(text: &str) -> String {
    let mut hasher = fnv::FnvHasher::default();
    hasher.write(text.as_bytes());
    format!("{:016x}", hasher.finish())
}

fn json(value: &impl Serialize) -> String {
    serde_json::to_string(value).expect("tasks and outcomes are plain data")
}

/// Writes a file so that readers see all of it or none.
pub fn write_atomically(path: &Path, text: &str) -> Result<()> {
    staged(path, text)
        .and_then(|file| Ok(file.persist(path).map(drop)?))
        .map_err(|cause| Error::io("write", path, cause))
}

fn staged(path: &Path, text: &str) -> std::io::Result<tempfile::NamedTempFile> {
    let folder = path.parent().filter(|parent| !parent.as_os_str().is_empty()).unwrap_or(Path::new("."));
    fs::create_dir_all(folder)?;
    // Unlike a usual temporary file, this one gets the permissions of an ordinary file.
    let mut file = tempfile::Builder::new().prefix(".partial-").make_in(folder, |path| File::create_new(path))?;
    file.as_file_mut().write_all(text.as_bytes())?;
    file.as_file().sync_all()?;
    Ok(file)
}

impl Store {
    pub fn at(folder: &Path) -> Self {
        Self { folder: folder.into() }
    }

    /// Makes `folder` the home of `study`, unless it belongs to other tasks.
    pub fn create(folder: &Path, study: &Study) -> Result<Self> {
        let (store, tasks) = (Self::at(folder), |study: &Study| {
            Ok(study.cases()?.into_iter().map(|case| case.task).collect::<Vec<_>>())
        });
        let (own, path): (Result<_>, _) = (tasks(study), store.run_file());
        let own = own?;
        if !path.exists() {
            let written =
                staged(&path, &study.to_ron()).and_then(|file| Ok(file.persist_noclobber(&path).map(drop)?));
            written.or_else(|cause| if path.exists() { Ok(()) } else { Err(Error::io("write", &path, cause)) })?;
        }
        match store.study() {
            Ok(earlier) => {
                require!(
                    tasks(&earlier)? == own,
                    "{} holds a run with other parameters (see {}): choose another folder",
                    folder.display(),
                    path.display()
                );
                Ok(store)
            }
            Err(cause) => {
                Err(Error::Invalid(format!("{cause}; if it is damaged, delete it and run again: the results are kept")))
            }
        }
    }

    pub fn folder(&self) -> &Path {
        &self.folder
    }

    pub fn run_file(&self) -> PathBuf {
        self.folder.join("run.ron")
    }

    pub fn study(&self) -> Result<Study> {
        require!(self.run_file().is_file(), "{} is not a folder of results: it has no run.ron", self.folder.display());
        Study::load(&self.run_file(), Form::Quick)
    }

    pub fn path(&self, task: &Task) -> PathBuf {
        self.folder.join("results").join(digest(&json(task)) + ".json")
    }

    pub fn read(&self, task: &Task) -> Entry {
        #[derive(Deserialize)]
        struct Version {
            format: usize,
        }
        let text = match fs::read_to_string(self.path(task)) {
            Err(cause) if matches!(cause.kind(), ErrorKind::NotFound | ErrorKind::NotADirectory) => {
                return Entry::Missing;
            }
            Err(cause) => return Entry::Damaged(cause.to_string()),
            Ok(text) => text,
        };
        if let Ok(Version { format }) = serde_json::from_str(&text)
            && format > FORMAT_VERSION
        {
            return Entry::Newer(format);
        }
        let open = || -> std::result::Result<Entry, String> {
            let envelope: Envelope = serde_json::from_str(&text).map_err(|cause| cause.to_string())?;
            if digest(envelope.record.get()) != envelope.checksum {
                return Err("its checksum does not match".into());
            }
            match serde_json::from_str::<Record>(envelope.record.get()).map_err(|cause| cause.to_string())? {
                Record { task: other, .. } if other != *task => Err("it belongs to other parameters".into()),
                Record { result: Ok(outcome), .. } => Ok(Entry::Done(outcome.into(), envelope.program)),
                Record { result: Err(cause), .. } => Ok(Entry::Failed(cause)),
            }
        };
        open().unwrap_or_else(Entry::Damaged)
    }

    pub fn outcome(&self, task: &Task) -> Option<Outcome> {
        if let Entry::Done(outcome, _) = self.read(task) { Some(*outcome) } else { None }
    }

    pub fn write(&self, task: &Task, result: &Result<Outcome>) -> Result<()> {
        let record = Record { task: task.clone(), result: result.clone().map_err(|failure| failure.to_string()) };
        let record = serde_json::value::to_raw_value(&record).expect("tasks and outcomes are plain data");
        let envelope = Envelope {
            format: FORMAT_VERSION,
            program: PROGRAM_VERSION.into(),
            checksum: digest(record.get()),
            record: &record,
        };
        write_atomically(&self.path(task), &(json(&envelope) + "\n"))
    }

    fn lock_path(&self, task: &Task) -> PathBuf {
        self.folder.join("locks").join(digest(&json(task)))
    }

    /// `None` while another process computes the task. Where the file system has no locks, both
    /// compute it and write the same bytes.
    pub fn claim(&self, task: &Task) -> Option<Claim> {
        let file = fs::create_dir_all(self.folder.join("locks")).and_then(|()| File::create(self.lock_path(task))).ok();
        let is_taken = file.as_ref().is_some_and(|file| matches!(file.try_lock(), Err(TryLockError::WouldBlock)));
        (!is_taken).then_some(Claim { _lock: file })
    }

    pub fn is_claimed(&self, task: &Task) -> bool {
        File::open(self.lock_path(task))
            .is_ok_and(|file| matches!(file.try_lock_shared(), Err(TryLockError::WouldBlock)))
    }

    /// Deletes all but the `most` newest results. Only for a folder that serves as a cache.
    pub fn keep_newest(&self, most: usize) {
        let files = fs::read_dir(self.folder.join("results")).into_iter().flatten().flatten();
        let mut dated: Vec<_> =
            files.filter_map(|file| Some((file.metadata().ok()?.modified().ok()?, file.path()))).collect();
        dated.sort();
        for (_, path) in dated.iter().rev().skip(most) {
            fs::remove_file(path).ok();
        }
    }
}
