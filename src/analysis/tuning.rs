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
pub const LARGEST_MISMATCH: f64 = 0.01;

// The canonical table.

/// In a truncated run, a sector with a smaller share than this can have higher orders that are wrong by
/// any amount, so only its order 0 is used,
pub const LEAST_TRUSTED_SHARE: f64 = 1e-7;
/// and only if it stays below this share at the μ of every run. Chosen.
pub const MOST_SHARE_OF_UNTRUSTED: f64 = 1e-5;
/// The same holds below this share if the steps have dropped only rounding error. Without that, the vacuum
/// of 1024×1024 at m = 2 supplies a false sector that beats both phases.
pub const LEAST_SHARE_ABOVE_ROUNDING: f64 = 1e-14;
/// A run with a smaller share than this at every point does not pay for Σ. It is the rounding error of Σ.
pub const NEGLIGIBLE_SHARE: f64 = 1e-10;
/// A run where the tangents cross may serve all points between two runs, or none. It is tried for at
/// least this many. Chosen.
pub const POINTS_WORTH_A_GUESS: usize = 4;
/// A run that keeps the quark numbers apart may discard this many times more than one that does not. On the
/// step of 8×8 and 32×32 at D = 8 and 16, the ratio is up to 6 at m = 0.5, and over 1000 at m = 2.
pub const PRICE_OF_QUARK_NUMBERS: f64 = 10.0;
/// In units of 1/(Nc V), a point this near a step needs a run this close to its centre. Without that run,
/// ρ on 8×8 at μ = 0.64 and β = 2 is off by 0.03.
pub const NEAR_THE_STEP: f64 = 12.0;
pub const ON_THE_STEP: f64 = 1.0;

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

/// Exact data are interpolated for the half-filling point on this share of the window's spacing. Chosen.
pub const EXACT_STENCIL: f64 = 0.125;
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

// The orders beyond nmax. Chosen on 84 scans and transitions of strips, the infinite plane and two squares;
// `tests/program/omitted.rs` judges them on others.

/// The factor on the largest guess of the next term,
pub const NEXT_TERM: f64 = 1.6;
/// and that at nmax = 1, where one term gives the only guess.
pub const NEXT_TERM_FROM_ONE: f64 = 5.0;
/// A density nearer than this to empty or full says nothing of how fast the weights of the two move apart.
pub const LEAST_MIXTURE: f64 = 1e-8;

// Errors. `cargo bench --bench accuracy` measures their coverage.

/// With this factor on the change with D, the estimate covers over 90 % of the true errors of order 0
/// in the reference data, on which it was chosen.
pub const SAFETY: f64 = 1.3;
/// The higher orders of f, Σ and ρ converge more slowly, and need this further factor for 90 %.
pub const HIGHER_ORDERS: f64 = 4.0;
/// From order 2 on, an error is at least this share of that of the order below. The discarded weight does not see
/// the highest order, which can stay on one wrong value for all D that are compared.
pub const OF_THE_ORDER_BELOW: f64 = 0.5;
/// Order 0 is crowded out if a truncation leaves it fewer states than this,
pub const FEW_STATES: usize = 10;
/// and is then also compared with a run of its own at this D, in two, three and four dimensions. All chosen.
pub const PLENTY_OF_STATES: [usize; 3] = [16, 8, 5];

// The next four were chosen on every other row of the exact two-dimensional tables.

/// The doubt of ln Z / V, for each unit of discarded weight,
pub const DOUBT_OF_LN_Z: f64 = 0.03;
/// and that of its derivatives.
pub const DOUBT_OF_DERIVATIVE: f64 = 0.3;
/// Where the spectrum is flat, as at m = 0, errors grow faster than the discarded weight W. It counts
/// 1 + W / this times,
pub const FLAT_SPECTRUM: f64 = 0.03;
/// but at most this many. Without the factor, the worst case is 18 errors off.
pub const MOST_FOR_FLATNESS: f64 = 4.0;

// The next three were chosen with all exact tables of three and four dimensions in view.

/// There the discarded weight counts this many times, since it leaves out what faces drop.
pub const IN_A_VOLUME: f64 = 2.0;
/// A rare state that is dropped takes its whole weight out of Z. So the weight counts this many times more,
pub const WHEN_DILUTE: f64 = 8.0;
/// as far as it stays below this. Without that, ρ_0 of the nearly full 2×2×2×2 is 13 errors off.
pub const DILUTE_WEIGHT: f64 = 1e-4;

/// What the discarded weight of each further order counts. Chosen.
pub const DOUBT_OF_ORDER: f64 = 0.05;
/// A run without errors warns if the doubt of its density exceeds this,
pub const DOUBTFUL_DENSITY: f64 = 0.01;
/// and a transition if that of its position exceeds this. Both chosen.
pub const DOUBTFUL_POSITION: f64 = 1e-3;
/// Either warns too if a single step drops more than this share of order 0. On 16×8 at m = 30, nmax = 2 and
/// D = 6, a single run drops 59 % in step 5, and misses ρ_0 by 90 times its doubt. Chosen.
pub const CRIPPLING_LOSS: f64 = 0.25;
/// A fit may exceed the estimate of the sharpest step in one space dimension by this factor. Chosen.
pub const LEEWAY_OF_WALLS: f64 = 4.0;
/// In three and four dimensions, a truncated step within this share of the sharpest has dropped the fillings between. Chosen.
pub const TWO_PHASES_ALONE: f64 = 0.98;
/// A law that is broken by more than this gets a warning. Chosen.
pub const NOTICEABLE: f64 = 1e-4;

