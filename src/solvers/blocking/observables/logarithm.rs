//! ln Z / V and its derivatives, from Y and X and theirs.

use super::matching::{Intensive, Matching};
use super::network_sums::{Derivatives, NetworkSums};
use crate::series::Series;
use crate::solvers::settings::Method;
use crate::theory::{Coupling, Model};

/// Of the whole lattice, or of one quark number.
pub struct Logarithm {
    matching: Matching,
    sums: NetworkSums,
    pub here: Intensive,
    per_site: f64,
}

impl Logarithm {
    /// The sums are in units of e^(V `ln_norm` + `ln_scale`).
    pub fn new(model: &Model, method: Method, sums: NetworkSums, ln_norm: Series, ln_scale: Series) -> Self {
        let per_site = model.lattice.volume().recip();
        let here = Intensive { ln_y: ln_norm + (ln_scale + sums.y.ln()) * per_site, quotient: sums.quotient() };
        Self { matching: Matching::new(model, method), sums, here, per_site }
    }

    /// Less the part of the trivial irrep.
    pub fn value(&self) -> Series {
        self.matching.value(self.here)
    }

    pub fn derivative(&self, by: Coupling, of_sums: Derivatives) -> Series {
        let Self { matching, sums, here, per_site } = self;
        let growth = of_sums.first.y / sums.y;
        let first = Intensive { ln_y: growth * *per_site, quotient: sums.change_of_quotient(of_sums.first) };
        if !by.is_twice() {
            return matching.slope(*here, first);
        }
        let ln_y = (of_sums.second.y / sums.y - growth * growth) * *per_site;
        matching.curvature(*here, first, Intensive { ln_y, quotient: sums.curvature_of_quotient(of_sums) })
    }
}
