//! One panel of a figure, and the marks that go in it.
//!
//! Points are in the units of the panel's scales. Sizes, such as a dot's radius, are in SVG units.

use super::colour::{ColourScale, INK};
use super::figure::{Figure, Frame, LETTER, TICK_STYLE};
use super::scale::Scale;
use super::stroke::Stroke;
use crate::analysis::measures::extent;

/// A series is drawn with at most this many points; a longer one keeps the extremes of each stretch.
const MOST_POINTS: usize = 4000;
/// The room for each tick of the x axis, and for each of the y axis.
const X_TICK_ROOM: f64 = 65.0;
const Y_TICK_ROOM: f64 = 36.0;
const TICK_LENGTH: f64 = 4.0;

/// Marks are clipped to the frame. The frame and its ticks are drawn over them on drop.
pub struct Axes<'a> {
    figure: &'a mut Figure,
    frame: Frame,
    x: Scale,
    y: Scale,
    /// Whether there is a frame with ticks.
    pub framed: bool,
}

impl Figure {
    /// Starts a panel in `frame`.
    pub fn axes(&mut self, frame: Frame, title: &str, x: &Scale, y: &Scale) -> Axes<'_> {
        // The title is bold, and may reach into the margin beside the frame.
        let most_letters = ((frame.width + 60.0) / (1.15 * LETTER)) as usize;
        let title = shortened(title, most_letters);
        self.text([frame.left, frame.top - 8.0], "start", "font-weight=\"bold\"", &title);
        self.begin_clip(frame);
        Axes { figure: self, frame, x: x.clone(), y: y.clone(), framed: true }
    }
}

fn shortened(text: &str, most_letters: usize) -> String {
    if text.chars().count() <= most_letters {
        return text.into();
    }
    let start: String = text.chars().take(most_letters.saturating_sub(1)).collect();
    start + "…"
}

/// Whether a line that is at `pen` can go straight to `next`, with no visible change from leaving
/// out `point`. All three are in SVG units.
fn is_needless(pen: [f64; 2], point: [f64; 2], next: [f64; 2]) -> bool {
    let [dx, dy] = [point[0] - pen[0], point[1] - pen[1]];
    let [next_dx, next_dy] = [next[0] - point[0], next[1] - point[1]];
    let hardly_moves = dx.hypot(dy) <= 0.7;
    let goes_onward = dx * next_dx + dy * next_dy > 0.0;
    let shortcut = (next[0] - pen[0]).hypot(next[1] - pen[1]);
    // The cross product is the shortcut's length times the point's distance from it.
    let is_near_shortcut = (dx * next_dy - dy * next_dx).abs() < 0.1 * shortcut;
    hardly_moves || (goes_onward && shortcut < 10.0 && is_near_shortcut)
}

/// The least and the greatest value of each stretch of a long series, both at the stretch's start.
fn envelope(times: &[f64], values: &[f64]) -> Vec<[f64; 2]> {
    let stretch = (2 * times.len()).div_ceil(MOST_POINTS);
    let mut points = Vec::new();
    for (times, values) in times.chunks(stretch).zip(values.chunks(stretch)) {
        let [low, high] = extent(values.iter().copied());
        points.extend([[times[0], low], [times[0], high]]);
    }
    points
}

/// The point, as SVG text, that lies `ahead` from `from` towards `target`, and `aside` from that line.
fn towards(from: [f64; 2], target: [f64; 2], ahead: f64, aside: f64) -> String {
    let [x, y] = from;
    let (sin, cos) = (target[1] - y).atan2(target[0] - x).sin_cos();
    format!("{:.1} {:.1}", x + ahead * cos - aside * sin, y + ahead * sin + aside * cos)
}

