//! Fits the weight of each trait on each lever to the logarithms of time and memory.
//!
//! There are about as many weights as examples, so a Gaussian prior pulls each to zero. The misses have heavy
//! tails, and count as in Student's distribution. The steps are those of Levenberg and Marquardt, but on the normal
//! equations, which are quick to form because a task has few traits. A general solver would factorise a dense
//! Jacobian of 15 000 rows in every step.

use faer::prelude::Solve;
use faer::{Mat, Side};
use itertools::{Itertools, iproduct};
use osghotrg::measure::{Case, Lever, LeverKind, Levers, Scope, Trait};
use strum::{EnumCount, VariantArray};

use crate::Result;
use crate::measurement::Measurement;

const STEPS: i32 = 24;
/// The usual miss in the logarithms of time and of memory, and the degrees of freedom of their distribution.
const SCATTER: [f64; 2] = [0.3, 0.2];
const FREEDOM: f64 = 5.0;
/// Added to both times, since the clock ticks in hundredths.
const NEGLIGIBLE_SECONDS: f64 = 0.02;
/// By this much, in the logarithm, the estimate should exceed a run that was stopped.
const BEYOND_A_STOP: f64 = 0.2;
const NUDGE: f64 = 1e-3;

/// The width of the prior. Widths a third larger or smaller gave the same score on unseen examples.
fn leeway(lever: Lever, scope: Scope) -> f64 {
    match (lever.kind(), scope) {
        (LeverKind::Task, Scope::Constant) => 0.15,
        (LeverKind::Power, Scope::Constant) => 0.3,
        (_, Scope::Constant) => 2.0,
        (LeverKind::Theory, Scope::Theory) => 0.6,
        (LeverKind::Run, Scope::Theory) => 0.27,
        (LeverKind::Run, Scope::Run) => 0.15,
        (LeverKind::Power, Scope::Theory | Scope::Run) => 0.04,
        (LeverKind::Task, Scope::Task) => 0.24,
        (LeverKind::Task, _) => 0.12,
        (LeverKind::Theory | LeverKind::Run | LeverKind::Power, _) => 0.0,
    }
}

/// One command at several D.
pub struct Example {
    traits: Vec<Trait>,
    pub runs: Vec<Run>,
}

pub struct Run {
    pub case: Case,
    pub measured: Measurement,
    importance: f64,
}

impl Example {
    pub fn new(rows: &[Measurement]) -> Result<Self> {
        // Long runs are few and matter most. The runs of one example err together.
        let importance =
            |row: &Measurement| (0.25 + row.seconds / 0.6).min(1.0) * (row.seconds / 2.0).max(1.0).powf(0.3);
        let together = rows.iter().map(importance).sum::<f64>().max(1.0).sqrt();
        let run = |row: &Measurement| -> Result<Run> {
            Ok(Run { case: Case::new(&row.command)?, measured: row.clone(), importance: importance(row) / together })
        };
        let runs: Vec<Run> = rows.iter().map(run).try_collect()?;
        Ok(Self { traits: runs[0].case.traits(), runs })
    }

    pub fn family(&self) -> &str {
        self.runs[0].measured.family()
    }
}

impl Run {
    /// Of time and of memory.
    fn misses(&self, levers: &Levers) -> [f64; 2] {
        let Measurement { seconds, megabytes, is_complete, .. } = self.measured;
        let cost = self.case.cost_with(levers);
        let ratios =
            [(cost.work + NEGLIGIBLE_SECONDS) / (seconds + NEGLIGIBLE_SECONDS), cost.memory.0 as f64 / 1e6 / megabytes];
        ratios.map(|ratio| if is_complete { ratio.ln() } else { (ratio.ln() - BEYOND_A_STOP).min(0.0) })
    }
}

/// The part of the normal equations that one example gives, in the shifts of the levers.
struct Slopes {
    gradient: [f64; Lever::COUNT],
    curvature: Mat<f64>,
}

#[derive(Clone)]
pub struct Weights {
    names: Vec<&'static str>,
    /// Lever after lever, and in each trait after trait. The values are in units of their leeway.
    leeways: Vec<f64>,
    values: Vec<f64>,
}

impl Weights {
    pub fn fitted(examples: &[Example]) -> Self {
        let traits = &examples[0].traits;
        let leeways = iproduct!(Lever::VARIANTS, traits).map(|(&lever, own)| leeway(lever, own.scope)).collect_vec();
        let names = traits.iter().map(|own| own.name).collect();
        let mut weights = Self { names, values: vec![0.0; leeways.len()], leeways };
        let mut damping = 3.0;
        for step in 0..STEPS {
            // The data count little at first, so that the constants settle before the traits take a share.
            let scatter = SCATTER.map(|scatter| scatter * (1.0 + 8.0 * 0.75_f64.powi(step)));
            let loss = weights.loss(examples, scatter);
            let (curvature, gradient) = weights.normal_equations(examples, scatter);
            for _ in 0..12 {
                let next = weights.moved(&curvature, &gradient, damping);
                if let Some(next) = next.filter(|next| next.loss(examples, scatter) < loss) {
                    (weights, damping) = (next, damping / 2.5);
                    break;
                }
                damping = 4.0 * damping + 0.1;
            }
            eprintln!("step {} of {STEPS}: loss {loss:.0}", step + 1);
        }
        weights
    }

