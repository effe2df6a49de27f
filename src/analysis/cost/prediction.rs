//! What `estimate` says of a plan.

use serde::Serialize;

use super::Forecast;
use crate::analysis::task::Task;
use crate::error::Error;
use crate::memory::Bytes;
use crate::solvers::{Cost, duration_text};

/// Its serialised form is the JSON of `estimate`.
#[derive(Serialize)]
pub struct Prediction {
    pub seconds: f64,
    /// What a run should not exceed.
    pub memory_bytes: Bytes,
    pub threads: usize,
    pub memory_limit_bytes: Bytes,
    pub fits: bool,
    pub likely_memory_bytes: Bytes,
    #[serde(skip)]
    pub refusal: Option<Error>,
    /// Why it may take longer.
    #[serde(skip)]
    pub caveats: Vec<String>,
}

impl Prediction {
    /// On the threads of the current pool.
    pub fn of(tasks: &[Task], forecast: &Forecast, limit: Bytes) -> Self {
        let refusal = tasks.iter().find_map(|task| task.check_memory(limit).err());
        let cost: Cost = tasks.iter().map(|task| forecast.cost(task)).sum();
        let beyond: Cost = tasks.iter().map(|task| task.cost_beyond(forecast)).sum();
        let threads = rayon::current_num_threads();
        let likely = cost.memory_on(threads);
        let mut caveats = Vec::from_iter(forecast.caveat());
        if beyond.work > 0.0 {
            let longer = duration_text(beyond.seconds());
            caveats.push(format!(
                "the time and the likely memory are for the first D; the tolerance may add up to {longer}"
            ));
        }
        Self {
            seconds: cost.seconds(),
            memory_bytes: forecast.most_memory(likely.max(beyond.memory_on(threads))),
            threads,
            memory_limit_bytes: limit,
            fits: refusal.is_none(),
            likely_memory_bytes: likely,
            refusal,
            caveats,
        }
    }
}
