use fastrand::Rng;

use crate::analysis::{Job, Span, Task};
use crate::group::Group;
use crate::progress::Control;
use crate::solvers::{Method, Solver};
use crate::theory::Model;

fn random_task(random: &mut Rng) -> Task {
    let lattices = ["inf", "2", "2x64", "4", "6x4", "24", "4096", "2x2x2", "4x8x8", "2x4x4x4", "16x16x16x16"];
    let [mass, mu, gamma] = [[0.0, 1e-300, 0.5, 1e6], [0.0, -0.7, 2.0, 1000.0], [1e-3, 1.0, 1.0, 1e3]]
        .map(|options| options[random.usize(..4)]);
    let lattice = lattices[random.usize(..lattices.len())].parse().unwrap();
    let flavours = random.usize(1..=2);
    let group = if random.usize(..5) == 0 { Group::U } else { Group::Su };
    let plain = Model::new(lattice, random.usize(1..=6), vec![mass; flavours]).with_mu(vec![mu; flavours]);
    let model = Model { group, gamma, nmax: random.usize(..=6), ..plain };
    let method = if random.bool() { Method::PAPER } else { Method::default() };
    let span = Span { from: -0.5, to: 1.0, points: random.usize(2..100) };
    let jobs =
        [Job::Point, Job::Scan(span), Job::TRANSITION, Job::Diagram(span), Job::Map { baryon: span, isospin: span }];
    Task { errors: random.bool(), ..Task::new(model, Solver::blocking(1, method), random.choice(jobs).unwrap()) }
}

/// The search for the largest D that fits relies on this.
#[test]
fn every_task_has_a_finite_cost_whose_memory_rises_with_the_bond() {
    let mut random = Rng::with_seed(1);
    for task in std::iter::repeat_with(|| random_task(&mut random)).filter(|task| task.validate().is_ok()).take(500) {
        let costs = [1, 2, 3, 8, 40, 300, 2000].map(|bond| task.with_bond(bond).cost());
        assert!(costs.iter().all(|cost| cost.work.is_finite() && cost.work > 0.0), "{task:?}: {costs:?}");
        assert!(costs.iter().all(|cost| cost.memory <= cost.most_memory), "{task:?}: {costs:?}");
        assert!(costs.is_sorted_by_key(|cost| cost.memory), "{task:?}: {costs:?}");
    }
}

/// A leg of 1000 states makes a tensor of 10¹² numbers, of which the sectors leave well over a thousandth.
#[test]
fn a_huge_bond_is_refused_unless_the_quarks_are_heavy() {
    for (nmax, mass) in [(0, 0.0), (0, 0.5), (1, 0.1), (1, 0.5), (1, 0.7)] {
        let model = Model { nmax, ..Model::new("32".parse().unwrap(), 3, vec![mass]) };
        let task = Task::new(model, Solver::default().with_bond(1000), Job::Point);
        assert!(task.check_memory("8G".parse().unwrap()).is_err(), "{task:?}: {:?}", task.cost());
    }
}

/// The guard counts the initial tensors before they are allocated, and stops these runs at once.
#[test]
fn the_bound_covers_what_two_flavours_ask_for_at_the_start() {
    for (colors, nmax) in [(3, 1), (2, 2), (3, 2)] {
        let model = Model { nmax, ..Model::new("8".parse().unwrap(), colors, vec![0.5; 2]) };
        let task = Task::new(model, Solver::default(), Job::Point);
        let control = Control::with_memory("20M".parse().unwrap());
        assert!(task.solver.solve(&task.model, &control).is_err());
        let [bound, asked] = [task.cost().most_memory, control.largest_request()].map(|bytes| bytes.0 as f64);
        assert!((1.0..4.0).contains(&(bound / asked)), "SU({colors}), nmax = {nmax}: {bound} for {asked}");
    }
}
