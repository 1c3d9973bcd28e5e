//! Times as a clock shows them, with or without a date.

use jiff::SignedDuration;
use jiff::civil::{DateTime, Time};
use jiff::fmt::temporal::Pieces;

const DAY: SignedDuration = SignedDuration::from_hours(24);
/// A time of day that jumps by more than this has passed midnight.
const MIDNIGHT_JUMP: SignedDuration = SignedDuration::from_hours(23);

#[derive(Clone, Copy, PartialEq)]
enum Date<'a> {
    /// As in ISO 8601, and so counted in the time.
    Iso,
    /// Absent, or in a form that does not tell the day from the month.
    Unread(&'a str),
}

#[derive(Clone, Copy)]
pub struct Timestamp<'a> {
    date: Date<'a>,
    time: SignedDuration,
}

impl<'a> Timestamp<'a> {
    pub fn parse(cell: &'a str) -> Option<Self> {
        // "12:30" could be hours and minutes, or minutes and seconds.
        if cell.matches(':').count() < 2 {
            return None;
        }
        if let Ok(pieces) = Pieces::parse(cell) {
            let local = pieces.date().to_datetime(pieces.time()?).duration_since(DateTime::ZERO);
            let offset = pieces.to_numeric_offset().map_or(0, |offset| offset.seconds());
            let time = local - SignedDuration::from_secs(offset.into());
            return Some(Self { date: Date::Iso, time });
        }
        let (date, clock) = cell.rsplit_once(' ').unwrap_or(("", cell));
        let padding = if clock.find(':') == Some(1) { "0" } else { "" };
        let time: Time = format!("{padding}{clock}").parse().ok()?;
        Some(Self { date: Date::Unread(date.trim()), time: time.duration_since(Time::midnight()) })
    }
}

/// Turns a column's timestamps, in their order, into seconds.
#[derive(Default)]
pub struct Stopwatch<'a> {
    last: Option<Timestamp<'a>>,
    elapsed: SignedDuration,
}

impl<'a> Stopwatch<'a> {
    /// The seconds since the first; or none, if a date that is not read has changed.
    pub fn seconds(&mut self, now: Timestamp<'a>) -> Option<f64> {
        let last = self.last.replace(now).unwrap_or(now);
        let step = now.time - last.time;
        let passes_midnight = now.date != Date::Iso && step.abs() > MIDNIGHT_JUMP;
        self.elapsed += if passes_midnight { step - DAY * i32::from(step.signum()) } else { step };
        (now.date == last.date).then(|| self.elapsed.as_secs_f64())
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn between(cells: [&str; 2]) -> Option<f64> {
        let mut watch = Stopwatch::default();
        cells.map(|cell| watch.seconds(Timestamp::parse(cell).unwrap()))[1]
    }

    #[test]
    fn the_seconds_between_timestamps_are_the_calendars() {
        assert_eq!(between(["9:59:59,75", "10:00:00"]), Some(0.25));
        assert_eq!(between(["23:59:59.5", "00:00:01"]), Some(1.5));
        assert_eq!(between(["00:00:01", "23:59:59.5"]), Some(-1.5));
        assert_eq!(between(["2024-02-28 12:00:00", "2024-03-01T12:00:00"]), Some(172_800.0));
        assert_eq!(between(["2024-10-27T02:59:59+02:00", "2024-10-27T01:00:00Z"]), Some(1.0));
        assert_eq!(between(["2024-05-06 10:00:00", "2024-05-06 10:00:00.000001"]), Some(1e-6));
        assert_eq!(between(["03/01/2024 10:00:00", "03/01/2024 10:01:00"]), Some(60.0));
    }

    #[test]
    fn what_could_be_read_in_two_ways_is_not_read() {
        assert_eq!(between(["03/01/2024 10:00:00", "04/01/2024 10:00:00"]), None);
        for cell in ["12:30", "100000", "2024-03-01", "25:00:00", "1:00:00 PM", "10:00:00:250"] {
            assert!(Timestamp::parse(cell).is_none(), "{cell}");
        }
    }
}
