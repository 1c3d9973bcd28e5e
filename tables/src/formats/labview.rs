//! The times of a LabVIEW file whose rows have none, from the header of each of its segments.

use crate::dialect::Dialect;
use crate::line::Line;
use crate::notes::{Notes, Tally};
use crate::number::parse_with_either_mark;
use crate::timestamp::{Stopwatch, Timestamp};

/// LabVIEW writes a step with this many decimals.
const DECIMALS: usize = 6;
/// So the step is off by up to this much.
const ROUNDING: f64 = 5e-7;
/// A step that may be off by more than this share of itself gets a warning.
const COARSE: f64 = 0.004;
/// A setting beyond these bounds is taken as unreadable.
const LARGEST_SETTING: f64 = 1e30;
const SMALLEST_STEP: f64 = 1e-30;

/// The number of a line whose setting cannot be read.
#[derive(Clone, Copy)]
struct UnreadLine(usize);

type Setting = Result<f64, UnreadLine>;

/// The two settings by which a header tells when its segment starts.
#[derive(Clone, Copy)]
struct Start {
    /// `X0`, which some files leave at zero.
    offset: Setting,
    /// `Date` and `Time`, in seconds from the first.
    clock: Setting,
}

impl Default for Start {
    fn default() -> Self {
        Self { offset: Ok(0.0), clock: Ok(0.0) }
    }
}

impl Start {
    /// The time since an earlier start, by whichever setting has moved on.
    fn since(self, earlier: Self) -> Setting {
        let by_offset = difference(earlier.offset, self.offset);
        let by_clock = difference(earlier.clock, self.clock);
        match by_offset {
            Ok(time) if time > 0.0 => by_offset,
            _ if by_clock.is_ok_and(|time| time > 0.0) => by_clock,
            Err(line) => Err(line),
            Ok(_) => by_clock,
        }
    }
}

fn difference(earlier: Setting, later: Setting) -> Setting {
    let earlier = earlier?;
    Ok(later? - earlier)
}

/// The segment that the rows belong to.
#[derive(Default)]
struct Segment {
    start: Start,
    first_row: usize,
    first_time: f64,
    step: f64,
}

/// Follows the headers of a file while its rows are read.
pub struct Segments<'a> {
    dialect: Dialect,
    /// The signal's column. A header has each setting once for each channel.
    signal: usize,
    /// The user's step, which stands for any that rounds to it.
    exact_step: Option<f64>,
    /// The latest `Date`.
    date: &'a str,
    stopwatch: Stopwatch<'a>,
    /// What the header that is being read has told so far.
    next_start: Start,
    present: Segment,
    /// Whether the latest step has just the decimals that LabVIEW rounds to.
    is_rounded: bool,
    /// The number of segments that start after a pause, or with another step.
    breaks: usize,
    unread: Tally,
}

/// Whether a line is the one with the step, which every LabVIEW header has.
pub fn is_header(line: &Line) -> bool {
    line.text.trim_start_matches('"').starts_with("Delta_X")
}

impl<'a> Segments<'a> {
    /// Reads the first header. There are no segments unless it gives the step of the column `signal`.
    pub fn of(
        above: &[Line<'a>],
        dialect: Dialect,
        signal: usize,
        exact_step: Option<f64>,
    ) -> Option<Self> {
        let mut segments = Self {
            dialect,
            signal,
            exact_step,
            date: "",
            stopwatch: Stopwatch::default(),
            next_start: Start::default(),
            present: Segment::default(),
            is_rounded: false,
            breaks: 0,
            unread: Tally::default(),
        };
        for line in above {
            segments.read_header_line(line, 0);
        }
        if segments.present.step > 0.0 { Some(segments) } else { None }
    }

    pub fn has_exact_step(&self) -> bool {
        self.exact_step == Some(self.present.step)
    }

    /// Takes in a line of text that stands before row number `row`.
    pub fn read_header_line(&mut self, line: &Line<'a>, row: usize) {
        let cells = self.dialect.cells(line.text);
        // A setting that the signal's channel lacks is taken from the first channel.
        let setting = match cells.get(self.signal) {
            Some(&own) if !own.is_empty() => own,
            _ if cells.len() > 1 => cells[1],
            _ => return,
        };
        let number =
            parse_with_either_mark(setting).filter(|number| number.abs() < LARGEST_SETTING);
        let unread = UnreadLine(line.number);
        match cells[0] {
            "Date" => self.date = setting,
            "Time" => {
                self.next_start.clock = match Timestamp::parse(setting, self.date) {
                    Some(now) => self.stopwatch.seconds(now).ok_or(unread),
                    None => Err(unread),
                };
            }
            "X0" => self.next_start.offset = number.ok_or(unread),
            // The step is the last setting of each header.
            "Delta_X" => match number {
                Some(step) if step > SMALLEST_STEP => {
                    let decimals = setting.rsplit(['.', ',']).next().unwrap_or_default();
                    self.is_rounded = decimals.len() == DECIMALS;
                    self.begin_segment(row, self.refined(step));
                }
                _ => self.unread.add(line.number),
            },
            _ => {}
        }
    }

    /// The user's step if it rounds to this one, and otherwise this one.
    fn refined(&self, step: f64) -> f64 {
        match self.exact_step {
            Some(exact) if (exact - step).abs() < 2.0 * ROUNDING => exact,
            _ => step,
        }
    }

    fn begin_segment(&mut self, row: usize, step: f64) {
        let previous = &self.present;
        let mut first_time = previous.first_time;
        if row > previous.first_row {
            let elapsed = match self.next_start.since(previous.start) {
                Ok(elapsed) => elapsed,
                Err(UnreadLine(line)) => {
                    self.unread.add(line);
                    0.0
                }
            };
            let rows = (row - previous.first_row) as f64;
            let follows_pause = elapsed > (rows + 0.5) * previous.step + rows * ROUNDING;
            first_time = if follows_pause { previous.first_time + elapsed } else { self.time(row) };
            if follows_pause || step != previous.step {
                self.breaks += 1;
            }
        }
        self.present = Segment { start: self.next_start, first_row: row, first_time, step };
    }

    /// The time of a row of the present segment. Rows count from the start of the file.
    pub fn time(&self, row: usize) -> f64 {
        let Segment { first_row, first_time, step, .. } = self.present;
        first_time + (row - first_row) as f64 * step
    }

    /// Tells what the headers came to, once all are read.
    pub fn report(&self, notes: &mut Notes) {
        if !self.has_exact_step() {
            let step = self.present.step;
            let is_coarse = self.is_rounded && ROUNDING > COARSE * step;
            let note = format!(
                "The rows have no times; LabVIEW's Delta_X gives a step of {step}. LabVIEW rounds it; --interval gives an exact one."
            );
            notes.push_or_warn(is_coarse, note);
        }
        if self.breaks > 0 {
            notes.push(format!(
                "By their own headers, {} segment(s) start after a pause or with another step.",
                self.breaks
            ));
        }
        let Tally { count, first_line } = self.unread;
        if count > 0 {
            notes.warn(format!(
                "The start or step of {count} segment(s) cannot be read, first on line {first_line}. They are taken to follow at the same step, with no pause."
            ));
        }
    }
}
