//! A closed chain of transfer matrices: the one-dimensional lattice of the paper's section 3.5.
//!
//! ```text
//!    Y = tr ( W  W  W W … W )        W W ──▶ W
//!    X = tr ( H₁ H₂ W W … W )        H₁ H₂ ──▶ H₁,   W ──▶ H₂
//! ```
//!
//! Each round halves the length. It stops at two, because the trace of a product costs less than the
//! product. An odd length leaves one matrix over, and those are multiplied in at the end.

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
    /// The product of the matrices that odd lengths have left over. It follows the others.
    rest: Option<Transfer>,
    /// The logarithm of what has been divided out of the traces.
    ln_scale: Series,
}

impl Chain {
    pub fn new(plain: Transfer, heads: Vec<Head<Transfer>>, length: usize) -> Self {
        Self { plain, heads, length, rest: None, ln_scale: Series::zero(MAX_ORDER) }
    }

    pub fn shortened_to_two(mut self, control: &Control) -> Result<ShortChain> {
        loop {
            control.check()?;
            self = self.normalised().with_even_length();
            if self.length == 2 {
                return Ok(self.with_rest_joined());
            }
            self = self.halved();
        }
    }

    fn normalised(self) -> Self {
        let norm = self.plain.norm();
        Self {
            plain: self.plain.divided_by(norm),
            heads: self.heads.into_iter().map(|head| head.map(|matrix| matrix.divided_by(norm))).collect(),
            ln_scale: self.ln_scale + norm.ln() * self.length as f64,
            ..self
        }
    }

    fn with_even_length(self) -> Self {
        if self.length.is_multiple_of(2) {
            return self;
        }
        let rest = self.rest.map_or_else(|| self.plain.clone(), |rest| self.plain.times(&rest));
        let norm = rest.norm();
        Self { rest: Some(rest.divided_by(norm)), length: self.length - 1, ln_scale: self.ln_scale + norm.ln(), ..self }
    }

    fn halved(self) -> Self {
        let joined = |head: Head<Transfer>| Head { first: head.first.times(head.second_or(&self.plain)), second: None };
        Self {
            heads: self.heads.into_iter().map(joined).collect(),
            plain: self.plain.times(&self.plain),
            length: self.length / 2,
            ..self
        }
    }

    fn with_rest_joined(self) -> ShortChain {
        let Self { plain, mut heads, rest, ln_scale, .. } = self;
        let Some(rest) = rest else { return ShortChain { plain, last: None, heads, ln_scale } };
        for second in heads.iter_mut().filter_map(|head| head.second.as_mut()) {
            *second = second.times(&rest);
        }
        ShortChain { last: Some(plain.times(&rest)), plain, heads, ln_scale }
    }
}

/// A chain of two matrices.
pub struct ShortChain {
    plain: Transfer,
    /// The second one, if it differs from the first.
    last: Option<Transfer>,
    heads: Vec<Head<Transfer>>,
    pub ln_scale: Series,
}

impl ShortChain {
    fn last(&self) -> &Transfer {
        self.last.as_ref().unwrap_or(&self.plain)
    }

    /// The Y network.
    pub fn plain_trace(&self, moment: Moment) -> Series {
        self.plain.trace_with(self.last(), moment)
    }

    /// The X network.
    pub fn impurity_trace(&self, moment: Moment, nmax: usize) -> Series {
        let traces = self.heads.iter().map(|head| head.first.trace_with(head.second_or(self.last()), moment));
        traces.fold(Series::zero(nmax), |sum, trace| sum + trace)
    }
}
