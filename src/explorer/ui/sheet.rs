//! The frame that is being drawn, with the notes of where things went.

use ratatui::buffer::Buffer;
use ratatui::layout::Rect;
use ratatui::style::{Color, Stylize};
use ratatui::text::{Line, Span};
use ratatui::widgets::{Block, Widget};

use super::look::{FAINT, KEY, Look};
use crate::explorer::app::App;
use crate::explorer::input::{Action, Layout, Target};

pub struct Sheet<'a> {
    pub app: &'a App,
    pub look: Look,
    pub buffer: &'a mut Buffer,
    pub layout: Layout,
}

/// A key with a word on what it does.
#[derive(Clone)]
pub struct Hint {
    keys: &'static str,
    words: String,
    /// What a click on it does.
    action: Option<Action>,
}

impl Hint {
    pub fn new(keys: &'static str, words: impl Into<String>, action: impl Into<Option<Action>>) -> Self {
        Self { keys, words: words.into(), action: action.into() }
    }

    pub fn line(&self, look: Look) -> Line<'static> {
        Line::from_iter([
            format!(" {}", look.set(self.keys)).fg(KEY).bold(),
            format!(" {} ", look.set(&self.words)).fg(FAINT),
        ])
    }
}

impl Sheet<'_> {
    pub fn put<'t>(&mut self, line: impl Into<Line<'t>>, area: Rect) {
        line.into().render(area, self.buffer);
    }

    pub fn put_lines<'t>(&mut self, lines: impl IntoIterator<Item = Line<'t>>, area: Rect) {
        lines.into_iter().zip(area.rows()).for_each(|(line, row)| self.put(line, row));
    }

    /// Puts a line at the start of `room` if it fits, takes its cells from `room` and returns them.
    pub fn put_first(&mut self, line: Line, room: &mut Rect) -> Option<Rect> {
        let width = u16::try_from(line.width()).ok().filter(|&width| width <= room.width)?;
        let area = Rect { width, ..*room };
        self.put(line, area);
        (room.x, room.width) = (room.x + width, room.width - width);
        Some(area)
    }

    /// The same at its end.
    pub fn put_last(&mut self, line: Line, room: &mut Rect) -> Option<Rect> {
        let width = u16::try_from(line.width()).ok().filter(|&width| width <= room.width)?;
        room.width -= width;
        self.put_first(line, &mut Rect { x: room.right(), width, ..*room })
    }

    pub fn mark(&mut self, area: Rect, target: Target) {
        self.layout.targets.push((area, target));
    }

    /// As many as fit, from the first on.
    pub fn put_hints(&mut self, hints: impl IntoIterator<Item = Hint>, room: &mut Rect) {
        for hint in hints {
            let Some(area) = self.put_first(hint.line(self.look), room) else { return };
            self.layout.targets.extend(hint.action.map(|action| (area, Target::Act(action))));
        }
    }

    /// Draws a frame with a title that has been set, and returns its inside.
    pub fn frame(&mut self, area: Rect, title: &str, colour: Color) -> Rect {
        let block = Block::bordered().border_set(self.look.border()).border_style(colour);
        let inside = block.inner(area);
        block.render(area, self.buffer);
        let title = self.look.shortened(title, usize::from(area.width.saturating_sub(4)));
        self.put_first(Span::raw(format!(" {title} ")).reset().bold().into(), &mut top_edge(area));
        inside
    }
}

/// Between the corners of a frame.
pub fn top_edge(area: Rect) -> Rect {
    Rect { x: area.x + 1, y: area.y, width: area.width.saturating_sub(2), height: area.height.min(1) }
}

pub fn bottom_edge(area: Rect) -> Rect {
    Rect { y: area.bottom().saturating_sub(1), ..top_edge(area) }
}
