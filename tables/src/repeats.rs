//! What to tell of times that repeat, and of times that `--interval` overrides.
//!
//! Rows share a time either because it is rounded, and then they are a step apart, or because they
//! belong to other probes or iterations, and then spacing them evenly gives a false frequency.

use std::ops::Range;

use crate::rows::Point;
use crate::usual::median_count;

/// Times may stray from even ones by this share of the record before `--interval` gets a warning.
const STRAY: f64 = 0.02;
/// Two mean changes are alike if their ratio lies in this range.
const ALIKE: Range<f64> = 0.67..1.5;

/// The points, grouped by their time.
fn instants(points: &[Point]) -> Vec<&[Point]> {
    points.chunk_by(|a, b| a.time == b.time).collect()
}

/// The usual number of rows with one time.
fn rows_at_a_time(points: &[Point]) -> usize {
    median_count(instants(points).iter().map(|rows| rows.len()).collect()).unwrap_or(1)
}

fn mean(values: &[f64]) -> f64 {
    values.iter().sum::<f64>() / values.len() as f64
}

/// Whether the values change as much within one time as from one time to the next, as one signal's do.
fn is_one_signal(points: &[Point]) -> bool {
    let mut within_time = Vec::new();
    let mut across_times = Vec::new();
    for pair in points.windows(2) {
        let change = (pair[1].value - pair[0].value).abs();
        if pair[0].time == pair[1].time {
            within_time.push(change);
        } else {
            across_times.push(change);
        }
    }
    // A probe's row is more like its own row of the time before than like its neighbour's.
    let lag = rows_at_a_time(points).max(2);
    let over_whole_time: Vec<f64> =
        points.windows(lag + 1).map(|rows| (rows[lag].value - rows[0].value).abs()).collect();
    let within = mean(&within_time);
    ALIKE.contains(&(mean(&across_times) / within)) && mean(&over_whole_time) > 0.9 * within
}

/// The remedy for times that stand still in many rows.
pub fn remedy(points: &[Point]) -> String {
    let instants = instants(points);
    if let [first, second, _, .., last] = instants[..]
        && is_one_signal(points)
        && points.is_sorted_by(|a, b| a.time <= b.time)
    {
        // The first and last times may have only some of their rows.
        let rows_between = points.len() - first.len() - last.len();
        let step = (last[0].time - second[0].time) / rows_between as f64;
        return format!(
            "the values run on as one signal, so the times seem rounded: give the time between rows, about --interval {step:.4e}"
        );
    }
    let remedy = "keep one row for each time, such as a solver's last iteration; if the times are rounded, write them with more digits";
    let rows = rows_at_a_time(points);
    let regular = instants.iter().filter(|instant| instant.len() == rows).count();
    if rows > 1 && 10 * regular > 9 * instants.len() {
        format!("if {rows} probes take turns, give --probes {rows}; {remedy}")
    } else {
        remedy.into()
    }
}

/// A warning, if the file's own times at these `points` say that the rows are not evenly spaced.
pub fn doubt_of_interval(points: &[Point], source: &str) -> Option<String> {
    let [first, .., last] = points else { return None };
    let rows = rows_at_a_time(points);
    if rows > 1 && !is_one_signal(points) {
        return Some(format!(
            "About {rows} rows share each value of {source}, and --interval spaces them evenly. If they are other probes or iterations, the frequency is false."
        ));
    }
    let step = (last.time - first.time) / (points.len() - 1) as f64;
    let allowed = (STRAY * points.len() as f64).max(2.0 * rows as f64) * step.abs();
    for (row, point) in points.iter().enumerate() {
        if (point.time - first.time - row as f64 * step).abs() > allowed {
            return Some(format!(
                "By {source}, the rows are not evenly spaced, yet --interval takes them to be. The frequency may be false."
            ));
        }
    }
    None
}
