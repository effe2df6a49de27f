//! One blocking step on dense arrays, written as section 3 of the paper has it.
//!
//! ```text
//!    contract (3.2)  ──▶  trace (3.5), if the axis is used up  ──▶  reduce (3.3)  ──▶  truncate (3.4)
//! ```
//!
//! It forms the whole fat tensor, so it is hopeless for real sizes. It is here to be read, and for the
//! tests to compare with: it shares only the types of its labels with the engine, and no sign or criterion.
//!
//! The Grassmann variables of a site stand as (−1, +1, −2, +2, …). Exchanging two odd ones costs a sign,
//! and integrating out a forward one that is directly followed by its backward partner costs none.

use itertools::{Itertools, iproduct};
use nalgebra::{DMatrix, DVector};

use crate::tensor::{Axis, Edge, PerPort, Port, Sector, Side};

/// The occupations and charge of each state of a leg; `None` for a state that breaks a hook condition.
pub type Labels = Vec<Option<Sector>>;

/// The coefficients T^s_j of eq. 3.1.
#[derive(Clone)]
pub struct Dense {
    pub ports: Vec<Port>,
    pub legs: PerPort<Labels>,
    pub nmax: usize,
    /// Row-major in s and then in the state of each port.
    pub values: Vec<f64>,
}

#[derive(Clone, Copy)]
pub struct Element {
    pub s: usize,
    pub j: PerPort<usize>,
    pub value: f64,
}

/// The whole step, for the sites x and y = x + `axis` of a lattice with this `extent` along the axis.
/// Their staggered phases are part of their tensors.
pub fn block(x: &Dense, y: &Dense, axis: Axis, extent: usize, colors: u8, bond: usize) -> Dense {
    let fat = fat_tensor(x, y, axis, extent, colors);
    let mut coarse = fat.clone();
    for link in fat.ports.iter().map(|port| port.axis).dedup().filter(|&link| link != axis) {
        let kept = &modes(&fat, link)[..bond];
        let u = DMatrix::from_columns(&kept.iter().map(|mode| mode.vector.clone()).collect_vec());
        for port in link.ports() {
            coarse = project(&coarse, port, &u, kept.iter().map(|mode| Some(mode.label)).collect());
        }
    }
    coarse
}

/// The step up to its truncation.
pub fn fat_tensor(x: &Dense, y: &Dense, axis: Axis, extent: usize, colors: u8) -> Dense {
    let contracted = contract(x, y, axis, colors);
    reduce(&if extent == 2 { trace(&contracted, axis) } else { contracted })
}

/// Eq. 3.5 to 3.8: the sum over the link from x to y = x + `axis`.
pub fn contract(x: &Dense, y: &Dense, axis: Axis, colors: u8) -> Dense {
    let [backward, forward] = axis.ports();
    let leg = |port: Port| match port {
        _ if port == backward => x.legs[port].clone(),
        _ if port == forward => y.legs[port].clone(),
        _ => iproduct!(&x.legs[port], &y.legs[port]).map(|(&a, &b)| fuse(a?, b?, axis, colors)).collect(),
    };
    let mut fat = Dense::zero(x.ports.clone(), x.ports.iter().map(|&port| (port, leg(port))).collect(), x.nmax);

    // The variables of x and then of y are numbered. The shared link is moved to the front, and the two
    // variables of a fat leg next to each other, in opposite ways at the two ends of a fat link.
    let of_x = |port| x.position(port);
    let of_y = |port| x.ports.len() + y.position(port);
    let mut arrangement = vec![of_x(forward), of_y(backward)];
    for &port in &fat.ports {
        arrangement.extend(match port.side {
            Side::Backward if port.axis == axis => vec![of_x(port)],
            Side::Forward if port.axis == axis => vec![of_y(port)],
            Side::Backward => vec![of_y(port), of_x(port)],
            Side::Forward => vec![of_x(port), of_y(port)],
        });
    }

    let by_shared_state = y.entries().into_group_map_by(|b| b.j[backward]);
    for a in x.entries() {
        for b in by_shared_state.get(&a.j[forward]).into_iter().flatten() {
            let mut j = a.j;
            j[forward] = b.j[forward];
            for &port in x.ports.iter().filter(|port| port.axis != axis) {
                j[port] = a.j[port] * y.legs[port].len() + b.j[port];
            }
            let s = a.s + b.s + usize::from(x.label(&a, forward).link);
            let sign = grassmann_sign(&arrangement, &x.parities(&a).chain(y.parities(b)).collect_vec());
            fat.add(Element { s, j, value: sign * a.value * b.value });
        }
    }
    fat
}

