//! Arithmetic on the Y and X of the paper's section 4 together.
//!
//! Y is known to order nmax − 1 and X to order nmax. But X has no term of order 0, so a factor on it
//! that comes from Y may lack its highest order.

use std::ops::{Add, Mul};

use crate::series::Series;
use crate::solvers::blocking::trace::FluxSector;
use crate::theory::Flavour;

/// Y and X, or their derivatives, in units of some common scale.
#[derive(Clone, Copy)]
pub struct NetworkSums {
    pub y: Series,
    pub x: Series,
}

/// Of Y and X by one parameter.
#[derive(Clone, Copy)]
pub struct Derivatives {
    pub first: NetworkSums,
    pub second: NetworkSums,
}

impl NetworkSums {
    pub fn values(sector: &FluxSector) -> Self {
        Self { y: sector.y.value, x: sector.x.value }
    }

    /// The derivatives by Lt μ.
    pub fn quarks(sector: &FluxSector, flavour: Flavour) -> Self {
        Self { y: sector.y.quarks[flavour.index()], x: sector.x.quarks[flavour.index()] }
    }

    pub fn is_zero(self) -> bool {
        self.y.iter().chain(self.x.iter()).all(|&term| term == 0.0)
    }

    /// X / Y
    pub fn quotient(self) -> Series {
        self.x / self.padded(self.y)
    }

    /// The derivative of X / Y, given those of X and Y.
    pub fn change_of_quotient(self, change: Self) -> Series {
        (change.x - self.x * self.padded(change.y / self.y)) / self.padded(self.y)
    }

    pub fn curvature_of_quotient(self, Derivatives { first, second }: Derivatives) -> Series {
        self.change_of_quotient(second) - self.change_of_quotient(first) * self.padded(first.y / self.y) * 2.0
    }

    fn padded(self, factor: Series) -> Series {
        factor.with_order(self.x.order())
    }
}

impl Add for NetworkSums {
    type Output = Self;
    fn add(self, other: Self) -> Self {
        Self { y: self.y + other.y, x: self.x + other.x }
    }
}

impl Mul<f64> for NetworkSums {
    type Output = Self;
    fn mul(self, factor: f64) -> Self {
        Self { y: self.y * factor, x: self.x * factor }
    }
}

impl Mul<Series> for NetworkSums {
    type Output = Self;
    fn mul(self, factor: Series) -> Self {
        Self { y: self.y * factor, x: self.x * self.padded(factor) }
    }
}
