//! A figure: an SVG drawing of fixed width, which grows downwards as rows are added.
//!
//! Lengths are in SVG units, with y pointing down.

use wakelab_store::VERSION;

use super::colour::{ColourScale, INK};
use super::escape::escape;
use super::scale::Scale;
use super::stroke::Stroke;

/// The width of every figure.
pub const WIDTH: f64 = 900.0;
const FONT_SIZE: f64 = 13.0;
/// About the width of a letter.
pub const LETTER: f64 = 0.6 * FONT_SIZE;
/// The style of the numbers along an axis.
pub const TICK_STYLE: &str = "font-size=\"12\"";

/// The room to the left of a frame, for the ticks and the label of its y axis.
const LEFT_MARGIN: f64 = 74.0;
/// The room on both sides of a frame together.
pub const SIDE_MARGINS: f64 = 92.0;
/// The room above a frame, for its title.
const TOP_MARGIN: f64 = 26.0;
/// The room below a frame, for the ticks and the label of its x axis.
const BOTTOM_MARGIN: f64 = 46.0;
/// The part of that room which the label takes.
const LABEL_HEIGHT: f64 = 24.0;

/// A rectangle in a figure.
#[derive(Clone, Copy)]
pub struct Frame {
    pub left: f64,
    pub top: f64,
    pub width: f64,
    pub height: f64,
}

impl Frame {
    /// Most of this frame, with the rest left free for a colour bar of its own.
    pub fn with_room_for_colour_bar(self) -> Self {
        Self { left: self.left - 14.0, width: self.width - 66.0, ..self }
    }
}

pub struct Figure {
    /// The stem of its files' names.
    pub name: String,
    pub caption: String,
    height: f64,
    /// The SVG elements so far.
    elements: String,
    /// The number of clipping paths so far, each of which needs a name of its own.
    clips: usize,
}

impl Figure {
    pub fn new(name: impl ToString, caption: impl ToString) -> Self {
        Self {
            name: name.to_string(),
            caption: caption.to_string(),
            height: 4.0,
            elements: String::new(),
            clips: 0,
        }
    }

    /// Adds a row of equal frames below all that there is, with room for titles and labels, and
    /// with `spare` left free at the right of the row.
    pub fn row(&mut self, columns: usize, height: f64, spare: f64) -> Vec<Frame> {
        let top = self.height + TOP_MARGIN;
        let pitch = (WIDTH - spare) / columns as f64;
        self.height = top + height + BOTTOM_MARGIN;
        let mut frames = Vec::new();
        for column in 0..columns {
            let left = column as f64 * pitch + LEFT_MARGIN;
            frames.push(Frame { left, top, width: pitch - SIDE_MARGINS, height });
        }
        frames
    }

    /// Adds a row that is one frame across the whole figure.
    pub fn wide_frame(&mut self, height: f64) -> Frame {
        self.row(1, height, 0.0)[0]
    }

    /// Takes back the room for the last row's axis label.
    pub fn close_up(&mut self) {
        self.height -= LABEL_HEIGHT;
    }

    /// Adds an SVG element, on a line of its own.
    pub(super) fn add(&mut self, element: &str) {
        self.elements += element;
        self.elements.push('\n');
    }

    /// Hides whatever is drawn outside `frame`, until [`Self::end_clip`].
    pub(super) fn begin_clip(&mut self, frame: Frame) {
        self.clips += 1;
        self.elements += &format!("<clipPath id=\"c{}\">", self.clips);
        self.rectangle(frame, "");
        self.add(&format!("</clipPath><g clip-path=\"url(#c{})\">", self.clips));
    }

    pub(super) fn end_clip(&mut self) {
        self.add("</g>");
    }

    /// `anchor` is "start", "middle" or "end", and `style` is any further SVG attributes.
    pub fn text(&mut self, [x, y]: [f64; 2], anchor: &str, style: &str, text: &str) {
        let text = escape(text);
        self.add(&format!(
            "<text x=\"{x:.1}\" y=\"{y:.1}\" text-anchor=\"{anchor}\" {style}>{text}</text>"
        ));
    }

    /// Text that reads upwards.
    pub(super) fn upright_text(&mut self, [x, y]: [f64; 2], text: &str) {
        self.text([x, y], "middle", &format!("transform=\"rotate(-90 {x:.1} {y:.1})\""), text);
    }

    pub(super) fn rectangle(&mut self, Frame { left, top, width, height }: Frame, style: &str) {
        self.add(&format!(
            "<rect x=\"{left:.2}\" y=\"{top:.2}\" width=\"{width:.2}\" height=\"{height:.2}\" {style}/>"
        ));
    }

    pub(super) fn segment(&mut self, [x1, y1]: [f64; 2], [x2, y2]: [f64; 2], stroke: &Stroke) {
        self.add(&format!("<path d=\"M{x1:.1} {y1:.1}L{x2:.1} {y2:.1}\" {stroke}/>"));
    }

    /// Adds a legend below all that there is, on as many lines as it needs.
    pub fn legend(&mut self, entries: &[(String, Stroke)]) {
        let mut x = LEFT_MARGIN;
        for (label, stroke) in entries {
            let width = 50.0 + LETTER * label.chars().count() as f64;
            let needs_new_line = x + width > WIDTH && x > LEFT_MARGIN;
            if needs_new_line {
                x = LEFT_MARGIN;
                self.height += 20.0;
            }
            let y = self.height + 12.0;
            self.segment([x, y], [x + 24.0, y], &Stroke { width: 2.5, ..stroke.clone() });
            self.text([x + 30.0, y + 4.5], "start", "", label);
            x += width;
        }
        self.height += 24.0;
    }

    /// Draws the colours to the right of `beside`.
    pub fn colour_bar(&mut self, beside: Frame, colours: &ColourScale, label: &str) {
        let bar = Frame { left: beside.left + beside.width + 14.0, width: 13.0, ..beside };
        // Each band reaches to the top, and the next paints over it, so that no seam shows.
        let bands = colours.bands();
        for (index, band) in bands.iter().enumerate() {
            let height = bar.height * (1.0 - index as f64 / bands.len() as f64);
            self.rectangle(Frame { height, ..bar }, &format!("fill=\"{}\"", band.colour));
        }
        self.rectangle(bar, &format!("fill=\"none\" stroke=\"{INK}\" stroke-width=\"0.8\""));

        let right = bar.left + bar.width;
        let [low, high] = colours.range;
        let mut most_letters = 0;
        for tick in Scale::exact(colours.range, "").ticks(bar.height / 40.0) {
            let y = bar.top + bar.height * (high - tick.value) / (high - low);
            self.text([right + 5.0, y + 4.0], "start", TICK_STYLE, &tick.text);
            most_letters = most_letters.max(tick.text.chars().count());
        }
        let label_x = right + 22.0 + LETTER * most_letters as f64;
        self.upright_text([label_x, bar.top + 0.5 * bar.height], label);
    }

    /// The text of the SVG file.
    pub fn svg(&self) -> String {
        let Self { height, elements, .. } = self;
        format!(
            "<svg xmlns=\"http://www.w3.org/2000/svg\" width=\"{WIDTH}\" height=\"{height:.0}\" viewBox=\"0 0 {WIDTH} {height:.0}\" \
             font-family=\"DejaVu Sans, Verdana, sans-serif\" font-size=\"{FONT_SIZE}\" fill=\"{INK}\">\n\
             <desc>Drawn by wakelab {VERSION}</desc>\n<rect width=\"100%\" height=\"100%\" fill=\"#fff\"/>\n{elements}</svg>\n"
        )
    }
}
