//! Runs the engine beside Python: without the GIL, open to Ctrl-C, and safe against panics and forks.
//!
//! A call has a pool of threads to itself, so that none waits behind another. The pool then serves the next call.

use std::panic::{AssertUnwindSafe, catch_unwind};
use std::sync::atomic::{AtomicUsize, Ordering};
use std::sync::mpsc::{self, Receiver, RecvTimeoutError};
use std::sync::{Mutex, MutexGuard, PoisonError};
use std::time::Duration;

use osghotrg::Error;
use osghotrg::bridge::{Threads, Watch};
use pyo3::exceptions::{PyArithmeticError, PyMemoryError, PyOSError, PyRuntimeError, PyValueError};
use pyo3::prelude::*;
use rayon::ThreadPool;

const BETWEEN_LOOKS: Duration = Duration::from_millis(50);
/// Work that has not stopped this long after Ctrl-C ends in the background.
const TIME_TO_STOP: Duration = Duration::from_millis(500);
const MOST_IDLE_POOLS: usize = 4;

/// Calls whose work has not ended.
static AT_WORK: AtomicUsize = AtomicUsize::new(0);

struct Pools {
    /// A forked process has these pools, but not their threads.
    process: u32,
    idle: Vec<Pool>,
}

struct Pool {
    /// The number of threads, if it was given.
    asked: Option<String>,
    threads: ThreadPool,
}

/// The caller's side of a call.
#[derive(Default)]
pub struct Caller<'a, 'py> {
    pub threads: Option<String>,
    pub watch: Option<&'a Watch>,
    /// Is called with the progress, while the work lasts.
    pub on_progress: Option<&'a Bound<'py, PyAny>>,
}

pub fn exception(error: Error) -> PyErr {
    let message = error.to_string();
    match error {
        Error::Invalid(_) => PyValueError::new_err(message),
        Error::TooLarge(_) => PyMemoryError::new_err(message),
        Error::Numerical(_) => PyArithmeticError::new_err(message),
        Error::Io(_) => PyOSError::new_err(message),
        _ => PyRuntimeError::new_err(message),
    }
}

/// Only a thread with the GIL holds this lock, so no fork finds it held.
fn pools(_: Python) -> PyResult<MutexGuard<'static, Pools>> {
    static POOLS: Mutex<Pools> = Mutex::new(Pools { process: 0, idle: Vec::new() });
    let mut pools = POOLS.lock().unwrap_or_else(PoisonError::into_inner);
    if pools.process != std::process::id() {
        // The engine's own locks may be held by threads that this process does not have.
        if AT_WORK.load(Ordering::SeqCst) > 0 {
            return Err(PyRuntimeError::new_err(
                "this process was forked while osghotrg was computing in another thread: fork before that, \
                 or use multiprocessing.get_context(\"spawn\")",
            ));
        }
        std::mem::forget(std::mem::take(&mut pools.idle));
        pools.process = std::process::id();
    }
    Ok(pools)
}

impl Caller<'_, '_> {
    pub fn run<T: Send + 'static>(
        &self,
        py: Python,
        work: impl FnOnce() -> osghotrg::Result<T> + Send + 'static,
    ) -> PyResult<T> {
        let pool = self.take_a_pool(py)?;
        let (sender, mut receiver) = mpsc::channel();
        AT_WORK.fetch_add(1, Ordering::SeqCst);
        pool.threads.spawn(move || {
            let result = catch_unwind(AssertUnwindSafe(work));
            AT_WORK.fetch_sub(1, Ordering::SeqCst);
            sender.send(result).ok();
        });
        let result = loop {
            match wait(py, &mut receiver, BETWEEN_LOOKS) {
                Err(RecvTimeoutError::Timeout) => {}
                ended => break ended.ok().and_then(Result::ok),
            }
            if let Err(interruption) = self.look_up(py) {
                self.watch.into_iter().for_each(Watch::cancel);
                wait(py, &mut receiver, TIME_TO_STOP).ok();
                return Err(interruption);
            }
        };
        let mut pools = pools(py)?;
        pools.idle.insert(0, pool);
        pools.idle.truncate(MOST_IDLE_POOLS);
        let result = result.ok_or_else(|| PyRuntimeError::new_err("osghotrg has met a bug of its own; see stderr"))?;
        result.map_err(exception)
    }

    fn take_a_pool(&self, py: Python) -> PyResult<Pool> {
        let idle = &mut pools(py)?.idle;
        if let Some(position) = idle.iter().position(|pool| pool.asked == self.threads) {
            return Ok(idle.remove(position));
        }
        let threads = Threads::choose(self.threads.as_deref()).and_then(|chosen| chosen.start_a_pool());
        Ok(Pool { asked: self.threads.clone(), threads: threads.map_err(exception)? })
    }

    fn look_up(&self, py: Python) -> PyResult<()> {
        py.check_signals()?;
        if let Some((watch, on_progress)) = self.watch.zip(self.on_progress) {
            on_progress.call1((pythonize::pythonize(py, &watch.progress())?,))?;
        }
        Ok(())
    }
}

fn wait<T: Send>(py: Python, receiver: &mut Receiver<T>, longest: Duration) -> Result<T, RecvTimeoutError> {
    py.detach(move || receiver.recv_timeout(longest))
}
