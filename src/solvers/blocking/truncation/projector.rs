//! Stage 5: the maps from a fat leg to its kept states, at both ends of the link. They are the paper's
//! truncation matrix U (eq. 3.12), which is block-diagonal in the sectors (eq. 3.20).
//!
//! ```text
//!    upper ──╲                                    ╱── upper
//!             ▶── kept states   ···   kept states ◀
//!    lower ──╱                                    ╲── lower
//!        on a forward leg                 on a backward leg
//! ```

use std::sync::Arc;

use ndarray::Array2;
use rustc_hash::FxHashMap;

use super::modes::Modes;
use super::ranking::{Choice, Loss};
use crate::solvers::blocking::fat_leg::FatSector;
use crate::solvers::blocking::pair::PerLayer;
use crate::solvers::diagnostics::Spectrum;
use crate::tensor::{Leg, PerSide, SectorId};

pub struct Projector {
    /// The kept states.
    pub leg: Arc<Leg>,
    strands: FxHashMap<PerLayer<SectorId>, StrandProjector>,
    pub loss: Loss,
    pub spectrum: Spectrum,
}

/// The part of a projector that belongs to one sector of each thin leg.
pub struct StrandProjector {
    /// The sector of the new leg.
    pub target: SectorId,
    /// As [kept, (lower upper)].
    pub ends: PerSide<Array2<f64>>,
}

impl Projector {
    /// `modes` and `choice` have an entry for each of `sectors`.
    pub fn new(sectors: &[FatSector], modes: &[&Modes], choice: Choice, spectrum: Spectrum) -> Self {
        let mut leg = Leg::default();
        let mut strands = FxHashMap::default();
        for (fat, modes, &kept) in itertools::izip!(sectors, modes, &choice.kept) {
            if kept == 0 {
                continue;
            }
            let target = leg.push(fat.sector, kept);
            for strand in &fat.strands {
                let ends = PerSide::from_fn(|side| modes.components(side, kept, strand.states()));
                strands.insert(strand.ids, StrandProjector { target, ends });
            }
        }
        Self { leg: Arc::new(leg), strands, loss: choice.loss, spectrum }
    }

    /// `None` if the two sectors do not fuse, or their fat sector keeps nothing.
    pub fn strand(&self, thin: PerLayer<SectorId>) -> Option<&StrandProjector> {
        self.strands.get(&thin)
    }
}
