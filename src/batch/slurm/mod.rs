//! The sbatch script of a job array that runs a study.

mod array;
mod history;

use std::path::Path;

use itertools::Itertools;

pub use self::history::logs;
use self::history::{Allowance, Shortage};
use super::runner::{Older, Share};
use crate::analysis::{Forecast, Task};
use crate::error::{Error, Result};
use crate::memory::Bytes;
use crate::progress::Control;
use crate::solvers::{Cost, duration_text};
use crate::store::{Holding, Store};
use crate::study::{Case, refusal};

/// The estimate is mostly good to a factor of three, and a cluster's cores may be slower than ours.
const TIME_MARGIN: f64 = 4.0;
const LEAST: Allowance = Allowance { minutes: 5.0, megabytes: 128.0 };
/// Few clusters grant more than two weeks, or have nodes with more than 512 GB.
const REMARKABLE: Allowance = Allowance { minutes: 14.0 * 1440.0, megabytes: 512_000.0 };
/// The factor on a limit that an earlier submission has hit.
const AFTER_A_SHORTAGE: f64 = 2.0;
/// The factor on the memory that a refusal names, which is only what the next stage needs.
const BEYOND_A_REFUSAL: f64 = 2.5;

/// The options of a script, each with the variables of the environment that sbatch lets outrank it.
const RIVALS: [(&str, &[&str]); 9] = [
    ("--job-name", &["SBATCH_JOB_NAME"]),
    ("--array", &["SBATCH_ARRAY_INX"]),
    ("--cpus-per-task", &["SBATCH_CPUS_PER_TASK"]),
    ("--time", &["SBATCH_TIMELIMIT"]),
    ("--mem", &["SBATCH_MEM_PER_NODE", "SBATCH_MEM_PER_CPU", "SBATCH_MEM_PER_GPU"]),
    ("--partition", &["SBATCH_PARTITION"]),
    ("--account", &["SBATCH_ACCOUNT"]),
    ("--output", &["SBATCH_OUTPUT", "SBATCH_ERROR"]),
    ("--open-mode", &["SBATCH_OPEN_MODE"]),
];

pub struct Request {
    pub partition: Option<String>,
    pub account: Option<String>,
    pub cpus: usize,
    /// The most array elements, beside the cluster's limit.
    pub max_array: Option<usize>,
    pub minutes: Option<usize>,
    pub memory: Option<Bytes>,
    pub older: Older,
}

pub struct Script {
    pub text: String,
    /// `None` if it is a single job.
    pub elements: Option<usize>,
    pub tasks: usize,
    /// What the user should know before submitting it.
    pub remarks: Vec<String>,
}

impl Script {
    /// The variables that are set, and would take the place of one of its options.
    pub fn rivals(&self) -> Vec<&'static str> {
        let own = RIVALS.into_iter().filter(|(option, _)| self.text.contains(&format!("#SBATCH {option}=")));
        own.flat_map(|(_, variables)| variables).copied().filter(|name| std::env::var_os(name).is_some()).collect()
    }
}

