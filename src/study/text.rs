//! Reads the text files that users write.

use std::io::Read;
use std::path::Path;

use crate::error::{Error, Result, require};

const MAX_FILE_BYTES: u64 = 1 << 20;
/// An exported JSON file holds its results as well.
const MAX_EXPORT_BYTES: u64 = 1 << 30;

/// Reads a text file in UTF-8 or UTF-16.
pub fn read_text(path: &Path) -> Result<String> {
    let limit =
        if path.extension().is_some_and(|extension| extension == "json") { MAX_EXPORT_BYTES } else { MAX_FILE_BYTES };
    read_text_up_to(path, limit)
}

/// The same for a file of at most `limit` bytes.
pub fn read_text_up_to(path: &Path, limit: u64) -> Result<String> {
    let mut bytes = Vec::new();
    let read = std::fs::File::open(path).and_then(|file| file.take(limit + 1).read_to_end(&mut bytes));
    read.map_err(|cause| Error::Invalid(format!("cannot read {}: {cause}", path.display())))?;
    require!(bytes.len() as u64 <= limit, "{} is too large: at most {limit} bytes are allowed", path.display());
    // This heeds a byte-order mark.
    Ok(encoding_rs::UTF_8.decode(&bytes).0.into_owned())
}
