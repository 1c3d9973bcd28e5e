//! Figures as pixels, and as files.

use std::path::Path;
use std::sync::LazyLock;

use rayon::prelude::*;
use resvg::{tiny_skia, usvg};
use wakelab_store::{Error, Result, write_bytes};

use super::figure::Figure;

/// A PNG has this many pixels for each SVG unit, which is 300 dpi across a page.
const PNG_SCALE: f32 = 2.4;
/// A PNG is at most this many pixels high.
const TALLEST: f32 = 8000.0;

/// The font is part of the program, so figures look alike anywhere.
static FONTS: LazyLock<usvg::fontdb::Database> = LazyLock::new(|| {
    let mut fonts = usvg::fontdb::Database::new();
    fonts.load_font_data(dejavu::sans::regular().to_vec());
    fonts.load_font_data(dejavu::sans::bold().to_vec());
    fonts
});

/// Draws a figure with `scale` pixels for each SVG unit, or fewer if it would be too tall.
pub fn rasterise(figure: &Figure, scale: f32) -> Result<tiny_skia::Pixmap, String> {
    let font = usvg::FontdbResolver::new(|| FONTS.clone());
    let resolvers = usvg::Resolvers { font: &font, ..Default::default() };
    let tree = usvg::Tree::from_str(&figure.svg(), &usvg::Options::default(), &resolvers)
        .map_err(|error| error.to_string())?;
    let scale = scale.min(TALLEST / tree.size().height());
    let width = (scale * tree.size().width()) as u32;
    let height = (scale * tree.size().height()) as u32;
    let mut pixels = tiny_skia::Pixmap::new(width, height).ok_or("the figure is empty")?;
    resvg::render(&tree, tiny_skia::Transform::from_scale(scale, scale), &mut pixels.as_mut());
    Ok(pixels)
}

/// The picture must be opaque, since the colours in `pixels` are multiplied by their opacity.
fn encode_png(pixels: &tiny_skia::Pixmap) -> Result<Vec<u8>, png::EncodingError> {
    let mut bytes = Vec::new();
    let mut encoder = png::Encoder::new(&mut bytes, pixels.width(), pixels.height());
    encoder.set_color(png::ColorType::Rgba);
    // The default compression would take longer than the drawing.
    encoder.set_compression(png::Compression::Fastest);
    encoder.write_header()?.write_image_data(pixels.data())?;
    Ok(bytes)
}

fn save(figure: &Figure, folder: &Path) -> Result<()> {
    write_bytes(&folder.join(format!("{}.svg", figure.name)), figure.svg())?;
    let path = folder.join(format!("{}.png", figure.name));
    let pixels = rasterise(figure, PNG_SCALE).map_err(|error| Error::write(&path, error))?;
    let png = encode_png(&pixels).map_err(|error| Error::write(&path, error))?;
    write_bytes(&path, png)
}

/// Writes each figure as SVG and PNG, on all threads.
pub fn save_all(figures: Vec<&Figure>, folder: &Path) -> Result<()> {
    figures.par_iter().map(|figure| save(figure, folder)).collect()
}
