//! Prints the table of `docs/performance.md`: `cargo bench --bench speed -- [BASELINE]`.
//!
//! BASELINE is a folder with a numpy implementation, `osghotrg.py`; see `baseline.py`. The Python in
//! `PYTHON` (default `python3`) needs numpy and scipy for it, and `physics-tenpy` for the TeNPy row.
//! Rows whose counterpart is missing say so. Every case runs in a process of its own, under GNU
//! time, so that its peak memory is its own.

use std::process::Command;
use std::time::Instant;

use osghotrg::{Params, measure};

const MU: f64 = 0.66185;
/// Runs of a few seconds are easily disturbed, so the best of this many counts.
const REPEATS: usize = 3;
const PROGRAM: &str = env!("CARGO_BIN_EXE_osghotrg");

/// Extent, nmax and D.
#[derive(Clone, Copy)]
struct Case(usize, usize, usize);

const LARGEST: Case = Case(32, 3, 135);
const DENSE: Case = Case(32, 1, 48);
const SMALL: Case = Case(8, 2, 32);

/// What a child prints (its seconds first), and its peak memory.
struct Measured {
    numbers: Vec<f64>,
    megabytes: f64,
}

impl Measured {
    fn of(words: &[&str], threads: usize) -> Option<Self> {
        let mut command = Command::new("time");
        command.args(["-f", "%e %M"]).args(words).env_remove("OPENBLAS_CORETYPE").env_remove("OPENBLAS_L2_SIZE");
        for name in ["RAYON_NUM_THREADS", "OPENBLAS_NUM_THREADS", "OMP_NUM_THREADS", "MKL_NUM_THREADS"] {
            command.env(name, threads.to_string());
        }
        let output = command.output().expect("the benchmark needs GNU time");
        let last_line = |bytes: &[u8]| -> Option<Vec<f64>> {
            String::from_utf8_lossy(bytes).lines().last()?.split_whitespace().map(|word| word.parse().ok()).collect()
        };
        let [wall, kilobytes] = last_line(&output.stderr).filter(|_| output.status.success())?[..] else { return None };
        Some(Self { numbers: last_line(&output.stdout).unwrap_or(vec![wall]), megabytes: kilobytes * 1.024e-3 })
    }

    fn seconds(&self) -> f64 {
        self.numbers[0]
    }
}

impl std::fmt::Display for Measured {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        write!(f, "{:.*} s, {:.0} MB", if self.seconds() < 1.0 { 3 } else { 1 }, self.seconds(), self.megabytes)
    }
}

impl Case {
    fn words(self) -> [String; 3] {
        [self.0, self.1, self.2].map(|number| number.to_string())
    }

    fn name(self) -> String {
        format!("{0}×{0}, nmax = {1}, D = {2}", self.0, self.1, self.2)
    }

    fn flags(self) -> String {
        format!("--lattice {} --nmax {} --bond {} --mass 0.5 --threads 1", self.0, self.1, self.2)
    }

    /// The best of `repeats` runs in one process; more than one leaves the initial tensor built.
    fn ours(self, threads: usize, repeats: usize) -> Measured {
        let ([extent, nmax, bond], own) = (self.words(), own_path());
        let capped = ["sh", "-c", "ulimit -v 4000000; exec \"$@\"", "sh"];
        let repeats = repeats.to_string();
        Measured::of(&[&capped[..], &[&own, "point", &extent, &nmax, &bond, &repeats]].concat(), threads)
            .expect("a case failed")
    }

    fn baseline(self, folder: Option<&str>, repeats: usize) -> Option<Measured> {
        let [extent, nmax, bond] = self.words();
        Measured::of(&[&python(), &script("baseline.py"), folder?, &extent, &nmax, &bond, &repeats.to_string()], 1)
    }

    /// The estimate over the measurement, for time and for memory.
    fn estimate(self, measured: &Measured) -> String {
        let flags = format!("estimate {} --mu {MU} --observables f,rho --format json", self.flags());
        let output = Command::new(PROGRAM).args(flags.split(' ')).output().expect("the program is built");
        let estimate: serde_json::Value = serde_json::from_slice(&output.stdout).expect("an estimate");
        let [seconds, bytes] = ["seconds", "memory_bytes"].map(|name| estimate[name].as_f64().unwrap_or(f64::NAN));
        format!("{:.2}, {:.2}", seconds / measured.seconds(), bytes / 1e6 / measured.megabytes)
    }
}

fn own_path() -> String {
    std::env::current_exe().expect("this program exists").display().to_string()
}

fn python() -> String {
    std::env::var("PYTHON").unwrap_or("python3".into())
}

fn script(name: &str) -> String {
    format!("{}/benches/{name}", env!("CARGO_MANIFEST_DIR"))
}

fn row(cells: [&dyn std::fmt::Display; 5]) {
    println!("| {} |", cells.map(ToString::to_string).join(" | "));
}

