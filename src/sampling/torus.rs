//! The sites of a lattice in two dimensions, and the ways between them.

use itertools::iproduct;

use crate::theory::Lattice;

#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Torus {
    pub time: usize,
    pub space: usize,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Site {
    pub t: usize,
    pub x: usize,
}

/// At an extent of 2, two ways lead to the same neighbour, along different links.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Way {
    Later,
    Right,
    Earlier,
    Left,
}

impl Way {
    pub const ALL: [Self; 4] = [Self::Later, Self::Right, Self::Earlier, Self::Left];
    pub const FORWARD: [Self; 2] = [Self::Later, Self::Right];

    pub fn back(self) -> Self {
        Self::ALL[(self as usize + 2) % 4]
    }

    pub fn is_forward(self) -> bool {
        Self::FORWARD.contains(&self)
    }

    /// 1, 0 or −1.
    pub fn in_time(self) -> f64 {
        match self {
            Self::Later => 1.0,
            Self::Earlier => -1.0,
            Self::Right | Self::Left => 0.0,
        }
    }

    pub fn is_in_time(self) -> bool {
        matches!(self, Self::Later | Self::Earlier)
    }
}

impl Site {
    pub fn is_even(self) -> bool {
        (self.t + self.x).is_multiple_of(2)
    }
}

impl Torus {
    pub fn of(lattice: &Lattice) -> Self {
        Self { time: lattice.extents()[0], space: lattice.extents()[1] }
    }

    pub fn volume(self) -> usize {
        self.time * self.space
    }

    /// In the order of their positions.
    pub fn sites(self) -> impl Iterator<Item = Site> + Clone {
        iproduct!(0..self.time, 0..self.space).map(|(t, x)| Site { t, x })
    }

    pub fn column(self, x: usize) -> impl Iterator<Item = Site> + Clone {
        (0..self.time).map(move |t| Site { t, x })
    }

    pub fn random_site(self, random: &mut fastrand::Rng) -> Site {
        // The stream of a `usize` depends on the machine.
        let [t, x] = [self.time, self.space].map(|extent| random.u32(..extent as u32) as usize);
        Site { t, x }
    }

    pub fn position(self, site: Site) -> usize {
        site.t * self.space + site.x
    }

    pub fn neighbour(self, Site { t, x }: Site, way: Way) -> Site {
        let next = |place: usize, extent: usize| if place + 1 == extent { 0 } else { place + 1 };
        let previous = |place: usize, extent: usize| place.checked_sub(1).unwrap_or(extent - 1);
        match way {
            Way::Later => Site { t: next(t, self.time), x },
            Way::Earlier => Site { t: previous(t, self.time), x },
            Way::Right => Site { t, x: next(x, self.space) },
            Way::Left => Site { t, x: previous(x, self.space) },
        }
    }

    /// The position of a link among the 2V.
    pub fn link(self, site: Site, way: Way) -> usize {
        let start = if way.is_forward() { site } else { self.neighbour(site, way) };
        2 * self.position(start) + usize::from(!way.is_in_time())
    }

    /// The sign of a hop in the Dirac operator: from its direction, the staggered phase and the boundary in time.
    pub fn sign_of_hop(self, site: Site, way: Way) -> f64 {
        let is_flipped = match way {
            Way::Later => site.t + 1 == self.time,
            Way::Earlier => site.t == 0,
            Way::Right | Way::Left => site.t % 2 == 1,
        };
        if is_flipped == way.is_forward() { -1.0 } else { 1.0 }
    }
}
