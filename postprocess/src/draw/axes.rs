//! One panel of a figure, and the marks that go in it.

use std::fmt;

use super::{ColourScale, Figure, Frame, INK, LETTER, Scale};

/// A line has at most this many points; a longer one keeps the extremes of each stretch.
const MOST_POINTS: usize = 4000;

#[derive(Clone)]
pub struct Stroke {
    pub colour: String,
    pub width: f64,
    pub dashed: bool,
}

impl Stroke {
    pub fn new(colour: &str, width: f64) -> Self {
        Self { colour: colour.into(), width, dashed: false }
    }

    pub fn dashed(colour: &str) -> Self {
        Self { dashed: true, ..Self::new(colour, 1.0) }
    }
}

impl fmt::Display for Stroke {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        let dashes = if self.dashed { " stroke-dasharray=\"5 4\"" } else { "" };
        write!(
            formatter,
            "fill=\"none\" stroke=\"{}\" stroke-width=\"{:.2}\" stroke-linejoin=\"round\"{dashes}",
            self.colour, self.width
        )
    }
}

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
    pub fn axes(&mut self, frame: Frame, title: &str, x: &Scale, y: &Scale) -> Axes<'_> {
        let fits = ((frame.2 + 60.0) / (1.15 * LETTER)) as usize;
        let title: String = if title.chars().count() > fits {
            title.chars().take(fits.max(1) - 1).chain(['…']).collect()
        } else {
            title.into()
        };
        self.text([frame.0, frame.1 - 8.0], "start", "font-weight=\"bold\"", &title);
        self.clips += 1;
        self.body += &format!("<clipPath id=\"c{}\">", self.clips);
        self.rectangle(frame, "");
        self.body += &format!("</clipPath><g clip-path=\"url(#c{})\">\n", self.clips);
        Axes { figure: self, frame, x: x.clone(), y: y.clone(), framed: true }
    }
}

