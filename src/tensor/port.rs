//! Directions of the lattice, and the places on a site where legs attach (section 2.1 of the
//! paper).

use std::ops::{Index, IndexMut};

pub const MAX_DIMENSION: usize = 4;
pub const PORTS: usize = 2 * MAX_DIMENSION;

/// A direction of the lattice. Axis 0 is time.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Axis(pub u8);

impl Axis {
    pub const TIME: Self = Self(0);

    pub fn first(dimension: usize) -> impl Iterator<Item = Self> + Clone {
        (0..dimension as u8).map(Self)
    }

    pub fn index(self) -> usize {
        self.0.into()
    }

    pub fn letter(self) -> char {
        ['t', 'x', 'y', 'z'][self.index()]
    }

    pub fn port(self, side: Side) -> Port {
        Port { axis: self, side }
    }

    pub fn backward(self) -> Port {
        self.port(Side::Backward)
    }

    pub fn forward(self) -> Port {
        self.port(Side::Forward)
    }

    pub fn ports(self) -> [Port; 2] {
        [self.backward(), self.forward()]
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum Side {
    Backward,
    Forward,
}

impl Side {
    pub const BOTH: [Self; 2] = [Self::Backward, Self::Forward];

    pub fn opposite(self) -> Self {
        match self {
            Self::Backward => Self::Forward,
            Self::Forward => Self::Backward,
        }
    }
}

/// A signed direction: the paper's ±μ.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Port {
    pub axis: Axis,
    pub side: Side,
}

impl Port {
    pub fn opposite(self) -> Self {
        self.axis.port(self.side.opposite())
    }

    pub fn index(self) -> usize {
        2 * self.axis.index() + self.side as usize
    }
}

/// One value for each side of a site, or for each end of a link.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct PerSide<T> {
    pub backward: T,
    pub forward: T,
}

impl<T> PerSide<T> {
    pub fn from_fn(mut value: impl FnMut(Side) -> T) -> Self {
        Self { backward: value(Side::Backward), forward: value(Side::Forward) }
    }
}

impl<T: Send> PerSide<T> {
    pub fn in_parallel(value: impl Fn(Side) -> T + Sync) -> Self {
        let (backward, forward) = rayon::join(|| value(Side::Backward), || value(Side::Forward));
        Self { backward, forward }
    }

    pub fn try_in_parallel<E: Send>(value: impl Fn(Side) -> Result<T, E> + Sync) -> Result<Self, E> {
        let results = PerSide::in_parallel(value);
        Ok(Self { backward: results.backward?, forward: results.forward? })
    }
}

impl<T> Index<Side> for PerSide<T> {
    type Output = T;
    fn index(&self, side: Side) -> &T {
        match side {
            Side::Backward => &self.backward,
            Side::Forward => &self.forward,
        }
    }
}

/// One value for each signed direction; directions that the lattice lacks hold the default.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct PerPort<T>([T; PORTS]);

impl<T: Copy> PerPort<T> {
    pub fn values(self) -> [T; PORTS] {
        self.0
    }

    pub fn map<U>(self, change: impl FnMut(T) -> U) -> PerPort<U> {
        PerPort(self.0.map(change))
    }

    pub fn zip_with(self, other: Self, combine: impl Fn(T, T) -> T) -> Self {
        Self(std::array::from_fn(|i| combine(self.0[i], other.0[i])))
    }
}

impl<T: Default> FromIterator<(Port, T)> for PerPort<T> {
    fn from_iter<I: IntoIterator<Item = (Port, T)>>(entries: I) -> Self {
        let mut out = Self::default();
        for (port, value) in entries {
            out[port] = value;
        }
        out
    }
}

impl<T> Index<Port> for PerPort<T> {
    type Output = T;
    fn index(&self, port: Port) -> &T {
        &self.0[port.index()]
    }
}

impl<T> IndexMut<Port> for PerPort<T> {
    fn index_mut(&mut self, port: Port) -> &mut T {
        &mut self.0[port.index()]
    }
}
