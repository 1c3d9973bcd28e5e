//! The correlation dimension of Grassberger and Procaccia (1983).

use wakelab_numerics::dot;

use crate::embedding::centre;

/// A shorter series has no dimension.
const LEAST_SAMPLES: usize = 100;
/// The most points whose pairs are counted; a longer series is thinned.
const MOST_POINTS: usize = 4000;
/// The delays of the trial embedding, which is enough for dimensions up to about 3.
const TRIAL_DELAYS: usize = 6;
/// The slope is fitted over a range in which the count of close pairs grows by this factor.
const FIT_RANGE: usize = 20;
/// That range is cut into this many steps, which are equal in the count's logarithm.
const FIT_STEPS: u32 = 20;
/// The range starts at this many pairs or more, if there are enough, since a smaller count is noisy.
const LEAST_PAIRS: usize = 1500;

/// The slope of log C(r) against log r, where C is the share of pairs of points closer than r.
///
/// The series is embedded in six delays. Pairs close in time are left out (Theiler's window), and
/// the slope is fitted where C is between 0.1% and 2%, or higher if there are few pairs. There is
/// none for a constant series, or one of under 100 samples.
pub fn correlation_dimension(series: &[f64]) -> Option<f64> {
    if series.len() < LEAST_SAMPLES {
        return None;
    }
    let mut distances = pair_distances(series);
    let pairs = distances.len();
    // The fit starts at 0.1% of the pairs if it can, and ends at half of them at most.
    let first_rank = (pairs / 1000).max(LEAST_PAIRS).min(pairs / (2 * FIT_RANGE)).max(1);
    let last_rank = FIT_RANGE * first_rank;
    distances.select_nth_unstable_by(last_rank, f32::total_cmp);
    distances[..=last_rank].sort_unstable_by(f32::total_cmp);

    // A distance's rank is the count of the pairs that are closer.
    let mut log_distances = Vec::new();
    let mut log_counts = Vec::new();
    for step in 0..=FIT_STEPS {
        let share = f64::from(step) / f64::from(FIT_STEPS);
        let rank = first_rank as f64 * (FIT_RANGE as f64).powf(share);
        log_distances.push(f64::from(distances[rank as usize]).ln());
        log_counts.push(rank.ln());
    }
    centre(&mut log_distances, 1);
    let slope = dot(&log_distances, &log_counts) / dot(&log_distances, &log_distances);
    if slope.is_finite() { Some(slope) } else { None }
}

/// The least number of delays above twice the dimension, which unfolds the attractor.
pub fn embedding_dimension(correlation_dimension: f64) -> usize {
    ((2.0 * correlation_dimension).ceil() as usize + 1).clamp(3, 64)
}

/// A point of the trial embedding.
struct Point {
    time: usize,
    coordinates: [f64; TRIAL_DELAYS],
}

/// The distance between each two points of the trial embedding that do not overlap in time.
fn pair_distances(series: &[f64]) -> Vec<f32> {
    let lag = decorrelation_lag(series);
    let span = (TRIAL_DELAYS - 1) * lag;
    let count = series.len() - span;
    let kept = count.min(MOST_POINTS);
    let mut points = Vec::new();
    for index in 0..kept {
        let time = index * count / kept;
        let coordinates = std::array::from_fn(|delay| series[time + delay * lag]);
        points.push(Point { time, coordinates });
    }

    let mut distances = Vec::new();
    for (index, point) in points.iter().enumerate() {
        for later in &points[index + 1..] {
            if later.time - point.time > span {
                let pairs = point.coordinates.iter().zip(&later.coordinates);
                let square: f64 = pairs.map(|(a, b)| (a - b).powi(2)).sum();
                distances.push(square.sqrt() as f32);
            }
        }
    }
    distances
}

/// The first lag at which the autocorrelation falls below a half.
fn decorrelation_lag(series: &[f64]) -> usize {
    let mut centred = series.to_vec();
    centre(&mut centred, 1);
    let squares = dot(&centred, &centred);
    // One point may span a quarter of the series at most.
    let longest = (series.len() / (4 * TRIAL_DELAYS)).max(1);
    for lag in 1..longest {
        if dot(&centred, &centred[lag..]) < 0.5 * squares {
            return lag;
        }
    }
    longest
}