    fn position(&self, lever: usize, column: usize) -> usize {
        lever * self.names.len() + column
    }

    fn weight(&self, lever: Lever, column: usize) -> f64 {
        let position = self.position(lever as usize, column);
        self.values[position] * self.leeways[position]
    }

    fn shift(&self, lever: Lever, example: &Example) -> f64 {
        example.traits.iter().enumerate().map(|(column, own)| self.weight(lever, column) * own.value).sum()
    }

    pub fn levers(&self, example: &Example) -> Levers {
        Levers::shifted(|lever| self.shift(lever, example))
    }

    fn loss(&self, examples: &[Example], scatter: [f64; 2]) -> f64 {
        let mut loss = self.values.iter().map(|value| value * value).sum();
        for example in examples {
            let levers = self.levers(example);
            for run in &example.runs {
                for (miss, scatter) in run.misses(&levers).into_iter().zip(scatter) {
                    loss += run.importance * (FREEDOM + 1.0) * ((miss / scatter).powi(2) / FREEDOM).ln_1p();
                }
            }
        }
        loss
    }

    fn slopes(&self, example: &Example, scatter: [f64; 2]) -> Slopes {
        let shifts = Lever::VARIANTS.iter().map(|&lever| self.shift(lever, example)).collect_vec();
        let nudged =
            |&moved: &Lever| Levers::shifted(|lever| shifts[lever as usize] + if lever == moved { NUDGE } else { 0.0 });
        let (levers, neighbours) = (self.levers(example), Lever::VARIANTS.iter().map(nudged).collect_vec());
        let mut slopes = Slopes { gradient: [0.0; Lever::COUNT], curvature: Mat::zeros(Lever::COUNT, Lever::COUNT) };
        for run in &example.runs {
            let beside = neighbours.iter().map(|levers| run.misses(levers)).collect_vec();
            for (which, miss) in run.misses(&levers).into_iter().enumerate() {
                let by_lever = beside.iter().map(|misses| (misses[which] - miss) / NUDGE).collect_vec();
                let trust = run.importance * (FREEDOM + 1.0) / (FREEDOM * scatter[which].powi(2) + miss * miss);
                for (i, slope) in by_lever.iter().enumerate() {
                    slopes.gradient[i] += trust * slope * miss;
                    by_lever
                        .iter()
                        .enumerate()
                        .for_each(|(j, other)| slopes.curvature[(j, i)] += trust * slope * other);
                }
            }
        }
        slopes
    }

    /// The lower triangle of the curvature, and the gradient. Both include the prior.
    fn normal_equations(&self, examples: &[Example], scatter: [f64; 2]) -> (Mat<f64>, Mat<f64>) {
        struct Term {
            lever: usize,
            position: usize,
            factor: f64,
        }
        let count = self.values.len();
        let (mut curvature, mut gradient) =
            (Mat::identity(count, count), Mat::from_fn(count, 1, |i, _| self.values[i]));
        for example in examples {
            let slopes = self.slopes(example, scatter);
            let acting = (0..Lever::COUNT).filter(|&lever| slopes.curvature[(lever, lever)] > 1e-7);
            let term = |(lever, (column, own)): (usize, (usize, &Trait))| {
                let position = self.position(lever, column);
                Term { lever, position, factor: own.value * self.leeways[position] }
            };
            let terms = iproduct!(acting, example.traits.iter().enumerate()).map(term);
            let terms = terms.filter(|term| term.factor != 0.0).collect_vec();
            for (first, own) in terms.iter().enumerate() {
                gradient[(own.position, 0)] += slopes.gradient[own.lever] * own.factor;
                for other in &terms[first..] {
                    curvature[(other.position, own.position)] +=
                        slopes.curvature[(other.lever, own.lever)] * own.factor * other.factor;
                }
            }
        }
        (curvature, gradient)
    }

    fn moved(&self, curvature: &Mat<f64>, gradient: &Mat<f64>, damping: f64) -> Option<Self> {
        let mut damped = curvature.clone();
        (0..damped.nrows()).for_each(|i| damped[(i, i)] += damping);
        let step = damped.llt(Side::Lower).ok()?.solve(gradient);
        let values = self.values.iter().enumerate().map(|(i, value)| value - step[(i, 0)]).collect();
        Some(Self { values, ..self.clone() })
    }

    pub fn write(&self, path: &str) -> Result<()> {
        let mut table = csv::Writer::from_path(path)?;
        table.write_record(["lever"].iter().chain(&self.names))?;
        for &lever in Lever::VARIANTS {
            // Adding zero takes the sign off −0.
            let rounded = |column| ((1e3 * self.weight(lever, column)).round() / 1e3 + 0.0).to_string();
            table.write_record(
                [<&str>::from(lever).to_string()].into_iter().chain((0..self.names.len()).map(rounded)),
            )?;
        }
        Ok(table.flush()?)
    }
}
