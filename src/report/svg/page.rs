//! The size of a figure, and what goes on it.

use std::str::FromStr;

use crate::error::Error;
use crate::study::{number, refusal};

#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct Page {
    /// If absent, every panel has its usual size.
    pub width: Option<Width>,
    /// A journal has the title and the parameters in the caption. Warnings stay.
    pub is_untitled: bool,
}

/// On paper.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Width {
    pub millimetres: f64,
}

impl FromStr for Width {
    type Err = Error;
    fn from_str(text: &str) -> Result<Self, Error> {
        const UNITS: [(&str, f64); 4] = [("mm", 1.0), ("cm", 10.0), ("in", 25.4), ("pt", 25.4 / 72.27)];
        let lowercase = text.trim().to_lowercase();
        let millimetres = match &*lowercase {
            // The columns of Physical Review.
            "single" | "column" => Some(86.0),
            "double" | "page" => Some(178.0),
            _ => {
                UNITS.into_iter().find_map(|(unit, size)| Some(size * number("", lowercase.strip_suffix(unit)?).ok()?))
            }
        };
        let allowed = "use single, double, or a length from 50mm to 1000mm in mm, cm, in or pt";
        let millimetres = millimetres.filter(|length| (50.0..=1000.0).contains(length));
        Ok(Self { millimetres: millimetres.ok_or_else(|| refusal("width", text, allowed))? })
    }
}
