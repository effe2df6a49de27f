//! The named choices of a study, and the state of the explorer that a run file can hold.

use super::Study;

macro_rules! names {
    ($($(#[$doc:meta])* $name:ident { $($variants:tt)* })*) => {$(
        $(#[$doc])*
        #[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, strum::Display, strum::VariantArray)]
        #[strum(serialize_all = "snake_case")]
        pub enum $name { $($variants)* }
    )*};
}

names! {
    JobKind { Point, Scan, Transition, Map }

    Observable { F, Sigma, Rho }

    /// A group of panels; `docs/formats.md` says what each shows.
    Plot {
        F, Sigma, Rho, Density, SigmaSum, RhoSum, Critical, Residuals, MuC, Sharpness, Magnitude,
        Spectrum, Steps, SigmaBeta, Logarithm, Map,
    }

    /// What is drawn beside the results.
    Overlay { Exact, Interpolation, LargeMass, LargeMu, MonteCarlo }

    /// A screen of the explorer.
    View { Overview, Spectra, Sigma, Rho, F, Sums, Fit, Compare, Sweep, Map }

    /// How the terminal draws lines.
    Markers { Braille, Blocks, Ascii }
}

#[derive(Clone, Debug, PartialEq)]
pub struct Scene {
    /// If absent, the view that suits the study.
    pub view: Option<View>,
    /// Whether the chosen μ is the half-height point, wherever that moves.
    pub follow: bool,
    /// The order that the overview shows.
    pub order: usize,
    /// The position of the spectrum that is shown; if absent, the one that discards most.
    pub step: Option<usize>,
    /// The panel that the cursor reads and that can be expanded.
    pub panel: usize,
    pub expanded: bool,
    pub ghost: bool,
    pub markers: Markers,
    /// Frozen axes, by the panel's y label: x from, x to, y from, y to.
    pub locks: Vec<(String, [f64; 4])>,
    pub pins: Vec<Study>,
}

impl Default for Scene {
    fn default() -> Self {
        Self {
            view: None,
            follow: false,
            order: 0,
            step: None,
            panel: 0,
            expanded: false,
            ghost: false,
            markers: Markers::Braille,
            locks: Vec::new(),
            pins: Vec::new(),
        }
    }
}
