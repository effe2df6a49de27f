//! One maximum of the potential, and how it moves.
//!
//! F is a polynomial through a few fields, whose coefficients are series in the parameter of a path. The field follows
//! the maximum of that polynomial, so every derivative has its share from the moving field. f_1 is F_1 at the maximum
//! of F_0.

use std::collections::BTreeMap;

use itertools::{Itertools, iproduct};

use super::modes::Modes;
use super::paths::{Column, Path, State};
use super::potential::{Height, Place, Potential, each, stiffness};
use super::taylor::{self, Along, Polynomial, constant, nodes_around, parameter};
use super::tuning::doubts::{OF_LEVEL_3_OF_F_1, OF_NODES, OF_NODES_AT_ORDER_1};
use super::tuning::potential::{FIELD_STEP, HARMLESS, LONGEST_WALK, tail};
use super::tuning::steps::{OF_MU, OF_MU_FOR_CUMULANTS};
use crate::error::{Error, Result, unless_numerical};
use crate::series::Series;

pub struct Well<'a> {
    potential: &'a Potential<'a>,
    modes: Modes,
    /// The field of the middle node, in steps. All others are given by their distance from it.
    middle: i64,
    offsets: Vec<f64>,
    nodes: Vec<Node<'a>>,
    /// The offset of the maximum.
    top: f64,
    /// Around the maximum. `None` at nmax = 0.
    first_order: Option<FirstOrder>,
}

#[derive(Clone)]
struct Node<'a> {
    /// At the modulus of its field.
    place: Place<'a>,
    side: f64,
    height: Height,
}

/// F_1 by the distance from the maximum.
struct FirstOrder {
    at_the_top: Vec<f64>,
    sum: Polynomial,
    level_3: Polynomial,
}

/// The maximum along a path, as it is and with a little more of the tail.
struct Ridge {
    fields: [Series; 2],
    heights: [Series; 2],
}

/// So little that the response to it is linear.
const MORE_TAIL: f64 = 1e-4;

impl<'a> Well<'a> {
    /// The maximum that lies uphill from `start`. `None` if the levels are not trusted there.
    ///
    /// Where a mode that is kept meets one that is dropped, the levels have a pole. Fewer modes then have it elsewhere.
    pub fn near(potential: &'a Potential<'a>, mut start: Place<'a>, for_cumulants: bool) -> Result<Option<Self>> {
        for quarters in [4, 3, 2] {
            let count = (potential.expansion.counts.most() * quarters).div_ceil(4);
            match unless_numerical(Self::uphill(potential, &start, count, for_cumulants))?.flatten() {
                Some(well) if !well.nodes[0].height.is_trusted() => break,
                Some(well) if well.is_smooth() => return Ok(Some(well)),
                Some(well) => start = well.nodes[0].place.clone(),
                None => {}
            }
        }
        Ok(None)
    }

    /// Near a pole the fourth difference of what the boxes add outgrows the second.
    fn is_smooth(&self) -> bool {
        let difference = |factors: &[f64]| {
            self.nodes.iter().zip(factors).map(|(node, factor)| factor * node.height.of_boxes).sum::<f64>().abs()
        };
        difference(&[6.0, -4.0, -4.0, 1.0, 1.0]) < difference(&[-2.0, 1.0, 1.0]) + HARMLESS
    }

    fn uphill(
        potential: &'a Potential<'a>,
        start: &Place<'a>,
        count: usize,
        for_cumulants: bool,
    ) -> Result<Option<Self>> {
        let each_side = if for_cumulants { 3 } else { 2 };
        let modes = Modes::choose(&start.belief, count, potential.control)?;
        let middle = (start.field / FIELD_STEP).round() as i64;
        let offsets = nodes_around(FIELD_STEP, 2 * each_side as usize + 1);
        let mut well = Self { potential, modes, middle, offsets, nodes: Vec::new(), top: 0.0, first_order: None };
        let mut known: BTreeMap<i64, Node> = BTreeMap::new();
        for _ in 0..LONGEST_WALK {
            // Only modes that were chosen at φ = 0 make F smooth there.
            if well.middle < each_side && start.field != 0.0 {
                let zero = potential.place(0.0, &potential.column, &start.belief.u)?;
                return Self::uphill(potential, &zero, count, for_cumulants);
            }
            let steps =
                well.offsets.iter().map(|offset| well.middle + (offset / FIELD_STEP).round() as i64).collect_vec();
            let missing = steps.iter().copied().filter(|step| !known.contains_key(step)).collect_vec();
            let u = &known.get(&well.middle).map_or(start, |node| &node.place).belief.u;
            let found =
                each(potential.cells, &missing, |&step| well.node(step as f64 * FIELD_STEP, &potential.column, u))?;
            known.extend(missing.into_iter().zip(found));
            well.nodes = steps.iter().map(|step| known[step].clone()).collect();
            let [own, above, below] = [0, 1, 2].map(|node| well.nodes[node].height.value);
            if above > own.max(below) || well.middle == 0 && above > own {
                well.middle += 1;
            } else if below > own {
                well.middle -= 1;
            } else {
                well.top = well.maximum();
                return Ok(Some(well));
            }
        }
        Ok(None)
    }

