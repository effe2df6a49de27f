//! The four directions of the plane, in the sequence in which they go round a site.

use std::ops::Index;

use rayon::prelude::*;

use crate::tensor::{Axis, Port, Side};

/// −t, −x, +t, +x. The pictures in this module draw them up, right, down and left.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Direction(usize);

impl Direction {
    pub const UP: Self = Self(0);
    pub const RIGHT: Self = Self(1);
    pub const DOWN: Self = Self(2);
    pub const LEFT: Self = Self(3);
    pub const ALL: [Self; 4] = [Self::UP, Self::RIGHT, Self::DOWN, Self::LEFT];

    /// Clockwise.
    pub fn next(self) -> Self {
        Self((self.0 + 1) % 4)
    }

    pub fn opposite(self) -> Self {
        self.next().next()
    }

    pub fn previous(self) -> Self {
        self.opposite().next()
    }

    /// Its position in [`Direction::ALL`].
    pub fn index(self) -> usize {
        self.0
    }

    pub fn port(self) -> Port {
        Axis(self.0 as u8 % 2).port(Side::BOTH[self.0 / 2])
    }
}

/// One value for each direction.
#[derive(Clone)]
pub struct Around<T>([T; 4]);

impl<T> Around<T> {
    pub fn from_fn(value: impl FnMut(Direction) -> T) -> Self {
        Self(Direction::ALL.map(value))
    }
}

impl<T: Send> Around<T> {
    pub fn in_parallel(value: impl Fn(Direction) -> T + Sync + Send) -> Self {
        let mut values = Direction::ALL.into_par_iter().map(value).collect::<Vec<T>>().into_iter();
        Self::from_fn(|_| values.next().expect("one value for each direction"))
    }
}

impl<T, E> Around<Result<T, E>> {
    pub fn transpose(self) -> Result<Around<T>, E> {
        let [up, right, down, left] = self.0;
        Ok(Around([up?, right?, down?, left?]))
    }
}

impl<T> Index<Direction> for Around<T> {
    type Output = T;
    fn index(&self, direction: Direction) -> &T {
        &self.0[direction.0]
    }
}
