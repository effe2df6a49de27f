//! What each lesson states and promises.

use super::*;
use crate::analysis::reference::{Polynomial, monte_carlo_at_finite_beta};
use crate::explorer::course::{find_lesson, lessons};
use crate::explorer::picture::TextBlock;
use crate::group::{Characters, Group};
use crate::observables::Quantity;
use crate::report::figure::Point;
use crate::sampling::{Kind, census};
use crate::testing::assert_close;
use crate::theory::{Flavour, Model, limits};

const RHO: Quantity = Quantity::rho(Flavour::FIRST);

fn lesson(name: &str) -> Rig {
    let lessons = lessons(None).unwrap();
    let first = lessons.iter().position(|lesson| lesson.name == name).unwrap();
    let mut rig = Rig::new(Start::Lessons { lessons, first }, None);
    rig.settle();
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
    for lesson in lessons(None).unwrap() {
        let model = &lesson.scene.model;
        let colors = model.colors as f64;
        let computed = match lesson.name.as_str() {
            // Each of four directions doubles, and a Dirac spinor has four components.
            "staggered" => vec![2_f64.powi(4), 4.0],
            "tree" => vec![2.0 * model.lattice.dimension() as f64],
            // These two are checked below.
            "wilson" => vec![4.0],
            "potential" => vec![1.3],
            "counting" => vec![
                factorial(3),
                colors * model.lattice.volume(),
                link(1),
                link(2),
                link(3),
                pair(1),
                pair(2),
                pair(3),
            ],
            "connected" => vec![limits::pure_gauge(model).unwrap()[2].recip()],
            // The first is where the task leads, and the second is supposed.
            "sign_problem" => vec![0.35, 0.01, 0.01_f64.powi(-2)],
            "monte_carlo" => monte_carlo_at_finite_beta(model, RHO).iter().map(|found| found.beta).collect(),
            _ => Vec::new(),
        };
        for numeral in numerals(&[&lesson.text, &lesson.task, &lesson.question, &lesson.answer].iter().join(" ")) {
            let mut known = computed.iter().copied().chain([0.0, 1.0, 2.0, colors]);
            assert!(known.any(|own| (own - value(numeral)).abs() < 1e-9), "{numeral} in {}", lesson.name);
        }
    }
}

#[test]
fn the_series_of_the_weight_falls_behind_and_orders_catch_up() {
    let mut rig = lesson("action");
    let lag = |rig: &Rig| rig.height("exp", 1.0) - rig.height("series", 1.0);
    assert_close(&[lag(&rig), rig.number_after("g² = 2Nc/β =")], &[2_f64.exp() - 3.0, 3.0], 1e-12);
    assert!(lag(rig.trying("NNNNN")) < 0.04 && lag(rig.trying("BBB")) > 2.0);
}

#[test]
fn a_site_holds_one_quark_of_each_colour() {
    let mut rig = lesson("grassmann");
    for (keys, colors) in [("", 3), ("l", 4)] {
        let TextBlock::Table(rows) = &rig.trying(keys).picture().numbers.blocks[0] else { panic!() };
        for (power, row) in rows.iter().enumerate().skip(1) {
            let terms = (0..power).map(|_| 0..colors).multi_cartesian_product().collect_vec();
            let surviving = terms.iter().filter(|term| term.iter().all_unique()).count();
            assert_eq!(row[1..], [terms.len(), surviving].map(|count| count.to_string()));
        }
        assert_eq!(rows[colors + 1][2], "0");
        assert!((rig.height("Grassmann", 2.0) - colors as f64).abs() < 0.01 && rig.height("commuting", 1.0) > 20.0);
    }
}

#[test]
fn the_doubler_is_as_light_as_the_quark() {
    let mut rig = lesson("staggered");
    let valleys = |rig: &Rig| [0.0, std::f64::consts::PI].map(|momentum| rig.height("lattice", momentum));
    assert_close(&valleys(&rig), &[0.3_f64.asinh(); 2], 1e-12);
    assert_close(&valleys(rig.trying("mmmmmm")), &[0.0; 2], 1e-12);
}