    pub fn with_first_order(mut self) -> Result<Self> {
        let offsets = nodes_around(FIELD_STEP, 3);
        let levels =
            each(self.potential.cells, &offsets, |offset| self.f_1(self.top + offset, &self.potential.column))?;
        let polynomial = |of: fn(&Vec<f64>) -> f64| Polynomial::through(&offsets, levels.iter().map(of).map(constant));
        let (sum, level_3) = (polynomial(|levels| levels.iter().sum()), polynomial(|levels| levels[2]));
        self.first_order = Some(FirstOrder { at_the_top: levels[0].clone(), sum, level_3 });
        Ok(self)
    }

    pub fn field(&self) -> f64 {
        self.middle as f64 * FIELD_STEP + self.top
    }

    /// The search may find a maximum twice.
    pub fn is_same_as(&self, other: &Self) -> bool {
        let [own, others] = [self, other].map(|well| well.nodes[0].height.sigma);
        (self.field() - other.field()).abs() < FIELD_STEP && (own - others).abs() < 0.1
    }

    fn node(&self, field: f64, column: &Column, start: &[f64]) -> Result<Node<'a>> {
        let Potential { expansion, control, .. } = *self.potential;
        let (place, side) = (self.potential.place(field.abs(), column, start)?, field.signum());
        let levels = expansion.f_0(&place.belief, &self.modes.follow(&place.belief), control)?;
        Ok(Node { height: self.potential.height(&place.belief, &levels, side), place, side })
    }

    /// Its levels.
    fn f_1(&self, offset: f64, column: &Column) -> Result<Vec<f64>> {
        let Potential { cells, expansion, control, .. } = *self.potential;
        let field = (self.middle as f64 * FIELD_STEP + offset).abs();
        let belief = self.potential.place(field, column, &self.nodes[0].place.belief.u)?.belief;
        expansion.f_1(&belief, &self.modes.follow(&belief), expansion.time_like(cells, column.mu).as_ref(), control)
    }

    fn polynomial(&self, of: fn(&Height) -> f64) -> Polynomial {
        Polynomial::through(&self.offsets, self.nodes.iter().map(|node| constant(of(&node.height))))
    }

    /// By bisection between the neighbours of the middle node, at a field that is not negative.
    fn maximum(&self) -> f64 {
        let slope = self.polynomial(|height| height.value).derivative();
        let is_at_zero = self.middle == 0;
        if is_at_zero && self.potential.mass == 0.0 && slope.derivative().at(constant(0.0))[0] < 0.0 {
            return 0.0;
        }
        let [mut low, mut high] = [if is_at_zero { 0.0 } else { -FIELD_STEP }, FIELD_STEP];
        for _ in 0..f64::MANTISSA_DIGITS {
            let middle = low.midpoint(high);
            if slope.at(constant(middle))[0] > 0.0 { low = middle } else { high = middle }
        }
        high
    }

    fn ridge(&self, potential: &Polynomial, level_3: &Polynomial) -> Result<Ridge> {
        let both = [potential.clone(), potential.plus(level_3, constant(MORE_TAIL))];
        let fields = both.each_ref().map(|own| own.stationary(self.top));
        if !fields.iter().all(|field| field.is_finite() && (field[0] - self.top).abs() < FIELD_STEP) {
            return Err(Error::Numerical("the potential is too flat here to place its maximum".into()));
        }
        Ok(Ridge { heights: [0, 1].map(|which| both[which].at(fields[which])), fields })
    }

    /// `f_1` is the sum of its levels along the ridge, and its level 3.
    fn with_doubts(&self, ridge: &Ridge, f_1: Option<[Series; 2]>, step: f64) -> Along {
        // The doubt is what dropping the tail would do, and at least what dropping level 3 would.
        let of_tail = tail(self.potential.mass).max(1.0) / MORE_TAIL;
        let mut along =
            Along { f: vec![ridge.heights[0]], changes: vec![vec![(ridge.heights[1] - ridge.heights[0]) * of_tail]] };
        if let Some(([sum, level_3], first)) = f_1.zip(self.first_order.as_ref()) {
            let [own, moved] = ridge.fields.map(|field| first.sum.at(field + -self.top));
            along.f.push(sum);
            along.changes[0].push((moved - own) * of_tail);
            along.changes.push(vec![constant(0.0), level_3 * OF_LEVEL_3_OF_F_1]);
        }
        along
            .with_floors(step, |n, k| if n == 0 || k == 0 { OF_NODES[k] } else { OF_NODES[k].max(OF_NODES_AT_ORDER_1) })
    }
}