/// The script for the tasks that the store lacks, or `None` if all are done.
pub fn script(cases: &[Case], store: &Store, program: &Path, request: &Request) -> Result<Option<Script>> {
    let most_elements = array::most_elements(request.max_array);
    let count = cases.len().min(most_elements).max(1);
    let remaining = cases.iter().map(|case| Remaining::of(&case.task, store, request.older)).collect_vec();
    let forecast = Forecast::of(remaining.iter().flatten().map(|open| &open.task), &Control::default());
    let costs = remaining.iter().map(|open| Some(open.as_ref()?.cost(&forecast))).collect_vec();
    let open_costs = |share: Share| share.positions(cases.len()).filter_map(|position| costs[position]).collect_vec();
    let open = Share::each_of(count).filter(|&share| !open_costs(share).is_empty()).collect_vec();
    if open.is_empty() {
        return Ok(None);
    }
    let seconds = open.iter().map(|&share| open_costs(share).into_iter().sum::<Cost>().seconds_on(request.cpus));
    let minutes = seconds.fold(0.0, f64::max) / 60.0;
    let named = remaining.iter().flatten().filter_map(|open| open.named_memory).max().unwrap_or_default();
    let likely = costs.iter().flatten().copied().sum::<Cost>().memory_on(request.cpus);
    let bytes = (forecast.most_memory(likely).0 as f64).max(BEYOND_A_REFUSAL * named.0 as f64);
    let safe = Allowance { minutes: TIME_MARGIN * minutes, megabytes: bytes / 1e6 };
    let shortages = history::shortages(store).into_iter().filter(|shortage| !open_costs(shortage.share).is_empty());
    let (allowance, mut remarks) = allowance(safe, likely.max(named), &shortages.collect_vec(), request);
    if request.minutes.is_none() {
        remarks.extend(forecast.caveat());
    }

    let is_array = most_elements > 0;
    let mut options = vec!["--job-name=osghotrg".to_string()];
    options.extend(
        is_array.then(|| format!("--array={}", array::list(&open.iter().map(|share| share.index()).collect_vec()))),
    );
    options.extend(resources(allowance, request)?);
    let [pattern, log] =
        if is_array { ["%A-%a", "$SLURM_ARRAY_JOB_ID-$SLURM_ARRAY_TASK_ID"] } else { ["%j", "$SLURM_JOB_ID"] };
    // Slurm writes its notices of limits there, and a requeued job must not erase them.
    options.extend([format!("--output={}", output(&logs(store), pattern)?), "--open-mode=append".into()]);

    let share = if is_array { format!("$SLURM_ARRAY_TASK_ID/{count}") } else { "1/1".into() };
    let refresh = if request.older == Older::Refresh { " --refresh" } else { "" };
    let text = format!(
        "#!/bin/sh\n{}\n\nfolder={}\nprogram={}\n\nmkdir -p \"$folder/logs\"\nexec >>\"$folder/logs/{log}.log\" 2>&1\necho \"{}\"\n\
         exec \"$program\" run \"$folder/run.ron\" --out \"$folder\" --memory {}M{refresh} --task \"{share}\"\n",
        options.iter().map(|option| format!("#SBATCH {option}")).join("\n"),
        shell_word(store.folder())?,
        shell_word(program)?,
        history::header(&share, allowance),
        allowance.megabytes,
    );
    Ok(Some(Script { text, elements: is_array.then_some(open.len()), tasks: costs.iter().flatten().count(), remarks }))
}

/// What to ask for, and what there is to say about it. A task is `likely` to take that much memory.
fn allowance(safe: Allowance, likely: Bytes, shortages: &[Shortage], request: &Request) -> (Allowance, Vec<String>) {
    let hit =
        |limit: fn(&Allowance) -> f64| shortages.iter().map(|shortage| limit(&shortage.allowance)).fold(0.0, f64::max);
    let [hit_minutes, hit_megabytes] = [hit(|hit| hit.minutes), hit(|hit| hit.megabytes)];
    let minutes = safe.minutes.max(LEAST.minutes).max(AFTER_A_SHORTAGE * hit_minutes);
    let megabytes = safe.megabytes.max(LEAST.megabytes).max(AFTER_A_SHORTAGE * hit_megabytes);
    let minutes = request.minutes.map_or(minutes, |minutes| minutes as f64).ceil();
    let megabytes = request.memory.map_or(megabytes, |memory| memory.0 as f64 / 1e6).ceil();

    let time = |minutes: f64| duration_text(60.0 * minutes);
    let memory = |megabytes: f64| Bytes((1e6 * megabytes) as u64);
    let remarks = [
        (
            hit_minutes > 0.0,
            format!("an earlier job ran out of time at {}; this one asks for {}", time(hit_minutes), time(minutes)),
        ),
        (
            hit_megabytes > 0.0,
            format!(
                "an earlier job ran out of memory at {}; this one asks for {}",
                memory(hit_megabytes),
                memory(megabytes)
            ),
        ),
        (memory(megabytes) < likely, format!("a task may need {likely}, which is more than --memory allows")),
        (
            minutes > REMARKABLE.minutes,
            format!("it asks for {}, which few clusters grant; lower D or raise --cpus", time(minutes)),
        ),
        (
            megabytes > REMARKABLE.megabytes,
            format!("it asks for {} of memory, which few nodes have; lower D", memory(megabytes)),
        ),
    ];
    (Allowance { minutes, megabytes }, remarks.into_iter().filter(|remark| remark.0).map(|remark| remark.1).collect())
}

