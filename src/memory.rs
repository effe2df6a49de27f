//! Amounts of memory, and how much of it this process may use.

use std::fmt;
use std::str::FromStr;

use serde::Serialize;
use sysinfo::{ProcessRefreshKind, ProcessesToUpdate, System};

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Serialize)]
pub struct Bytes(pub u64);

const UNITS: [(&str, f64); 4] = [("TB", 1e12), ("GB", 1e9), ("MB", 1e6), ("kB", 1e3)];

impl Bytes {
    pub fn of_numbers(count: f64) -> Self {
        Self((count * size_of::<f64>() as f64) as u64)
    }

    /// Four fifths of the tightest of: free memory, the control groups' limits and `ulimit -v`.
    pub fn available() -> Self {
        const IF_UNKNOWN: u64 = 4_000_000_000;
        let free = System::new().ok().map(|mut system| {
            system.refresh_memory();
            system.available_memory()
        });
        let free = free.filter(|&bytes| bytes > 0).unwrap_or(IF_UNKNOWN);
        let read = |path: &str| std::fs::read_to_string(path).unwrap_or_default();
        let groups = cgroup_limit(&read("/proc/self/cgroup"), read);
        let address_space = Self::address_space().map(|limit| limit.0);
        Self(groups.into_iter().chain(address_space).fold(free, u64::min) / 5 * 4)
    }

    /// An amount above `limit` after its qualifier, which becomes `just over` where the two would read alike.
    pub fn beyond(self, limit: Self, qualifier: &str) -> String {
        let amount = self.to_string();
        format!("{} {amount}", if amount == limit.to_string() { "just over" } else { qualifier })
    }

    /// The limit of `ulimit -v`, if there is one.
    pub fn address_space() -> Option<Self> {
        address_space_limit(&std::fs::read_to_string("/proc/self/limits").ok()?).map(Self)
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
        let (mount, file) = match controllers {
            "" => ("/sys/fs/cgroup", "memory.max"),
            "memory" => ("/sys/fs/cgroup/memory", "memory.limit_in_bytes"),
            _ => return None,
        };
        let folders = std::path::Path::new(path).ancestors();
        let texts = folders.map(|folder| read(&format!("{mount}{}/{file}", folder.display())));
        texts.filter_map(|text| text.trim().parse().ok()).min()
    });
    limits.min()
}

fn address_space_limit(limits: &str) -> Option<u64> {
    let line = limits.lines().find_map(|line| line.strip_prefix("Max address space"))?;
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
            _ => "max\n".to_string(),
        };
        assert_eq!(cgroup_limit("0::/slurm/job/step\n", read), Some(2000));
        assert_eq!(cgroup_limit("0::/other\n", read), None);
        assert_eq!(address_space_limit("Max address space  4096  unlimited  bytes"), Some(4096));
    }
}
