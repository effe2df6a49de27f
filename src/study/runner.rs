//! Works through the tasks of a study, skipping what the folder already holds.

use std::collections::VecDeque;
use std::str::FromStr;
use std::time::Duration;

use super::values::{refusal, whole};
use super::{Case, Entry, Store};
use crate::error::{Error, Result};
use crate::progress::Control;

/// `I/N`: every Nth task, starting from the Ith. I counts from 1.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Share {
    index: usize,
    count: usize,
}

impl Share {
    pub const ALL: Self = Self { index: 1, count: 1 };

    /// The positions in a list of `tasks` that belong to this share.
    pub fn positions(self, tasks: usize) -> impl Iterator<Item = usize> {
        (self.index - 1..tasks).step_by(self.count)
    }

    pub fn each_of(count: usize) -> impl Iterator<Item = Self> {
        (1..=count).map(move |index| Self { index, count })
    }

    pub fn index(self) -> usize {
        self.index
    }
}

impl FromStr for Share {
    type Err = Error;
    fn from_str(text: &str) -> Result<Self> {
        let parts =
            text.split_once('/').and_then(|(index, count)| Some((whole("", index).ok()?, whole("", count).ok()?)));
        match parts {
            Some((index, count)) if (1..=count).contains(&index) => Ok(Self { index, count }),
            _ => Err(refusal("task", text, "use I/N with I from 1 to N")),
        }
    }
}

/// What happens to a task.
pub enum Event {
    AlreadyDone,
    Damaged(String),
    Started,
    Finished(Vec<String>),
    Failed(String),
}

/// Runs one share of `cases` and returns how many failed. A task that another process is working on
/// is put off, and taken over if that process dies.
pub fn run(
    cases: &[Case],
    share: Share,
    store: &Store,
    control: &Control,
    mut report: impl FnMut(usize, Event),
) -> Result<usize> {
    let mut queue: VecDeque<usize> = share.positions(cases.len()).collect();
    let (mut failures, mut put_off) = (0, 0);
    while let Some(position) = queue.pop_front() {
        let task = &cases[position].task;
        let Some(_claim) = store.claim(task) else {
            queue.push_back(position);
            put_off += 1;
            if put_off >= queue.len() {
                std::thread::sleep(Duration::from_millis(200));
            }
            continue;
        };
        put_off = 0;
        let path = store.path(task);
        match store.read(task) {
            Entry::Done(..) => {
                report(position, Event::AlreadyDone);
                continue;
            }
            Entry::Newer(format) => {
                return Err(Error::Invalid(format!(
                    "{} has format version {format}: use a newer osghotrg",
                    path.display()
                )));
            }
            Entry::Damaged(cause) => {
                report(position, Event::Damaged(format!("{} is damaged ({cause})", path.display())))
            }
            Entry::Missing | Entry::Failed(_) => {}
        }
        report(position, Event::Started);
        let result = task.perform(control);
        control.check()?;
        store.write(task, &result)?;
        failures += usize::from(result.is_err());
        report(
            position,
            result
                .map_or_else(|failure| Event::Failed(failure.to_string()), |outcome| Event::Finished(outcome.warnings)),
        );
    }
    Ok(failures)
}
