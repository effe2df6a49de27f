//! Sets the program's own text for a screen: as in print where Unicode allows, or else in ASCII.

use super::notation::{subscript, superscript};

const SUBSCRIPTS: &str = "₀₁₂₃₄₅₆₇₈₉ₙᵢ";
const SUPERSCRIPTS: &str = "⁰¹²³⁴⁵⁶⁷⁸⁹ⁿᵀ⁻⁽⁾";
/// What they stand for, in the same order.
const PLAIN_SUBSCRIPTS: &str = "0123456789ni";
const PLAIN_SUPERSCRIPTS: &str = "0123456789nT-()";

/// `-3e-7` becomes `−3×10⁻⁷`, `8x8` becomes `8×8`, and `ρ_B,₀` becomes `ρʙ₀`.
pub fn typeset(text: &str) -> String {
    let symbols: Vec<char> = text.chars().collect();
    let mut set = String::new();
    let mut position = 0;
    while position < symbols.len() {
        let (before, rest) = symbols.split_at(position);
        let Piece { text, length } = piece(before, rest).unwrap_or(Piece { text: rest[0].into(), length: 1 });
        set.push_str(&text);
        position += length;
    }
    set
}

/// What takes the place of `length` symbols.
struct Piece {
    text: String,
    length: usize,
}

fn piece(before: &[char], rest: &[char]) -> Option<Piece> {
    let one = |symbol: char| Some(Piece { text: symbol.into(), length: 1 });
    let is_in_word = |symbol: Option<&char>| symbol.is_some_and(char::is_ascii_alphanumeric);
    match (before, rest) {
        ([.., '0'..='9' | ')'], ['e', exponent @ ..]) => {
            let signs = usize::from(exponent.first() == Some(&'-'));
            let length = signs + exponent[signs..].iter().take_while(|symbol| symbol.is_ascii_digit()).count();
            let power = String::from_iter(&exponent[..length]).parse().ok()?;
            Some(Piece { text: format!("×10{}", superscript(power)), length: length + 1 })
        }
        ([.., '0'..='9'], ['x', '0'..='9', ..]) => one('×'),
        (_, ['-', '0'..='9', ..]) if !is_in_word(before.last()) => one('−'),
        ([earlier @ .., letter], ['_', index, after @ ..])
            if letter.is_alphabetic() && !is_in_word(earlier.last()) && !is_in_word(after.first()) =>
        {
            // Unicode has no capitals as subscripts; small capitals come nearest.
            let text = match index {
                'B' => "ʙ".into(),
                'I' => "ɪ".into(),
                'R' => "ʀ".into(),
                'n' => "ₙ".into(),
                digit => subscript(digit.to_digit(10)? as usize),
            };
            let has_second_index = matches!(after, [',', next, ..] if *next == 'c' || SUBSCRIPTS.contains(*next));
            Some(Piece { text, length: 2 + usize::from(has_second_index) })
        }
        _ => None,
    }
}

/// `ρ₀` becomes `rho_0`. What has no spelling becomes `?`.
pub fn in_ascii(text: &str) -> String {
    let mut plain = String::new();
    let mut last_marker = None;
    for symbol in text.chars() {
        let scripts = [('_', SUBSCRIPTS, PLAIN_SUBSCRIPTS), ('^', SUPERSCRIPTS, PLAIN_SUPERSCRIPTS)];
        let script = scripts.into_iter().find_map(|(marker, set, letters)| {
            set.chars().zip(letters.chars()).find(|&(own, _)| own == symbol).map(|(_, letter)| (marker, letter))
        });
        match script {
            Some((marker, letter)) => {
                let follows_index = plain.ends_with(',') && marker == '_';
                plain.extend((last_marker != Some(marker) && !follows_index).then_some(marker));
                plain.push(letter);
            }
            None if symbol.is_ascii() => plain.push(symbol),
            None => plain.push_str(spelling(symbol)),
        }
        last_marker = script.map(|(marker, _)| marker);
    }
    plain.replace("muc", "mu_c")
}

fn spelling(symbol: char) -> &'static str {
    match symbol {
        'μ' => "mu",
        'β' => "beta",
        'γ' => "gamma",
        'κ' => "kappa",
        '⟨' => "<",
        '⟩' => ">",
        'ρ' => "rho",
        'Σ' => "Sigma",
        'σ' => "sigma",
        'χ' => "chi",
        'Δ' => "Delta",
        '\u{304}' => "bar ",
        '∂' => "d",
        '×' => "x",
        '±' => "+-",
        '≈' => "~",
        '≤' => "<=",
        '≥' => ">=",
        '…' => "...",
        '⌊' => "[",
        '⌋' => "]",
        '←' | '◂' => "<",
        '→' | '▸' => ">",
        '↑' => "^",
        '↓' | '▾' => "v",
        '\u{a0}' => " ",
        '−' | '–' | '─' | '╌' | '·' => "-",
        '═' | '━' => "=",
        '│' | '╎' | '┊' | '┃' => "|",
        '┤' | '├' | '┬' | '└' => "+",
        '●' | '•' => "*",
        _ => "?",
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn numbers_and_indices_are_set_as_in_print() {
        let cases = [
            ("-6.1e-14 and 7.8(2)e9", "−6.1×10⁻¹⁴ and 7.8(2)×10⁹"),
            ("SU(3), 32x8x8", "SU(3), 32×8×8"),
            ("ρ_B,₀ at μ_B,c, μ_I, f_n, Σ_0", "ρʙ₀ at μʙc, μɪ, fₙ, Σ₀"),
            ("--mu-b 1, mu_b, 2e, coeff_vs_D, x-1", "--mu-b 1, mu_b, 2e, coeff_vs_D, x-1"),
        ];
        cases.into_iter().for_each(|(text, set)| assert_eq!(typeset(text), set));
    }

    #[test]
    fn ascii_spells_what_it_lacks() {
        assert_eq!(in_ascii("μc₁ β² ± 10⁻¹², ρ_B,₀, σᵢ², 漢"), "mu_c_1 beta^2 +- 10^-12, rho_B,0, sigma_i^2, ?");
    }
}
