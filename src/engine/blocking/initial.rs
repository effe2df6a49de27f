//! The tensors that blocking starts from: the paper's R⁽⁰⁾ and S⁽⁰⁾ (section 4.2), or the single
//! tensor of its section 2.
//!
//! Their tables do not depend on m, μ and γ, so those of the last few theories are kept.

use std::collections::BTreeMap;
use std::sync::{Arc, Mutex, PoisonError};

use super::impurity::{self, Impurity, Networks, Offset, Plane};
use super::settings::Method;
use super::tuning::{CACHED_THEORIES, copies};
use crate::error::Result;
use crate::group::{Characters, Group};
use crate::progress::Control;
use crate::series::Series;
use crate::tensor::{Axis, Budget};
use crate::theory::Model;
use crate::theory::basis::LinkCache;
use crate::theory::plaquette::{Marked, Plaquettes, Theory};
use crate::theory::table::SiteTable;

pub fn initial_networks(model: &Model, method: Method, control: &Control) -> Result<Networks> {
    let planes = impurity::distinct_planes(&model.lattice);
    let recipe = Recipe {
        group: model.group,
        colors: model.colors,
        flavours: model.flavours(),
        dimension: model.lattice.dimension(),
        nmax: model.nmax,
        restriction: method.restriction(model.nmax),
        planes: planes.iter().map(|plane| plane.axes).collect(),
    };
    let tables = cached_tables(recipe, control)?;
    let in_impurities: f64 = tables.impurities.iter().flat_map(BTreeMap::values).map(SiteTable::len).sum();
    control.allow_numbers(copies::INITIAL * (tables.plain.len() + in_impurities))?;

    // A μ that cancels in Z would still tilt the truncation.
    let model = &model.with_mu(model.acting_mu());
    let ln_scale = tables.plain.ln_scale(model);
    let impurity = |(sites, plane): (&BTreeMap<Offset, SiteTable>, &Plane)| {
        // The sites share the plane's multiplicity as a factor.
        let ln_scale = ln_scale - (plane.multiplicity as f64).ln() / sites.len() as f64;
        let tensors = sites.iter().map(|(&offset, table)| (offset, table.tensor(model, ln_scale)));
        Impurity { sites: tensors.collect() }
    };
    let plain = tables.plain.tensor(model, ln_scale);
    Ok(Networks {
        impurities: tables.impurities.iter().zip(&planes).map(impurity).collect(),
        ln_norm: Series::constant(plain.budget.order(), ln_scale),
        gauge_part: tables.ln_trivial * model.lattice.planes(),
        plain,
        unit: None,
    })
}

/// All that the tables depend on.
#[derive(PartialEq)]
struct Recipe {
    group: Group,
    colors: usize,
    flavours: usize,
    dimension: usize,
    nmax: usize,
    restriction: Option<usize>,
    planes: Vec<[Axis; 2]>,
}

struct Tables {
    recipe: Recipe,
    plain: SiteTable,
    /// For each plane; none without a restriction.
    impurities: Vec<BTreeMap<Offset, SiteTable>>,
    ln_trivial: Series,
}

fn cached_tables(recipe: Recipe, control: &Control) -> Result<Arc<Tables>> {
    static RECENT: Mutex<Vec<Arc<Tables>>> = Mutex::new(Vec::new());
    let recent = || RECENT.lock().unwrap_or_else(PoisonError::into_inner);
    if let Some(tables) = recent().iter().find(|tables| tables.recipe == recipe) {
        return Ok(tables.clone());
    }
    let tables = Arc::new(build_tables(recipe, control)?);
    let mut recent = recent();
    recent.insert(0, tables.clone());
    recent.truncate(CACHED_THEORIES);
    Ok(tables)
}

fn build_tables(recipe: Recipe, control: &Control) -> Result<Tables> {
    let Recipe { group, colors, flavours, dimension, nmax, restriction, .. } = recipe;
    let characters = Characters::new(group, colors, nmax)?;
    let ordinary = impurity::restricted_expansion(&characters, restriction.unwrap_or(nmax));
    let budget = Budget::new(nmax - usize::from(restriction.is_some()));
    let theory = Theory { colors, nalities: group.nalities(colors), flavours, dimension, characters, ordinary, budget };

    let mut cache = LinkCache::default();
    let plain = SiteTable::new(Plaquettes { theory: &theory, marked: None }, &mut cache, control)?;
    let mut impurities = Vec::new();
    if let Some(n_r) = restriction {
        let expansion = impurity::origin_expansion(&theory.characters, n_r);
        for &plane in &recipe.planes {
            let mut sites = BTreeMap::new();
            for (offset, corner) in impurity::sites_around(plane) {
                let marked = Marked { corner, expansion: &expansion, budget: Budget::new(nmax) };
                let plaquettes = Plaquettes { theory: &theory, marked: Some(&marked) };
                sites.insert(offset, SiteTable::new(plaquettes, &mut cache, control)?);
            }
            impurities.push(sites);
        }
    }
    Ok(Tables { recipe, plain, impurities, ln_trivial: theory.characters.ln_trivial() })
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::engine::blocking::settings::Scheme;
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
