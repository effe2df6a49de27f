//! What the terminal can show, from the flags, the environment and its own answers.

use crate::study::Markers;

/// If a terminal does not tell the pixels of a cell. Few fonts are smaller, so pictures stay in their frames.
const SMALL_CELL: Pixels = Pixels { width: 8, height: 16 };
/// Windows Terminal scales sixels to this, whatever its font.
const CELL_OF_WINDOWS_TERMINAL: Pixels = Pixels { width: 10, height: 20 };

#[derive(Clone, Copy, Debug, Default, PartialEq, clap::ValueEnum)]
pub enum Graphics {
    #[default]
    Auto,
    Kitty,
    Sixel,
    Iterm2,
    Braille,
    Blocks,
    Ascii,
}

/// What the user has asked of the terminal.
#[derive(Clone, Copy, Debug, Default, PartialEq, clap::Args)]
#[command(next_help_heading = "Terminal")]
pub struct Preferences {
    /// How plots are drawn; auto takes pictures where the terminal has them, except in tmux and screen
    #[arg(long, value_name = "KIND", default_value = "auto", ignore_case = true)]
    pub graphics: Graphics,
    /// Leave the mouse to the terminal
    #[arg(long)]
    pub no_mouse: bool,
}

/// A way to send pictures. Where a terminal has several, the last is the best.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Protocol {
    Sixel,
    Kitty,
    Iterm2,
}

#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub enum Colours {
    #[default]
    None,
    Indexed,
    True,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Pixels {
    pub width: u16,
    pub height: u16,
}

/// What a terminal says of itself.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Answer {
    Speaks(Protocol),
    Name {
        is_like_iterm2: bool,
    },
    /// The last of the answers.
    Features {
        has_sixels: bool,
    },
    Cell(Pixels),
    LargestSixel(Pixels),
    Paper([u8; 3]),
    Ink([u8; 3]),
}

/// All that a picture depends on, beside its content.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Medium {
    pub protocol: Protocol,
    pub cell: Pixels,
    pub largest: Option<Pixels>,
    /// The terminal's background and text.
    pub paper: Option<[u8; 3]>,
    pub ink: Option<[u8; 3]>,
    pub is_in_tmux: bool,
}

#[derive(Clone, Debug, Default)]
pub struct Display {
    pub colours: Colours,
    /// They take the place of the scene's until a key changes them.
    pub markers: Option<Markers>,
    pub wants_pictures: bool,
    pub has_mouse: bool,
    /// An old terminal would print the questions.
    pub can_be_asked: bool,
    /// In tmux, screen or Zellij.
    pub is_multiplexed: bool,
    protocol: Option<Protocol>,
    /// No question asks for that protocol, so it is told from the terminal's name.
    is_like_iterm2: bool,
    /// Whether a flag has named the protocol.
    is_told: bool,
    is_in_tmux: bool,
    cell: Option<Pixels>,
    largest_sixel: Option<Pixels>,
    paper: Option<[u8; 3]>,
    ink: Option<[u8; 3]>,
}

