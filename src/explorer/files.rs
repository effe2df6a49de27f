//! Saving, loading and exporting from the explorer.

use std::path::PathBuf;

use itertools::{Itertools, chain};

use super::input::Purpose;
use super::parameters::{Own, Snapshot, has_figure, shows_a_plane, view_of};
use super::picture::{Picture, Selection, apply_locks};
use crate::error::{Error, Result, require};
use crate::report::data::Data;
use crate::report::svg::{Image, Page};
use crate::report::{TaskReport, tidy};
use crate::store::write_atomically;
use crate::study::{Field, Form, JobKind, Solved, Study, View, number_text, spare_newer_run_file};

/// Files with their content, which have not been written yet.
pub type Drafts = Vec<(PathBuf, Vec<u8>)>;

#[derive(Default)]
pub struct Files {
    /// Where typed file names start from; empty for the working folder.
    pub folder: PathBuf,
    /// Where a scene with long work is kept, so that it can be resumed after the connection has dropped.
    pub last_scene: Option<PathBuf>,
    /// The user's own, which is laid over the plots.
    pub data: Vec<Data>,
}

/// The scene as a run file whose job gives the numbers on the screen.
pub fn scene(Selection { study, results, .. }: Selection) -> Study {
    let job = match (view_of(study), &results.agenda.map) {
        _ if has_figure(study) || shows_a_plane(study) => return study.clone(),
        (View::Map, Some(map)) => return Study { scene: study.scene.clone(), ..Study::of_task(map.asked()) },
        (View::Fit | View::Compare, _) => JobKind::Transition,
        _ if study.range.is_some() => JobKind::Scan,
        _ => JobKind::Transition,
    };
    Study { job: Some(job), ..study.clone() }
}

/// The command lines that compute what the view shows.
pub fn commands(Selection { study, results, .. }: Selection) -> Vec<String> {
    if view_of(study) == View::Sweep {
        return study
            .leaves()
            .iter()
            .filter(|_| has_figure(study) || shows_a_plane(study))
            .map(Study::command)
            .collect();
    }
    let shown = results.agenda.shown().map(|own| results.best(Some(own)).map_or(own.asked(), |(task, _)| task));
    shown.map(|task| Study::of_task(task).command()).unique().collect()
}

impl Files {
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
    pub fn proposal(&self, purpose: Purpose, study: &Study) -> Option<String> {
        let (subject, extensions) = match purpose {
            Purpose::Export => (view_of(study).to_string(), &[".svg", ".csv", "-fits.csv"][..]),
            Purpose::Save => ("scene".into(), &[".ron"][..]),
            Purpose::Value(_) | Purpose::Sweep | Purpose::Load | Purpose::Data => return None,
        };
        let Study { model, solver, sweep, .. } = study;
        let fixed = [
            (Field::Colors, format!("{}{}", study.value(Field::Group), model.colors)),
            (Field::Lattice, model.lattice.to_string()),
            (Field::Mass, format!("m{}", model.mass.iter().map(|&mass| number_text(mass)).join("_"))),
            (Field::Bond, format!("D{}", solver.bond())),
        ];
        let fixed = fixed.into_iter().filter(|&(field, _)| !study.is_swept(field)).map(|(_, word)| word);
        let stem = chain!([subject], sweep.iter().map(|swept| swept.field.to_string()), fixed).join("-");
        let is_free = |name: &String| {
            extensions.iter().all(|extension| self.expanded(&format!("{name}{extension}")).symlink_metadata().is_err())
        };
        [stem.clone()].into_iter().chain((2..1000).map(|number| format!("{stem}-{number}"))).find(is_free)
    }

    pub fn run_file(&self, name: &str, scene: &Study) -> Result<Drafts> {
        let path = self.path_of(name, ".ron")?;
        spare_newer_run_file(&path)?;
        Ok(vec![(path, scene.to_ron().into())])
    }

    /// A name that is no file may be a preset.
    pub fn load(&self, name: &str) -> Result<Snapshot> {
        let file = [self.path_of(name, ".ron")?, self.expanded(name)].into_iter().find(|path| path.is_file());
        let study = Study::load(file.as_deref().unwrap_or(name.as_ref()), Form::Quick)?;
        Ok(Snapshot { own: Own::of_source(&study, file.is_none()), study })
    }

    /// `text` is a file, which the columns may follow as `--columns` takes them. No text removes the data.
    pub fn load_data(&mut self, text: &str) -> Result<()> {
        let (file, columns) = match text.rsplit_once(' ') {
            Some((file, names)) if !self.expanded(text).exists() && names.contains(',') => (file.trim(), Some(names)),
            _ => (text, None),
        };
        let is_removed = text.is_empty() || text == "none";
        self.data = if is_removed { Vec::new() } else { vec![Data::read(&self.expanded(file), columns)?] };
        Ok(())
    }

    /// A name that ends in .pdf or .png gives that in place of SVG.
    pub fn export(&self, name: &str, picture: &Picture, selection: Selection) -> Result<Drafts> {
        let report = selection.sweep.filter(|_| view_of(selection.study) == View::Sweep);
        let figure = match report.and_then(|report| report.figure.clone().ok()) {
            Some(mut whole) => {
                let results = report.into_iter().flat_map(|report| report.solved()).collect_vec();
                self.data.iter().for_each(|data| drop(data.lay_over(&mut whole, &results, 0.0, &|_| None)));
                apply_locks(&mut whole, &selection.study.scene.locks);
                whole
            }
            None => picture.figure.clone(),
        };
        require!(figure.panels.iter().any(|panel| !panel.is_empty()), "there is nothing to export yet");
        let image = Image::ALL.into_iter().find(|image| name.ends_with(&format!(".{image}"))).unwrap_or(Image::Svg);
        let mut files = vec![
            (self.path_of(name, &format!(".{image}"))?, image.of(&figure, Page::default())?),
            (self.path_of(name, ".csv")?, tidy::figure(&figure, &commands(selection).join("; ")).to_csv().into()),
        ];
        let compared = picture.results.iter().map(|(case, outcome)| Solved { case, outcome });
        let solved = compared.chain(report.into_iter().flat_map(|report| report.solved()));
        let fitted = solved.filter(|solved| !solved.outcome.transitions.is_empty());
        let fitted = fitted.map(|solved| TaskReport::new(selection.study, solved)).collect_vec();
        if !fitted.is_empty() {
            files.push((self.path_of(name, "-fits.csv")?, tidy::transitions(&fitted).to_csv().into()));
        }
        Ok(files)
    }

    pub fn remember(&self, scene: &Study) -> Result<()> {
        let Some(path) = &self.last_scene else { return Ok(()) };
        spare_newer_run_file(path)?;
        write_atomically(path, scene.to_ron())
    }

    pub fn remembered(&self) -> Option<&PathBuf> {
        self.last_scene.as_ref().filter(|path| path.is_file())
    }

    pub fn resume(&self) -> Result<Snapshot> {
        let path = self.remembered().ok_or_else(|| Error::Invalid("there is no long calculation to resume".into()))?;
        Ok(Snapshot { study: Study::load(path, Form::Quick)?, own: Own::ALL })
    }
}
