//! The number in one cell, which may bring its error.

use crate::observables::Measured;
use crate::study::is_minus;

/// What programs and people write for a value that they lack.
const MISSING: [&str; 11] = ["", "nan", "-nan", "na", "n/a", "<na>", "null", "none", "-", "--", "?"];
const OF_SPREADSHEETS: [&str; 6] = ["#N/A", "#DIV/0!", "#VALUE!", "#NUM!", "#REF!", "#NAME?"];

pub fn is_missing(cell: &str) -> bool {
    let is_infinite = || cell.parse::<f64>().is_ok_and(f64::is_infinite);
    MISSING.contains(&&*cell.replace(is_minus, "-").to_lowercase()) || starts_with_an_error(cell) || is_infinite()
}

/// One of a spreadsheet, whose # starts no comment.
pub fn starts_with_an_error(text: &str) -> bool {
    OF_SPREADSHEETS.iter().any(|error| text.trim_start().starts_with(error))
}

/// `1.03`, `1.03(4)e-2`, `1.03+/-0.04` or `(1.03±0.04)e-2`, with a decimal point or comma.
pub fn measured(cell: &str) -> Option<Measured> {
    if !cell.contains(|symbol: char| symbol.is_ascii_digit()) {
        return None;
    }
    let text = cell.replace(is_minus, "-").replace("+/-", "±").replace("+-", "±");
    let (value, error, exponent) = match (text.split_once('±'), text.split_once('(')) {
        (Some((value, rest)), _) => {
            let (error, exponent) = rest.split_once(')').unwrap_or((rest, ""));
            (value.trim_start_matches('('), plain(error)?, exponent)
        }
        (None, Some((value, rest))) => {
            let (error, exponent) = rest.split_once(')')?;
            (value, in_last_digits(value, error)?, exponent)
        }
        (None, None) => return Some(Measured::new(plain(&text)?, None)),
    };
    let scale = plain(&format!("1{}", exponent.trim())).filter(|_| !exponent.trim().starts_with(char::is_numeric))?;
    Some(Measured::new(plain(value)? * scale, Some(error * scale))).filter(|number| number.value.is_finite())
}

/// An error in brackets counts in the last digits of its value, unless it has a point of its own.
fn in_last_digits(value: &str, error: &str) -> Option<f64> {
    if error.contains(['.', ',']) {
        return plain(error);
    }
    let (digits, exponent) = value.trim().split_once(['e', 'E']).unwrap_or((value.trim(), "0"));
    let decimals = digits.split_once(['.', ',']).map_or(0, |(_, decimals)| decimals.len());
    plain(&format!("{error}e{}", exponent.parse::<i64>().ok()?.checked_sub(decimals as i64)?))
}

/// Fortran writes D for the exponent, and Mathematica *^.
fn plain(text: &str) -> Option<f64> {
    let text = Some(text.trim()).filter(|text| !text.starts_with(',') && !text.ends_with(','))?;
    let number: f64 = text.replacen(',', ".", 1).replace(['D', 'd'], "e").replace("*^", "e").parse().ok()?;
    // Adding zero turns −0 into 0.
    number.is_finite().then_some(number + 0.0)
}
