//! Pictures that are painted straight into pixels, with no axes: what an environment renders.
//!
//! Points are in pixels, from the top left corner.

use resvg::tiny_skia::{self, Color, FillRule, Paint, Path, PathBuilder, Pixmap, Transform};

/// A colour's red, green and blue.
pub type Rgb = [u8; 3];

pub const BODY: Rgb = [232; 3];
pub const OUTLINE: Rgb = [34; 3];
pub const ACTION: Rgb = [0, 110, 60];
const TRAJECTORY: Rgb = [0, 114, 178];

/// Red, green and blue, by row from the top and then column.
pub struct Picture {
    /// The rows and the columns.
    pub shape: [usize; 2],
    /// Three bytes a pixel.
    pub pixels: Vec<u8>,
}

impl From<Pixmap> for Picture {
    fn from(canvas: Pixmap) -> Self {
        let mut pixels = Vec::with_capacity(canvas.data().len() / 4 * 3);
        for &[red, green, blue, _opacity] in canvas.data().as_chunks::<4>().0 {
            pixels.extend([red, green, blue]);
        }
        Self { shape: [canvas.height() as usize, canvas.width() as usize], pixels }
    }
}

fn paint([red, green, blue]: Rgb) -> Paint<'static> {
    let mut paint = Paint::default();
    paint.set_color_rgba8(red, green, blue, 255);
    paint
}

fn path_through(points: &[[f64; 2]]) -> Option<Path> {
    let mut path = PathBuilder::new();
    path.move_to(points[0][0] as f32, points[0][1] as f32);
    for &[x, y] in &points[1..] {
        path.line_to(x as f32, y as f32);
    }
    path.finish()
}

pub(super) fn line(canvas: &mut Pixmap, points: &[[f64; 2]], colour: Rgb, width: f32) {
    let pen = tiny_skia::Stroke { width, ..Default::default() };
    if let Some(path) = path_through(points) {
        canvas.stroke_path(&path, &paint(colour), &pen, Transform::identity(), None);
    }
}

pub(super) fn polygon(canvas: &mut Pixmap, corners: &[[f64; 2]], colour: Rgb) {
    if let Some(path) = path_through(corners) {
        canvas.fill_path(&path, &paint(colour), FillRule::Winding, Transform::identity(), None);
    }
}

pub(super) fn disc(canvas: &mut Pixmap, [x, y]: [f64; 2], radius: f64, colour: Rgb) {
    if let Some(path) = PathBuilder::from_circle(x as f32, y as f32, radius as f32) {
        canvas.fill_path(&path, &paint(colour), FillRule::Winding, Transform::identity(), None);
    }
}

/// Lorenz's path, newest state first, in the plane of X₁ and X₃, with the fixed point to reach.
pub fn lorenz_picture(path: &[[f64; 3]], target: [f64; 3]) -> Picture {
    const SIZE: u32 = 400;
    // The picture is centred between the two fixed points, and is large enough for the attractor.
    let [target_x1, _, target_x3] = target;
    let half_width = 3.0 * target_x1.abs().max(2.0);
    let half_height = 1.1 * target_x3.max(6.0);
    let pixel_of = |[x1, _, x3]: [f64; 3]| {
        let from_centre = [x1 / half_width, (target_x3 - x3) / half_height];
        from_centre.map(|share| 0.5 * f64::from(SIZE) * (1.0 + share))
    };

    let mut canvas = Pixmap::new(SIZE, SIZE).expect("the size is not zero");
    canvas.fill(Color::WHITE);
    let between_wings = [pixel_of([0.0, 0.0, -1e3]), pixel_of([0.0, 0.0, 1e3])];
    line(&mut canvas, &between_wings, BODY, 1.5);
    disc(&mut canvas, pixel_of(target), 5.0, ACTION);
    let points: Vec<[f64; 2]> = path.iter().copied().map(pixel_of).collect();
    line(&mut canvas, &points, TRAJECTORY, 1.5);
    disc(&mut canvas, points[0], 5.0, OUTLINE);
    canvas.into()
}