#[test]
fn random_links_give_the_integral_over_a_pair_and_the_weights_of_dimers() {
    let mut rig = lesson("link");
    rig.assert_shows(&["δ_il δ_jk / Nc", "1/3", "1/12", "1/36"]);
    for keys in ["", "l", "hh"] {
        let TextBlock::Table(rows) = &rig.trying(keys).picture().numbers.blocks[1] else { panic!() };
        for row in rows.iter().skip(1).filter(|row| !row[0].is_empty()) {
            let (sampled, exact) = (row[1].split('(').next().unwrap().parse::<f64>().unwrap(), value(&row[2]));
            assert!((sampled - exact).abs() < if exact == 0.0 { 0.015 } else { 0.04 * exact }, "{row:?}");
        }
    }
    let position = |name: &str| find_lesson(&lessons(None).unwrap(), name).unwrap();
    assert!(position("link") < position("counting"));
}

#[test]
fn even_and_odd_sites_have_equally_many_monomers() {
    let mut rig = lesson("chiral");
    let mut counts = |keys: &str| {
        rig.keys(keys).live(1);
        ["on even sites", "on odd sites"].map(|words| rig.number_after(words))
    };
    for keys in ["", "", "M", "UUUUUUUUU"] {
        let [even, odd] = counts(keys);
        assert!(even == odd && (even > 0.0 || keys.contains('U')));
    }
    assert_eq!(counts("rmmmmmm"), [0.0; 2]);
}

#[test]
fn a_wilson_loop_depends_on_its_area_alone() {
    let mut rig = lesson("wilson");
    let value = |rig: &mut Rig, keys: &str| rig.trying(keys).points("this loop")[0];
    let [first, square, long, single] = ["", "h", "llj", "hhh"].map(|keys| value(&mut rig, keys));
    assert!(square == long && [first.x, square.x, single.x] == [6.0, 4.0, 1.0]);
    assert_close(&[first.y.ln() / single.y.ln()], &[6.0], 1e-12);
    rig.keys("r").assert_shows(&["A loop of 3×2", "□ □ □"]);
}

#[test]
fn the_tile_of_a_wilson_loop_is_the_slope_of_the_character_expansion() {
    for (group, colors) in itertools::iproduct!([Group::Su, Group::U], 2..=4) {
        let series = Characters::new(group, colors, 6).unwrap().ln_trivial();
        let slope: f64 = (1..=6).map(|n| n as f64 * series[n] * 0.3_f64.powi(n as i32 - 1)).sum();
        assert_close(&[limits::mean_plaquette(group, colors, 0.3)], &[slope], 1e-7);
        // At weak coupling each generator takes 1/2β.
        let generators = (colors * colors - usize::from(group.has_baryons())) as f64;
        assert_close(&[40.0 * (1.0 - limits::mean_plaquette(group, colors, 20.0)) / generators], &[1.0], 0.1);
    }
}

#[test]
fn the_tensor_network_has_the_signs_which_an_even_number_of_colours_lacks() {
    let mut rig = lesson("tensor_signs");
    let mut sums = |keys: &str| {
        rig.trying(keys);
        ["without signs", "with signs", "tensor network"].map(|words| rig.number_after(words))
    };
    let [without, with, network] = sums("");
    assert_close(&[with, network], &[1160.0 / 9.0; 2], 1e-5);
    assert!(without > with + 30.0 && sums("l").iter().all_equal());
}

#[test]
fn the_baryon_moves_with_the_number_of_colours() {
    let mut rig = lesson("haar");
    for (keys, row) in [("", "(tr U)³"), ("l", "(tr U)⁴"), ("hh", "(tr U)²")] {
        assert!((rig.trying(keys).number_after(row) - 1.0).abs() < 0.15);
        assert!(rig.screen(80, 24).lines().any(|line| line.contains(row) && line.contains("a baryon")));
    }
}

