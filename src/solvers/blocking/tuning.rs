//! Every tuned constant of the engine, with what it does and the evidence for it. None is in the
//! paper, and none changes a result that is not truncated, beyond rounding and the error of a finite
//! difference.
//!
//! "Chosen, not measured" means that no comparison with other values is on record. The errors in
//! `docs/results.md` test these values together, not one by one. Those of running
//! times stand in `cost`. Thresholds for rounding error below the engine
//! stand at the top of their files in `linalg`, `group` and `theory`.

/// Which direction is blocked next; see `schedule`.
pub mod direction {
    /// In three and four dimensions, time of this extent is finished first even if space is no longer.
    pub const SHORT_TIME: usize = 4;
    /// The same holds once T = γ²/Lt times an extent in space reaches this, which at γ = 1 is a time half as long.
    /// With time last, the error of ρ on 16×16 at γ = 4 was 25 times its estimate.
    pub const HEATED: f64 = 2.0;
    /// Adaptive blocking takes a second look when a step discards this many times more than any
    /// before. Chosen, not measured.
    pub const SUSPICIOUS: f64 = 3.0;
    /// It then takes a direction that discards this many times less. Chosen, not measured.
    pub const CONVINCING: f64 = 10.0;
    /// What counts as already discarded before the first step, so that a tiny loss after none is not
    /// suspicious. Chosen, not measured.
    pub const HARMLESS_LOSS: f64 = 1e-6;
}

/// How many states a link or a face keeps; see `schedule`.
pub mod states {
    /// Multiples of D for the first two steps in two dimensions, which cost least and err most.
    /// The values are chosen, not measured.
    pub const FIRST_STEP: f64 = 1.5;
    pub const SECOND_STEP: f64 = 1.25;
    /// Multiples of D once traces have lowered the dimension, since a tensor with fewer legs can
    /// afford longer ones. Chosen, not measured.
    pub const TWO_OF_THREE_DIMENSIONS: f64 = 4.0;
    pub const THREE_OF_FOUR_DIMENSIONS: f64 = 1.5;
    pub const TWO_OF_FOUR_DIMENSIONS: f64 = 8.0;
    /// What is left of the two multiples for a plane if time is finished first. No states go to quark numbers
    /// then, and ρ takes two more runs.
    pub const WITHOUT_QUARK_NUMBERS: f64 = 0.5;
    /// The most that a time link keeps in three or four dimensions, in units of D. Near a transition
    /// it must tell apart many patterns of baryons. Chosen, not measured.
    pub const TIME_LINK: usize = 2;
    /// What a leg of the initial tensor keeps with two flavours, in units of D. For SU(3) it has 92
    /// states at order 0, against 6 with one flavour. Chosen, not measured.
    pub const INITIAL_LINK: usize = 2;
    /// What a link inside an impurity keeps, as a multiple of an ordinary link: in the initial tensor,
    /// in a step in two dimensions, and in a step in more. Chosen, not measured.
    pub const INITIAL_INNER_LINK: usize = 2;
    pub const INNER_LINK_IN_A_PLANE: usize = 4;
    pub const INNER_LINK_IN_A_VOLUME: usize = 2;
    /// The most that a face keeps, as a multiple of the longest leg. The cost of a merge grows with
    /// its square. Chosen, not measured.
    pub const FACE: usize = 4;
    /// A face drops the states that rank below this share of the best state that the links drop.
    /// Chosen, not measured.
    pub const FACE_THRESHOLD: f64 = 0.01;
}

/// How states compete for those places; see `truncation`.
pub mod ranking {
    /// With the orders side by side, the amplitude of one unit of occupation in a Gram matrix.
    /// Chosen, not measured.
    pub const ORDER_AMPLITUDE: f64 = 3.0;
    /// With ranking by share, the factor on a state's rank for each order of its link. Chosen, not
    /// measured.
    pub const ORDER_SHARE: f64 = 0.3;
    /// Ranks closer than this form a multiplet. Cutting one breaks symmetries, and makes the kept
    /// states turn so fast with m that Σ has spikes. The value is chosen, not measured.
    pub const MULTIPLET_GAP: f64 = 1e-3;
    /// How many modes beyond the allowance are computed, for a leading multiplet that exceeds it.
    /// Chosen, not measured.
    pub const MULTIPLET_RESERVE: usize = 8;
    /// Below this share of the largest, a squared singular value is rounding error. It is 45 times
    /// the precision of `f64`; chosen, not measured.
    pub const ROUNDING_FLOOR: f64 = 1e-14;
    /// Xie's method takes the forward end only if it discards less by this share, so that rounding
    /// does not decide between two equal ends. Chosen, not measured.
    pub const XIE_MARGIN: f64 = 1e-6;
}

