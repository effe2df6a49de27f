//! How long the rest of a plan will take, judged by the tasks that are done.

use std::time::Duration;

use crate::analysis::Task;
use crate::solvers::duration_text;

/// Each task stands for its rough count, in seconds.
#[derive(Default)]
pub struct Pace {
    counted_of_open: f64,
    open: usize,
    counted_of_timed: f64,
    seconds_of_timed: f64,
}

impl Pace {
    pub fn add_open(&mut self, task: &Task) {
        self.counted_of_open += task.cost().seconds();
        self.open += 1;
    }

    pub fn close(&mut self, task: &Task) {
        self.counted_of_open -= task.cost().seconds();
        self.open = self.open.saturating_sub(1);
    }

    pub fn add_timed(&mut self, task: &Task, took: Duration) {
        self.counted_of_timed += task.cost().seconds();
        self.seconds_of_timed += took.as_secs_f64();
    }

    /// For one process. `None` if nothing is open.
    pub fn time_left(&self) -> Option<String> {
        let correction = if self.counted_of_timed > 0.0 { self.seconds_of_timed / self.counted_of_timed } else { 1.0 };
        (self.open > 0).then(|| format!("about {} left", duration_text(correction * self.counted_of_open)))
    }

    pub fn time_spent(&self) -> Option<String> {
        (self.seconds_of_timed > 0.0).then(|| format!("{} spent", duration_text(self.seconds_of_timed)))
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::analysis::Job;
    use crate::solvers::Setup;
    use crate::theory::Model;

    #[test]
    fn like_tasks_are_expected_to_take_alike() {
        let task = Task::new(Model::default(), Setup::default(), Job::Point);
        let mut pace = Pace::default();
        (0..4).for_each(|_| pace.add_open(&task));
        pace.close(&task);
        pace.add_timed(&task, Duration::from_secs(600));
        assert_eq!(pace.time_left().unwrap(), "about 30 min left");
    }
}
