//! The samplers and the census against the exact tables of `assets/reference`.

use std::collections::HashMap;

use fastrand::Rng;
use itertools::{Itertools, iproduct};

use super::average::Average;
use super::*;
use crate::group::Group;
use crate::testing::{assert_close, quick_or_full};
use crate::theory::Model;

const TABLES: [&str; 3] = [
    include_str!("../../assets/reference/beta0_su3.csv"),
    include_str!("../../assets/reference/beta0_su2.csv"),
    include_str!("../../assets/reference/beta0_strips.csv"),
];

struct Exact {
    model: Model,
    f: f64,
    sigma: f64,
    rho: f64,
}

fn model(lattice: &str, colors: usize, mass: f64, mu: f64) -> Model {
    Model::new(lattice.parse().unwrap(), colors, vec![mass]).with_mu(vec![mu])
}

/// The rows that are small enough to be simulated as they are.
fn exact_rows() -> Vec<Exact> {
    let rows = |table: &str| csv::Reader::from_reader(table.as_bytes()).deserialize().map(Result::unwrap).collect_vec();
    let exact = |row: HashMap<String, String>| {
        let number = |column: &str| row.get(column).map(|text| text.parse::<f64>().unwrap());
        let [colors, mass, mu, f, sigma, rho] =
            ["nc", "m", "mu", "f0", "sigma0", "rho0"].map(|name| number(name).unwrap());
        let gamma = number("gamma").unwrap_or(1.0);
        Exact { model: Model { gamma, ..model(&row["extents"], colors as usize, mass, mu) }, f, sigma, rho }
    };
    TABLES.into_iter().flat_map(rows).map(exact).filter(|row| small_model(&row.model) == row.model).collect()
}

fn swept(model: Model, sweeps: usize) -> Readings {
    let mut simulation = Simulation::new(model, 1);
    simulation.sweep(sweeps);
    simulation.readings()
}

#[test]
fn sampled_loops_agree_with_the_transfer_matrix_within_honest_errors() {
    assert!(exact_rows().len() > 100);
    let rows = exact_rows().into_iter().step_by(quick_or_full(9, 1)).collect_vec();
    let mut pulls = Vec::new();
    let mut stuck = 0;
    for row in &rows {
        let found = swept(row.model.clone(), 1500);
        stuck += usize::from(found.is_stuck);
        for (mean, exact) in [(found.sigma, row.sigma), (found.rho, row.rho)].into_iter().filter(|_| !found.is_stuck) {
            let Mean { value, error } = mean.unwrap();
            assert!((value - exact).abs() <= 5.0 * error, "{:?}: {value} ± {error}, not {exact}", row.model);
            pulls.extend((error > 0.0).then(|| (value - exact) / error));
        }
    }
    let rms = (pulls.iter().map(|pull| pull * pull).sum::<f64>() / pulls.len() as f64).sqrt();
    assert!(stuck < rows.len() / 10 && (0.4..1.2).contains(&rms), "{stuck} stuck, rms {rms}");
}

/// On lattices with doubled links, signs and no monomers. At m = 0 the longer ones change their phase slowly.
#[test]
fn a_long_run_has_no_bias() {
    let rows = exact_rows()
        .into_iter()
        .filter(|row| row.model.lattice.volume() <= 16.0 && row.model.mass[0] <= 0.5 && (0.5..2.5).contains(&row.rho));
    let varied = rows.unique_by(|row| (row.model.lattice.clone(), row.model.colors, row.model.mass[0] == 0.0));
    let mut resolved = 0;
    for row in varied {
        let Mean { value, error } = swept(row.model.clone(), 20_000).rho.unwrap();
        assert!((value - row.rho).abs() < 4.0 * error, "{:?}: {value} ± {error}", row.model);
        resolved += usize::from(error < 0.03);
    }
    assert!(resolved >= 4, "{resolved}");
}

/// The monomer-dimer model is U(1). Its 2×2 lattice has Z = (2m)⁴ + 8 (2m)² + 8.
#[test]
fn without_baryons_only_monomers_and_dimers_are_sampled() {
    let found = swept(Model { group: Group::U, ..model("2", 1, 0.5, 2.0) }, 20_000);
    let Mean { value, error } = found.sigma.unwrap();
    assert!((value - (4.0 + 16.0) / 17.0 / 2.0).abs() < 4.0 * error && error < 0.01, "{value} ± {error}");
    assert_eq!([found.rho, found.sign].map(|mean| mean.unwrap().value), [0.0, 1.0]);
}

#[test]
fn a_chain_that_cannot_leave_its_phase_says_so() {
    assert!(swept(model("8", 6, 0.0, 0.35), 500).is_stuck);
    assert!([0.3, 1.0].into_iter().all(|mu| !swept(model("8", 3, 0.5, mu), 500).is_stuck));
}

