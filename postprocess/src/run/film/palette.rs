//! The few colours that a GIF can have.

use std::collections::HashMap;

use crate::draw::ColourScale;
use crate::draw::picture::{ACTION, BODY, OUTLINE, Rgb};

const WHITE: Rgb = [255; 3];

pub struct Palette {
    pub colours: Vec<Rgb>,
}

impl Palette {
    /// The colours of the field, greys for the text, and the colours of the arrows' soft edges.
    pub fn new(field: &ColourScale) -> Self {
        let mut colours = field.palette();
        colours.extend(blend(WHITE, OUTLINE, 17));
        colours.extend(blend(BODY, ACTION, 8));
        colours.extend(blend(OUTLINE, ACTION, 4));
        Self { colours }
    }

    /// For each pixel of four bytes, the number of the nearest colour.
    pub fn numbers_of(&self, bytes: &[u8]) -> Vec<u8> {
        let (pixels, _) = bytes.as_chunks::<4>();
        let mut known = HashMap::new();
        let mut numbers = Vec::with_capacity(pixels.len());
        // Most pixels are like their neighbours, so each stretch of one colour is looked up once.
        for stretch in pixels.chunk_by(|a, b| a == b) {
            let [red, green, blue, _opacity] = stretch[0];
            let colour = [red, green, blue];
            let number = *known.entry(colour).or_insert_with(|| self.nearest(colour));
            numbers.extend(std::iter::repeat_n(number, stretch.len()));
        }
        numbers
    }

    fn nearest(&self, colour: Rgb) -> u8 {
        let numbers = 0..self.colours.len();
        numbers.min_by_key(|&number| squared_distance(self.colours[number], colour)).unwrap_or(0)
            as u8
    }
}

fn squared_distance(a: Rgb, b: Rgb) -> u32 {
    (0..3).map(|part| u32::from(a[part].abs_diff(b[part])).pow(2)).sum()
}

/// Even steps from one colour to another, with both ends.
fn blend(from: Rgb, to: Rgb, steps: u16) -> Vec<Rgb> {
    let mut colours = Vec::new();
    for step in 0..=steps {
        let mut colour = [0; 3];
        for part in 0..3 {
            let sum = u16::from(from[part]) * (steps - step) + u16::from(to[part]) * step;
            colour[part] = (sum / steps) as u8;
        }
        colours.push(colour);
    }
    colours
}
