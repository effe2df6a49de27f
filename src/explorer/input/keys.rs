//! The one table of keys, which serves dispatch, the help screen and the manual.

use crossterm::event::KeyCode::{
    self, BackTab, Backspace, Char, Down, Enter, Esc, Home, Left, PageDown, PageUp, Right, Tab, Up,
};

use crate::explorer::app::Purpose;
use crate::explorer::parameters::parameter::Parameter;
use crate::explorer::parameters::stepping::Nudge;
use crate::study::{Field, View};
use crate::theory::Flavour;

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
    pub label: &'static str,
    pub meaning: &'static str,
    pub keys: &'static [(KeyCode, Action)],
}

const fn bind(label: &'static str, meaning: &'static str, keys: &'static [(KeyCode, Action)]) -> Binding {
    Binding { label, meaning, keys }
}

pub const BINDINGS: &[Binding] = {
    use Action::*;
    &[
        bind(
            "↑ ↓  k j",
            "choose a parameter",
            &[
                (Up, Select(Nudge::Down)),
                (Char('k'), Select(Nudge::Down)),
                (Down, Select(Nudge::Up)),
                (Char('j'), Select(Nudge::Up)),
            ],
        ),
        bind(
            "← →  h l",
            "lower or raise it",
            &[
                (Left, AdjustSelected(Nudge::Down)),
                (Char('h'), AdjustSelected(Nudge::Down)),
                (Right, AdjustSelected(Nudge::Up)),
                (Char('l'), AdjustSelected(Nudge::Up)),
            ],
        ),
        bind("Enter", "type its value", &[(Enter, AskForSelected)]),
        bind(
            "s S",
            "lower or raise the lattice size",
            &[(Char('s'), Adjust(Parameter::Size, Nudge::Down)), (Char('S'), Adjust(Parameter::Size, Nudge::Up))],
        ),
        bind(
            "n N",
            "lower or raise nmax",
            &[
                (Char('n'), Adjust(Parameter::Field(Field::Nmax), Nudge::Down)),
                (Char('N'), Adjust(Parameter::Field(Field::Nmax), Nudge::Up)),
            ],
        ),
        bind(
            "d D",
            "lower or raise D",
            &[
                (Char('d'), Adjust(Parameter::Field(Field::Bond), Nudge::Down)),
                (Char('D'), Adjust(Parameter::Field(Field::Bond), Nudge::Up)),
            ],
        ),
        bind(
            "m M",
            "lower or raise the mass",
            &[
                (Char('m'), Adjust(Parameter::Mass(Flavour::FIRST), Nudge::Down)),
                (Char('M'), Adjust(Parameter::Mass(Flavour::FIRST), Nudge::Up)),
            ],
        ),
        bind(
            "u U",
            "lower or raise μ",
            &[(Char('u'), Adjust(Parameter::Mu, Nudge::Down)), (Char('U'), Adjust(Parameter::Mu, Nudge::Up))],
        ),
        bind(
            "b B",
            "lower or raise β",
            &[(Char('b'), Adjust(Parameter::Beta, Nudge::Down)), (Char('B'), Adjust(Parameter::Beta, Nudge::Up))],
        ),
        bind(
            "( )",
            "lower or raise γ, and so T",
            &[
                (Char('('), Adjust(Parameter::Field(Field::Gamma), Nudge::Down)),
                (Char(')'), Adjust(Parameter::Field(Field::Gamma), Nudge::Up)),
            ],
        ),
        bind(
            "Tab  Shift-Tab",
            "next or previous view",
            &[(BackTab, NextView(Nudge::Down)), (Tab, NextView(Nudge::Up))],
        ),
        bind(
            "1 … 9  0",
            "go to a view",
            &[
                (Char('1'), GoToView(View::Overview)),
                (Char('2'), GoToView(View::Spectra)),
                (Char('3'), GoToView(View::Sigma)),
                (Char('4'), GoToView(View::Rho)),
                (Char('5'), GoToView(View::F)),
                (Char('6'), GoToView(View::Sums)),
                (Char('7'), GoToView(View::Fit)),
                (Char('8'), GoToView(View::Compare)),
                (Char('9'), GoToView(View::Sweep)),
                (Char('0'), GoToView(View::Map)),
            ],
        ),
        bind("V", "go to the living lattice", &[(Char('V'), GoToView(View::Lattice))]),
        bind(
            "+ -",
            "zoom in μ",
            &[(Char('-'), Zoom(Nudge::Down)), (Char('+'), Zoom(Nudge::Up)), (Char('='), Zoom(Nudge::Up))],
        ),
        bind("< >", "pan in μ", &[(Char('<'), Pan(Nudge::Down)), (Char('>'), Pan(Nudge::Up))]),
        bind("t", "jump to the transition and follow it", &[(Char('t'), Jump)]),
        bind("w", "show the whole range of μ", &[(Char('w'), WholeRange)]),
        bind(
            "[ ]",
            "move the cursor, which reads off values",
            &[(Char('['), Cursor(Nudge::Down)), (Char(']'), Cursor(Nudge::Up))],
        ),
        bind("f", "focus the next panel", &[(Char('f'), Focus)]),
        bind("z", "expand the panel in focus", &[(Char('z'), Expand)]),
        bind("T", "expand the table of numbers", &[(Char('T'), ExpandTable)]),
        bind(
            "J K",
            "scroll it down or up",
            &[(Char('K'), ScrollRows(Nudge::Down)), (Char('J'), ScrollRows(Nudge::Up))],
        ),
        bind(
            ", .",
            "scroll it sideways",
            &[(Char(','), ScrollColumns(Nudge::Down)), (Char('.'), ScrollColumns(Nudge::Up))],
        ),
        bind(
            "o O",
            "next or previous order in the overview",
            &[(Char('O'), Order(Nudge::Down)), (Char('o'), Order(Nudge::Up))],
        ),
        bind(
            "i I",
            "next or previous blocking step",
            &[(Char('I'), BlockingStep(Nudge::Down)), (Char('i'), BlockingStep(Nudge::Up))],
        ),
        bind("p", "pin this result, to compare with", &[(Char('p'), Pin)]),
        bind("P", "remove the pins", &[(Char('P'), Unpin)]),
        bind("g", "show a ghost of the previous curve", &[(Char('g'), Ghost)]),
        bind("a", "lock the axes", &[(Char('a'), Lock)]),
        bind("v", "next overlay: exact, limits, infinite lattice", &[(Char('v'), Overlays)]),
        bind("c", "draw as pictures, braille, blocks or ASCII", &[(Char('c'), Graphics)]),
        bind("C", "turn the mouse off or on", &[(Char('C'), Mouse)]),
        bind("e", "sweep over a parameter", &[(Char('e'), Ask(Purpose::Sweep))]),
        bind("G", "draw the phase diagram over μ and T", &[(Char('G'), Diagram)]),
        bind("Space", "start or stop long work, or the sampler", &[(Char(' '), StartOrStop)]),
        bind("Backspace", "undo", &[(Backspace, Undo)]),
        bind("r", "reset to the scene as it was opened", &[(Char('r'), Reset)]),
        bind("W", "save the scene as a run file", &[(Char('W'), Ask(Purpose::Save))]),
        bind("L", "load a run file or preset", &[(Char('L'), Ask(Purpose::Load))]),
        bind("R", "resume the last scene with long work", &[(Char('R'), Resume)]),
        bind("X", "lay your own data over the plots", &[(Char('X'), Ask(Purpose::Data))]),
        bind("x", "export the view as CSV and SVG", &[(Char('x'), Ask(Purpose::Export))]),
        bind("y", "show the command line of the view", &[(Char('y'), Command)]),
        bind(
            "PgDn PgUp  } {",
            "next or previous lesson",
            &[
                (PageUp, Lesson(Nudge::Down)),
                (PageDown, Lesson(Nudge::Up)),
                (Char('{'), Lesson(Nudge::Down)),
                (Char('}'), Lesson(Nudge::Up)),
            ],
        ),
        bind("Home  #", "list the lessons", &[(Home, Lessons), (Char('#'), Lessons)]),
        bind("A", "show or hide a lesson's answer", &[(Char('A'), Answer)]),
        bind(":", "find a command, parameter or preset", &[(Char(':'), Find)]),
        bind("?", "help", &[(Char('?'), Help)]),
        bind("Esc", "close what is open", &[(Esc, Close)]),
        bind("Ctrl-Z", "suspend; fg comes back", &[]),
        bind("q  Ctrl-C", "quit", &[(Char('q'), Quit)]),
    ]
};