impl Axes<'_> {
    /// Where a point lies in the figure, in SVG units.
    fn place(&self, [x, y]: [f64; 2]) -> [f64; 2] {
        let Frame { left, top, width, height } = self.frame;
        [left + width * self.x.share(x), top + height * (1.0 - self.y.share(y))]
    }

    /// The SVG path through the points, without those that make no visible difference.
    fn path(&self, points: impl IntoIterator<Item = [f64; 2]>) -> String {
        let places: Vec<[f64; 2]> = points.into_iter().map(|point| self.place(point)).collect();
        let mut path = String::new();
        let mut pen = [f64::INFINITY; 2];
        for (index, &[x, y]) in places.iter().enumerate() {
            if let Some(&next) = places.get(index + 1)
                && is_needless(pen, [x, y], next)
            {
                continue;
            }
            let lead = if path.is_empty() { "M" } else { " " };
            path += &format!("{lead}{x:.1} {y:.1}");
            pen = [x, y];
        }
        path
    }

    pub fn line(&mut self, points: impl IntoIterator<Item = [f64; 2]>, stroke: &Stroke) {
        let path = self.path(points);
        self.figure.add(&format!("<path d=\"{path}\" {stroke}/>"));
    }

    /// Draws values against time.
    pub fn series(&mut self, times: &[f64], values: &[f64], stroke: &Stroke) {
        self.spans(times, times, values, stroke);
    }

    /// Draws values against time, as steps: each value lasts from the time before until its own.
    pub fn held_series(&mut self, times: &[f64], values: &[f64], stroke: &Stroke) {
        let starts: Vec<f64> =
            (0..times.len()).map(|index| times[index.saturating_sub(1)]).collect();
        self.spans(&starts, times, values, stroke);
    }

    /// Draws one line that has each value from its start to its end.
    fn spans(&mut self, starts: &[f64], ends: &[f64], values: &[f64], stroke: &Stroke) {
        if 2 * ends.len() > MOST_POINTS {
            self.line(envelope(ends, values), stroke);
            return;
        }
        let mut points = Vec::new();
        for index in 0..ends.len().min(values.len()) {
            points.extend([[starts[index], values[index]], [ends[index], values[index]]]);
        }
        self.line(points, stroke);
    }

    /// Draws a line across the panel at the height `y`.
    pub fn level(&mut self, y: f64, stroke: &Stroke) {
        self.line(self.x.range.map(|x| [x, y]), stroke);
    }

    /// Fills what lies inside an odd number of the closed curves.
    pub fn fill<Curve: IntoIterator<Item = [f64; 2]>>(
        &mut self,
        curves: impl IntoIterator<Item = Curve>,
        colour: &str,
        opacity: f64,
    ) {
        let mut paths = String::new();
        for curve in curves {
            let path = self.path(curve);
            if !path.is_empty() {
                paths += &format!("{path}Z");
            }
        }
        self.figure.add(&format!(
            "<path d=\"{paths}\" fill=\"{colour}\" fill-opacity=\"{opacity}\" fill-rule=\"evenodd\"/>"
        ));
    }

    /// Fills a rectangle.
    pub fn block(&mut self, [left, right]: [f64; 2], [bottom, top]: [f64; 2], colour: &str) {
        let [x1, y1] = self.place([left, top]);
        let [x2, y2] = self.place([right, bottom]);
        let frame = Frame {
            left: x1.min(x2),
            top: y1.min(y2),
            width: (x2 - x1).abs(),
            height: (y2 - y1).abs(),
        };
        self.figure.rectangle(frame, &format!("fill=\"{colour}\" shape-rendering=\"crispEdges\""));
    }

    /// Shades the panel's whole height over a stretch of x.
    pub fn shade(&mut self, stretch: [f64; 2]) {
        self.block(stretch, self.y.range, "#f0f0f0");
    }

    /// Draws a cell at each whole x and y, by row and then column. Cells without a value stay grey.
    pub fn cells(&mut self, rows: &[Vec<Option<f64>>], colours: &ColourScale) {
        self.block(self.x.range, self.y.range, "#dddddd");
        for (row, values) in rows.iter().enumerate() {
            for (column, value) in values.iter().enumerate() {
                let Some(value) = *value else { continue };
                let [x, y] = [column as f64, row as f64];
                self.block([x - 0.5, x + 0.5], [y - 0.5, y + 0.5], &colours.colour(value));
            }
        }
    }

    pub fn dot(&mut self, point: [f64; 2], radius: f64, fill: &str, edge: &str) {
        let [x, y] = self.place(point);
        self.figure.add(&format!(
            "<circle cx=\"{x:.1}\" cy=\"{y:.1}\" r=\"{radius:.1}\" fill=\"{fill}\" stroke=\"{edge}\"/>"
        ));
    }

    /// The size in SVG units of a length along a linear x axis.
    pub fn size_of(&self, length: f64) -> f64 {
        length * self.frame.width / (self.x.range[1] - self.x.range[0])
    }

    /// Writes text centred on a point.
    pub fn label(&mut self, point: [f64; 2], text: &str) {
        let [x, y] = self.place(point);
        self.figure.text([x, y + 4.0], "middle", "font-size=\"11\"", text);
    }

    /// Draws an arrow that bends a little to one side, and stops `gap` short of either end.
    pub fn arrow(&mut self, from: [f64; 2], to: [f64; 2], gap: f64, stroke: &Stroke) {
        let [x1, y1] = self.place(from);
        let [x2, y2] = self.place(to);
        let bend = [0.5 * (x1 + x2) + 0.12 * (y2 - y1), 0.5 * (y1 + y2) - 0.12 * (x2 - x1)];
        let head_length = 6.0 + stroke.width;
        let half_head_width = 2.5 + 0.7 * stroke.width;

        let start = towards([x1, y1], bend, gap, 0.0);
        let end = towards([x2, y2], bend, gap + head_length, 0.0);
        let [bend_x, bend_y] = bend;
        self.figure.add(&format!("<path d=\"M{start}Q{bend_x:.1} {bend_y:.1} {end}\" {stroke}/>"));

        let tip = towards([x2, y2], bend, gap, 0.0);
        let left = towards([x2, y2], bend, gap + head_length, half_head_width);
        let right = towards([x2, y2], bend, gap + head_length, -half_head_width);
        self.figure
            .add(&format!("<path d=\"M{tip} {left} {right}Z\" fill=\"{}\"/>", stroke.colour));
    }

    fn draw_frame(&mut self) {
        let Frame { left, top, width, height } = self.frame;
        let bottom = top + height;
        let ink = Stroke::new(INK, 0.8);
        self.figure.rectangle(self.frame, &ink.to_string());
        for tick in self.x.ticks(width / X_TICK_ROOM) {
            let x = left + width * self.x.share(tick.value);
            self.figure.segment([x, bottom], [x, bottom + TICK_LENGTH], &ink);
            self.figure.text([x, bottom + 18.0], "middle", TICK_STYLE, &tick.text);
        }
        let mut most_letters = 0;
        for tick in self.y.ticks(height / Y_TICK_ROOM) {
            let y = top + height * (1.0 - self.y.share(tick.value));
            self.figure.segment([left - TICK_LENGTH, y], [left, y], &ink);
            self.figure.text([left - 7.0, y + 4.0], "end", TICK_STYLE, &tick.text);
            most_letters = most_letters.max(tick.text.chars().count());
        }
        self.figure.text([left + 0.5 * width, bottom + 37.0], "middle", "", &self.x.label);
        // The y label clears the widest tick, but stays within the margin.
        let label_offset = (16.0 + 7.2 * most_letters as f64).min(60.0);
        self.figure.upright_text([left - label_offset, top + 0.5 * height], &self.y.label);
    }
}

impl Drop for Axes<'_> {
    fn drop(&mut self) {
        self.figure.end_clip();
        if self.framed {
            self.draw_frame();
        }
    }
}
