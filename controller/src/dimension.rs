//! The correlation dimension of Grassberger and Procaccia (1983).

use crate::embedding::{centre, dot};

/// The most points whose pairs are counted; a longer series is thinned.
const MOST_POINTS: usize = 4000;
/// The delays of the trial embedding, which is enough for dimensions up to about 3.
const TRIAL_DELAYS: usize = 6;

/// The first lag at which the autocorrelation falls below a half.
fn decorrelation_lag(series: &[f64]) -> usize {
    let mut centred = series.to_vec();
    centre(&mut centred, 1);
    let (variance, longest) = (dot(&centred, &centred), (series.len() / (4 * TRIAL_DELAYS)).max(1));
    (1..longest).find(|&lag| dot(&centred, &centred[lag..]) < 0.5 * variance).unwrap_or(longest)
}

/// The slope of log C(r) against log r, where C is the share of pairs of points closer than r.
///
/// The series is embedded in six delays. Pairs close in time are left out (Theiler's window), and
/// the slope is fitted where C is between 0.1% and 2%, or higher if there are few pairs. There is
/// none for a constant series, or one of under 100 samples.
pub fn correlation_dimension(series: &[f64]) -> Option<f64> {
    if series.len() < 100 {
        return None;
    }
    let lag = decorrelation_lag(series);
    let span = (TRIAL_DELAYS - 1) * lag;
    let count = series.len() - span;
    let kept = count.min(MOST_POINTS);
    let points: Vec<(usize, [f64; TRIAL_DELAYS])> = (0..kept)
        .map(|index| index * count / kept)
        .map(|time| (time, std::array::from_fn(|delay| series[time + delay * lag])))
        .collect();
    let mut distances: Vec<f32> = Vec::new();
    for (index, (time, point)) in points.iter().enumerate() {
        let apart = points[index + 1..].iter().filter(|(other, _)| other - time > span);
        distances.extend(apart.map(|(_, other)| {
            point.iter().zip(other).map(|(a, b)| (a - b).powi(2)).sum::<f64>().sqrt() as f32
        }));
    }
    let nearest = (distances.len() / 1000).max(1500).min(distances.len() / 40).max(1);
    let farthest = 20 * nearest;
    distances.select_nth_unstable_by(farthest, f32::total_cmp);
    distances[..=farthest].sort_unstable_by(f32::total_cmp);

    let ranks = (0..=20).map(|index| nearest as f64 * 20_f64.powf(f64::from(index) / 20.0));
    let (mut radii, counts): (Vec<f64>, Vec<f64>) =
        ranks.map(|rank| (f64::from(distances[rank as usize]).ln(), rank.ln())).unzip();
    centre(&mut radii, 1);
    Some(dot(&radii, &counts) / dot(&radii, &radii)).filter(|slope| slope.is_finite())
}

/// The least number of delays above twice the dimension, which unfolds the attractor.
pub fn embedding_dimension(correlation_dimension: f64) -> usize {
    ((2.0 * correlation_dimension).ceil() as usize + 1).clamp(3, 64)
}
