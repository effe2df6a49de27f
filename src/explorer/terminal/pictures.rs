//! Panels as pixels. A thread paints them from their SVG, so that no frame waits for one.

use std::collections::BTreeSet;
use std::io::{self, Write};
use std::num::NonZeroU16;
use std::sync::Arc;
use std::sync::mpsc::{self, Receiver, Sender};

use base64::Engine;
use image::codecs::png::{CompressionType, FilterType, PngEncoder};
use image::{DynamicImage, RgbaImage};
use ratatui::buffer::{Buffer, CellDiffOption};
use ratatui::layout::Rect;
use ratatui::widgets::Widget;
use ratatui_image::protocol::{self, iterm2::Iterm2, kitty::Kitty, sixel::Sixel};
use resvg::{tiny_skia, usvg};

use crate::explorer::app::App;
use crate::explorer::display::{Medium, Protocol};
use crate::explorer::input::Slot;
use crate::explorer::ui::Canvas;
use crate::report::figure::Panel;
use crate::report::svg;
use crate::study::Subject;

/// The most that one piece of a kitty picture may hold, in bytes.
const KITTY_CHUNK: usize = 4096;

/// What the painter has last been asked for.
#[derive(Clone, PartialEq)]
struct PaintRequest {
    generation: u64,
    medium: Medium,
    slots: Vec<Slot>,
}

struct PaintJob {
    request: PaintRequest,
    /// One for each slot.
    panels: Vec<Panel>,
    /// The pictures that the gallery has.
    earlier: Vec<Painted>,
}

#[derive(Clone)]
pub struct Painted {
    area: Rect,
    subject: Subject,
    medium: Medium,
    /// What it was painted from. An unchanged picture is neither painted nor sent again.
    svg: Arc<str>,
    encoded: Arc<Encoded>,
}

enum Encoded {
    /// It takes the place of the text, and new text erases it.
    InCells(protocol::Protocol),
    /// The same for kitty in tmux, which keeps the picture until it is deleted.
    Kept { id: KittyId, image: protocol::Protocol },
    /// Kitty's direct placement, which ratatui-image lacks and older kitties need. It stays until it is deleted.
    Placed { id: KittyId, sequence: String },
}

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
struct KittyId {
    number: u32,
    is_in_tmux: bool,
}

impl KittyId {
    /// All panes of tmux share the pictures of one terminal, so there each process has numbers of its own.
    fn of_slot(slot: usize, is_in_tmux: bool) -> Self {
        let first = if is_in_tmux { (std::process::id() % 0xffff) << 8 } else { 0 };
        Self { number: first + 1 + slot as u32, is_in_tmux }
    }

    fn deletion(self) -> String {
        let sequence = format!("\x1b_Ga=d,d=I,i={},q=2\x1b\\", self.number);
        if self.is_in_tmux { format!("\x1bPtmux;{}\x1b\\", sequence.replace('\x1b', "\x1b\x1b")) } else { sequence }
    }
}

pub struct Gallery {
    pub painted: Vec<Painted>,
    jobs: Sender<PaintJob>,
    request: Option<PaintRequest>,
    /// The placed pictures of the frame that is being drawn, and of the one before.
    placed: BTreeSet<KittyId>,
    placed_before: BTreeSet<KittyId>,
    /// Each is sent only once, so none is deleted before the end.
    kept: BTreeSet<KittyId>,
}

impl Gallery {
    pub fn new(deliver: impl Fn(Vec<Painted>) + Send + 'static) -> Self {
        let (jobs, inbox) = mpsc::channel();
        std::thread::spawn(move || paint_on_request(&inbox, deliver));
        let [placed, placed_before, kept] = Default::default();
        Self { painted: Vec::new(), jobs, request: None, placed, placed_before, kept }
    }

    /// Puts the pictures at hand into the slots of the frame, and asks for those that are out of date.
    pub fn show(&mut self, app: &App, buffer: &mut Buffer) {
        let Some(medium) = app.medium() else { return };
        let slots = &app.ui.layout.pictures;
        let panel = |slot: &Slot| &app.picture().figure.panels[slot.panel];
        let request = PaintRequest { generation: app.generation, medium, slots: slots.clone() };
        if !slots.is_empty() && self.request.as_ref() != Some(&request) {
            self.request = Some(request.clone());
            let panels = slots.iter().map(panel).cloned().collect();
            self.jobs.send(PaintJob { request, panels, earlier: self.painted.clone() }).ok();
        }
        for slot in slots {
            let fits = |old: &&Painted| (old.area, old.subject, old.medium) == (slot.area, panel(slot).subject, medium);
            match self.painted.iter().find(fits).map(|painted| &*painted.encoded) {
                Some(Encoded::InCells(image)) => ratatui_image::Image::new(image).render(slot.area, buffer),
                Some(Encoded::Kept { id, image }) => {
                    ratatui_image::Image::new(image).render(slot.area, buffer);
                    self.kept.insert(*id);
                }
                Some(Encoded::Placed { id, sequence }) => {
                    let one_cell = CellDiffOption::ForcedWidth(NonZeroU16::MIN);
                    buffer[slot.area.as_position()].set_symbol(sequence).set_diff_option(one_cell);
                    self.placed.insert(*id);
                }
                None => {}
            }
        }
    }

    /// Deletes the placed pictures that the last frame no longer has.
    pub fn delete_old(&mut self, out: &mut impl Write) -> io::Result<()> {
        for id in self.placed_before.difference(&self.placed) {
            out.write_all(id.deletion().as_bytes())?;
        }
        self.placed_before = std::mem::take(&mut self.placed);
        out.flush()
    }

