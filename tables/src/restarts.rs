//! Making the times rise, where a file repeats them or goes back in time.

use crate::error::Error;
use crate::notes::{Notes, Tally, harmless_among};
use crate::repeats;
use crate::rows::Point;

/// Where a mending keeps less than this share of the rows, the times are more likely misread.
pub const LEAST_KEPT: f64 = 0.15;

/// Where the times go back, the later rows replace those that they overlap.
pub fn make_times_rise(mut points: Vec<Point>, notes: &mut Notes) -> Result<Vec<Point>, Error> {
    let backward_steps = points.windows(2).filter(|pair| pair[1].time < pair[0].time).count();
    if 10 * backward_steps > 9 * points.len() {
        notes.push("The rows run backward in time, and are reversed.".into());
        points.reverse();
    }
    let points = without_strays(points, notes);

    let mut kept: Vec<Point> = Vec::with_capacity(points.len());
    let mut restarts = Tally::default();
    // A conflict is a restart that is more than the same row once again.
    let mut conflicts = Tally::default();
    for &point in &points {
        if let Some(last) = kept.last()
            && last.time >= point.time
        {
            restarts.add(point.line);
            if last.time != point.time || last.value != point.value {
                conflicts.add(point.line);
            }
            kept.truncate(kept.partition_point(|earlier| earlier.time < point.time));
        }
        kept.push(point);
    }

    // A run restarts a few times, and not in one row of twenty.
    if conflicts.count > 2 + points.len() / 20 {
        let problem =
            format!("the time stands still or goes back {} times, first here", conflicts.count);
        return Err(Error::new(problem, repeats::remedy(&points)).on_line(conflicts.first_line));
    }
    if conflicts.count > 0 && (kept.len() as f64) < LEAST_KEPT * points.len() as f64 {
        let problem = format!(
            "the time goes back, first here, and only {} of {} rows would be left",
            kept.len(),
            points.len()
        );
        let remedy = "keep one run of one probe in the file, or make the times run on";
        return Err(Error::new(problem, remedy).on_line(conflicts.first_line));
    }
    if restarts.count > 0 {
        // An overlap of over a quarter of the rows may be another run, or another probe.
        let is_grave = conflicts.count > 0 && 4 * kept.len() < 3 * points.len();
        let note = format!(
            "The time repeats or goes back {} time(s), first on line {}, as after a restart. The later rows replace {} earlier one(s).",
            restarts.count,
            restarts.first_line,
            points.len() - kept.len()
        );
        notes.push_or_warn(is_grave, note);
    }
    Ok(kept)
}

/// Leaves out each row whose time alone falls behind: as a restart, it would erase good rows.
fn without_strays(points: Vec<Point>, notes: &mut Notes) -> Vec<Point> {
    let mut kept = Vec::with_capacity(points.len());
    let mut strays = Tally::default();
    for (index, &point) in points.iter().enumerate() {
        if is_stray(&points, index) {
            strays.add(point.line);
        } else {
            kept.push(point);
        }
    }
    notes.left_out(strays, "row(s) with a time out of order", harmless_among(points.len()));
    kept
}

/// Whether a point's time lies before those of the two points before it, while the times around it rise.
fn is_stray(points: &[Point], index: usize) -> bool {
    if index < 2 || index + 1 >= points.len() {
        return false;
    }
    let second_before = points[index - 2].time;
    let before = points[index - 1].time;
    let after = points[index + 1].time;
    points[index].time < second_before && second_before < before && before < after
}
