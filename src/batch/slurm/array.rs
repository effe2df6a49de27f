//! What a cluster allows of a job array.

use itertools::Itertools;

/// Slurm's default MaxArraySize. The highest index must stay below it.
const USUAL_SIZE: usize = 1001;
/// The longest list that `--array` may have, less the byte that ends it.
const LONGEST_LIST: usize = 4095;

/// The most elements that may be numbered from 1, within the user's limit. 0 means that there are no arrays.
pub fn most_elements(of_user: Option<usize>) -> usize {
    let output = std::process::Command::new("scontrol").args(["show", "config"]).output().ok();
    let config = output.map(|output| String::from_utf8_lossy(&output.stdout).into_owned()).unwrap_or_default();
    allowed_by(&config).into_iter().chain(of_user).min().unwrap_or(USUAL_SIZE - 1)
}

fn allowed_by(config: &str) -> Option<usize> {
    let setting = |name: &str| {
        config.lines().find_map(|line| Some(line.strip_prefix(name)?.trim_start().strip_prefix('=')?.trim()))
    };
    let by_index =
        setting("MaxArraySize").and_then(|size| size.parse::<usize>().ok()).map(|size| size.saturating_sub(1));
    let mut parameters = setting("SchedulerParameters").unwrap_or_default().split(',');
    let by_count =
        parameters.find_map(|entry| entry.trim().to_lowercase().strip_prefix("max_array_tasks=")?.parse().ok());
    by_index.into_iter().chain(by_count.map(|count: usize| count.min(by_index.unwrap_or(USUAL_SIZE - 1)))).min()
}

/// Rising numbers as `1-3,7`. If that is too long, the smallest gaps are filled in: an element that has
/// nothing to do ends at once.
pub fn list(numbers: &[usize]) -> String {
    let bridging = |gap: usize| {
        let single = numbers.iter().map(|&number| [number; 2]);
        let runs =
            single.coalesce(|run, next| if next[0] - run[1] <= gap { Ok([run[0], next[1]]) } else { Err((run, next)) });
        runs.map(|[first, last]| if first == last { first.to_string() } else { format!("{first}-{last}") }).join(",")
    };
    (1..).map(bridging).find(|list| list.len() <= LONGEST_LIST).expect("one run is short enough")
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_tighter_of_the_two_limits_counts() {
        let config = |size: &str, parameters: &str| {
            format!("MaxArraySize            = {size}\nSchedulerParameters     = {parameters}\n")
        };
        assert_eq!(allowed_by(&config("100001", "bf_continue,max_array_tasks=50")), Some(50));
        assert_eq!(allowed_by(&config("11", "max_array_tasks=50")), Some(10));
        assert_eq!(allowed_by(&config("0", "(null)")), Some(0));
        assert_eq!(allowed_by(""), None);
    }

    #[test]
    fn a_scattered_list_is_short_enough_and_holds_every_number() {
        assert_eq!(list(&[1, 2, 3, 7]), "1-3,7");
        let mut random = fastrand::Rng::with_seed(15);
        let numbers = (1..=9000).filter(|_| random.u8(..6) == 0).collect_vec();
        let text = list(&numbers);
        let ends = |run: &str| run.split('-').map(|end| end.parse::<usize>().unwrap()).minmax().into_option().unwrap();
        let covered = text.split(',').map(ends).flat_map(|(first, last)| first..=last).collect_vec();
        assert!(
            text.len() <= LONGEST_LIST && covered.len() < 9000 / 2,
            "{} bytes, {} elements",
            text.len(),
            covered.len()
        );
        assert!(numbers.iter().all(|number| covered.binary_search(number).is_ok()));
    }
}
