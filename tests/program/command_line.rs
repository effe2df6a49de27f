//! Input, output and exit statuses.

use crate::common::*;

#[test]
fn bad_input_gets_one_line_that_names_it_and_status_2() {
    let cases = [
        ("point --lattice 25", "lattice = 25 is not allowed: give two to four extents"),
        ("point --lattice 8192", "from 2 to 4096"),
        ("point --lattice 4096x4096x4096", "at most 2^28 sites"),
        ("point --bond 0", "D = 0 is not allowed: use 1 to"),
        ("point --bond -3", "bond = -3 is not allowed"),
        ("point --mass NaN", "mass = NaN is not allowed: use a finite number"),
        ("point --mass -1", "mass = -1.0 is not allowed: use a number from 0"),
        ("point --mass 1,1,1", "3 masses are not allowed"),
        ("point --mu 0.1,0.2", "2 values of mu for 1 flavour"),
        ("point --mu 1e9", "from -1000 to 1000"),
        ("point --mu 0:1", "use `osghotrg scan`"),
        ("point --mu-i 0.5", "not allowed for one flavour"),
        ("point --nmax 7", "nmax = 7 is not allowed: use 0 to 6"),
        ("point --colors 1", "colors = 1 is not allowed: use 2 to 6"),
        ("point --nmax 3 --n-r 0", "n_r = 0 is not allowed: use 1 to 2"),
        ("point --scheme best", "scheme = best is not allowed: use quotient, matched, plain"),
        ("point --threads 0", "threads = 0 is not allowed"),
        ("point --memory lots", "memory = lots is not allowed"),
        ("point --tolerance 0", "tolerance = 0.0 is not allowed"),
        ("point --lattice 32 --bond 5000", "the largest D that fits is"),
        ("--bond 8 point", "not allowed before the command"),
        ("scan", "a scan needs a range"),
        ("scan --mu 1:0", "mu = 1:0 is not allowed"),
        ("scan --mu 0:1 --points 1", "points = 1 is not allowed"),
        ("sweep --over mas=1,2", "did you mean mass?"),
        ("sweep --job point --nmax 0 --mass 1,1 --mu-b 3 --over mu=1,2", "mu_b = 3 is not allowed in a sweep over mu"),
        ("sweep --job point --nmax 0 --mass 1,1 --mu-i 1 --over mu=1/2", "mu_i = 1 is not allowed in a sweep over mu"),
        ("figure coef_vs_m", "did you mean coeff_vs_m?"),
        ("status no/such/folder", "is not a folder of results"),
        ("", "the explorer needs a terminal: use `osghotrg point`"),
    ];
    for (arguments, expected) in cases {
        let output = command(arguments).output().unwrap();
        let message = text(&output.stderr);
        assert!(output.status.code() == Some(2) && output.stdout.is_empty(), "{arguments}: {message}");
        assert!(message.lines().count() == 1 && message.contains(expected), "{arguments}: {message}");
    }
}

#[test]
fn csv_and_json_hold_the_same_digits_and_stderr_stays_quiet() {
    let arguments = "point --lattice 4 --nmax 1 --bond 8 --mu 0.3 --errors";
    let (output, found) = (succeed(&mut command(&format!("{arguments} --format csv"))), json(arguments));
    let rows = parse_csv(&text(&output.stdout));
    assert!(rows.len() == 6 && output.stderr.is_empty());
    for row in rows {
        let of = |name: &str| numbers(&found[name])[row.number("order") as usize];
        assert_eq!(
            [row.number("value"), row.number("error")],
            [of(row.text("quantity")), of(&format!("{}_error", row.text("quantity")))]
        );
        assert_eq!(json(row.text("command").trim_start_matches("osghotrg "))["f"], found["f"]);
    }
}

#[test]
fn only_the_observables_that_were_asked_for_appear() {
    let found = json("point --lattice 2 --observables f,rho");
    assert!(
        found["f"].is_array()
            && found["rho"].is_array()
            && found.get("sigma").is_none()
            && found.get("f_error").is_none()
    );
}

#[test]
fn a_table_says_whether_it_is_exact() {
    let table = |arguments| text(&succeed(&mut command(arguments)).stdout);
    assert!(table("point --lattice 2 --observables f,rho").contains("these values are exact"));
    assert!(table("point --lattice 8 --bond 8").contains("Truncated at D = 8"));
    assert!(table("point --lattice 8 --bond 2 --errors").contains("errors cannot be estimated"));
}

#[test]
fn slurm_sets_the_number_of_threads_unless_a_flag_does() {
    let threads = |arguments| {
        let output = succeed(command(arguments).env("SLURM_CPUS_PER_TASK", "3"));
        serde_json::from_slice::<serde_json::Value>(&output.stdout).unwrap()["threads"].clone()
    };
    assert_eq!([threads("estimate --format json"), threads("estimate --format json --threads 5")], [3, 5]);
}

#[test]
fn the_installation_passes_its_own_check() {
    let verdicts = text(&succeed(&mut command("check")).stdout);
    assert!(verdicts.lines().count() > 10 && verdicts.lines().all(|line| line.starts_with("pass")), "{verdicts}");
}

