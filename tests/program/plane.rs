//! Phase diagrams in infinite space, against Monte Carlo and against points and transitions, which use no table.

use std::sync::LazyLock;

use itertools::{Itertools, iproduct};
use serde_json::Value;

use crate::common::{Workplace, json, lowest, numbers, parse_csv, quick_or_full, reference, step};

static CHIRAL: LazyLock<Value> = LazyLock::new(|| diagram("-L 2xinf^3 -m 0"));

fn diagram(arguments: &str) -> Value {
    json(&format!("diagram {arguments}"))["diagrams"][0].take()
}

fn landmark<'a>(diagram: &'a Value, kind: &str) -> &'a Value {
    let found = diagram["landmarks"].as_array().unwrap().iter().find(|own| own["kind"] == kind);
    found.unwrap_or_else(|| panic!("no {kind} in {}", diagram["landmarks"]))
}

fn orders(diagram: &Value) -> Vec<&str> {
    diagram["line"].as_array().unwrap().iter().map(|point| point["order"].as_str().unwrap()).dedup().collect()
}

/// It is whole, rises, and turns only one way and gently, in units of its own size.
#[track_caller]
fn assert_smooth(diagram: &Value) {
    let line = diagram["line"].as_array().unwrap();
    let [xs, ys] = ["gamma2_mu", "T"].map(|name| {
        let values = line.iter().map(|point| lowest(&point[name])).collect_vec();
        let largest = values.iter().copied().fold(0.0, f64::max);
        values.into_iter().map(|value| value / largest).collect_vec()
    });
    assert!(xs.len() > 30 && xs[xs.len() - 1] == 0.0 && ys.is_sorted(), "{xs:?} {ys:?}");
    let headings = xs.iter().zip(&ys).tuple_windows().map(|((x, y), (next_x, next_y))| (next_y - y).atan2(next_x - x));
    let turns = headings.tuple_windows().map(|(before, after)| after - before).collect_vec();
    assert!(turns.iter().all(|turn| (-0.1..0.35).contains(turn)), "{turns:?}");
}

#[test]
fn the_critical_temperatures_are_those_of_monte_carlo() {
    for row in reference("critical_temperature") {
        let (group, colors, extent) = (row.text("group"), row.text("nc"), row.text("lt"));
        let found = match (group, colors, extent) {
            ("su", _, "2") => CHIRAL.clone(),
            _ if quick_or_full(colors != "1", false) => continue,
            _ => diagram(&format!("-L {extent}xinf^3 -m 0 --group {group} --colors {colors} --nmax 0")),
        };
        let axis = landmark(&found, "axis");
        let distance = (lowest(&axis["T"]) - row.number("T")).abs();
        let most = row.number("T") * if colors == "1" { 0.03 } else { 0.01 };
        assert!(distance < most.min(2.0 * lowest(&axis["T_error"])), "{axis}: {row:?}");
    }
    // Monte Carlo gives dT_c/dβ = −0.1153(5).
    let unitary = diagram("-L 2xinf^3 -m 0 --group u");
    assert!((numbers(&landmark(&unitary, "axis")["T"])[1] / -0.1153 - 1.0).abs() < 0.1);
    let sigmas = unitary["condensate"].as_array().unwrap().iter().map(|point| lowest(&point["sigma"])).collect_vec();
    assert!(sigmas.iter().rev().is_sorted() && sigmas[0] > 1.8 && sigmas[sigmas.len() - 1] == 0.0);
}

#[test]
fn the_chiral_line_has_the_orders_and_the_positions_of_single_transitions() {
    assert_eq!(orders(&CHIRAL), ["first", "second"]);
    assert_smooth(&CHIRAL);
    // Another program of the same method has it at T = 0.67.
    assert!((lowest(&landmark(&CHIRAL, "tricritical")["T"]) - 0.67).abs() < 0.05);
    for (position, status) in [(0, "jump"), (2, "jump"), (18, "second_order")] {
        let point = &CHIRAL["line"][position];
        let ([temperature, mu], gamma) =
            (["T", "gamma2_mu"].map(|name| numbers(&point[name])), |t: f64| (2.0 * t).sqrt());
        let at = |temperature: f64| {
            let found = step(&format!("-L 2xinf^3 -m 0 --gamma {}", gamma(temperature)));
            assert_eq!(found["status"], status);
            numbers(&found["mu_c"]).iter().map(|term| 2.0 * temperature * term).collect_vec()
        };
        let single = at(temperature[0]);
        assert!((single[0] - mu[0]).abs() < 0.002, "{single:?}: {point}");
        // A point that also moves in T moves along the line too.
        let slope = if temperature[1] == 0.0 { 0.0 } else { (at(temperature[0] + 0.02)[0] - single[0]) / 0.02 };
        assert!((single[1] + slope * temperature[1] - mu[1]).abs() < 0.1 * mu[1].abs() + 0.001, "{single:?}: {point}");
    }
}

