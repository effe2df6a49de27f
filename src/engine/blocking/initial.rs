//! The tensors that blocking starts from: the Y network, and the impurities that turn it into X.
//!
//! In X the plaquette at the origin has the weight β u_R′/nmax if order(R) ≤ n_R and u_R above.
//! Each plane of the lattice has such an origin; planes that a rotation relates are computed once.

use std::sync::{Arc, Mutex, PoisonError};

use itertools::{Itertools, iproduct};

use crate::engine::blocking::settings::Method;
use crate::error::Result;
use crate::group::Characters;
use crate::progress::Control;
use crate::series::Series;
use crate::tensor::{Axis, MAX_DIMENSION, Side, Tensor};
use crate::theory::table::{LinkCache, Marked, PlaquetteWeights, SiteTable, Theory};
use crate::theory::{Lattice, Model};

/// The position of a site within an impurity: 0 or 1 along each axis.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Offset([bool; MAX_DIMENSION]);

impl Offset {
    pub fn is_along(self, axis: Axis) -> bool {
        self.0[axis.index()]
    }

    /// The other position along `axis`.
    pub fn across(mut self, axis: Axis) -> Self {
        self.0[axis.index()] ^= true;
        self
    }
}

/// The sites around an origin plaquette: four at first, and one once its plane has been blocked.
#[derive(Clone)]
pub struct Impurity {
    pub sites: Vec<(Offset, Tensor)>,
}

impl Impurity {
    pub fn site(&self, offset: Offset) -> Option<&Tensor> {
        self.sites.iter().find(|site| site.0 == offset).map(|site| &site.1)
    }

    pub fn spans(&self, axis: Axis) -> bool {
        self.sites.iter().any(|site| site.0.is_along(axis))
    }
}

/// All tensors are without their staggered phases, which depend on the order of blocking.
pub struct Networks {
    pub plain: Tensor,
    /// X is the sum over these of the network with that one impurity in it.
    pub impurities: Vec<Impurity>,
    /// The logarithm of what has been divided out of the tensors, for each site of the lattice.
    pub ln_norm: Series,
    /// What the trivial irrep's factor c_0 adds to ln Z / V.
    pub gauge_part: Series,
}

#[derive(Clone, PartialEq)]
struct TheoryKey {
    colors: usize,
    flavours: usize,
    dimension: usize,
    nmax: usize,
    restriction: Option<usize>,
    planes: Vec<[Axis; 2]>,
}

struct Tables {
    plain: SiteTable,
    impurities: Vec<Vec<(Offset, SiteTable)>>,
    ln_trivial: Series,
}

impl Networks {
    pub fn new(model: &Model, method: Method, control: &Control) -> Result<Self> {
        let planes = distinct_planes(&model.lattice);
        let tables = cached_tables(model, method, planes.iter().map(|plane| plane.0).collect(), control)?;
        let special = tables.impurities.iter().flatten().map(|site| site.1.len());
        control.allow_numbers(2.0 * (tables.plain.len() + special.sum::<f64>()))?;

        let ln_scale = tables.plain.ln_scale(&model.mass, &model.mu);
        let impurity = |(sites, (_, count)): (&Vec<(Offset, SiteTable)>, &(_, usize))| {
            let ln_scale = ln_scale - (*count as f64).ln() / sites.len() as f64;
            let tensors = sites.iter().map(|(offset, table)| (*offset, table.tensor(&model.mass, &model.mu, ln_scale)));
            Impurity { sites: tensors.collect() }
        };
        let plain = tables.plain.tensor(&model.mass, &model.mu, ln_scale);
        Ok(Self {
            impurities: tables.impurities.iter().zip(&planes).map(impurity).collect(),
            ln_norm: Series::constant(plain.budget, ln_scale),
            gauge_part: tables.ln_trivial * model.lattice.planes(),
            plain,
        })
    }
}

