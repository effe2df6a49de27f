//! The flags that set the fields of a study, made from the table of fields.

use std::path::Path;

use clap::{Arg, ArgMatches, Args, FromArgMatches};

use super::console::warn;
use super::typing;
use crate::error::Result;
use crate::report::json::edits;
use crate::study::{Field, Form, Idle, Overrides, Study, Value, read_text};

/// Their symbols are single letters.
const SHORT_FLAGS: [Field; 3] = [Field::Lattice, Field::Bond, Field::Mass];

#[derive(Default)]
pub struct Settings {
    pub given: Overrides,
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

    pub fn apply(&self, study: &mut Study) -> Result<()> {
        self.given.0.iter().filter_map(|(field, text)| typing::ambiguity(*field, text)).for_each(warn);
        self.given.apply(study)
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
        for Idle { field, cause } in self.given.idle_in(study) {
            warn(format_args!("--{} has no effect {cause}", field.flag()));
        }
    }

    pub fn is_empty(&self) -> bool {
        self.given.0.is_empty()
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
        Ok(Self { given: Overrides(given.collect()), is_full: matches.get_flag("full") })
    }

    fn update_from_arg_matches(&mut self, matches: &ArgMatches) -> std::result::Result<(), clap::Error> {
        Self::from_arg_matches(matches).map(|settings| *self = settings)
    }
}
