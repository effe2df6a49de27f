//! Colours and lettering, as far as the terminal has them.

use itertools::Itertools;
use ratatui::buffer::Buffer;
use ratatui::style::{Color, Style};
use ratatui::symbols::border;
use ratatui::text::Span;

use crate::explorer::display::{Colours, Display};
use crate::report::typesetting::{in_ascii, typeset};
use crate::study::Markers;

/// Near Okabe and Ito's colours, which colour-blind readers can tell apart. All are among a terminal's 256,
/// and of middle lightness, so that they read on black and on white.
pub const PALETTE: [[u8; 3]; 6] =
    [[0, 135, 215], [215, 95, 0], [0, 135, 95], [215, 95, 175], [175, 135, 0], [135, 95, 215]];

pub const ACCENT: Color = of_palette(0);
pub const KEY: Color = of_palette(1);
pub const GOOD: Color = of_palette(2);
pub const CAUTION: Color = of_palette(4);
pub const BAD: Color = Color::Rgb(255, 0, 0);
pub const FAINT: Color = Color::Indexed(244);

/// It still shows without colours.
pub const SELECTED: Style = Style::new().fg(ACCENT).reversed().bold();

const NO_BREAK: char = '\u{a0}';
const PLAIN_BORDER: border::Set = border::Set {
    top_left: "+",
    top_right: "+",
    bottom_left: "+",
    bottom_right: "+",
    vertical_left: "|",
    vertical_right: "|",
    horizontal_top: "-",
    horizontal_bottom: "-",
};

pub const fn of_palette(position: usize) -> Color {
    let [red, green, blue] = PALETTE[position % PALETTE.len()];
    Color::Rgb(red, green, blue)
}

#[derive(Clone, Copy)]
pub struct Look {
    pub markers: Markers,
    colours: Colours,
}

impl Look {
    pub fn of(display: &Display, chosen: Markers) -> Self {
        Self { markers: display.markers_for(chosen), colours: display.colours }
    }

    pub fn is_ascii(self) -> bool {
        self.markers == Markers::Ascii
    }

    pub fn has_colours(self) -> bool {
        self.colours != Colours::None
    }

    pub fn border(self) -> border::Set<'static> {
        if self.is_ascii() { PLAIN_BORDER } else { border::ROUNDED }
    }

    /// For the program's own text. It can change in width, so this comes before any layout.
    pub fn set(self, text: &str) -> String {
        if self.is_ascii() { self.verbatim(text) } else { self.verbatim(&typeset(text)) }
    }

    /// For what the user has typed or may copy.
    pub fn verbatim(self, text: &str) -> String {
        let printable = printable(text);
        if self.is_ascii() { printable.split(NO_BREAK).map(in_ascii).join("\u{a0}") } else { printable }
    }

    /// Text that is cut off says so, since it may end in a number.
    pub fn shortened(self, text: &str, room: usize) -> String {
        if width(text) <= room {
            return text.into();
        }
        let ellipsis = self.verbatim("…");
        let mut start = text.to_string();
        while width(&start) + width(&ellipsis) > room && start.pop().is_some() {}
        start + &ellipsis
    }

    /// The text broken at spaces.
    pub fn wrapped(self, text: &str, room: u16) -> Vec<String> {
        let options = textwrap::Options::new(usize::from(room).max(1))
            .word_separator(textwrap::WordSeparator::AsciiSpace)
            .word_splitter(textwrap::WordSplitter::NoHyphenation);
        textwrap::wrap(text, options).into_iter().filter(|line| !line.is_empty()).map(String::from).collect()
    }

    /// The same in at most so many lines.
    pub fn wrapped_within(self, text: &str, room: u16, most: usize) -> Vec<String> {
        let mut lines = self.wrapped(text, room);
        if lines.len() > most.max(1) {
            let rest = lines.split_off(most.max(1) - 1).join(" ");
            lines.push(self.shortened(&rest, room.into()));
        }
        lines
    }

    /// Leaves nothing in the frame that the terminal cannot show.
    pub fn finish(self, buffer: &mut Buffer) {
        for cell in &mut buffer.content {
            (cell.fg, cell.bg) = (self.colour(cell.fg), self.colour(cell.bg));
            if cell.symbol().starts_with(NO_BREAK) {
                cell.set_char(' ');
            } else if self.is_ascii() && !cell.symbol().is_ascii() {
                let first = in_ascii(cell.symbol()).chars().next();
                cell.set_char(first.unwrap_or('?'));
            }
        }
    }

    fn colour(self, colour: Color) -> Color {
        /// The 256 colours hold a cube with these levels, from number 16 on.
        const LEVELS: [u8; 6] = [0, 95, 135, 175, 215, 255];
        let nearest = |part: u8| LEVELS.iter().position_min_by_key(|level| level.abs_diff(part)).unwrap_or(0) as u8;
        match (self.colours, colour) {
            (Colours::None, _) => Color::Reset,
            (Colours::Indexed, Color::Rgb(red, green, blue)) => {
                Color::Indexed(16 + 36 * nearest(red) + 6 * nearest(green) + nearest(blue))
            }
            _ => colour,
        }
    }
}

/// Text from files must not reach the terminal as control codes.
pub fn printable(text: &str) -> String {
    text.chars().map(|symbol| if symbol.is_control() { ' ' } else { symbol }).collect()
}

/// In cells.
pub fn width(text: &str) -> usize {
    Span::raw(text).width()
}

#[cfg(test)]
mod tests {
    use super::*;

    /// Red, green and blue as intensities of light.
    fn linear(colour: [u8; 3]) -> [f64; 3] {
        colour
            .map(|part| f64::from(part) / 255.0)
            .map(|x| if x <= 0.04045 { x / 12.92 } else { ((x + 0.055) / 1.055).powf(2.4) })
    }

    /// The Web Content Accessibility Guidelines ask 3:1 of graphics.
    #[test]
    fn every_colour_stands_out_on_black_and_on_white() {
        for colour in PALETTE {
            let [red, green, blue] = linear(colour);
            let luminance = 0.2126 * red + 0.7152 * green + 0.0722 * blue;
            assert!((luminance + 0.05) / 0.05 >= 3.0 && 1.05 / (luminance + 0.05) >= 3.0, "{colour:?}");
        }
    }

    /// Without the axis from red to green, colours differ by their blue. Further curves get letters.
    #[test]
    fn the_first_three_colours_differ_in_blue() {
        for [first, second] in PALETTE[..3].iter().array_combinations() {
            assert!(first[2].abs_diff(second[2]) >= 95);
        }
    }
}
