//! A field round the bodies, as filled contours.

use contour::ContourBuilder;
use wakelab_store::{Mesh, Outline};

use super::figure::{SIDE_MARGINS, WIDTH};
use super::{Axes, ColourScale, Figure, INK, Scale, Stroke};
use crate::analysis::measures::greatest;
use crate::analysis::mesh::{self, Bodies};
use crate::analysis::region::Region;

/// Contours are found on an even lattice, which has this many points across a whole figure.
const LATTICE_POINTS: usize = 660;
/// The lattice reaches this many points beyond each side of the view, so that contours close out of sight.
const OVERLAP: usize = 2;
/// The room for a colour bar, in SVG units.
const COLOUR_BAR: f64 = 84.0;
const BODY_COLOUR: &str = "#e8e8e8";

/// The part of the flow that the maps of a figure show.
#[derive(Clone, Copy)]
pub struct View {
    pub region: Region,
    maps_in_row: usize,
}

/// One field, ready to be drawn in the view that sampled it.
pub struct Map {
    title: String,
    /// The values on the view's lattice, row by row from the bottom.
    values: Vec<f64>,
    bodies: Bodies,
}

/// The greatest absolute value in any of the maps.
pub fn greatest_size(maps: &[Map]) -> f64 {
    let sizes = maps.iter().flat_map(|map| &map.values).map(|value| value.abs());
    greatest(sizes).max(0.0)
}

impl View {
    /// A view of a flow on `mesh`. It reaches from `ahead` of the foremost body's middle to the x of
    /// `right`. Its height over its width is `aspect`, unless the flow ends sooner.
    pub fn new(mesh: &Mesh, ahead: f64, right: f64, aspect: f64, maps_in_row: usize) -> Self {
        let left = Bodies::of(mesh).foremost_middle() - ahead;
        let half_height = 0.5 * aspect * (right - left);
        let wanted = Region { x: [left, right], y: [-half_height, half_height] };
        Self { region: wanted.within(mesh::extent(mesh)), maps_in_row }
    }

    fn aspect(&self) -> f64 {
        self.region.height() / self.region.width()
    }

    fn lattice_columns(&self) -> usize {
        LATTICE_POINTS / self.maps_in_row.max(2)
    }

    fn lattice_rows(&self) -> usize {
        (self.aspect() * self.lattice_columns() as f64) as usize + 2 * OVERLAP + 1
    }

    /// The x and y of a place in the lattice.
    fn position(&self, column: f64, row: f64) -> [f64; 2] {
        let steps_in_view = self.lattice_columns() - 2 * OVERLAP - 1;
        let spacing = self.region.width() / steps_in_view as f64;
        let x = self.region.x[0] + (column - OVERLAP as f64) * spacing;
        let y = self.region.y[0] + (row - OVERLAP as f64) * spacing;
        [x, y]
    }

    /// The map of a field that has these values at the nodes of `mesh`.
    pub fn map(&self, title: String, mesh: &Mesh, field: &[f64]) -> Map {
        let mut values = Vec::new();
        for row in 0..self.lattice_rows() {
            for column in 0..self.lattice_columns() {
                let point = self.position(column as f64, row as f64);
                values.push(mesh::interpolate(mesh, field, point));
            }
        }
        Map { title, values, bodies: Bodies::of(mesh) }
    }

    /// Draws maps in rows, all on one colour scale, whose bar has this `label`.
    pub fn draw(&self, figure: &mut Figure, maps: &[Map], colours: &ColourScale, label: &str) {
        self.draw_with_marks(figure, maps, colours, label, |_, _| {});
    }

    /// As [`Self::draw`]. `add_marks` is given each map's number and its axes, and draws over the
    /// field but under the bodies.
    pub fn draw_with_marks(
        &self,
        figure: &mut Figure,
        maps: &[Map],
        colours: &ColourScale,
        label: &str,
        add_marks: impl Fn(usize, &mut Axes),
    ) {
        let map_width = (WIDTH - COLOUR_BAR) / self.maps_in_row as f64 - SIDE_MARGINS;
        let rows = maps.len().div_ceil(self.maps_in_row);
        for (row, maps) in maps.chunks(self.maps_in_row).enumerate() {
            let is_last_row = row + 1 == rows;
            let frames = figure.row(self.maps_in_row, self.aspect() * map_width, COLOUR_BAR);
            let x = Scale::exact(self.region.x, if is_last_row { "x/D" } else { "" });
            let y = Scale::exact(self.region.y, "y/D");
            for (column, map) in maps.iter().enumerate() {
                let mut axes = figure.axes(frames[column], &map.title, &x, &y);
                self.draw_bands(&mut axes, &map.values, colours);
                add_marks(row * self.maps_in_row + column, &mut axes);
                for outline in &map.bodies.outlines {
                    draw_body(&mut axes, outline);
                }
            }
            figure.colour_bar(frames[maps.len() - 1], colours, label);
            if !is_last_row {
                figure.close_up();
            }
        }
    }

    /// Paints each band, from the lowest up, over all that lies above its least value.
    fn draw_bands(&self, axes: &mut Axes, values: &[f64], colours: &ColourScale) {
        let mut bands = colours.bands();
        let lowest = bands.remove(0);
        axes.block(self.region.x, self.region.y, &lowest.colour);

        let highest_value = greatest(values.iter().copied());
        bands.retain(|band| band.least <= highest_value);
        let thresholds: Vec<f64> = bands.iter().map(|band| band.least).collect();
        let smooth = true;
        let builder = ContourBuilder::new(self.lattice_columns(), self.lattice_rows(), smooth);
        let contours = builder.lines(values, &thresholds).expect("the lattice is whole");
        for (contour, band) in contours.iter().zip(&bands) {
            let mut curves = Vec::new();
            for curve in contour.geometry() {
                // The library puts each value in the middle of a unit cell.
                curves
                    .push(curve.coords().map(|point| self.position(point.x - 0.5, point.y - 0.5)));
            }
            axes.fill(curves, &band.colour, 1.0);
        }
    }
}

fn draw_body(axes: &mut Axes, outline: &Outline) {
    match outline {
        Outline::Circle { centre, radius } => {
            axes.dot(*centre, axes.size_of(*radius), BODY_COLOUR, INK);
        }
        Outline::Polygon(corners) => {
            let mut closed = corners.clone();
            closed.push(corners[0]);
            axes.fill([closed.clone()], BODY_COLOUR, 1.0);
            axes.line(closed, &Stroke::new(INK, 1.0));
        }
    }
}
