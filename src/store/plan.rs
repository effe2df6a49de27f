//! The `run.ron` of a folder of results, which says what the folder is for.

use std::collections::HashSet;
use std::path::PathBuf;

use super::files::{Seal, write_atomically, write_unless_present};
use super::{Store, TaskKey, v1};
use crate::error::{Error, Result, require};
use crate::study::{Form, Study, read_text};

impl Store {
    pub fn run_file(&self) -> PathBuf {
        self.folder.join("run.ron")
    }

    pub fn study(&self) -> Result<Study> {
        require!(self.run_file().is_file(), "{} is not a folder of results: it has no run.ron", self.folder.display());
        self.format_1_plan().map_or_else(|| Study::load(&self.run_file(), Form::Quick), Ok)
    }

    /// Makes `study` the plan of the folder. All results stay, also those that it no longer lists.
    pub fn adopt(&self, study: &Study) -> Result<()> {
        let path = self.run_file();
        let tasks: HashSet<TaskKey> = study.tasks()?.iter().map(TaskKey::of).collect();
        let text = Seal::Plan.put_on(&study.to_ron());
        if !path.exists() {
            write_unless_present(&path, &text)?;
        }
        let earlier = self.study().map_err(|cause| {
            Error::Invalid(format!("{cause}; if it is damaged, delete it and run again: the results are kept"))
        })?;
        if earlier.to_ron() == study.to_ron() {
            return Ok(());
        }
        require!(
            Seal::Plan.is_on(&read_text(&path)?) || self.format_1_plan().is_some(),
            "{} is your own file, and describes another plan: change that file and run it, or choose another folder",
            path.display()
        );
        // A plan that has nothing in common with finished work is more likely meant for another folder.
        let earlier = earlier.tasks()?;
        require!(
            earlier.iter().any(|task| tasks.contains(&TaskKey::of(task)))
                || earlier.iter().all(|task| self.read(task).into_outcome().is_none()),
            "{} holds a run with other parameters, and none of these tasks: choose another folder, or delete {} \
             to use this one; its results are kept",
            self.folder.display(),
            path.display()
        );
        write_atomically(&path, &text)
    }

    /// Such a plan has no seal, so it is known by its form and by the files beside it.
    fn format_1_plan(&self) -> Option<Study> {
        let study = v1::plan(&read_text(&self.run_file()).ok()?)?;
        let mut results = std::fs::read_dir(self.results()).into_iter().flatten().flatten();
        let has_results = results.any(|file| v1::is_file_name(&file.file_name().to_string_lossy()));
        (has_results || self.script().is_file()).then_some(study)
    }
}
