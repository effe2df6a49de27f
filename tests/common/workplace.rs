//! A temporary folder to run the program in.

use std::collections::BTreeMap;
use std::fs;
use std::path::{Path, PathBuf};
use std::process::Command;

use tempfile::TempDir;

use super::{command, succeed, text};

pub struct Workplace(TempDir);

/// A path in `tests/data`.
pub fn data(name: &str) -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).join("tests/data").join(name)
}

#[track_caller]
pub fn read(path: impl AsRef<Path>) -> String {
    fs::read_to_string(&path).unwrap_or_else(|cause| panic!("{}: {cause}", path.as_ref().display()))
}

fn copy_folder(from: &Path, to: &Path) {
    fs::create_dir(to).unwrap();
    for entry in fs::read_dir(from).unwrap().map(Result::unwrap) {
        if entry.path().is_dir() {
            copy_folder(&entry.path(), &to.join(entry.file_name()));
        } else {
            fs::write(to.join(entry.file_name()), read(entry.path())).unwrap();
        }
    }
}

impl Workplace {
    pub fn new() -> Self {
        Self(tempfile::tempdir().unwrap())
    }

    /// With a folder of `tests/data` under another name.
    pub fn with_copy(folder: &str, name: &str) -> Self {
        let place = Self::new();
        copy_folder(&data(folder), &place.path(name));
        place
    }

    pub fn path(&self, name: &str) -> PathBuf {
        self.0.path().join(name)
    }

    #[track_caller]
    pub fn read(&self, name: &str) -> String {
        read(self.path(name))
    }

    #[track_caller]
    pub fn json(&self, name: &str) -> serde_json::Value {
        serde_json::from_str(&self.read(name)).unwrap()
    }

    pub fn write(&self, name: &str, text: &str) {
        fs::write(self.path(name), text).unwrap();
    }

    pub fn command(&self, arguments: &str) -> Command {
        let mut command = command(arguments);
        command.current_dir(self.0.path());
        command
    }

    /// All that a successful command prints.
    #[track_caller]
    pub fn run(&self, arguments: &str) -> String {
        let output = succeed(&mut self.command(arguments));
        text(&output.stdout) + &text(&output.stderr)
    }

    /// The message of a command that must be refused as bad input.
    #[track_caller]
    pub fn refusal(&self, arguments: &str) -> String {
        let output = self.command(arguments).output().unwrap();
        assert_eq!(output.status.code(), Some(2), "{arguments}: {}", text(&output.stderr));
        text(&output.stderr)
    }

    /// The finished files of a folder of results, by name.
    pub fn results(&self, folder: &str) -> BTreeMap<PathBuf, String> {
        let files = fs::read_dir(self.path(folder).join("results")).into_iter().flatten();
        let finished =
            files.map(|file| file.unwrap().path()).filter(|path| path.extension().is_some_and(|end| end == "json"));
        finished.map(|path| (path.file_name().unwrap().into(), read(&path))).collect()
    }
}
