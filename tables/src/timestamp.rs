//! Times as a clock shows them, with or without a date.

use jiff::SignedDuration;
use jiff::civil::{Date, DateTime};
use jiff::fmt::temporal::Pieces;

const DAY: SignedDuration = SignedDuration::from_hours(24);
/// A time of day that jumps by more than this has passed midnight.
const MIDNIGHT_JUMP: SignedDuration = SignedDuration::from_hours(23);
/// The forms that tell the day from the month.
const CLEAR_DATES: [&str; 4] = ["%Y-%m-%d", "%Y/%m/%d", "%d.%m.%Y", "%d-%b-%Y"];

/// A time of day, with or without a date.
#[derive(Clone, Copy)]
pub struct Timestamp<'a> {
    /// The text of a date that is empty or not in a clear form. A clear date counts in `time` instead.
    unread_date: Option<&'a str>,
    time: SignedDuration,
}

/// Whether a cell that is no number is written as dates and clock times are.
pub fn looks_dated(cell: &str) -> bool {
    cell.starts_with(|letter: char| letter.is_ascii_digit())
        && (cell.contains(':') || cell.matches(['-', '/', '.']).count() >= 2)
}

fn clear_date(text: &str) -> Option<Date> {
    for form in CLEAR_DATES {
        // A year of two digits could be a day.
        if let Ok(date) = Date::strptime(form, text)
            && date.year() >= 1000
        {
            return Some(date);
        }
    }
    None
}

/// Cuts the seconds to the nine decimals that the parser takes. LabVIEW writes nineteen.
fn to_nanoseconds(clock: &str) -> String {
    let Some((whole, rest)) = clock.split_once(['.', ',']) else { return clock.into() };
    let zone = rest.trim_start_matches(|letter: char| letter.is_ascii_digit());
    let decimals = rest.len() - zone.len();
    format!("{whole}.{}{zone}", &rest[..decimals.min(9)])
}

/// Spells a time of day such as "2:05:09 PM" or "14:05:09 +0100" as ISO 8601 does.
fn iso_clock(text: &str) -> Option<String> {
    let (clock, suffix) = text.split_once(' ').unwrap_or((text, ""));
    let (hour, rest) = clock.split_once(':')?;
    let (hour, suffix) = match (hour.parse::<u8>().ok()?, suffix.to_uppercase().as_str()) {
        (hour @ 1..=12, "AM") => (hour % 12, ""),
        (hour @ 1..=12, "PM") => (hour % 12 + 12, ""),
        (hour, "UTC" | "GMT") => (hour, ""),
        (hour, _) => (hour, suffix),
    };
    Some(format!("{hour:02}:{}{suffix}", to_nanoseconds(rest)))
}

impl<'a> Timestamp<'a> {
    /// The timestamp in a cell of a row. Its date may stand in the cell before.
    pub fn in_row(cells: &[&'a str], cell: usize) -> Option<Self> {
        let date = match cells[..cell].last() {
            Some(&before) if looks_dated(before) && !before.contains(':') => before,
            _ => "",
        };
        Self::parse(cells[cell], date)
    }

    /// Reads a time of day, and any date before it. Without one, it has the `default_date`.
    pub fn parse(text: &'a str, default_date: &'a str) -> Option<Self> {
        let first_colon = text.find(':')?;
        let (date, clock) = match text[..first_colon].rfind([' ', 'T']) {
            Some(end) => (text[..end].trim(), &text[end + 1..]),
            None => (default_date, text),
        };
        // Alone, "12:30" could be hours and minutes, or minutes and seconds.
        if date.is_empty() && clock.matches(':').count() < 2 {
            return None;
        }
        let day = clear_date(date);
        let iso = format!("{}T{}", day.unwrap_or(Date::ZERO), iso_clock(clock)?);
        let pieces = Pieces::parse(&iso).ok()?;
        let local = pieces.date().to_datetime(pieces.time()?).duration_since(DateTime::ZERO);
        let offset = pieces.to_numeric_offset().map_or(0, |offset| offset.seconds());
        let time = local - SignedDuration::from_secs(offset.into());
        let unread_date = if day.is_none() { Some(date) } else { None };
        Some(Self { unread_date, time })
    }
}

/// Turns a column's timestamps, in their order, into seconds.
#[derive(Default)]
pub struct Stopwatch<'a> {
    last: Option<Timestamp<'a>>,
    elapsed: SignedDuration,
}

impl<'a> Stopwatch<'a> {
    /// The seconds since the first timestamp. They are unknown if a date that cannot be read changes at
    /// any time but midnight.
    pub fn seconds(&mut self, now: Timestamp<'a>) -> Option<f64> {
        let last = self.last.unwrap_or(now);
        self.last = Some(now);
        let mut step = now.time - last.time;
        let passes_midnight =
            now.unread_date.is_some() && last.unread_date.is_some() && step.abs() > MIDNIGHT_JUMP;
        if passes_midnight {
            step -= DAY * i32::from(step.signum());
        }
        self.elapsed += step;
        if now.unread_date != last.unread_date && !passes_midnight {
            return None;
        }
        Some(self.elapsed.as_secs_f64())
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn between([first, second]: [&str; 2]) -> Option<f64> {
        let mut watch = Stopwatch::default();
        watch.seconds(Timestamp::parse(first, "").unwrap());
        watch.seconds(Timestamp::parse(second, "").unwrap())
    }

    #[test]
    fn the_seconds_between_timestamps_are_the_calendars() {
        for (cells, seconds) in [
            (["9:59:59,75", "10:00:00"], 0.25),
            (["23:59:59.5", "00:00:01"], 1.5),
            (["00:00:01", "23:59:59.5"], -1.5),
            (["2024-02-28 12:00:00", "2024-03-01T12:00"], 172_800.0),
            (["28.02.2023 12:00:00", "01-OCT-2023 12:00:00"], 215.0 * 86_400.0),
            (["2024-10-27T02:59:59+02:00", "2024-10-27T01:00:00Z"], 1.0),
            (["2024/10/27 02:59:59 +0200", "2024/10/27 01:00:00 UTC"], 1.0),
            (["2024-05-06 10:00:00", "2024-05-06 10:00:00.000001"], 1e-6),
            (["10:00:00,2500000000000000056", "10:00:01.5000000000000Z"], 1.25),
            (["03/01/2024 11:59:00 AM", "03/01/2024 12:01:00 pm"], 120.0),
            (["03/01/24 11:59:00 PM", "03/02/24 12:01:00 AM"], 120.0),
        ] {
            assert_eq!(between(cells), Some(seconds), "{cells:?}");
        }
    }

    #[test]
    fn what_could_be_read_in_two_ways_is_not_read() {
        assert_eq!(between(["03/01/2024 10:00:00", "04/01/2024 10:00:00"]), None);
        assert_eq!(between(["03/01/24 10:00:00", "04/01/24 10:00:00"]), None);
        for cell in ["12:30", "100000", "2024-03-01", "25:00:00", "13:00:00 PM", "10:00:00:250"] {
            assert!(Timestamp::parse(cell, "").is_none(), "{cell}");
        }
    }
}
