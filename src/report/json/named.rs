//! Fields whose names come from a table, such as `sigma` beside `sigma_error` and `sigma_doubt`.

use serde::{Serialize, Serializer};

use crate::analysis::Sum;
use crate::observables::{Estimate, Measured, Quantity};
use crate::report::TaskReport;
use crate::series::Series;
use crate::solvers::Revision;

/// To be flattened into the object that holds it.
pub struct Named<T>(pub Vec<(String, T)>);

/// By order, with `null` for what is unknown.
pub type Terms = Vec<Option<f64>>;

/// An observable with flavours has a value for each.
#[derive(Serialize)]
#[serde(untagged)]
pub enum ByFlavour<T> {
    Whole(T),
    Each(Vec<T>),
}

/// Which siblings the values of a result have.
#[derive(Clone, Copy)]
pub struct Siblings {
    pub errors: bool,
    pub doubts: bool,
}

impl Siblings {
    pub const ALL: Self = Self { errors: true, doubts: true };

    pub fn of(report: &TaskReport) -> Self {
        Self { errors: report.task.wants_errors(), doubts: report.outcome.revision > Revision::FIRST }
    }

    pub fn beside<T>(self, name: &str, value: T, error: T, doubt: T) -> Named<T> {
        let mut fields = vec![(name.to_string(), value)];
        if self.errors {
            fields.push((format!("{name}_error"), error));
        }
        if self.doubts {
            fields.push((format!("{name}_doubt"), doubt));
        }
        Named(fields)
    }
}

impl Named<Option<f64>> {
    pub fn number(name: &str, number: Option<Measured>) -> Self {
        Siblings::ALL.beside(
            name,
            number.map(|own| own.value),
            number.and_then(|own| own.error),
            number.and_then(|own| own.doubt),
        )
    }

    /// An omitted part that is unknown is infinite, which JSON has as `null`.
    pub fn sum(name: &str, sum: Option<Sum>, siblings: Siblings) -> Self {
        let known = sum.map(|sum| sum.known);
        let [error, doubt] = [known.and_then(|own| own.error), known.and_then(|own| own.doubt)];
        let mut fields = siblings.beside(name, known.map(|own| own.value), error, doubt);
        fields.0.push((format!("{name}_omitted"), sum.map(|sum| sum.omitted)));
        fields
    }
}

impl Named<Option<Series>> {
    pub fn series(name: &str, Estimate { series, error, doubt }: Estimate) -> Self {
        Siblings::ALL.beside(name, Some(series), error, doubt)
    }
}

impl<T> Named<ByFlavour<T>> {
    /// A field for each observable among the quantities.
    pub fn by_observable(quantities: &[Quantity], suffix: &str, value: impl Fn(Quantity) -> T) -> Self {
        let field = |flavours: &[Quantity]| {
            let content = match flavours[0].flavour {
                Some(_) => ByFlavour::Each(flavours.iter().copied().map(&value).collect()),
                None => ByFlavour::Whole(value(flavours[0])),
            };
            (format!("{}{suffix}", flavours[0].name()), content)
        };
        Self(quantities.chunk_by(|x, y| x.observable == y.observable).map(field).collect())
    }
}

impl<T: Serialize> Serialize for Named<T> {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        serializer.collect_map(self.0.iter().map(|(name, value)| (name, value)))
    }
}

pub fn terms(series: Series) -> Terms {
    series.iter().copied().map(Some).collect()
}

/// An error that is unknown keeps the shape of its value.
pub fn terms_or_unknown(error: Option<Series>, count: usize) -> Terms {
    error.map_or(vec![None; count], terms)
}
