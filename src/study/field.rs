//! The settings of a study by name. Flags, run files and the explorer all set them through here.

use itertools::Itertools;
use strum::VariantArray;

use super::values::{boolean, choice, list, number, number_text, optional, range, refusal, same_name, unknown, whole};
use super::{JobKind, Study};
use crate::Method;
use crate::error::{Result, require};

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, strum::Display, VariantArray)]
#[strum(serialize_all = "snake_case")]
pub enum Field {
    Title,
    About,
    Job,
    Lattice,
    Colors,
    Nmax,
    Bond,
    Mass,
    Mu,
    MuB,
    MuI,
    Range,
    MuIRange,
    Points,
    Method,
    Scheme,
    Truncation,
    Weights,
    Blocking,
    #[strum(serialize = "n_r")]
    NR,
    Observables,
    Errors,
    Tolerance,
    RatiosFrom,
    Beta,
    Plots,
    Overlays,
}

impl Field {
    pub fn all() -> impl Iterator<Item = Self> {
        Self::VARIANTS.iter().copied()
    }

    pub fn named(name: &str) -> Result<Self> {
        let found = Self::all().find(|field| same_name(&field.to_string(), name) || field.symbol() == name.trim());
        found.ok_or_else(|| unknown("field", name, &Self::all().map(|field| field.to_string()).collect_vec()))
    }

    pub fn flag(self) -> String {
        self.to_string().replace('_', "-")
    }

    pub fn is_flag(self) -> bool {
        !matches!(self, Self::Title | Self::About | Self::Job)
    }

    /// The physicist's name.
    pub fn symbol(self) -> String {
        let symbol = match self {
            Self::Lattice => "L",
            Self::Colors => "Nc",
            Self::Bond => "D",
            Self::Mass => "m",
            Self::Mu => "μ",
            Self::MuB => "μ_B",
            Self::MuI => "μ_I",
            Self::NR => "n_R",
            Self::Beta => "β",
            _ => return self.to_string(),
        };
        symbol.into()
    }

    /// The name of the value, and one line of help.
    pub fn help(self) -> (&'static str, &'static str) {
        match self {
            Self::Title => ("TEXT", "The heading of figures"),
            Self::About => ("TEXT", "What there is to see"),
            Self::Job => ("JOB", "point, scan, transition or map"),
            Self::Lattice => ("LtxLs", "Extents, time first, powers of two up to 4096: 8 (= 8x8), 32x8, 4x4x4"),
            Self::Colors => ("NC", "Colours of SU(Nc); the plaquette weight is exp(β Re tr U / Nc)"),
            Self::Nmax => ("N", "Highest order kept in ln Z / V = Σ f_n βⁿ"),
            Self::Bond => ("D", "Bond dimension: states kept on a link; time grows like D⁷, memory D⁴"),
            Self::Mass => ("M[,M]", "Quark mass of each flavour; it enters as exp(2m χ̄χ)"),
            Self::Mu => ("MU[,MU]", "Quark chemical potential, e^±μ on time hops; FROM:TO for a scan"),
            Self::MuB => ("MU", "Two flavours: μ_B = Nc (μ_1 + μ_2)/2; FROM:TO for a scan or map"),
            Self::MuI => ("MU", "Two flavours: μ_I = (μ_1 − μ_2)/2; FROM:TO for a map"),
            Self::Range => ("FROM:TO", "Range of μ, or of μ_B for two flavours; auto is μc ± 3/a"),
            Self::MuIRange => ("FROM:TO", "Range of μ_I in a map"),
            Self::Points => ("N", "Points of a scan, or along each side of a map"),
            Self::Method => ("METHOD", "default, or paper for matched + xie + paper + alternating"),
            Self::Scheme => ("SCHEME", "quotient (f_n from X/Y), matched (Z_n = a_n X_n + b_n Y_n) or plain"),
            Self::Truncation => ("KIND", "Projectors: oblique (SVD of AᵀB), superq (AAᵀ + BBᵀ) or xie (the better)"),
            Self::Weights => ("KIND", "balanced (orders side by side) or paper (Σ βⁿ T_n at β = 1)"),
            Self::Blocking => ("KIND", "adaptive (turns where that discards 10× less) or alternating"),
            Self::NR => ("N", "Highest order of an ordinary plaquette: ⌊nmax/2⌋ ≤ n_R < nmax"),
            Self::Observables => ("LIST", "Any of f,sigma,rho; leaving out sigma saves two runs in three"),
            Self::Errors => ("BOOL", "Add truncation errors, from runs at 3D/4 and 5D/8"),
            Self::Tolerance => ("ERROR", "Raise D until the errors (of μc_n for a transition) are below this"),
            Self::RatiosFrom => ("LtxLs", "Combine a_0 of this lattice with a_n/a_0 of a smaller one"),
            Self::Beta => ("LIST", "β = 2Nc/g² at which to sum the series Σ x_n βⁿ and the tanh model"),
            Self::Plots => ("LIST", "What figures show, such as sigma,rho,critical"),
            Self::Overlays => ("LIST", "Any of exact,interpolation,large_mass,large_mu,monte_carlo"),
        }
    }

