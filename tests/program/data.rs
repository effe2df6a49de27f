//! The user's own data, and their pulls.

use itertools::Itertools;

use crate::common::*;

const SCAN: &str = "scan --lattice 4x2 --nmax 1 --mu 0:1.2 --points 25";

#[test]
fn data_are_laid_over_their_plot_and_their_pulls_reported() {
    let place = Workplace::new();
    let terms = reference("poly_su3_nf1_4x2");
    // One point lies on the grid and one between its points. They are off by two errors and by none.
    let [on, between] = [0.6, 0.925].map(|mu| from_polynomial(&terms, &[0.5], &[mu])[2][0]);
    place.write(
        "mine & <co>.csv",
        &format!("My run\nMU;Rho;Err\n0.6;{};0.01\n0.925;{between};0.05\n7;3;1\n", on + 0.02).replace('.', ","),
    );
    let with_data =
        |flags: &str| succeed(place.command(&format!("{SCAN} {flags}")).args(["--data", "mine & <co>.csv"]));
    let table = text(&with_data("").stdout);
    assert!(table.contains("against ρ₀: 2 pull(s), rms 1.41, largest 2.00 at μ = 0.6; 1 outside"), "{table}");
    let figure = with_data("--format svg");
    assert!(text(&figure.stdout).contains("mine &amp; &lt;co&gt;.csv") && text(&figure.stderr).contains("2 pull(s)"));

    place.write("bare.dat", &format!("0.6 {on}\n"));
    assert!(place.run(&format!("{SCAN} --data bare.dat")).contains("nearest plot, ρ₀"));
    assert!(place.run(&format!("{SCAN} --data bare.dat --columns mu=1,sigma=2")).contains("against Σ₀"));
    place.write("other.dat", "mass rho\n1 2\n");
    assert!(place.run(&format!("{SCAN} --data other.dat")).contains("match none of the plots"));
    place.write("large.json", &"1 2\n".repeat(300_000));
    assert!(place.refusal(&format!("{SCAN} --data large.json")).contains("at most 1048576 bytes"));
}

#[test]
fn data_at_finite_beta_meet_the_sum_at_their_own_beta() {
    let place = Workplace::new();
    let known =
        rows("mc_beta_su3", |row| row.text("extents") == "8x8" && row.text("nf") == "1" && row.text("mu") == "0.66");
    let lines = known.iter().map(|row| ["beta", "mu", "rho", "rho_error"].map(|column| row.text(column)).join(","));
    place.write("mc.csv", &format!("beta,mu,rho,rho_error\n{}", { lines }.join("\n")));
    let table = place.run(
        "scan --lattice 8 --nmax 2 --bond 32 --mu 0.65:0.67 --points 3 --observables rho --beta 0,1 --data mc.csv",
    );
    let largest = |beta: u8| {
        let line = table.lines().find(|line| line.contains(&format!("at β = {beta}: 1 pull"))).expect(&table);
        line.split("largest ").nth(1).unwrap().split(' ').next().unwrap().parse::<f64>().unwrap()
    };
    assert!([0, 1].into_iter().all(|beta| largest(beta).abs() < 4.0), "{table}");
}

/// What a command prints for this file.
fn with_data(command: &str, file: &str) -> String {
    let place = Workplace::new();
    place.write("d.csv", file);
    place.run(&format!("{command} --data d.csv"))
}

#[track_caller]
fn largest(output: &str) -> f64 {
    output.split_once("largest ").expect(output).1.split(' ').next().unwrap().parse().unwrap()
}

/// Both points lie between those of the grid, where the lattice is full.
#[test]
fn a_pull_is_computed_at_the_mu_of_the_data() {
    let scan = "scan --nmax 0 -D 8 --mu 0:1.2";
    assert!(largest(&with_data(&format!("{scan} -L 32"), "mu,rho,err\n0.675,3,0.001")).abs() < 0.01);
    assert_eq!(largest(&with_data(&format!("{scan} -L inf"), "mu,rho,err\n0.67,2,0.01")), -100.0);
    let exact = from_polynomial(&reference("poly_su3_nf1_2x2"), &[0.5], &[0.437])[1][1];
    for job in ["transition", "sweep --job point --over mu=0.1,0.2", "point"] {
        let output = with_data(&format!("{job} -L 2 --nmax 1"), &format!("mu,sigma1,err\n0.437,{},1e-4", exact + 3e-4));
        assert!((largest(&output) - 3.0).abs() < 0.01, "{output}");
    }
}

