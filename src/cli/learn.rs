//! The command that opens the course, or writes its handout.

use std::path::Path;

use super::arguments::Learn;
use super::console::{print, with_progress};
use crate::error::{Result, require};
use crate::explorer::{self, Start, find_lesson, write_handout};
use crate::memory::Bytes;
use crate::progress::Control;

pub fn learn(Learn { source, lesson, notes, terminal }: Learn, memory: Bytes) -> Result<()> {
    let is_a_name = |source: &Path| !source.is_file() && !source.to_string_lossy().contains(['.', '/', '\\']);
    let (file, lesson) = match source {
        Some(name) if is_a_name(&name) && lesson.is_none() => (None, Some(name.to_string_lossy().into_owned())),
        file => (file, lesson),
    };
    let lessons = explorer::lessons(file.as_deref())?;
    let first = lesson.as_deref().map_or(Ok(0), |wanted| find_lesson(&lessons, wanted))?;
    let Some(folder) = notes else {
        return explorer::run(Start::Lessons { lessons, first }, Vec::new(), terminal, memory);
    };
    require!(lesson.is_none(), "a single lesson is not allowed with --notes, which writes them all");
    let path = with_progress(&Control::with_memory(memory), |bar| {
        let announce = |position: usize| bar.set_prefix(format!("lesson {}/{}, ", position + 1, lessons.len()));
        write_handout(&lessons, &folder, memory, announce)
    })?;
    print(format!("{}\n", path.display()))
}