    pub fn take_down(&mut self, out: &mut impl Write) -> io::Result<()> {
        self.placed.clear();
        self.placed_before.append(&mut self.kept);
        // The terminal will lack them, so they are painted and sent anew.
        (self.painted, self.request) = (Vec::new(), None);
        self.delete_old(out)
    }
}

fn paint_on_request(inbox: &Receiver<PaintJob>, deliver: impl Fn(Vec<Painted>)) {
    let mut options = None;
    while let Ok(first) = inbox.recv() {
        let PaintJob { request, panels, earlier } = inbox.try_iter().last().unwrap_or(first);
        let PaintRequest { medium, slots, .. } = request;
        let options = options.get_or_insert_with(svg::with_own_font);
        let paint = |(position, (slot, panel)): (usize, (&Slot, &Panel))| {
            let canvas = Canvas::new(slot.area, medium);
            let svg: Arc<str> = svg::on_screen(panel, &slot.cursors, canvas.size(), canvas.theme()).into();
            let is_same = |old: &&Painted| (old.area, old.medium, &old.svg) == (slot.area, medium, &svg);
            let id = KittyId::of_slot(position, medium.is_in_tmux);
            let encoded = match earlier.get(position).filter(is_same) {
                Some(old) => old.encoded.clone(),
                None => encode(rasterise(&svg, &canvas, options)?, slot.area, medium, id)?.into(),
            };
            Some(Painted { area: slot.area, subject: panel.subject, medium, svg, encoded })
        };
        deliver(slots.iter().zip(&panels).enumerate().filter_map(paint).collect());
    }
}

fn rasterise(svg: &str, canvas: &Canvas, options: &usvg::Options) -> Option<DynamicImage> {
    let [width, height] = canvas.pixels;
    let mut pixmap = tiny_skia::Pixmap::new(width, height)?;
    // The drawing may fall short of the edges by rounding.
    let [red, green, blue] = canvas.theme().paper;
    pixmap.fill(tiny_skia::Color::from_rgba8(red, green, blue, u8::MAX));
    let scale = canvas.scale() as f32;
    let tree = usvg::Tree::from_str(svg, options).ok()?;
    resvg::render(&tree, tiny_skia::Transform::from_scale(scale, scale), &mut pixmap.as_mut());
    Some(RgbaImage::from_raw(width, height, pixmap.take())?.into())
}

fn encode(image: DynamicImage, area: Rect, medium: Medium, id: KittyId) -> Option<Encoded> {
    let size = area.as_size();
    let in_cells = match medium.protocol {
        // tmux draws sixels itself, if it can.
        Protocol::Sixel => protocol::Protocol::Sixel(Sixel::new(image, size, false).ok()?),
        Protocol::Iterm2 => protocol::Protocol::ITerm2(Iterm2::new(image, size, medium.is_in_tmux).ok()?),
        Protocol::Kitty if medium.is_in_tmux => {
            let image = protocol::Protocol::Kitty(Kitty::new(image, size, id.number, true, true, false).ok()?);
            return Some(Encoded::Kept { id, image });
        }
        Protocol::Kitty => return Some(Encoded::Placed { id, sequence: placed(&image, id)? }),
    };
    Some(Encoded::InCells(in_cells))
}

/// Shows the picture at the cursor, in place of any with this id, and then moves on by one cell.
fn placed(image: &DynamicImage, KittyId { number: id, .. }: KittyId) -> Option<String> {
    let mut png = Vec::new();
    image.write_with_encoder(PngEncoder::new_with_quality(&mut png, CompressionType::Fast, FilterType::Sub)).ok()?;
    let text = base64::engine::general_purpose::STANDARD.encode(png);
    let mut sequence = String::new();
    for start in (0..text.len()).step_by(KITTY_CHUNK) {
        let end = text.len().min(start + KITTY_CHUNK);
        let keys = if start == 0 { format!("a=T,f=100,i={id},p=1,C=1,") } else { String::new() };
        sequence += &format!("\x1b_G{keys}q=2,m={};{}\x1b\\", u8::from(end < text.len()), &text[start..end]);
    }
    Some(sequence + " ")
}

#[cfg(test)]
mod tests {
    use image::GenericImageView;

    use super::*;
    use crate::explorer::display::{Answer, Display, Graphics};
    use crate::report::figure::{Curve, Point, Style};

    /// The mouse relies on this.
    #[test]
    fn a_point_is_painted_where_its_placement_says() {
        let mut display = Display::with(Graphics::Kitty, "");
        display.learn(Answer::Paper([0; 3]));
        let medium = display.medium().unwrap();
        let ends = Curve::new("", Style::Dots, None, [Point::bare(0.0, 0.0), Point::bare(1.0, 1.0)]);
        let marked = Curve::new("", Style::Dots, Some(1), [Point::bare(0.7, 0.2)]);
        let panel = Panel { curves: vec![ends, marked], ..Panel::default() };
        let canvas = Canvas::new(Rect::new(0, 0, 60, 20), medium);
        let svg = svg::on_screen(&panel, &[], canvas.size(), canvas.theme());
        let image = rasterise(&svg, &canvas, &svg::with_own_font()).unwrap();

        let (x, y, _) = image.pixels().find(|(_, _, pixel)| pixel.0[..3] == canvas.theme().palette[1]).unwrap();
        let cell = (x as u16 / medium.cell.width, y as u16 / medium.cell.height).into();
        crate::testing::assert_close(&canvas.placement(0, &panel).values_at(cell), &[0.7, 0.2], 0.04);
        assert_eq!(image.get_pixel(0, 0).0, [0, 0, 0, 255]);
        // The labels of the ticks need the font.
        assert!(image.pixels().any(|(x, _, pixel)| x < 20 && pixel.0[0] > 128));
    }
}
