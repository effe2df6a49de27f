//! What earlier submissions ran out of, from their logs.

use std::path::{Path, PathBuf};

use itertools::Itertools;

use crate::batch::runner::Share;
use crate::memory::Bytes;
use crate::store::Store;

/// In lower case, as slurmstepd writes them.
const OUT_OF_TIME: &str = "due to time limit";
const OUT_OF_MEMORY: [&str; 5] =
    ["oom-kill", "oom_kill", "out of memory", "out-of-memory", "exceeded job memory limit"];
const HEADER: &str = "osghotrg: share";

/// What an element may take.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct Allowance {
    pub minutes: f64,
    pub megabytes: f64,
}

/// A limit that the tasks of a share have hit. The other one is 0.
pub struct Shortage {
    pub share: Share,
    pub allowance: Allowance,
}

pub fn logs(store: &Store) -> PathBuf {
    store.folder().join("logs")
}

/// The line with which each start of an element opens its log.
pub fn header(share: &str, Allowance { minutes, megabytes }: Allowance) -> String {
    format!("{HEADER} {share} has {minutes} minutes and {megabytes} MB")
}

fn read_header(line: &str) -> Option<(Share, Allowance)> {
    let [share, _, minutes, _, _, megabytes, _] = line.split_once(HEADER)?.1.split_whitespace().collect_array()?;
    Some((share.parse().ok()?, Allowance { minutes: minutes.parse().ok()?, megabytes: megabytes.parse().ok()? }))
}

pub fn shortages(store: &Store) -> Vec<Shortage> {
    let read = |path: &Path| String::from_utf8_lossy(&std::fs::read(path).unwrap_or_default()).into_owned();
    let files = std::fs::read_dir(logs(store)).into_iter().flatten().flatten().map(|entry| entry.path());
    files.flat_map(|path| in_log(&read(&path))).collect()
}

fn in_log(log: &str) -> Vec<Shortage> {
    let mut latest = None;
    let shortage = |line: &str| {
        latest = read_header(line).or(latest);
        let (share, Allowance { minutes, megabytes }) = latest?;
        let line = line.to_lowercase();
        let allowance = Allowance {
            minutes: if line.contains(OUT_OF_TIME) { minutes } else { 0.0 },
            megabytes: if OUT_OF_MEMORY.iter().any(|notice| line.contains(notice)) { megabytes } else { 0.0 },
        };
        (allowance != Allowance::default()).then_some(Shortage { share, allowance })
    };
    log.lines().filter_map(shortage).collect()
}

/// The largest amount that the program's own refusal for lack of memory names.
pub fn memory_named_in(cause: &str) -> Option<Bytes> {
    let words = cause.split_whitespace().map(|word| word.trim_end_matches([',', ';', ':']));
    let amounts = words.tuple_windows().filter_map(|(number, unit)| format!("{number}{unit}").parse().ok());
    amounts.max().filter(|_| cause.contains("of memory"))
}