/// Fromm and de Forcrand, arXiv:0811.1931, have it at m = 0.038 and μ = 0.58.
#[test]
fn the_jump_ends_at_a_light_mass() {
    let found = diagram("-L 2xinf^3 --over mass=0,0.1 --nmax 0");
    let end = landmark(&found, "end_point");
    assert!((0.03..0.055).contains(&lowest(&end["m"])) && (lowest(&end["gamma2_mu"]) - 0.58).abs() < 0.01, "{end}");
    assert!((lowest(&end["m"]) - 0.038).abs() < lowest(&end["m_error"]));
    assert_eq!(orders(&found), ["first", "crossover"]);
    let last = found["line"].as_array().unwrap().last().unwrap();
    assert!((lowest(&last["gamma2_mu"]) - lowest(&step("-L 2xinf^3 -m 0.1 --nmax 0")["mu_c"])).abs() < 0.002);
}

#[test]
fn the_maps_are_those_of_single_points_and_a_folder_keeps_them() {
    let (place, model) = (Workplace::new(), "-L 2xinf^2 -m 0.1 --nmax 0 --observables sigma,rho,polyakov");
    let printed = place.run(&format!("diagram {model} --out results"));
    assert!(printed.contains("crossover") && printed.contains("transition at μ = 0: T = 1.2"), "{printed}");
    let again = place.run(&format!("diagram {model} --out results"));
    assert!(again.contains("already done") && again.lines().take(40).eq(printed.lines().take(40)));
    place.run("export results");
    assert_eq!(parse_csv(&place.read("results/export/line.csv")).last().unwrap().text("landmark"), "axis");

    place.run("figure results/run.ron --out figures");
    let rows = parse_csv(&place.read("figures/run.csv"));
    for (label, name) in [("Σ₀", "sigma"), ("ρ₀", "rho"), ("L₀", "polyakov")] {
        let cells = rows.iter().filter(|row| row.text("curve") == label).step_by(401).collect_vec();
        assert!(cells.len() > 5, "{label}");
        for cell in cells {
            let ratio = 2.0 * cell.number("y");
            let point = json(&format!("point {model} --gamma {} --mu {}", ratio.sqrt(), cell.number("x") / ratio));
            assert!((lowest(&point[name]) - cell.number("z")).abs() < 0.003, "{}: {cell:?}", point[name]);
        }
    }
}

#[test]
#[ignore = "takes 10 minutes"]
fn no_line_has_a_false_phase_or_a_kink() {
    for (extent, mass) in iproduct!([2, 4], [0.0, 0.02, 0.05, 0.1, 0.3]) {
        let found = diagram(&format!("-L {extent}xinf^3 -m {mass} --nmax 0"));
        assert_smooth(&found);
        let smooth = if mass == 0.0 { "second" } else { "crossover" };
        assert!(orders(&found) == ["first", smooth] || orders(&found) == [smooth], "{extent}, {mass}");
        if (extent, mass) == (4, 0.0) {
            assert!((lowest(&landmark(&found, "tricritical")["T"]) - 0.88).abs() < 0.05);
        }
    }
}

#[test]
fn several_share_a_figure_and_a_rough_one_claims_no_errors() {
    let several = "diagram -L 2xinf^3 --over gamma=1 --over mass=0,0.1 -D 2 --nmax 0";
    let found = json(several);
    let diagrams = found["diagrams"].as_array().unwrap();
    assert_eq!(diagrams.iter().map(|own| own["label"].as_str().unwrap()).collect_vec(), ["m = 0", "m = 0.1"]);
    assert!(diagrams.iter().all(|own| own["landmarks"][0]["T_error"].is_null()));
    assert!(found["results"][0]["warnings"].to_string().contains("rough"));
    assert_eq!(Workplace::new().run(&format!("{several} --format svg")).matches(">γ<").count(), 1);
}

#[test]
fn its_limits_are_refused_with_what_would_work() {
    let refusals = [
        ("-L inf^4", "4xinf^3"),
        ("-L 4xinf", "finite lattice"),
        ("-L 4xinf^3 --gamma 0.5", "T from 0.25"),
        ("-L 2xinf^3 --over gamma=1,50", "to 100"),
        ("-L 2xinf^3 --over mass=0,5", "at most 3"),
        ("-L 2xinf^2 --over mass=0,0.1", "at least 0.03"),
        ("-L 6xinf^3 --over mass=0,1", "Lt up to 4"),
        ("-L 2xinf^3 --range 0:500", "within 0:15"),
        ("-L 2xinf^3 --tolerance 1e-3", "leave it out"),
    ];
    let place = Workplace::new();
    for (arguments, cause) in refusals {
        let message = place.refusal(&format!("diagram {arguments}"));
        assert!(message.contains(cause), "{arguments}: {message}");
    }
}
