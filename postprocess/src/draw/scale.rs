//! An axis: its range, its label and its ticks.

use crate::analysis::measures::extent;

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

/// To this many significant digits.
pub fn rounded(value: f64, digits: usize) -> f64 {
    format!("{value:.*e}", digits - 1).parse().unwrap_or(value)
}

/// Six significant digits at most, and a true minus sign.
pub fn number(value: f64) -> String {
    let rounded = rounded(value, 6);
    let text = if rounded == 0.0 || (1e-4..1e6).contains(&rounded.abs()) {
        format!("{}", rounded + 0.0)
    } else {
        format!("{rounded:e}")
    };
    text.replace('-', "−")
}

impl Scale {
    /// This range, widened only if it is empty.
    pub fn exact([low, high]: [f64; 2], label: &str) -> Self {
        let least = 1e-4 * low.abs().max(high.abs());
        let range = match high - low {
            span if !span.is_finite() => [0.0, 1.0],
            span if span > least && span > 1e-12 => [low, high],
            _ => [low - 100.0 * least.max(1e-4), high + 100.0 * least.max(1e-4)],
        };
        Self { range, label: label.into(), kind: Kind::Linear }
    }

    /// A range that holds the values, with a margin.
    pub fn around(values: impl IntoIterator<Item = f64>, label: &str) -> Self {
        let [low, high] = Self::exact(extent(values), "").range;
        Self::exact([low - 0.06 * (high - low), high + 0.06 * (high - low)], label)
    }

    pub fn logarithmic(values: impl IntoIterator<Item = f64>, label: &str) -> Self {
        let [low, high] = extent(values.into_iter().map(|value| value.max(1e-300)));
        Self { range: [low / 1.25, high * 1.25], label: label.into(), kind: Kind::Logarithmic }
    }

    pub fn named(names: Vec<String>, label: &str) -> Self {
        Self {
            range: [-0.5, names.len().max(1) as f64 - 0.5],
            label: label.into(),
            kind: Kind::Named(names),
        }
    }

    pub fn counted(count: usize, label: &str) -> Self {
        Self::named((0..count).map(|index| index.to_string()).collect(), label)
    }

    pub fn without_label(&self) -> Self {
        Self { label: String::new(), ..self.clone() }
    }

    /// 0 at the start of the range and 1 at its end.
    pub fn share(&self, value: f64) -> f64 {
        let [low, high, value] = [self.range[0], self.range[1], value]
            .map(|x| if matches!(self.kind, Kind::Logarithmic) { x.max(1e-300).ln() } else { x });
        ((value - low) / (high - low)).clamp(-100.0, 100.0)
    }

    /// About `room` round values, each with its text.
    pub fn ticks(&self, room: f64) -> Vec<(f64, String)> {
        let ([low, high], room) = (self.range, room.max(2.5));
        let values: Vec<f64> = match &self.kind {
            Kind::Named(names) => {
                let widest = names.iter().map(|name| name.chars().count()).max().unwrap_or(1);
                let stride = (names.len() as f64 * (widest as f64 + 1.0) / (8.0 * room))
                    .ceil()
                    .max(1.0) as usize;
                return names
                    .iter()
                    .enumerate()
                    .step_by(stride)
                    .map(|(index, name)| (index as f64, name.clone()))
                    .collect();
            }
            Kind::Logarithmic => {
                let decades = (high / low).log10();
                let leads: &[f64] = if 2.0 * decades > room { &[1.0] } else { &[1.0, 2.0, 5.0] };
                let stride = (decades / room).ceil().max(1.0) as i32;
                (low.log10().floor() as i32..=high.log10().ceil() as i32)
                    .filter(|power| power % stride == 0)
                    .flat_map(|power| leads.iter().map(move |lead| lead * 10_f64.powi(power)))
                    .collect()
            }
            Kind::Linear => {
                let rough = (high - low) / room;
                let power = 10_f64.powf(rough.log10().floor());
                let step = power
                    * [1.0, 2.0, 5.0]
                        .into_iter()
                        .find(|lead| lead * power >= 0.8 * rough)
                        .unwrap_or(10.0);
                ((low / step).floor() as i64..=(high / step).ceil() as i64)
                    .map(|index| index as f64 * step)
                    .collect()
            }
        };
        let inside = |value: &f64| (-1e-9..=1.0 + 1e-9).contains(&self.share(*value));
        let ticks: Vec<_> =
            values.into_iter().filter(inside).map(|value| (value, number(value))).collect();
        // One tick does not tell the scale.
        if ticks.len() < 2 && room < 8.0 { self.ticks(1.5 * room) } else { ticks }
    }
}
