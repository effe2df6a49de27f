//! What each lesson states and promises.

use super::course::course;
use super::*;
use crate::analysis::reference::{Polynomial, monte_carlo_at_finite_beta};
use crate::explorer::course::lessons;
use crate::observables::Quantity;
use crate::report::figure::Point;
use crate::sampling::{Kind, census};
use crate::testing::assert_close;
use crate::theory::{Flavour, Model, limits};

const RHO: Quantity = Quantity::rho(Flavour::FIRST);

fn lesson(number: usize) -> Rig {
    let mut rig = course();
    rig.keys(&format!("#{number}\n")).settle();
    rig
}

impl Rig {
    /// Presses the keys, which must leave the axes alone.
    #[track_caller]
    fn trying(&mut self, keys: &str) -> &mut Self {
        let axes = |rig: &Self| {
            rig.picture().figure.panels.iter().map(|panel| [panel.window().x, panel.window().y]).collect_vec()
        };
        let before = axes(self);
        self.keys(keys).settle();
        assert_eq!(axes(self), before);
        self
    }

    /// Of the last panel's curve whose label contains `label`.
    #[track_caller]
    fn points(&self, label: &str) -> Vec<Point> {
        let curves = &self.picture().figure.panels.last().unwrap().curves;
        curves.iter().find(|curve| curve.label.contains(label)).unwrap().points.clone()
    }

    #[track_caller]
    fn height(&self, label: &str, x: f64) -> f64 {
        self.points(label).iter().min_by(|p, q| (p.x - x).abs().total_cmp(&(q.x - x).abs())).unwrap().y
    }

    /// The first number that follows `words` on the screen.
    #[track_caller]
    fn number_after(&mut self, words: &str) -> f64 {
        let screen = self.screen(80, 24);
        let rest = screen.rsplit_once(words).unwrap().1.trim_start();
        rest.split(|symbol: char| !symbol.is_ascii_digit() && symbol != '.').next().unwrap().parse().unwrap()
    }
}

/// Such as `3`, `0.6` and `5/18`, but not the digits of a name.
fn numerals(text: &str) -> Vec<&str> {
    let words = text.split_whitespace().filter(|word| !word.contains('_'));
    let pieces = words.flat_map(|word| word.split(|symbol: char| !symbol.is_ascii_digit() && !"./".contains(symbol)));
    pieces.map(|piece| piece.trim_matches(['.', '/'])).filter(|piece| !piece.is_empty()).collect()
}

fn value(numeral: &str) -> f64 {
    numeral.split('/').map(|part| part.parse::<f64>().unwrap()).reduce(|above, below| above / below).unwrap()
}

/// 0, 1 and 2 are parts of formulas, and the tests below have those.
#[test]
fn every_number_in_a_text_is_one_that_is_computed_here() {
    let factorial = |count: usize| (1..=count).product::<usize>() as f64;
    let link = |dimers: usize| factorial(3 - dimers) / factorial(3) / factorial(dimers);
    let pair = |dimers: usize| (0..=dimers).map(|first| link(first) * link(dimers - first)).sum::<f64>();
    for (number, lesson) in (1..).zip(lessons(None).unwrap()) {
        let model = &lesson.scene.model;
        let colors = model.colors as f64;
        let computed = match number {
            4 => vec![
                factorial(3),
                colors * model.lattice.volume(),
                link(1),
                link(2),
                link(3),
                pair(1),
                pair(2),
                pair(3),
            ],
            6 => vec![limits::pure_gauge(model).unwrap()[2].recip()],
            // The first is where the task leads, and the second is supposed.
            7 => vec![0.35, 0.01, 0.01_f64.powi(-2)],
            14 => monte_carlo_at_finite_beta(model, RHO).iter().map(|found| found.beta).collect(),
            _ => Vec::new(),
        };
        for numeral in numerals(&[&lesson.text, &lesson.task, &lesson.question, &lesson.answer].iter().join(" ")) {
            let mut known = computed.iter().copied().chain([0.0, 1.0, 2.0, colors]);
            assert!(known.any(|own| (own - value(numeral)).abs() < 1e-9), "{numeral} in lesson {number}");
        }
    }
}

#[test]
fn the_series_of_the_weight_falls_behind_and_orders_catch_up() {
    let mut rig = lesson(1);
    let lag = |rig: &Rig| rig.height("exp", 1.0) - rig.height("series", 1.0);
    assert_close(&[lag(rig.trying("BBBB")), rig.number_after("g² = 2Nc/β =")], &[2_f64.exp() - 3.0, 3.0], 1e-12);
    assert!(lag(rig.trying("NNNNN")) < 0.04);
}