impl Axes<'_> {
    fn place(&self, [x, y]: [f64; 2]) -> [f64; 2] {
        let Frame(left, top, width, height) = self.frame;
        [left + width * self.x.share(x), top + height * (1.0 - self.y.share(y))]
    }

    /// Leaves out points that would not move the pen, or that lie on its way to the next.
    fn path(&self, points: impl IntoIterator<Item = [f64; 2]>) -> String {
        let (mut path, mut pen) = (String::new(), [f64::INFINITY; 2]);
        let mut points = points.into_iter().map(|point| self.place(point)).peekable();
        while let Some([x, y]) = points.next() {
            let (dx, dy) = (x - pen[0], y - pen[1]);
            let is_needless = |&[next_x, next_y]: &[f64; 2]| {
                let (along, across) =
                    (dx * (next_x - x) + dy * (next_y - y), dx * (next_y - y) - dy * (next_x - x));
                let reach = (next_x - pen[0]).hypot(next_y - pen[1]);
                dx.hypot(dy) <= 0.7 || (along > 0.0 && reach < 10.0 && across.abs() < 0.1 * reach)
            };
            if !points.peek().is_some_and(is_needless) {
                path += &format!("{}{x:.1} {y:.1}", if path.is_empty() { "M" } else { " " });
                pen = [x, y];
            }
        }
        path
    }

    pub fn line(&mut self, points: impl IntoIterator<Item = [f64; 2]>, stroke: &Stroke) {
        let path = self.path(points);
        self.figure.body += &format!("<path d=\"{path}\" {stroke}/>\n");
    }

    /// Values against time. If `held`, each value lasts from the time before until its own.
    pub fn series(&mut self, times: &[f64], values: &[f64], held: bool, stroke: &Stroke) {
        let stretch = (2 * times.len()).div_ceil(MOST_POINTS);
        if stretch > 1 {
            let extremes = |(times, values): (&[f64], &[f64])| {
                crate::analysis::measures::extent(values.iter().copied())
                    .map(|value| [times[0], value])
            };
            return self.line(
                times.chunks(stretch).zip(values.chunks(stretch)).flat_map(extremes),
                stroke,
            );
        }
        let point = |index: usize| {
            [
                [times[index.saturating_sub(usize::from(held))], values[index]],
                [times[index], values[index]],
            ]
        };
        self.line((0..times.len().min(values.len())).flat_map(point), stroke);
    }

    pub fn level(&mut self, y: f64, stroke: &Stroke) {
        self.line(self.x.range.map(|x| [x, y]), stroke);
    }

    /// Fills what lies inside an odd number of the rings.
    pub fn fill<R: IntoIterator<Item = [f64; 2]>>(
        &mut self,
        rings: impl IntoIterator<Item = R>,
        colour: &str,
        opacity: f64,
    ) {
        let path: String = rings
            .into_iter()
            .map(|ring| self.path(ring))
            .filter(|path| !path.is_empty())
            .map(|path| path + "Z")
            .collect();
        self.figure.body += &format!(
            "<path d=\"{path}\" fill=\"{colour}\" fill-opacity=\"{opacity}\" fill-rule=\"evenodd\"/>\n"
        );
    }

    pub fn block(&mut self, [left, right]: [f64; 2], [bottom, top]: [f64; 2], colour: &str) {
        let ([x1, y1], [x2, y2]) = (self.place([left, top]), self.place([right, bottom]));
        let frame = Frame(x1.min(x2), y1.min(y2), (x2 - x1).abs(), (y2 - y1).abs());
        self.figure.rectangle(frame, &format!("fill=\"{colour}\" shape-rendering=\"crispEdges\""));
    }

    /// Shades the panel's whole height over a stretch of x.
    pub fn shade(&mut self, stretch: [f64; 2]) {
        self.block(stretch, self.y.range, "#f0f0f0");
    }

    /// A cell at each whole x and y, by row and then column. Cells without a value stay grey.
    pub fn cells(&mut self, rows: &[Vec<Option<f64>>], colours: &ColourScale) {
        self.block(self.x.range, self.y.range, "#dddddd");
        for (y, row) in rows.iter().enumerate() {
            for (x, value) in
                row.iter().enumerate().filter_map(|(x, value)| Some((x as f64, (*value)?)))
            {
                self.block(
                    [x - 0.5, x + 0.5],
                    [y as f64 - 0.5, y as f64 + 0.5],
                    &colours.colour(value),
                );
            }
        }
    }

    /// `radius` is in SVG units.
    pub fn dot(&mut self, point: [f64; 2], radius: f64, fill: &str, edge: &str) {
        let [x, y] = self.place(point);
        self.figure.body += &format!(
            "<circle cx=\"{x:.1}\" cy=\"{y:.1}\" r=\"{radius:.1}\" fill=\"{fill}\" stroke=\"{edge}\"/>\n"
        );
    }

    /// Text centred on a point.
    pub fn label(&mut self, point: [f64; 2], text: &str) {
        let [x, y] = self.place(point);
        self.figure.text([x, y + 4.0], "middle", "font-size=\"11\"", text);
    }

    /// An arrow that bends a little to one side, and stops `gap` short of either end.
    pub fn arrow(&mut self, from: [f64; 2], to: [f64; 2], gap: f64, stroke: &Stroke) {
        let ([x1, y1], [x2, y2]) = (self.place(from), self.place(to));
        let bend = [0.5 * (x1 + x2) + 0.12 * (y2 - y1), 0.5 * (y1 + y2) - 0.12 * (x2 - x1)];
        let towards_bend = |x: f64, y: f64, by: f64, aside: f64| {
            let (sin, cos) = (bend[1] - y).atan2(bend[0] - x).sin_cos();
            format!("{:.1} {:.1}", x + by * cos - aside * sin, y + by * sin + aside * cos)
        };
        let (head, wing) = (6.0 + stroke.width, 2.5 + 0.7 * stroke.width);
        let (start, end) = (towards_bend(x1, y1, gap, 0.0), towards_bend(x2, y2, gap + head, 0.0));
        let [tip, left, right] = [(gap, 0.0), (gap + head, wing), (gap + head, -wing)]
            .map(|(by, aside)| towards_bend(x2, y2, by, aside));
        self.figure.body +=
            &format!("<path d=\"M{start}Q{:.1} {:.1} {end}\" {stroke}/>\n", bend[0], bend[1]);
        self.figure.body +=
            &format!("<path d=\"M{tip} {left} {right}Z\" fill=\"{}\"/>\n", stroke.colour);
    }
}

impl Drop for Axes<'_> {
    fn drop(&mut self) {
        self.figure.body += "</g>\n";
        if !self.framed {
            return;
        }
        let (Frame(left, top, width, height), ink) = (self.frame, Stroke::new(INK, 0.8));
        self.figure.rectangle(self.frame, &ink.to_string());
        for (value, text) in self.x.ticks(width / 65.0) {
            let x = left + width * self.x.share(value);
            self.figure.segment([x, top + height], [x, top + height + 4.0], &ink);
            self.figure.text([x, top + height + 18.0], "middle", "font-size=\"12\"", &text);
        }
        let mut widest = 0;
        for (value, text) in self.y.ticks(height / 36.0) {
            let y = top + height * (1.0 - self.y.share(value));
            self.figure.segment([left - 4.0, y], [left, y], &ink);
            self.figure.text([left - 7.0, y + 4.0], "end", "font-size=\"12\"", &text);
            widest = widest.max(text.chars().count());
        }
        self.figure.text([left + 0.5 * width, top + height + 37.0], "middle", "", &self.x.label);
        self.figure.upright_text(
            [left - (16.0 + 7.2 * widest as f64).min(60.0), top + 0.5 * height],
            &self.y.label,
        );
    }
}
