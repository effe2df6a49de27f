//! Who computes a task, and how long it takes. This is kept apart from the results, whose bytes know no clock.
//!
//! A file lock may hold on one node only. So the locked file also names its holder, who touches it while at work.

use std::fs::{self, File, TryLockError};
use std::io::{Seek, Write};
use std::path::Path;
use std::sync::Arc;
use std::sync::mpsc::{self, RecvTimeoutError, Sender};
use std::time::{Duration, SystemTime};

use serde::{Deserialize, Serialize};

const HEARTBEAT: Duration = Duration::from_secs(30);
/// It allows for a network's cache of file times, and for clocks that differ a little.
const DEAD_AFTER: Duration = Duration::from_secs(180);

/// The right to compute a task. It ends with the process, however that ends.
pub struct Claim {
    file: Option<Arc<File>>,
}

#[derive(Serialize, Deserialize)]
pub struct Attempt {
    pub host: String,
    started: SystemTime,
    /// `None` until it has ended.
    pub took: Option<Duration>,
}

impl Attempt {
    pub fn age(&self) -> Duration {
        self.started.elapsed().unwrap_or_default()
    }
}

fn host() -> String {
    sysinfo::System::host_name().unwrap_or_default()
}

impl Claim {
    /// `None` while another process holds the lock.
    pub(super) fn take(path: &Path) -> Option<Self> {
        let file = File::options().write(true).create(true).truncate(false).open(path).ok();
        let is_taken = file.as_ref().is_some_and(|file| matches!(file.try_lock(), Err(TryLockError::WouldBlock)));
        (!is_taken).then(|| Self { file: file.map(Arc::new) })
    }

    /// Does `work` as an attempt that others can see, and also returns the time that it took.
    pub fn attempt<T>(&self, work: impl FnOnce() -> T) -> (T, Duration) {
        let attempt = Attempt { host: host(), started: SystemTime::now(), took: None };
        self.note(&attempt);
        let _until_done = self.file.clone().map(start_heartbeat);
        let result = work();
        let took = attempt.age();
        self.note(&Attempt { took: Some(took), ..attempt });
        (result, took)
    }

    /// The work goes on if this fails.
    fn note(&self, attempt: &Attempt) -> Option<()> {
        let mut file = self.file.as_deref()?;
        file.set_len(0).and_then(|()| file.rewind()).ok()?;
        file.write_all(&serde_json::to_vec(attempt).ok()?).ok()
    }
}

impl Drop for Claim {
    /// A child that was forked meanwhile shares the file, and would keep it locked.
    fn drop(&mut self) {
        self.file.as_deref().map(File::unlock);
    }
}

/// It beats until the sender is dropped.
fn start_heartbeat(file: Arc<File>) -> Sender<()> {
    let (working, stopped) = mpsc::channel();
    // A strong reference would keep the lock after the claim has ended.
    let file = Arc::downgrade(&file);
    let beat = move || {
        while stopped.recv_timeout(HEARTBEAT) == Err(RecvTimeoutError::Timeout) {
            file.upgrade().map(|file| file.set_modified(SystemTime::now()));
        }
    };
    std::thread::Builder::new().spawn(beat).ok();
    working
}

pub(super) fn last_attempt(path: &Path) -> Option<Attempt> {
    serde_json::from_slice(&fs::read(path).ok()?).ok()
}

pub(super) fn is_claimed(path: &Path) -> bool {
    let Ok(file) = File::open(path) else { return false };
    let touched = file.metadata().and_then(|found| found.modified());
    let is_alive = touched.is_ok_and(|time| time.elapsed().unwrap_or_default() < DEAD_AFTER);
    match file.try_lock_shared() {
        Err(TryLockError::WouldBlock) => true,
        // On this node a lock that is free proves that its holder is gone.
        locked => {
            let is_unseen = |attempt: &Attempt| locked.is_err() || attempt.host != host();
            is_alive && last_attempt(path).is_some_and(|attempt| attempt.took.is_none() && is_unseen(&attempt))
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_task_on_another_node_is_running_for_as_long_as_its_file_is_touched() {
        let folder = tempfile::tempdir().unwrap();
        let path = folder.path().join("lock");
        let leave_behind = |host: String| {
            Claim::take(&path).unwrap().note(&Attempt { host, started: SystemTime::now(), took: None }).unwrap()
        };
        leave_behind(host());
        assert!(!is_claimed(&path));
        leave_behind(host() + "-other");
        assert!(is_claimed(&path));
        File::options().write(true).open(&path).unwrap().set_modified(SystemTime::now() - 2 * DEAD_AFTER).unwrap();
        assert!(!is_claimed(&path));
    }
}
