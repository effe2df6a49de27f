//! Which work is started and stopped, and what is shown meanwhile.

use super::*;
use crate::analysis::Job;
use crate::explorer::work::threads::contained;
use crate::observables::Quantity;
use crate::theory::Flavour;

const POOLED: &str = "(lattice: 16, nmax: 1, bond: 16, scene: (follow: true))";

fn runs(done: &[Started]) -> u64 {
    done.iter().map(|started| started.assignment.control.progress().runs).sum()
}

#[test]
fn before_any_result_the_panels_say_so() {
    let mut rig = open(SMALL);
    rig.start();
    rig.assert_shows_now(&["computing…", "no result yet", " left"]);
    assert!(!rig.keys("2").screen(80, 24).contains("closes exactly"));
}

#[test]
fn every_preset_opens_with_work_to_do() {
    for name in presets::names() {
        let mut rig = open_preset(name);
        // The map of `contour` takes most of a gigabyte.
        rig.work.memory = "4G".parse().unwrap();
        rig.work.approve();
        assert!(!rig.start().is_empty() && rig.screen(80, 24).contains("computing"), "{name}");
    }
}

/// The work is counted from the shapes of the products, in seconds of one core.
fn assert_starts_with_a_cheap_curve(change: &str) {
    let Assignment { task, control, .. } = open_preset("default").keys(change).start().remove(0).assignment;
    assert!(!task.perform(&control).unwrap().samples.is_empty(), "{change}");
    assert!((1e-4..6.0).contains(&control.counted_work()), "{change}: {}", control.counted_work());
}

#[test]
fn other_colours_and_sizes_start_with_a_cheap_curve() {
    [":colours 2\n", ":size 4096\n"].into_iter().for_each(assert_starts_with_a_cheap_curve);
}

#[test]
#[ignore = "a large run: .ci/full"]
fn every_theory_starts_with_a_cheap_curve() {
    [":flavours 2\n", ":dim 3\n", ":dim 4\n", ":mass 0\n"].into_iter().for_each(assert_starts_with_a_cheap_curve);
}

#[test]
fn measured_times_decide_what_waits_and_what_the_side_bar_says() {
    let mut rig = open("(lattice: 16, nmax: 0, bond: 4, scene: (follow: true))");
    for (keys, seconds) in [("", 1.0), (":bond 8\n", 4.0)] {
        let Started { assignment, .. } = rig.keys(keys).start().remove(0);
        rig.receive(News::Task(Queue::Curves, TaskNews::Finished(shared_outcome(&assignment.task), seconds).into()));
    }
    // 4 s × 2^(2 + 0.7)
    rig.keys(":bond 16\n").assert_shows(&["Space starts D = 16: about 26 s"]);
    assert_eq!(rig.screen(80, 24).matches(" 26 s, ").count(), 2);
    rig.keys("emass 0.4,0.5,0.6,0.7,0.8,0.9\n").assert_shows(&["Space starts D = 16", "no data"]);
}

#[test]
fn previews_come_first_and_known_settings_come_from_the_cache() {
    let mut rig = open("(lattice: 32, nmax: 2, bond: 32, scene: (follow: true))");
    let preview = rig.start().remove(0);
    rig.finish(&preview);
    let sharper = rig.start().remove(0);
    rig.assert_shows_now(&[&format!("─ D = {} ╯", preview.assignment.task.bond()), "sharpening to D = 32"]);
    rig.finish(&sharper);
    rig.assert_shows(&["D = 32", "ready"]);
    assert_eq!(["B", "M", "m"].map(|key| rig.keys(key).settle().is_empty()), [true, false, true]);
}

#[test]
fn moving_and_zooming_read_the_table_at_once_and_make_no_run() {
    let mut rig = open_alone(POOLED);
    rig.settle();
    let density = |rig: &Rig| rig.selection().chosen().unwrap().sample.term(Quantity::rho(Flavour::FIRST), 0).unwrap();
    rig.keys("U+").assert_shows_now(&["preview from the table"]);
    let at_once = density(&rig);
    assert_eq!(rig.picture().figure.panels[1].curves[0].points.len(), 41);

    let done = rig.settle();
    assert_eq!((done.len(), runs(&done)), (2, 0));
    assert!(!rig.screen(80, 24).contains("preview"));
    let later = density(&rig);
    assert!(at_once.value > 1.6 && (later.value - at_once.value).abs() < 1e-12 && later.error.is_some());
}

#[test]
fn the_whole_range_stands_at_once_and_takes_fewer_runs_than_a_scan_of_its_own() {
    let mut rig = open_alone(POOLED);
    rig.settle();
    let ends = |rig: &Rig| {
        let points = &rig.picture().figure.panels[1].curves[0].points;
        [points[0].y, points[points.len() - 1].y]
    };
    crate::testing::assert_close(&ends(rig.keys("w")), &[0.0, 3.0], 1e-9);
    let done = rig.settle();
    let control = Control::default();
    done[0].assignment.task.perform(&control).unwrap();
    assert!(2 * runs(&done) < control.progress().runs, "{} of {}", runs(&done), control.progress().runs);
}

#[test]
fn a_zoom_does_not_stop_the_sharpening() {
    let mut rig = open("(lattice: 32, nmax: 2, bond: 48, scene: (follow: true))");
    let preview = rig.start().remove(0);
    rig.finish(&preview);
    let sharper = rig.start().remove(0).assignment;
    let zoom = rig.keys("+").start().remove(0).assignment.task;
    assert!(sharper.control.check().is_ok() && matches!(zoom.job, Job::Scan(_)) && zoom.bond() < sharper.task.bond());
}

#[test]
fn a_change_cancels_what_is_stale() {
    let mut rig = open("(lattice: 16x16x16, nmax: 1, bond: 4, mass: 1, range: 0:2)");
    let stale = rig.start().remove(0);
    rig.work.running[0].as_mut().unwrap().started -= std::time::Duration::from_secs(1);
    assert!(rig.keys("M").start().is_empty() && stale.assignment.control.check().is_err());
    rig.finish(&stale);
    assert_eq!(rig.start()[0].assignment.task.model.mass, [1.25]);
}

#[test]
fn a_panic_in_a_worker_is_a_message_and_the_next_task_works() {
    let mut rig = open("(lattice: 2, nmax: 0, scene: (follow: true))");
    rig.start();
    rig.receive(News::Task(Queue::Curves, TaskNews::Finished(contained(|| panic!("on purpose")), 0.0).into()));
    rig.assert_shows(&["failed: internal fault: on purpose"]);
    rig.keys("M").assert_shows(&["half filling at μ"]);
}

#[test]
fn a_curve_that_has_no_task_says_why() {
    open("(lattice: 2, ratios_from: 8)").assert_shows(&["refused: ratios_from = 8x8 is not allowed"]);
}

#[test]
fn a_map_starts_with_a_preview_although_the_rest_must_wait() {
    let mut rig = open_preset("default");
    assert_eq!(rig.keys(":flavours 2\n0").start()[0].assignment.task.model.nmax, 0);
    assert!(rig.work.waiting().is_some());
}

#[test]
fn the_ghost_of_a_held_key_spans_the_range() {
    let mut rig = open(POOLED);
    rig.keys("4w").settle();
    let late = rig.keys("M").start().remove(0);
    rig.keys("M").finish(&late);
    let ghost = &rig.picture().figure.panels[0].curves[0];
    assert_eq!((&*ghost.label, ghost.points[0].x), ("before: m = 0.55", 0.0));
}
