//! From times as they were recorded to even ones.

use wakelab_postprocess::FEWEST_SAMPLES;

use super::rows::Point;
use super::{Fault, Notes, Tally};

/// Steps that differ by less than this share count as even.
const EVEN: f64 = 0.01;
/// A step of this many usual ones is a gap. Gaps are bridged up to this share of the whole time.
const GAP: [f64; 2] = [20.0, 0.02];

/// Makes the times rise. Where they go back, the later rows replace those that they overlap.
fn remove_repeats(mut points: Vec<Point>, notes: &mut Notes) -> Result<Vec<Point>, Fault> {
    if 10 * points.windows(2).filter(|pair| pair[1].time < pair[0].time).count() > 9 * points.len()
    {
        notes.push("The rows run backward in time, and are reversed.".into());
        points.reverse();
    }
    let (mut kept, mut conflicts) = (Vec::<Point>::with_capacity(points.len()), Tally::default());
    let mut restarts = Tally::default();
    for &point in &points {
        if let Some(last) = kept.last().filter(|last| last.time >= point.time) {
            restarts.add(point.line);
            if (last.time, last.value) != (point.time, point.value) {
                conflicts.add(point.line);
            }
            kept.truncate(kept.partition_point(|earlier| earlier.time < point.time));
        }
        kept.push(point);
    }
    if conflicts.count > 2 + points.len() / 20 {
        let problem =
            format!("the time stands still or goes back {} times, first here", conflicts.count);
        let remedy = "keep one signal in a column, in order of time; if the times have too few digits, give --interval";
        return Err(Fault::new(problem, remedy).on(conflicts.first));
    }
    if restarts.count > 0 {
        notes.push(format!(
            "The time repeats or goes back {} time(s), first on line {}, as after a restart. The later rows replace {} earlier one(s).",
            restarts.count,
            restarts.first,
            points.len() - kept.len()
        ));
    }
    Ok(kept)
}

fn steps(points: &[Point]) -> impl Iterator<Item = f64> {
    points.windows(2).map(|pair| pair[1].time - pair[0].time)
}

/// The median.
fn usual_step(points: &[Point]) -> f64 {
    let mut steps: Vec<f64> = steps(points).collect();
    *steps.select_nth_unstable_by(points.len() / 2 - 1, f64::total_cmp).1
}

/// The stretch with the most rows, of those that gaps part.
fn longest_stretch<'a>(points: &'a [Point], notes: &mut Notes) -> &'a [Point] {
    let (least, whole) =
        (GAP[0] * usual_step(points), points[points.len() - 1].time - points[0].time);
    if steps(points).filter(|&step| step > least).sum::<f64>() < GAP[1] * whole {
        return points;
    }
    let gaps = (1..).zip(steps(points)).filter(|&(_, step)| step > least).map(|(to, _)| to);
    let ends: Vec<usize> = [0].into_iter().chain(gaps).chain([points.len()]).collect();
    let longest =
        ends.windows(2).map(|ends| &points[ends[0]..ends[1]]).max_by_key(|part| part.len());
    let longest = longest.unwrap_or(points);
    if ends.len() > 2 {
        notes.push(format!(
            "The times have {} long gap(s), so only lines {} to {} are used.",
            ends.len() - 2,
            longest[0].line,
            longest[longest.len() - 1].line
        ));
    }
    longest
}

fn enough(points: &[Point]) -> Result<(), Fault> {
    let problem = format!("it has {} usable row(s)", points.len());
    let remedy = format!("give a column with at least {FEWEST_SAMPLES} numbers at different times");
    if points.len() < FEWEST_SAMPLES { Err(Fault::new(problem, remedy)) } else { Ok(()) }
}

/// Evenly spaced times, and the values there.
pub fn evenly(points: Vec<Point>, notes: &mut Notes) -> Result<[Vec<f64>; 2], Fault> {
    let points = remove_repeats(points, notes)?;
    enough(&points)?;
    let points = longest_stretch(&points, notes);
    enough(points)?;
    let (start, last) = (points[0].time, points.len() - 1);
    let whole = points[last].time - start;
    // The mean step would alias what most of the rows resolve, if a few steps are far longer.
    let intervals = last.max((whole / (1.5 * usual_step(points))) as usize);
    let interval = whole / intervals as f64;
    let times: Vec<f64> = (0..=intervals).map(|index| start + index as f64 * interval).collect();
    let steps = || steps(points);
    if steps().all(|step| (step / interval - 1.0).abs() < EVEN)
        && points.iter().zip(&times).all(|(point, time)| (point.time - time).abs() < 0.5 * interval)
    {
        return Ok([times, points.iter().map(|point| point.value).collect()]);
    }
    notes.push(format!(
        "The steps in time are uneven, from {:.3e} to {:.3e}, so the signal is interpolated linearly to a step of {interval:.3e}.",
        steps().fold(f64::INFINITY, f64::min),
        steps().fold(0.0, f64::max)
    ));
    let mut after = 1;
    let at = |&time: &f64| {
        after += points[after..last].iter().take_while(|point| point.time < time).count();
        let (a, b) = (points[after - 1], points[after]);
        a.value + (b.value - a.value) * (time - a.time) / (b.time - a.time)
    };
    let values = times.iter().map(at).collect();
    Ok([times, values])
}
