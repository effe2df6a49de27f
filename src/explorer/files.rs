//! Saving, loading and exporting from the explorer.

use std::path::{Path, PathBuf};

use itertools::Itertools;

use super::app::{App, Mode, Purpose, Setup};
use super::parameters::suggestions::Own;
use super::work::agenda::has_figure;
use super::work::sweep::report::SweepReport;
use crate::error::{Error, Result, require};
use crate::report::data::Data;
use crate::report::svg::{Image, Page};
use crate::report::tidy;
use crate::store::{Store, write_atomically};
use crate::study::{Field, Form, JobKind, Solved, Study, View, number_text, presets, spare_newer_run_file};

impl App {
    /// The path as typed, with `extension` unless it has it.
    fn path_of(&self, name: &str, extension: &str) -> Result<PathBuf> {
        require!(!name.is_empty(), "type a file name, or Esc to cancel");
        let stem =
            [".ron", ".csv", ".svg", ".pdf", ".png"].iter().find_map(|known| name.strip_suffix(known)).unwrap_or(name);
        Ok(self.expanded(&format!("{stem}{extension}")))
    }

    fn expanded(&self, name: &str) -> PathBuf {
        name.strip_prefix("~/").zip(dirs::home_dir()).map_or(self.folder.join(name), |(rest, home)| home.join(rest))
    }

    /// A name that says what the files hold, and that no file has yet.
    pub fn proposal(&self, purpose: Purpose) -> Option<String> {
        let (subject, extensions) = match purpose {
            Purpose::Export => (self.view().to_string(), &[".svg", ".csv", "-fits.csv"][..]),
            Purpose::Save => ("scene".into(), &[".ron"][..]),
            Purpose::Value(_) | Purpose::Sweep | Purpose::Load | Purpose::Data => return None,
        };
        let Study { model, solver, sweep, .. } = &self.study;
        let fixed = [
            (Field::Colors, format!("{}{}", self.study.value(Field::Group), model.colors)),
            (Field::Lattice, model.lattice.to_string()),
            (Field::Mass, format!("m{}", model.mass.iter().map(|&mass| number_text(mass)).join("_"))),
            (Field::Bond, format!("D{}", solver.bond())),
        ];
        let fixed = fixed.into_iter().filter(|&(field, _)| !self.study.is_swept(field)).map(|(_, word)| word);
        let stem =
            [subject].into_iter().chain(sweep.iter().map(|swept| swept.field.to_string())).chain(fixed).join("-");
        let is_free = |name: &String| {
            extensions.iter().all(|extension| self.expanded(&format!("{name}{extension}")).symlink_metadata().is_err())
        };
        [stem.clone()].into_iter().chain((2..1000).map(|number| format!("{stem}-{number}"))).find(is_free)
    }

    /// The scene as a run file whose job gives the numbers on the screen.
    pub fn scene(&self) -> Study {
        let mut study = self.study.clone();
        if !has_figure(&study) {
            study.job = Some(match (self.view(), &self.agenda.map) {
                (View::Map, Some(map)) => return Study { scene: study.scene, ..Study::of_task(map.asked()) },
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
        let shown = self.agenda.shown().map(|request| self.best(Some(request)).map_or(request.asked(), |best| best.0));
        shown.map(|task| Study::of_task(task).command()).unique().collect()
    }

    pub fn save(&mut self, name: &str) -> Result<()> {
        let path = self.path_of(name, ".ron")?;
        spare_newer_run_file(&path)?;
        self.write_or_ask(vec![(path, self.scene().to_ron().into())])
    }

    /// A name that is no file may be a preset.
    pub fn load(&mut self, name: &str) -> Result<()> {
        let file = [self.path_of(name, ".ron")?, self.expanded(name)].into_iter().find(|path| path.is_file());
        let study = Study::load(file.as_deref().unwrap_or(name.as_ref()), Form::Quick)?;
        self.open_loaded(Setup { own: Own::of_source(&study, file.is_none()), study }, name);
        Ok(())
    }

    pub fn load_preset(&mut self, name: &str) -> Result<()> {
        let study = presets::named(name, Form::Quick)?;
        self.open_loaded(Setup { own: Own::of_source(&study, true), study }, name);
        Ok(())
    }

    fn open_loaded(&mut self, setup: Setup, name: &str) {
        self.course = None;
        self.open(setup);
        self.message = Some(format!("opened {name}"));
    }

    /// `text` is a file, which the columns may follow as `--columns` takes them. No text removes the data.
    pub fn load_data(&mut self, text: &str) -> Result<()> {
        let (file, columns) = match text.rsplit_once(' ') {
            Some((file, columns)) if !self.expanded(text).exists() && columns.contains(',') => {
                (file.trim(), Some(columns))
            }
            _ => (text, None),
        };
        let is_removed = text.is_empty() || text == "none";
        self.data = if is_removed { Vec::new() } else { vec![Data::read(&self.expanded(file), columns)?] };
        self.redraw();
        Ok(())
    }

    /// A name that ends in .pdf or .png gives that in place of SVG.
    pub fn export(&mut self, name: &str) -> Result<()> {
        let picture = self.picture();
        let report = self.work.sweep.report.as_deref().filter(|_| self.view() == View::Sweep);
        let figure = match report.and_then(|report| report.figure.clone().ok()) {
            Some(mut whole) => {
                self.data.iter().for_each(|data| drop(data.lay_over(&mut whole)));
                self.with_locks(whole)
            }
            None => picture.figure.clone(),
        };
        require!(figure.panels.iter().any(|panel| !panel.is_empty()), "there is nothing to export yet");
        let image = Image::ALL.into_iter().find(|image| name.ends_with(&format!(".{image}"))).unwrap_or(Image::Svg);
        let mut files = vec![
            (self.path_of(name, &format!(".{image}"))?, image.of(&figure, Page::default())?),
            (self.path_of(name, ".csv")?, tidy::figure(&figure, &self.commands().join("; ")).to_csv().into()),
        ];
        let compared = picture.results.iter().map(|(case, outcome)| Solved { case, outcome });
        let solved = compared.chain(report.into_iter().flat_map(SweepReport::solved));
        let fitted = solved.filter(|solved| !solved.outcome.transitions.is_empty()).collect_vec();
        if !fitted.is_empty() {
            files.push((self.path_of(name, "-fits.csv")?, tidy::transitions(&fitted).to_csv().into()));
        }
        self.write_or_ask(files)
    }

    fn write_or_ask(&mut self, files: Vec<(PathBuf, Vec<u8>)>) -> Result<()> {
        if files.iter().any(|file| file.0.symlink_metadata().is_ok()) {
            self.mode = Mode::Confirm(files);
            return Ok(());
        }
        self.write(&files)
    }

    pub fn write(&mut self, files: &[(PathBuf, Vec<u8>)]) -> Result<()> {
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
                spare_newer_run_file(&path).and_then(|()| write_atomically(&path, self.scene().to_ron()))
        {
            self.message = Some(format!("this scene cannot be resumed later: {failure}"));
        }
    }

    pub fn offer_to_resume(&mut self) {
        if self.course.is_none() && self.last_scene().as_deref().is_some_and(Path::is_file) {
            self.message = Some("R resumes your last long calculation".into());
        }
    }

    pub fn resume(&mut self) -> Result<()> {
        let path = self.last_scene().filter(|path| path.is_file());
        let path = path.ok_or_else(|| Error::Invalid("there is no long calculation to resume".into()))?;
        let study = Study::load(&path, Form::Quick)?;
        self.course = None;
        self.open(Setup { study, own: Own::ALL });
        self.approve();
        Ok(())
    }
}
