//! What the usual names of columns stand for.

use std::collections::HashMap;
use std::sync::LazyLock;

use crate::analysis::Parameter;
use crate::observables::{Observable, Quantity};
use crate::report::typesetting::in_ascii;
use crate::study::{Field, Subject};
use crate::theory::Flavour;

/// What a value can be.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct Ordinate {
    /// `None` for the critical potential.
    pub quantity: Option<Quantity>,
    /// Without one it is the value itself: the sum at finite β, or order 0.
    pub order: Option<usize>,
}

/// What says where a value belongs.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Key {
    Field(Field),
    MassOf(Flavour),
    SecondMu,
    /// Whatever its plot is against.
    X,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Meaning {
    Key(Key),
    /// `None` if the name does not say of what.
    Values(Option<Ordinate>),
    /// In a table with one value in each row, these say what it is.
    Quantity,
    Order,
    Flavour,
}

const ERRORS: [&str; 16] = [
    "error",
    "errors",
    "err",
    "stderr",
    "std",
    "stdev",
    "stddev",
    "sdev",
    "sd",
    "se",
    "sem",
    "uncertainty",
    "unc",
    "errorbar",
    "standarderror",
    "e",
];
/// These mean errors only beside the name of their values.
const ERRORS_OF: [&str; 4] = ["d", "delta", "sigma", "sig"];
const MEANS: [&str; 6] = ["mean", "avg", "ave", "average", "value", "val"];
const INDICES: [&str; 4] = ["", "unnamed0", "index", "idx"];

static MEANINGS: LazyLock<HashMap<String, Meaning>> = LazyLock::new(|| {
    let field = |field: Field| Meaning::Key(Key::Field(field));
    let values = |observable: Observable| {
        let quantity = observable.quantities(2).first().copied();
        quantity.map(|_| Meaning::Values(Some(Ordinate { quantity, order: None })))
    };
    let others: [(&[&str], Option<Meaning>); 17] = [
        (&["mu1", "muq", "amu", "chemicalpotential"], Some(field(Field::Mu))),
        (&["mu2"], Some(Meaning::Key(Key::SecondMu))),
        (&["am", "mq", "amq"], Some(field(Field::Mass))),
        (&["m1", "mass1"], Some(Meaning::Key(Key::MassOf(Flavour::FIRST)))),
        (&["m2", "mass2"], Some(Meaning::Key(Key::MassOf(Flavour::SECOND)))),
        (&["nt"], Some(field(Field::Lt))),
        (&["ls", "ns", "extents"], Some(field(Field::Lattice))),
        (&["x", "position"], Some(Meaning::Key(Key::X))),
        (&["y", "value", "mean"], Some(Meaning::Values(None))),
        (&["quantity", "observable", "parameter", "ylabel"], Some(Meaning::Quantity)),
        (&["order"], Some(Meaning::Order)),
        (&["flavour", "flavor"], Some(Meaning::Flavour)),
        (&["muc"], Some(Meaning::Values(Some(Ordinate { quantity: None, order: None })))),
        (&["density"], values(Observable::Rho)),
        (&["condensate", "pbp"], values(Observable::Sigma)),
        (&["plaq"], values(Observable::Plaquette)),
        (&["freeenergy"], values(Observable::F)),
    ];
    let mut meanings = HashMap::new();
    for own in Field::all().filter(|own| own.can_be_swept()) {
        meanings.extend([own.name(), own.symbol()].map(|name| (plain(name), field(own))));
    }
    meanings.extend(Observable::all().filter_map(|own| Some((plain(own.info().name), values(own)?))));
    for (names, meaning) in others {
        meanings.extend(names.iter().filter_map(|name| Some((name.to_string(), meaning?))));
    }
    meanings
});

/// In lower-case letters and digits, with Greek spelt out, and without a unit or remark in brackets.
pub fn plain(name: &str) -> String {
    let name = name.split(['(', '[']).find(|part| !part.trim().is_empty()).unwrap_or_default();
    let spelt = in_ascii(&name.replace('µ', "μ")).to_lowercase();
    // `m=0.5` states a value, and names no column.
    spelt.chars().filter(|&symbol| symbol.is_ascii_alphanumeric() || symbol == '=').collect()
}

pub fn meaning(name: &str) -> Option<Meaning> {
    let name = plain(name);
    let of_values = |stem: &str| match MEANINGS.get(stem) {
        Some(&Meaning::Values(ordinate)) => ordinate,
        _ => {
            let (stem, order) = stem.split_at(stem.len().checked_sub(1)?);
            let &Meaning::Values(Some(whole)) = MEANINGS.get(stem)? else { return None };
            Some(Ordinate { order: Some(order.parse().ok()?), ..whole })
        }
    };
    let stems = std::iter::once(&*name).chain(without(&name, &MEANS));
    MEANINGS.get(&name).copied().or_else(|| Some(Meaning::Values(Some({ stems }.find_map(of_values)?))))
}

/// What is left of a plain name without one of the words, at its start or its end.
fn without<'a>(name: &'a str, words: &'a [&str]) -> impl Iterator<Item = &'a str> {
    words.iter().flat_map(move |word| [name.strip_suffix(word), name.strip_prefix(word)]).flatten()
}

/// Whether it means errors, without saying whose.
pub fn is_error(name: &str) -> bool {
    ERRORS.contains(&&*plain(name))
}

/// The plain names of the columns whose errors it might hold.
pub fn owners_of_errors(name: &str) -> Vec<String> {
    let name = plain(name);
    without(&name, &ERRORS)
        .chain(without(&name, &ERRORS_OF))
        .filter(|stem| !stem.is_empty())
        .map(String::from)
        .collect()
}

/// Whether it only numbers the rows.
pub fn is_index(name: &str) -> bool {
    INDICES.contains(&&*plain(name))
}

pub fn is_known(name: &str) -> bool {
    meaning(name).is_some() || is_error(name) || owners_of_errors(name).iter().any(|owner| meaning(owner).is_some())
}

impl Ordinate {
    /// What a panel shows, if data can be that.
    pub fn of(subject: Subject) -> Option<Self> {
        let unless_lowest = |order: usize| (order > 0).then_some(order);
        match subject {
            Subject::Term { quantity, order } => Some(Self { quantity: Some(quantity), order: unless_lowest(order) }),
            Subject::Sum(quantity) => Some(Self { quantity: Some(quantity), order: None }),
            Subject::FitTerm { parameter: Parameter::MuC, order } => {
                Some(Self { quantity: None, order: unless_lowest(order) })
            }
            Subject::FitSum(Parameter::MuC) => Some(Self { quantity: None, order: None }),
            _ => None,
        }
    }

    pub fn is_drawn_in(self, subject: Subject) -> bool {
        let is_lowest = self.order == Some(0) && !is_sum(subject);
        Self::of(subject) == Some(Self { order: self.order.filter(|_| !is_lowest), ..self })
    }
}

pub fn is_sum(subject: Subject) -> bool {
    matches!(subject, Subject::Sum(_) | Subject::FitSum(_))
}