/// One plane of each shape, with the number of planes of that shape.
fn distinct_planes(lattice: &Lattice) -> Vec<([Axis; 2], usize)> {
    let shape = |plane: &[Axis; 2]| {
        let [first, second] = plane.map(|axis| (axis != Axis::TIME, lattice.extents()[axis.index()]));
        (first.min(second), first.max(second))
    };
    let planes = lattice.axes().array_combinations().collect_vec();
    let count = |plane: &[Axis; 2]| planes.iter().filter(|other| shape(other) == shape(plane)).count();
    planes.iter().unique_by(|plane| shape(plane)).map(|plane| (*plane, count(plane))).collect()
}

fn cached_tables(model: &Model, method: Method, planes: Vec<[Axis; 2]>, control: &Control) -> Result<Arc<Tables>> {
    const CAPACITY: usize = 6;
    static RECENT: Mutex<Vec<(TheoryKey, Arc<Tables>)>> = Mutex::new(Vec::new());
    let recent = || RECENT.lock().unwrap_or_else(PoisonError::into_inner);
    let key = TheoryKey {
        colors: model.colors,
        flavours: model.flavours(),
        dimension: model.lattice.dimension(),
        nmax: model.nmax,
        restriction: method.restriction(model.nmax),
        planes,
    };
    if let Some((_, tables)) = recent().iter().find(|entry| entry.0 == key) {
        return Ok(tables.clone());
    }
    let tables = Arc::new(build_tables(&key, control)?);
    let mut recent = recent();
    recent.insert(0, (key, tables.clone()));
    recent.truncate(CAPACITY);
    Ok(tables)
}

fn build_tables(key: &TheoryKey, control: &Control) -> Result<Tables> {
    let &TheoryKey { colors, flavours, dimension, nmax, restriction, .. } = key;
    let characters = Characters::new(colors, nmax)?;
    let is_ordinary = |id| characters.order(id) <= restriction.unwrap_or(nmax);
    let all = || characters.ids().map(|id| (id, characters.relative_coefficient(id)));
    let ordinary = all().filter(|&(id, _)| is_ordinary(id)).collect();
    let origin_weight = |(id, weight): (_, Series)| {
        (id, if is_ordinary(id) { Series::from_fn(nmax, |n| weight[n] * n as f64 / nmax as f64) } else { weight })
    };
    let origin: PlaquetteWeights = all().skip(1).map(origin_weight).collect();
    let budget = nmax - usize::from(restriction.is_some());
    let theory = Theory { colors, flavours, dimension, characters, ordinary, budget };

    let mut cache = LinkCache::new();
    let plain = SiteTable::new(&theory, None, &mut cache, control)?;
    let mut impurity = |&[first, second]: &[Axis; 2]| {
        let sites = iproduct!(Side::BOTH, Side::BOTH).map(|(one, other)| {
            let corner = [first.port(one), second.port(other)];
            let behind = corner.iter().filter(|port| port.side == Side::Backward);
            let offset = behind.fold(Offset::default(), |offset, port| offset.across(port.axis));
            let marked = Marked { corner, weights: &origin, budget: nmax };
            Ok((offset, SiteTable::new(&theory, Some(&marked), &mut cache, control)?))
        });
        sites.collect::<Result<Vec<_>>>()
    };
    let planes = if restriction.is_some() { &key.planes[..] } else { &[] };
    let impurities = planes.iter().map(&mut impurity).try_collect()?;
    Ok(Tables { plain, impurities, ln_trivial: theory.characters.ln_trivial() })
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::engine::blocking::settings::Scheme;

    #[test]
    fn bond_dimensions_count_the_invariants() {
        let states = |nmax, flavours| {
            let model = Model { nmax, ..Model::new(Lattice::square(8), 3, vec![0.5; flavours]) };
            let method = Method { scheme: Scheme::Plain, ..Method::default() };
            Networks::new(&model, method, &Control::default()).unwrap().plain.legs[Axis::TIME.forward()].states()
        };
        assert_eq!([0, 1, 2, 3].map(|nmax| states(nmax, 1)), [6, 26, 62, 114]);
        assert_eq!(states(0, 2), 92);
    }
}
