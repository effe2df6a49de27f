//! Judges a planned study from runs at a smaller D.
//!
//! The physics checks take the hardest corners of the sweep: its lightest and heaviest mass, each
//! on its largest lattice and at its highest order. Each solver is judged apart.

use itertools::Itertools;

use super::trial::Trial;
use super::{Ruling, Verdict};
use crate::analysis::{Forecast, Task};
use crate::error::Result;
use crate::memory::Bytes;
use crate::progress::Control;
use crate::solvers::{Cost, SolverId, duration_text};
use crate::study::Study;

/// Core-seconds that one trial run may take.
const TRIAL_WORK: f64 = 0.7;
/// Core-hours beyond which a plan is most likely a slip.
const MOST_HOURS: f64 = 1000.0;

pub fn plan(study: &Study, control: &Control, report: &mut dyn FnMut(Verdict)) -> Result<()> {
    let tasks = study.tasks()?;
    resources(&tasks, control.memory()).into_iter().for_each(&mut *report);
    let hardness = |task: &&Task| (task.model.lattice.volume() as u64, task.model.nmax, task.bond());
    let extremes = tasks.iter().map(|task| task.model.mass[0]).minmax().into_option().map(<[f64; 2]>::from);
    for (mass, solver) in extremes.into_iter().flatten().dedup().cartesian_product(SolverId::all()) {
        let alike = tasks.iter().filter(|task| task.model.mass[0] == mass && task.solver.id == solver);
        let Some(task) = alike.max_by_key(hardness) else { continue };
        let is_cheap = |&bond: &usize| {
            task.solver.rough_cost(&task.model, task.solver.with_bond(bond).settings).work <= TRIAL_WORK
        };
        let bond = (1..=task.bond()).rev().find(is_cheap).unwrap_or(0).max(task.bond().min(4));
        let prefix = format!("{}, m = {mass}, trial D = {bond}", task.model.lattice);
        let trial = Trial { task: task.with_bond(bond), control };
        trial.judge(&mut |verdict| report(Verdict { name: format!("{} [{prefix}]", verdict.name), ..verdict }))?;
    }
    Ok(())
}

fn resources(tasks: &[Task], memory: Bytes) -> [Verdict; 2] {
    let refusal = tasks.iter().find_map(|task| task.check_memory(memory).err());
    let forecast = Forecast::of(tasks, &Control::with_memory(memory));
    let cost: Cost = tasks.iter().map(|task| forecast.cost(task)).sum();
    let peak = cost.memory_on(rayon::current_num_threads());
    let [here, on_one_core] = [cost.seconds(), cost.work].map(duration_text);
    let caveat = forecast.caveat().map(|caveat| format!("; {caveat}")).unwrap_or_default();
    [
        Verdict {
            name: "time".into(),
            ruling: Ruling::pass_if(cost.work <= MOST_HOURS * 3600.0),
            finding: format!("{} task(s), about {here} here and {on_one_core} on one core{caveat}", tasks.len()),
            advice: format!("that is over {MOST_HOURS} core-hours, so lower D or shorten the sweep"),
        },
        Verdict {
            name: "memory".into(),
            ruling: Ruling::pass_if(refusal.is_none()),
            finding: format!("about {peak} at the peak, of {memory} allowed"),
            advice: refusal.map(|refusal| refusal.to_string()).unwrap_or_default(),
        },
    ]
}
