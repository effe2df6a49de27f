//! What a panel plots. Locks and ghosts find their panel by it, whatever its axes are labelled.

use itertools::iproduct;

use crate::analysis::Parameter;
use crate::observables::Quantity;
use crate::series::MAX_ORDER;
use crate::theory::Model;

#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub enum Subject {
    /// One order of a series.
    Term {
        quantity: Quantity,
        order: usize,
    },
    /// A series summed at finite β.
    Sum(Quantity),
    /// One order of a parameter of the fits.
    FitTerm {
        parameter: Parameter,
        order: usize,
    },
    /// A parameter of the fits against β.
    FitSum(Parameter),
    Residuals(Quantity),
    BindingEnergy {
        order: usize,
    },
    Distribution,
    CanonicalEnergy,
    PeakHeight,
    PeakPosition,
    #[default]
    Spectrum,
    Sweeps,
    Logarithm,
    Map,
    /// These two stand beside a diagram.
    Potential,
    Cut,
    /// A panel of a lesson, which its y axis alone names.
    Illustration,
}

impl Subject {
    /// Its name in run files.
    pub fn name(self) -> String {
        match self {
            Self::Term { quantity, order } => format!("{quantity} order {order}"),
            Self::Sum(quantity) => format!("{quantity} sum"),
            Self::FitTerm { parameter, order } => format!("{} order {order}", parameter.name()),
            Self::FitSum(parameter) => format!("{} sum", parameter.name()),
            Self::Residuals(quantity) => format!("{quantity} residuals"),
            Self::BindingEnergy { order } => format!("binding energy order {order}"),
            Self::Distribution => "distribution".into(),
            Self::CanonicalEnergy => "canonical energy".into(),
            Self::PeakHeight => "peak height".into(),
            Self::PeakPosition => "peak position".into(),
            Self::Spectrum => "spectrum".into(),
            Self::Sweeps => "sweeps".into(),
            Self::Logarithm => "logarithm".into(),
            Self::Map => "map".into(),
            Self::Potential => "potential".into(),
            Self::Cut => "cut".into(),
            Self::Illustration => "illustration".into(),
        }
    }

    /// What a physicist calls it.
    pub fn words(self) -> &'static str {
        match self {
            Self::Term { quantity, .. } | Self::Sum(quantity) => quantity.observable.info().words,
            Self::FitTerm { parameter, .. } | Self::FitSum(parameter) => match parameter {
                Parameter::MuC => "Step position",
                Parameter::A | Parameter::ACombined => "Sharpness",
                Parameter::B => "Half the condensate",
            },
            Self::Residuals(_) => "Tanh fit:",
            Self::BindingEnergy { .. } => "Binding energy",
            Self::Distribution => "Quark numbers",
            Self::CanonicalEnergy => "Canonical free energy",
            Self::PeakHeight => "Peak",
            Self::PeakPosition => "Peak at",
            Self::Spectrum => "Singular values",
            Self::Sweeps => "Convergence",
            Self::Logarithm => "Series of",
            Self::Map => "Map of",
            Self::Potential => "Potential",
            Self::Cut => "Cut at this T:",
            Self::Illustration => "",
        }
    }

    pub fn named(name: &str) -> Option<Self> {
        let translated = from_axis_label(name);
        Self::all().find(|subject| subject.name() == name || subject.name() == translated)
    }

    fn all() -> impl Iterator<Item = Self> {
        let quantities: Vec<Quantity> = Quantity::all(Model::MAX_FLAVOURS).collect();
        let terms =
            iproduct!(quantities.clone(), 0..=MAX_ORDER).map(|(quantity, order)| Self::Term { quantity, order });
        let fit_terms =
            iproduct!(Parameter::ALL, 0..=MAX_ORDER).map(|(parameter, order)| Self::FitTerm { parameter, order });
        terms
            .chain(fit_terms)
            .chain(quantities.into_iter().flat_map(|quantity| [Self::Sum(quantity), Self::Residuals(quantity)]))
            .chain(Parameter::ALL.map(Self::FitSum))
            .chain(Quantity::BARYON_MASS.orders(MAX_ORDER).map(|order| Self::BindingEnergy { order }))
            .chain([
                Self::Distribution,
                Self::CanonicalEnergy,
                Self::PeakHeight,
                Self::PeakPosition,
                Self::Spectrum,
                Self::Sweeps,
                Self::Potential,
                Self::Cut,
                Self::Logarithm,
                Self::Map,
                Self::Illustration,
            ])
    }
}

/// The views that release 0.1.0 saved name a panel by the label that its y axis had there.
fn from_axis_label(label: &str) -> String {
    /// A piece stands before those that it contains.
    const PIECES: [(&str, &str); 18] = [
        ("σᵢ²/σ₁²", "spectrum"),
        ("ln(Z/Z₀)/V", "logarithm"),
        ("μ_I", "map"),
        ("(β)", " sum"),
        ("/a₀", ""),
        ("/b₀", ""),
        ("μ_B,c", "mu_c"),
        ("μc", "mu_c"),
        ("ρ_B,", "rho_B"),
        ("ρ_I,", "rho_I"),
        ("ρ_B", "rho_B"),
        ("ρ_I", "rho_I"),
        ("ρ⁽¹⁾", "rho_1"),
        ("ρ⁽²⁾", "rho_2"),
        ("ρ", "rho_1"),
        ("Σ⁽¹⁾", "sigma_1"),
        ("Σ⁽²⁾", "sigma_2"),
        ("Σ", "sigma_1"),
    ];
    let words = PIECES.iter().fold(label.to_string(), |text, (piece, word)| text.replace(piece, word));
    "₀₁₂₃₄₅₆".chars().enumerate().fold(words, |text, (order, digit)| text.replace(digit, &format!(" order {order}")))
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::observables::Observable;
    use crate::theory::Flavour;

    #[test]
    fn every_subject_is_found_by_its_name() {
        assert!(Subject::all().all(|subject| Subject::named(&subject.name()) == Some(subject)));
    }

    #[test]
    fn axis_labels_of_saved_views_name_their_panels() {
        let baryons = Quantity::whole(Observable::RhoB);
        let cases = [
            ("f₂", Subject::Term { quantity: Quantity::F, order: 2 }),
            ("ρ₀", Subject::Term { quantity: Quantity::rho(Flavour::FIRST), order: 0 }),
            ("Σ⁽²⁾₁", Subject::Term { quantity: Quantity::sigma(Flavour::SECOND), order: 1 }),
            ("ρ_B,₁", Subject::Term { quantity: baryons, order: 1 }),
            ("ρ_B(β)", Subject::Sum(baryons)),
            ("Σ residuals", Subject::Residuals(Quantity::sigma(Flavour::FIRST))),
            ("μ_B,c(β)", Subject::FitSum(Parameter::MuC)),
            ("a(β)", Subject::FitSum(Parameter::A)),
            ("μc₃", Subject::FitTerm { parameter: Parameter::MuC, order: 3 }),
            ("b₁/b₀", Subject::FitTerm { parameter: Parameter::B, order: 1 }),
            ("σᵢ²/σ₁²", Subject::Spectrum),
        ];
        for (label, subject) in cases {
            assert_eq!(Subject::named(label), Some(subject), "{label}");
        }
    }
}
