//! The one table of keys, which serves dispatch, the help screen and the manual.

use std::sync::LazyLock;

use crossterm::event::KeyCode;
use strum::VariantArray;

use crate::explorer::parameters::{Nudge, Parameter};
use crate::study::View;

/// What a prompt asks for.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Purpose {
    Value(Parameter),
    Sweep,
    Save,
    Load,
    Data,
    Export,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Action {
    Quit,
    Suspend,
    Help,
    Find,
    Close,
    NextView(Nudge),
    GoToView(View),
    Select(Nudge),
    SelectParameter(Parameter),
    AdjustSelected(Nudge),
    Adjust(Parameter, Nudge),
    Ask(Purpose),
    AskForSelected,
    Zoom(Nudge),
    Pan(Nudge),
    Jump,
    WholeRange,
    Cursor(Nudge),
    Focus,
    Expand,
    ExpandTable,
    ScrollRows(Nudge),
    ScrollColumns(Nudge),
    Order(Nudge),
    BlockingStep(Nudge),
    Pin,
    Unpin,
    Ghost,
    Diagram,
    Example,
    Lock,
    Overlays,
    Graphics,
    Mouse,
    Undo,
    Reset,
    StartOrStop,
    Command,
    Resume,
    Lesson(Nudge),
    Lessons,
    Answer,
}

pub struct Binding {
    /// It names the keys, or a gesture of the mouse.
    pub label: &'static str,
    pub meaning: &'static str,
    /// One for each key. Further keys go through them again.
    actions: &'static [Action],
}

const fn bind(label: &'static str, meaning: &'static str, actions: &'static [Action]) -> Binding {
    Binding { label, meaning, actions }
}

pub struct Section {
    pub title: &'static str,
    pub bindings: &'static [Binding],
}

pub const SECTIONS: &[Section] = {
    use Action::*;
    use Nudge::{Down, Up};
    const fn both(parameter: Parameter) -> [Action; 2] {
        [Adjust(parameter, Down), Adjust(parameter, Up)]
    }
    &[
        Section {
            title: "Getting around",
            bindings: &[
                bind("Tab  Shift-Tab", "next or previous view", &[NextView(Up), NextView(Down)]),
                bind("1 … 9  0", "go to a view", &[]),
                bind("V", "go to the living lattice", &[GoToView(View::Lattice)]),
                bind(":", "find a command, parameter or preset", &[Find]),
                bind("?", "help", &[Help]),
                bind("Esc", "close what is open", &[Close]),
                bind("Backspace", "undo", &[Undo]),
                bind("r", "reset to the scene as it was opened", &[Reset]),
                bind("Ctrl-Z", "suspend; fg comes back", &[]),
                bind("q  Ctrl-C", "quit", &[Quit]),
            ],
        },
        Section {
            title: "Parameters",
            bindings: &[
                bind("↑ ↓  k j", "choose a parameter", &[Select(Down), Select(Up)]),
                bind("← →  h l", "lower or raise it", &[AdjustSelected(Down), AdjustSelected(Up)]),
                bind("Enter", "type its value", &[AskForSelected]),
                bind("s S", "lower or raise the lattice size", &both(Parameter::Size)),
                bind("n N", "lower or raise nmax", &both(Parameter::NMAX)),
                bind("d D", "lower or raise D", &both(Parameter::BOND)),
                bind("m M", "lower or raise the mass", &both(Parameter::MASS)),
                bind("u U", "lower or raise μ", &both(Parameter::Mu)),
                bind("b B", "lower or raise β", &both(Parameter::Beta)),
                bind("( )", "lower or raise γ, and so T", &both(Parameter::GAMMA)),
            ],
        },
        Section {
            title: "The range of μ",
            bindings: &[
                bind("+ -", "zoom in μ", &[Zoom(Up), Zoom(Down)]),
                bind("< >", "pan in μ", &[Pan(Down), Pan(Up)]),
                bind("t", "jump to the transition and follow it", &[Jump]),
                bind("w", "show the whole range of μ", &[WholeRange]),
            ],
        },
        Section {
            title: "Files",
            bindings: &[
                bind("W", "save the scene as a run file", &[Ask(Purpose::Save)]),
                bind("L", "load a run file or preset", &[Ask(Purpose::Load)]),
                bind("R", "resume the last scene with long work", &[Resume]),
                bind("x", "export the view as CSV and SVG", &[Ask(Purpose::Export)]),
                bind("y", "show the command line of the view", &[Command]),
            ],
        },
        Section {
            title: "Comparing and sweeping",
            bindings: &[
                bind("E", "fill an empty view with an example", &[Example]),
                bind("p", "pin this result, to compare with", &[Pin]),
                bind("P", "remove the pins", &[Unpin]),
                bind("g", "show a ghost of the previous curve", &[Ghost]),
                bind("v", "next overlay: exact, limits, infinite lattice", &[Overlays]),
                bind("X", "lay your own data over the plots", &[Ask(Purpose::Data)]),
                bind("e", "sweep over a parameter", &[Ask(Purpose::Sweep)]),
                bind("G", "draw the phase diagram over μ and T", &[Diagram]),
                bind("Space", "start or stop long work, or the sampler", &[StartOrStop]),
            ],
        },
        Section {
            title: "Panels and tables",
            bindings: &[
                bind("[ ]", "move the cursor, which reads off values", &[Cursor(Down), Cursor(Up)]),
                bind("f", "focus the next panel", &[Focus]),
                bind("z", "expand the panel in focus", &[Expand]),
                bind("o O", "next or previous order in the overview", &[Order(Up), Order(Down)]),
                bind("i I", "next or previous blocking step", &[BlockingStep(Up), BlockingStep(Down)]),
                bind("a", "lock the axes", &[Lock]),
                bind("c", "draw as pictures, braille, blocks or ASCII", &[Graphics]),
                bind("T", "expand the table of numbers", &[ExpandTable]),
                bind("J K", "scroll it down or up", &[ScrollRows(Up), ScrollRows(Down)]),
                bind(", .", "scroll it sideways", &[ScrollColumns(Down), ScrollColumns(Up)]),
            ],
        },
        Section {
            title: "The course",
            bindings: &[
                bind("PgDn PgUp  } {", "next or previous lesson", &[Lesson(Up), Lesson(Down)]),
                bind("Home  #", "list the lessons", &[Lessons]),
                bind("A", "show or hide a lesson's answer", &[Answer]),
            ],
        },
        Section {
            title: "The mouse",
            bindings: &[
                bind("click", "a tab, a key or a field; again to type", &[]),
                bind("wheel", "turn a value, zoom, or scroll a table", &[]),
                bind("drag", "zoom in on a plot; a right click goes back", &[]),
                bind("point", "read the values of a curve", &[]),
                bind("Shift-drag", "select text, as without the explorer", &[]),
                bind("C", "turn the mouse off or on", &[Mouse]),
            ],
        },
    ]
};

