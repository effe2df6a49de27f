use fastrand::Rng;

use crate::analysis::{Completion, Job, Outcome, Span, Task};
use crate::group::Group;
use crate::progress::Control;
use crate::solvers::{Method, Setup};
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
    Task { errors: random.bool(), ..Task::new(model, Setup::new(1, method), random.choice(jobs).unwrap()) }
}

/// The search for the largest D that fits relies on this.
#[test]
fn every_task_has_a_finite_cost_whose_memory_rises_with_the_bond() {
    let mut random = Rng::with_seed(1);
    for task in std::iter::repeat_with(|| random_task(&mut random)).filter(|task| task.validate().is_ok()).take(500) {
        let costs = [1, 2, 3, 8, 40, 300, 2000].map(|bond| task.with_bond(bond).cost());
        assert!(costs.iter().all(|cost| cost.work.is_finite() && cost.work > 0.0), "{task:?}: {costs:?}");
        assert!(costs.is_sorted_by_key(|cost| cost.memory), "{task:?}: {costs:?}");
    }
}

/// A leg of 1000 states makes a tensor of 10¹² numbers, of which the sectors leave well over a thousandth.
#[test]
fn a_huge_bond_is_refused_unless_the_quarks_are_heavy() {
    for (nmax, mass) in [(0, 0.0), (0, 0.5), (1, 0.1), (1, 0.5), (1, 0.7)] {
        let model = Model { nmax, ..Model::new("32".parse().unwrap(), 3, vec![mass]) };
        let task = Task::new(model, Setup::default().with_bond(1000), Job::Point);
        assert!(task.check_memory("8G".parse().unwrap()).is_err(), "{task:?}: {:?}", task.cost());
    }
}

fn point(lattice: &str, nmax: usize, mass: &[f64], bond: usize) -> Task {
    let model = Model { nmax, ..Model::new(lattice.parse().unwrap(), 3, mass.to_vec()) };
    Task::new(model, Setup::default().with_bond(bond), Job::Point)
}

/// The guard counts the initial tensors before they are allocated, and stops these runs at once.
#[test]
fn the_rough_count_knows_the_size_of_large_initial_tensors() {
    for task in [point("8", 0, &[0.5; 2], 4), point("8", 1, &[0.5; 2], 4), point("4x4x4x4", 1, &[0.5], 2)] {
        let control = Control::with_memory("10M".parse().unwrap());
        assert!(task.attempt((&control).into(), &mut |_| ()).is_err());
        let ratio = task.cost().memory.0 as f64 / control.largest_request().0 as f64;
        assert!((0.7..2.5).contains(&ratio), "{task:?}: {ratio}");
    }
}

#[test]
fn counted_work_is_the_same_on_any_number_of_threads_and_near_the_rough_count() {
    let cases = [("16", 1, 16), ("16", 3, 40), ("4x4x4", 0, 8), ("4x4x4x4", 0, 3), ("inf", 2, 30)];
    for task in cases.map(|(lattice, nmax, bond)| point(lattice, nmax, &[0.3], bond)) {
        let [one, three] = [1, 3].map(|threads| {
            let (pool, control) = (rayon::ThreadPoolBuilder::new().num_threads(threads).build(), Control::default());
            pool.unwrap().install(|| task.perform(&control)).unwrap();
            control.counted_work()
        });
        assert_eq!(one, three, "{task:?}");
        assert!((0.2..5.0).contains(&(task.cost_of_runs().work / one)), "{task:?}: {one} s, {:?}", task.cost());
    }
}

/// The limit is 900 s, and the next attempt grows by the same factor as the last.
#[test]
fn a_tolerance_gives_up_by_the_work_that_it_has_counted() {
    let task = Task { tolerance: Some(1e-3), ..point("8", 0, &[0.5], 3) };
    let first = Task { tolerance: None, errors: true, ..task.clone() }.perform(&Control::default()).unwrap();
    let resumed = |counted_work: Vec<f64>| {
        let unfinished = Outcome { completion: Completion::OutOfMemory, counted_work, ..first.clone() };
        task.resume(Some(unfinished), (&Control::default()).into(), &mut |_| ()).unwrap()
    };
    let stopped = resumed(vec![100.0, 310.0]);
    assert!(stopped.bond == 3 && stopped.completion == Completion::Finished && stopped.counted_work.is_empty());
    assert!(resumed(vec![100.0, 290.0]).bond > 3);
}
