//! Plans that change, and the user's own files beside the program's.

use crate::common::*;

fn masses(list: &str) -> String {
    format!("(lattice: 2, nmax: 1, sweep: (mass: [{list}]))")
}

fn exported_masses(place: &Workplace, folder: &str) -> Vec<f64> {
    let results = &place.json(&format!("{folder}/results.json"))["results"];
    results.as_array().unwrap().iter().flat_map(|result| numbers(&result["parameters"]["mass"])).collect()
}

#[test]
fn a_plan_grows_and_shrinks_and_the_export_follows_it() {
    let place = Workplace::new();
    for (list, known, expected) in
        [("1, 2", 0, &[1.0, 2.0][..]), ("3, 1, 2", 2, &[3.0, 1.0, 2.0]), ("2", 1, &[2.0]), ("2, 3", 2, &[2.0, 3.0])]
    {
        place.write("plan.ron", &masses(list));
        assert_eq!(place.run("run plan.ron --out out").matches("already done").count(), known);
        place.run("export out");
        assert_eq!(exported_masses(&place, "out/export"), expected);
    }
    assert_eq!(place.results("out").len(), 3);
}

#[test]
fn a_new_title_and_beta_reach_the_export_without_new_work() {
    for verb in ["run", "slurm"] {
        let place = Workplace::new();
        place.write("plan.ron", "(lattice: 2, nmax: 1)");
        place.run("run plan.ron --out out");
        place.write("plan.ron", "(lattice: 2, nmax: 1, title: \"renewed\", beta: 1)");
        assert!(!place.run(&format!("{verb} plan.ron --out out")).contains("): done"));
        place.run("export out");
        assert!(place.read("out/export/figure.svg").contains("renewed"));
        assert_eq!(place.json("out/export/results.json")["results"][0]["sums"][0]["beta"], 1.0);
    }
}

#[test]
fn an_export_leaves_no_table_of_an_earlier_plan() {
    let place = Workplace::new();
    place.write("plan.ron", "(lattice: 2, nmax: 0, parts: [(job: point), (job: transition)])");
    place.run("run plan.ron --out out");
    assert!(place.run("export out").contains("transitions.csv"));
    place.write("plan.ron", "(lattice: 2, nmax: 0)");
    place.run("run plan.ron --out out");
    place.run("export out");
    assert!(!place.path("out/export/transitions.csv").exists() && !place.path("out/export/transitions.json").exists());
}

#[test]
fn a_tolerance_that_memory_stopped_goes_on_when_there_is_room() {
    let place = Workplace::new();
    place.write("plan.ron", "(lattice: 8, nmax: 0, bond: 4, mu: 0.5, tolerance: 1e-4)");
    let short_of_the_tolerance = json("estimate --lattice 8 --nmax 0 --bond 7 --mu 0.5 --errors --threads 1");
    let kilobytes = short_of_the_tolerance["likely_memory_bytes"].as_u64().unwrap().div_ceil(1000);
    for _ in 0..2 {
        let stopped = place.command(&format!("run plan.ron --out out --memory {kilobytes}k")).output().unwrap();
        assert!(stopped.status.code() == Some(1) && text(&stopped.stderr).contains("unfinished"));
        assert!(place.run("status out").ends_with("0 done, 0 missing, 0 failed, 1 unfinished\n"));
    }
    assert!(place.run("slurm plan.ron --out out").contains("1 task(s)"));
    place.run("run plan.ron --out out");
    place.run("run plan.ron --out direct");
    assert_eq!(place.results("out"), place.results("direct"));
    assert!(place.run("status out").ends_with("1 done, 0 missing, 0 failed\n"));
}

#[test]
fn an_isospin_potential_of_zero_is_the_same_task_as_none() {
    let place = Workplace::new();
    place.write("z.ron", "(lattice: 2, colors: 2, nmax: 0, mass: [0.5, 0.5], range: 0:2, points: 3)");
    place.run("slurm z.ron --out Z");
    place.run("run z.ron --out Z --mu-i 0");
    assert!(place.run("status Z").ends_with("1 done, 0 missing, 0 failed\n"));
    assert!(place.run("run z.ron --out Z").contains("already done"));
}

#[test]
fn an_export_keeps_the_users_run_file_and_replaces_its_own_files() {
    let place = Workplace::new();
    for (list, expected) in [("1", &[1.0][..]), ("1, 2", &[1.0, 2.0])] {
        place.write("run.ron", &masses(list));
        place.run("run run.ron --out res");
        assert!(place.run("export res --out .").contains("so it is kept"));
        assert_eq!((place.read("run.ron"), exported_masses(&place, ".")), (masses(list), expected.to_vec()));
    }
    let plan = place.read("res/run.ron");
    place.run("export res --out res");
    assert_eq!(place.read("res/run.ron"), plan);

    place.run("export res");
    let edited = place.read("res/export/run.ron").replace("nmax: 1", "nmax: 2");
    place.write("res/export/run.ron", &edited);
    place.run("export res");
    assert_eq!(place.read("res/export/run.ron"), edited);
}

#[test]
fn no_command_replaces_a_file_of_the_users() {
    let own_output = text(&succeed(&mut command("sweep --job point --lattice 2 --over m=1,2 --format json")).stdout);
    let cases = [
        ("points.csv", "mu,rho\n0.5,1.2\n", "export res --out ."),
        ("figure.svg", "<svg/>", "export res --out ."),
        ("results.json", &own_output, "export res --out ."),
        ("plan.csv", "mu,rho\n0.5,1.2\n", "figure plan.ron"),
        ("job.sbatch", "#!/bin/sh\n", "slurm plan.ron --out ."),
        ("run.ron", &masses("1, 2"), "run plan.ron --out ."),
        ("run.ron", &masses("1"), "run run.ron --out . --beta 1"),
    ];
    for (name, content, arguments) in cases {
        let place = Workplace::new();
        place.write("plan.ron", &masses("1"));
        place.run("run plan.ron --out res");
        place.write(name, content);
        assert!(place.refusal(arguments).contains("is your own file"), "{arguments}");
        assert!(place.read(name) == content && !place.path("points.json").exists(), "{arguments}");
    }
}

#[test]
fn a_users_run_file_can_be_the_plan_of_its_folder_and_a_figure_can_be_drawn_again() {
    let place = Workplace::new();
    for list in ["1", "1, 2"] {
        place.write("run.ron", &masses(list));
        place.run("run run.ron --out .");
        place.run("figure run.ron");
        assert_eq!(place.read("run.ron"), masses(list));
    }
    assert!(place.run("status .").ends_with("2 done, 0 missing, 0 failed\n"));
    assert_eq!(parse_csv(&place.read("run.csv")).len(), 2 * 3 * 2);
}

#[test]
fn the_step_of_the_difference_is_checked_for_heavy_quarks() {
    let place = Workplace::new();
    place.write(
        "plan.ron",
        &format!(
            "(job: transition, lattice: 24, mass: 1, {})",
            quick_or_full("nmax: 0, bond: 12", "nmax: 2, bond: 56")
        ),
    );
    let report = text(&place.command("check plan.ron").output().unwrap().stdout);
    assert!(report.lines().any(|line| line.starts_with("pass") && line.contains("finite-difference step")), "{report}");
}