/// Here baryons fill 8 % of the lattice on average, but a chain seldom finds them.
#[test]
fn errors_allow_for_a_phase_that_no_chain_has_visited() {
    let is_rare = |row: &Exact| row.model == model("8x4", 3, 0.0, 0.2309);
    let row = exact_rows().into_iter().find(is_rare).unwrap();
    let runs = (0..30).map(|seed| {
        let mut simulation = Simulation::new(row.model.clone(), seed);
        simulation.sweep(600);
        simulation.readings()
    });
    let means = runs.filter(|found| !found.is_stuck).map(|found| found.rho.unwrap());
    let empty = means.filter(|mean| mean.value == 0.0).collect_vec();
    assert!(!empty.is_empty() && empty.iter().all(|mean| row.rho < 2.0 * mean.error), "{empty:?}");
}

#[test]
fn a_seed_decides_the_run_and_new_couplings_keep_the_configuration() {
    let run = |seed| {
        let mut simulation = Simulation::new(model("4", 3, 0.5, 0.6), seed);
        simulation.advance();
        simulation
    };
    let first = run(1);
    assert!(first.readings() == run(1).readings() && first.readings() != run(2).readings());
    let retuned = first.clone().retuned(model("4", 3, 0.7, 0.6));
    assert_eq!((retuned.configuration(), retuned.readings().rho), (first.configuration(), None));
}

#[test]
fn any_couplings_leave_every_site_covered() {
    let mut random = Rng::with_seed(3);
    let mut simulation = Simulation::new(model("2", 2, 1.0, 0.0), 1);
    for _ in 0..300 {
        let [mass, mu, gamma] = [[0.0, 1e-300, 0.3, 1e100], [-1000.0, 0.0, 0.6, 1000.0], [1e-3, 1.0, 1.0, 1e3]]
            .map(|options| options[random.usize(..4)]);
        let lattice = ["2", "4x2", "2x6", "4", "4"][random.usize(..5)];
        let group = if random.usize(..8) == 0 { Group::U } else { Group::Su };
        simulation = simulation.retuned(Model { group, gamma, ..model(lattice, random.usize(2..=4), mass, mu) });
        simulation.sweep(10);
        simulation.draw_links(10);
        let own = simulation.configuration();
        let covered = own.monomer_count() + 2 * own.dimer_count() + own.colors * own.sites_on_loops();
        assert_eq!(covered, own.colors * own.torus.volume());
        let Readings { sigma, rho, sign, phase, .. } = simulation.readings();
        assert!([sigma, rho, sign, phase].iter().flatten().all(|mean| mean.value.is_finite()));
    }
}

#[test]
fn the_census_adds_up_to_the_exact_z() {
    let rows = exact_rows().into_iter().filter(|row| row.model.lattice.volume() == 4.0).collect_vec();
    assert!(rows.len() > 10);
    for row in rows {
        let z: f64 = census(&row.model).values().map(|tally| tally.weight).sum();
        assert_close(&[z.ln() / 4.0], &[row.f], 1e-12);
    }
}

#[test]
fn random_links_have_the_singlets_of_their_group() {
    for (group, colors) in iproduct!([Group::Su, Group::U], 2..=4) {
        let traces = Links::new(group, colors, 8000, 1);
        let baryon = |quarks: i32| f64::from(group.has_baryons() && quarks == colors as i32);
        let moments = (1..=colors as i32).map(|quarks| ([quarks, 0], baryon(quarks)));
        for ([quarks, antiquarks], singlets) in moments.chain([([1, 1], 1.0), ([2, 2], 2.0)]) {
            let Mean { value, error } = traces.moment(quarks, antiquarks).unwrap();
            assert!((value - singlets).abs() < 4.0 * error && error < 0.1, "{group:?}({colors}): {value} ± {error}");
        }
    }
}

#[test]
fn the_mean_determinant_is_the_exact_z() {
    let rows = exact_rows().into_iter().filter(|row| row.model.lattice.volume() <= 16.0 && row.model.mass[0] >= 0.5);
    let mut random = Rng::with_seed(1);
    let mut resolved = 0;
    for row in rows.step_by(5) {
        let mut average = Average::default();
        for _ in 0..1500 {
            let found = determinant::in_random_links(&row.model, &mut random);
            average.add(found.phase.re * (found.ln_modulus - row.f * row.model.lattice.volume()).exp(), 1.0);
        }
        let Mean { value, error } = average.mean().unwrap();
        assert!((value - 1.0).abs() < 4.0 * error, "{:?}: {value} ± {error}", row.model);
        resolved += usize::from(error < 0.03);
    }
    assert!(resolved >= 5);
}

#[test]
fn the_phase_is_one_where_the_determinant_is_real_and_collapses_elsewhere() {
    let phase = |lattice, colors, mass, mu| {
        let mut simulation = Simulation::new(model(lattice, colors, mass, mu), 1);
        simulation.draw_links(400);
        simulation.readings().phase.unwrap().value
    };
    assert_close(&[phase("4", 3, 0.5, 0.0), phase("4", 2, 0.5, 0.6)], &[1.0; 2], 1e-12);
    let [small, large] = ["2", "8"].map(|lattice| phase(lattice, 3, 0.3, 0.5));
    assert!(large < 0.5 * small, "{small} and {large}");
}