fn against(name: &str, ours: &Measured, other_name: &str, other: Option<Measured>, estimate: &str) {
    let Some(other) = other else { return row([&name, ours, &format!("{other_name}: not available"), &"", &estimate]) };
    let ratio = format!(
        "{:.1}× faster, 1/{:.0} of the memory",
        other.seconds() / ours.seconds(),
        other.megabytes / ours.megabytes
    );
    // Both print f_0 second. A ratio of times means nothing unless the results agree.
    let agreement = other
        .numbers
        .get(1)
        .map_or(String::new(), |f0| format!("; f₀ differs by {:.0e}", (f0 - ours.numbers[1]).abs()));
    row([&name, ours, &format!("{other_name}: {other}"), &(ratio + &agreement), &estimate]);
}

fn table(baseline: Option<&str>) {
    println!("| Case | Measured | Against | Ratio | Estimate / measured (time, memory) |\n|---|---|---|---|---|");
    let [largest, dense, _] = [(LARGEST, 1), (DENSE, 1), (SMALL, 3)].map(|(case, baseline_repeats)| {
        let ours = case.ours(1, REPEATS);
        against(&case.name(), &ours, "numpy", case.baseline(baseline, baseline_repeats), &case.estimate(&ours));
        ours
    });
    let (rate, peak) = (dense.numbers[2], measure::flop_rate(1024));
    let rates = [format!("{:.1} GFLOP/s", rate / 1e9), format!("a 1024×1024 product: {:.1} GFLOP/s", peak / 1e9)];
    row([
        &format!("The merges of {}", DENSE.name()),
        &rates[0],
        &rates[1],
        &format!("{:.0} %", 100.0 * rate / peak),
        &"",
    ]);

    let step = Measured::of(&[&own_path(), "step"], 1).expect("the step failed");
    against(
        "One step, sectors of 12, 24, 12 states",
        &step,
        "TeNPy",
        Measured::of(&[&python(), &script("tenpy_step.py")], 1),
        "",
    );
    for (case, one) in [(LARGEST, &largest), (DENSE, &dense)] {
        let two = case.ours(2, REPEATS);
        row([
            &format!("{}, two threads", case.name()),
            &two,
            &"one thread",
            &format!("{:.2}× faster", one.seconds() / two.seconds()),
            &"",
        ]);
    }

    let words = format!("transition {}", LARGEST.flags());
    let transition = Measured::of(&[&[PROGRAM], &words.split(' ').collect::<Vec<_>>()[..]].concat(), 1)
        .expect("the transition failed");
    row([
        &format!("`transition`, {}", LARGEST.name()),
        &transition,
        &"one point",
        &format!("{:.1}× the time", transition.seconds() / largest.seconds()),
        &"",
    ]);

    let (small, huge) = (Case(32, 2, 64).ours(1, REPEATS), Case(1024, 2, 64).ours(1, REPEATS));
    let growth = format!(
        "{:.1}× the time, {:.1}× the memory",
        huge.seconds() / small.seconds(),
        huge.megabytes / small.megabytes
    );
    row([&Case(1024, 2, 64).name(), &huge, &format!("32×32: {small}"), &growth, &Case(1024, 2, 64).estimate(&huge)]);
    let heaviest = Case(32, 3, 230).ours(1, 1);
    row([&Case(32, 3, 230).name(), &heaviest, &"a cap of 4 GB", &"runs", &Case(32, 3, 230).estimate(&heaviest)]);
}

/// Prints the seconds, f_0 and the flop rate of the merges.
fn time_point(numbers: &[usize]) -> osghotrg::Result<()> {
    let mut params = Params::default();
    (params.lattice, params.nmax, params.bond, params.mu) =
        (osghotrg::Lattice::new(&[numbers[0]; 2])?, numbers[1], numbers[2], vec![MU]);
    let timings = (0..numbers[3]).map(|_| measure::point(&params)).collect::<osghotrg::Result<Vec<_>>>()?;
    if let Some(best) = timings.iter().min_by_key(|timing| timing.total) {
        println!("{} {} {}", best.total.as_secs_f64(), best.f0, best.merge_flops / best.merges.as_secs_f64());
    }
    Ok(())
}

fn main() -> osghotrg::Result<()> {
    let arguments: Vec<String> = std::env::args().skip(1).filter(|argument| argument != "--bench").collect();
    match arguments.first().map(String::as_str) {
        Some("point") => time_point(&arguments[1..].iter().filter_map(|word| word.parse().ok()).collect::<Vec<_>>())?,
        Some("step") => {
            let started = Instant::now();
            rayon::scope(|_| measure::random_step([12, 24, 12], 48))?;
            println!("{}", started.elapsed().as_secs_f64());
        }
        baseline => table(baseline),
    }
    Ok(())
}
