//! The error of a sum at finite β for the orders beyond nmax, against sums to a higher order.

use fastrand::Rng;
use serde_json::Value;

use crate::common::*;

/// The estimate over the true change, for each sum that changes.
#[derive(Default)]
struct Ratios(Vec<f64>);

impl Ratios {
    /// Follows two results through their fields, and takes each value that has a sibling for what it omits.
    fn gather(&mut self, low: &Value, high: &Value, suffix: &str) {
        if let (Some(low), Some(high)) = (low.as_array(), high.as_array()) {
            return low.iter().zip(high).for_each(|(low, high)| self.gather(low, high, suffix));
        }
        for (name, value) in low.as_object().into_iter().flatten() {
            match name.strip_suffix("_omitted") {
                Some(sum) if [&low[sum], &high[sum]].iter().all(|own| !own.to_string().contains("null")) => {
                    let change = (lowest(&low[sum]) - lowest(&high[sum])).abs();
                    // Below this a second difference shows its noise.
                    if change > 1e-7 && sum.ends_with("_canonical") == (suffix == "_canonical") {
                        self.0.push(lowest(value) / change);
                    }
                }
                Some(_) => {}
                None => self.gather(value, &high[name], suffix),
            }
        }
    }

    fn judge(mut self, subject: &str) {
        self.0.sort_by(f64::total_cmp);
        let share = |least: f64| self.0.iter().filter(|&&ratio| ratio >= least).count() as f64 / self.0.len() as f64;
        let (within, within_three, median) = (share(1.0), share(1.0 / 3.0), self.0[self.0.len() / 2]);
        println!(
            "{subject}: {} sums, {within:.3} within, {within_three:.3} within 3×, median {median:.1}",
            self.0.len()
        );
        assert!(within >= 0.9 && within_three >= 0.97 && median <= 10.0, "{subject}");
    }
}

fn sums(command: &str, nmax: usize) -> Value {
    json(&format!("{command} --nmax {nmax} --beta 0.3,0.7,1.5,2.5,4"))
}

/// None of these chose the constants.
#[test]
fn on_exact_strips_the_estimate_covers_the_higher_orders() {
    let mut random = Rng::with_seed(22);
    let [mut series, mut canonical] = [Ratios::default(), Ratios::default()];
    for _ in 0..quick_or_full(12, 60) {
        let lattice = random.choice(["2", "2x6", "2x12", "4x2", "10x2", "16x2", "24x2"]).unwrap();
        let (group, highest) = random
            .choice([("su --Nc 3", 5), ("su --Nc 3", 5), ("su --Nc 2", 6), ("su --Nc 4", 4), ("u --Nc 2", 4)])
            .unwrap();
        let (mass, gamma) =
            (random.choice([0.03, 0.15, 0.3, 0.7, 1.5_f64]).unwrap(), random.choice([0.7, 1.0, 1.0, 1.2]).unwrap());
        let command = format!(
            "scan -L {lattice} --group {group} -m {mass} --gamma {gamma} --mu 0:{} --points 9 --observables f,sigma,rho,chi_mu,plaquette",
            (mass / gamma).asinh() + 1.0
        );
        let truth = sums(&command, highest);
        for found in (1..highest - 1).map(|nmax| sums(&command, nmax)) {
            series.gather(&found, &truth, "");
            canonical.gather(&found, &truth, "_canonical");
        }
    }
    series.judge("the series on strips");
    canonical.judge("the canonical sum on strips");
}

#[test]
fn on_the_infinite_plane_the_estimate_covers_the_higher_orders() {
    let mut ratios = Ratios::default();
    for model in first_or_all(["-m 1.5", "-m 0.7", "-m 0.3", "-m 0.7 --Nc 2"]) {
        let command = format!("transition -L inf {model} -D {} --observables f,sigma", quick_or_full(32, 64));
        let truth = sums(&command, 4);
        for mut found in [1, 2].map(|nmax| sums(&command, nmax)) {
            found["points"].as_array_mut().unwrap().truncate(1);
            ratios.gather(&found, &truth, "");
        }
    }
    ratios.judge("the infinite plane");
}

/// The value and the error of each number in brackets on the line that starts like this.
fn shown(table: &str, start: &str) -> Vec<[f64; 2]> {
    let line = table.lines().find(|line| line.trim_start().starts_with(start)).expect(table);
    let parts = line.split_whitespace().filter_map(|word| word.strip_suffix(')')?.split_once('('));
    let numbers = parts.map(|(value, error)| {
        let decimals = value.split_once('.').unwrap().1.len() as i32;
        [value.parse().unwrap(), error.parse::<f64>().unwrap() * 10_f64.powi(-decimals)]
    });
    numbers.collect()
}

/// The true values are those of nmax = 5 and 4.
#[test]
fn a_table_shows_no_digit_that_the_higher_orders_change() {
    let place = Workplace::new();
    let table = place.run("point -L 2 --nmax 1 --beta 0.5 --mu 0.6 --observables rho");
    let is_right = |&[value, error]: &[f64; 2]| (value - 1.026_822_2).abs() <= error && error < 0.01;
    assert!(
        shown(&table, "0.5").iter().filter(|sum| is_right(sum)).count() == 2 && !table.contains("exact"),
        "{table}"
    );
    let [value, error] = shown(&place.run("transition -L inf --nmax 1 --beta 4 --errors"), "β = 4:")[0];
    assert!((value - 0.684_26).abs() < error && error < 0.1);
}

#[test]
fn at_order_zero_the_error_is_unknown_in_every_format() {
    let place = Workplace::new();
    let point = "-L 4x2 --nmax 0 --mu 0.6 --observables rho";
    assert!(place.run(&format!("point {point} --beta 0.5")).matches("(?)").count() >= 3);
    let sums = &json(&format!("point {point} --beta 0,0.5"))["sums"];
    assert!(
        sums[0]["rho_omitted"][0] == 0.0
            && sums[1]["rho_omitted"][0].is_null()
            && sums[1]["rho_canonical_omitted"][0].is_null()
    );
    let table = place.run(&format!("sweep --job point {point} --over beta=0.0,0.5 --format csv"));
    assert!(table.lines().next().unwrap().ends_with(",omitted"));
    assert_eq!(Vec::from_iter(parse_csv(&table).iter().map(|row| row.text("omitted"))), ["0.0", ""]);
}

/// At β = 2 the step has moved past this μ, which no term of the series at fixed μ shows.
#[test]
fn a_series_on_the_wrong_side_of_a_jump_says_so() {
    let sums = &json("point -L inf --nmax 1 -D 16 --mu 0.665 --beta 2 --observables rho")["sums"][0];
    assert!(
        lowest(&sums["rho"]) == 3.0 && lowest(&sums["rho_canonical"]) == 0.0 && lowest(&sums["rho_omitted"]) >= 3.0
    );
}
