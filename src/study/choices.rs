//! The fields of a study whose values are names.

use super::parse::Named;
use crate::analysis::Sectors;
use crate::group::Group;
use crate::observables::Observable;
use crate::solvers::{Blocking, Method, Scheme, SolverId, Truncation, Weights};

/// Names each value as strum spells it.
macro_rules! named {
    ($($type:ty),*) => {$(
        impl $crate::study::parse::Named for $type {
            fn all() -> Vec<Self> {
                <Self as strum::VariantArray>::VARIANTS.to_vec()
            }

            fn name(self) -> &'static str {
                self.into()
            }
        }
    )*};
}

/// An enum whose values are named in snake case.
macro_rules! choices {
    ($($(#[$doc:meta])* $name:ident { $($variants:tt)* })*) => {$(
        $(#[$doc])*
        #[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, strum::Display, strum::IntoStaticStr, strum::VariantArray)]
        #[strum(serialize_all = "snake_case")]
        pub enum $name { $($variants)* }
        $crate::study::choices::named!($name);
    )*};
}
pub(super) use {choices, named};

named!(Group, Sectors, Scheme, Truncation, Weights, Blocking);

choices! {
    JobKind { Point, Scan, Transition, Map, Diagram }

    /// All choices of the solver at once.
    NamedMethod { Default, Paper }

    /// What is drawn beside the results.
    Overlay { Exact, Interpolation, LargeMass, LargeMu, MonteCarlo, Infinite }
}

impl NamedMethod {
    pub fn method(self) -> Method {
        match self {
            Self::Default => Method::default(),
            Self::Paper => Method::PAPER,
        }
    }

    pub fn sectors(self) -> Sectors {
        match self {
            Self::Default => Sectors::default(),
            Self::Paper => Sectors::Single,
        }
    }

    /// The one that `method` counts as a variation of.
    pub fn behind(method: Method) -> Self {
        if (Method { n_r: None, ..method }) == Method::PAPER { Self::Paper } else { Self::Default }
    }
}

/// `None` is `auto`.
#[derive(Clone, Copy, PartialEq)]
pub struct SolverChoice(pub Option<SolverId>);

impl Named for SolverChoice {
    fn all() -> Vec<Self> {
        [None].into_iter().chain(SolverId::all().map(Some)).map(Self).collect()
    }

    fn name(self) -> &'static str {
        self.0.map_or("auto", |solver| solver.name())
    }
}

impl Named for Observable {
    fn all() -> Vec<Self> {
        Self::requestable().collect()
    }

    fn name(self) -> &'static str {
        self.info().name
    }
}

/// A group of panels; `docs/formats.md` says what each shows.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, strum::IntoStaticStr)]
#[strum(serialize_all = "snake_case")]
pub enum Plot {
    /// A panel for each order; it has the name of the observable.
    Orders(Observable),
    Density,
    SigmaSum,
    RhoSum,
    Critical,
    Residuals,
    MuC,
    MuCSum,
    BindingEnergy,
    Sums,
    Sharpness,
    Magnitude,
    Peaks,
    Spectrum,
    Steps,
    Sweeps,
    SigmaBeta,
    Logarithm,
    Map,
    Diagram,
}

impl Named for Plot {
    fn all() -> Vec<Self> {
        use Plot::*;
        let others = [
            Density,
            SigmaSum,
            RhoSum,
            Critical,
            Residuals,
            MuC,
            MuCSum,
            BindingEnergy,
            Sums,
            Sharpness,
            Magnitude,
            Peaks,
            Spectrum,
            Steps,
            Sweeps,
            SigmaBeta,
            Logarithm,
            Map,
            Diagram,
        ];
        Observable::requestable().map(Orders).chain(others).collect()
    }

    fn name(self) -> &'static str {
        if let Self::Orders(observable) = self { observable.name() } else { self.into() }
    }
}
