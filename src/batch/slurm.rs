//! The sbatch script of a job array that runs a study.

use std::path::Path;

use itertools::Itertools;

use super::runner::{Older, Share};
use crate::analysis::Task;
use crate::engine::Cost;
use crate::error::{Error, Result};
use crate::store::{Entry, Store};
use crate::study::{Case, refusal};

/// The estimate is good to a factor of two, and a cluster's cores may be slower than ours.
const TIME_MARGIN: f64 = 4.0;
const MEMORY_MARGIN: f64 = 2.5;
const LEAST_MINUTES: f64 = 5.0;
const LEAST_MEGABYTES: f64 = 256.0;
/// Slurm's default MaxArraySize. The highest index must stay below it.
const USUAL_ARRAY_SIZE: usize = 1001;

pub struct Request {
    pub partition: Option<String>,
    pub account: Option<String>,
    pub cpus: usize,
    /// The most array elements; the cluster's limit if `None`.
    pub max_array: Option<usize>,
    pub minutes: Option<usize>,
    pub older: Older,
}

pub struct Script {
    pub text: String,
    pub elements: usize,
    pub tasks: usize,
}

/// The script for the tasks that the store lacks, or `None` if all are done.
pub fn script(cases: &[Case], store: &Store, program: &Path, request: &Request) -> Result<Option<Script>> {
    let count = cases.len().min(request.max_array.unwrap_or_else(|| cluster_array_size() - 1)).max(1);
    let open_costs = |share: Share| {
        let tasks = share.positions(cases.len()).map(|position| &cases[position].task);
        tasks.filter_map(|task| remaining_cost(task, store, request.older)).collect_vec()
    };
    let open: Vec<(Share, Vec<Cost>)> =
        Share::each_of(count).map(|share| (share, open_costs(share))).filter(|open| !open.1.is_empty()).collect();
    if open.is_empty() {
        return Ok(None);
    }
    let seconds =
        open.iter().map(|(_, costs)| costs.iter().map(|cost| cost.seconds_on(request.cpus)).sum()).fold(0.0, f64::max);
    let bytes = open.iter().flat_map(|open| &open.1).map(|cost| cost.memory.0).max().unwrap_or(0) as f64;
    let minutes = request.minutes.unwrap_or((TIME_MARGIN * seconds / 60.0).max(LEAST_MINUTES).ceil() as usize);
    let megabytes = (MEMORY_MARGIN * bytes / 1e6).max(LEAST_MEGABYTES).ceil();

    let mut options = vec![
        "--job-name=osghotrg".to_string(),
        format!("--array={}", ranges(open.iter().map(|open| open.0.index()))),
        format!("--cpus-per-task={}", request.cpus),
        format!("--time={}-{:02}:{:02}:00", minutes / 1440, minutes / 60 % 24, minutes % 60),
        format!("--mem={megabytes}M"),
        // Slurm has its own rules for paths, so the script opens its log itself.
        "--output=/dev/null".to_string(),
    ];
    for (option, name) in [("partition", &request.partition), ("account", &request.account)] {
        let Some(name) = name else { continue };
        if name.is_empty() || !name.chars().all(|symbol| symbol.is_ascii_alphanumeric() || "_-.,@+".contains(symbol)) {
            return Err(refusal(option, name, "use letters, digits and _ - . , @ +").into());
        }
        options.push(format!("--{option}={name}"));
    }
    let refresh = if request.older == Older::Refresh { " --refresh" } else { "" };
    let text = format!(
        "#!/bin/sh\n{}\n\nfolder={}\nprogram={}\n\nmkdir -p \"$folder/logs\"\n\
         exec \"$program\" run \"$folder/run.ron\" --out \"$folder\" --memory {megabytes}M{refresh} \\\n    \
         --task \"$SLURM_ARRAY_TASK_ID/{count}\" >\"$folder/logs/$SLURM_ARRAY_JOB_ID-$SLURM_ARRAY_TASK_ID.log\" 2>&1\n",
        options.iter().map(|option| format!("#SBATCH {option}")).join("\n"),
        shell_word(store.folder())?,
        shell_word(program)?,
    );
    Ok(Some(Script { text, elements: open.len(), tasks: open.iter().map(|open| open.1.len()).sum() }))
}

/// Whether a file that starts like this was written from [`script`].
pub fn is_own(head: &str) -> bool {
    head.lines().any(|line| line == "#SBATCH --job-name=osghotrg")
}

/// `None` if nothing is left to do.
fn remaining_cost(task: &Task, store: &Store, older: Older) -> Option<Cost> {
    match store.read(task) {
        Entry::Current(_) => None,
        Entry::Older(_) if older == Older::Keep => None,
        // Asking for the same memory again would stop it at the same D.
        Entry::Unfinished(outcome) => Some(task.cost_beyond(outcome.bond)),
        _ => Some(task.cost()),
    }
}

fn shell_word(path: &Path) -> Result<String> {
    let absolute = std::path::absolute(path).map_err(|cause| Error::io("find", path, cause))?;
    let quoted = absolute.to_str().and_then(|text| shlex::try_quote(text).ok());
    quoted
        .map(String::from)
        .ok_or_else(|| refusal("path", &path.to_string_lossy(), "a script needs a path in UTF-8").into())
}

fn cluster_array_size() -> usize {
    let output = std::process::Command::new("scontrol").args(["show", "config"]).output().ok();
    let config = output.map(|output| String::from_utf8_lossy(&output.stdout).into_owned()).unwrap_or_default();
    let size = config
        .lines()
        .find_map(|line| line.strip_prefix("MaxArraySize")?.trim_start_matches([' ', '=']).trim().parse().ok());
    size.filter(|&size| size > 1).unwrap_or(USUAL_ARRAY_SIZE)
}

/// Rising numbers as `1-3,7`.
fn ranges(numbers: impl Iterator<Item = usize>) -> String {
    let runs = numbers
        .map(|n| (n, n))
        .coalesce(|run, next| if run.1 + 1 == next.0 { Ok((run.0, next.1)) } else { Err((run, next)) });
    runs.map(|(first, last)| if first == last { first.to_string() } else { format!("{first}-{last}") }).join(",")
}
