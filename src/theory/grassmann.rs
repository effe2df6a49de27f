//! Products of the Grassmann variables of one site. This is not in the paper.
//!
//! A product is a set of bits, read from the lowest. Multiplying two of them means sorting their
//! variables, at a sign for each exchange.

use crate::tensor::sign;

/// A product of distinct variables. Bit 2(f Nc + c) is χ̄ of flavour f and
/// colour c, and the bit above it is χ.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Monomial(u32);

#[derive(Clone, Copy, PartialEq)]
pub enum Variable {
    ChiBar,
    Chi,
}

/// The bits of all χ̄.
const BARS: u32 = 0x5555_5555;

impl Monomial {
    /// The variables of the modes in `set`, counted from `first_mode`.
    pub fn of(variable: Variable, first_mode: usize, set: u32) -> Self {
        let modes = (0..u32::BITS - set.leading_zeros()).filter(|mode| set >> mode & 1 == 1);
        Self(modes.map(|mode| 1 << (2 * (first_mode as u32 + mode) + variable as u32)).sum())
    }

    /// The product and the sign of sorting it, or `None` if a variable repeats.
    pub fn times(self, other: Self) -> Option<(Self, f64)> {
        if self.0 & other.0 != 0 {
            return None;
        }
        let mut rest = other.0;
        let mut exchanges = 0;
        while rest != 0 {
            exchanges += (self.0 >> rest.trailing_zeros()).count_ones();
            rest &= rest - 1;
        }
        Some((Self(self.0 | other.0), sign(exchanges % 2 == 1)))
    }

    /// The variables whose partner (χ̄ for χ, χ for χ̄) is absent.
    pub fn unpaired(self) -> Self {
        Self(self.0 & !self.partners().0)
    }

    pub fn partners(self) -> Self {
        Self((self.0 & BARS) << 1 | (self.0 >> 1) & BARS)
    }
}
