//! Values as people type them, in a flag, a run file or the explorer.

use std::fmt::Display;

use itertools::Itertools;
use strum::VariantArray;

use crate::error::{Error, Result};

pub fn refusal(name: impl Display, text: &str, allowed: impl Display) -> Error {
    const SHOWN: usize = 60;
    let shown: String = text.trim().chars().take(SHOWN).flat_map(char::escape_debug).collect();
    let rest = if text.trim().chars().count() > SHOWN { "…" } else { "" };
    Error::Invalid(format!("{name} = {shown}{rest} is not allowed: {allowed}"))
}

/// Word processors replace the minus sign with these.
pub fn is_minus(symbol: char) -> bool {
    matches!(symbol, '-' | '\u{2010}'..='\u{2014}' | '\u{2212}' | '\u{fe63}' | '\u{ff0d}')
}

pub fn number(name: impl Display, text: &str) -> Result<f64> {
    let value = text.trim().replace(is_minus, "-").parse::<f64>().ok().filter(|value| value.is_finite());
    // Adding zero turns −0 into 0, so that equal tasks have equal text.
    value.map(|value| value + 0.0).ok_or_else(|| refusal(name, text, "use a finite number, such as 0.5 or 1e-3"))
}

/// The shortest text that reads back as the same number.
pub fn number_text(value: f64) -> String {
    format!("{value:?}").trim_end_matches(".0").to_string()
}

pub fn whole(name: impl Display, text: &str) -> Result<usize> {
    let value = number("", text).ok().filter(|value| value.fract() == 0.0 && (0.0..1e15).contains(value));
    value.map(|value| value as usize).ok_or_else(|| refusal(name, text, "use a whole number that is not negative"))
}

pub fn list<T>(text: &str, item: impl Fn(&str) -> Result<T>) -> Result<Vec<T>> {
    let text = text.trim().trim_end_matches(',');
    if text.is_empty() { Ok(Vec::new()) } else { text.split([',', '/']).map(item).collect() }
}

pub fn range(name: impl Display + Copy, text: &str) -> Result<[f64; 2]> {
    let ends =
        text.split_once([':', ',']).and_then(|(from, to)| Some([number(name, from).ok()?, number(name, to).ok()?]));
    ends.filter(|[from, to]| from < to)
        .ok_or_else(|| refusal(name, text, "use FROM:TO with FROM below TO, such as 0:1.2"))
}

pub fn boolean(name: impl Display, text: &str) -> Result<bool> {
    match &*text.trim().to_lowercase() {
        "true" | "yes" => Ok(true),
        "false" | "no" => Ok(false),
        _ => Err(refusal(name, text, "use true or false")),
    }
}

/// `None` for the words that mean "not set".
pub fn optional<T>(text: &str, parse: impl Fn(&str) -> Result<T>) -> Result<Option<T>> {
    if matches!(&*text.trim().to_lowercase(), "none" | "auto") { Ok(None) } else { parse(text).map(Some) }
}

/// Names are equal whatever their case, hyphens and underscores.
pub fn same_name(first: &str, second: &str) -> bool {
    let letters = |name: &str| name.trim().to_lowercase().replace(['-', '_'], "");
    letters(first) == letters(second)
}

pub fn choice<T: VariantArray + Display + Copy>(name: impl Display, text: &str) -> Result<T> {
    let found = T::VARIANTS.iter().find(|variant| same_name(&variant.to_string(), text));
    found.copied().ok_or_else(|| refusal(name, text, format!("use {}", T::VARIANTS.iter().join(", "))))
}

/// The error for a name that is none of `known`, with the nearest one if it looks like a slip.
pub fn unknown(what: &str, name: &str, known: &[String]) -> Error {
    let name: String = name.chars().take(60).collect();
    let distance = |other: &&String| strsim::damerau_levenshtein(&name.to_lowercase(), other);
    let close = known.iter().min_by_key(distance).filter(|nearest| distance(nearest) <= (name.len() / 3).max(1) + 1);
    let advice =
        close.map_or_else(|| format!("use {}", known.join(", ")), |nearest| format!("did you mean {nearest}?"));
    Error::Invalid(format!("unknown {what} {name:?}: {advice}"))
}