impl Display {
    pub fn new(Preferences { graphics, no_mouse }: Preferences, variable: impl Fn(&str) -> Option<String>) -> Self {
        let get = |name: &str| variable(name).filter(|value| !value.is_empty());
        let is = |name: &str, values: &[&str]| get(name).is_some_and(|value| values.contains(&&*value));
        let term = get("TERM").unwrap_or_default();
        let is_bare =
            term == "dumb" || term.strip_prefix("vt").is_some_and(|model| model.starts_with(char::is_numeric));
        let is_old = is_bare || term.starts_with("linux");
        let locale = ["LC_ALL", "LC_CTYPE", "LANG"].into_iter().find_map(get);
        let lacks_unicode = locale.is_some_and(|locale| !locale.to_lowercase().replace('-', "").contains("utf8"));
        let is_in_tmux = get("TMUX").is_some() || term.starts_with("tmux");
        let is_in_screen = get("STY").is_some() || term.starts_with("screen");
        let is_multiplexed = is_in_tmux || is_in_screen || get("ZELLIJ").is_some();
        let is_iterm2 = is("TERM_PROGRAM", &["iTerm.app", "WezTerm", "mintty"]) || is("LC_TERMINAL", &["iTerm2"]);

        let (told, markers) = match graphics {
            Graphics::Auto => (None, (is_old || lacks_unicode).then_some(Markers::Ascii)),
            Graphics::Kitty => (Some(Protocol::Kitty), Some(Markers::Braille)),
            Graphics::Sixel => (Some(Protocol::Sixel), Some(Markers::Braille)),
            Graphics::Iterm2 => (Some(Protocol::Iterm2), Some(Markers::Braille)),
            Graphics::Braille => (None, Some(Markers::Braille)),
            Graphics::Blocks => (None, Some(Markers::Blocks)),
            Graphics::Ascii => (None, Some(Markers::Ascii)),
        };
        Self {
            colours: match is("COLORTERM", &["truecolor", "24bit"]) {
                _ if is_bare || get("NO_COLOR").is_some() => Colours::None,
                true => Colours::True,
                false => Colours::Indexed,
            },
            markers,
            wants_pictures: told.is_some() || (graphics == Graphics::Auto && !is_in_tmux && !is_in_screen),
            has_mouse: !(no_mouse || is_old),
            can_be_asked: !is_old,
            is_multiplexed,
            protocol: told,
            is_like_iterm2: is_iterm2 && !is_multiplexed,
            cell: (told == Some(Protocol::Sixel) && get("WT_SESSION").is_some() && !is_multiplexed)
                .then_some(CELL_OF_WINDOWS_TERMINAL),
            is_told: told.is_some(),
            is_in_tmux,
            ..Self::default()
        }
    }

    pub fn learn(&mut self, answer: Answer) {
        match answer {
            Answer::Speaks(_) if self.is_told => {}
            Answer::Speaks(protocol) => self.protocol = self.protocol.max(Some(protocol)),
            // A variable may be inherited from another terminal. All of that kind have sixels too.
            Answer::Name { is_like_iterm2 } => self.is_like_iterm2 = is_like_iterm2,
            Answer::Features { has_sixels: false } => self.is_like_iterm2 = false,
            Answer::Features { has_sixels: true } => self.learn(Answer::Speaks(Protocol::Sixel)),
            Answer::Cell(cell @ Pixels { width: 3..=200, height: 3..=200 }) => self.cell = Some(cell),
            Answer::Cell(_) => {}
            Answer::LargestSixel(size) => self.largest_sixel = (size.width.min(size.height) > 0).then_some(size),
            Answer::Paper(colour) => self.paper = Some(colour),
            Answer::Ink(colour) => self.ink = Some(colour),
        }
    }

    /// `chosen` are those of the scene.
    pub fn markers_for(&self, chosen: Markers) -> Markers {
        self.markers.unwrap_or(chosen)
    }

    /// `None` if plots are drawn as text.
    pub fn medium_for(&self, chosen: Markers) -> Option<Medium> {
        self.medium().filter(|_| self.wants_pictures && self.markers_for(chosen) == Markers::Braille)
    }

    /// Pictures if the terminal has them, then braille, blocks and ASCII. Returns the name of the new kind.
    pub fn next_graphics(&mut self, chosen: &mut Markers) -> String {
        (*chosen, self.wants_pictures) = match self.markers_for(*chosen) {
            Markers::Braille if self.medium_for(*chosen).is_some() => (Markers::Braille, false),
            Markers::Braille => (Markers::Blocks, false),
            Markers::Blocks => (Markers::Ascii, false),
            Markers::Ascii => (Markers::Braille, true),
        };
        self.markers = None;
        if self.medium_for(*chosen).is_some() { "pictures".into() } else { chosen.to_string() }
    }

