//! The colour singlets of one flavour on one site, which are all that the link integrals leave.
//!
//! They are the powers 1, M, …, M^N of the meson M = χ̄χ, and for SU(N) the antibaryon χ̄…χ̄ and the baryon χ…χ.

use super::grassmann::{Monomial, Variable};
use crate::group::Group;

/// A singlet goes by its position in that list.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Singlets {
    pub group: Group,
    pub colors: usize,
}

/// A multiple of one singlet, or of one product of singlets.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Term {
    pub index: usize,
    pub factor: f64,
}

pub fn factorial(n: usize) -> f64 {
    (1..=n).map(|k| k as f64).product()
}

impl Singlets {
    pub fn count(self) -> usize {
        self.colors + 1 + if self.group.has_baryons() { 2 } else { 0 }
    }

    /// The number of χ̄ less that of χ, over N.
    pub fn charge(self, singlet: usize) -> i32 {
        match singlet.saturating_sub(self.colors) {
            0 => 0,
            1 => 1,
            _ => -1,
        }
    }

    pub fn is_odd(self, singlet: usize) -> bool {
        self.charge(singlet) != 0 && self.colors % 2 == 1
    }

    /// How many Grassmann variables it has.
    pub fn variables(self, singlet: usize) -> usize {
        if singlet <= self.colors { 2 * singlet } else { self.colors }
    }

    /// One of its monomials, whose coefficient tells how much of it an invariant holds.
    fn witness(self, singlet: usize) -> Monomial {
        let first = |count: usize, variable| Monomial::of(variable, 0, (1 << count) - 1);
        match self.charge(singlet) {
            0 => first(singlet, Variable::ChiBar).times(first(singlet, Variable::Chi)).expect("they differ").0,
            1 => first(self.colors, Variable::ChiBar),
            _ => first(self.colors, Variable::Chi),
        }
    }

    /// The singlet that a monomial of an invariant stands for, if it is a witness.
    pub(super) fn witnessed_by(self, monomial: Monomial) -> Option<Term> {
        let index = (0..self.count()).find(|&singlet| self.witness(singlet) == monomial)?;
        Some(Term { index, factor: if index <= self.colors { factorial(index).recip() } else { 1.0 } })
    }

    /// `None` if it vanishes.
    pub fn product(self, left: usize, right: usize) -> Option<Term> {
        if left == 0 || right == 0 || left + right <= self.colors {
            return Some(Term { index: left + right, factor: 1.0 });
        }
        let are_opposite = self.charge(left) * self.charge(right) == -1;
        let (all, sign) = self.witness(left).times(self.witness(right)).filter(|_| are_opposite)?;
        self.witnessed_by(all).map(|term| Term { factor: sign * term.factor, ..term })
    }
}
