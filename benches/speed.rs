//! Prints the first table of `docs/performance.md`: `cargo bench --bench speed`. It needs GNU time.
//!
//! Two comparisons are optional. The Python in `PYTHON` (default `python3`) needs `physics-tenpy` for one. For the
//! other, pass the folder of a numpy implementation, as `baseline.py` describes it.
//!
//! Both sides of every row are measured alike. Each run is cold: it has a process of its own, under GNU
//! time, so it builds its own initial tensor and its peak memory is its own. The best of [`RUNS`] counts.
//! Runs time themselves, which leaves out the start of Python, except where the row says "whole program".

#[path = "../tests/common/mod.rs"]
mod common;

use std::fmt::Display;
use std::process::Command;
use std::time::{Duration, Instant};

use osghotrg::{Lattice, Params, measure};

const MU: f64 = 0.66185;
/// Runs are easily disturbed by other load.
const RUNS: usize = 3;
const PROGRAM: &str = env!("CARGO_BIN_EXE_osghotrg");

const LARGEST: Case = Case { extent: 32, nmax: 3, bond: 135 };
const DENSE: Case = Case { extent: 32, nmax: 1, bond: 48 };
const SMALL: Case = Case { extent: 8, nmax: 2, bond: 32 };

const PRODUCT_SIZE: usize = 1024;

#[derive(Clone, Copy)]
struct Case {
    extent: usize,
    nmax: usize,
    bond: usize,
}

/// A command to be measured.
struct Job {
    words: Vec<String>,
    threads: usize,
}

/// One run of a job.
struct Measured {
    seconds: f64,
    megabytes: f64,
    f0: Option<f64>,
    flop_rate: Option<f64>,
}

impl Job {
    fn new(program: &str, arguments: &str) -> Self {
        Self {
            words: [program].into_iter().chain(arguments.split_whitespace()).map(String::from).collect(),
            threads: 1,
        }
    }

    /// This program in one of its other roles; see [`main`].
    fn own(arguments: &str) -> Self {
        Self::new(&std::env::current_exe().expect("this program exists").display().to_string(), arguments)
    }

    fn python(script: &str, arguments: impl IntoIterator<Item = String>) -> Self {
        let mut job = Self::new(&std::env::var("PYTHON").unwrap_or("python3".into()), "");
        job.words.push(format!("{}/benches/{script}", env!("CARGO_MANIFEST_DIR")));
        job.words.extend(arguments);
        job
    }

    fn within_4_gb(mut self) -> Self {
        self.words.splice(..0, ["sh", "-c", "ulimit -v 4000000; exec \"$@\"", "sh"].map(String::from));
        self
    }

    /// A job may print a JSON object with its own `seconds`, `f0` and `flop_rate`. `None` if it fails.
    fn run(&self) -> Option<Measured> {
        let mut command = Command::new("time");
        command.args(["-f", "%e %M"]).args(&self.words).env_remove("OPENBLAS_CORETYPE").env_remove("OPENBLAS_L2_SIZE");
        for name in ["RAYON_NUM_THREADS", "OPENBLAS_NUM_THREADS", "OMP_NUM_THREADS", "MKL_NUM_THREADS"] {
            command.env(name, self.threads.to_string());
        }
        let output = command.output().expect("the benchmark needs GNU time");
        if !output.status.success() {
            return None;
        }
        let last_line = |bytes: &[u8]| String::from_utf8_lossy(bytes).lines().last().unwrap_or_default().to_string();
        let usage = last_line(&output.stderr);
        let (wall, kilobytes) = usage.split_once(' ')?;
        let report: serde_json::Value = serde_json::from_str(&last_line(&output.stdout)).unwrap_or_default();
        Some(Measured {
            seconds: report["seconds"].as_f64().unwrap_or(wall.parse().ok()?),
            megabytes: kilobytes.parse::<f64>().ok()? * 1.024e-3,
            f0: report["f0"].as_f64(),
            flop_rate: report["flop_rate"].as_f64(),
        })
    }

    fn best(&self) -> Option<Measured> {
        let runs = (0..RUNS).map(|_| self.run()).collect::<Option<Vec<_>>>()?;
        runs.into_iter().min_by(|x, y| x.seconds.total_cmp(&y.seconds))
    }

    fn must_succeed(&self) -> Measured {
        self.best().unwrap_or_else(|| panic!("{} failed", self.words.join(" ")))
    }
}

impl Display for Measured {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        write!(f, "{:.*} s, {:.0} MB", if self.seconds < 1.0 { 3 } else { 1 }, self.seconds, self.megabytes)
    }
}

impl Display for Case {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        write!(f, "{0}×{0}, nmax = {1}, D = {2}", self.extent, self.nmax, self.bond)
    }
}

impl Case {
    fn numbers(self) -> [String; 3] {
        [self.extent, self.nmax, self.bond].map(|number| number.to_string())
    }

    fn flags(self) -> String {
        format!("--lattice {} --nmax {} --bond {} --mass 0.5 --threads 1", self.extent, self.nmax, self.bond)
    }

    fn ours(self) -> Job {
        Job::own(&format!("point {}", self.numbers().join(" ")))
    }

    fn baseline(self, folder: &str) -> Job {
        Job::python("baseline.py", [folder.to_string()].into_iter().chain(self.numbers()))
    }
}

fn row(cells: [&dyn Display; 4]) {
    println!("| {} |", cells.map(ToString::to_string).join(" | "));
}

