//! Values as people type them, in a flag, a run file or the explorer.

use std::fmt::Display;

use itertools::Itertools;

use crate::error::{Refusal, Result};
use crate::theory::Lattice;

pub fn refusal(name: impl Display, text: &str, allowed: impl Display) -> Refusal {
    const SHOWN: usize = 60;
    let shown: String = text.trim().chars().take(SHOWN).flat_map(char::escape_debug).collect();
    let rest = if text.trim().chars().count() > SHOWN { "…" } else { "" };
    Refusal::new(format!("{name} = {shown}{rest} is not allowed: {allowed}"))
}

/// Word processors replace the minus sign with these.
pub fn is_minus(symbol: char) -> bool {
    matches!(symbol, '-' | '\u{2010}'..='\u{2014}' | '\u{2212}' | '\u{fe63}' | '\u{ff0d}')
}

pub fn number(name: impl Display, text: &str) -> Result<f64, Refusal> {
    let plain = text.trim().replace(is_minus, "-");
    // RON also has 1_000, 0x10 and 2u8.
    let in_ron = || match ron::from_str(&plain) {
        Ok(ron::Value::Number(number)) => Some(number.into_f64()),
        _ => None,
    };
    let value = plain.parse::<f64>().ok().or_else(in_ron).filter(|value| value.is_finite());
    // Adding zero turns −0 into 0, which no output should show.
    value.map(|value| value + 0.0).ok_or_else(|| refusal(name, text, "use a finite number, such as 0.5 or 1e-3"))
}

/// What a text means if it is one number with a decimal comma, or a fraction.
pub fn as_one_number(text: &str) -> Option<f64> {
    let is_digits = |part: &str| !part.is_empty() && part.chars().all(|symbol| symbol.is_ascii_digit());
    let text = text.trim().replace(is_minus, "-");
    let (first, second) = text.split_once([',', '/']).filter(|(first, _)| is_digits(first.trim_start_matches('-')))?;
    if text.contains('/') {
        let quotient = first.parse::<f64>().ok()? / second.parse::<f64>().ok().filter(|_| is_digits(second))?;
        return Some(quotient).filter(|quotient| quotient.is_finite());
    }
    format!("{first}.{second}").parse().ok().filter(|_| !second.is_empty())
}

/// The shortest text that reads back as the same number.
pub fn number_text(value: f64) -> String {
    format!("{value:?}").trim_end_matches(".0").to_string()
}

pub fn whole(name: impl Display, text: &str) -> Result<usize, Refusal> {
    let value = number("", text).ok().filter(|value| value.fract() == 0.0 && (0.0..1e15).contains(value));
    value.map(|value| value as usize).ok_or_else(|| refusal(name, text, "use a whole number that is not negative"))
}

pub fn range(name: impl Display + Copy, text: &str) -> Result<[f64; 2], Refusal> {
    let ends =
        text.split_once([':', ',']).and_then(|(from, to)| Some([number(name, from).ok()?, number(name, to).ok()?]));
    ends.filter(|[from, to]| from < to)
        .ok_or_else(|| refusal(name, text, "use FROM:TO with FROM below TO, and a point for decimals, such as 0:1.2"))
}

/// A single extent may be spelt as any whole number.
pub fn lattice(name: &str, text: &str) -> Result<Lattice, Refusal> {
    let square = || Lattice::new(&[whole(name, text).ok()?; 2]).ok();
    Ok(text.parse().or_else(|refusal| square().ok_or(refusal))?)
}

pub fn boolean(name: impl Display, text: &str) -> Result<bool, Refusal> {
    match &*text.trim().to_lowercase() {
        "true" | "yes" => Ok(true),
        "false" | "no" => Ok(false),
        _ => Err(refusal(name, text, "use true or false")),
    }
}

pub fn means_unset(text: &str) -> bool {
    matches!(&*text.trim().to_lowercase(), "none" | "auto")
}

/// Names are equal whatever their case, hyphens and underscores.
pub fn same_name(first: &str, second: &str) -> bool {
    let letters = |name: &str| name.trim().to_lowercase().replace(['-', '_'], "");
    letters(first) == letters(second)
}

/// A type whose values are chosen by name.
pub trait Named: Copy + PartialEq {
    fn all() -> Vec<Self>;
    fn name(self) -> &'static str;
}

pub fn choice<T: Named>(name: impl Display, text: &str) -> Result<T, Refusal> {
    let found = T::all().into_iter().find(|choice| same_name(choice.name(), text));
    found.ok_or_else(|| refusal(name, text, format!("use {}", T::all().into_iter().map(T::name).join(", "))))
}

/// The error for a name that is none of `known`, with the nearest one if it looks like a slip.
pub fn unknown(what: &str, name: &str, known: &[&str]) -> Refusal {
    let name: String = name.chars().take(60).collect();
    let distance = |other: &&&str| strsim::damerau_levenshtein(&name.to_lowercase(), other);
    let close = known.iter().min_by_key(distance).filter(|nearest| distance(nearest) <= (name.len() / 3).max(1) + 1);
    let advice =
        close.map_or_else(|| format!("use {}", known.join(", ")), |nearest| format!("did you mean {nearest}?"));
    Refusal::new(format!("unknown {what} {name:?}: {advice}"))
}
