//! A folder of results that a batch run may still be filling.

use std::cell::OnceCell;
use std::collections::{HashMap, HashSet};
use std::sync::Arc;
use std::time::SystemTime;

use super::link::Item;
use crate::analysis::Outcome;
use crate::store::{Holding, Store, TaskKey};

/// A failure is remembered too, so that it is not tried again and again.
pub type Stored = Result<Arc<Outcome>, String>;

pub struct Folder {
    store: Store,
    /// The tasks of its own plan, which flags may have changed for the explorer.
    plan: OnceCell<HashSet<TaskKey>>,
    /// Whether a later run may still add, finish or mend a result of the items last read.
    pub is_incomplete: bool,
    /// Those whose results have been read and will not change.
    settled: HashSet<TaskKey>,
    /// When it had last changed, at the last two looks.
    changes: [Option<SystemTime>; 2],
}

impl Folder {
    pub fn new(store: Store) -> Self {
        Self { store, plan: OnceCell::new(), is_incomplete: false, settled: HashSet::new(), changes: [None; 2] }
    }

    pub fn has_in_its_plan(&self, key: &TaskKey) -> bool {
        let tasks = || self.store.study().ok().and_then(|study| study.tasks().ok()).unwrap_or_default();
        self.plan.get_or_init(|| tasks().iter().map(TaskKey::of).collect()).contains(key)
    }

    /// A change counts for two looks, since some file systems tell the time only in whole seconds.
    pub fn may_have_changed(&mut self) -> bool {
        let now = self.store.last_change();
        let [before, last] = self.changes;
        self.changes = [last, now];
        before != now || last != now
    }

    /// Adds what it has of the items to `results`, and returns whether any of that is new.
    pub fn read(&mut self, items: &[Item], results: &mut HashMap<TaskKey, Stored>) -> bool {
        let mut has_news = false;
        self.is_incomplete = false;
        for Item { task, key, .. } in items {
            if self.settled.contains(key) && results.contains_key(key) {
                continue;
            }
            let holding = self.store.read(task);
            if matches!(holding, Holding::Current(_) | Holding::Older(_)) {
                self.settled.insert(key.clone());
            } else {
                self.is_incomplete |= self.has_in_its_plan(key);
            }
            let stored = match holding {
                Holding::Failed(cause) => Some(Err(cause)),
                other => other.into_outcome().map(Arc::new).map(Ok),
            };
            if let Some(stored) = stored.filter(|stored| results.get(key) != Some(stored)) {
                results.insert(key.clone(), stored);
                has_news = true;
            }
        }
        has_news
    }
}
