//! What people type, and what they are told of it.

use crate::common::*;

const POINT: &str = "point --lattice 2 --colors 2 --nmax 0";

fn warnings(place: &Workplace, arguments: &str) -> String {
    text(&succeed(&mut place.command(arguments)).stderr)
}

#[test]
fn flags_have_the_names_of_run_files() {
    let expected = json("point --lattice 4 --bond 5 --mass 0.3 --colors 2 --nmax 1 --n-r 0 --lt 6");
    for flags in ["-L 4 -D 5 -m 0.3 --Nc 2 --NMAX 1 --n_r 0 -Lt 6", "--L=4 -D5 --m 0.3 -Nc 2 -nmax 1 --n_R=0 --Lt 6"] {
        assert_eq!(json(&format!("point {flags}")), expected, "{flags}");
    }
}

#[test]
fn a_text_that_could_be_one_number_draws_a_warning() {
    let place = Workplace::new();
    assert!(place.run(&format!("{POINT} --mass 0,5")).contains("two flavours: m₁ = 0, m₂ = 5. μ is the quark's"));
    let cases = [
        (format!("{POINT} --mass 0,5"), "two flavours: m₁ = 0, m₂ = 5; for one number, write 0.5"),
        (format!("{POINT} --mass 1/2"), "two flavours: m₁ = 1, m₂ = 2; for one number, write 0.5"),
        (format!("{POINT} --beta 0,5"), "two values, 0 and 5"),
        ("scan -L 2 --nmax 0 --range 0,5".into(), "the range from 0 to 5"),
        ("sweep --job point -L 2 --Nc 2 --nmax 0 --over mass=1/2,0.7".into(), "two flavours: m₁ = 1, m₂ = 2"),
        ("sweep --job point -L 2 --nmax 0 --over mass=0,5".into(), "separate values 0 and 5"),
    ];
    for (command, words) in cases {
        assert!(warnings(&place, &command).contains(words), "{command}");
    }
    for flags in [
        "--mass 0.5,0.5 --over mu=0.1,0.2",
        "--over nmax=0,1",
        "--over mass=1,2,3",
        "--over mass=1,2",
        "--beta 1,2 --over mu=0",
    ] {
        assert_eq!(warnings(&place, &format!("sweep --job point -L 2 --Nc 2 --nmax 0 {flags}")), "", "{flags}");
    }
}

#[test]
fn every_number_of_ron_is_read() {
    let place = Workplace::new();
    place.write(
        "plan.ron",
        "(lattice: 0b10, nmax: 0u8, bond: 1_0, colors: 0x3, points: 0o7, mass: 1_2.5e-1f64, mu: +.5)",
    );
    let found: serde_json::Value = serde_json::from_str(&place.run("point --from plan.ron --format json")).unwrap();
    assert_eq!(found["parameters"], json("point -L 2 --nmax 0 -D 10 -m 1.25 --mu 0.5")["parameters"]);
}

#[test]
fn habits_from_other_formats_are_named() {
    let place = Workplace::new();
    let cases = [
        ("(\n# light\nmass: 0.1)", "line 2: # does not start a comment"),
        ("// light\nmass: 0.1,\nnmax: 1", "line 2: the outer brackets are missing"),
        ("(\nmass = 0.5)", "line 2: = is not allowed"),
        ("{\"run_file\": \"()\",\n}", "line 2: JSON allows no trailing comma"),
        ("{\"f\": [1,\n2,], \"run_file\": \"()\"}", "line 2: JSON allows no trailing comma"),
        ("{\"f\": [NaN], \"run_file\": \"()\"}", "line 1: JSON has no NaN"),
        ("{\"f\": -Infinity}", "JSON has no Infinity"),
        ("{\"mass\": 0.5}", "lacks the text run_file"),
    ];
    for (file, cause) in cases {
        place.write("plan.txt", file);
        let message = place.refusal("point --from plan.txt");
        assert!(message.contains(cause), "{file}: {message}");
    }
}

#[test]
fn an_option_without_effect_is_named() {
    let place = Workplace::new();
    let cases = [
        ("--points 5", "--points has no effect on a point"),
        ("--observables f,meson_mass", "needs lattice = inf"),
        ("--full", "--full has no effect"),
        ("--overlays exact", "--overlays has no effect on format = table"),
        ("--width single --format json", "--width"),
        ("--beta 1 --format csv", "--beta has no effect"),
        ("--overlays monte_carlo --format svg", "the overlay monte_carlo has nothing"),
    ];
    for (flags, words) in cases {
        assert!(warnings(&place, &format!("{POINT} {flags}")).contains(words), "{flags}");
    }
    assert!(warnings(&place, "sweep -L 2 --nmax 0 --over mu=0.1,0.2").contains("--mu has no effect on a transition"));
    assert!(!place.run("sweep --job point -L 2 --Nc 2 --nmax 0 --mass 0.5,0.5 --over mu_b=0.5,1").contains("μ = 0"));
}

#[test]
fn an_edit_of_the_parameters_in_json_is_used_or_named() {
    let place = Workplace::new();
    let mut single = json("point -L 4 --nmax 0 -D 3 --tolerance 0.01 --mu 0.2");
    place.write("result.json", &single.to_string());
    assert_eq!(warnings(&place, "point --from result.json"), "");
    single["parameters"]["mass"] = [0.7].into();
    place.write("result.json", &single.to_string());
    assert!(place.run("point --from result.json").contains("m = 0.7"));

    let mut several = json("sweep --job point -L 2 --nmax 0 --over mu=0.1,0.2");
    place.write("sweep.json", &several.to_string());
    assert_eq!(warnings(&place, "sweep --from sweep.json"), "");
    several["results"][1]["parameters"]["mass"] = [0.7].into();
    place.write("sweep.json", &several.to_string());
    assert!(warnings(&place, "sweep --from sweep.json").contains("differ from run_file"));
}

#[test]
fn a_study_whose_observables_are_all_unknown_is_refused() {
    assert!(Workplace::new().refusal("point -L 8x8x8x8 -D 4 --observables meson_mass").contains("needs lattice = inf"));
}

#[test]
fn comments_may_be_nested() {
    let place = Workplace::new();
    place.write("plan.ron", "(lattice: 2, nmax: 0, /* was /* 50 % = */ mass: 3; */ mass: 0.7)");
    assert!(place.run("point --from plan.ron").contains("m = 0.7"));
}

#[cfg(unix)]
#[test]
fn a_warning_comes_once_where_both_streams_meet() {
    for format in ["table", "latex"] {
        let script = format!("\"$0\" point -L 2 --group u --nmax 0 --mu 1 --format {format} 2>&1");
        let output = succeed(std::process::Command::new("sh").args(["-c", &script, PROGRAM]));
        assert_eq!(text(&output.stdout).matches("has no baryons").count(), 1);
    }
}
