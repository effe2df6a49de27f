//! Amounts of memory, and how much of it this process may use.

use std::fmt;
use std::str::FromStr;
use std::sync::LazyLock;

use itertools::Itertools;
use serde::Serialize;
use sysinfo::{ProcessRefreshKind, ProcessesToUpdate, System};

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Serialize)]
pub struct Bytes(pub u64);

const UNITS: [(&str, f64); 4] = [("TB", 1e12), ("GB", 1e9), ("MB", 1e6), ("kB", 1e3)];
const ADDRESS_SPACE: &str = "Max address space";
/// The lower of `ulimit -v` and `ulimit -d`.
static HARD_LIMIT: LazyLock<Option<u64>> = LazyLock::new(|| {
    let limits = std::fs::read_to_string("/proc/self/limits").ok()?;
    [ADDRESS_SPACE, "Max data size"].into_iter().filter_map(|name| first_number(&limits, name)).min()
});

impl Bytes {
    pub fn of_numbers(count: f64) -> Self {
        Self((count * size_of::<f64>() as f64) as u64)
    }

    /// Four fifths of the tightest of: free memory, the control groups' limits, `ulimit -v` and `ulimit -d`.
    pub fn available() -> Self {
        const IF_UNKNOWN: u64 = 4_000_000_000;
        let free = System::new().ok().map(|mut system| {
            system.refresh_memory();
            // macOS counts the active pages of other programs as available.
            system.available_memory().min(system.total_memory().saturating_sub(system.used_memory()))
        });
        let free = free.filter(|&bytes| bytes > 0).unwrap_or(IF_UNKNOWN);
        let read = |path: &str| std::fs::read_to_string(path).unwrap_or_default();
        let groups = cgroup_limit(&read("/proc/self/cgroup"), read);
        Self(HARD_LIMIT.into_iter().chain(groups).fold(free, u64::min) / 5 * 4)
    }

    /// What the process may still allocate, if `ulimit` would make it abort. A fifth of the limit is kept in reserve.
    pub fn headroom() -> Option<Self> {
        let limit = (*HARD_LIMIT)?;
        let kilobytes = first_number(&std::fs::read_to_string("/proc/self/status").ok()?, "VmData:")?;
        Some(Self((limit / 5 * 4).saturating_sub(1024 * kilobytes)))
    }

    /// An amount above `limit` after its qualifier, which becomes `just over` where the two would read alike.
    pub fn beyond(self, limit: Self, qualifier: &str) -> String {
        let amount = self.to_string();
        format!("{} {amount}", if amount == limit.to_string() { "just over" } else { qualifier })
    }

    /// The limit of `ulimit -v`, if there is one.
    pub fn address_space() -> Option<Self> {
        first_number(&std::fs::read_to_string("/proc/self/limits").ok()?, ADDRESS_SPACE).map(Self)
    }

    /// What this process occupies now.
    pub fn resident() -> Option<Self> {
        Usage::now().map(|usage| usage.resident)
    }
}

/// What this process has taken.
#[derive(Clone, Copy)]
pub struct Usage {
    /// On all threads since its start.
    pub processor_seconds: f64,
    pub resident: Bytes,
}

impl Usage {
    pub fn now() -> Option<Self> {
        let (mut system, pid) = (System::new().ok()?, sysinfo::get_current_pid().ok()?);
        let wanted = ProcessRefreshKind::nothing().without_tasks().with_memory().with_cpu();
        system.refresh_processes_specifics(ProcessesToUpdate::Some(&[pid]), false, wanted);
        let process = system.process(pid)?;
        Some(Self { processor_seconds: process.accumulated_cpu_time() as f64 / 1e3, resident: Bytes(process.memory()) })
    }
}

/// The lowest limit on the way from this process's control group to the root, in either version.
fn cgroup_limit(membership: &str, read: impl Fn(&str) -> String) -> Option<u64> {
    let limits = membership.lines().filter_map(|line| {
        let (controllers, path) = line.split_once(':')?.1.split_once(':')?;
        let (mount, files) = match controllers {
            // Beyond `memory.high` a process is slowed to a crawl.
            "" => ("/sys/fs/cgroup", &["memory.max", "memory.high"][..]),
            "memory" => ("/sys/fs/cgroup/memory", &["memory.limit_in_bytes"][..]),
            _ => return None,
        };
        let paths = std::path::Path::new(path).ancestors().cartesian_product(files);
        let texts = paths.map(|(folder, file)| read(&format!("{mount}{}/{file}", folder.display())));
        texts.filter_map(|text| text.trim().parse().ok()).min()
    });
    limits.min()
}

/// On the line that starts with `name`.
fn first_number(text: &str, name: &str) -> Option<u64> {
    let line = text.lines().find_map(|line| line.strip_prefix(name))?;
    line.split_whitespace().next()?.parse().ok()
}

impl fmt::Display for Bytes {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let bytes = self.0 as f64;
        let (unit, size) = UNITS.into_iter().find(|&(_, size)| bytes >= size).unwrap_or(("B", 1.0));
        let decimals = usize::from(bytes / size < 10.0);
        write!(f, "{:.decimals$} {unit}", bytes / size)
    }
}

impl FromStr for Bytes {
    type Err = String;
    fn from_str(text: &str) -> Result<Self, String> {
        let upper = text.trim().to_uppercase();
        let short = upper.trim_end_matches('B').trim_end_matches('I');
        let amount = UNITS.into_iter().find_map(|(unit, size)| {
            Some(short.strip_suffix(&unit[..1].to_uppercase())?.trim().parse::<f64>().ok()? * size)
        });
        match amount {
            Some(bytes) if bytes >= 1.0 && bytes.is_finite() => Ok(Self(bytes as u64)),
            _ => Err(format!("memory = {text} is not allowed: give a size with its unit, such as 500M or 4G")),
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn sizes_are_read_with_their_units() {
        for (text, bytes) in [("4G", 4e9), ("500 MB", 5e8), ("1.5gib", 1.5e9), ("20k", 2e4)] {
            assert_eq!(text.parse(), Ok(Bytes(bytes as u64)));
        }
        for text in ["", "4", "-1G", "NaNG", "lots"] {
            assert!(text.parse::<Bytes>().is_err(), "{text}");
        }
    }

    #[test]
    fn an_amount_beyond_a_limit_never_reads_like_the_limit() {
        let limit = Bytes(10_000_000);
        assert_eq!(Bytes(10_300_000).beyond(limit, "about"), "just over 10 MB");
        assert_eq!(Bytes(10_600_000).beyond(limit, "about"), "about 11 MB");
    }

    #[test]
    fn the_limit_of_a_parent_group_counts() {
        let read = |path: &str| match path {
            "/sys/fs/cgroup/slurm/job/memory.max" => "2000\n".to_string(),
            "/sys/fs/cgroup/user/memory.high" => "1500\n".to_string(),
            _ => "max\n".to_string(),
        };
        assert_eq!(cgroup_limit("0::/slurm/job/step\n", read), Some(2000));
        assert_eq!(cgroup_limit("0::/other\n", read), None);
        assert_eq!(cgroup_limit("0::/user/shell\n", read), Some(1500));
        assert_eq!(first_number("Max address space  4096  unlimited  bytes", ADDRESS_SPACE), Some(4096));
    }
}
