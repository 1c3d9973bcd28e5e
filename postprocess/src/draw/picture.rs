//! One instant as pixels: the frames of a film, and what an environment renders.

use resvg::tiny_skia::{self, Color, FillRule, Paint, PathBuilder, Pixmap, Transform};
use wakelab_store::Snapshots;

use crate::analysis::measures::RADIUS;
use crate::analysis::polar::{Stencil, field};
use crate::draw::ColourScale;

/// What a picture of the wake shows.
#[derive(Clone, Copy)]
pub struct Window {
    /// The ranges of x and of y, in D.
    pub ranges: [[f64; 2]; 2],
    /// Pixels for each D.
    pub pixels: f64,
}

impl Window {
    /// From just before the body to `right`, in at most this many pixels across.
    pub fn up_to(right: f64, widest: f64) -> Self {
        let half = (0.15 * right).max(2.25);
        Self { ranges: [[-1.5, right], [-half, half]], pixels: (widest / (right + 1.5)).min(64.0) }
    }

    /// The same, but about a body whose centre stays within these ranges of x and y.
    pub fn around([[left, right], [low, high]]: [[f64; 2]; 2], reach: f64, widest: f64) -> Self {
        let Self { ranges: [across, up], pixels } =
            Self::up_to(reach.max(right - left + 1.5), widest);
        Self { ranges: [across.map(|x| x + left), [up[0] + low, up[1] + high]], pixels }
    }

    pub fn size(&self) -> [u32; 2] {
        self.ranges.map(|[low, high]| ((high - low) * self.pixels).round() as u32)
    }
}

/// The boundary layer's vorticity is many times this, and would leave the wake blank.
pub const VORTICITY_BOUND: f64 = 3.0;
/// The arrows round the wall.
const ARROWS: usize = 12;
/// In D.
const LONGEST_ARROW: f64 = 0.3;
pub const BODY: [u8; 3] = [232; 3];
pub const ACTION: [u8; 3] = [0, 110, 60];
const UNRESOLVED: u8 = 208;
const OUTLINE: [u8; 3] = [34; 3];

/// Red, green and blue, by row from the top and then column.
pub struct Picture {
    /// The rows and the columns.
    pub shape: [usize; 2],
    /// Three bytes a pixel.
    pub pixels: Vec<u8>,
}

impl From<Pixmap> for Picture {
    fn from(canvas: Pixmap) -> Self {
        Self {
            shape: [canvas.height() as usize, canvas.width() as usize],
            pixels: canvas.data().chunks(4).flat_map(|pixel| &pixel[..3]).copied().collect(),
        }
    }
}

fn paint([red, green, blue]: [u8; 3]) -> Paint<'static> {
    let mut paint = Paint::default();
    paint.set_color_rgba8(red, green, blue, 255);
    paint
}

fn line(canvas: &mut Pixmap, points: &[[f64; 2]], colour: [u8; 3], width: f32) {
    let mut path = PathBuilder::new();
    path.move_to(points[0][0] as f32, points[0][1] as f32);
    points[1..].iter().for_each(|&[x, y]| path.line_to(x as f32, y as f32));
    let pen = tiny_skia::Stroke { width, ..Default::default() };
    if let Some(path) = path.finish() {
        canvas.stroke_path(&path, &paint(colour), &pen, Transform::identity(), None);
    }
}

fn disc(canvas: &mut Pixmap, [x, y]: [f64; 2], radius: f64, colour: [u8; 3]) {
    if let Some(path) = PathBuilder::from_circle(x as f32, y as f32, radius as f32) {
        canvas.fill_path(&path, &paint(colour), FillRule::Winding, Transform::identity(), None);
    }
}

/// Draws snapshots of one grid.
pub struct WakePainter {
    window: Window,
    /// One for each pixel, with the body at rest.
    stencils: Vec<Stencil>,
    pub colours: ColourScale,
}

impl WakePainter {
    pub fn new(grid: &Snapshots, window: Window) -> Self {
        let (stencils, colours) =
            (Self::stencils(grid, window, [0.0; 2]), ColourScale::diverging(VORTICITY_BOUND));
        Self { window, stencils, colours: colours.in_bands(31) }
    }

    fn stencils(grid: &Snapshots, window: Window, centre: [f64; 2]) -> Vec<Stencil> {
        let (size, Window { ranges: [[left, _], [_, top]], pixels }) = (window.size(), window);
        let stencil = |pixel: u32| {
            let [column, row] = [pixel % size[0], pixel / size[0]].map(|at| f64::from(at) + 0.5);
            let point = [left + column / pixels - centre[0], top - row / pixels - centre[1]];
            Stencil::new(
                &crate::analysis::polar::polar(&grid.mesh).radii,
                crate::analysis::polar::polar(&grid.mesh).thetas.len(),
                point,
            )
        };
        (0..size[0] * size[1]).map(stencil).collect()
    }

