//! The tuned constants of scans, the search, fits and errors, each with its evidence.
//!
//! Changing one changes results, and so needs a new engine revision. "Chosen" means that the value
//! works on the test cases and that no alternative was measured.

// Reweighting.

/// A truncated run is reused only while no quark number's share can have grown by more than e to this
/// power. Without the limit, a run below the step of 8×8 misses ρ on the step by 2.
pub const MOST_LN_AMPLIFICATION: f64 = 1.5;
/// A scan places a new run ahead of the next point by this share of the reach. Chosen.
pub const LOOK_AHEAD: f64 = 0.9;
/// Neighbouring runs that disagree by more than this share of a step get a warning. Chosen.
pub const LARGEST_SEAM: f64 = 0.01;

// The search for a step. All chosen.

pub const MOST_SEARCH_RUNS: usize = 60;
/// The search ends at a bracket of this many 1/(Nc V), a tenth of the width of the sharpest step,
pub const FINEST_BRACKET: f64 = 0.2;
/// or at one whose ends differ by this share of the step, which is as good as a straight line.
pub const STRAIGHT_BRACKET: f64 = 0.004;
/// Ends of the finest bracket that differ by more than this share of the step are a jump.
pub const SMALLEST_JUMP: f64 = 0.2;
/// How far in μ truncation may plausibly move a step.
pub const LARGEST_SHIFT: f64 = 1e-3;
/// A run that has the half-height point within this share of its limits covers the whole window of
/// the sharpest step.
pub const CENTRAL_TRUST: f64 = 0.35;
/// Two steps are separate if the density changes by less than this over the middle fifth between them.
pub const FLAT_PLATEAU: f64 = 0.1;

// Fits.

/// The fit covers μc ± this / a, where tanh is within 0.5 % of its plateaus.
pub const WINDOW: f64 = 3.0;
/// The points of a window that a few runs cover by reweighting, and of one that needs a run for each.
/// Chosen.
pub const CHEAP_WINDOW_POINTS: usize = 41;
pub const COSTLY_WINDOW_POINTS: usize = 17;
/// Below this a μc the step at −μc matters, and the symmetrised models are used. Above it, that step
/// adds less than e^(−2 a μc) = 2e-9.
pub const SYMMETRISE_BELOW: f64 = 10.0;
/// A curve that the model misses by more than this share of its range is no tanh step. Chosen.
pub const LARGEST_RMS: f64 = 0.04;
/// A single column of the lattice already switches with a = Nc Lt / 2. A rise with less than this
/// share of that sharpness is a ramp. Chosen.
pub const RAMP_BELOW: f64 = 0.6;
/// An order whose residuals exceed this share of its range does not follow the model. Chosen.
pub const POOR_ORDER: f64 = 0.15;
/// A coefficient is undetermined if its error exceeds this share of its natural size. Chosen.
pub const UNDETERMINED: f64 = 0.3;
/// An order's range counts as at least this share of that of order 0. At large m the higher orders
/// all but vanish, and with full weight their slight misfit pulls a_0 off by 15 %.
pub const SMALLEST_RANGE: f64 = 0.01;
/// Truncated data are never trusted to better than this share of their range, however smooth. It
/// leaves a_2 undetermined on 1024×1024 and determined on 32×32.
pub const TRUNCATED_NOISE: f64 = 2e-5;
/// A series holds up to the β at which its last term reaches this share of order 0. Chosen.
pub const LARGEST_LAST_TERM: f64 = 0.05;

// Errors. `cargo bench --bench accuracy` measures their coverage.

/// With this factor on the change with D, the estimate covers over 90 % of the true errors of order 0
/// in the reference data, on which it was chosen.
pub const SAFETY: f64 = 1.3;
/// The higher orders of f, Σ and ρ converge more slowly, and need this further factor for 90 %.
pub const HIGHER_ORDERS: f64 = 4.0;
/// Order 0 is crowded out if a truncation leaves it fewer states than this,
pub const FEW_STATES: usize = 10;
/// and is then also compared with a run of its own at this D. Both chosen.
pub const PLENTY_OF_STATES: usize = 16;

// Tolerances. Both chosen.

/// A tolerance raises D by this factor each time,
pub const GROWTH: f64 = 4.0 / 3.0;
/// until the next attempt would take more than this many seconds on the reference core. Using the
/// estimate instead of a clock makes the result the same on every machine.
pub const LONGEST_ATTEMPT: f64 = 900.0;