/// How the neighbours of a site enter its Gram matrices; see `truncation::neighbours`.
pub mod neighbours {
    /// How many sites deep they are seen. Chosen, not measured.
    pub const SWEEPS: usize = 2;
    /// The power of a neighbour's Gram matrix. The fourth root was measured to be better than the
    /// square root that a tree would call for; the figures are not on record.
    pub const POWER: f64 = 0.25;
    /// Added to its eigenvalues, so that no state is hidden altogether. Chosen, not measured.
    pub const REGULATOR: f64 = 1e-12;
}

/// Where the factorisation of a large sector stops; see `truncation::modes`.
pub mod factorisation {
    /// Sectors up to this size are factorised in full. Chosen, not measured.
    pub const LARGE_SECTOR: usize = 200;
    /// A sector is likely to keep this many times its share of the link's states, if they are shared
    /// out by the square roots of the sectors' sizes. Chosen, not measured.
    pub const GENEROSITY: f64 = 2.0;
    /// At least this many pivots are taken for each likely state. Chosen, not measured.
    pub const PIVOTS_PER_STATE: usize = 2;
    /// Pivots are taken down to this share of that of the last likely state. The kept states then
    /// change too little to show even in a finite difference; the figures are not on record.
    pub const SMALLEST_PIVOT: f64 = 1e-5;
}

/// The sizes at which matrix products are split or pooled. They affect only speed, memory and rounding.
/// They are fixed so that rounding does not depend on the number of threads.
///
/// With these values the merges of 32×32 at nmax = 1 and D = 48 reach about four fifths of the speed
/// of one large product (`docs/performance.md`). Each by itself is chosen, not measured.
pub mod products {
    /// How much of a merge's inner index is formed at once.
    pub const INNER_CHUNK: usize = 512;
    /// A batch at least this deep is worth a product of its own. For a shallower one, writing out
    /// the result costs more than multiplying by zeros in a pooled product does.
    pub const OWN_BATCH_DEPTH: usize = 96;
    /// The most rows in one thread's product, in a merge and in the closing chain.
    pub const MERGE_PANEL: usize = 320;
    pub const CHAIN_PANEL: usize = 256;
}

/// How many copies of its largest array each stage is taken to need, when it asks whether it may
/// allocate. These only stop runs that are plainly too large. All are chosen, not measured.
pub mod copies {
    pub const INITIAL: f64 = 2.0;
    pub const HALF_GRAM: f64 = 4.0;
    pub const MODES: f64 = 6.0;
    pub const MERGE: f64 = 2.0;
    pub const CHAIN: f64 = 3.0;
}

/// What the count of work allows for the stages that it does not follow. It decides where a tolerance gives up.
/// Chosen on 51 runs of 1 to 7 s, which it then counts at 0.3 to 1.9 times their processor time.
pub mod work {
    /// How often each entry of the initial tensors counts, since the first truncation passes over them many times.
    pub const INITIAL_PASSES: f64 = 15.0;
    /// The bookkeeping and the small products that come with each sector of a link.
    pub const FLOPS_OF_A_SECTOR: f64 = 4e6;
}

/// How far in μ one run serves; see `observables`.
pub mod reweighting {
    /// The largest Nc V |δμ| for a truncated run, which may have dropped the phase that takes over.
    /// Chosen, not measured.
    pub const REACH: f64 = 10.0;
    /// The largest |δμ| on a strip. Nothing is dropped there, and only the range of `f64` limits it.
    /// Chosen, not measured.
    pub const STRIP_REACH: f64 = 2.0;
}

/// The central differences in m and μ; see `observables`. All are chosen, not measured.
pub mod difference {
    /// The step is h = max(m, `LEAST_MASS`) × `TIMES_VOLUME` / V. Two phases change their ratio by
    /// about e^{hV}, which must stay moderate for the same states to be kept. The step in μ is that at m = 0.
    pub const TIMES_VOLUME: f64 = 2.0;
    pub const LEAST_MASS: f64 = 0.2;
    /// The bounds on `TIMES_VOLUME` / V, against rounding error and against the error of order h².
    pub const SMALLEST: f64 = 1e-8;
    pub const LARGEST: f64 = 1e-5;
    /// A series is differenced in logarithms only if its term n is at most this to the power n, times
    /// its term 0. Otherwise the terms of its logarithm would be huge, and cancel.
    pub const TAME_GROWTH: f64 = 1e4;
}

/// The second differences for the susceptibilities.
pub mod second_difference {
    /// The step is `TIMES_VOLUME` / V, and for a mass above min(γ, 1) that times m. On the sharpest possible step of
    /// SU(3), the error of order h² is then below 10⁻³.
    pub const TIMES_VOLUME: f64 = 0.03;
    pub const LARGEST: f64 = 2e-4;
    /// The least step if the phases lie in sectors of their own, which are smooth at any volume. Chosen, not measured.
    pub const SMALLEST: f64 = 1e-4;
}
