//! Numbers and symbols as a physicist writes them.

use crate::analysis::{Coefficients, Parameter};
use crate::observables::{Measured, Quantity};
use crate::study::number_text;

/// `value` to about `digits` significant digits.
pub fn significant(value: f64, digits: usize) -> String {
    let exponent = value.abs().log10().floor();
    match value {
        0.0 => "0".into(),
        _ if !value.is_finite() => "not finite".into(),
        _ if (-4.0..7.0).contains(&exponent) => {
            format!("{value:.0$}", (digits as f64 - 1.0 - exponent).max(0.0) as usize)
        }
        _ => format!("{value:.0$e}", digits.saturating_sub(1)),
    }
}

/// `0.66185(1)`: the error, rounded up to one digit, in units of the last digit shown.
pub fn with_error(value: f64, error: f64, most_digits: usize) -> String {
    if !(value.is_finite() && error.is_finite()) {
        return significant(value, most_digits.min(if error.is_nan() { 6 } else { 3 })) + "(?)";
    }
    if error == 0.0 && value == 0.0 {
        return "0".into();
    }
    let leading = value.abs().max(error).log10().floor() as i32;
    let mut place = (error.log10().floor() as i32).max(leading + 1 - most_digits as i32).max(-300);
    let units = |place: i32| (error / 10_f64.powi(place) * (1.0 - 1e-12)).ceil().max(1.0);
    place += i32::from(units(place) >= 10.0);
    if (-5..7).contains(&leading) {
        let place = place.min(0);
        return format!("{:.*}({})", -place as usize, without_negative_zero(value, place), units(place));
    }
    let exponent = leading.max(place);
    if without_negative_zero(value, place) == 0.0 {
        return format!("0 ± {}e{place}", units(place));
    }
    let mantissa = without_negative_zero(value, place) / 10_f64.powi(exponent);
    format!("{mantissa:.*}({})e{exponent}", (exponent - place) as usize, units(place))
}

fn without_negative_zero(value: f64, place: i32) -> f64 {
    if value.abs() < 0.5 * 10_f64.powi(place) { 0.0 } else { value }
}

/// With its error if that is known, and otherwise with only the digits that its doubt leaves.
pub fn measured(Measured { value, error, doubt }: Measured, digits: usize) -> String {
    match (error, doubt.filter(|doubt| doubt.is_normal())) {
        (Some(error), _) => with_error(value, error, digits),
        (None, Some(doubt)) if value.abs() < doubt => format!("0 ± {}", significant(doubt, 1)),
        (None, Some(doubt)) => {
            let meaningful = value.abs().log10().floor() - doubt.log10().round() + 1.0;
            significant(value, digits.min(meaningful.max(1.0) as usize))
        }
        (None, None) => significant(value, digits),
    }
}

/// The height of a peak, which is not zero even if its doubt is larger than it is.
pub fn height(height: Measured, digits: usize) -> String {
    match (height.error, height.doubt) {
        (None, Some(doubt)) if height.value < doubt => {
            [height.value, doubt].map(|size| significant(size, 2)).join(" ± ")
        }
        _ => measured(height, digits),
    }
}

/// One coefficient of a fit.
pub fn coefficient(coefficients: &Coefficients, order: usize, digits: usize) -> String {
    coefficients.term(order).map_or("undetermined".into(), |term| measured(term, digits))
}

/// `0.66185(1) + 0.004125(4) β + (undetermined) β²`, from the terms by order.
pub fn polynomial(terms: impl Iterator<Item = Option<Measured>>, digits: usize) -> String {
    let term = |(n, term): (usize, Option<Measured>)| {
        let text = term.map_or("undetermined".into(), |term| measured(term, digits));
        let text = if term.is_none() || text.contains(' ') { format!("({text})") } else { text };
        let power = if n > 1 { superscript(n as i32) } else { String::new() };
        match (n, text.strip_prefix('-')) {
            (0, _) => text,
            (_, Some(size)) => format!(" − {size} β{power}"),
            (_, None) => format!(" + {text} β{power}"),
        }
    };
    terms.enumerate().map(term).collect()
}

fn in_digits(number: impl ToString, digits: &str) -> String {
    let digit = |symbol: char| symbol.to_digit(10).and_then(|value| digits.chars().nth(value as usize));
    number.to_string().chars().map(|symbol| digit(symbol).unwrap_or('⁻')).collect()
}

pub fn subscript(number: usize) -> String {
    in_digits(number, "₀₁₂₃₄₅₆₇₈₉")
}

pub fn superscript(number: i32) -> String {
    in_digits(number, "⁰¹²³⁴⁵⁶⁷⁸⁹")
}

/// Such as `ρ`, `Σ⁽²⁾` or `ρ_B`.
pub fn symbol(quantity: Quantity, flavours: usize) -> String {
    let letter = quantity.observable.info().symbol;
    let flavour = quantity.flavour.filter(|_| flavours > 1);
    flavour.map_or(letter.into(), |flavour| format!("{letter}⁽{}⁾", superscript(flavour.number() as i32)))
}

/// Such as `two flavours: m₁ = 0, m₂ = 5`.
pub fn flavours(symbol: &str, values: &[f64]) -> String {
    let each: Vec<String> =
        (1..).zip(values).map(|(i, &value)| format!("{symbol}{} = {}", subscript(i), number_text(value))).collect();
    format!("two flavours: {}", each.join(", "))
}

/// Such as `μc₁`.
pub fn parameter_symbol(parameter: Parameter, order: usize) -> String {
    let order = subscript(order);
    match parameter {
        Parameter::MuC => format!("μc{order}"),
        Parameter::A => format!("a{order}"),
        Parameter::B => format!("b{order}"),
        Parameter::ACombined => format!("a{order} combined"),
    }
}

/// Such as `ρ₁` or `ρ_B,₁`.
pub fn term_symbol(quantity: Quantity, flavours: usize, order: usize) -> String {
    let symbol = symbol(quantity, flavours);
    format!("{symbol}{}{}", if symbol.contains('_') { "," } else { "" }, subscript(order))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn errors_are_rounded_up_and_set_the_last_digit() {
        let cases = [
            (0.661_851_2, 1e-5, "0.66185(1)"),
            (0.004_125_4, 3.2e-6, "0.004125(4)"),
            (1535.917, 0.096, "1535.9(1)"),
            (1_572_864.2, 230.0, "1572864(230)"),
            (-1e-9, 2e-4, "0.0000(2)"),
            (7.83e-9, 2e-10, "7.8(2)e-9"),
            (-6.1e-14, 1.7e-12, "0 ± 2e-12"),
            (1.5, 0.0, "1.5000000(1)"),
            (1.5, f64::NAN, "1.50000(?)"),
            (f64::INFINITY, 1.0, "not finite(?)"),
        ];
        for (value, error, expected) in cases {
            assert_eq!(with_error(value, error, 8), expected);
        }
    }
}
