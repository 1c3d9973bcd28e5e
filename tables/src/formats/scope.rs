//! Oscilloscopes that give their start and step beside the channels' names, and no times:
//!
//! ```text
//! X,CH1,CH2,Start,Increment,
//! Sequence,Volt,Volt,-1.0e-01,1.0e-03
//! ```

use crate::dialect::Dialect;
use crate::error::Error;
use crate::line::Line;
use crate::number::parse_with_either_mark;

const START_KEYS: [&str; 2] = ["start", "t0"];
const STEP_KEYS: [&str; 2] = ["increment", "tinc"];
/// The bounds of a start or a step, in seconds.
const LARGEST: f64 = 1e30;
const SMALLEST_STEP: f64 = 1e-30;

/// An oscilloscope's header.
pub struct Timebase<'a> {
    /// The number of the line of names.
    pub line: usize,
    /// The names that stand before the settings.
    pub names: Vec<String>,
    start: &'a str,
    step: &'a str,
}

/// A setting's value, and the cell that its name is in.
struct Setting<'a> {
    cell: usize,
    value: &'a str,
}

impl<'a> Setting<'a> {
    /// A setting's value follows an equals sign, or stands `below` its name.
    fn find(keys: [&str; 2], names: &[&'a str], below: &[&'a str]) -> Option<Self> {
        for (cell, &name) in names.iter().enumerate() {
            let (key, value) = match name.split_once('=') {
                Some(key_and_value) => key_and_value,
                None if cell < below.len() => (name, below[cell]),
                None => continue,
            };
            if keys.contains(&key.trim().to_lowercase().as_str()) {
                return Some(Self { cell, value: value.trim() });
            }
        }
        None
    }
}

impl<'a> Timebase<'a> {
    /// Finds the header on one of the last two lines `above` the data.
    pub fn of(above: &[Line<'a>], dialect: Dialect) -> Option<Self> {
        let mut below = Vec::new();
        for line in above.iter().rev().take(2) {
            let names = dialect.cells(line.text);
            if let Some(timebase) = Self::on_line(line.number, &names, &below) {
                return Some(timebase);
            }
            below = names;
        }
        None
    }

    fn on_line(line: usize, names: &[&'a str], below: &[&'a str]) -> Option<Self> {
        let step = Setting::find(STEP_KEYS, names, below)?;
        let mut channels = step.cell;
        let mut start = "0";
        if let Some(setting) = Setting::find(START_KEYS, names, below) {
            channels = channels.min(setting.cell);
            start = setting.value;
        }
        if channels == 0 {
            return None;
        }
        let names = names[..channels].iter().map(|&name| name.into()).collect();
        Some(Self { line, names, start, step: step.value })
    }

    /// The time of sample 0, in seconds.
    pub fn start(&self) -> Result<f64, Error> {
        self.seconds(self.start, "start", -LARGEST)
    }

    /// The time from one sample to the next, in seconds.
    pub fn step(&self) -> Result<f64, Error> {
        self.seconds(self.step, "step", SMALLEST_STEP)
    }

    fn seconds(&self, cell: &str, what: &str, least: f64) -> Result<f64, Error> {
        if let Some(value) = parse_with_either_mark(cell.trim_end_matches(['s', ' ']))
            && (least..LARGEST).contains(&value)
        {
            return Ok(value);
        }
        let problem = format!("{cell:?} cannot be the {what} of the times");
        let remedy = "correct the header, or give the time between rows with --interval";
        Err(Error::new(problem, remedy).on_line(self.line))
    }
}
