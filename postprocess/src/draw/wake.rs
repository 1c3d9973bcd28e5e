//! One instant of a flow as pixels: a frame of the film, or what an environment renders.

use resvg::tiny_skia::Pixmap;
use wakelab_store::{Mesh, Outline, Snapshots};

use super::colour::ColourScale;
use super::picture::{ACTION, BODY, OUTLINE, Picture, disc, line, polygon};
use crate::analysis::field;
use crate::analysis::mesh::{self, Bodies, Stencil, WallPoint};
use crate::analysis::region::Region;

/// A picture starts this far ahead of the foremost body's middle, in D.
const AHEAD: f64 = 1.5;
const MOST_PIXELS_PER_D: f64 = 64.0;
/// An environment's picture reaches this far downstream, in D.
const RENDERED_LENGTH: f64 = 10.5;
/// The boundary layer's vorticity is many times this, and would leave the wake blank.
const VORTICITY_BOUND: f64 = 3.0;
/// The number of arrows round each body.
const ARROWS: usize = 12;
/// The length of the arrow for the fastest speed, in D.
const LONGEST_ARROW: f64 = 0.3;
/// A wall whose speed is at most this, in U, is at rest but for round-off.
pub const LEAST_WALL_SPEED: f64 = 1e-4;
/// The grey of what the grid does not resolve.
const UNRESOLVED: u8 = 208;

/// What a picture of the wake shows.
#[derive(Clone, Copy)]
pub struct Window {
    pub region: Region,
    pixels_per_d: f64,
}

impl Window {
    /// The window from just ahead of the bodies to the x of `right`, at most `most_pixels` wide.
    fn up_to(mesh: &Mesh, right: f64, most_pixels: f64) -> Self {
        let left = Bodies::of(mesh).foremost_middle() - AHEAD;
        // The vortex street spreads as it goes.
        let half_height = (0.15 * right).max(2.25);
        let wanted = Region { x: [left, right], y: [-half_height, half_height] };
        let region = wanted.within(mesh::extent(mesh));
        Self { region, pixels_per_d: (most_pixels / region.width()).min(MOST_PIXELS_PER_D) }
    }

    /// The window that shows a wake of this `length`, while the body's centre stays within `travel`.
    pub fn around(mesh: &Mesh, travel: Region, length: f64, most_pixels: f64) -> Self {
        let at_rest = Self::up_to(mesh, length.max(travel.width() + AHEAD), most_pixels);
        let [bottom, top] = at_rest.region.y;
        let region = Region {
            x: at_rest.region.x.map(|x| x + travel.x[0]),
            y: [bottom + travel.y[0], top + travel.y[1]],
        };
        Self { region, ..at_rest }
    }

    /// The width and the height, in pixels.
    pub fn size(&self) -> [u32; 2] {
        let lengths = [self.region.width(), self.region.height()];
        lengths.map(|length| (length * self.pixels_per_d).round() as u32)
    }

    /// The interpolation to the middle of each pixel, from a mesh that is moved by `shift`.
    fn stencils(&self, mesh: &Mesh, shift: [f64; 2]) -> Vec<Stencil> {
        let [width, height] = self.size();
        let mut stencils = Vec::with_capacity((width * height) as usize);
        for row in 0..height {
            let y = self.region.y[1] - (f64::from(row) + 0.5) / self.pixels_per_d;
            for column in 0..width {
                let x = self.region.x[0] + (f64::from(column) + 0.5) / self.pixels_per_d;
                stencils.push(mesh::stencil(mesh, [x - shift[0], y - shift[1]]));
            }
        }
        stencils
    }

    /// The pixel of a point on a mesh that is moved by `shift`.
    fn pixel_of(&self, [x, y]: [f64; 2], shift: [f64; 2]) -> [f64; 2] {
        let from_left = shift[0] + x - self.region.x[0];
        let from_top = self.region.y[1] - shift[1] - y;
        [from_left * self.pixels_per_d, from_top * self.pixels_per_d]
    }
}

/// Paints snapshots of one mesh.
pub struct WakePainter {
    window: Window,
    /// The stencil of each pixel with the body at rest. Finding them takes most of the time.
    stencils_at_rest: Vec<Stencil>,
    pub colours: ColourScale,
}

impl WakePainter {
    pub fn new(mesh: &Mesh, window: Window) -> Self {
        Self {
            window,
            stencils_at_rest: window.stencils(mesh, [0.0, 0.0]),
            colours: ColourScale::diverging(VORTICITY_BOUND).in_bands(31),
        }
    }

    /// Paints the vorticity, the bodies, and the velocity on their walls as arrows. The speed
    /// `fastest` gets the longest arrow.
    pub fn paint(&self, batch: &Snapshots, instant: usize, fastest: f64) -> Pixmap {
        let [body_x, body_y, ..] = batch.body_at(instant);
        let shift = [body_x, body_y];
        let vorticity = batch.field(field::VORTICITY, instant);
        let mut canvas = if batch.body_moves() {
            self.paint_field(vorticity, &self.window.stencils(&batch.mesh, shift))
        } else {
            self.paint_field(vorticity, &self.stencils_at_rest)
        };
        for outline in batch.mesh.outlines() {
            self.paint_body(&mut canvas, &outline, shift);
        }
        for wall in wall_velocity(batch, instant) {
            for arrow in 0..ARROWS {
                let foot = foot_of_arrow(&wall, arrow);
                let length = LONGEST_ARROW * foot.speed() / fastest.max(LEAST_WALL_SPEED);
                self.paint_arrow(&mut canvas, foot, length, shift);
            }
        }
        canvas
    }

