//! The tensors that blocking starts from: the paper's R⁽⁰⁾ and S⁽⁰⁾ (section 4.2), or the single
//! tensor of its section 2.

use super::impurity::{self, Impurity, Networks, Plane};
use super::tuning::{copies, work};
use crate::error::Result;
use crate::progress::Control;
use crate::series::Series;
use crate::solvers::settings::Method;
use crate::solvers::tables::Recipe;
use crate::theory::Model;
use crate::theory::table::SiteTable;

const SITES_OF_A_PLAQUETTE: usize = 4;

pub fn initial_networks(model: &Model, method: Method, control: &Control) -> Result<Networks> {
    let planes = impurity::distinct_planes(&model.lattice);
    let origins = planes.iter().flat_map(|plane| impurity::sites_around(plane.axes)).map(|(_, corner)| corner);
    let tables = Recipe::new(model, method.restriction(model.nmax), origins.collect()).tables(control)?;
    let in_impurities: f64 = tables.marked.iter().map(SiteTable::len).sum();
    let entries = tables.plain.len() + in_impurities;
    control.allow_numbers(copies::INITIAL * entries)?;
    control.count(0.0, work::INITIAL_PASSES * entries);

    // A μ that cancels in Z would still tilt the truncation.
    let model = &model.with_mu(model.acting_mu());
    let ln_scale = tables.plain.ln_scale(model);
    let impurity = |(sites, plane): (&[SiteTable], &Plane)| {
        // The sites share the plane's multiplicity as a factor.
        let ln_scale = ln_scale - (plane.multiplicity as f64).ln() / sites.len() as f64;
        let placed = impurity::sites_around(plane.axes).zip(sites);
        Impurity { sites: placed.map(|((offset, _), table)| (offset, table.tensor(model, ln_scale))).collect() }
    };
    let plain = tables.plain.tensor(model, ln_scale);
    Ok(Networks {
        impurities: tables.marked.chunks(SITES_OF_A_PLAQUETTE).zip(&planes).map(impurity).collect(),
        ln_norm: Series::constant(plain.budget.order(), ln_scale),
        gauge_part: tables.ln_trivial * model.lattice.planes(),
        plain,
        unit: None,
    })
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::solvers::settings::Scheme;
    use crate::tensor::Axis;
    use crate::theory::Lattice;

    #[test]
    fn bond_dimensions_count_the_invariants() {
        let states = |nmax, flavours| {
            let model = Model { nmax, ..Model::new(Lattice::square(8), 3, vec![0.5; flavours]) };
            let method = Method { scheme: Scheme::Plain, ..Method::default() };
            initial_networks(&model, method, &Control::default()).unwrap().plain.legs[Axis::TIME.forward()].states()
        };
        assert_eq!([0, 1, 2, 3].map(|nmax| states(nmax, 1)), [6, 26, 62, 114]);
        assert_eq!(states(0, 2), 92);
    }
}
