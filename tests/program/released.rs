//! What earlier releases stored, and programs written against them.

use std::fs;

use crate::common::*;

#[test]
fn a_folder_of_each_format_exports_what_its_release_exported() {
    for (folder, export) in [("format-1", "release-0.1.0/format-1-export"), ("format-2", "format-2-export")] {
        let place = Workplace::with_copy(folder, "old");
        let status = place.run("status old");
        assert!(status.ends_with("4 done, 0 missing, 0 failed\n") && status.matches("engine revision 1").count() == 4);
        place.run("export old");
        for name in ["points.csv", "transitions.csv"] {
            let released = parse_csv(&read(data(export).join(name)));
            let exported = place.read(&format!("old/export/{name}"));
            assert!(exported.starts_with(read(data(export).join(name)).lines().next().unwrap()), "columns have moved");
            let exported = parse_csv(&exported);
            for (then, now) in itertools::zip_eq(released, exported) {
                assert!(then.0.iter().all(|(column, cell)| now.text(column) == cell), "{then:?} became {now:?}");
                assert_eq!(now.text("engine_revision"), "1");
            }
        }
    }
}

#[test]
fn a_run_finishes_an_old_folder_and_leaves_its_files() {
    let place = Workplace::with_copy("format-1", "old");
    fs::remove_file(place.path("old/results/17564ef7cc8100d4.json")).unwrap();
    let before = place.results("old");
    let log = place.run("run old/run.ron --out old");
    assert_eq!((log.matches("already done").count(), log.matches("): done").count()), (3, 1), "{log}");
    assert!(log.contains("3 result(s)") && log.contains("--refresh"), "{log}");
    assert_eq!(place.run("run old/run.ron --out old --refresh").matches("): done").count(), 3);
    assert!(!place.run("status old").contains("engine revision 1"));
    let after = place.results("old");
    assert!(after.len() == 7 && before.iter().all(|(name, text)| after[name] == *text));
    assert_eq!(place.read("old/run.ron"), read(data("format-1/run.ron")));
}

#[test]
fn an_old_plan_can_grow() {
    let place = Workplace::with_copy("release-0.1.0/negative-zero", "old");
    place.write(
        "plan.ron",
        "(lattice: 2, nmax: 0, mass: [0.5, 0.5], range: 0:2, points: 3, errors: true, sweep: (colors: [3, 2]))",
    );
    assert_eq!(place.run("run plan.ron --out old").matches("already done").count(), 1);
    assert!(place.run("status old").ends_with("2 done, 0 missing, 0 failed\n"));
}

#[test]
fn a_result_that_was_stored_under_negative_zero_is_found() {
    let place = Workplace::with_copy("release-0.1.0/negative-zero", "old");
    assert!(place.run("status old").ends_with("1 done, 0 missing, 0 failed\n"));
}

#[test]
fn a_result_that_memory_cut_short_is_unfinished() {
    let place = Workplace::with_copy("release-0.1.0/out-of-memory", "old");
    assert!(place.run("status old").ends_with("0 done, 0 missing, 0 failed, 1 unfinished\n"));
    assert!(place.run("run old/run.ron --out old").contains("): done"));

    // The export in the folder is that release's too.
    assert!(!place.run("export old").contains("warning"));
    let errors = parse_csv(&place.read("old/export/points.csv"));
    assert!(errors.iter().all(|row| row.number("error") <= 1e-4));
    assert!(place.read("old/export/run.ron").starts_with("// `osghotrg export`"));
}

/// Its plan says μ_I = 0.5 and the plain scheme, which the sweep reset.
#[test]
fn a_result_keeps_the_parameters_that_it_was_computed_with() {
    let place = Workplace::with_copy("release-0.1.0/reset-by-sweep", "old");
    assert!(place.run("status old").ends_with("1 done, 0 missing, 0 failed\n"));
    place.run("export old");
    let row = parse_csv(&place.read("old/export/points.csv")).remove(0);
    assert_eq!((row.text("mu_I"), row.text("scheme")), ("0.0", "matched"));
    assert!(!place.read("old/export/figure.svg").contains("plain"));
}

#[test]
fn old_json_runs_again_and_all_its_fields_remain() {
    let path = data("release-0.1.0/point.json");
    let then: serde_json::Value = serde_json::from_str(&read(&path)).unwrap();
    let output = succeed(command("point --format json --from").arg(path));
    let now: serde_json::Value = serde_json::from_slice(&output.stdout).unwrap();
    assert!(then.as_object().unwrap().keys().all(|field| now.get(field).is_some()));
    for field in ["format", "job", "mu"] {
        assert_eq!(now[field], then[field]);
    }
    let parameters =
        |result: &serde_json::Value| serde_json::from_value::<osghotrg::Params>(result["parameters"].clone());
    assert_eq!(parameters(&now).unwrap(), parameters(&then).unwrap());
}

#[test]
fn a_file_of_a_newer_format_is_never_replaced() {
    let place = Workplace::new();
    place.write("plan.ron", "(lattice: 2, nmax: 0)");
    place.run("run plan.ron --out out");
    place.run("export out");
    let result = format!("out/results/{}", place.results("out").pop_first().unwrap().0.display());
    let cases = [
        ("out/export/results.json", "\"format\": 1", "\"format\": 9", "export out"),
        (&result, "\"format\":2", "\"format\":9", "run plan.ron --out out --refresh"),
        ("out/run.ron", "version: 1", "version: 9", "run plan.ron --out out --beta 1"),
    ];
    for (name, version, later, arguments) in cases {
        let newer = place.read(name).replace(version, later);
        place.write(name, &newer);
        assert!(place.refusal(arguments).contains("version") && place.read(name) == newer, "{name}");
    }
}

#[test]
fn the_library_reads_and_writes_its_parameters_as_it_did() {
    let text = concat!(
        r#"{"lattice":"4x2","colors":3,"nmax":1,"bond":6,"mass":[0.5],"mu":[0.3],"#,
        r#""method":{"scheme":"matched","truncation":"superq","weights":"paper","blocking":"adaptive","n_r":null}}"#
    );
    let params: osghotrg::Params = serde_json::from_str(text).unwrap();
    assert_eq!(serde_json::to_string(&params).unwrap(), text);
    let values = serde_json::to_value(osghotrg::point(&params, &osghotrg::Control::default()).unwrap()).unwrap();
    let [f, sigma, rho] = from_polynomial(&reference("poly_su3_nf1_4x2"), &[0.5], &[0.3]);
    assert_close(&values["f"], &f, 1e-11);
    assert_close(&values["sigma"], &sigma, 1e-7);
    assert_close(&values["rho"], &rho, 1e-11);
}
