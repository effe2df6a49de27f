//! Every tuned constant of the corner solver, with its evidence.
//!
//! "The tuning cases" are 13 theories outside `assets/reference/infinite.csv`: SU(2) to SU(4), U(1) and U(2),
//! m from 0.003 to 0.8, γ from 0.5 to 2 and two flavours, at χ from 8 to 72 against χ = 170.

/// Chosen, not measured. A sweep at this χ takes minutes.
pub const MAX_BOND: usize = 2000;

pub mod states {
    /// A state's rank is its share times this for each order. On six theories at nmax = 3, f_3 errs twice as much
    /// with 0.3 or 0.05.
    pub const ORDER_SHARE: f64 = 0.1;
    /// States whose ranks agree to this share are kept or dropped together. Chosen, not measured.
    pub const DEGENERACY: f64 = 1e-4;
    /// Below this rank a state changes f by less than rounding error.
    pub const LEAST_RANK: f64 = 1e-9;
    /// The first states are kept down to this rank all the same, since the meson's mass needs them.
    pub const FIRST_STATES: usize = 8;
    pub const LEAST_RANK_OF_THE_FIRST: f64 = 1e-13;
    /// A sector is factorised down to this many times the states that it had, and this many more. Twice as deep
    /// takes half as long again and gains nothing.
    pub const DEPTH: f64 = 1.3;
    pub const SPARE: usize = 12;
}

pub mod sweeps {
    /// A stage ends here, converged or not. m = 0 at χ = 110 takes 460.
    pub const MOST: usize = 600;
    /// The most between two readings.
    pub const LONGEST_STRIDE: f64 = 20.0;
    /// The first sweeps of a cold start have at least this mass.
    pub const RIM_MASS: f64 = 0.1;
    pub const RIM: usize = 2;
    /// A stage has converged when what is to come is below this share of its discarded weight. A tenth of it takes
    /// a third longer and gains nothing.
    pub const GOAL: f64 = 0.1;
    /// Or when its changes have stalled below this many times that weight. Chosen, not measured, as are the rest.
    pub const STALLED_BELOW: f64 = 30.0;
    /// Changes have stalled if they fall by less than this.
    pub const STALLED_RATIO: f64 = 0.8;
    /// A change that falls by more than this from one reading to the next may have vanished by accident.
    pub const FASTEST_RATIO: f64 = 0.1;
    /// A start serves masses and γ within this factor of its own.
    pub const NEARBY: f64 = 2.0;
}

pub mod doubts {
    /// Of ln Z / V, relative to the larger of it and 1. Runs that differ only in rounding scatter by a fifth of this.
    pub const ROUNDING: f64 = 2e-14;
    /// That of f_0 and f_1 is this times the discarded weight. It covers all tuning cases; U(1) needs most.
    pub const OF_WEIGHT: f64 = 8.0;
    /// That of f_2 is `OF_HIGHER_ORDERS` Σ_k (`PER_OCCUPATION`)^k w_k^`POWER`, with the discarded weights w_k of the
    /// seam's orders, and each further order has `PER_ORDER` times that. It covers 98 % of the tuning cases.
    pub const OF_HIGHER_ORDERS: f64 = 0.1;
    pub const PER_OCCUPATION: f64 = 0.1;
    pub const POWER: f64 = 0.65;
    pub const PER_ORDER: f64 = 0.3;
    /// Each derivative by m multiplies it by this over m. That covers 97 % of them.
    pub const PER_DERIVATIVE: f64 = 4.0;
    /// On what further sweeps would add. A geometric series falls short of a power law by up to this factor.
    pub const OF_SWEEPS: f64 = 2.0;
    /// The same where they have not converged. Dimers at γ = 100 need 4.
    pub const OF_UNCONVERGED_SWEEPS: f64 = 6.0;
}

pub mod differences {
    /// The steps of the first and the second derivative, relative to the mass. They balance the error of the step
    /// against rounding at m = 0.1.
    pub const STEPS: [f64; 2] = [5e-5, 1e-3];
    /// Lighter quarks take the steps of this mass.
    pub const LEAST_SCALE: f64 = 1e-6;
}

pub mod meson {
    /// 80 give the same mass down to m = 0.01.
    pub const ARNOLDI_STEPS: usize = 60;
    /// The doubt is this times what the third level changes,
    pub const OF_CURVATURE: f64 = 3.0;
    /// plus this share of the way from the lowest level to rest,
    pub const OF_EXTRAPOLATION: f64 = 0.02;
    /// which rises by this times the square of that way over the level. A massless meson is then covered too.
    pub const FAR_FROM_REST: f64 = 10.0;
    /// Truncation itself adds up to this times the discarded weight to M². Two massless flavours need 13.
    pub const OF_WEIGHT: f64 = 20.0;
}
