//! A panel of power spectra.

use super::{Figure, Frame, GREY, Scale, Stroke};
use crate::analysis::measures::extent;

/// The range of a panel, from its highest peak down.
const DEPTH: f64 = 1e-9;

/// Spectra on logarithmic axes, with a dashed line at the frequency `mark`.
pub fn panel(
    figure: &mut Figure,
    frame: Frame,
    [title, frequency]: [&str; 2],
    curves: &[(Vec<[f64; 2]>, Stroke)],
    mark: Option<f64>,
) {
    let points = || curves.iter().flat_map(|(points, _)| points);
    let floor = (DEPTH * extent(points().map(|point| point[1]))[1]).max(1e-300);
    let x = Scale::logarithmic(points().map(|point| point[0]), frequency);
    let y = Scale::logarithmic(
        points().map(|point| point[1].max(floor)).chain([10.0 * floor / DEPTH]),
        "power density",
    );
    let mut axes = figure.axes(frame, title, &x, &y);
    if let Some(frequency) = mark {
        axes.line(y.range.map(|y| [frequency, y]), &Stroke::dashed(GREY));
    }
    curves.iter().for_each(|(points, stroke)| axes.line(points.iter().copied(), stroke));
}
