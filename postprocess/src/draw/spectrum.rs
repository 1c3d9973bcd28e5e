//! A panel of power spectra.

use super::scale::LEAST_POSITIVE;
use super::{Figure, Frame, GREY, Scale, Stroke};
use crate::analysis::measures::greatest;

/// A panel reaches down to this fraction of its highest peak.
const DEPTH: f64 = 1e-9;

/// Draws spectra on logarithmic axes, with a dashed line at the frequency `mark`. Each point of a
/// curve is a frequency and its power.
pub fn panel(
    figure: &mut Figure,
    frame: Frame,
    [title, frequency_label]: [&str; 2],
    curves: &[(Vec<[f64; 2]>, Stroke)],
    mark: Option<f64>,
) {
    let mut frequencies = Vec::new();
    let mut powers = Vec::new();
    for (points, _) in curves {
        for &[frequency, power] in points {
            frequencies.push(frequency);
            powers.push(power);
        }
    }
    let floor = (DEPTH * greatest(powers.iter().copied())).max(LEAST_POSITIVE);
    let mut shown_powers: Vec<f64> = powers.iter().map(|power| power.max(floor)).collect();
    // This leaves a decade free above the highest peak.
    shown_powers.push(10.0 * floor / DEPTH);
    let x = Scale::logarithmic(frequencies, frequency_label);
    let y = Scale::logarithmic(shown_powers, "power density");

    let mut axes = figure.axes(frame, title, &x, &y);
    if let Some(frequency) = mark {
        axes.line(y.range.map(|y| [frequency, y]), &Stroke::dashed(GREY));
    }
    for (points, stroke) in curves {
        axes.line(points.iter().copied(), stroke);
    }
}