fn against(name: &dyn Display, ours: &Measured, other_name: &str, other: Option<Measured>) {
    let Some(other) = other else { return row([name, ours, &"", &""]) };
    let mut ratio =
        format!("{:.1}× faster, 1/{:.0} of the memory", other.seconds / ours.seconds, other.megabytes / ours.megabytes);
    // A ratio of times means nothing unless the results agree.
    if let Some((theirs, ours)) = other.f0.zip(ours.f0) {
        ratio += &format!("; f₀ differs by {:.0e}", (theirs - ours).abs());
    }
    row([name, ours, &format!("{other_name}: {other}"), &ratio]);
}

fn table(baseline: Option<&str>) {
    println!("| Case | Measured | Against | Ratio |\n|---|---|---|---|");
    let [largest, dense, _] = [LARGEST, DENSE, SMALL].map(|case| {
        let ours = case.ours().must_succeed();
        against(&case, &ours, "numpy", baseline.and_then(|folder| case.baseline(folder).best()));
        ours
    });
    flop_rate_row(&dense);

    let step = Job::own("step").must_succeed();
    against(&"One step, sectors of 12, 24, 12 states", &step, "TeNPy", Job::python("tenpy_step.py", []).best());

    for (case, one) in [(LARGEST, &largest), (DENSE, &dense)] {
        let two = Job { threads: 2, ..case.ours() }.must_succeed();
        let ratio = format!("{:.2}× faster", one.seconds / two.seconds);
        row([&format!("{case}, two threads"), &two, &"one thread", &ratio]);
    }
    transition_rows(&largest);
    volume_row();

    // Nothing is compared in this row, so one run serves.
    let heaviest = Case { bond: 230, ..LARGEST };
    let measured = heaviest.ours().within_4_gb().run().expect("the heaviest case failed");
    row([&heaviest, &measured, &"a cap of 4 GB", &"runs"]);
}

fn flop_rate_row(dense: &Measured) {
    // The rate of the merges is an average over a run, so that of the products is one over about as long.
    let products = Job::own(&format!("products {}", dense.seconds));
    let runs = (0..RUNS).map(|_| products.run().and_then(|run| run.flop_rate).expect("the products failed"));
    let peak = runs.fold(0.0, f64::max);
    let rate = dense.flop_rate.expect("a point reports its flop rate");
    row([
        &format!("The merges of {DENSE}"),
        &format!("{:.1} GFLOP/s", rate / 1e9),
        &format!("{PRODUCT_SIZE}×{PRODUCT_SIZE} products: {:.1} GFLOP/s", peak / 1e9),
        &format!("{:.0} %", 100.0 * rate / peak),
    ]);
}

/// The time to a given accuracy of μc, beside one single run.
fn transition_rows(point: &Measured) {
    let truth = common::infinite_critical_potential("0.5");
    let ways = [(80, " --observables rho"), (135, ""), (135, " --observables rho --method paper")];
    for (bond, flags) in ways {
        let arguments = format!("transition {}{flags}", Case { bond, ..LARGEST }.flags());
        let transition = Job::new(PROGRAM, &arguments).must_succeed();
        let found = &common::json(&arguments)["transitions"][0]["rho_fit"]["mu_c"];
        let errors = truth.iter().enumerate().map(|(n, truth)| found[n].as_f64().map_or(f64::INFINITY, |x| x - truth));
        let worst = errors.map(f64::abs).fold(0.0, f64::max);
        row([
            &format!("`transition --bond {bond}{flags}`, whole program"),
            &transition,
            &"the first row",
            &format!("{:.2}× the time; μc_n within {worst:.1e}", transition.seconds / point.seconds),
        ]);
    }
}

fn volume_row() {
    let case = Case { extent: 1024, nmax: 2, bond: 64 };
    let huge = case.ours().must_succeed();
    let small = Case { extent: 32, ..case }.ours().must_succeed();
    let growth =
        format!("{:.1}× the time, {:.1}× the memory", huge.seconds / small.seconds, huge.megabytes / small.megabytes);
    row([&case, &huge, &format!("32×32: {small}"), &growth]);
}

fn time_point(case: Case) -> osghotrg::Result<serde_json::Value> {
    let mut params = Params::default();
    params.lattice = Lattice::new(&[case.extent; 2])?;
    params.nmax = case.nmax;
    params.bond = case.bond;
    params.mu = vec![MU];
    let timing = measure::point(&params)?;
    let flop_rate = timing.merge_flops / timing.merges.as_secs_f64();
    Ok(serde_json::json!({ "seconds": timing.total.as_secs_f64(), "f0": timing.f0, "flop_rate": flop_rate }))
}

/// Making the random tensor is part of the time, as it is for TeNPy.
fn time_step() -> osghotrg::Result<serde_json::Value> {
    let started = Instant::now();
    rayon::scope(|_| measure::random_step([12, 24, 12], 48))?;
    Ok(serde_json::json!({ "seconds": started.elapsed().as_secs_f64() }))
}

fn main() -> osghotrg::Result<()> {
    let arguments: Vec<String> = std::env::args().skip(1).filter(|argument| argument != "--bench").collect();
    let number = |word: &str| word.parse().expect("a whole number");
    let report = match arguments.iter().map(String::as_str).collect::<Vec<_>>()[..] {
        ["point", extent, nmax, bond] => {
            time_point(Case { extent: number(extent), nmax: number(nmax), bond: number(bond) })?
        }
        ["step"] => time_step()?,
        ["products", seconds] => {
            let duration = Duration::from_secs_f64(seconds.parse().expect("a number"));
            serde_json::json!({ "flop_rate": measure::sustained_flop_rate(PRODUCT_SIZE, duration) })
        }
        ref rest => {
            table(rest.first().copied());
            return Ok(());
        }
    };
    println!("{report}");
    Ok(())
}
