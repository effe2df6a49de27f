//! Measures, fits and checks the estimate of time and memory. `docs/performance.md` says how to use it.

mod families;
mod fit;
mod measurement;
mod score;

use std::time::Duration;

use clap::{Parser, Subcommand};
use fastrand::Rng;
use itertools::Itertools;
use osghotrg::measure::Case;

use self::families::Choice;
use self::fit::{Example, Weights};
use self::measurement::Measurement;
use self::score::Score;

type Result<T> = std::result::Result<T, Box<dyn std::error::Error>>;

const MEASURED: &str = concat!(env!("CARGO_MANIFEST_DIR"), "/benches/estimate/measured.csv");
const WEIGHTS: &str = concat!(env!("CARGO_MANIFEST_DIR"), "/assets/cost_weights.csv");
/// A run is stopped when it has taken this many times the seconds that were aimed at.
const PATIENCE: f64 = 6.0;

#[derive(Parser)]
struct Arguments {
    #[command(subcommand)]
    action: Option<Action>,
    /// Which commands `check` and `measure` draw
    #[arg(long, global = true, value_enum, default_value = "all")]
    among: Choice,
    /// For `check`
    #[arg(long, global = true, default_value = "1")]
    threads: usize,
    /// Cargo passes this.
    #[arg(long, global = true, hide = true)]
    bench: bool,
}

#[derive(Subcommand)]
enum Action {
    /// Compares the estimate with new random commands of 0.5 to 10 s (the default)
    Check { seed: u64, count: usize },
    /// Prints rows for measured.csv: random commands at rising D, until each takes up to `seconds`
    Measure { seed: u64, count: usize, seconds: f64 },
    /// Prints the row of one command
    Row { command: String, seconds: f64 },
    /// Fits the weights to four fifths of measured.csv, and scores the rest
    Validate,
    /// Fits the weights to all of measured.csv, and writes them
    Fit,
    #[command(hide = true)]
    Attempt { command: String, seconds: f64 },
}

fn main() -> Result<()> {
    let Arguments { action, among, threads, .. } = Arguments::parse();
    match action.unwrap_or(Action::Check { seed: 1001, count: 40 }) {
        Action::Check { seed, count } => check(&mut Rng::with_seed(seed), count, among, threads),
        Action::Measure { seed, count, seconds } => measure(&mut Rng::with_seed(seed), count, among, seconds),
        Action::Row { command, seconds } => Measurement::of(&command, seconds, 1)?.print(),
        Action::Validate => validate(),
        Action::Fit => Weights::fitted(&examples()?).write(WEIGHTS),
        Action::Attempt { command, seconds } => measurement::attempt(&command, Duration::from_secs_f64(seconds)),
    }
}

/// Evenly spread in its logarithm.
fn between(random: &mut Rng, least: f64, most: f64) -> f64 {
    least * (most / least).powf(random.f64())
}

fn measure(random: &mut Rng, count: usize, among: Choice, most: f64) -> Result<()> {
    for _ in 0..count {
        let family = among.draw(random);
        let aim = between(random, most / 20.0, most);
        let [least_bond, most_bond] = family.bonds;
        let mut bond = least_bond + random.usize(..=least_bond / 2);
        let Some(first) = Case::new(&family.at(bond)).ok().filter(|case| case.cost().work < 2.0 * most) else {
            continue;
        };
        while bond <= most_bond {
            let Ok(found) = Measurement::of(&family.at(bond), PATIENCE * most, 1) else { break };
            found.print()?;
            if found.seconds > aim || !found.is_complete || first.ignores_bond() {
                break;
            }
            let factor = (2.0 * aim / found.seconds).powf(family.growth.recip()).min(2.2);
            bond = (factor * bond as f64).ceil() as usize;
        }
    }
    Ok(())
}

fn check(random: &mut Rng, count: usize, among: Choice, threads: usize) -> Result<()> {
    const SECONDS: [f64; 2] = [0.5, 10.0];
    let mut score = Score::default();
    println!(
        "| Command | Seconds | Estimate / measured | MB | Likely / measured | Bound / measured |\n|---|---|---|---|---|---|"
    );
    while score.count() < count {
        let family = among.draw(random);
        let aim = between(random, SECONDS[0], SECONDS[1]);
        let cases = (family.bonds[0]..=family.bonds[1])
            .map_while(|bond| Some((bond, Case::new(&family.at(bond)).ok()?.cost())));
        let Some((bond, cost)) = cases.take_while_inclusive(|(_, cost)| cost.work < aim).last() else { continue };
        if !(SECONDS[0]..2.0 * SECONDS[1]).contains(&cost.work) {
            continue;
        }
        // A command that ends with an error says nothing of the cost.
        let Ok(found) = Measurement::of(&family.at(bond), 5.0 * PATIENCE * SECONDS[1], threads) else { continue };
        let ratios = score.add(cost.with_threads(threads), &found);
        println!(
            "| `{}` | {:.1} | {:.2} | {:.0} | {:.2} | {:.2} |",
            found.command, found.seconds, ratios.time, found.megabytes, ratios.likely, ratios.bound
        );
    }
    println!("\n{score}");
    Ok(())
}

fn examples() -> Result<Vec<Example>> {
    let rows: Vec<Measurement> = csv::Reader::from_path(MEASURED)?.deserialize().try_collect()?;
    rows.chunk_by(|x, y| x.family() == y.family()).map(Example::new).collect()
}

fn validate() -> Result<()> {
    /// Below this, the clock's resolution and the start of the process matter.
    const LEAST_SECONDS: f64 = 0.2;
    let mut seen = examples()?;
    Rng::with_seed(1).shuffle(&mut seen);
    let mut unseen = seen.split_off(seen.len() * 4 / 5);
    unseen.retain(|example| seen.iter().all(|other| other.family() != example.family()));
    let weights = Weights::fitted(&seen);
    let mut score = Score::default();
    for example in &unseen {
        let largest = example.runs.iter().rfind(|run| run.measured.is_complete);
        if let Some(run) = largest.filter(|run| run.measured.seconds > LEAST_SECONDS) {
            score.add(run.case.cost_with(&weights.levers(example)), &run.measured);
        }
    }
    println!("{score}");
    Ok(())
}