/// Eq. 3.8b and c, for the fat link made of a link of x and the parallel one of y.
fn fuse(x: Sector, y: Sector, axis: Axis, colors: u8) -> Option<Sector> {
    let [backward, forward] = axis.ports();
    let add = |a: Edge, b: Edge| Edge { order: a.order + b.order, nality: (a.nality + b.nality) % colors };
    let mut edges = x.edges.zip_with(y.edges, add);
    edges[backward] = x.edges[backward];
    edges[forward] = y.edges[forward];
    let link = x.link + y.link + (x.edges[forward].order + y.edges[backward].order) / 2;
    (x.edges[forward] == y.edges[backward]).then_some(Sector { edges, link, charge: x.charge + y.charge })
}

/// Eq. 3.21 to 3.24: the sum over the link from a site to itself.
pub fn trace(tensor: &Dense, axis: Axis) -> Dense {
    let [backward, forward] = axis.ports();
    let collapse = |mut label: Sector| {
        let below = std::mem::take(&mut label.edges[backward]);
        let above = std::mem::take(&mut label.edges[forward]);
        label.link += (below.order + above.order) / 2;
        (below == above).then_some(label)
    };
    let ports = tensor.ports.iter().copied().filter(|port| port.axis != axis).collect_vec();
    let legs = ports.iter().map(|&port| (port, tensor.legs[port].iter().map(|&label| collapse(label?)).collect()));
    let mut traced = Dense::zero(ports.clone(), legs.collect(), tensor.nmax);

    let arrangement = [forward, backward].iter().chain(&ports).map(|&port| tensor.position(port)).collect_vec();
    for entry in tensor.entries().filter(|entry| entry.j[backward] == entry.j[forward]) {
        let link = tensor.label(&entry, forward);
        let boundary = if axis == Axis::TIME && is_odd(link) { -1.0 } else { 1.0 };
        let sign = boundary * grassmann_sign(&arrangement, &tensor.parities(&entry).collect_vec());
        traced.add(Element { s: entry.s + usize::from(link.link), j: entry.j, value: sign * entry.value });
    }
    traced
}

/// Section 3.3: drops the states that break a hook condition or the link criterion (eq. 3.9), and the
/// entries that break the site criterion (eq. 3.10).
pub fn reduce(tensor: &Dense) -> Dense {
    let corners = iproduct!(&tensor.ports, &tensor.ports).filter(|(p, q)| p.axis < q.axis).collect_vec();
    let mut reduced = Dense::zero(tensor.ports.clone(), tensor.legs.clone(), tensor.nmax);
    for entry in tensor.entries() {
        let links: u8 = tensor.ports.iter().map(|&port| tensor.label(&entry, port).link).sum();
        let edges: u8 = corners.iter().map(|&(&p, &q)| tensor.label(&entry, p).edges[q].order).sum();
        if entry.s + usize::from(links + edges) <= tensor.nmax {
            reduced.add(entry);
        }
    }
    for &port in &tensor.ports {
        let labels = &tensor.legs[port];
        let kept =
            labels.iter().positions(|label| label.is_some_and(|label| order(label) <= tensor.nmax)).collect_vec();
        let selection = DMatrix::identity(labels.len(), labels.len()).select_columns(&kept);
        reduced = project(&reduced, port, &selection, kept.iter().map(|&state| labels[state]).collect());
    }
    reduced
}

/// Eq. 3.17, at β = 1.
pub fn unfolding(tensor: &Dense, port: Port) -> DMatrix<f64> {
    let others = tensor.ports.iter().copied().filter(|&other| other != port).collect_vec();
    let mut matrix = DMatrix::zeros(tensor.legs[port].len(), others.iter().map(|&p| tensor.legs[p].len()).product());
    for entry in tensor.entries() {
        let column = others.iter().fold(0, |column, &p| column * tensor.legs[p].len() + entry.j[p]);
        matrix[(entry.j[port], column)] += entry.value;
    }
    matrix
}