#[test]
fn each_row_meets_the_result_with_its_parameters() {
    let exact = from_polynomial(&reference("poly_su3_nf1_2x2"), &[0.5], &[0.6])[2][0];
    let file = "L,m,mu,rho,err\n2,0.5,0.6,1.03,0.01\n2,0.3,0.6,1,1\n4,0.5,0.6,1,1";
    let output = with_data("sweep -L 2 --nmax 0 --mu 0:1.2 --over mass=0.1,0.5", file);
    assert!(
        output.contains("of m = 0.5: 1 pull") && output.contains("2 row(s) match no computed parameters"),
        "{output}"
    );
    assert!((largest(&output) - (1.03 - exact) / 0.01).abs() < 0.01);

    let file = format!("m,mu_c,err\n1,{},0.001\n0.7,0.8,0.001", infinite_critical_potential("1")[0] - 0.002);
    let output = with_data("sweep -L inf --nmax 0 -D 16 --over mass=0.5,1", &file);
    assert!(largest(&output) == -2.0 && output.contains("1 row(s) match no"), "{output}");
}

#[test]
fn data_that_would_cost_far_more_than_their_job_get_no_pulls() {
    let rows = (1..1500).map(|row| format!("{},1,0.1", f64::from(row) / 1500.0)).join("\n");
    let output = with_data("scan -L 2x4x4 --nmax 0 -D 6 --mu 0:1 --points 2", &format!("mu,rho,err\n{rows}"));
    assert!(output.contains("no pulls; 1499 without a pull, since runs at their own μ would cost much more"));
}

#[test]
fn the_programs_own_table_lies_on_its_curves() {
    let place = Workplace::new();
    for model in ["-L 2 --nmax 1 --mu 0:1.2", "-L 2 --Nc 2 --nmax 0 -m 0.2,0.6 --mu-i 0.1 --mu-b 0:2"] {
        place.write("own.csv", &place.run(&format!("scan {model} --points 4 --format csv")));
        let output = place.run(&format!("scan {model} --points 6 --data own.csv"));
        let summaries = output.lines().filter(|line| line.starts_with("own.csv against")).collect_vec();
        assert!(summaries.len() >= 6 && summaries.iter().all(|line| largest(line).abs() < 1e-7), "{output}");
    }
}

#[test]
fn data_against_another_variable_are_not_taken_for_data_against_mu() {
    let output = with_data("scan -L 2 --nmax 0 --mu 0:1.2", "# columns: mass sigma err\n0.5 2.05 0.01");
    assert!(output.contains("there is no plot against m") && !output.contains("pull"), "{output}");
}

#[cfg(target_os = "linux")]
#[test]
fn a_wide_header_over_many_rows_takes_little_memory() {
    let place = Workplace::new();
    place.write("d.csv", &format!("mu,rho{}\n{}", ",".repeat(20_000), "0.5,1\n".repeat(20_000)));
    let script = "ulimit -v 1000000; exec \"$0\" scan -L 2 --nmax 0 --mu 0:1.2 --data d.csv";
    let output = succeed(std::process::Command::new("sh").args(["-c", script, PROGRAM]).current_dir(place.path("")));
    assert!(text(&output.stdout).contains("20000 difference(s)"));
    place.write("d.csv", &"a b\n".repeat(250_000));
    assert!(place.refusal(&format!("{SCAN} --data d.csv")).contains("no line has two numbers"));
}

#[test]
fn data_have_their_label_and_a_marker_for_each_beta_and_squeeze_no_curve() {
    let place = Workplace::new();
    place.write("a:b.csv", "beta,mu,rho\n0.5,0.6,1\n1,0.6,0.9\n1,0.7,4000");
    let command = format!("{SCAN} --beta 0.5,1 --plots rho_sum --format svg --data a:b.csv:HMC<2>:new");
    let svg = text(&succeed(&mut place.command(&command)).stdout);
    for part in [">HMC&lt;2&gt;:new, β = 0.5<", ">HMC&lt;2&gt;:new, β = 1<", "1 of the data outside", ">2.0</text>"] {
        assert!(svg.contains(part), "{part}");
    }
}
