//! The site tables that both solvers start from. They do not depend on m, μ and γ, so those of the last
//! few theories are kept.

use std::sync::{Arc, Mutex, PoisonError};

use crate::error::Result;
use crate::group::{Characters, Group};
use crate::progress::Control;
use crate::series::Series;
use crate::tensor::Budget;
use crate::theory::Model;
use crate::theory::basis::LinkCache;
use crate::theory::plaquette::{Corner, Marked, Plaquettes, Theory, origin_expansion, restricted_expansion};
use crate::theory::table::SiteTable;

/// Chosen, not measured. The infinite lattice takes one for each order.
const CACHED_THEORIES: usize = 8;

/// All that the tables depend on.
#[derive(PartialEq)]
pub struct Recipe {
    group: Group,
    colors: usize,
    flavours: usize,
    dimension: usize,
    nmax: usize,
    restriction: Option<usize>,
    origins: Vec<Corner>,
}

pub struct Tables {
    recipe: Recipe,
    pub plain: SiteTable,
    /// For each of the recipe's origins; none without a restriction.
    pub marked: Vec<SiteTable>,
    pub ln_trivial: Series,
}

impl Recipe {
    /// Ordinary plaquettes have the irreps up to the order `restriction`. `origins` are the corners at which
    /// sites see an origin plaquette.
    pub fn new(model: &Model, restriction: Option<usize>, origins: Vec<Corner>) -> Self {
        let Model { group, colors, nmax, .. } = *model;
        let dimension = model.lattice.dimension();
        Self { group, colors, flavours: model.flavours(), dimension, nmax, restriction, origins }
    }

    pub fn tables(self, control: &Control) -> Result<Arc<Tables>> {
        static RECENT: Mutex<Vec<Arc<Tables>>> = Mutex::new(Vec::new());
        let recent = || RECENT.lock().unwrap_or_else(PoisonError::into_inner);
        if let Some(tables) = recent().iter().find(|tables| tables.recipe == self) {
            return Ok(tables.clone());
        }
        let tables = Arc::new(self.build(control)?);
        let mut recent = recent();
        recent.insert(0, tables.clone());
        recent.truncate(CACHED_THEORIES);
        Ok(tables)
    }

    fn build(self, control: &Control) -> Result<Tables> {
        let Self { group, colors, flavours, dimension, nmax, restriction, .. } = self;
        let characters = Characters::new(group, colors, nmax)?;
        let ordinary = restricted_expansion(&characters, restriction.unwrap_or(nmax));
        let budget = Budget::new(nmax - usize::from(restriction.is_some()));
        let nalities = group.nalities(colors);
        let theory = Theory { colors, nalities, flavours, dimension, characters, ordinary, budget };

        let mut cache = LinkCache::default();
        let plain = SiteTable::new(Plaquettes { theory: &theory, marked: None }, &mut cache, control)?;
        let mut marked = Vec::new();
        if let Some(n_r) = restriction {
            let expansion = origin_expansion(&theory.characters, n_r);
            for &corner in &self.origins {
                let mark = Marked { corner, expansion: &expansion, budget: Budget::new(nmax) };
                marked.push(SiteTable::new(Plaquettes { theory: &theory, marked: Some(&mark) }, &mut cache, control)?);
            }
        }
        Ok(Tables { recipe: self, plain, marked, ln_trivial: theory.characters.ln_trivial() })
    }
}
