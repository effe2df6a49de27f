//! Writing files whole, and telling the program's own run files from the user's.

use std::fs::{self, File};
use std::hash::Hasher;
use std::io::Write;
use std::path::Path;

use crate::error::{Error, Result};

/// The 64-bit FNV-1a hash.
pub fn digest(text: &str) -> String {
    let mut hasher = fnv::FnvHasher::default();
    hasher.write(text.as_bytes());
    format!("{:016x}", hasher.finish())
}

/// Writes a file so that readers see all of it or none.
pub fn write_atomically(path: &Path, content: impl AsRef<[u8]>) -> Result<()> {
    staged(path, content.as_ref())
        .and_then(|file| Ok(file.persist(path).map(drop)?))
        .map_err(|cause| Error::io("write", path, cause))
}

/// The same, unless the file exists or another process is quicker.
pub fn write_unless_present(path: &Path, text: &str) -> Result<()> {
    let written = staged(path, text.as_bytes()).and_then(|file| Ok(file.persist_noclobber(path).map(drop)?));
    written.or_else(|cause| if path.exists() { Ok(()) } else { Err(Error::io("write", path, cause)) })
}

fn staged(path: &Path, bytes: &[u8]) -> std::io::Result<tempfile::NamedTempFile> {
    let folder = path.parent().filter(|parent| !parent.as_os_str().is_empty()).unwrap_or(Path::new("."));
    fs::create_dir_all(folder)?;
    // Unlike a usual temporary file, this one gets the permissions of an ordinary file.
    let mut file = tempfile::Builder::new().prefix(".partial-").make_in(folder, |path| File::create_new(path))?;
    file.as_file_mut().write_all(bytes)?;
    file.as_file().sync_all()?;
    Ok(file)
}

/// A first line that marks a run file as the program's own, for as long as nobody edits it.
#[derive(Clone, Copy)]
pub enum Seal {
    /// The plan of a folder of results.
    Plan,
    Export,
}

impl Seal {
    pub fn put_on(self, text: &str) -> String {
        let command = match self {
            Self::Plan => "run",
            Self::Export => "export",
        };
        format!("// `osghotrg {command}` may replace this file, unless it is edited ({}).\n{text}", digest(text))
    }

    pub fn is_on(self, file: &str) -> bool {
        file.split_once('\n').is_some_and(|(_, text)| self.put_on(text) == file)
    }
}
