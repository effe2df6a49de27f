//! Finds any command, view, parameter or preset by part of its name.

use std::sync::LazyLock;

use itertools::{Itertools, chain};
use strum::VariantArray;

use super::keys::{Action, Purpose, key_of};
use crate::explorer::parameters::{Nudge, Parameter};
use crate::explorer::picture::views::view_name;
use crate::report::typesetting::in_ascii;
use crate::study::{Field, Form, Study, View, presets};

const COMMANDS: &[(&str, Action)] = {
    use Action::*;
    &[
        ("zoom in", Zoom(Nudge::Up)),
        ("zoom out", Zoom(Nudge::Down)),
        ("pan to lower μ", Pan(Nudge::Down)),
        ("pan to higher μ", Pan(Nudge::Up)),
        ("jump to the transition", Jump),
        ("whole range of μ", WholeRange),
        ("cursor: read off values", Cursor(Nudge::Up)),
        ("focus the next panel", Focus),
        ("expand the panel", Expand),
        ("expand the table", ExpandTable),
        ("next order", Order(Nudge::Up)),
        ("next blocking step", BlockingStep(Nudge::Up)),
        ("pin this result", Pin),
        ("unpin all", Unpin),
        ("ghost of the previous curve", Ghost),
        ("lock or unlock the axes", Lock),
        ("next overlay", Overlays),
        ("graphics: pictures, braille, blocks, ASCII", Graphics),
        ("mouse off or on", Mouse),
        ("sweep over a parameter", Ask(Purpose::Sweep)),
        ("phase diagram over μ and T", Diagram),
        ("example for an empty view", Example),
        ("start or stop expensive work", StartOrStop),
        ("undo", Undo),
        ("reset the scene", Reset),
        ("save the scene as a run file", Ask(Purpose::Save)),
        ("load a run file", Ask(Purpose::Load)),
        ("resume the last long work", Resume),
        ("data of your own, over the plots", Ask(Purpose::Data)),
        ("export CSV and SVG", Ask(Purpose::Export)),
        ("command line of the view", Command),
        ("next lesson of the course", Lesson(Nudge::Up)),
        ("previous lesson", Lesson(Nudge::Down)),
        ("list the lessons", Lessons),
        ("answer to the lesson's question", Answer),
        ("help", Help),
        ("suspend", Suspend),
        ("quit", Quit),
    ]
};

#[derive(Clone)]
pub struct Offer {
    pub name: String,
    /// What it is, such as `preset`.
    pub kind: &'static str,
    /// Its key, value or title.
    pub detail: String,
    /// Further words that find it.
    aliases: String,
    pub choice: Choice,
}

#[derive(Clone)]
pub enum Choice {
    Act(Action),
    /// As if typed at the prompt.
    Answer(Purpose, String),
    Load(&'static str),
}

impl Offer {
    fn of_action(name: &str, kind: &'static str, action: Action, aliases: String) -> Self {
        let detail = key_of(action).unwrap_or_default();
        Self { name: name.into(), kind, detail, aliases, choice: Choice::Act(action) }
    }

    /// How well all of `words` match, 0 being best. `None` if one of them does not.
    fn distance(&self, words: &[&str]) -> Option<usize> {
        let names = format!("{} {}", self.name, self.aliases);
        let names = format!("{names} {}", in_ascii(&names));
        let lowercase = names.to_lowercase();
        let about = if matches!(self.choice, Choice::Load(_)) { self.detail.to_lowercase() } else { String::new() };
        let of_word = |word: &&str| {
            let lower = word.to_lowercase();
            let tests = [
                // D and d are different parameters.
                names.split(' ').any(|name| name == *word),
                lowercase.split(' ').any(|name| name == lower),
                lowercase.split([' ', '_']).any(|name| name.starts_with(&lower)),
                lowercase.contains(&lower),
                about.contains(&lower),
            ];
            tests.into_iter().position(|matches| matches)
        };
        words.iter().map(of_word).sum()
    }
}

fn parameters(study: &Study) -> Vec<(Parameter, Offer)> {
    use Parameter::{Dimension, Flavours, Space, Time};
    let rows = Parameter::all(study);
    let has_row = |field: Field| rows.iter().any(|row| row.field(study) == field) || field == Field::Mu;
    let others = Field::all().filter(|&field| field.is_flag() && !has_row(field)).map(Parameter::Field).collect_vec();
    let offer = |parameter: Parameter| {
        let is_part = matches!(parameter, Time | Space | Dimension | Flavours);
        let aliases = if is_part { String::new() } else { parameter.field(study).name().into() };
        let ask = Action::Ask(Purpose::Value(parameter));
        let offer = Offer::of_action(&parameter.label(study), "parameter", ask, aliases);
        (parameter, Offer { detail: parameter.shown(study, None), ..offer })
    };
    chain(rows, others).map(offer).collect()
}

fn of_presets() -> &'static [Offer] {
    static OFFERS: LazyLock<Vec<Offer>> = LazyLock::new(|| {
        let offer = |name: &'static str| Offer {
            name: name.into(),
            kind: "preset",
            detail: presets::named(name, Form::Quick).map(|study| study.title).unwrap_or_default(),
            aliases: "preset".into(),
            choice: Choice::Load(name),
        };
        presets::names().map(offer).collect()
    });
    &OFFERS
}