impl State for Well<'_> {
    fn is_broken(&self) -> bool {
        self.potential.mass == 0.0 && self.field() != 0.0
    }

    fn nodes_in_mu(&self, for_cumulants: bool) -> Vec<f64> {
        if for_cumulants { nodes_around(OF_MU_FOR_CUMULANTS, 5) } else { nodes_around(OF_MU, 3) }
    }

    fn along_the_mass(&self, nmax: usize) -> Result<Along> {
        let potential =
            self.polynomial(|height| height.value).plus(&self.polynomial(|height| height.sigma), parameter());
        let mut ridge = self.ridge(&potential, &self.polynomial(|height| height.level_3))?;
        ridge.heights.iter_mut().for_each(|height| height[2] -= stiffness(self.potential.cells.geometry) / 2.0);
        let first = self.first_order.as_ref().filter(|_| nmax > 0);
        let f_1 = first.map(|first| [&first.sum, &first.level_3].map(|own| own.at(ridge.fields[0] + -self.top)));
        Ok(self.with_doubts(&ridge, f_1, FIELD_STEP))
    }

    fn along(&self, path: &Path, nmax: usize) -> Result<Along> {
        let columns = path.nodes[1..].iter().map(|&t| (path.column)(t)).collect_vec();
        let moved = each(self.potential.cells, &iproduct!(&self.nodes, &columns).collect_vec(), |(node, column)| {
            Ok(self.node(node.side * node.place.field, column, &node.place.belief.u)?.height)
        })?;
        let polynomial = |of: fn(&Height) -> f64| {
            let of_node = |(node, moved): (&Node, &[Height])| {
                taylor::through(&path.nodes, [&node.height].into_iter().chain(moved).map(of))
            };
            Polynomial::through(&self.offsets, self.nodes.iter().zip(moved.chunks(columns.len())).map(of_node))
        };
        let ridge = self.ridge(&polynomial(|height| height.value), &polynomial(|height| height.level_3))?;
        let Some(first) = self.first_order.as_ref().filter(|_| nmax > 0) else {
            return Ok(self.with_doubts(&ridge, None, path.nodes[1]));
        };
        // Near a critical point the field moves fast, and the steps must be shorter.
        let field = ridge.fields[0];
        let reach = (1..field.len())
            .map(|k| (FIELD_STEP / field[k].abs()).powf((k as f64).recip()))
            .fold(path.nodes[1], f64::min);
        let nodes = path.nodes.iter().map(|t| t * reach / path.nodes[1]).collect_vec();
        let mut levels = each(self.potential.cells, &nodes[1..], |&t| self.f_1(field.at(t), &(path.column)(t)))?;
        levels.insert(0, first.at_the_top.clone());
        let sum = taylor::through(&nodes, levels.iter().map(|levels| levels.iter().sum()));
        let level_3 = taylor::through(&nodes, levels.iter().map(|levels| levels[2]));
        Ok(self.with_doubts(&ridge, Some([sum, level_3]), reach))
    }
}