/// A column of the matrix Ū of eq. 3.20.
pub struct Mode {
    pub label: Sector,
    /// The squared singular value.
    pub value: f64,
    pub vector: DVector<f64>,
}

/// SuperQ (eq. 3.19): the singular vectors of both ends of a link together, the largest value first.
/// Each label is treated by itself, so that orders do not mix.
pub fn modes(tensor: &Dense, link: Axis) -> Vec<Mode> {
    let [backward, forward] = link.ports().map(|port| unfolding(tensor, port));
    let gram = &backward * backward.transpose() + &forward * forward.transpose();
    let labels = &tensor.legs[link.forward()];
    let mut modes = Vec::new();
    for &label in labels.iter().flatten().unique() {
        let states = labels.iter().positions(|&other| other == Some(label)).collect_vec();
        let selection = DMatrix::identity(labels.len(), labels.len()).select_columns(&states);
        let eigen = (selection.transpose() * &gram * &selection).symmetric_eigen();
        for (&value, vector) in eigen.eigenvalues.iter().zip(eigen.eigenvectors.column_iter()) {
            modes.push(Mode { label, value, vector: &selection * vector });
        }
    }
    modes.sort_by(|a, b| b.value.total_cmp(&a.value));
    modes
}

/// Eq. 3.16 for one leg. `u` has a row for each old state and a column for each new one.
pub fn project(tensor: &Dense, port: Port, u: &DMatrix<f64>, labels: Labels) -> Dense {
    let mut legs = tensor.legs.clone();
    legs[port] = labels;
    let mut projected = Dense::zero(tensor.ports.clone(), legs, tensor.nmax);
    for entry in tensor.entries() {
        for (state, &factor) in u.row(entry.j[port]).iter().enumerate().filter(|&(_, &factor)| factor != 0.0) {
            let mut j = entry.j;
            j[port] = state;
            projected.add(Element { s: entry.s, j, value: factor * entry.value });
        }
    }
    projected
}

/// The sign of bringing the variables 0, 1, 2, … into `arrangement`.
pub fn grassmann_sign(arrangement: &[usize], is_odd: &[bool]) -> f64 {
    let mut sign = 1.0;
    for (position, &first) in arrangement.iter().enumerate() {
        for &second in &arrangement[position + 1..] {
            if first > second && is_odd[first] && is_odd[second] {
                sign = -sign;
            }
        }
    }
    sign
}

pub fn is_odd(label: Sector) -> bool {
    label.charge.quarks.iter().sum::<i32>() % 2 != 0
}

/// The left-hand side of the link criterion.
pub fn order(label: Sector) -> usize {
    usize::from(label.link + label.edges.values().iter().map(|edge| edge.order).sum::<u8>())
}

impl Dense {
    pub fn zero(ports: Vec<Port>, legs: PerPort<Labels>, nmax: usize) -> Self {
        let len = (nmax + 1) * ports.iter().map(|&port| legs[port].len()).product::<usize>();
        Self { ports, legs, nmax, values: vec![0.0; len] }
    }

    /// Those that are not zero.
    pub fn entries(&self) -> impl Iterator<Item = Element> {
        self.values.iter().enumerate().filter(|&(_, &value)| value != 0.0).map(|(mut rest, &value)| {
            let mut j = PerPort::default();
            for &port in self.ports.iter().rev() {
                j[port] = rest % self.legs[port].len();
                rest /= self.legs[port].len();
            }
            Element { s: rest, j, value }
        })
    }

    /// The series in s ends at nmax.
    pub fn add(&mut self, entry: Element) {
        if entry.s <= self.nmax {
            let offset =
                self.ports.iter().fold(entry.s, |offset, &port| offset * self.legs[port].len() + entry.j[port]);
            self.values[offset] += entry.value;
        }
    }

    pub fn label(&self, entry: &Element, port: Port) -> Sector {
        self.legs[port][entry.j[port]].expect("an entry that breaks a hook condition is zero")
    }

    fn position(&self, port: Port) -> usize {
        self.ports.iter().position(|&other| other == port).expect("the tensor has this leg")
    }

    fn parities(&self, entry: &Element) -> impl Iterator<Item = bool> {
        self.ports.iter().map(move |&port| is_odd(self.label(entry, port)))
    }
}