/// What the mouse does, for the help screen and the manual.
pub const MOUSE: &[(&str, &str)] = &[
    ("click", "a tab, a key or a field; again to type"),
    ("wheel", "turn a value, zoom, or scroll a table"),
    ("drag", "zoom in on a plot; a right click goes back"),
    ("point", "read the values of a curve"),
    ("Shift-drag", "select text, as without the explorer"),
];

pub fn action_of(key: KeyCode) -> Option<Action> {
    BINDINGS.iter().flat_map(|binding| binding.keys).find(|entry| entry.0 == key).map(|entry| entry.1)
}

/// The first character that does it, or else the first key.
pub fn key_of(action: Action) -> Option<String> {
    let keys = || BINDINGS.iter().flat_map(|binding| binding.keys).filter(|entry| entry.1 == action);
    keys().find(|entry| entry.0.as_char().is_some()).or(keys().next()).map(|entry| entry.0.to_string())
}

#[cfg(test)]
mod tests {
    use itertools::Itertools;

    use super::*;

    #[test]
    fn no_key_has_two_meanings() {
        assert!(BINDINGS.iter().flat_map(|binding| binding.keys).map(|entry| entry.0).all_unique());
    }

    #[test]
    fn the_manual_lists_exactly_these_keys() {
        let manual = include_str!("../../../docs/explorer.md");
        let listed = manual
            .lines()
            .skip_while(|line| *line != "| Key | Action |")
            .skip(2)
            .take_while(|line| line.starts_with('|'));
        let expected = BINDINGS.iter().map(|binding| format!("| `{}` | {} |", binding.label, binding.meaning));
        let expected = expected.chain(MOUSE.iter().map(|(gesture, meaning)| format!("| {gesture} | {meaning} |")));
        assert_eq!(listed.collect_vec(), expected.collect_vec());
    }
}
