//! How a line looks.

use std::fmt;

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

/// A stroke is displayed as the attributes of an SVG element.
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
