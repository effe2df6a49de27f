//! Truncation (section 3.4 of the paper): the projectors that cut a fat link to D states.
//!
//! A link has two ends. Let M be the tensor at one end, unfolded with the link as its row index
//! (eq. 3.17). The link is replaced by a product of two projectors, one for each end:
//!
//! ```text
//!    ═ M ══════ M′ ═      ──▶      ═ M ══▶── D ──◀══ M′ ═
//! ```
//!
//! Each sector of the link is treated by itself. So a kept state has definite occupations and charge,
//! and the new tensor is again a series in β (eq. 3.15).
//!
//! | | Stage | Gives |
//! |---|---|---|
//! | 1 | `neighbours` | A metric on the legs that M Mᵀ sums over |
//! | 2 | `gram` | M Mᵀ at each end, for each sector |
//! | 3 | `modes` | From those, the states of each sector and their singular values |
//! | 4 | `ranking` | How many of them each sector keeps |
//! | 5 | `projector` | The maps onto the kept states |
//! | 6 | `spectrum` | A record of what was kept and dropped |
//!
//! `link` takes one link through stages 3 to 6. `unfolding` forms M Mᵀ of a single tensor for stages 1
//! and 2. `initial_legs` applies all this to the thin links of the initial tensor.

mod gram;
mod initial_legs;
mod link;
mod modes;
mod neighbours;
mod projector;
mod ranking;
mod spectrum;
mod unfolding;

pub use initial_legs::truncate_initial_legs;
pub use link::{LinkModes, LinkRequest};
pub use modes::{Demand, Modes};
pub use neighbours::metric_for;
pub use projector::Projector;
pub use ranking::{Allowance, SectorValues, choose};
pub use unfolding::{Band, Metric, Scaled, SiteOccupation, Unfolding};

use self::gram::Gram;
use super::context::Context;
use super::fat_leg::fat_leg;
use super::pair::{Pair, PerLayer};
use crate::error::Result;
use crate::tensor::PerSide;

/// Stages 2 and 3 for a fat link. `ends` holds the pair whose leg on each side is on the link.
pub fn fat_link_modes(
    ends: PerSide<Pair>,
    metrics: PerLayer<&Metric>,
    request: LinkRequest,
    context: &Context,
) -> Result<LinkModes> {
    let grams = PerSide::try_in_parallel(|side| Gram::new(ends[side], request.axis.port(side), metrics, context))?;
    let sectors = fat_leg(ends.backward, request.axis.backward());
    LinkModes::new(sectors, |side, sector| grams[side].of_sector(sector), request, context)
}