/// The key that a word of a label names. Those with Ctrl work in every mode, and are not looked up here.
fn key_named(word: &str) -> Option<KeyCode> {
    Some(match word {
        "↑" => KeyCode::Up,
        "↓" => KeyCode::Down,
        "←" => KeyCode::Left,
        "→" => KeyCode::Right,
        "Enter" => KeyCode::Enter,
        "Tab" => KeyCode::Tab,
        "Shift-Tab" => KeyCode::BackTab,
        "Space" => KeyCode::Char(' '),
        "Backspace" => KeyCode::Backspace,
        "PgDn" => KeyCode::PageDown,
        "PgUp" => KeyCode::PageUp,
        "Home" => KeyCode::Home,
        "Esc" => KeyCode::Esc,
        _ => KeyCode::Char(word.parse().ok()?),
    })
}

pub static KEYS: LazyLock<Vec<(KeyCode, Action)>> = LazyLock::new(|| {
    let digits = "1234567890".chars().map(KeyCode::Char);
    let mut keys = Vec::from_iter(digits.zip(View::VARIANTS.iter().copied().map(Action::GoToView)));
    for Binding { label, actions, .. } in SECTIONS.iter().flat_map(|section| section.bindings) {
        keys.extend(label.split_whitespace().filter_map(key_named).zip(actions.iter().copied().cycle()));
    }
    // It is + without Shift.
    keys.push((KeyCode::Char('='), Action::Zoom(Nudge::Up)));
    keys
});

pub fn action_of(key: KeyCode) -> Option<Action> {
    KEYS.iter().find(|entry| entry.0 == key).map(|entry| entry.1)
}

/// The first character that does it, or else the first key.
pub fn key_of(action: Action) -> Option<String> {
    let keys = || KEYS.iter().filter(|entry| entry.1 == action);
    keys().find(|entry| entry.0.as_char().is_some()).or(keys().next()).map(|entry| entry.0.to_string())
}

#[cfg(test)]
mod tests {
    use itertools::Itertools;

    use super::*;

    #[test]
    fn no_key_has_two_meanings() {
        assert!(KEYS.iter().map(|entry| entry.0).all_unique());
    }

    #[test]
    fn the_manual_lists_exactly_these_keys() {
        let manual = include_str!("../../../docs/explorer.md");
        let listed = manual
            .lines()
            .skip_while(|line| *line != "| Key | Action |")
            .skip(2)
            .take_while(|line| line.starts_with('|'));
        let expected = SECTIONS.iter().flat_map(|Section { title, bindings }| {
            let rows = bindings.iter().map(|binding| format!("| `{}` | {} |", binding.label, binding.meaning));
            [format!("| **{title}** | |")].into_iter().chain(rows)
        });
        assert_eq!(listed.collect_vec(), expected.collect_vec());
    }
}