// Tolerances. Chosen.

/// A tolerance raises D until the next attempt would take more than this many core-seconds, as judged by counted work.
pub const LONGEST_ATTEMPT: f64 = 900.0;
/// The doubt of a susceptibility, in units of the discarded weight times its size, or times 1 if it is smaller.
pub const DOUBT_OF_SUSCEPTIBILITY: f64 = 5.0;

// Peaks and the ridge of a phase diagram. All are chosen, not measured.
/// A peak must fall on both sides by this share of its height,
pub const PROMINENCE: f64 = 0.02;
/// or by this many errors.
pub const SIGNIFICANT_FALL: f64 = 3.0;
/// Points below this share of its height say nothing of its top.
pub const FOOT_OF_A_PEAK: f64 = 0.1;
/// Points are added until the neighbours of the highest reach this share of it,
pub const SHOULDER_OF_A_PEAK: f64 = 0.85;
/// and until Σ falls by no more than this share of its largest value between two of them.
pub const UNRESOLVED_FALL: f64 = 0.3;
/// The most that are added, in two dimensions and in more.
pub const POINTS_FOR_A_RIDGE: [usize; 2] = [12, 7];

/// By how much μc must exceed the onset of holes, for even and for odd Nc. The formula for even Nc has been compared
/// with a transfer matrix only to 2·10⁻⁴.
pub const HOLE_MARGIN: [f64; 2] = [4e-4, 0.0];
/// From this mass on the jump is straight without a comparison. Its lead over the holes falls like 1/m², and would
/// be lost in that margin or in rounding.
pub const STRAIGHT_FROM_MASS: f64 = 1.0;
/// The half width in the quark μ of the range that a jump is shown with. Chosen, not measured.
pub const AROUND_A_JUMP: f64 = 0.05;

/// The search for the transition of the bulk at T > 0. All are chosen. Widths are in units of 1 / Nc Lt.
pub mod bulk {
    /// An interval is halved while Σ falls in it by more than this share of its value at μ = 0.
    pub const FALL_OF_SIGMA: f64 = 0.15;
    /// The peak of χ_m is resolved when its neighbours are lower by less than this share.
    pub const FLAT_TOP: f64 = 0.03;
    /// Or when Σ there differs by less than this share.
    pub const FLANK: f64 = 0.08;
    /// In μ. A fall of Σ within less than this counts as a jump.
    pub const NARROWEST: f64 = 1e-4;
    /// Where the phases of such a jump are taken.
    pub const AROUND_A_WEAK_JUMP: f64 = 0.001;
    pub const SETTLED_CROSSING: f64 = 1e-5;
    /// The spacing of the points from which 1/χ_m is extrapolated.
    pub const BESIDE_A_SECOND_ORDER: f64 = 0.06;
    /// Half the width of the window that is shown. A jump gets half of it.
    pub const AROUND_A_SMOOTH_STEP: f64 = 1.2;
    pub const POINTS_OF_A_WINDOW: usize = 14;
    /// About how many points a search takes.
    pub const POINTS_OF_A_SEARCH: usize = 12;
}

/// The phase diagram of the bulk. All are chosen.
pub mod plane {
    /// Of T, from one row of the table to the next.
    pub const RATIO_OF_ROWS: f64 = 1.15;
    pub const MOST_ROWS: usize = 45;
    pub const ROWS_OF_MASS: usize = 25;
    /// In Nc Lt μ.
    pub const COLUMN_STEP: f64 = 0.4;
    /// How many rows and columns a place is interpolated from.
    pub const WIDTH: usize = 6;
    /// The share of a point's change with two fewer that counts as its doubt.
    pub const OF_THE_INTERPOLATION: f64 = 0.5;
    /// No point of the line has less than this share of its mean doubt.
    pub const OF_THE_MEAN_DOUBT: f64 = 0.5;
    /// Of the nodes around a well. The well's own must be below 1.
    pub const MOST_DISTRUST_NEARBY: f64 = 20.0;
    /// The plane reaches this multiple of the T at which the line meets μ = 0.
    pub const ABOVE_THE_AXIS: f64 = 1.05;
    pub const POINTS_OF_A_CUT: usize = 24;
    pub const POINTS_OF_A_LINE: usize = 33;
    /// In the field. A smaller jump counts as none.
    pub const LEAST_JUMP: f64 = 0.01;
    /// The flanks of a peak lie where Σ differs from that at its top by this share.
    pub const ACROSS_A_PEAK: f64 = 0.08;
    /// Across and up.
    pub const CELLS_OF_A_MAP: [usize; 2] = [61, 45];
    pub const LONGEST_TIME_OF_A_LINE: f64 = 4.0;
    /// Beyond it the axis starts at this share of the T_c of mean-field theory. The true one is 0.63 to 0.85 of that.
    pub const BELOW_MEAN_FIELD: f64 = 0.55;
    /// Below this T a field can have two fixed points, between which the table would interpolate.
    pub const COLDEST: f64 = 0.25;
    pub const HOTTEST: f64 = 100.0;
    /// The table grows with both. The second is in μ/T.
    pub const HEAVIEST: f64 = 3.0;
    pub const WIDEST: f64 = 30.0;
}