/// The best first. A parameter may be followed by its value, as in `mass 0.2`.
pub fn offers(study: &Study, text: &str) -> Vec<Offer> {
    if let Some(file) = text.trim().strip_prefix("data ").filter(|file| file.contains(['.', '/'])) {
        let offer = Offer::of_action("data of your own", "command", Action::Ask(Purpose::Data), String::new());
        return vec![Offer { detail: file.into(), choice: Choice::Answer(Purpose::Data, file.trim().into()), ..offer }];
    }
    let words = text.split([' ', '=']).filter(|word| !word.is_empty()).collect_vec();
    let parameters = parameters(study);
    let commands = COMMANDS.iter().map(|&(name, action)| Offer::of_action(name, "command", action, String::new()));
    let views = View::VARIANTS
        .iter()
        .map(|&view| Offer::of_action(view_name(view), "view", Action::GoToView(view), format!("{view} view")));
    let all = chain!(parameters.iter().map(|(_, offer)| offer.clone()), views, commands, of_presets().to_vec());
    let found = best_first(all, &words);
    let [name @ .., value] = &words[..] else { return found };
    let with_value = |(parameter, offer): (Parameter, Offer)| Offer {
        detail: format!("{} → {value}", offer.detail),
        choice: Choice::Answer(Purpose::Value(parameter), value.to_string()),
        ..offer
    };
    // A last word that is no number is more likely part of a name, unless it is one of the parameter's choices.
    let is_value = found.is_empty() || !value.starts_with(char::is_alphabetic);
    let takes_it = |(parameter, _): &(Parameter, Offer)| {
        let choices = parameter.field(study).info().slot.choices();
        !name.is_empty() && (is_value || choices.iter().any(|choice| choice.to_string() == *value))
    };
    [best_first(parameters.into_iter().filter(takes_it).map(with_value), name), found].concat()
}

fn best_first(offers: impl Iterator<Item = Offer>, words: &[&str]) -> Vec<Offer> {
    let matching = offers.filter_map(|offer| Some((offer.distance(words)?, offer)));
    matching.sorted_by_key(|&(distance, _)| distance).map(|(_, offer)| offer).collect()
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::explorer::input::keys::KEYS;

    #[test]
    fn part_of_a_name_finds_it() {
        let first = |text| offers(&Study::default(), text).first().map(|offer| offer.name.clone());
        let cases = [
            ("expo", "export CSV and SVG"),
            ("condens", "Condensate"),
            ("beta", "coupling β"),
            ("D", "bond D"),
            ("d", "dimensions d"),
            ("toler", "tolerance"),
            ("three_d", "three_dimensions"),
            ("zoom o", "zoom out"),
            ("mass = 0.2", "mass m"),
        ];
        cases.into_iter().for_each(|(text, name)| assert_eq!(first(text).as_deref(), Some(name), "{text}"));
        assert_eq!(first("zzz"), None);
    }

    #[test]
    fn every_kind_of_action_that_has_a_key_can_be_found() {
        use Action::*;
        let is_offered = |action: Action| {
            COMMANDS.iter().any(|entry| std::mem::discriminant(&entry.1) == std::mem::discriminant(&action))
        };
        for &(key, action) in KEYS.iter() {
            let moves_about = matches!(action, Select(_) | ScrollRows(_) | ScrollColumns(_) | Close | Find);
            let has_rows =
                matches!(action, AdjustSelected(_) | Adjust(..) | AskForSelected | NextView(_) | GoToView(_));
            assert!(is_offered(action) || moves_about || has_rows, "{key}");
        }
    }
}