#[test]
fn dimers_give_way_to_monomers_and_to_baryons() {
    let mut rig = lesson("loops");
    for (keys, winner) in [("", "│ dimers"), (&*"M".repeat(25), "│ monomers"), ("rUUUUUUUUUUUUUU", "│ baryons")] {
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

    let mut rig = lesson("counting");
    for keys in ["", "UUU", "MMMM"] {
        let own = rig.trying(keys).editor.study.resolved_model().unwrap();
        let exact = (4.0 * Polynomial::of(&own).unwrap().at(&own.mass, &own.mu).ln_z[0]).exp();
        assert_close(&["Z₀ =", "counted, and"].map(|words| rig.number_after(words) / exact), &[1.0; 2], 1e-7);
    }
}

#[test]
fn the_worked_coefficient_is_the_limit_of_the_engines() {
    let mut rig = lesson("plaquette");
    let [near, far] = [4, 4].map(|presses| 1.0 - rig.trying(&"M".repeat(presses)).number_after("their ratio:"));
    // Twice the mass leaves a quarter of the difference.
    assert!(far < 0.05 && (3.3..4.0).contains(&(near / far)), "{near} and {far}");
}

#[test]
fn z_2_runs_away_and_f_2_stays() {
    let mut rig = lesson("connected");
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
    let mut rig = lesson("sign_problem");
    let [at_zero, later] = [sign_and_phase(&mut rig, "", 1), sign_and_phase(&mut rig, "UUUUUUU", 10)];
    assert!(at_zero[1] > 0.999 && later[1] < 0.8 && later[0] > 0.9, "{later:?}");
}

/// A few determinants outweigh the rest, so it takes this long to tell the two phases apart.
#[test]
#[ignore = "a large run: .ci/full"]
fn the_phase_collapses_on_a_wider_lattice() {
    let mut rig = lesson("sign_problem");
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
    assert_close(&[centre(lesson("condensate").trying(&"M".repeat(18)))], &[4_f64.ln()], 0.15);
}

#[test]
fn the_step_moves_with_the_mass_and_sharpens_in_the_cold() {
    let mut rig = lesson("condensate");
    assert!(centre(&rig) < 0.6 && centre(rig.trying("MMMM")) > 0.65 && rig.height("at first", 0.8) > 2.9);

    let mut rig = lesson("silver_blaze");
    assert!(rig.trying("lllll").height("now", 0.6) < 1e-3 && rig.height("at first", 0.6) > 0.5);
}

#[test]
fn the_cut_is_at_d_and_light_quarks_lose_more() {
    let mut rig = lesson("blocking");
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
    let mut rig = lesson("errors");
    let [truth, estimate] = ["true", "estimated"].map(|label| rig.points(label));
    assert!(itertools::zip_eq(&truth, &estimate).all(|(truth, estimate)| truth.y < estimate.y));
    assert!(truth.iter().tuple_windows().any(|(one, next)| next.y > 0.8 * one.y));
    let before = rig.picture().trust;
    assert!(rig.trying("DDDDDDD").picture().trust > before);
}

#[test]
fn the_series_of_z_sinks_and_that_of_its_logarithm_stays() {
    let mut rig = lesson("separation");
    let ends = |rig: &Rig| [0, 1].map(|curve| rig.picture().figure.panels[0].curves[curve].points.last().unwrap().y);
    let [small, large, higher] = [ends(&rig), ends(rig.trying("SSSS")), ends(rig.trying("N"))];
    assert!(small[1] > 0.7 * small[0] && large[0] > 0.7 * small[0] && large[1].max(higher[1]) < 0.1 * large[0]);
}

#[test]
fn the_series_swings_out_at_the_step_and_more_on_a_larger_lattice() {
    let mut rig = lesson("series");
    let swing = |rig: &Rig| rig.points("series").iter().map(|point| (point.y - 1.5).abs() - 1.5).fold(0.0, f64::max);
    let [wild, tame, wilder] = [swing(&rig), swing(rig.trying(&"b".repeat(25))), swing(rig.trying("rS"))];
    assert!(tame < 0.01 && wild > 1.0 && wilder > 5.0 * wild, "{tame}, {wild}, {wilder}");
}

#[test]
fn the_same_coefficients_do_not_swing_out_when_they_are_summed_later() {
    let mut rig = lesson("resummation");
    assert_eq!(rig.points("series"), lesson("series").points("series"));
    let lowest = |rig: &Rig, label: &str| rig.points(label).iter().map(|point| point.y).fold(0.0, f64::min);
    let centre = |rig: &Rig| rig.points("resummed").iter().find(|point| point.y > 1.5).unwrap().x;
    let before = [lowest(&rig, "series"), centre(&rig)];
    assert!(lowest(rig.trying("BB"), "series") < 2.0 * before[0] && centre(&rig) > before[1] + 0.002);
    assert!(rig.points("resummed").iter().all(|point| (-1e-9..3.0 + 1e-9).contains(&point.y)));
}

#[test]
fn the_resummed_curve_follows_monte_carlo() {
    let mut rig = lesson("monte_carlo");
    let mut distance = |keys: &str| {
        let simulated = rig.trying(keys).points("Monte Carlo");
        assert!(rig.points("resummed").iter().all(|point| (-1e-9..3.0 + 1e-9).contains(&point.y)));
        let distances = simulated.iter().map(|found| (rig.height("resummed", found.x) - found.y).abs());
        distances.reduce(f64::max).unwrap()
    };
    let [near @ .., without_orders] = ["", "bbbb", "rBB", "BB", "nn"].map(&mut distance);
    assert!(near.iter().all(|&own| own < 0.2) && without_orders > 0.6, "{near:?}, {without_orders}");
}

#[test]
fn the_line_of_the_diagram_moves_outward_with_the_mass() {
    let mut rig = lesson("temperature");
    let reach = |rig: &Rig| rig.points("β = 0").iter().map(|point| point.x).fold(0.0, f64::max);
    let [first, heavier, lighter] = [reach(&rig), reach(rig.trying("M")), reach(rig.trying("mm"))];
    assert!(lighter + 0.08 < first && first + 0.08 < heavier);
}

#[test]
fn a_larger_lattice_follows_the_infinite_one_to_a_smaller_mass() {
    let mut rig = lesson("volume");
    let infinite = rig.height("infinite", 0.012);
    assert!(rig.height("4x4", 0.012) < 0.3 * infinite && rig.trying("S").height("8x8", 0.012) > 0.7 * infinite);
}

#[test]
fn loops_matter_least_in_four_dimensions_and_more_for_light_quarks() {
    let mut rig = lesson("tree");
    let loops = |rig: &Rig| [2, 3, 4].map(|dimension| rig.height(&format!("d = {dimension}"), 2.0));
    let [heavy, light] = [loops(&rig), loops(rig.trying("m"))];
    assert!([heavy, light].iter().all(|own| own.is_sorted_by(|x, y| x > y)));
    assert!(itertools::zip_eq(heavy, light).all(|(heavy, light)| heavy < light));
}

/// The Σ of each, the stable one first.
fn wells(rig: &Rig) -> Vec<f64> {
    rig.picture().figure.panels[0].curves[1].points.iter().map(|point| point.x).collect()
}

#[test]
fn two_wells_merge_at_the_critical_temperature_of_monte_carlo() {
    let mut rig = lesson("potential");
    let cold = wells(&rig);
    assert!(cold.len() == 2 && cold[0] == -cold[1] && cold[1] > 0.7, "{cold:?}");
    while wells(rig.trying("k"))[0] != 0.0 {}
    // Monte Carlo has 1.320(5), and a key moves T by 0.0225.
    assert_close(&[rig.ui.place.unwrap().upright], &[1.33], 0.02);
    assert_eq!(wells(rig.keys("r")), cold);
}

#[test]
fn a_cold_step_has_two_wells_and_a_hot_one_slides_to_zero() {
    let mut rig = lesson("first_order");
    assert_eq!(wells(&rig).len(), 2);
    let [vacuum, dense] = ["h", "ll"].map(|keys| wells(rig.keys(keys))[0]);
    assert!(vacuum > 1.0 && dense == 0.0);

    rig.keys(&"k".repeat(10));
    let path = (0..20).map(|_| wells(rig.keys("l"))).collect_vec();
    assert!(path.iter().all(|own| own.len() == 1) && path[0][0] > 0.5 && path[19][0] == 0.0, "{path:?}");
}

#[test]
fn the_end_point_sinks_with_the_mass_and_is_tricritical_without_one() {
    let mut rig = lesson("end_point");
    let landmark = |rig: &mut Rig, keys: &str, name: &str| {
        rig.keys(keys).settle();
        rig.points(name)[0].y
    };
    let [light, heavier] = ["", "M"].map(|keys| landmark(&mut rig, keys, "end point"));
    let massless = landmark(&mut rig, "mm", "tricritical");
    assert!(heavier < light && light < massless, "{heavier}, {light}, {massless}");
    rig.assert_shows(&["second order"]);
}

#[test]
fn matter_is_bound_and_less_so_for_heavy_quarks() {
    let mut rig = lesson("nuclear");
    let mut energies = |keys: &str| {
        rig.trying(keys);
        let [alone, in_matter, binding] = ["alone: Mʙ", "in matter: 3μc", "│ binding"].map(|own| rig.number_after(own));
        assert_close(&[alone - in_matter], &[binding], 2e-3);
        [alone, in_matter, binding]
    };
    let [light, heavy] = [energies(""), energies("MMMMMMMM")];
    assert!(light[0] < heavy[0] && light[1] < heavy[1] && 0.0 < heavy[2] && heavy[2] < light[2]);
}
