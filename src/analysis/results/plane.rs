//! A whole phase diagram of the bulk, over μ and T or over μ and m.

use std::sync::Arc;

use serde::{Deserialize, Serialize};

use crate::analysis::plane::Atlas;
use crate::analysis::tuning::plane::{COLDEST, HEAVIEST, HOTTEST, LONGEST_TIME_OF_A_LINE, WIDEST};
use crate::error::{Refusal, admit};
use crate::observables::{Estimate, Measured, Quantity};
use crate::theory::Model;

#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
pub struct Plane {
    pub upright: Upright,
    /// From the bottom up.
    pub line: Vec<LinePoint>,
    pub landmarks: Vec<Landmark>,
    pub coexistence: Vec<Coexistence>,
    /// The grid of the maps. Its γ²μ is only 0 if the plane has only its axis.
    pub mus: Vec<f64>,
    pub uprights: Vec<f64>,
    /// The first is of Σ.
    pub maps: Vec<Map>,
    /// What it was read from, unless it has been stored.
    #[serde(skip)]
    pub atlas: Option<Arc<Atlas>>,
}

/// What is asked of a plane. Its bottom is the T or m of the model, and what is not given is chosen.
#[derive(Clone, Copy, Debug, Default, PartialEq, Serialize)]
pub struct Frame {
    pub upright: Upright,
    /// Its γ or m.
    pub top: Option<f64>,
    /// In γ²μ.
    pub range: Option<[f64; 2]>,
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub enum Upright {
    #[default]
    Temperature,
    Mass,
}

/// A place in a plane, or a step between two.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct Place {
    /// γ²μ
    pub mu: f64,
    /// T or m.
    pub upright: f64,
}

/// A place as a series in β.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
pub struct Position {
    pub mu: Estimate,
    pub upright: Estimate,
}

#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
pub struct LinePoint {
    pub position: Position,
    /// Of χ_m.
    pub height: Option<Measured>,
    pub found: Found,
    pub order: Order,
}

/// A point moves with β in the direction along which it was found.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize, strum::Display)]
#[serde(rename_all = "snake_case")]
pub enum Found {
    #[strum(serialize = "peak in mu")]
    AlongMu,
    #[strum(serialize = "jump in mu")]
    Jump,
    #[strum(serialize = "peak in T")]
    AlongTemperature,
    #[strum(serialize = "peak along a ray")]
    AlongRay,
}

#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize, strum::Display)]
#[serde(rename_all = "lowercase")]
#[strum(serialize_all = "lowercase")]
pub enum Order {
    First,
    Second,
    Crossover,
    Unresolved,
}

#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
pub struct Landmark {
    pub kind: LandmarkKind,
    pub position: Position,
}

#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize, strum::Display)]
#[serde(rename_all = "snake_case")]
#[strum(serialize_all = "snake_case")]
pub enum LandmarkKind {
    /// Where the line meets μ = 0.
    Axis,
    Tricritical,
    EndPoint,
}

/// Between these γ²μ two phases are trusted.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
pub struct Coexistence {
    pub upright: f64,
    pub mu: [f64; 2],
}

/// One quantity of the stable phase at β = 0.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Map {
    pub quantity: Quantity,
    /// Row after row, each with its doubt. Single precision is ample, and keeps a stored result small.
    cells: Vec<Option<(f32, Option<f32>)>>,
}

impl Plane {
    pub fn has_only_the_axis(&self) -> bool {
        self.mus.len() == 1
    }

    /// Σ_0 at the smallest μ, for each T or m.
    pub fn along_the_axis(&self) -> impl Iterator<Item = (f64, Measured)> {
        let sigmas = self.maps.first().into_iter().flat_map(|map| map.cells().step_by(self.mus.len()));
        self.uprights.iter().copied().zip(sigmas)
    }
}

