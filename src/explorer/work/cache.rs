//! The results of settings already visited.

use std::collections::VecDeque;

use crate::analysis::{Outcome, Task};

/// Roughly, in numbers: about 100 MB.
const CAPACITY: usize = 12_000_000;

/// A failure is remembered too, so that it is not tried again and again.
pub type Stored = Result<Outcome, String>;

/// The oldest entry first.
#[derive(Default)]
pub struct Cache(VecDeque<(Task, Stored, usize)>);

fn size(stored: &Stored) -> usize {
    const PER_ENTRY: usize = 10_000;
    const PER_SAMPLE: usize = 100;
    let of_outcome = |outcome: &Outcome| {
        let orders = outcome.spectra.iter().flat_map(|spectrum| &spectrum.orders);
        PER_SAMPLE * outcome.samples.len() + orders.map(|order| order.kept.len() + order.dropped.len()).sum::<usize>()
    };
    PER_ENTRY + stored.as_ref().map_or(0, of_outcome)
}

impl Cache {
    pub fn get(&self, task: &Task) -> Option<&Stored> {
        self.0.iter().rev().find(|entry| entry.0 == *task).map(|entry| &entry.1)
    }

    pub fn outcome(&self, task: &Task) -> Option<&Outcome> {
        self.get(task)?.as_ref().ok()
    }

    pub fn newest(&self, is_wanted: impl Fn(&Task) -> bool) -> Option<(&Task, &Outcome)> {
        let mut wanted = self.0.iter().rev().filter(|(task, ..)| is_wanted(task));
        wanted.find_map(|(task, stored, _)| Some((task, stored.as_ref().ok()?)))
    }

    /// Makes room by dropping the oldest entries that are not in use.
    pub fn insert(&mut self, task: Task, stored: Stored, is_in_use: impl Fn(&Task) -> bool) {
        let mut excess = (self.0.iter().map(|entry| entry.2).sum::<usize>() + size(&stored)).saturating_sub(CAPACITY);
        self.0.retain(|entry| {
            let stays = entry.0 != task && (excess == 0 || is_in_use(&entry.0));
            excess = excess.saturating_sub(if stays { 0 } else { entry.2 });
            stays
        });
        let size = size(&stored);
        self.0.push_back((task, stored, size));
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::analysis::Job;
    use crate::solvers::Setup;
    use crate::theory::Model;

    #[test]
    fn it_is_bounded_and_spares_what_is_in_use() {
        let task = |bond| Task::new(Model::default(), Setup::default().with_bond(bond), Job::Point);
        let mut cache = Cache::default();
        (1..=1500).for_each(|bond| cache.insert(task(bond), Ok(Outcome::default()), |kept| kept.bond() == 1));
        assert_eq!([1, 2, 1500].map(|bond| cache.get(&task(bond)).is_some()), [true, false, true]);
    }
}
