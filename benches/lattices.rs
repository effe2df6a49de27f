//! Prints the table on odd factors and diagrams in `docs/performance.md`: `cargo bench --bench lattices`.

#[path = "../tests/common/mod.rs"]
mod common;

use std::time::Instant;

const SINGLE_RUN: &str = "point --sectors single --observables f,rho";

/// The best of some runs on one thread.
fn seconds(arguments: &str, runs: usize) -> f64 {
    let once = |_| {
        let started = Instant::now();
        common::succeed(common::command(arguments).args(["--threads", "1"]));
        started.elapsed().as_secs_f64()
    };
    (0..runs).map(once).fold(f64::INFINITY, f64::min)
}

fn main() {
    println!("| Case | Measured | Against a single run | Ratio |\n|---|---|---|---|");
    let [odd, even] =
        [24, 32].map(|size| seconds(&format!("{SINGLE_RUN} --lattice {size} --nmax 3 --bond 100 --mu 0.66185"), 3));
    println!("| 24×24, nmax = 3, D = 100 | {odd:.1} s | on 32×32: {even:.1} s | {:.2} |", odd / even);

    let model = "--lattice 2x8x8x8 --mass 0.1 --nmax 0 --bond 6";
    let single = seconds(&format!("{SINGLE_RUN} {model} --mu 0.5"), 3);
    let diagram = seconds(&format!("diagram {model}"), 1);
    println!(
        "| Ten temperatures on 2×8×8×8, m = 0.1, D = 6 | {diagram:.0} s | {single:.1} s | {:.0} |",
        diagram / single
    );
}
