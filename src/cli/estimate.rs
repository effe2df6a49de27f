//! The command that says what a calculation will take.

use itertools::Itertools;

use super::arguments::Query;
use super::compute::suit_the_job;
use super::console::{print, warn};
use super::output::Format;
use crate::analysis::{Forecast, Prediction};
use crate::error::Result;
use crate::memory::Bytes;
use crate::progress::Control;
use crate::report::svg::Page;
use crate::report::{flavour_line, json};
use crate::solvers::duration_text;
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
    let prediction = Prediction::of(&tasks, &Forecast::of(&tasks, &Control::with_memory(memory)), memory);
    prediction.caveats.iter().for_each(warn);
    let Prediction { seconds, threads, fits, memory_bytes: most, likely_memory_bytes: likely, .. } = prediction;
    print(match query.format {
        Format::Json => json::text(&prediction),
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
    prediction.refusal.map_or(Ok(()), Err)
}
