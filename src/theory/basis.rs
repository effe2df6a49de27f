//! The states of one leg of the initial tensor: the paper's compound link index (section 2.2).
//!
//! A *dressing* is a choice of irreps for the 2(d − 1) plaquettes beside the link. The leg holds the
//! link states of every dressing that passes the link criterion, sorted into sectors.

use std::collections::BTreeMap;
use std::sync::Arc;

use itertools::Itertools;

use super::link::{GaugeFactor, LinkState, Quarks, link_states};
use super::plaquette::{Corner, Excitation, Plaquettes, Theory};
use crate::error::Result;
use crate::group::{IrrepId, Representation};
use crate::progress::Control;
use crate::tensor::{Leg, PerPort, Port, Sector, SectorId, Side};

/// By the direction in which each plaquette extends.
pub(super) type Dressing = PerPort<IrrepId>;

pub(super) struct Basis {
    pub leg: Arc<Leg>,
    pub dressed: BTreeMap<Dressing, DressedStates>,
}

pub(super) struct DressedStates {
    pub states: Arc<Vec<LinkState>>,
    /// For each state.
    pub addresses: Vec<Address>,
}

/// Where a state stands in its leg.
#[derive(Clone, Copy)]
pub(super) struct Address {
    pub sector: SectorId,
    pub position: usize,
}

impl Basis {
    pub fn new(plaquettes: Plaquettes, port: Port, cache: &mut LinkCache, control: &Control) -> Result<Self> {
        let theory = plaquettes.theory;
        let directions = plaquettes.beside(port).collect_vec();
        let corners = directions.iter().map(|&towards| Corner::between(port, towards)).collect_vec();
        let dressing_of = |picked: &[&Excitation]| -> Dressing {
            directions.iter().zip(picked).map(|(&towards, excitation)| (towards, excitation.irrep)).collect()
        };
        let neutral_sector =
            |dressing: Dressing| Sector { edges: dressing.map(|id| theory.characters[id].edge), ..Sector::default() };
        let budget = plaquettes.link_budget(port);

        let mut leg = Leg::default();
        let mut dressed = BTreeMap::new();
        for picked in plaquettes.choices(&corners, |picked| budget.admits_link(&neutral_sector(dressing_of(picked)))) {
            control.check()?;
            let dressing = dressing_of(&picked);
            let occupied = directions.iter().filter(|&&towards| dressing[towards] != IrrepId::TRIVIAL);
            let passages = occupied.map(|&towards| Passage::new(dressing[towards], port, towards)).collect();
            let states = cache.states(theory, passages)?;
            let add_to_leg = |state: &LinkState| {
                let sector = leg.add_state(Sector { charge: state.charge, ..neutral_sector(dressing) });
                Address { sector, position: leg.dim(sector) - 1 }
            };
            let addresses = states.iter().map(add_to_leg).collect();
            dressed.insert(dressing, DressedStates { states, addresses });
        }
        Ok(Self { leg: Arc::new(leg), dressed })
    }
}

/// A plaquette as it passes along one of its links.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
struct Passage {
    irrep: IrrepId,
    direction: Side,
}

impl Passage {
    /// A plaquette runs along its lower axis first, so it passes two of its links backwards.
    fn new(irrep: IrrepId, link: Port, towards: Port) -> Self {
        let direction = if link.axis < towards.axis { towards.side } else { towards.side.opposite() };
        Self { irrep, direction }
    }
}

/// Link states by the plaquettes that pass the link. Many legs and dressings share them.
#[derive(Default)]
pub struct LinkCache {
    known: BTreeMap<Vec<Passage>, Arc<Vec<LinkState>>>,
}

impl LinkCache {
    fn states(&mut self, theory: &Theory, passages: Vec<Passage>) -> Result<Arc<Vec<LinkState>>> {
        if let Some(states) = self.known.get(&passages) {
            return Ok(states.clone());
        }
        let Theory { colors, nalities, flavours, .. } = *theory;
        let states = Arc::new(link_states(Quarks { colors, nalities, flavours }, &gauge_factor(theory, &passages))?);
        self.known.insert(passages, states.clone());
        Ok(states)
    }
}

fn gauge_factor(theory: &Theory, passages: &[Passage]) -> GaugeFactor {
    let mut product = GaugeFactor { representation: Representation::trivial(theory.colors), nality: 0 };
    for passage in passages {
        let irrep = &theory.characters[passage.irrep];
        let nality = usize::from(irrep.edge.nality);
        product = match passage.direction {
            Side::Forward => GaugeFactor {
                representation: product.representation.times(&irrep.representation),
                nality: product.nality + nality,
            },
            Side::Backward => GaugeFactor {
                representation: product.representation.times(&irrep.representation.conjugate()),
                nality: product.nality + theory.nalities - nality,
            },
        };
    }
    product
}