fn resources(Allowance { minutes, megabytes }: Allowance, request: &Request) -> Result<Vec<String>> {
    let minutes = minutes as usize;
    let mut options = vec![
        format!("--cpus-per-task={}", request.cpus),
        format!("--time={}-{:02}:{:02}:00", minutes / 1440, minutes / 60 % 24, minutes % 60),
        format!("--mem={megabytes}M"),
    ];
    for (option, name) in [("partition", &request.partition), ("account", &request.account)] {
        let Some(name) = name else { continue };
        if name.is_empty() || !name.chars().all(|symbol| symbol.is_ascii_alphanumeric() || "_-.,@+".contains(symbol)) {
            return Err(refusal(option, name, "use letters, digits and _ - . , @ +").into());
        }
        options.push(format!("--{option}={name}"));
    }
    Ok(options)
}

/// The log of a job, as sbatch reads a path. It cannot spell a backslash or a line break, so Slurm's notices
/// then go to the folder from which the job is submitted.
fn output(logs: &Path, pattern: &str) -> Result<String> {
    let folder = absolute(logs)?;
    if folder.contains(|symbol: char| symbol == '\\' || symbol.is_control()) {
        return Ok(format!("osghotrg-{pattern}.log"));
    }
    Ok(format!("\"{}/{pattern}.log\"", folder.replace('%', "%%").replace('"', "\\\"")))
}

/// Whether a file that starts like this was written from [`script`].
pub fn is_own(head: &str) -> bool {
    head.lines().any(|line| line == "#SBATCH --job-name=osghotrg")
}

/// What is left to do of a task.
struct Remaining {
    /// At the D from which a tolerance goes on.
    task: Task,
    /// What it lacked last time. Asking for the same memory again would stop it at the same place.
    named_memory: Option<Bytes>,
}

impl Remaining {
    fn of(task: &Task, store: &Store, older: Older) -> Option<Self> {
        let (bond, cause) = match store.read(task) {
            Holding::Current(_) => return None,
            Holding::Older(_) if older == Older::Keep => return None,
            Holding::Unfinished(mut outcome) => {
                (task.solver.finer(outcome.bond), outcome.warnings.pop().map(|warning| warning.text))
            }
            Holding::Failed(cause) => (task.bond(), Some(cause)),
            _ => (task.bond(), None),
        };
        Some(Self { task: task.with_bond(bond), named_memory: cause.as_deref().and_then(history::memory_named_in) })
    }

    fn cost(&self, forecast: &Forecast) -> Cost {
        [forecast.cost(&self.task), self.task.cost_beyond(forecast)].into_iter().sum()
    }
}

fn absolute(path: &Path) -> Result<String> {
    let absolute = std::path::absolute(path).map_err(|cause| Error::io("find", path, cause))?;
    absolute
        .to_str()
        .map(String::from)
        .ok_or_else(|| refusal("path", &path.to_string_lossy(), "a script needs a path in UTF-8").into())
}

fn shell_word(path: &Path) -> Result<String> {
    let text = absolute(path)?;
    Ok(shlex::try_quote(&text).map_err(|cause| refusal("path", &text, cause))?.into())
}
