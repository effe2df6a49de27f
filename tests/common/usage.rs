//! The time and memory of a whole program, for benchmarks. This needs GNU time.

use std::process::Command;

use itertools::Itertools;

pub const PROGRAM: &str = env!("CARGO_BIN_EXE_osghotrg");
/// What the solvers of infinite space are compared with.
pub const SINGLE_RUN: &str = "point --lattice 32 --nmax 3 --bond 135 --mu 0.66185 --sectors single --observables f,rho";

#[derive(Clone, Copy)]
pub struct Usage {
    pub seconds: f64,
    pub megabytes: f64,
}

impl Usage {
    /// The fastest of some runs, on one thread unless the arguments ask for more.
    pub fn of(program: &str, arguments: &str, runs: usize) -> Self {
        let once = |_| {
            let mut timed = Command::new("time");
            timed.args(["-f", "%e %M", program]).args(arguments.split_whitespace());
            let output =
                super::succeed(timed.envs(["RAYON_NUM_THREADS", "OPENBLAS_NUM_THREADS"].map(|name| (name, "1"))));
            let report = super::text(&output.stderr);
            let [seconds, kilobytes] =
                report.lines().last().unwrap().split(' ').map(|x| x.parse().unwrap()).collect_array().unwrap();
            Self { seconds, megabytes: kilobytes / 1e3 }
        };
        (0..runs).map(once).min_by(|x, y| x.seconds.total_cmp(&y.seconds)).unwrap()
    }
}

impl std::fmt::Display for Usage {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        write!(f, "{:.2} s, {:.0} MB", self.seconds, self.megabytes)
    }
}