    /// How pictures would be sent, whether or not they are wanted.
    pub fn medium(&self) -> Option<Medium> {
        let protocol = self.protocol.max((self.is_like_iterm2 && !self.is_told).then_some(Protocol::Iterm2))?;
        Some(Medium {
            protocol,
            cell: self.cell.or(self.is_told.then_some(SMALL_CELL))?,
            largest: self.largest_sixel.filter(|_| protocol == Protocol::Sixel),
            paper: self.paper,
            ink: self.ink,
            is_in_tmux: self.is_in_tmux,
        })
    }
}

#[cfg(test)]
impl Display {
    /// `variables` are written as `TERM=vt100 LANG=C`.
    pub fn with(graphics: Graphics, variables: &str) -> Self {
        let value = |name: &str| variables.split(' ').find_map(|entry| entry.strip_prefix(name)?.strip_prefix('='));
        Self::new(Preferences { graphics, no_mouse: false }, |name| value(name).map(String::from))
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn old_terminals_and_locales_get_ascii() {
        let markers = |variables| Display::with(Graphics::Auto, variables).markers;
        for old in ["TERM=linux", "TERM=vt100", "TERM=dumb", "LANG=C", "LC_ALL=POSIX LANG=de_DE.UTF-8"] {
            assert_eq!(markers(old), Some(Markers::Ascii), "{old}");
        }
        for new in ["", "TERM=vte-256color", "LANG=C.UTF-8", "LC_ALL= LC_CTYPE=en_GB.utf8 LANG=C"] {
            assert_eq!(markers(new), None, "{new}");
        }
    }

    #[test]
    fn under_tmux_pictures_need_a_flag() {
        let wanted = |graphics, variables| Display::with(graphics, variables).wants_pictures;
        assert!(wanted(Graphics::Auto, "TERM=xterm") && wanted(Graphics::Sixel, "TMUX=1"));
        assert!(!wanted(Graphics::Auto, "TMUX=1") && !wanted(Graphics::Auto, "TERM=screen-256color"));
    }

    #[test]
    fn the_answer_of_a_terminal_outranks_an_inherited_variable() {
        let protocol = |variables: &str, answer: Answer| {
            let mut display = Display::with(Graphics::Auto, variables);
            [answer, Answer::Cell(SMALL_CELL)].into_iter().for_each(|answer| display.learn(answer));
            display.medium().map(|medium| medium.protocol)
        };
        let [with, without] = [true, false].map(|has_sixels| Answer::Features { has_sixels });
        assert_eq!(protocol("TERM_PROGRAM=WezTerm", with), Some(Protocol::Iterm2));
        assert_eq!(protocol("TERM_PROGRAM=WezTerm ZELLIJ=0", with), Some(Protocol::Sixel));
        assert_eq!(protocol("TERM_PROGRAM=WezTerm", without), None);
        assert_eq!(protocol("TERM_PROGRAM=WezTerm", Answer::Name { is_like_iterm2: false }), None);
    }

    #[test]
    fn windows_terminal_has_cells_of_its_own_for_sixels() {
        let cell = Display::with(Graphics::Sixel, "WT_SESSION=1").medium().unwrap().cell;
        assert_eq!((cell.width, cell.height), (10, 20));
    }

    #[test]
    fn the_best_protocol_wins_unless_a_flag_names_one() {
        for (graphics, expected) in [(Graphics::Auto, Protocol::Kitty), (Graphics::Sixel, Protocol::Sixel)] {
            let mut display = Display::with(graphics, "");
            let answers = [Answer::Speaks(Protocol::Kitty), Answer::Speaks(Protocol::Sixel), Answer::Cell(SMALL_CELL)];
            answers.into_iter().for_each(|answer| display.learn(answer));
            assert_eq!(display.medium().unwrap().protocol, expected);
        }
    }
}
