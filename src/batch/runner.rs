//! Works through the tasks of a study, skipping what the folder already holds.

use std::collections::VecDeque;
use std::str::FromStr;
use std::time::Duration;

use crate::analysis::{Completion, Job, Task, coarse_to_fine};
use crate::error::{Error, Result};
use crate::memory::Bytes;
use crate::progress::Control;
use crate::solvers::Revision;
use crate::store::{Claim, Holding, Store, refuse_newer};
use crate::study::{Case, refusal, whole};
use crate::warning::Warning;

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

    /// Refuses it if none of its tasks fits. Otherwise those that do not are recorded as failed.
    pub fn check_memory(self, cases: &[Case], memory: Bytes) -> Result<()> {
        let mut checks = self.positions(cases.len()).map(|position| cases[position].task.check_memory(memory));
        let first = checks.next().unwrap_or(Ok(()));
        if checks.any(|check| check.is_ok()) { Ok(()) } else { first }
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
            _ => Err(refusal("task", text, "use I/N with I from 1 to N").into()),
        }
    }
}

/// What becomes of results from an earlier engine revision.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Older {
    Keep,
    Refresh,
}

/// What happens to a task.
pub enum Event {
    AlreadyDone,
    KeptOlder(Revision),
    Damaged(String),
    Started,
    Finished { warnings: Vec<Warning>, took: Duration },
    Unfinished(Vec<Warning>),
    Failed(String),
}

/// Runs one share of `cases`. A task that another process is working on is put off, and taken over if
/// that process dies.
pub fn run(
    cases: &[Case],
    share: Share,
    older: Older,
    store: &Store,
    control: &Control,
    mut report: impl FnMut(usize, Event),
) -> Result<()> {
    let mut queue: VecDeque<usize> = share.positions(cases.len()).collect();
    if cases.iter().all(|case| matches!(case.task.job, Job::Diagram(_))) {
        queue = coarse_to_fine(queue.len()).map(|position| queue[position]).collect();
    }
    let mut put_off = 0;
    while let Some(position) = queue.pop_front() {
        control.check()?;
        let task = &cases[position].task;
        if let Some(claim) = store.claim(task) {
            put_off = 0;
            complete(task, &claim, older, store, control, |event| report(position, event))?;
            continue;
        }
        queue.push_back(position);
        put_off += 1;
        if put_off >= queue.len() {
            std::thread::sleep(Duration::from_millis(200));
        }
    }
    Ok(())
}

fn complete(
    task: &Task,
    claim: &Claim,
    older: Older,
    store: &Store,
    control: &Control,
    mut report: impl FnMut(Event),
) -> Result<()> {
    let entry = store.read(task);
    match &entry {
        Holding::Current(_) => {
            report(Event::AlreadyDone);
            return Ok(());
        }
        Holding::Older(outcome) if older == Older::Keep => {
            report(Event::KeptOlder(outcome.revision));
            return Ok(());
        }
        Holding::Newer { path, format } => return Err(refuse_newer(path, *format)),
        Holding::Damaged { path, cause } => report(Event::Damaged(format!("{} is damaged ({cause})", path.display()))),
        Holding::Older(_) | Holding::Unfinished(_) | Holding::Missing | Holding::Failed(_) => {}
    }
    report(Event::Started);
    let (result, took) = claim.attempt(|| task.resume(entry.into_unfinished(), control.into(), &mut |_| ()));
    control.check()?;
    store.write(task, &result)?;
    report(match result {
        Ok(outcome) if outcome.completion == Completion::Finished => {
            Event::Finished { warnings: outcome.warnings, took }
        }
        Ok(outcome) => Event::Unfinished(outcome.warnings),
        Err(failure) => Event::Failed(failure.to_string()),
    });
    Ok(())
}