#[test]
fn the_baryon_moves_with_the_number_of_colours() {
    let mut rig = lesson(2);
    for (keys, row) in [("", "(tr U)³"), ("l", "(tr U)⁴"), ("hh", "(tr U)²")] {
        assert!((rig.trying(keys).number_after(row) - 1.0).abs() < 0.15);
        assert!(rig.screen(80, 24).lines().any(|line| line.contains(row) && line.contains("a baryon")));
    }
}

#[test]
fn dimers_give_way_to_monomers_and_to_baryons() {
    let mut rig = lesson(3);
    for (keys, winner) in [("", "═ dimers"), (&*"M".repeat(25), "2 monomers"), ("rUUUUUUUUUUUUUU", "● baryons")] {
        rig.keys(keys).live(1);
        let screen = rig.screen(80, 24);
        assert!(screen.lines().find(|line| line.contains(winner)).unwrap().matches('█').count() > 9, "{screen}");
    }
}

#[test]
fn the_count_by_hand_is_the_census_and_the_engines_z() {
    let model = Model::new("2".parse().unwrap(), 3, vec![0.0]).with_mu(vec![0.1]);
    let both_ways = 2.0 * 0.6_f64.cosh();
    let by_hand = [
        (Kind::OnlyDimers, 6_f64.powi(4) * 2.0 * ((1.0_f64 / 9.0).powi(2) + (2.0_f64 / 3.0 * 5.0 / 18.0).powi(2))),
        (Kind::OneLoopRoundTime, 2.0 * 36.0 / 9.0 * both_ways),
        (Kind::TwoLoopsRoundTime, both_ways.powi(2)),
        (Kind::LoopsRoundSpace, 2.0 * 36.0 / 9.0 * -2.0 + 4.0),
        (Kind::OneLoopThroughAll, 0.0),
    ];
    let tallies = census(&model);
    assert_close(&by_hand.map(|(kind, _)| tallies[&kind].weight), &by_hand.map(|(_, weight)| weight), 1e-11);

    let mut rig = lesson(4);
    for keys in ["", "UUU", "MMMM"] {
        let own = rig.trying(keys).editor.study.resolved_model().unwrap();
        let exact = (4.0 * Polynomial::of(&own).unwrap().at(&own.mass, &own.mu).ln_z[0]).exp();
        assert_close(&["Z₀ =", "counted, and"].map(|words| rig.number_after(words) / exact), &[1.0; 2], 1e-7);
    }
}

#[test]
fn the_worked_coefficient_is_the_limit_of_the_engines() {
    let mut rig = lesson(5);
    let [near, far] = [4, 4].map(|presses| 1.0 - rig.trying(&"M".repeat(presses)).number_after("their ratio:"));
    // Twice the mass leaves a quarter of the difference.
    assert!(far < 0.05 && (3.3..4.0).contains(&(near / far)), "{near} and {far}");
}

#[test]
fn z_2_runs_away_and_f_2_stays() {
    let mut rig = lesson(6);
    let read = |rig: &mut Rig| ["their sum Z₂/Z₀", "│ f₂"].map(|words| rig.number_after(words));
    let [[small, first], [large, last]] = [read(&mut rig), read(rig.trying("SSSS"))];
    assert!(large / small > 10.0 * 256.0 && (last / first - 1.0).abs() < 0.02 && 1.0 / 36.0 > 0.9 * last);
}

fn sign_and_phase(rig: &mut Rig, keys: &str, rounds: usize) -> [f64; 2] {
    rig.keys(keys).live(rounds);
    let readings = rig.living.simulation.as_ref().unwrap().readings();
    [readings.sign, readings.phase].map(|mean| mean.unwrap().value)
}

#[test]
fn the_phase_falls_with_mu_and_the_sign_of_the_loops_does_not() {
    let mut rig = lesson(7);
    let [at_zero, later] = [sign_and_phase(&mut rig, "", 1), sign_and_phase(&mut rig, "UUUUUUU", 10)];
    assert!(at_zero[1] > 0.999 && later[1] < 0.8 && later[0] > 0.9, "{later:?}");
}

/// A few determinants outweigh the rest, so it takes this long to tell the two phases apart.
#[test]
#[ignore = "a large run: .ci/full"]
fn the_phase_collapses_on_a_wider_lattice() {
    let mut rig = lesson(7);
    let [narrow, wide] = ["UUUUUUU", "l"].map(|keys| sign_and_phase(&mut rig, keys, 100));
    assert!(narrow[1] < 0.6 && wide[1] < 0.7 * narrow[1] && wide[0] > 0.9, "{narrow:?} {wide:?}");
    rig.assert_shows_now(&["6×8 at β = 0", "μ = 0.35"]);
}

fn centre(rig: &Rig) -> f64 {
    rig.points("now").iter().find(|point| point.y > 1.5).unwrap().x
}

