//! Saving, loading and exporting from the explorer.

use std::path::{Path, PathBuf};

use itertools::Itertools;

use super::agenda::has_figure;
use super::app::{App, Mode};
use crate::error::{Error, Result, require};
use crate::report::{svg, tidy};
use crate::store::{Store, write_atomically};
use crate::study::{Form, JobKind, Solved, Study, View, spare_newer_run_file};

impl App {
    /// The path as typed, with `extension` unless it has it.
    fn path_of(&self, name: &str, extension: &str) -> Result<PathBuf> {
        require!(!name.is_empty(), "type a file name, or Esc to cancel");
        let stem = [".ron", ".csv", ".svg"].iter().find_map(|known| name.strip_suffix(known)).unwrap_or(name);
        Ok(self.expanded(&format!("{stem}{extension}")))
    }

    fn expanded(&self, name: &str) -> PathBuf {
        name.strip_prefix("~/").zip(dirs::home_dir()).map_or(self.folder.join(name), |(rest, home)| home.join(rest))
    }

    /// The scene as a run file whose job gives the numbers on the screen.
    pub fn scene(&self) -> Study {
        let mut study = self.study.clone();
        if !has_figure(&study) {
            study.job = Some(match (self.view(), &self.agenda.map) {
                (View::Map, Some(map)) => return Study { scene: study.scene, ..Study::of_task(map.top()) },
                (View::Fit | View::Compare, _) => JobKind::Transition,
                _ if study.range.is_some() => JobKind::Scan,
                _ => JobKind::Transition,
            });
        }
        study
    }

    /// The command lines that compute what the view shows.
    pub fn commands(&self) -> Vec<String> {
        if self.view() == View::Sweep {
            return self.study.leaves().iter().filter(|_| has_figure(&self.study)).map(Study::command).collect();
        }
        let shown = self.agenda.ladders().map(|ladder| self.best(Some(ladder)).map_or(ladder.top(), |best| best.0));
        shown.map(|task| Study::of_task(task).command()).unique().collect()
    }

    pub fn save(&mut self, name: &str) -> Result<()> {
        let path = self.path_of(name, ".ron")?;
        spare_newer_run_file(&path)?;
        self.write_or_ask(vec![(path, self.scene().to_ron())])
    }

    pub fn load(&mut self, name: &str) -> Result<()> {
        // A name that is no file may be a preset.
        let file = [self.path_of(name, ".ron")?, self.expanded(name)].into_iter().find(|path| path.is_file());
        let source = file.unwrap_or_else(|| name.into());
        self.open(Study::load(&source, Form::Quick)?);
        (self.tour, self.message) = (None, Some(format!("opened {}", source.display())));
        Ok(())
    }

    pub fn export(&mut self, name: &str) -> Result<()> {
        let picture = self.picture();
        require!(picture.figure.panels.iter().any(|panel| !panel.is_empty()), "there is nothing to export yet");
        let mut files = vec![
            (self.path_of(name, ".svg")?, svg::svg(&picture.figure)),
            (self.path_of(name, ".csv")?, tidy::figure(&picture.figure, &self.commands().join("; ")).to_csv()),
        ];
        let fitted = picture
            .results
            .iter()
            .map(|(case, outcome)| Solved { case, outcome })
            .filter(|solved| !solved.outcome.transitions.is_empty());
        let fitted = fitted.collect_vec();
        if !fitted.is_empty() {
            files.push((self.path_of(name, "-fits.csv")?, tidy::transitions(&fitted).to_csv()));
        }
        self.write_or_ask(files)
    }

    fn write_or_ask(&mut self, files: Vec<(PathBuf, String)>) -> Result<()> {
        if files.iter().any(|file| file.0.symlink_metadata().is_ok()) {
            self.mode = Mode::Confirm(files);
            return Ok(());
        }
        self.write(&files)
    }

    pub fn write(&mut self, files: &[(PathBuf, String)]) -> Result<()> {
        files.iter().try_for_each(|(path, text)| write_atomically(path, text))?;
        self.message = Some(format!("wrote {}", files.iter().map(|file| file.0.display()).join(", ")));
        Ok(())
    }

    fn last_scene(&self) -> Option<PathBuf> {
        self.keep.as_ref().map(Store::run_file)
    }

    /// Keeps a scene with long work, so that it can be resumed after the connection has dropped.
    pub fn remember_scene(&mut self) {
        if let Some(path) = self.last_scene().filter(|_| self.has_long_work())
            && let Err(failure) =
                spare_newer_run_file(&path).and_then(|()| write_atomically(&path, &self.scene().to_ron()))
        {
            self.message = Some(format!("this scene cannot be resumed later: {failure}"));
        }
    }

    pub fn offer_to_resume(&mut self) {
        if self.tour.is_none() && self.last_scene().as_deref().is_some_and(Path::is_file) {
            self.message = Some("R resumes your last long calculation".into());
        }
    }

    pub fn resume(&mut self) -> Result<()> {
        let path = self.last_scene().filter(|path| path.is_file());
        self.open(Study::load(
            &path.ok_or_else(|| Error::Invalid("there is no long calculation to resume".into()))?,
            Form::Quick,
        )?);
        self.tour = None;
        self.approve();
        Ok(())
    }
}