impl Frame {
    /// `model` is that at its bottom.
    pub fn validate(self, model: &Model) -> Result<(), Refusal> {
        let extent = model.lattice.time_extent();
        let top_of = |upright: Upright| self.top.filter(|_| self.upright == upright);
        let heaviest = top_of(Upright::Mass).unwrap_or(model.mass[0]);
        admit!(
            "mass",
            heaviest <= HEAVIEST,
            "mass = {heaviest:?} is not allowed in this diagram: use at most {HEAVIEST}"
        );
        admit!(
            "lattice",
            self.upright == Upright::Temperature || extent <= LONGEST_TIME_OF_A_LINE,
            "a diagram over the mass is not allowed for lattice = {}: use an Lt up to {LONGEST_TIME_OF_A_LINE}",
            model.lattice
        );
        let [least, most] = [COLDEST, HOTTEST].map(|temperature| (temperature * extent).sqrt());
        // A long column starts where it needs to.
        let has_own_start = extent > LONGEST_TIME_OF_A_LINE && self.top.is_none();
        for gamma in [model.gamma, top_of(Upright::Temperature).unwrap_or(model.gamma)] {
            admit!(
                "gamma",
                gamma <= most && (has_own_start || gamma >= least),
                "gamma = {gamma:?} is not allowed in this diagram: use {:.2} to {most:.0}, for T from {COLDEST} to {HOTTEST}",
                least + 0.005
            );
        }
        let (widest, [from, to]) = (WIDEST * model.temperature(), self.range.unwrap_or([0.0, f64::MIN_POSITIVE]));
        admit!(
            "mu",
            0.0 <= from && from < to && to <= widest,
            "mu = {from}:{to} is not allowed in this diagram: give a rising range within 0:{widest}"
        );
        Ok(())
    }
}

impl Map {
    pub fn new(quantity: Quantity, cells: impl Iterator<Item = Option<Measured>>) -> Self {
        let short = |number: f64| Some(number as f32).filter(|number| number.is_finite());
        let cell = |cell: Option<Measured>| Some((short(cell?.value)?, cell?.doubt.and_then(short)));
        Self { quantity, cells: cells.map(cell).collect() }
    }

    /// NaN where no phase is trusted.
    pub fn cells(&self) -> impl Iterator<Item = Measured> {
        let cells = self.cells.iter().map(|cell| cell.unwrap_or((f32::NAN, None)));
        cells.map(|(value, doubt)| Measured { value: value.into(), error: None, doubt: doubt.map(f64::from) })
    }
}

impl Upright {
    pub fn symbol(self) -> &'static str {
        match self {
            Self::Temperature => "T",
            Self::Mass => "m",
        }
    }

    pub fn of(self, model: &Model) -> f64 {
        match self {
            Self::Temperature => model.temperature(),
            Self::Mass => model.mass[0],
        }
    }

    /// The scale in which the potential changes evenly.
    pub fn scaled(self, value: f64) -> f64 {
        if self == Self::Temperature { value.ln() } else { value }
    }

    pub fn unscaled(self, scaled: f64) -> f64 {
        if self == Self::Temperature { scaled.exp() } else { scaled }
    }
}

impl Place {
    pub const ACROSS: Self = Self { mu: 1.0, upright: 0.0 };
    pub const UP: Self = Self { mu: 0.0, upright: 1.0 };

    pub fn plus(self, other: Self) -> Self {
        Self { mu: self.mu + other.mu, upright: self.upright + other.upright }
    }

    pub fn minus(self, other: Self) -> Self {
        self.plus(other.times(-1.0))
    }

    pub fn times(self, factor: f64) -> Self {
        Self { mu: self.mu * factor, upright: self.upright * factor }
    }

    pub fn toward(self, other: Self, share: f64) -> Self {
        self.plus(other.minus(self).times(share))
    }

    pub fn modulus(self) -> Self {
        Self { mu: self.mu.abs(), upright: self.upright.abs() }
    }

    pub fn length(self) -> f64 {
        self.mu.hypot(self.upright)
    }
}

impl Position {
    pub fn at(self, beta: f64) -> Place {
        Place { mu: self.mu.series.at(beta), upright: self.upright.series.at(beta) }
    }
}

impl LandmarkKind {
    pub fn words(self) -> &'static str {
        match self {
            Self::Axis => "transition at μ = 0",
            Self::Tricritical => "tricritical point",
            Self::EndPoint => "end point",
        }
    }
}