#[test]
#[ignore = "a large run: .ci/full"]
fn the_step_of_heavy_quarks_is_near_the_logarithm_of_twice_their_mass() {
    assert_close(&[centre(lesson(8).trying(&"M".repeat(18)))], &[4_f64.ln()], 0.15);
}

#[test]
fn the_step_moves_with_the_mass_and_sharpens_in_the_cold() {
    let mut rig = lesson(8);
    assert!(centre(&rig) < 0.6 && centre(rig.trying("MMMM")) > 0.65 && rig.height("at first", 0.8) > 2.9);

    let mut rig = lesson(9);
    assert!(rig.trying("lllll").height("now", 0.6) < 1e-3 && rig.height("at first", 0.6) > 0.5);
}

#[test]
fn the_cut_is_at_d_and_light_quarks_lose_more() {
    let mut rig = lesson(10);
    let heavy = rig.height("dropped", 30.0);
    assert!(rig.trying("mmmmmmmm").height("dropped", 30.0) > 100.0 * heavy);
    for keys in ["", "DD", "dddd"] {
        let [kept, dropped] = [rig.trying(keys).points("kept"), rig.points("dropped")];
        let spare = rig.study().solver.bond() - kept.len();
        // The places that are left would part a family.
        assert!(spare == 0 || dropped[spare].y > 0.99 * dropped[0].y, "{dropped:?}");
        assert!(kept[kept.len() - 1].y >= dropped[0].y);
    }
}

#[test]
fn the_estimate_covers_the_true_error_which_has_level_stretches() {
    let mut rig = lesson(11);
    let [truth, estimate] = ["true", "estimated"].map(|label| rig.points(label));
    assert!(itertools::zip_eq(&truth, &estimate).all(|(truth, estimate)| truth.y < estimate.y));
    assert!(truth.iter().tuple_windows().any(|(one, next)| next.y > 0.8 * one.y));
    let before = rig.picture().trust;
    assert!(rig.trying("DDDDDDD").picture().trust > before);
}

#[test]
fn the_series_of_z_sinks_and_that_of_its_logarithm_stays() {
    let mut rig = lesson(12);
    let ends = |rig: &Rig| [0, 1].map(|curve| rig.picture().figure.panels[0].curves[curve].points.last().unwrap().y);
    let [small, large, higher] = [ends(&rig), ends(rig.trying("SSSS")), ends(rig.trying("N"))];
    assert!(small[1] > 0.7 * small[0] && large[0] > 0.7 * small[0] && large[1].max(higher[1]) < 0.1 * large[0]);
}

#[test]
fn the_series_swings_out_at_the_step_and_more_on_a_larger_lattice() {
    let mut rig = lesson(13);
    let swing = |rig: &Rig| rig.points("series").iter().map(|point| (point.y - 1.5).abs() - 1.5).fold(0.0, f64::max);
    let [tame, wild, wilder] = [swing(&rig), swing(rig.trying(&"B".repeat(35))), swing(rig.trying("S"))];
    assert!(tame < 0.01 && wild > 1.0 && wilder > 5.0 * wild, "{tame}, {wild}, {wilder}");
}

#[test]
fn the_resummed_curve_follows_monte_carlo() {
    let mut rig = lesson(14);
    let mut distance = |keys: &str| {
        let simulated = rig.trying(keys).points("Monte Carlo");
        assert!(rig.points("resummed").iter().all(|point| (-1e-9..3.0 + 1e-9).contains(&point.y)));
        let distances = simulated.iter().map(|found| (rig.height("resummed", found.x) - found.y).abs());
        distances.reduce(f64::max).unwrap()
    };
    let [near @ .., without_orders] = ["", "BBBB", "BB", "BB", "nn"].map(&mut distance);
    assert!(near.iter().all(|&own| own < 0.2) && without_orders > 0.6, "{near:?}, {without_orders}");
}

#[test]
fn the_line_of_the_diagram_moves_outward_with_the_mass() {
    let mut rig = lesson(15);
    let reach = |rig: &Rig| rig.points("β = 0").iter().map(|point| point.x).fold(0.0, f64::max);
    let [first, heavier, lighter] = [reach(&rig), reach(rig.trying("M")), reach(rig.trying("mm"))];
    assert!(lighter + 0.08 < first && first + 0.08 < heavier);
    rig.keys(":qcd\n").assert_shows_now(&["opened qcd"]);
}

#[test]
fn a_larger_lattice_follows_the_infinite_one_to_a_smaller_mass() {
    let mut rig = lesson(16);
    let infinite = rig.height("infinite", 0.012);
    assert!(rig.height("4x4", 0.012) < 0.3 * infinite && rig.trying("SS").height("16x16", 0.012) > 0.9 * infinite);
}
