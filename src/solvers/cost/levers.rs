//! The numbers in the cost models that are fitted to measured runs.
//!
//! The models know how work grows with the length of the legs. They do not know how long legs get, how thinly
//! states spread over sectors, or how many runs a search takes. Each such unknown is a *lever*: its usual value,
//! times e to a weighted sum of the task's traits. `cargo bench --bench estimate` fits the weights.

use std::ops::Index;

use strum::{EnumCount, IntoStaticStr, VariantArray};

macro_rules! levers {
    ($($(#[$doc:meta])* $name:ident: $kind:ident = $usual:literal,)*) => {
        #[derive(Clone, Copy, Debug, PartialEq, EnumCount, IntoStaticStr, VariantArray)]
        pub enum Lever { $($(#[$doc])* $name,)* }

        impl Lever {
            const USUAL: [f64; Self::COUNT] = [$($usual),*];

            pub fn kind(self) -> Kind {
                match self { $(Self::$name => Kind::$kind,)* }
            }
        }
    };
}

/// What a lever can depend on.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Kind {
    /// A size that follows from the theory alone.
    Theory,
    /// A factor that the lattice and the couplings change too.
    Run,
    /// A power, so that a small change has a large effect.
    Power,
    /// A factor that the job changes too.
    Task,
}

levers! {
    // The start.
    /// Seconds for the site tables, which a task builds once.
    TableWork: Theory = 0.003,
    TableBytes: Theory = 5e5,
    /// Numbers in the initial tensors, as a multiple of a rough count.
    InitialSize: Theory = 3.0,
    /// Seconds for each of them in each run.
    InitialWork: Run = 3e-8,
    /// States on a leg, as a multiple of a rough count.
    InitialStates: Theory = 1.0,

    // How many states a leg has after a step.
    /// The share of the pairs of states that the orders allow.
    Fusion: Theory = 1.0,
    /// How many lie above rounding error, on a leg two links wide.
    Rank: Run = 100.0,
    RankByWidth: Power = 1.0,
    /// The power of the block's length by which they die away.
    RankByLength: Power = 0.5,
    /// How soon they die away on a full lattice.
    Collapse: Run = 0.3,
    /// The factor on both rank and allowance for a leg along time.
    TimeRank: Run = 1.0,
    TimeAllowance: Run = 1.4,
    /// A face, in units of the longest leg.
    Face: Run = 4.0,

    // A leg with sectors costs as much as a shorter one without: (states / thinning) to a power.
    Thinning: Run = 1.0,
    ThinningPower: Power = 0.9,
    /// The factor on that length in the first step, which fades in later ones.
    EarlyLength: Run = 0.8,

    // Seconds for each term of a stage.
    Merge: Run = 2e-12,
    MergeOfTwoLegs: Run = 3e-11,
    MergeOfThreeLegs: Run = 3e-10,
    TracedMerge: Run = 3e-11,
    Gram: Run = 3e-11,
    TracedGram: Run = 3e-11,
    Factorisation: Run = 1e-10,
    Copying: Run = 3e-8,
    Bookkeeping: Run = 1e-4,
    BookkeepingPower: Power = 1.0,
    Closing: Run = 3e-11,
    ClosingBookkeeping: Run = 3e-5,

    // Bytes for each entry of an array.
    InitialHeld: Run = 4.0,
    TensorHeld: Run = 6.0,
    HalfGramHeld: Run = 3.0,
    ModesHeld: Run = 3.0,
    ProjectorsHeld: Run = 6.0,
    RingHeld: Run = 3.0,
    BookkeepingHeld: Run = 2e4,

    // Corners.
    CornerRank: Run = 1.0,
    /// Seconds for a sweep, by the power of χ that they go with.
    Sweep: Run = 4e-4,
    SweepBySquare: Run = 9e-7,
    SweepByCube: Run = 2e-9,
    /// The power of χ with which the number of sweeps grows.
    SweepCount: Power = 0.2,
    CornerBytes: Run = 1e6,
    CornerBytesBySquare: Run = 1400.0,
    CornerDerivative: Task = 1.0,

    // Factors on the expected numbers of runs.
    Seeds: Task = 1.0,
    Runs: Task = 1.0,
    /// The power of the number of runs that a range would take if none served another's points.
    RunsPower: Power = 0.9,
    /// The odds that heavy quarks lose the canonical table, so that each point takes runs of its own.
    LostTable: Task = 1.0,
    RunsWithoutTable: Task = 1.5,
    Derivatives: Task = 1.0,
    Comparisons: Task = 1.0,
    /// The runs of order 0 that look for a step.
    Search: Task = 8.0,
    SearchHeld: Task = 1.0,
    /// Those that errors compare a crowded order 0 with.
    Refining: Task = 1.0,
    /// The factor on the memory of one run, for what a task keeps of the others.
    Kept: Task = 1.0,
}

/// Their values for one task.
#[derive(Clone, Copy)]
pub struct Levers([f64; Lever::COUNT]);

impl Levers {
    pub const USUAL: Self = Self(Lever::USUAL);

    /// `shift` is the logarithm of a lever over its usual value.
    pub fn shifted(shift: impl Fn(Lever) -> f64) -> Self {
        Self(std::array::from_fn(|index| Lever::USUAL[index] * shift(Lever::VARIANTS[index]).exp()))
    }

    /// For a bound on memory.
    pub fn unlucky(mut self) -> Self {
        use Lever::*;
        // The legs fill sooner and further than expected, and never empty on a full lattice.
        let legs = [(Rank, 1.5), (CornerRank, 1.5), (Fusion, 1.2), (Thinning, 0.95), (Collapse, 0.0)];
        // A run may block in another order than the usual one, and its states may crowd into few sectors.
        let arrays = [TensorHeld, HalfGramHeld, ModesHeld, ProjectorsHeld, RingHeld].map(|lever| (lever, 2.4));
        for (lever, factor) in legs.into_iter().chain(arrays) {
            self.0[lever as usize] *= factor;
        }
        self
    }
}

impl Index<Lever> for Levers {
    type Output = f64;
    fn index(&self, lever: Lever) -> &f64 {
        &self.0[lever as usize]
    }
}

/// The lesser of two, with a rounded corner, since no real run turns one sharply.
pub fn lesser(x: f64, y: f64) -> f64 {
    (x.powi(-4) + y.powi(-4)).sqrt().sqrt().recip()
}
