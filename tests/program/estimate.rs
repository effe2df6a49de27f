//! The estimate of memory, against the peak of real runs. `benches/estimate.rs` scores the times.
#![cfg(target_os = "linux")]

use std::process::Stdio;
use std::time::Duration;

use crate::common::*;

/// The peak of a command that must succeed, as the kernel last reported it.
fn peak_bytes(arguments: &str) -> f64 {
    let mut child = command(arguments).stdout(Stdio::null()).stderr(Stdio::null()).spawn().unwrap();
    let mut kibibytes = 0.0;
    while child.try_wait().unwrap().is_none() {
        let status = std::fs::read_to_string(format!("/proc/{}/status", child.id())).unwrap_or_default();
        let peak = status.lines().find_map(|line| line.strip_prefix("VmHWM:")?.strip_suffix("kB")?.trim().parse().ok());
        kibibytes = peak.unwrap_or(kibibytes);
        std::thread::sleep(Duration::from_millis(1));
    }
    assert!(child.wait().unwrap().success() && kibibytes > 0.0, "{arguments}");
    1024.0 * kibibytes
}

#[test]
fn the_likely_memory_is_near_the_peak_and_the_bound_is_above_it() {
    for flags in [
        "-L 8 --nmax 2 -D 56 --threads 1",
        "-L 8 --nmax 2 -D 56 --threads 8",
        "-L 4x4x4 --nmax 1 -D 12 --threads 1",
        "-L 8 --nmax 0 -m 0.5,0.5 -D 12 --threads 1",
        "-L inf --nmax 1 -m 0.1 -D 60 --threads 1",
    ] {
        let flags = format!("{flags} --observables f");
        let (estimate, peak) = (json(&format!("estimate {flags}")), peak_bytes(&format!("point {flags}")));
        let [likely, bound] = ["likely_memory_bytes", "memory_bytes"].map(|field| numbers(&estimate[field])[0]);
        assert!((0.4..3.0).contains(&(likely / peak)) && bound > peak, "{flags}: {estimate} for {peak}");
    }
}

#[test]
fn the_largest_bond_dimension_that_a_refusal_names_runs_in_about_that_memory() {
    let point = |bond: usize| format!("point -L 8 --nmax 2 --observables f --threads 1 --memory 50M -D {bond}");
    let refusal = Workplace::new().refusal(&point(400));
    let largest: usize = refusal.split_whitespace().last().unwrap().parse().unwrap();
    assert!(Workplace::new().refusal(&point(largest + 1)).contains("of memory"));
    let peak = peak_bytes(&point(largest));
    assert!((20e6..75e6).contains(&peak), "{peak} at D = {largest}");
}

#[test]
fn the_bound_covers_the_bond_dimension_at_which_a_tolerance_ends() {
    let flags = "-L 4 --nmax 2 -D 12 --observables f --threads 1";
    let output = succeed(&mut command(&format!("estimate {flags} --tolerance 1e-7 --format json")));
    assert!(text(&output.stderr).contains("for the first D"));
    let rising: serde_json::Value = serde_json::from_slice(&output.stdout).unwrap();
    let peak = peak_bytes(&format!("point {flags} --tolerance 1e-7"));
    assert!(numbers(&rising["likely_memory_bytes"])[0] < peak && peak < numbers(&rising["memory_bytes"])[0]);
    assert!(succeed(&mut command(&format!("estimate {flags} --errors"))).stderr.is_empty());
}
