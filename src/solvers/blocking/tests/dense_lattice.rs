//! The engine's tensors as dense ones, and whole lattices of those.

use itertools::Itertools;

use super::fixtures::COLORS;
use crate::series::Series;
use crate::solvers::blocking::dense::{self, Dense, Element, Labels};
use crate::tensor::{Axis, Leg, PerPort, Port, Sector, SectorId, Tensor};

/// The dense states of a leg are those of its sectors, one sector after another.
pub fn first_state(leg: &Leg, id: SectorId) -> usize {
    leg.ids().take(id.index()).map(|earlier| leg.dim(earlier)).sum()
}

pub fn labels(leg: &Leg) -> Labels {
    leg.ids().flat_map(|id| vec![Some(*leg.sector(id)); leg.dim(id)]).collect()
}

pub fn to_dense(tensor: &Tensor, nmax: usize) -> Dense {
    let ports = tensor.ports.iter().copied().sorted().collect_vec();
    let arrangement = (0..ports.len()).sorted_by_key(|&position| tensor.ports[position]).collect_vec();
    let legs = ports.iter().map(|&port| (port, labels(&tensor.legs[port]))).collect();
    let mut out = Dense::zero(ports, legs, nmax);
    for block in &tensor.blocks {
        let key = &block.key;
        let parities = tensor.ports.iter().map(|&port| dense::is_odd(*tensor.sector(key, port))).collect_vec();
        let sign = dense::grassmann_sign(&arrangement, &parities);
        let states = tensor.ports.iter().map(|&port| {
            let first = first_state(&tensor.legs[port], key.sectors[port]);
            (first..first + tensor.dim(key, port)).map(move |state| (port, state))
        });
        for (j, value) in states.multi_cartesian_product().zip(&block.data) {
            out.add(Element { s: key.site.into(), j: PerPort::from_iter(j), value: sign * value });
        }
    }
    out
}

/// The tensor with a factor for each state of one leg.
pub fn scaled(tensor: &Dense, port: Port, factor: impl Fn(Sector) -> f64) -> Dense {
    let mut out = Dense::zero(tensor.ports.clone(), tensor.legs.clone(), tensor.nmax);
    for entry in tensor.entries() {
        out.add(Element { value: entry.value * factor(tensor.label(&entry, port)), ..entry });
    }
    out
}

/// The tensor of a site whose staggered phases are −1 along `axes`.
pub fn with_phases(tensor: &Dense, axes: &[Axis]) -> Dense {
    let phase = |label| if dense::is_odd(label) { -1.0 } else { 1.0 };
    axes.iter().fold(tensor.clone(), |tensor, axis| scaled(&tensor, axis.forward(), phase))
}

/// The axes ν with η_ν(x) = (−1)^(x_1 + … + x_{ν−1}) = −1.
pub fn negative_phases(x: &[usize]) -> Vec<Axis> {
    Axis::first(x.len()).filter(|axis| x[..axis.index()].iter().sum::<usize>() % 2 == 1).collect()
}

/// Z of a lattice with the tensor `site(x)` at x, without truncation.
pub fn partition_function(extents: &[usize], site: impl Fn(&[usize]) -> Dense) -> Series {
    let mut sites = extents.iter().map(|&extent| 0..extent).multi_cartesian_product().map(|x| site(&x)).collect_vec();
    for axis in Axis::first(extents.len()).collect_vec().into_iter().rev() {
        let around = |line: &[Dense]| {
            let joined = line.iter().cloned().reduce(|x, y| dense::contract(&dense::reduce(&x), &y, axis, COLORS));
            dense::reduce(&dense::trace(&joined.unwrap(), axis))
        };
        sites = sites.chunks(extents[axis.index()]).map(around).collect();
    }
    Series::try_from(sites[0].values.clone()).unwrap()
}
