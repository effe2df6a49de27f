//! The constants of the cluster solver. Each is chosen, unless it says what measured it.

pub mod belief {
    /// The size of a step below which Anderson's method takes over, and how many earlier steps it mixes.
    pub const ACCELERATE_BELOW: f64 = 1e-3;
    pub const HISTORY: usize = 6;
    pub const MOST_ITERATIONS: usize = 2000;
    /// Fourth differences need a fixed point to rounding error.
    pub const SETTLED: f64 = 1e-15;
    pub const SETTLED_IF_STALLED: f64 = 1e-13;
}

pub mod modes {
    /// Relative to u. Faster modes are lost in rounding error.
    pub const FASTEST_MODE: f64 = 1e-10;
    pub const ITERATIONS_TO_CHOOSE: usize = 14;
    pub const ITERATIONS_TO_FOLLOW: usize = 3;
    /// Two modes whose eigenvalues have a smaller ratio count as one multiplet.
    pub const LEAST_GAP: f64 = 1.02;
    /// The least singular value of the link on the modes, of at most 1. Above it, no pole moved level 2 by over 4e-4 at
    /// Lt = 4 and T = 0.25 to 0.5.
    pub const LEAST_PAIRING: f64 = 0.2;
    /// The most baryons that a mode carries.
    pub const MOST_CHARGE: i32 = 3;
    /// Iterated beside those that are wanted, which then converge sooner.
    pub const SPARE_MODES: usize = 4;
    /// How many more are allowed if not even the slowest multiplet fits.
    pub const FOR_A_MULTIPLET: usize = 5;
    /// With fewer, level 3 loses most of its weight.
    pub const LEAST_SOUND_BOND: usize = 16;
    pub const MAX_BOND: usize = 120;
}

pub mod potential {
    /// The fields that are searched for maxima, from the mass on.
    pub const SEARCHED: [f64; 2] = [-0.1, 1.8];
    pub const SEARCH_STEP: f64 = 0.05;
    /// The modes of levels 2 and 3 in that search.
    pub const SEARCH_MODES: [usize; 2] = [14, 9];
    /// Between the nodes around a maximum.
    pub const FIELD_STEP: f64 = 0.02;
    pub const LONGEST_WALK: usize = 40;
    /// A fourth difference between those nodes that is too small to matter.
    pub const HARMLESS: f64 = 3e-6;
    /// A field is trusted while level 3 adds less than this, and m̃ is that near to m.
    pub const LARGEST_LEVEL_3: f64 = 0.004;
    pub const LARGEST_GAP: f64 = 0.2;

    /// How many more times level 3 is added. The critical temperatures of SU(3) and U(3) chose the 2.
    pub fn tail(mass: f64) -> f64 {
        2.0 * (-4.0 * mass).exp()
    }
}

pub mod ledger {
    pub const FIELD_STEP: f64 = 0.0625;
    /// The fields between which maxima lie, from the mass on, and the steps that interpolation needs beyond them.
    pub const AROUND_THE_MASS: [f64; 2] = [-0.05, 1.15];
    pub const MARGIN: i32 = 4;
    /// Modes are chosen where no more than this share of the lattice is filled. A full one has no mesons among them.
    pub const MOST_FILLING: f64 = 0.85;
    pub const LAST_REFERENCE: f64 = 4.0;
    /// The strength of the source for the Polyakov loop.
    pub const OF_THE_LOOP: f64 = 1e-6;
    /// The share of level 3 of f_1 that is in doubt for the shift of a line.
    pub const OF_LEVEL_3_OF_F_1: f64 = 0.5;

    /// How many more or fewer times level 3 might count. For heavy quarks the tail itself is all but gone.
    pub fn doubt_of_the_tail(mass: f64) -> f64 {
        (2.0 - super::potential::tail(mass)).max(0.5)
    }
}

/// In μ they are in units of 1 / N Lt.
pub mod steps {
    pub const OF_MU: f64 = 0.01;
    pub const OF_MU_FOR_CUMULANTS: f64 = 0.05;
    /// The chain has many nodes, and so can take long steps, in the mass too.
    pub const ON_THE_CHAIN: f64 = 0.02;
    pub const NODES_ON_THE_CHAIN: usize = 9;
    pub const OF_THE_POLYAKOV_LOOP: f64 = 1e-4;
    /// The share of a column's weight that static baryons get.
    pub const OF_BARYONS: f64 = 3e-4;
    /// At T = 0.
    pub const OF_THE_MASS: f64 = 2e-3;
    pub const OF_BETA: f64 = 0.01;
}

pub mod doubts {
    /// Of a value of f, relative to its size.
    pub const ROUNDING: f64 = 4e-15;
    /// The relative error that the nodes around a maximum leave in f_0 and its derivatives. Order 1 has fewer nodes.
    pub const OF_NODES: [f64; 5] = [1e-9, 3e-5, 3e-4, 5e-3, 5e-3];
    pub const OF_NODES_AT_ORDER_1: f64 = 2e-3;
    /// At T_c, f_1 is off by this multiple of its level 3.
    pub const OF_LEVEL_3_OF_F_1: f64 = 2.0;
    /// At T = 0, as shares of the tail and of the last level. The plane chose them.
    pub const OF_THE_TAIL: f64 = 0.5;
    pub const OF_THE_LAST_LEVEL: f64 = 0.1;
    /// Of the last level but one, where they do not fall evenly.
    pub const OF_AN_UNEVEN_LEVEL: f64 = 0.5;
    /// On the plane the quarks' part of f_2 has up to this multiple of the relative error of the f_1 that comes with it.
    pub const OF_F_2: f64 = 5.0;

    /// The relative error of the tree's meson mass, as it is on the plane, where the tree is worst.
    pub fn of_the_meson_mass(mass: f64) -> f64 {
        if mass < 0.05 { 0.03 } else { 0.006 }
    }
}

pub mod limits {
    pub const LONGEST_TIME: usize = 6;
    /// Two infinite directions have no condensate at m = 0, and below this the method would show one.
    pub const LIGHTEST_ON_A_PLANE: f64 = 0.03;
    /// The field resolves no larger mass.
    pub const HEAVIEST: f64 = 1000.0;
    /// Below this T the levels need not converge.
    pub const COLDEST: f64 = 0.25;
    /// The logarithm of a baryon loop's weight at which any lattice is full, and its square still finite.
    pub const FULL: f64 = 300.0;
    /// Of the algebra's table: SU(3) at Lt = 6 has 1.7e7.
    pub const MOST_PRODUCTS: f64 = 2e7;
}
