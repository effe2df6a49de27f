//! How many worker threads there are.

use std::sync::RwLock;

use rayon::{ThreadPool, ThreadPoolBuilder};

use crate::error::{Error, Result, require};
use crate::memory::Bytes;
use crate::study::whole;

const MOST: usize = 1024;
/// Under `ulimit -v`, a thread needs this much for its stack and its part of the heap.
const ADDRESS_SPACE_OF_ONE: u64 = 70_000_000;

pub struct Threads {
    /// 0 if none can start.
    count: usize,
    /// Says so if they are fewer than usual.
    pub shortage: Option<String>,
}

impl Threads {
    /// A number that was `asked` for must start. By default, fewer will do.
    pub fn choose(asked: Option<&str>) -> Result<Self> {
        let variable = |name: &str| std::env::var(name).ok().filter(|text| !text.is_empty());
        Ok(match (asked, variable("SLURM_CPUS_PER_TASK")) {
            (Some(text), _) => Self { count: counted("threads", text)?, shortage: None },
            (None, Some(granted)) => affordable(counted("SLURM_CPUS_PER_TASK", &granted)?),
            (None, None) => {
                let of_rayon =
                    variable("RAYON_NUM_THREADS").and_then(|text| text.parse().ok()).filter(|&count| count > 0);
                affordable(of_rayon.unwrap_or_else(|| std::thread::available_parallelism().map_or(1, usize::from)))
            }
        })
    }

    pub fn start_for_the_process(&self) -> Result<()> {
        let builder = ThreadPoolBuilder::new().num_threads(self.count.max(1));
        let builder = if self.count == 0 { builder.use_current_thread() } else { builder };
        builder.build_global().map_err(|cause| self.failure(cause))
    }

    pub fn start_a_pool(&self) -> Result<ThreadPool> {
        ThreadPoolBuilder::new().num_threads(self.count.max(1)).build().map_err(|cause| self.failure(cause))
    }

    fn failure(&self, cause: rayon::ThreadPoolBuildError) -> Error {
        Error::Io(format!("cannot start {} threads: {cause}", self.count.max(1)))
    }
}

fn counted(name: &str, text: &str) -> Result<usize> {
    let count = whole(name, text)?;
    require!((1..=MOST).contains(&count), "{name} = {count} is not allowed: use 1 to {MOST}");
    Ok(count)
}

/// As many of `wanted` as can start. rayon has only one try, so they are tried beforehand.
fn affordable(wanted: usize) -> Threads {
    let fitting = Bytes::address_space().map_or(MOST, |space| (space.0 / ADDRESS_SPACE_OF_ONE).max(1) as usize);
    let tried = wanted.min(fitting).min(MOST);
    let gate = RwLock::new(());
    let started = std::thread::scope(|scope| {
        let _closed = gate.write();
        (0..tried).take_while(|_| std::thread::Builder::new().spawn_scoped(scope, || drop(gate.read())).is_ok()).count()
    });
    // The program has a few other threads.
    let count = if started < tried { started / 2 } else { tried };
    let shortage = format!("this process may not start {wanted} threads, so it goes on with {}", count.max(1));
    Threads { count, shortage: (count < wanted).then_some(shortage) }
}