    /// The vorticity, and the velocity on the wall as arrows, of which `fastest` gives the longest.
    pub fn paint(&self, batch: &Snapshots, instant: usize, fastest: f64) -> Pixmap {
        let ([width, height], Window { ranges: [[left, _], [_, top]], pixels }) =
            (self.window.size(), self.window);
        let mut canvas = Pixmap::new(width, height).expect("the view is not empty");
        let (vorticity, angles) = (
            batch.field(field::VORTICITY, instant),
            crate::analysis::polar::polar(&batch.mesh).thetas.len(),
        );
        let (palette, [centre_x, centre_y, ..]) = (self.colours.palette(), batch.body_at(instant));
        let moved = (!batch.body.is_empty())
            .then(|| Self::stencils(batch, self.window, [centre_x, centre_y]));
        for (pixel, stencil) in
            canvas.data_mut().chunks_mut(4).zip(moved.as_ref().unwrap_or(&self.stencils))
        {
            let value = stencil.apply(|ring, angle| vorticity[ring * angles + angle].into());
            let [red, green, blue] = palette[self.colours.band(value)];
            pixel.copy_from_slice(&[red, green, blue, 255]);
        }
        let place =
            |[x, y]: [f64; 2]| [(centre_x + x - left) * pixels, (top - centre_y - y) * pixels];
        disc(&mut canvas, place([0.0; 2]), RADIUS * pixels + 0.5, OUTLINE);
        disc(&mut canvas, place([0.0; 2]), RADIUS * pixels - 0.7, BODY);

        let wall = wall_velocity(batch, instant);
        let speed = |angle: usize| wall[angle][0].hypot(wall[angle][1]);
        for arrow in 0..ARROWS {
            // An arrow moves to a slot that lies within its sector.
            let (middle, half) = (arrow * angles / ARROWS, angles / (2 * ARROWS));
            let sector = (middle + angles - half..middle + angles + half).map(|at| at % angles);
            let faster = |best, at| if speed(at) > 1.05 * speed(best) { at } else { best };
            let angle = sector.fold(middle, faster);
            let length = LONGEST_ARROW * speed(angle) / fastest.max(1e-4);
            if length * pixels < 2.0 {
                continue;
            }
            let ([u, v], (sin, cos)) =
                (wall[angle], crate::analysis::polar::polar(&batch.mesh).thetas[angle].sin_cos());
            let point = |along: f64, aside: f64| {
                let [x, y] = [along * u - aside * v, along * v + aside * u];
                place([RADIUS * cos + x / speed(angle), RADIUS * sin + y / speed(angle)])
            };
            let head = (0.5 * length).min(0.08);
            let barb = |side: f64| point(length - head, side * 0.6 * head);
            // A pale edge keeps it clear against the dark boundary layer.
            for (colour, width) in [(BODY, 4.2), (ACTION, 1.8)] {
                line(&mut canvas, &[point(0.0, 0.0), point(length, 0.0)], colour, width);
                line(&mut canvas, &[barb(1.0), point(length, 0.0), barb(-1.0)], colour, width);
            }
        }
        canvas
    }
}

/// At each angle, in the body's own frame.
pub fn wall_velocity(batch: &Snapshots, instant: usize) -> Vec<[f64; 2]> {
    let components = [field::U, field::V].map(|field| batch.field(field, instant));
    let [.., u, v] = batch.body_at(instant);
    let relative =
        |angle: usize| [f64::from(components[0][angle]) - u, f64::from(components[1][angle]) - v];
    (0..crate::analysis::polar::polar(&batch.mesh).thetas.len()).map(relative).collect()
}

/// The first snapshot's vorticity, with the action on the wall as a share of the speed `fastest`.
/// The picture always has one size, and is grey beyond the resolved length.
pub fn wake_picture(snapshots: &Snapshots, fastest: f64, resolved_length: f64) -> Picture {
    let window = Window::up_to(10.5, f64::INFINITY);
    let mut picture =
        Picture::from(WakePainter::new(snapshots, window).paint(snapshots, 0, fastest));
    let resolved = ((snapshots.body_at(0)[0] + resolved_length - window.ranges[0][0])
        * window.pixels) as usize;
    for row in picture.pixels.chunks_mut(3 * picture.shape[1]) {
        row.iter_mut().skip(3 * resolved).for_each(|part| *part = UNRESOLVED);
    }
    picture
}

/// Lorenz's path, newest state first, in the plane of X₁ and X₃, with the fixed point to reach.
pub fn lorenz_picture(path: &[[f64; 3]], target: [f64; 3]) -> Picture {
    const SIZE: u32 = 400;
    let mut canvas = Pixmap::new(SIZE, SIZE).expect("the size is not zero");
    canvas.fill(Color::WHITE);
    let reach = [3.0 * target[0].abs().max(2.0), 1.1 * target[2].max(6.0)];
    let place = |[x, _, z]: [f64; 3]| {
        [x / reach[0], (target[2] - z) / reach[1]].map(|at| 0.5 * f64::from(SIZE) * (1.0 + at))
    };
    line(&mut canvas, &[-1e3, 1e3].map(|z| place([0.0, 0.0, z])), BODY, 1.5);
    disc(&mut canvas, place(target), 5.0, ACTION);
    let points: Vec<[f64; 2]> = path.iter().copied().map(place).collect();
    line(&mut canvas, &points, [0, 114, 178], 1.5);
    disc(&mut canvas, points[0], 5.0, OUTLINE);
    canvas.into()
}
