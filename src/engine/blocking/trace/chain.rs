//! A closed chain of transfer matrices: the one-dimensional lattice of the paper's section 3.5.
//!
//! ```text
//!    Y = tr ( W  W  W W … W )        W W ──▶ W
//!    X = tr ( H₁ H₂ W W … W )        H₁ H₂ ──▶ H₁,   W ──▶ H₂
//! ```
//!
//! Each round halves the length. It stops at two, because the trace of a product costs less than the
//! product.

use super::transfer::{Moment, Transfer};
use crate::error::Result;
use crate::progress::Control;
use crate::series::{MAX_ORDER, Series};

/// The start of a chain with an impurity.
pub struct Head<T> {
    pub first: T,
    /// `None` stands for the plain one.
    pub second: Option<T>,
}

impl<T> Head<T> {
    pub fn iter(&self) -> impl Iterator<Item = &T> {
        std::iter::once(&self.first).chain(&self.second)
    }

    pub fn as_ref(&self) -> Head<&T> {
        Head { first: &self.first, second: self.second.as_ref() }
    }

    pub fn map<U>(self, change: impl Fn(T) -> U) -> Head<U> {
        Head { first: change(self.first), second: self.second.map(change) }
    }

    fn second_or<'a>(&'a self, plain: &'a T) -> &'a T {
        self.second.as_ref().unwrap_or(plain)
    }
}

pub struct Chain {
    plain: Transfer,
    /// For each impurity.
    heads: Vec<Head<Transfer>>,
    length: usize,
    /// The logarithm of what has been divided out of the traces.
    pub ln_scale: Series,
}

impl Chain {
    pub fn new(plain: Transfer, heads: Vec<Head<Transfer>>, length: usize) -> Self {
        Self { plain, heads, length, ln_scale: Series::zero(MAX_ORDER) }
    }

    pub fn shortened_to_two(mut self, control: &Control) -> Result<Self> {
        loop {
            control.check()?;
            self = self.normalised();
            if self.length == 2 {
                return Ok(self);
            }
            self = self.halved();
        }
    }

    fn normalised(self) -> Self {
        let norm = self.plain.norm();
        Self {
            plain: self.plain.divided_by(norm),
            heads: self.heads.into_iter().map(|head| head.map(|matrix| matrix.divided_by(norm))).collect(),
            length: self.length,
            ln_scale: self.ln_scale + norm.ln() * self.length as f64,
        }
    }

    fn halved(self) -> Self {
        let joined = |head: Head<Transfer>| Head { first: head.first.times(head.second_or(&self.plain)), second: None };
        Self {
            heads: self.heads.into_iter().map(joined).collect(),
            plain: self.plain.times(&self.plain),
            length: self.length / 2,
            ln_scale: self.ln_scale,
        }
    }

    /// Y, of a chain of length two.
    pub fn plain_trace(&self, moment: Moment) -> Series {
        self.plain.trace_with(&self.plain, moment)
    }

    /// X, of a chain of length two.
    pub fn impurity_trace(&self, moment: Moment, nmax: usize) -> Series {
        let traces = self.heads.iter().map(|head| head.first.trace_with(head.second_or(&self.plain), moment));
        traces.fold(Series::zero(nmax), |sum, trace| sum + trace)
    }
}
