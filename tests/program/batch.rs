//! Folders of results: resuming, sharing, damage, export and Slurm scripts.

use std::fs;
use std::path::Path;
use std::process::{Command, Stdio};
use std::time::Duration;

use crate::common::*;

const PLAN: &str = "(job: transition, lattice: 4, nmax: 2, errors: true, sweep: (bond: [12, 14], mass: [0.5, 0.7, 1]))";

fn workplace() -> Workplace {
    let place = Workplace::new();
    place.write("plan.ron", PLAN);
    place
}

#[test]
fn a_killed_run_resumes_to_the_same_bytes() {
    let place = workplace();
    place.run("run plan.ron --out whole");
    let mut child = place.command("run plan.ron --out broken --threads 1").stderr(Stdio::null()).spawn().unwrap();
    while place.results("broken").is_empty() {
        assert!(child.try_wait().unwrap().is_none());
        std::thread::sleep(Duration::from_millis(5));
    }
    child.kill().unwrap();
    child.wait().unwrap();
    assert!(!place.run("status broken").contains("0 missing"));
    assert!(place.run("run plan.ron --out broken").contains("already done"));
    assert_eq!(place.results("broken"), place.results("whole"));
    assert!(place.run("status broken").ends_with("6 done, 0 missing, 0 failed\n"));
}

#[test]
fn two_processes_share_a_folder_without_doing_anything_twice() {
    let place = workplace();
    let children =
        [0, 1].map(|_| place.command("run plan.ron --out shared --threads 1").stderr(Stdio::piped()).spawn().unwrap());
    let outputs = children.map(|child| child.wait_with_output().unwrap());
    assert!(outputs.iter().all(|output| output.status.success()));
    assert_eq!(outputs.iter().map(|output| text(&output.stderr).matches("): done").count()).sum::<usize>(), 6);
}

#[test]
fn shares_cover_all_tasks_and_give_the_numbers_of_a_single_command() {
    let place = workplace();
    assert_eq!(
        [1, 2, 3, 4].map(|share| place.run(&format!("run plan.ron --out out --task {share}/4")).lines().count()),
        [2, 2, 1, 1]
    );
    place.run("export out");
    let export: serde_json::Value =
        serde_json::from_str(&fs::read_to_string(place.path("out/export/results.json")).unwrap()).unwrap();
    assert_eq!(
        export["results"][4]["transitions"],
        json("transition --lattice 4 --nmax 2 --bond 14 --mass 0.7 --errors")["transitions"]
    );
    assert_eq!(
        parse_csv(&fs::read_to_string(place.path("out/export/transitions.csv")).unwrap()).len(),
        6 * (1 + 6 * 3)
    );

    let records: serde_json::Value =
        serde_json::from_str(&fs::read_to_string(place.path("out/export/points.json")).unwrap()).unwrap();
    assert_eq!(
        (&records[0]["quantity"], &records[0]["value"]),
        (&"f".into(), &export["results"][0]["points"][0]["f"][0])
    );

    place.run("run out/export/results.json --out again");
    assert_eq!(place.results("again"), place.results("out"));
}

#[test]
fn a_damaged_file_is_named_and_computed_again() {
    let (place, run) = (workplace(), "run plan.ron --out out --lattice 2");
    place.run(run);
    let sound = place.results("out");
    let (names, texts): (Vec<_>, Vec<_>) = sound.iter().unzip();
    let damage = [texts[0][..500].to_string(), texts[1].replacen("\"series\":[", "\"series\":[1", 1), texts[3].clone()];
    damage.iter().zip(&names).for_each(|(text, name)| fs::write(place.path("out/results").join(name), text).unwrap());

    assert!(place.run("status out").contains("3 done, 0 missing, 0 failed, 3 damaged"));
    let log = place.run(run);
    assert!(names[..3].iter().all(|name| log.contains(&format!("{} is damaged", name.display()))), "{log}");
    assert_eq!(place.results("out"), sound);
}

#[test]
fn results_of_other_parameters_never_mix() {
    let place = workplace();
    place.run("run plan.ron --out out --lattice 2");
    let (before, output) =
        (place.results("out"), place.command("run plan.ron --out out --lattice 4").output().unwrap());
    assert!(output.status.code() == Some(2) && text(&output.stderr).contains("other parameters"));
    assert_eq!(place.results("out"), before);
}

#[test]
fn a_task_that_does_not_fit_is_recorded_as_failed() {
    let place = workplace();
    fs::write(place.path("big.ron"), "(lattice: 16, nmax: 0, sweep: (bond: [8, 900]))").unwrap();
    assert_eq!(place.command("run big.ron --out out --memory 1G").output().unwrap().status.code(), Some(1));
    let status = place.run("status out");
    assert!(status.contains("1 done, 0 missing, 1 failed") && status.contains("the largest D that fits"), "{status}");
}

#[cfg(unix)]
#[test]
fn a_write_that_fails_leaves_nothing_behind_and_the_run_resumes() {
    let place = workplace();
    // To the program, a limit on the size of files is a full disk.
    let limited = format!("trap '' XFSZ; ulimit -f 4; exec '{PROGRAM}' run plan.ron --out out --lattice 2");
    let output = Command::new("sh").args(["-c", &limited]).current_dir(place.path("")).output().unwrap();
    assert!(
        output.status.code() == Some(1) && text(&output.stderr).contains("cannot write"),
        "{}",
        text(&output.stderr)
    );
    assert_eq!(fs::read_dir(place.path("out/results")).unwrap().count(), 0);
    place.run("run plan.ron --out out --lattice 2");
    assert_eq!(place.results("out").len(), 6);
}

#[cfg(unix)]
#[test]
fn the_slurm_script_keeps_paths_as_text_and_asks_only_for_what_is_missing() {
    let (place, folder) = (workplace(), "it's a \"$(touch oops)\" `folder` 100%");
    let script = || {
        let output = succeed(
            place.command("slurm plan.ron --lattice 2 --partition short --account qcd --max-array 4 --out").arg(folder),
        );
        text(&output.stdout)
            .lines()
            .next()
            .map(|path| (place.path(path), fs::read_to_string(place.path(path)).unwrap()))
    };
    let element = |path: &Path, index: &str| {
        drop(succeed(Command::new("sh").arg(path).env("SLURM_ARRAY_TASK_ID", index).current_dir(place.path(""))))
    };

    let (path, first) = script().unwrap();
    assert!(
        ["--array=1-4\n", "--partition=short\n", "--account=qcd\n", "--time=", "--mem="]
            .iter()
            .all(|option| first.contains(option)),
        "{first}"
    );
    element(&path, "2");
    assert!(script().unwrap().1.contains("--array=1,3-4\n"));
    ["1", "3", "4"].into_iter().for_each(|index| element(&path, index));
    assert!(script().is_none() && place.results(folder).len() == 6 && !place.path("oops").exists());

    let refused = place.command("slurm plan.ron --out other --partition").arg("a\n#SBATCH --uid=0").output().unwrap();
    assert_eq!(refused.status.code(), Some(2));
}
