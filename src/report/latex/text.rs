//! Text as LaTeX, in nothing but ASCII, and the room that it takes.

use itertools::{Itertools, chain};
use unicode_normalization::UnicodeNormalization;

use crate::report::typesetting::{Level, Run, runs, typeset_numbers};

/// In points at 10 pt, from the widths of Computer Modern. It errs on the wide side.
pub fn width(text: &str) -> f64 {
    let of_symbol = |symbol: char| match symbol {
        '.' | ',' | ':' | ';' | 'i' | 'j' | 'l' => 3.1,
        ' ' | '(' | ')' | '-' | 'r' | 's' | 't' => 4.0,
        '0'..='9' | '*' | '?' | '–' => 5.0,
        'm' | 'w' | 'M' | 'W' | '%' | '@' | '∞' | '—' | '…' | '→' => 10.4,
        'a'..='z' => 5.6,
        _ if escaped(&symbol.to_string()).starts_with("[U+") => 56.0,
        _ => 7.9,
    };
    let of_run = |Run { level, text }: &Run| {
        let whole: f64 = text.chars().map(of_symbol).sum();
        if *level == Level::Base { whole } else { 0.85 * whole + 1.0 }
    };
    runs(&typeset_numbers(text)).iter().map(of_run).sum()
}

/// The program's own text, with its numbers and indices as mathematics.
pub fn set(text: &str) -> String {
    let run = |Run { level, text }: Run| match level {
        Level::Base => escaped(&text),
        Level::Sub => format!("$_{{{}}}$", in_mathematics(&text)),
        Level::Super => format!("$^{{{}}}$", in_mathematics(&text)),
    };
    // Neighbouring pieces of mathematics become one. A dollar of the text is spelt out, so none is met here.
    runs(&typeset_numbers(text)).into_iter().map(run).join("").replace("$$", "")
}

fn in_mathematics(text: &str) -> String {
    text.chars().map(|symbol| mathematics(symbol).map_or(symbol.into(), |command| format!("{{{command}}}"))).join("")
}

/// Any text, as text. What pdfLaTeX has no glyph for is named by its code.
pub fn escaped(text: &str) -> String {
    let of_symbol = |symbol: char| match symbol {
        '&' | '%' | '#' | '_' | '{' | '}' => format!("\\{symbol}"),
        '$' => "\\textdollar{}".into(),
        '\\' => "\\textbackslash{}".into(),
        '~' => "\\textasciitilde{}".into(),
        '^' => "\\textasciicircum{}".into(),
        '<' => "\\textless{}".into(),
        '>' => "\\textgreater{}".into(),
        '|' => "\\textbar{}".into(),
        '"' | '”' => "''".into(),
        '“' => "``".into(),
        '’' => "'".into(),
        '–' => "--".into(),
        '—' => "---".into(),
        '‘' | '`' => "{`}".into(),
        ' '..='~' => symbol.into(),
        _ if symbol.is_whitespace() || symbol.is_control() => " ".into(),
        _ => match (mathematics(symbol), accented(symbol), &runs(&symbol.to_string())[..]) {
            (Some(command), ..) => format!("${{{command}}}$"),
            (_, Some(letter), _) => letter,
            (.., [Run { level: Level::Sub, text }]) => format!("${{}}_{{{text}}}$"),
            (.., [Run { level: Level::Super, text }]) => format!("${{}}^{{{}}}$", in_mathematics(text)),
            _ => format!("[U+{:04X}]", u32::from(symbol)),
        },
    };
    // TeX would join two hyphens into a dash.
    let symbols = text.nfc().chain([' ']).tuple_windows();
    let parted = |(symbol, next)| of_symbol(symbol) + if symbol == '-' && "-–—".contains(next) { "{}" } else { "" };
    symbols.map(parted).join("").replace("$$", "")
}

fn mathematics(symbol: char) -> Option<String> {
    const GREEK: &str = "αalpha βbeta γgamma δdelta εvarepsilon ζzeta ηeta θtheta κkappa λlambda μmu µmu νnu ξxi πpi ρrho σsigma \
        τtau φvarphi χchi ψpsi ωomega ΓGamma ΔDelta ΘTheta ΛLambda ΠPi ΣSigma ΦPhi ΨPsi ΩOmega";
    const SIGNS: &str = "×times ±pm ≈approx ≤le ≥ge ≠ne ∞infty ∂partial →to ⟨langle ⟩rangle ·cdot …ldots";
    let name = chain(GREEK.split_whitespace(), SIGNS.split_whitespace()).find_map(|entry| entry.strip_prefix(symbol));
    name.map(|name| format!("\\{name}")).or((symbol == '−').then(|| "-".into()))
}

/// What the default fonts can set: their own letters, and a letter with one of their accents.
fn accented(symbol: char) -> Option<String> {
    const LETTERS: &str = "ßss łl ŁL øo ØO æae ÆAE œoe ŒOE ıi";
    const ACCENTS: &str = "\u{300}` \u{301}' \u{302}^ \u{303}~ \u{304}= \u{306}u \u{307}. \u{308}\" \u{30a}r \u{30b}H \u{30c}v \
        \u{323}d \u{326}c \u{327}c \u{331}b";
    let command =
        |table: &'static str, symbol: char| table.split_whitespace().find_map(|entry| entry.strip_prefix(symbol));
    if let Some(name) = command(LETTERS, symbol) {
        return Some(format!("\\{name}{{}}"));
    }
    let [letter, accent] = [symbol].into_iter().nfd().collect_array()?;
    letter.is_ascii_alphabetic().then_some(format!("\\{}{{{letter}}}", command(ACCENTS, accent)?))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn numbers_become_mathematics_and_a_title_stays_text() {
        assert_eq!(set("ρ_B,₀ = -7.8(2)e-9"), r"${\rho}_{B,0}$ = ${-}$7.8(2)${\times}$10$^{{-}9}$");
        assert_eq!(
            escaped("50% & $x_1$ \\input{ö} 漢"),
            r#"50\% \& \textdollar{}x\_1\textdollar{} \textbackslash{}input\{\"{o}\} [U+6F22]"#
        );
        assert_eq!(set("--errors, Łç Ør\u{30c}Å"), r"-{}-errors, \L{}\c{c} \O{}\v{r}\r{A}");
    }
}
