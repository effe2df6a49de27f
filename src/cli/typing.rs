//! What people type on the command line: other names of flags, and texts that may not mean what they seem to.

use std::ffi::OsString;

use itertools::Itertools;

use crate::report::notation::{flavours, significant};
use crate::study::{Field, Value, as_one_number};

/// The arguments, with every name that a run file accepts for a field replaced by its flag.
pub fn with_known_flags(arguments: impl Iterator<Item = OsString>) -> Vec<OsString> {
    let mut are_flags_over = false;
    let known = |argument: OsString| {
        are_flags_over |= argument == "--";
        argument.to_str().filter(|_| !are_flags_over).and_then(known_flag).map_or(argument, OsString::from)
    };
    arguments.map(known).collect()
}

fn known_flag(argument: &str) -> Option<String> {
    let word = argument.strip_prefix("--").or(argument.strip_prefix('-'))?;
    let (name, value) = word.split_at(word.find('=').unwrap_or(word.len()));
    let field = Field::named(name).ok().filter(|field| field.is_flag())?;
    Some(format!("--{}{value}", field.flag()))
}

/// A warning if the value of a flag could be one number, but is read as two.
pub fn ambiguity(field: Field, text: &str) -> Option<String> {
    let number = significant(as_one_number(text)?, 6);
    let value = field.parse(text).ok()?.value;
    let reading = match (field, &value) {
        (Field::Beta, _) if is_a_rising_list(text) => return None,
        (Field::Mass | Field::Mu, _) => of_flavours(field, &value),
        (_, Value::Range([from, to])) => format!("the range from {from} to {to}"),
        _ => format!("two values, {}", value.items().iter().join(" and ")),
    };
    let number = if number.contains('.') && !number.contains('e') {
        number.trim_end_matches('0').trim_end_matches('.')
    } else {
        &number
    };
    Some(format!("--{} {text} is read as {reading}; for one number, write {number}", field.flag()))
}

/// Such as `1,2`, which is how anyone writes those two values. `0,5` and `2,1` are more likely one number.
fn is_a_rising_list(text: &str) -> bool {
    let is_whole = |item: &str| item.trim().parse::<u32>().ok().filter(|_| !item.trim().starts_with('0'));
    let numbers: Option<Vec<u32>> = text.split(',').map(is_whole).collect();
    numbers.is_some_and(|numbers| numbers.is_sorted_by(|x, y| x < y))
}

fn of_flavours(field: Field, value: &Value) -> String {
    flavours(field.symbol(), &value.items().iter().filter_map(Value::position).collect_vec())
}

/// The same for `--over FIELD=VALUES`, where a comma parts values and a slash flavours.
pub fn ambiguity_in_a_sweep(text: &str) -> Option<String> {
    let (name, values) = text.trim().split_once(['=', ' '])?;
    let field = Field::named(name).ok()?;
    // Only these can have decimals.
    field.parse("0.5").ok()?;
    let words = || values.split_whitespace().map(|word| word.trim_matches([',', '=']));
    if let Some(fraction) = words().flat_map(|word| word.split(',')).find(|item| as_one_number(item).is_some()) {
        let value = field.parse(fraction).ok()?.value;
        let reading = if field == Field::Beta { "two values".into() } else { of_flavours(field, &value) };
        return Some(format!(
            "{fraction} in --over {text} is read as {reading}; write a fraction with a decimal point"
        ));
    }
    let has_decimal_commas = |word: &str| {
        let items = word.split(',').collect_vec();
        !is_a_rising_list(word)
            && items.len().is_multiple_of(2)
            && items.chunks(2).all(|pair| as_one_number(&pair.join(",")).is_some())
    };
    words().any(has_decimal_commas).then(|| {
        let read = words().flat_map(|word| word.split(',')).unique().join(" and ");
        format!("--over {text} is read as the separate values {read}, not as one number or two flavours; write decimals with a point")
    })
}
