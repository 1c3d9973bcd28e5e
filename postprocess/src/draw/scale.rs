//! An axis: its range, its label and its ticks.

use crate::analysis::measures::extent;

/// A logarithmic axis takes any smaller value for this one.
pub const LEAST_POSITIVE: f64 = 1e-300;

#[derive(Clone)]
pub struct Scale {
    pub range: [f64; 2],
    pub label: String,
    kind: Kind,
}

#[derive(Clone)]
enum Kind {
    Linear,
    Logarithmic,
    /// Entry `i` stands at `i`.
    Named(Vec<String>),
}

/// A marked value on an axis.
pub struct Tick {
    pub value: f64,
    pub text: String,
}

/// Rounds to this many significant digits.
pub fn rounded(value: f64, digits: usize) -> f64 {
    format!("{value:.*e}", digits - 1).parse().unwrap_or(value)
}

/// The value as text, with six significant digits at most, and a true minus sign.
pub fn number(value: f64) -> String {
    let rounded = rounded(value, 6);
    let text = if rounded == 0.0 {
        "0".into()
    } else if (1e-4..1e6).contains(&rounded.abs()) {
        format!("{rounded}")
    } else {
        format!("{rounded:e}")
    };
    text.replace('-', "−")
}

/// The range itself, unless it is not finite or is too narrow for its ticks to differ.
fn usable_range([low, high]: [f64; 2]) -> [f64; 2] {
    let span = high - low;
    if !span.is_finite() {
        return [0.0, 1.0];
    }
    let least_span = 1e-4 * low.abs().max(high.abs());
    if span > least_span && span > 1e-12 {
        return [low, high];
    }
    let margin = 100.0 * least_span.max(1e-4);
    [low - margin, high + margin]
}

impl Scale {
    /// A linear axis over this range, widened only if it is empty.
    pub fn exact(range: [f64; 2], label: &str) -> Self {
        Self { range: usable_range(range), label: label.into(), kind: Kind::Linear }
    }

    /// A linear axis that holds the values, with a margin.
    pub fn around(values: impl IntoIterator<Item = f64>, label: &str) -> Self {
        let [low, high] = usable_range(extent(values));
        let margin = 0.06 * (high - low);
        Self::exact([low - margin, high + margin], label)
    }

    /// A logarithmic axis that holds the values, with a margin.
    pub fn logarithmic(values: impl IntoIterator<Item = f64>, label: &str) -> Self {
        let [low, high] = extent(values.into_iter().map(|value| value.max(LEAST_POSITIVE)));
        Self { range: [low / 1.25, high * 1.25], label: label.into(), kind: Kind::Logarithmic }
    }

    /// An axis with a name at each whole number from 0.
    pub fn named(names: Vec<String>, label: &str) -> Self {
        let range = [-0.5, names.len().max(1) as f64 - 0.5];
        Self { range, label: label.into(), kind: Kind::Named(names) }
    }

    /// An axis of the first `count` whole numbers, from 0.
    pub fn counted(count: usize, label: &str) -> Self {
        Self::named((0..count).map(|index| index.to_string()).collect(), label)
    }

    pub fn without_label(&self) -> Self {
        Self { label: String::new(), ..self.clone() }
    }

    /// The quantity that is spread evenly along the axis.
    fn coordinate(&self, value: f64) -> f64 {
        match self.kind {
            Kind::Logarithmic => value.max(LEAST_POSITIVE).ln(),
            Kind::Linear | Kind::Named(_) => value,
        }
    }

    /// How far along the axis a value lies: 0 at its start and 1 at its end. A value far outside
    /// is brought nearer, since viewers fail on huge coordinates.
    pub fn share(&self, value: f64) -> f64 {
        let [low, high] = self.range.map(|end| self.coordinate(end));
        ((self.coordinate(value) - low) / (high - low)).clamp(-100.0, 100.0)
    }

    /// About `wanted` ticks, at round values.
    pub fn ticks(&self, wanted: f64) -> Vec<Tick> {
        let wanted = wanted.max(2.5);
        let values = match &self.kind {
            Kind::Named(names) => return named_ticks(names, wanted),
            Kind::Logarithmic => round_logarithmic_values(self.range, wanted),
            Kind::Linear => round_linear_values(self.range, wanted),
        };
        let mut ticks = Vec::new();
        for value in values {
            let is_on_axis = (-1e-9..=1.0 + 1e-9).contains(&self.share(value));
            if is_on_axis {
                ticks.push(Tick { value, text: number(value) });
            }
        }
        // One tick does not tell the scale, so ask for more.
        if ticks.len() < 2 && wanted < 8.0 {
            return self.ticks(1.5 * wanted);
        }
        ticks
    }
}

/// Skips as many names as it takes to fit the rest. Each wanted tick has room for eight letters.
fn named_ticks(names: &[String], wanted: f64) -> Vec<Tick> {
    let most_letters = names.iter().map(|name| name.chars().count()).max().unwrap_or(1);
    let letters = names.len() as f64 * (most_letters as f64 + 1.0);
    let stride = (letters / (8.0 * wanted)).ceil().max(1.0) as usize;
    let shown = (0..names.len()).step_by(stride);
    shown.map(|index| Tick { value: index as f64, text: names[index].clone() }).collect()
}

/// Powers of ten that cover the range, with twice and five times each if there is room.
fn round_logarithmic_values([low, high]: [f64; 2], wanted: f64) -> Vec<f64> {
    let decades = (high / low).log10();
    let multiples: &[f64] = if 2.0 * decades > wanted { &[1.0] } else { &[1.0, 2.0, 5.0] };
    let stride = (decades / wanted).ceil().max(1.0) as i32;
    let mut values = Vec::new();
    for exponent in low.log10().floor() as i32..=high.log10().ceil() as i32 {
        if exponent % stride == 0 {
            values.extend(multiples.iter().map(|multiple| multiple * 10_f64.powi(exponent)));
        }
    }
    values
}

/// Even steps that cover the range. A step is 1, 2 or 5 times a power of ten.
fn round_linear_values([low, high]: [f64; 2], wanted: f64) -> Vec<f64> {
    let rough_step = (high - low) / wanted;
    let power = 10_f64.powf(rough_step.log10().floor());
    let multiple =
        [1.0, 2.0, 5.0].into_iter().find(|multiple| multiple * power >= 0.8 * rough_step);
    let step = power * multiple.unwrap_or(10.0);
    let first = (low / step).floor() as i64;
    let last = (high / step).ceil() as i64;
    (first..=last).map(|index| index as f64 * step).collect()
}
