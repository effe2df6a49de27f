//! Sets the program's own text for a screen: as in print where Unicode allows, or else in ASCII.

use serde::Serialize;

use super::notation::{subscript, superscript};

const SUBSCRIPTS: &str = "₀₁₂₃₄₅₆₇₈₉ₙᵢ";
const SUPERSCRIPTS: &str = "⁰¹²³⁴⁵⁶⁷⁸⁹ⁿᵀ⁻⁽⁾";
/// What they stand for, in the same order.
const PLAIN_SUBSCRIPTS: &str = "0123456789ni";
const PLAIN_SUPERSCRIPTS: &str = "0123456789nT-()";

/// `-3e-7` becomes `−3×10⁻⁷`, `8x8` becomes `8×8`, `4xinfxinf` becomes `4×∞²`, and `ρ_B,₀` becomes `ρʙ₀`.
pub fn typeset(text: &str) -> String {
    with_pieces(text, piece)
}

/// The same for the numbers alone, where indices can be set properly.
pub fn typeset_numbers(text: &str) -> String {
    with_pieces(text, |before, rest| piece(before, rest).filter(|_| rest[0] != '_'))
}

fn with_pieces(text: &str, piece: impl Fn(&[char], &[char]) -> Option<Piece>) -> String {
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
        // This is how it is typed.
        (_, ['x', 'i', 'n', 'f', '^', ..] | ['i', 'n', 'f', '^', ..]) => None,
        ([.., '0'..='9'], ['x', '0'..='9', ..] | ['x', 'i', 'n', 'f', ..]) => one('×'),
        ([.., '0'..='9', 'x'] | [.., '×'], ['i', 'n', 'f', ..]) | (_, ['i', 'n', 'f', 'x', 'i', 'n', 'f', ..]) => {
            let is_another = |symbols: &&[char]| matches!(symbols, ['x' | '×', 'i', 'n', 'f']);
            let others = rest[3..].chunks(4).take_while(is_another).count();
            let power = if others == 0 { String::new() } else { superscript(others as i32 + 1) };
            Some(Piece { text: format!("∞{power}"), length: 3 + 4 * others })
        }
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

/// The height of a piece of text.
#[derive(Clone, Copy, Debug, PartialEq, Serialize)]
#[serde(rename_all = "lowercase")]
pub enum Level {
    Base,
    Sub,
    Super,
}

#[derive(Debug, PartialEq, Serialize)]
pub struct Run {
    pub level: Level,
    pub text: String,
}

/// Parts a text into its base line and its indices, which come out as plain symbols. `ρ_B,₀` has the index `B,0`,
/// and `μc` has the index `c`. An underscore in a word stays as it is.
pub fn runs(text: &str) -> Vec<Run> {
    let symbols: Vec<char> = text.chars().collect();
    let mut runs: Vec<Run> = Vec::new();
    for position in 0..symbols.len() {
        let after_an_index = runs.last().is_some_and(|run| run.level == Level::Sub);
        let Some((level, symbol)) = level_at(&symbols, position, after_an_index) else { continue };
        match runs.last_mut().filter(|run| run.level == level) {
            Some(run) => run.text.push(symbol),
            None => runs.push(Run { level, text: symbol.into() }),
        }
    }
    runs
}

/// `None` for the underscore that starts an index.
fn level_at(symbols: &[char], position: usize, after_an_index: bool) -> Option<(Level, char)> {
    let symbol = symbols[position];
    let plain =
        |set: &str, letters: &str| set.chars().zip(letters.chars()).find(|&(own, _)| own == symbol).map(|pair| pair.1);
    if let Some(letter) = plain(SUBSCRIPTS, PLAIN_SUBSCRIPTS) {
        return Some((Level::Sub, letter));
    }
    if let Some(letter) = plain(SUPERSCRIPTS, PLAIN_SUPERSCRIPTS) {
        return Some((Level::Super, if letter == '-' { '−' } else { letter }));
    }
    let (before, rest) = symbols.split_at(position);
    let ends_a_word = |after: &[char]| !after.first().is_some_and(|next| next.is_ascii_alphanumeric() || *next == '_');
    let is_index = match (before, rest) {
        _ if starts_an_index(symbols, position) => return None,
        ([.., '_'], _) => starts_an_index(symbols, position - 1),
        ([.., 'μ'], ['c', after @ ..]) => ends_a_word(after),
        (_, [',', 'c', after @ ..]) | ([.., ','], ['c', after @ ..]) => after_an_index && ends_a_word(after),
        (_, [',', next, ..]) => after_an_index && SUBSCRIPTS.contains(*next),
        _ => false,
    };
    Some((if is_index { Level::Sub } else { Level::Base }, symbol))
}

/// Whether an underscore stands here, between a symbol of one letter and an index of one.
fn starts_an_index(symbols: &[char], position: usize) -> bool {
    let (before, rest) = symbols.split_at(position);
    let ([earlier @ .., letter], ['_', index, after @ ..]) = (before, rest) else { return false };
    let is_in_word =
        |symbol: Option<&char>| symbol.is_some_and(|symbol| symbol.is_ascii_alphanumeric() || *symbol == '_');
    let is_file = matches!(after, ['.', next, ..] if next.is_alphabetic());
    "μρχκΣMfnab".contains(*letter)
        && index.is_alphanumeric()
        && !is_in_word(earlier.last())
        && !is_in_word(after.first())
        && !is_file
}

/// `ρ₀` becomes `rho_0`. What has no spelling becomes `?`.
pub fn in_ascii(text: &str) -> String {
    let mut plain = String::new();
    let mut last_marker = None;
    for symbol in text.replace("μc", "μ_c").chars() {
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
    plain
}

fn spelling(symbol: char) -> &'static str {
    match symbol {
        'μ' => "mu",
        'α' => "alpha",
        'β' => "beta",
        'π' => "pi",
        '□' => "#",
        'γ' => "gamma",
        'κ' => "kappa",
        'ξ' => "xi",
        'δ' => "delta",
        '⟨' => "<",
        '⟩' => ">",
        'ρ' => "rho",
        'Σ' => "Sigma",
        'σ' => "sigma",
        'χ' => "chi",
        'Δ' => "Delta",
        '\u{304}' => "bar ",
        '∂' => "d",
        '∫' => "int",
        '†' => "^+",
        '∞' => "inf",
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
        '┤' | '├' | '┬' | '└' | '┌' | '┐' | '┘' => "+",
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
            ("4xinfxinfxinf, infxinfxinf, 2xinf, inf, 4xinf^3", "4×∞³, ∞³, 2×∞, inf, 4xinf^3"),
            ("ρ_B,₀ at μ_B,c, μ_I, f_n, Σ_0", "ρʙ₀ at μʙc, μɪ, fₙ, Σ₀"),
            ("--mu-b 1, mu_b, 2e, coeff_vs_D, x-1", "--mu-b 1, mu_b, 2e, coeff_vs_D, x-1"),
        ];
        cases.into_iter().for_each(|(text, set)| assert_eq!(typeset(text), set));
    }

    #[test]
    fn indices_are_told_from_underscores_in_words() {
        let marked = |run: &Run| match run.level {
            Level::Base => run.text.clone(),
            Level::Sub => format!("[{}]", run.text),
            Level::Super => format!("{{{}}}", run.text),
        };
        let cases = [
            ("ρ_B,₀ at μ_B,c(β), μc₁", "ρ[B,0] at μ[B,c](β), μ[c1]"),
            ("χ_m and 10⁻⁵, m₁,m₂", "χ[m] and 10{−5}, m[1],m[2]"),
            ("coeff_vs_D, my_B, a_1.csv", "coeff_vs_D, my_B, a_1.csv"),
        ];
        for (text, expected) in cases {
            assert_eq!(runs(text).iter().map(marked).collect::<String>(), expected);
        }
    }

    #[test]
    fn ascii_spells_what_it_lacks() {
        assert_eq!(in_ascii("μc₁ β² ± 10⁻¹², ρ_B,₀, σᵢ², 漢"), "mu_c_1 beta^2 +- 10^-12, rho_B,0, sigma_i^2, ?");
        assert_eq!(in_ascii("much"), "much");
    }
}
