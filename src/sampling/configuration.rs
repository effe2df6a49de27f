//! One way to cover the lattice. A site lies on a baryon loop, or its monomers and dimers add up to Nc.

use super::torus::{Site, Torus, Way};
use super::weights::Weights;

#[derive(Clone, Debug, PartialEq)]
pub struct Configuration {
    pub torus: Torus,
    pub colors: usize,
    /// By link.
    dimers: Vec<usize>,
    /// By site, the way on which a baryon leaves it.
    baryons: Vec<Option<Way>>,
}

impl Configuration {
    pub fn of_monomers(torus: Torus, colors: usize) -> Self {
        Self { torus, colors, dimers: vec![0; 2 * torus.volume()], baryons: vec![None; torus.volume()] }
    }

    /// Unlike monomers, it has a weight at any mass.
    pub fn of_dimers(torus: Torus, colors: usize) -> Self {
        let mut covered = Self::of_monomers(torus, colors);
        torus.sites().filter(|site| site.t % 2 == 0).for_each(|site| covered.set_dimers(site, Way::Later, colors));
        covered
    }

    /// A straight line in every column.
    pub fn of_baryons(torus: Torus, colors: usize, way: Way) -> Self {
        Self { baryons: vec![Some(way); torus.volume()], ..Self::of_monomers(torus, colors) }
    }

    pub fn dimers(&self, site: Site, way: Way) -> usize {
        self.dimers[self.torus.link(site, way)]
    }

    pub(super) fn set_dimers(&mut self, site: Site, way: Way, count: usize) {
        self.dimers[self.torus.link(site, way)] = count;
    }

    pub fn baryon(&self, site: Site) -> Option<Way> {
        self.baryons[self.torus.position(site)]
    }

    pub(super) fn set_baryon(&mut self, site: Site, way: Option<Way>) {
        self.baryons[self.torus.position(site)] = way;
    }

    /// They take up what the dimers leave.
    pub fn monomers(&self, site: Site) -> usize {
        let taken = || Way::ALL.into_iter().map(|way| self.dimers(site, way)).sum::<usize>();
        if self.baryon(site).is_some() { 0 } else { self.colors - taken() }
    }

    /// Takes the baryon and all dimers off a site.
    pub(super) fn clear(&mut self, site: Site) {
        self.set_baryon(site, None);
        Way::ALL.into_iter().for_each(|way| self.set_dimers(site, way, 0));
    }

    pub fn monomer_count(&self) -> usize {
        self.torus.sites().map(|site| self.monomers(site)).sum()
    }

    pub fn dimer_count(&self) -> usize {
        self.dimers.iter().sum()
    }

    pub fn sites_on_loops(&self) -> usize {
        self.baryons.iter().flatten().count()
    }

    /// Quarks less antiquarks, for each site of a time slice.
    pub fn density(&self) -> f64 {
        let hops: f64 = self.baryons.iter().flatten().map(|way| way.in_time()).sum();
        self.colors as f64 * hops / self.torus.volume() as f64
    }

    /// Each baryon loop as its hops.
    pub(super) fn loops(&self) -> Vec<Vec<(Site, Way)>> {
        let mut unvisited = self.baryons.clone();
        let mut follow = |mut site: Site| {
            let mut hops = Vec::new();
            while let Some(way) = unvisited[self.torus.position(site)].take() {
                hops.push((site, way));
                site = self.torus.neighbour(site, way);
            }
            hops
        };
        self.torus.sites().map(&mut follow).filter(|hops| !hops.is_empty()).collect()
    }

    /// A baryon loop is Nc closed lines of fermions, each with −1 and the signs of its hops.
    pub fn sign(&self) -> f64 {
        let of_line = |hops: &Vec<(Site, Way)>| {
            -hops.iter().map(|&(site, way)| self.torus.sign_of_hop(site, way)).product::<f64>()
        };
        self.loops().iter().map(of_line).product::<f64>().powi(self.colors as i32)
    }

    /// Of the modulus of its weight.
    pub(super) fn ln_weight(&self, weights: &Weights) -> f64 {
        let of_site = |site: Site| match self.baryon(site) {
            Some(way) => weights.of_baryon(way),
            None => {
                let links = Way::FORWARD.into_iter().map(|way| weights.of_link(way, self.dimers(site, way)));
                weights.of_site(self.monomers(site)) + links.sum::<f64>()
            }
        };
        self.torus.sites().map(of_site).sum()
    }
}
