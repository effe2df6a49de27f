//! Job scripts under a cluster's limits, which a script in place of `scontrol` states.
#![cfg(target_os = "linux")]

use std::fs;
use std::os::unix::fs::PermissionsExt;
use std::process::Command;

use crate::common::*;

const PLAN: &str = "(job: point, lattice: 2, nmax: 0, sweep: (mass: [0.1, 0.2, 0.3, 0.4, 0.5]))";

struct Cluster(Workplace);

struct Job {
    script: String,
    remarks: String,
}

impl Cluster {
    fn new(config: &str, plan: &str) -> Self {
        let place = Workplace::new();
        place.write("plan.ron", plan);
        place.write("scontrol", &format!("#!/bin/sh\necho '{config}'\n"));
        fs::set_permissions(place.path("scontrol"), fs::Permissions::from_mode(0o755)).unwrap();
        Self(place)
    }

    fn job(&self, flags: &str) -> Job {
        let output =
            succeed(self.0.command(&format!("slurm plan.ron --out results {flags}")).env("PATH", self.0.path("")));
        Job { script: self.0.read("results/job.sbatch"), remarks: text(&output.stderr) }
    }

    /// As element 1 of job 7.
    fn run_script(&self) {
        let variables = [("SLURM_ARRAY_JOB_ID", "7"), ("SLURM_JOB_ID", "7"), ("SLURM_ARRAY_TASK_ID", "1")];
        Command::new("sh").arg(self.0.path("results/job.sbatch")).envs(variables).status().unwrap();
    }
}

impl Job {
    fn option(&self, name: &str) -> Option<&str> {
        self.script.lines().find_map(|line| line.strip_prefix(&format!("#SBATCH --{name}=")))
    }

    fn megabytes(&self) -> f64 {
        self.option("mem").unwrap().trim_end_matches('M').parse().unwrap()
    }
}

#[test]
fn memory_sets_the_request_and_the_limit_of_the_run() {
    let job = Cluster::new("", PLAN).job("--memory 4G");
    assert!(job.option("mem") == Some("4000M") && job.script.contains("--memory 4000M"));
}

#[test]
fn the_limits_on_arrays_are_obeyed() {
    let limited = Cluster::new("MaxArraySize = 100\nSchedulerParameters = defer,max_array_tasks=2", PLAN);
    assert_eq!(limited.job("--max-array 4").option("array"), Some("1-2"));

    let without = Cluster::new("MaxArraySize = 0", PLAN);
    assert_eq!(without.job("").option("array"), None);
    without.run_script();
    assert!(without.0.run("status results").contains("5 done"));
}

#[test]
fn a_tolerance_is_sized_for_the_bonds_that_may_follow() {
    let job = |more: &str| Cluster::new("", &format!("(job: point, lattice: 32, nmax: 3, bond: 16, {more})")).job("");
    let [fixed, rising] = ["errors: true", "tolerance: 1e-12"].map(job);
    assert!(rising.megabytes() > 2.0 * fixed.megabytes() && rising.option("time") > fixed.option("time"));
}

#[test]
fn notices_are_kept_and_a_job_that_ran_short_gets_more() {
    let cluster = Cluster::new("MaxArraySize = 3", PLAN);
    let first = cluster.job("");
    assert!(
        first.option("output").unwrap().ends_with("/results/logs/%A-%a.log\"")
            && first.option("open-mode") == Some("append")
    );
    let log = cluster.0.path("results/logs/7-1.log");
    fs::write(&log, "the first start\n").unwrap();
    cluster.run_script();
    let written = read(&log);
    assert!(written.starts_with("the first start\n") && written.contains("done"));

    let notices = "slurmstepd: error: *** JOB 7 ON a CANCELLED AT 0 DUE TO TIME LIMIT ***\nslurmstepd: error: Detected 1 oom_kill event\n";
    fs::write(&log, written + notices).unwrap();
    assert_eq!(
        cluster.job("").script.replace("--array=2", "--array=1-2"),
        first.script,
        "that element has finished since"
    );
    fs::remove_dir_all(cluster.0.path("results/results")).unwrap();
    for _ in 0..2 {
        let second = cluster.job("");
        assert!(second.option("time") == Some("0-00:10:00") && second.megabytes() == 2.0 * first.megabytes());
        assert!(second.remarks.contains("ran out of time") && second.remarks.contains("ran out of memory"));
    }
}

#[test]
fn a_request_of_years_or_terabytes_draws_a_remark() {
    let job = Cluster::new("", "(job: point, lattice: 1024, nmax: 1, mass: 0.2, bond: 2000)").job("");
    assert!(
        job.remarks.contains("years, which few clusters grant") && job.remarks.contains("TB of memory"),
        "{}",
        job.remarks
    );
}

#[test]
fn too_many_default_threads_become_fewer() {
    let script = "ulimit -v 300000; exec \"$0\" point --lattice 4 --nmax 0 --bond 4";
    let mut shell = Command::new("sh");
    shell
        .args(["-c", script, env!("CARGO_BIN_EXE_osghotrg")])
        .env_remove("SLURM_CPUS_PER_TASK")
        .env("RAYON_NUM_THREADS", "256");
    assert!(text(&succeed(&mut shell).stderr).contains("may not start 256 threads"));
}

#[test]
fn no_variable_outranks_the_script() {
    let cluster = Cluster::new("", PLAN);
    cluster
        .0
        .write("sbatch", "#!/bin/sh\necho \"[$SBATCH_ACCOUNT$SBATCH_TIMELIMIT$SBATCH_OUTPUT] $SBATCH_PARTITION\"\n");
    fs::set_permissions(cluster.0.path("sbatch"), fs::Permissions::from_mode(0o755)).unwrap();
    let slurm = |flags: &str| {
        let mut command = cluster.0.command(&format!("slurm plan.ron --out results --account qcd {flags}"));
        let names = ["SBATCH_ACCOUNT", "SBATCH_TIMELIMIT", "SBATCH_OUTPUT", "SBATCH_PARTITION"];
        succeed(command.env("PATH", cluster.0.path("")).envs(names.map(|name| (name, "other"))))
    };
    // The script names no partition, so that variable is the user's choice.
    assert_eq!(text(&slurm("--submit").stdout), "[] other\n");
    assert!(text(&slurm("").stderr).contains("SBATCH_TIMELIMIT, SBATCH_ACCOUNT, SBATCH_OUTPUT outrank"));
}

#[test]
fn a_limit_on_data_refuses_a_run_that_would_abort() {
    let script = "ulimit -d 100000; exec \"$0\" point -L 32 --nmax 3 -D 135";
    let output = Command::new("sh").args(["-c", script, PROGRAM]).output().unwrap();
    assert!(output.status.code() == Some(2) && text(&output.stderr).contains("of memory"), "{output:?}");
}

#[test]
fn run_and_status_give_times() {
    let Cluster(place) = Cluster::new("", PLAN);
    let log = place.run("run plan.ron --out results --task 1/2");
    assert!(log.matches("done in ").count() == 3 && log.matches(" left").count() == 2, "{log}");
    let status = place.run("status results");
    assert!(status.contains(" spent, about ") && status.matches(" s, engine revision").count() == 3, "{status}");
}