#[test]
fn a_plan_is_judged_line_by_line() {
    succeed(&mut command(quick_or_full("check default --nmax 1 --bond 16", "check default")));
    let cases = [
        ("--lattice 32 --nmax 1 --bond 12 --mu 0:1.2", "FAIL  μ range"),
        ("default --bond 2", "FAIL  drift in D"),
        (quick_or_full("--lattice 4 --nmax 1 --bond 12 --memory 100k", "default --bond 900"), "FAIL  memory"),
    ];
    for (arguments, failing) in cases {
        let output = command(&format!("check {arguments}")).output().unwrap();
        let verdicts = text(&output.stdout);
        assert!(output.status.code() == Some(1) && verdicts.contains(failing), "{arguments}: {verdicts}");
    }
}

#[test]
fn imposed_values_pass_no_check() {
    let cases = [
        (
            "--lattice 8x4x4 --nmax 2 --bond 4 --mu 3",
            &["Z_0 > 0", "symmetry", "large-μ", "finite-difference", "drift"][..],
        ),
        ("--lattice 8 --nmax 0 --bond 16 --mass 0", &["finite-difference"]),
        ("--lattice 8 --nmax 0 --bond 16", &[]),
    ];
    for (arguments, expected) in cases {
        let verdicts = text(&command(&format!("check {arguments}")).output().unwrap().stdout);
        let skipped: Vec<&str> = verdicts.lines().filter_map(|line| line.strip_prefix("skip  ")).collect();
        let is_as_expected = skipped.iter().zip(expected).all(|(line, name)| line.starts_with(name));
        assert!(is_as_expected && skipped.len() == expected.len() && verdicts.contains("pass  large-m"), "{verdicts}");
    }
}

/// Each case of a sweep is the point that has the same flags and the swept values.
#[test]
fn a_sweep_honours_what_its_field_would_reset() {
    let two_flavours = "--lattice 2 --colors 2 --nmax 0 --mass 0.5,0.5";
    let cases = [
        (format!("{two_flavours} --mu-i 0.5"), "--over mu=0.1,0.2", "--mu 0.2"),
        (two_flavours.into(), "--over mu_i=0.5 --over mu=0.1,0.2", "--mu 0.2 --mu-i 0.5"),
        ("--lattice 2 --scheme plain".into(), "--over method=default,paper", "--method paper"),
        ("--lattice 2 --scheme quotient".into(), "--over method=default,paper", "--method paper"),
        ("--lattice 2 --nmax 3 --n-r 2".into(), "--over method=default,paper", "--method paper"),
        ("--lattice 2".into(), "--over scheme=plain --over method=default,paper", "--method paper --scheme plain"),
        ("--lattice 2 --method paper".into(), "--over method=paper,default", "--method default"),
    ];
    for (flags, sweep, second) in cases {
        let swept = json(&format!("sweep --job point {flags} {sweep}"));
        let alone = json(&format!("point {flags} {second}"));
        assert_eq!(swept["results"][1]["parameters"], alone["parameters"], "{flags} {sweep}");

        let place = Workplace::new();
        place.write("again.ron", swept["run_file"].as_str().unwrap());
        let again: serde_json::Value =
            serde_json::from_str(&place.run("sweep --from again.ron --format json")).unwrap();
        assert_eq!(again["results"], swept["results"], "{flags} {sweep}");
    }
}

#[test]
fn a_heading_states_only_what_every_case_has() {
    let cases = [
        ("--method paper --over method=paper,default", "m = 1,1, μ = 0"),
        ("--scheme plain --over method=paper,default", "m = 1,1, μ = 0, scheme = plain"),
        ("--mu-i 0.5 --over mu=0.1,0.2", "m = 1,1, μ_I = 0.5"),
        ("--mu 0.75,0.25 --over mu_b=1,2", "m = 1,1, μ_I = 0.25"),
    ];
    for (arguments, ending) in cases {
        let table = text(
            &succeed(&mut command(&format!("sweep --job point -L 2 --Nc 2 --nmax 0 --mass 1,1 {arguments}"))).stdout,
        );
        assert!(table.lines().next().unwrap().ends_with(ending), "{table}");
    }
}

#[test]
fn every_preset_is_listed_with_two_sentences_and_draws_a_figure() {
    let list = text(&succeed(&mut command("presets")).stdout);
    let entries: Vec<(&str, &str)> =
        list.split("\n\n").map(|entry| (entry.split(':').next().unwrap(), entry.lines().nth(1).unwrap())).collect();
    assert_eq!(entries.len(), std::fs::read_dir(concat!(env!("CARGO_MANIFEST_DIR"), "/presets")).unwrap().count());
    let folder = tempfile::tempdir().unwrap();
    for (name, about) in entries {
        assert_eq!(about.matches(". ").count(), 1, "{name}");
        let lattice = if name == "s_values" { "4" } else { "2" };
        let theory = if ["hadrons", "qcd", "qcd_3d", "end_point"].contains(&name) {
            String::new()
        } else {
            format!("--lattice {lattice} {}", quick_or_full("--colors 2", ""))
        };
        let flags = format!("{theory} --nmax 0 --bond 8");
        succeed(command(&format!("figure {name} {flags} --out")).arg(folder.path()));
        let read = |extension| std::fs::read_to_string(folder.path().join(format!("{name}.{extension}"))).unwrap();
        assert!(read("svg").contains("<polyline") && !read("svg").contains("NaN"), "{name}");
        assert!(parse_csv(&read("csv")).iter().any(|row| row.number("y") != 0.0), "{name}");
    }
}

#[test]
fn completions_know_the_commands_and_flags() {
    for shell in ["bash", "zsh", "fish"] {
        let script = text(&succeed(&mut command(&format!("completions {shell}"))).stdout);
        assert!(script.contains("transition") && script.contains("lattice"), "{shell}");
    }
}
