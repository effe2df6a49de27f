//! The flags that set the fields of a study, made from the table of fields.

use std::path::Path;

use clap::{Arg, ArgMatches, Args, FromArgMatches};

use itertools::Itertools;

use super::console::warn;
use super::typing;
use crate::error::Result;
use crate::report::json::edits;
use crate::study::{Field, Form, Study, Value, read_text};

/// Their symbols are single letters.
const SHORT_FLAGS: [Field; 3] = [Field::Lattice, Field::Bond, Field::Mass];

#[derive(Default)]
pub struct Settings {
    given: Vec<(Field, String)>,
    pub is_full: bool,
}

impl Settings {
    pub fn load(&self, source: &Path) -> Result<Study> {
        let mut study = Study::load(source, if self.is_full { Form::Full } else { Form::Quick })?;
        if self.is_full && Study::load(source, Form::Quick).is_ok_and(|quick| quick == study) {
            warn(format_args!("--full has no effect, since {} has no full form", source.display()));
        }
        if let Ok(text) = read_text(source) {
            edits::take_over(&text, &mut study)?.iter().for_each(warn);
        }
        Ok(study)
    }

    /// A flag also ends any sweep over its field.
    pub fn apply(&self, study: &mut Study) -> Result<()> {
        for (field, text) in &self.given {
            typing::ambiguity(*field, text).into_iter().for_each(warn);
            study.end_sweep(*field);
            study.set_everywhere(&field.parse(text)?)?;
        }
        self.hold(study);
        Ok(())
    }

    /// Keeps the study's sweeps from resetting what these flags have set.
    pub fn hold(&self, study: &mut Study) {
        self.given.iter().for_each(|(field, _)| study.hold(*field));
    }

    /// The study in `source`, or the defaults, with these flags applied.
    pub fn study(&self, source: Option<&Path>) -> Result<Study> {
        let mut study = source.map_or_else(|| Ok(Study::default()), |source| self.load(source))?;
        if self.is_full && source.is_none() {
            warn("--full has no effect without a preset or run file");
        }
        self.apply(&mut study)?;
        Ok(study)
    }

    /// Names the flags that do not matter to the jobs of `study`.
    pub fn warn_of_idle_flags(&self, study: &Study) {
        study.idle_choices().into_iter().for_each(warn);
        // A swept μ of two flavours can still set μ_I.
        let swept = study
            .sweep
            .iter()
            .map(|swept| swept.field)
            .filter(|&field| field != Field::Mu || study.model.flavours() == 1);
        for field in self.fields().chain(swept).unique() {
            let causes: Option<Vec<String>> = study.leaves().iter().map(|part| part.why_idle(field)).collect();
            causes
                .iter()
                .flatten()
                .take(1)
                .for_each(|cause| warn(format_args!("--{} has no effect {cause}", field.flag())));
        }
    }

    pub fn has(&self, field: Field) -> bool {
        self.fields().any(|given| given == field)
    }

    pub fn is_empty(&self) -> bool {
        self.given.is_empty()
    }

    /// Those that the flags set. `--mu 0:1` sets the range.
    pub fn fields(&self) -> impl Iterator<Item = Field> {
        self.given.iter().filter_map(|(field, text)| Some(field.parse(text).ok()?.field))
    }
}

impl Args for Settings {
    fn augment_args(command: clap::Command) -> clap::Command {
        let flag = |field: Field| {
            let info = field.info();
            let default = Study::default().setting(field).map(|setting| setting.value);
            let arg = Arg::new(field.name()).long(field.flag()).value_name(info.placeholder).help_heading("Parameters");
            let arg = arg.short(SHORT_FLAGS.contains(&field).then(|| field.symbol().chars().next()).flatten());
            match default {
                Some(Value::Switch(_)) => {
                    arg.help(info.help).num_args(0..=1).require_equals(true).default_missing_value("true")
                }
                Some(default) => arg.help(format!("{} [default: {default}]", info.help)).allow_hyphen_values(true),
                None => arg.help(info.help).allow_hyphen_values(true),
            }
        };
        let full = Arg::new("full")
            .long("full")
            .action(clap::ArgAction::SetTrue)
            .help("Use the full form of a preset: the paper's D");
        command.args_override_self(true).arg(full).args(Field::all().filter(|field| field.is_flag()).map(flag))
    }

    fn augment_args_for_update(command: clap::Command) -> clap::Command {
        Self::augment_args(command)
    }
}

impl FromArgMatches for Settings {
    fn from_arg_matches(matches: &ArgMatches) -> std::result::Result<Self, clap::Error> {
        let given = Field::all()
            .filter(|field| field.is_flag())
            .filter_map(|field| Some((field, matches.get_one::<String>(field.name())?.clone())));
        Ok(Self { given: given.collect(), is_full: matches.get_flag("full") })
    }

    fn update_from_arg_matches(&mut self, matches: &ArgMatches) -> std::result::Result<(), clap::Error> {
        Self::from_arg_matches(matches).map(|settings| *self = settings)
    }
}
