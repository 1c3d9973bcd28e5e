//! Colours that survive colour blindness and print.

use colorous::Gradient;

use super::scale::Scale;

pub const INK: &str = "#222222";
pub const GREY: &str = "#8a8a8a";
pub const PALE_GREY: &str = "#b9b9b9";
pub const WHITE: &str = "#fff";
/// The colour of what comes from the steady flow, such as its drag and its eigenvalues.
pub const MARK: &str = "#b2182b";
/// Okabe and Ito's palette, without its yellow.
const PALETTE: [&str; 6] = ["#0072b2", "#d55e00", "#009e73", "#cc79a7", "#e69f00", "#56b4e9"];

/// The baselines are black and grey, and the controllers among `all` take the palette in turn.
pub fn policy_colour<'a>(name: &str, all: impl Iterator<Item = &'a str>) -> &'static str {
    match name {
        "null" => INK,
        "ora" => GREY,
        _ => {
            let mut controllers = all.filter(|other| !["null", "ora"].contains(other));
            let place = controllers.position(|other| other == name).unwrap_or(0);
            PALETTE[place % PALETTE.len()]
        }
    }
}

/// Neighbouring keys get colours far apart.
pub fn key_colour(key: usize) -> String {
    /// Steps of this part of a turn round the colour wheel never come back to the same place.
    const GOLDEN_ANGLE: f64 = 0.381_966;
    if let Some(colour) = colorous::TABLEAU10.get(key) {
        return format!("#{colour:x}");
    }
    format!("#{:x}", colorous::SINEBOW.eval_continuous((key as f64 * GOLDEN_ANGLE).fract()))
}

/// The values that share one colour.
pub struct Band {
    pub least: f64,
    pub colour: String,
}

/// Colours for a range of values, in bands. Values past either end take the end's colour.
pub struct ColourScale {
    pub range: [f64; 2],
    gradient: Gradient,
    reversed: bool,
    /// The number of bands.
    count: usize,
}

impl ColourScale {
    /// From dark purple to yellow.
    pub fn sequential([low, high]: [f64; 2]) -> Self {
        let range = Scale::exact([low, high], "").range;
        Self { range, gradient: colorous::VIRIDIS, reversed: false, count: 48 }
    }

    /// From white at zero to dark blue.
    pub fn from_white(high: f64) -> Self {
        Self { gradient: colorous::BLUES, ..Self::sequential([0.0, high]) }
    }

    /// Blue, white and red, with a band centred on zero.
    pub fn diverging(bound: f64) -> Self {
        Self {
            gradient: colorous::RED_BLUE,
            reversed: true,
            count: 21,
            ..Self::sequential([-bound, bound])
        }
    }

    pub fn in_bands(self, count: usize) -> Self {
        Self { count, ..self }
    }

    /// How far through the range a value lies, from 0 to 1.
    fn share(&self, value: f64) -> f64 {
        ((value - self.range[0]) / (self.range[1] - self.range[0])).clamp(0.0, 1.0)
    }

    fn at_share(&self, share: f64) -> colorous::Color {
        self.gradient.eval_continuous(if self.reversed { 1.0 - share } else { share })
    }

    pub fn colour(&self, value: f64) -> String {
        format!("#{:x}", self.at_share(self.share(value)))
    }

    /// The number of the band that holds `value`.
    pub fn band(&self, value: f64) -> usize {
        ((self.share(value) * self.count as f64) as usize).min(self.count - 1)
    }

    /// Each band's red, green and blue.
    pub fn palette(&self) -> Vec<[u8; 3]> {
        let colour = |band: usize| self.at_share((band as f64 + 0.5) / self.count as f64);
        (0..self.count).map(|band| colour(band).as_array()).collect()
    }

    /// The value that lies this many bands above the lowest value.
    fn value_at(&self, bands: f64) -> f64 {
        let [low, high] = self.range;
        low + (high - low) * bands / self.count as f64
    }

    /// The bands, from the lowest up. Each has the colour of its middle.
    pub fn bands(&self) -> Vec<Band> {
        let mut bands = Vec::new();
        for index in 0..self.count {
            let middle = self.value_at(index as f64 + 0.5);
            bands.push(Band { least: self.value_at(index as f64), colour: self.colour(middle) });
        }
        bands
    }
}
