//! From rising times, as they were recorded, to even ones.

use crate::error::Error;
use crate::notes::Notes;
use crate::restarts::LEAST_KEPT;
use crate::rows::Point;
use crate::signal::FEWEST_ROWS;

/// Steps that differ by less than this share count as even.
const EVEN: f64 = 0.01;
/// A step of this many usual ones is a gap.
const GAP: f64 = 20.0;
/// A step of this many usual ones loses some of the signal.
const LONG: f64 = 3.5;
/// Gaps are bridged up to this share of the whole time.
const BRIDGED: f64 = 0.02;
/// A step is also compared with this many on each side, since a solver may change its step for good.
const NEAR: usize = 5;
/// The even step is at most about this many usual ones. The mean step would alias what most of the rows
/// resolve, if a few steps are far longer.
const COARSEST: f64 = 1.5;
/// The most even samples for each row.
const MOST_REFINED: usize = 16;

/// How it is known that the recording paused.
#[derive(Clone, Copy, PartialEq)]
pub enum Pauses {
    /// The file's headers say so.
    Declared,
    /// Only the gaps in the times say so, and the rows may merely have been stamped in bursts.
    Inferred,
}

/// Evenly spaced times, and the values there.
pub struct EvenSamples {
    pub times: Vec<f64>,
    pub values: Vec<f64>,
}

/// Resamples the longest stretch of `points` that has no great gaps.
pub fn evenly(points: &[Point], pauses: Pauses, notes: &mut Notes) -> Result<EvenSamples, Error> {
    check_enough(points)?;
    let points = longest_stretch(points, pauses, notes)?;
    check_enough(points)?;

    let steps = steps(points);
    let start = points[0].time;
    let duration = points[points.len() - 1].time - start;
    let intervals = (duration / (COARSEST * median(&steps))) as usize;
    let intervals = intervals.clamp(steps.len(), MOST_REFINED * steps.len());
    let interval = duration / intervals as f64;
    let times: Vec<f64> = (0..=intervals).map(|index| start + index as f64 * interval).collect();

    let are_steps_even = steps.iter().all(|step| (step / interval - 1.0).abs() < EVEN);
    let is_on_time = |(point, time): (&Point, &f64)| (point.time - time).abs() < 0.5 * interval;
    if are_steps_even && points.iter().zip(&times).all(is_on_time) {
        return Ok(EvenSamples { times, values: points.iter().map(|point| point.value).collect() });
    }

    notes.push(format!(
        "The steps in time are uneven, from {:.3e} to {:.3e}, so the signal is interpolated linearly to a step of {interval:.3e}.",
        steps.iter().copied().fold(f64::INFINITY, f64::min),
        steps.iter().copied().fold(0.0, f64::max)
    ));
    let long = LongSteps::among(&steps, LONG);
    if long.share >= BRIDGED {
        notes.warn(format!(
            "Straight lines bridge {} pause(s), which are {:.0}% of the record; the first is before line {}.",
            long.ends.len(),
            100.0 * long.share,
            points[long.ends[0]].line
        ));
    }
    let values = interpolated(points, &times);
    Ok(EvenSamples { times, values })
}

fn check_enough(points: &[Point]) -> Result<(), Error> {
    if points.len() >= FEWEST_ROWS {
        return Ok(());
    }
    Err(Error::new(
        format!("it has {} usable row(s)", points.len()),
        format!("give a column with at least {FEWEST_ROWS} numbers at different times"),
    ))
}

/// The stretch with the most rows, of those that gaps part.
fn longest_stretch<'a>(
    points: &'a [Point],
    pauses: Pauses,
    notes: &mut Notes,
) -> Result<&'a [Point], Error> {
    let gaps = LongSteps::among(&steps(points), GAP);
    if gaps.share < BRIDGED {
        return Ok(points);
    }
    let mut longest: &[Point] = &[];
    let mut start = 0;
    for &end in gaps.ends.iter().chain(&[points.len()]) {
        if end - start >= longest.len() {
            longest = &points[start..end];
        }
        start = end;
    }

    let count = gaps.ends.len();
    let lines = format!("lines {} to {}", longest[0].line, longest[longest.len() - 1].line);
    if pauses == Pauses::Inferred && (longest.len() as f64) < LEAST_KEPT * points.len() as f64 {
        let remedy = format!(
            "keep one burst, such as {lines}; only if the sampling never paused, and the rows were merely stamped in bursts, give --interval"
        );
        let error = Error::new(format!("the times have {count} long gaps, the first here"), remedy);
        return Err(error.on_line(points[gaps.ends[0]].line));
    }
    notes.warn(format!("The times have {count} long gap(s), so only {lines} are used."));
    Ok(longest)
}

/// The steps that are far longer than usual.
struct LongSteps {
    /// The index of the point after each.
    ends: Vec<usize>,
    /// Their share of the whole time.
    share: f64,
}

impl LongSteps {
    /// Finds the steps that are over `factor` times as long as the usual one, and as those near them.
    fn among(steps: &[f64], factor: f64) -> Self {
        let usual = median(steps);
        let mut ends = Vec::new();
        let mut time = 0.0;
        for (index, &step) in steps.iter().enumerate() {
            let near = &steps[index.saturating_sub(NEAR)..steps.len().min(index + NEAR + 1)];
            if step > factor * usual && step > factor * median(near) {
                ends.push(index + 1);
                time += step;
            }
        }
        Self { ends, share: time / steps.iter().sum::<f64>() }
    }
}

fn steps(points: &[Point]) -> Vec<f64> {
    points.windows(2).map(|pair| pair[1].time - pair[0].time).collect()
}

/// The middle step, or the shorter of the middle two.
fn median(steps: &[f64]) -> f64 {
    let mut steps = steps.to_vec();
    let middle = (steps.len() - 1) / 2;
    let (_, median, _) = steps.select_nth_unstable_by(middle, f64::total_cmp);
    *median
}

/// The values at rising `times`, on straight lines between the points.
fn interpolated(points: &[Point], times: &[f64]) -> Vec<f64> {
    let mut values = Vec::with_capacity(times.len());
    let mut after = 1;
    for &time in times {
        while after + 1 < points.len() && points[after].time < time {
            after += 1;
        }
        let (a, b) = (points[after - 1], points[after]);
        values.push(a.value + (b.value - a.value) * (time - a.time) / (b.time - a.time));
    }
    values
}
