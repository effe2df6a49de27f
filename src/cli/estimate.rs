//! The command that says what a calculation will take.

use itertools::Itertools;

use super::arguments::Query;
use super::compute::suit_the_job;
use super::console::{print, warn};
use super::output::Format;
use crate::analysis::Forecast;
use crate::error::Result;
use crate::memory::Bytes;
use crate::report::flavour_line;
use crate::report::svg::Page;
use crate::solvers::{Cost, duration_text};
use crate::study::Field;

pub fn estimate(job: Option<&str>, query: &Query, memory: Bytes) -> Result<()> {
    let mut study = query.settings.study(query.from.as_deref())?;
    if let Some(job) = job {
        study.set_everywhere(&Field::Job.parse(job)?)?;
    }
    suit_the_job(&mut study, query)?;
    query.settings.warn_of_idle_flags(&study);
    let design = query.drawing.design()?;
    if design.page != Page::default() || !design.data.is_empty() || !design.panels.is_empty() {
        warn("--width, --no-title, --panels and --data have no effect on an estimate");
    }
    let tasks = study.tasks()?;
    let refusal = tasks.iter().find_map(|task| task.check_memory(memory).err());
    let forecast = Forecast::of(&tasks, memory);
    let cost: Cost = tasks.iter().map(|task| forecast.cost(task)).sum();
    let beyond: Cost = tasks.iter().map(|task| task.cost_beyond(&forecast)).sum();
    if beyond.work > 0.0 {
        let longer = duration_text(beyond.seconds());
        warn(format_args!("the time and the likely memory are for the first D; the tolerance may add up to {longer}"));
    }
    let threads = rayon::current_num_threads();
    let (seconds, likely) = (cost.seconds(), cost.memory_on(threads));
    let most = forecast.most_memory(likely.max(beyond.memory_on(threads)));
    let fits = refusal.is_none();
    print(match query.format {
        Format::Json => {
            let fields = serde_json::json!({
                "seconds": seconds, "memory_bytes": most, "threads": threads, "memory_limit_bytes": memory,
                "fits": fits, "likely_memory_bytes": likely,
            });
            format!("{fields:#}\n")
        }
        Format::Csv => format!(
            "seconds,memory_bytes,threads,memory_limit_bytes,fits,likely_memory_bytes\n{seconds},{},{threads},{},{fits},{}\n",
            most.0, memory.0, likely.0
        ),
        format => {
            if format != Format::Table {
                warn(format_args!("an estimate has no format = {format}, so here is its table"));
            }
            format!(
                "{}\ntime    about {} on {threads} thread(s)\nmemory  up to {most} and likely {likely}, of {memory} allowed\n",
                [study.summary()].into_iter().chain(flavour_line(&study)).join("\n"),
                duration_text(seconds)
            )
        }
    })?;
    refusal.map_or(Ok(()), Err)
}
