//! From SVG to PDF and PNG, with the program's own font.

use std::sync::Arc;

use resvg::{tiny_skia, usvg};

use crate::error::{Error, Result};

const SVG_DPI: f32 = 96.0;
const PNG_DPI: f32 = 300.0;
/// A larger picture gets fewer dots for each inch.
const MOST_PIXELS: f32 = 6e7;
/// The entry by which a PDF is known as this program's. It replaces one of equal length, so no offset changes.
pub const PDF_MARK: &[u8] = b"/Creator (osghotrg)";
const PDF_PRODUCER: &[u8; PDF_MARK.len()] = b"/Producer (svg2pdf)";
/// The same for a PNG.
pub const PNG_MARK: &[u8] = b"Software\0osghotrg";

pub fn with_own_font() -> usvg::Options<'static> {
    let mut options = usvg::Options::default();
    options.fontdb_mut().load_font_source(usvg::fontdb::Source::Binary(Arc::new(dejavu::sans::regular())));
    options
}

fn failure(cause: impl std::fmt::Display) -> Error {
    Error::Io(format!("cannot draw the figure: {cause}"))
}

fn tree(svg: &str) -> Result<usvg::Tree> {
    usvg::Tree::from_str(svg, &with_own_font()).map_err(failure)
}

pub fn pdf(svg: &str) -> Result<Vec<u8>> {
    let page = svg2pdf::PageOptions { dpi: SVG_DPI };
    let mut bytes = svg2pdf::to_pdf(&tree(svg)?, svg2pdf::ConversionOptions::default(), page).map_err(failure)?;
    if let Some(start) = bytes.windows(PDF_MARK.len()).rposition(|window| window == PDF_PRODUCER) {
        bytes[start..][..PDF_MARK.len()].copy_from_slice(PDF_MARK);
    }
    Ok(bytes)
}

pub fn png(svg: &str) -> Result<Vec<u8>> {
    let tree = tree(svg)?;
    let size = tree.size();
    let scale = (PNG_DPI / SVG_DPI).min((MOST_PIXELS / (size.width() * size.height())).sqrt());
    let [width, height] = [size.width(), size.height()].map(|length| (scale * length).round() as u32);
    let mut pixmap = tiny_skia::Pixmap::new(width, height).ok_or_else(|| failure("it has no size"))?;
    pixmap.fill(tiny_skia::Color::WHITE);
    resvg::render(&tree, tiny_skia::Transform::from_scale(scale, scale), &mut pixmap.as_mut());

    let mut bytes = Vec::new();
    let mut encoder = png::Encoder::new(&mut bytes, width, height);
    let per_metre = (scale * SVG_DPI / 0.0254).round() as u32;
    encoder.set_color(png::ColorType::Rgba);
    encoder.set_pixel_dims(Some(png::PixelDimensions { xppu: per_metre, yppu: per_metre, unit: png::Unit::Meter }));
    encoder.add_text_chunk("Software".into(), "osghotrg".into()).map_err(failure)?;
    encoder.write_header().and_then(|mut writer| writer.write_image_data(pixmap.data())).map_err(failure)?;
    Ok(bytes)
}
