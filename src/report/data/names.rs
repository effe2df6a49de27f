//! What the usual names of columns stand for.

use crate::analysis::Parameter;
use crate::observables::Observable;
use crate::study::Subject;

/// What a column of values can be.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Ordinate {
    /// With the order in β, if the name has one.
    Observable(Observable, Option<usize>),
    CriticalPotential(Option<usize>),
}

/// The labels of the axes, and other names for them.
const ABSCISSAE: [(&str, &[&str]); 9] = [
    ("μ", &["mu", "muq", "amu", "chemicalpotential"]),
    ("μ_B", &["mub"]),
    ("μ_I", &["mui"]),
    ("m", &["m", "mass", "am"]),
    ("β", &["beta"]),
    ("γ", &["gamma"]),
    ("D", &["d", "bond"]),
    ("L", &["l", "lattice"]),
    ("Lt", &["lt", "nt"]),
];
const ERRORS: [&str; 9] = ["error", "errors", "err", "stderr", "std", "sd", "uncertainty", "dy", "e"];
const OBSERVABLES: [(&str, Observable); 5] = [
    ("density", Observable::Rho),
    ("condensate", Observable::Sigma),
    ("pbp", Observable::Sigma),
    ("plaq", Observable::Plaquette),
    ("freeenergy", Observable::F),
];

/// In lower-case letters and digits, with Greek spelt out.
pub fn plain(name: &str) -> String {
    let spelt = crate::report::typesetting::in_ascii(&name.replace('µ', "μ")).to_lowercase();
    spelt.chars().filter(char::is_ascii_alphanumeric).collect()
}

/// The label of the axis.
pub fn abscissa(name: &str) -> Option<&'static str> {
    ABSCISSAE.into_iter().find(|(_, names)| names.contains(&&*plain(name))).map(|(label, _)| label)
}

pub fn ordinate(name: &str) -> Option<Ordinate> {
    let name = plain(name);
    let named = |stem: &str| {
        let own = Observable::all().find(|observable| plain(observable.info().name) == stem);
        own.or(OBSERVABLES.into_iter().find(|other| other.0 == stem).map(|other| other.1))
    };
    let stem =
        name.strip_suffix(|symbol: char| symbol.is_ascii_digit()).filter(|_| named(&name).is_none()).unwrap_or(&name);
    let order = name[stem.len()..].parse().ok();
    if stem == "muc" {
        Some(Ordinate::CriticalPotential(order))
    } else {
        Some(Ordinate::Observable(named(stem)?, order))
    }
}

/// The name of the column whose errors this one holds, which is empty if it does not say.
pub fn error_of(name: &str) -> Option<String> {
    let name = plain(name);
    if ERRORS.contains(&&*name) {
        return Some(String::new());
    }
    let stems =
        ERRORS.into_iter().chain(["d", "delta"]).flat_map(|word| [name.strip_suffix(word), name.strip_prefix(word)]);
    stems.flatten().find(|stem| ordinate(stem).is_some() || is_plain_value(stem)).map(String::from)
}

/// Whether it names the values without saying of what.
pub fn is_plain_value(name: &str) -> bool {
    matches!(&*plain(name), "y" | "value" | "mean")
}

pub fn is_known(name: &str) -> bool {
    abscissa(name).is_some()
        || plain(name) == "x"
        || ordinate(name).is_some()
        || is_plain_value(name)
        || error_of(name).is_some()
}

impl Ordinate {
    /// A name without an order means the value itself: the sum, or order 0.
    pub fn is_drawn_in(self, subject: Subject) -> bool {
        match (self, subject) {
            (Self::Observable(own, wanted), Subject::Term { quantity, order }) => {
                quantity.observable == own && wanted.unwrap_or(0) == order
            }
            (Self::Observable(own, None), Subject::Sum(quantity)) => quantity.observable == own,
            (Self::CriticalPotential(wanted), Subject::FitTerm { parameter: Parameter::MuC, order }) => {
                wanted.unwrap_or(0) == order
            }
            (Self::CriticalPotential(None), Subject::FitSum(Parameter::MuC)) => true,
            _ => false,
        }
    }
}