    pub fn can_be_swept(self) -> bool {
        use Field::*;
        matches!(
            self,
            Lattice
                | Colors
                | Nmax
                | Bond
                | Mass
                | Mu
                | MuB
                | MuI
                | Method
                | Scheme
                | Truncation
                | Weights
                | Blocking
                | NR
        )
    }

    /// Whether the field changes the numbers of this kind of job.
    pub(super) fn matters_to(self, job: JobKind, study: &Study) -> bool {
        match self {
            Self::Mu => job == JobKind::Point || (job != JobKind::Map && study.base.mu.iter().dedup().count() > 1),
            Self::MuB => job == JobKind::Point,
            Self::MuI => job != JobKind::Map,
            Self::Range | Self::Points => matches!(job, JobKind::Scan | JobKind::Map),
            Self::MuIRange => job == JobKind::Map,
            Self::RatiosFrom => job == JobKind::Transition,
            Self::Plots | Self::Overlays => false,
            _ => true,
        }
    }

    /// The usual spelling of a swept value.
    pub(super) fn canonical(self, text: &str) -> Result<String> {
        let mut study = Study::default();
        study.set(self, text)?;
        require!(
            study.range.is_none() && study.isospin_range.is_none(),
            "{self} = {text} is not allowed in a sweep: give single values"
        );
        Ok(study.get(self).unwrap_or_else(|| text.trim().to_lowercase()))
    }
}

