//! Scores the estimate on random commands: `cargo bench --bench estimate -- [SEED [COUNT]]`. It needs GNU time.
//!
//! Every command runs on one thread, and is judged by its processor time and its peak of memory.

#[path = "../tests/common/mod.rs"]
mod common;

use std::process::Command;

use common::{PROGRAM, Workplace, succeed, text, try_json};
use fastrand::Rng;

/// The seconds that the commands are meant to take, in turn.
const AIMS: [f64; 20] =
    [25., 25., 60., 25., 25., 25., 25., 25., 60., 25., 25., 200., 25., 25., 60., 25., 25., 25., 25., 40.];
/// A shorter run is not scored.
const LEAST_SECONDS: f64 = 10.0;

struct Kind {
    lattices: &'static [&'static str],
    flavours: usize,
    highest_nmax: usize,
    first_bond: f64,
}

const PLANE: Kind = Kind {
    lattices: &["8", "12", "16", "32", "64", "4x32", "8x24", "256"],
    flavours: 1,
    highest_nmax: 4,
    first_bond: 32.,
};
const CUBE: Kind =
    Kind { lattices: &["4x4x4", "8x8x8", "4x8x8", "2x8x8", "16x16x16"], flavours: 1, highest_nmax: 2, first_bond: 8. };
const HYPERCUBE: Kind =
    Kind { lattices: &["4x4x4x4", "2x4x4x4", "4x8x8x8", "8x8x8x8"], flavours: 1, highest_nmax: 1, first_bond: 4. };
const TWO_FLAVOURS: Kind = Kind { flavours: 2, highest_nmax: 1, first_bond: 20., ..PLANE };
const INFINITE: Kind = Kind { lattices: &["inf"], flavours: 1, highest_nmax: 3, first_bond: 100. };
const KINDS: [Kind; 10] = [PLANE, CUBE, PLANE, HYPERCUBE, TWO_FLAVOURS, PLANE, INFINITE, CUBE, PLANE, HYPERCUBE];

fn pick<T: Copy>(random: &mut Rng, options: &[T]) -> T {
    options[random.usize(..options.len())]
}

/// A command without its D.
fn draw(kind: &Kind, random: &mut Rng) -> String {
    let mass = pick(random, &[0.05, 0.1, 0.15, 0.25, 0.4, 0.6, 0.9_f64]);
    let near_the_step = mass.asinh() + 0.25;
    let job = match random.usize(..5) {
        0 => "point".into(),
        1 | 2 => format!("point --mu {:.2}", 1.2 * near_the_step * random.f64()),
        3 => format!("scan --mu 0:{:.2} --points 7", 2.0 * near_the_step * kind.flavours as f64),
        _ => "transition".into(),
    };
    let (lattice, nmax) = (pick(random, kind.lattices), random.usize(..=kind.highest_nmax));
    let masses = vec![mass.to_string(); kind.flavours].join(",");
    let more = pick(random, &["", "", "", " --errors", " --colors 2", " --observables f,rho", " --method paper"]);
    format!("{job} -L {lattice} --nmax {nmax} -m {masses}{more}")
}

/// The command at a D whose estimate is near `aim`, with that estimate. `None` if there is no such D.
fn near(aim: f64, family: &str, mut bond: f64) -> Option<(String, f64)> {
    let power = if family.contains("inf") { 2.5 } else { 6.0 };
    for _ in 0..4 {
        let command = format!("{family} -D {bond}");
        let seconds = try_json(&format!("estimate --job {command} --threads 1"))?["seconds"].as_f64()?;
        if (0.7..1.5).contains(&(seconds / aim)) {
            return Some((command, seconds));
        }
        bond = (bond * (aim / seconds).powf(1.0 / power).min(2.0)).round();
    }
    None
}

struct Measured {
    seconds: f64,
    megabytes: f64,
    /// What `slurm` asks for.
    slurm_megabytes: f64,
}

/// `None` if the command fails.
fn measure(command: &str) -> Option<Measured> {
    let mut timed = Command::new("time");
    timed.args(["-f", "%U %S %M", PROGRAM]).args(command.split(' ')).args(["--threads", "1", "--format", "json"]);
    let output = timed.output().ok().filter(|output| output.status.success())?;
    let usage = Vec::from_iter(text(&output.stderr).lines().last()?.split(' ').map(|x| x.parse::<f64>().unwrap()));

    let place = Workplace::new();
    place.write("plan.json", &text(&output.stdout));
    succeed(&mut place.command("slurm plan.json --out results --cpus 1"));
    let script = place.read("results/job.sbatch");
    let request = script.lines().find_map(|line| line.strip_prefix("#SBATCH --mem=")?.strip_suffix('M')?.parse().ok());
    Some(Measured { seconds: usage[0] + usage[1], megabytes: 1.024e-3 * usage[2], slurm_megabytes: request? })
}

fn main() {
    let mut arguments = std::env::args().filter_map(|argument| argument.parse().ok());
    let mut random = Rng::with_seed(arguments.next().unwrap_or(1));
    let count = arguments.next().unwrap_or(20) as usize;
    let (mut of_time, mut of_memory) = (Vec::new(), Vec::new());
    println!("| Command | Seconds | Estimate / measured | Peak in MB | Slurm / peak |\n|---|---|---|---|---|");
    while of_time.len() < count {
        let (kind, aim) = (&KINDS[of_time.len() % KINDS.len()], AIMS[of_time.len() % AIMS.len()]);
        let Some((command, estimate)) = near(aim, &draw(kind, &mut random), kind.first_bond) else { continue };
        let Some(Measured { seconds, megabytes, slurm_megabytes }) = measure(&command) else {
            eprintln!("{command} failed");
            continue;
        };
        if seconds < LEAST_SECONDS {
            eprintln!("{command} took only {seconds:.0} s, against {estimate:.0} s");
            continue;
        }
        let (time, memory) = (estimate / seconds, slurm_megabytes / megabytes);
        println!("| `{command}` | {seconds:.0} | {time:.2} | {megabytes:.0} | {memory:.1} |");
        of_time.push(time);
        of_memory.push(memory);
    }
    of_time.sort_by(f64::total_cmp);
    of_memory.sort_by(f64::total_cmp);
    let close = of_time.iter().filter(|ratio| (1.0 / 3.0..=3.0).contains(*ratio)).count();
    println!("\nTime: {close} of {count} within 3×, and the lowest at {:.2}.", of_time[0]);
    println!("Slurm's memory: the lowest at {:.1}, and the median at {:.1}.", of_memory[0], of_memory[count / 2]);
}