    fn paint_field(&self, values: &[f32], stencils: &[Stencil]) -> Pixmap {
        let [width, height] = self.window.size();
        let mut canvas = Pixmap::new(width, height).expect("the view is not empty");
        let palette = self.colours.palette();
        for (pixel, stencil) in canvas.data_mut().chunks_mut(4).zip(stencils) {
            let [red, green, blue] = palette[self.colours.band(stencil.apply(values))];
            pixel.copy_from_slice(&[red, green, blue, 255]);
        }
        canvas
    }

    /// A body is pale, with a dark edge 1.2 pixels wide.
    fn paint_body(&self, canvas: &mut Pixmap, outline: &Outline, shift: [f64; 2]) {
        match outline {
            Outline::Circle { centre, radius } => {
                let centre = self.window.pixel_of(*centre, shift);
                let radius = radius * self.window.pixels_per_d;
                disc(canvas, centre, radius + 0.5, OUTLINE);
                disc(canvas, centre, radius - 0.7, BODY);
            }
            Outline::Polygon(corners) => {
                let mut closed: Vec<[f64; 2]> =
                    corners.iter().map(|&corner| self.window.pixel_of(corner, shift)).collect();
                closed.push(closed[0]);
                polygon(canvas, &closed, BODY);
                line(canvas, &closed, OUTLINE, 1.2);
            }
        }
    }

    /// Paints an arrow of this `length`, in D, along the velocity at `foot`.
    fn paint_arrow(&self, canvas: &mut Pixmap, foot: WallPoint, length: f64, shift: [f64; 2]) {
        let is_too_short_to_see = length * self.window.pixels_per_d < 2.0;
        if is_too_short_to_see {
            return;
        }
        let WallPoint { position: [x, y], velocity: [u, v] } = foot;
        // The pixel that lies `along` the arrow from its foot, and `aside` to its left.
        let pixel = |along: f64, aside: f64| {
            let dx = (along * u - aside * v) / foot.speed();
            let dy = (along * v + aside * u) / foot.speed();
            self.window.pixel_of([x + dx, y + dy], shift)
        };
        let head_length = (0.5 * length).min(0.08);
        let tip = pixel(length, 0.0);
        let shaft = [pixel(0.0, 0.0), tip];
        let left_barb = pixel(length - head_length, 0.6 * head_length);
        let right_barb = pixel(length - head_length, -0.6 * head_length);
        // A pale edge keeps it clear against the dark boundary layer.
        for (colour, width) in [(BODY, 4.2), (ACTION, 1.8)] {
            line(canvas, &shaft, colour, width);
            line(canvas, &[left_barb, tip, right_barb], colour, width);
        }
    }
}

/// Each arrow has a stretch of the wall, and stands in its middle. It moves to a clearly faster
/// point of that stretch, so that a narrow slot is not missed.
fn foot_of_arrow(wall: &[WallPoint], arrow: usize) -> WallPoint {
    let middle = arrow * wall.len() / ARROWS;
    let half_stretch = wall.len() / (2 * ARROWS);
    let first = middle + wall.len() - half_stretch;
    let mut foot = wall[middle];
    for index in first..first + 2 * half_stretch {
        let point = wall[index % wall.len()];
        if point.speed() > 1.05 * foot.speed() {
            foot = point;
        }
    }
    foot
}

/// The velocity round each body's wall, in the body's own frame.
pub fn wall_velocity(batch: &Snapshots, instant: usize) -> Vec<Vec<WallPoint>> {
    let u = batch.field(field::U, instant);
    let v = batch.field(field::V, instant);
    let [_, _, body_u, body_v] = batch.body_at(instant);
    let mut walls = mesh::wall_velocity(&batch.mesh, u, v);
    for point in walls.iter_mut().flatten() {
        point.velocity[0] -= body_u;
        point.velocity[1] -= body_v;
    }
    walls
}

/// The first snapshot's vorticity, with the action on the wall as a share of the speed `fastest`.
/// A mesh's pictures all have one size, and are grey beyond the resolved length.
pub fn wake_picture(snapshots: &Snapshots, fastest: f64, resolved_length: f64) -> Picture {
    let window = Window::up_to(&snapshots.mesh, RENDERED_LENGTH, f64::INFINITY);
    let painter = WakePainter::new(&snapshots.mesh, window);
    let mut picture = Picture::from(painter.paint(snapshots, 0, fastest));

    let [body_x, body_y, ..] = snapshots.body_at(0);
    let [resolved_end, _] = window.pixel_of([resolved_length, 0.0], [body_x, body_y]);
    let [_, columns] = picture.shape;
    let resolved_columns = (resolved_end as usize).min(columns);
    for row in picture.pixels.chunks_mut(3 * columns) {
        row[3 * resolved_columns..].fill(UNRESOLVED);
    }
    picture
}