impl Study {
    /// Reads one value. Whether it agrees with the others is checked when the tasks are made.
    pub fn set(&mut self, field: Field, text: &str) -> Result<()> {
        const MAX_BETAS: usize = 20;
        let (params, one) = (&mut self.base, |text: &str| number(field, text));
        match field {
            Field::Mu | Field::MuB if text.contains(':') => self.range = Some(range(field, text)?),
            Field::MuI if text.contains(':') => self.isospin_range = Some(range(field, text)?),
            Field::Title => self.title = text.into(),
            Field::About => self.about = text.split_whitespace().join(" "),
            Field::Job => self.job = Some(choice(field, text)?),
            Field::Lattice => params.lattice = text.parse()?,
            Field::Colors => params.colors = whole(field, text)?,
            Field::Nmax => params.nmax = whole(field, text)?,
            Field::Bond => params.bond = whole(field, text)?,
            Field::Mass => params.mass = list(text, one)?,
            Field::Mu => (params.mu, self.baryon, self.isospin) = (list(text, one)?, None, None),
            Field::MuB => self.baryon = optional(text, one)?,
            Field::MuI => self.isospin = optional(text, one)?,
            Field::Range => self.range = optional(text, |text| range(field, text))?,
            Field::MuIRange => self.isospin_range = optional(text, |text| range(field, text))?,
            Field::Points => self.points = whole(field, text)?,
            Field::Method if same_name(text, "paper") => params.method = Method::PAPER,
            Field::Method if same_name(text, "default") => params.method = Method::default(),
            Field::Method => return Err(refusal(field, text, "use default, paper")),
            Field::Scheme => params.method.scheme = choice(field, text)?,
            Field::Truncation => params.method.truncation = choice(field, text)?,
            Field::Weights => params.method.weights = choice(field, text)?,
            Field::Blocking => params.method.blocking = choice(field, text)?,
            Field::NR => params.method.n_r = optional(text, |text| whole(field, text))?,
            Field::Observables if text.trim().is_empty() => {
                return Err(refusal(field, text, "name at least one of f, sigma, rho"));
            }
            Field::Observables => {
                self.observables = list(text, |text| choice(field, text))?.into_iter().unique().collect()
            }
            Field::Errors => self.errors = boolean(field, text)?,
            Field::Tolerance => self.tolerance = optional(text, one)?,
            Field::RatiosFrom => self.ratios_from = optional(text, str::parse)?,
            Field::Beta => {
                let betas = Some(list(text, one)?)
                    .filter(|betas| betas.len() <= MAX_BETAS && betas.iter().all(|beta| (0.0..=100.0).contains(beta)));
                self.betas = betas
                    .ok_or_else(|| refusal(field, text, format!("use up to {MAX_BETAS} numbers from 0 to 100")))?;
            }
            Field::Plots => self.plots = list(text, |text| choice(field, text))?.into_iter().unique().collect(),
            Field::Overlays => self.overlays = list(text, |text| choice(field, text))?.into_iter().unique().collect(),
        }
        Ok(())
    }

    /// The text that [`Study::set`] reads back, or `None` if the field is not set.
    pub fn get(&self, field: Field) -> Option<String> {
        let params = &self.base;
        let numbers = |values: &[f64]| values.iter().copied().map(number_text).join(",");
        let span = |ends: Option<[f64; 2]>| ends.map(|ends| ends.map(number_text).join(":"));
        let text = match field {
            Field::Title => self.title.clone(),
            Field::About => self.about.clone(),
            Field::Job => self.job?.to_string(),
            Field::Lattice => params.lattice.to_string(),
            Field::Colors => params.colors.to_string(),
            Field::Nmax => params.nmax.to_string(),
            Field::Bond => params.bond.to_string(),
            Field::Mass => numbers(&params.mass),
            Field::Mu => numbers(&params.mu),
            Field::MuB => number_text(self.baryon?),
            Field::MuI => number_text(self.isospin?),
            Field::Range => span(self.range)?,
            Field::MuIRange => span(self.isospin_range)?,
            Field::Points => self.points.to_string(),
            Field::Method => return None,
            Field::Scheme => params.method.scheme.to_string(),
            Field::Truncation => params.method.truncation.to_string(),
            Field::Weights => params.method.weights.to_string(),
            Field::Blocking => params.method.blocking.to_string(),
            Field::NR => params.method.n_r?.to_string(),
            Field::Observables => self.observables.iter().join(","),
            Field::Errors => self.errors.to_string(),
            Field::Tolerance => number_text(self.tolerance?),
            Field::RatiosFrom => self.ratios_from.as_ref()?.to_string(),
            Field::Beta => numbers(&self.betas),
            Field::Plots => self.plots.iter().join(","),
            Field::Overlays => self.overlays.iter().join(","),
        };
        Some(text).filter(|text| !text.is_empty())
    }

    /// The value if it is one of the main parameters or differs from its default.
    pub(super) fn stated(&self, field: Field) -> Option<String> {
        let is_main = matches!(field, Field::Lattice | Field::Colors | Field::Nmax | Field::Bond | Field::Mass)
            || (field == Field::Mu && self.baryon.is_none() && self.isospin.is_none());
        self.get(field).filter(|text| is_main || Self::default().get(field).as_ref() != Some(text))
    }
}
