//! The running program, which answers each line of JSON with one line of JSON.

use std::path::{Path, PathBuf};
use std::time::{Duration, Instant};

use serde_json::Value;

use super::process::{Process, Silence};
use crate::case::External;
use crate::progress::Progress;
use crate::text::printable;
use crate::trouble::{Result, Trouble, TroubleKind};

/// A greater number would overflow the learners' sums of squares.
const LARGEST: f64 = 1e30;
const MOST_READINGS: usize = 256;
/// The least and the most time for which a spare line is awaited after a reset.
const SHORTEST_PAUSE: Duration = Duration::from_millis(20);
const LONGEST_PAUSE: Duration = Duration::from_millis(500);
/// The most letters of a line that a message quotes.
const QUOTED: usize = 300;

pub struct Link {
    process: Process,
    plant: External,
    progress: Progress,
    /// The length of an observation, once the case or the first answer has told it.
    readings: Option<usize>,
    requests: u64,
    /// The longest step since the last reset.
    slowest: Duration,
}

pub struct Answer {
    pub observation: Vec<f64>,
    pub performance: Option<f64>,
}

/// A line as a message quotes it.
fn shorten(line: &str) -> String {
    let mut quoted: String = line.chars().take(QUOTED).collect();
    if quoted.len() < line.len() {
        quoted.push('…');
    }
    printable(&quoted)
}

/// None unless `value` is a number that the learners can work with.
fn number(value: &Value) -> Option<f64> {
    value.as_f64().filter(|number| number.abs() <= LARGEST)
}

/// Whether a line would be JSON but for a word such as NaN or Infinity, as Python writes them.
fn has_non_finite_number(line: &str) -> bool {
    let mut words = line.split(|letter: char| !letter.is_alphabetic());
    line.starts_with('{') && words.any(|word| word.parse::<f64>().is_ok())
}

impl Link {
    /// `readings` is the length of an observation, if the case gives it.
    pub fn start(plant: &External, readings: Option<usize>, progress: &Progress) -> Result<Self> {
        let name = Path::new(&plant.command[0]);
        // Systems differ on the folder from which a relative path counts.
        let program: PathBuf =
            if name.components().count() > 1 { plant.folder.join(name) } else { name.into() };
        let process = Process::start(&program, &plant.command[1..], &plant.folder, progress);
        let process = process.map_err(|error| {
            Trouble::input(
                format!("cannot start {name:?} in {}: {error}", plant.folder.display()),
                "correct `plant.command`; it is a list of the program and its arguments, with no \
                 shell, such as [\"python3\", \"rig.py\"]",
            )
        })?;
        Ok(Self {
            process,
            plant: plant.clone(),
            progress: progress.clone(),
            readings,
            requests: 0,
            slowest: Duration::ZERO,
        })
    }

    pub fn exchange(&mut self, request: &Value) -> Result<Answer> {
        self.expect_silence(Duration::ZERO)?;
        let start = Instant::now();
        self.requests += 1;
        self.process.send(&request.to_string());
        let timeout = self.plant.timeout;
        let stopped = || self.progress.is_stopped();
        let line = match self.process.receive(Duration::from_secs_f64(timeout), stopped) {
            Ok(line) => line,
            Err(Silence::Stopped) => return Err(Trouble::interrupted()),
            Err(Silence::TimedOut) => {
                let remedy =
                    "end each answer with a newline and flush it, or raise `plant.timeout`";
                let problem = format!("gave no whole line within the time-out of {timeout} s");
                return Err(self.fail(&problem, Some(request), None, remedy));
            }
            Err(Silence::Ended(status)) => {
                let problem = match status {
                    Some(status) => format!("ended without an answer ({status})"),
                    None => "closed its standard output".into(),
                };
                let remedy = "it must answer each request until it is told to close";
                return Err(self.fail(&problem, Some(request), None, remedy));
            }
        };
        let is_step = request["op"] == "step";
        let answer = self.understand(&line, is_step).map_err(|problem| {
            let remedy =
                r#"answer with one line such as {"observation": [-1.96], "performance": 1.32}"#;
            self.fail(&problem, Some(request), Some(&line), remedy)
        })?;
        // The first answer also waits for the program to start, which later ones do not.
        let taken = if self.requests == 1 { 5 * SHORTEST_PAUSE } else { start.elapsed() };
        self.slowest = self.slowest.max(taken);
        if !is_step {
            // A plant that is one line ahead is always busy between steps, so only a pause shows it.
            self.expect_silence((2 * self.slowest).clamp(SHORTEST_PAUSE, LONGEST_PAUSE))?;
            self.slowest = Duration::ZERO;
        }
        Ok(answer)
    }

    /// A spare line would make every later answer one step late.
    fn expect_silence(&mut self, pause: Duration) -> Result<()> {
        let Some(line) = self.process.unread(pause) else { return Ok(()) };
        let remedy = "write one line for each request, and other messages to standard error";
        Err(self.fail("wrote a line that was not asked for", None, Some(&line), remedy))
    }

    /// Reads an answer. The error says what is wrong with it.
    fn understand(&mut self, line: &str, needs_performance: bool) -> Result<Answer, String> {
        let Ok(answer) = serde_json::from_str::<Value>(line) else {
            if has_non_finite_number(line) {
                return Err("answered with NaN or infinity".into());
            }
            return Err("answered with a line that is not JSON".into());
        };
        let observation: Option<Vec<f64>> = match &answer["observation"] {
            Value::Array(list) => list.iter().map(number).collect(),
            _ => None,
        };
        let Some(observation) = observation else {
            return Err(format!(
                "gave no `observation` that is a list of numbers within ±{LARGEST:e}"
            ));
        };
        let length = observation.len();
        if !(1..=MOST_READINGS).contains(&length) {
            return Err(format!(
                "gave an observation of length {length}, and not 1 to {MOST_READINGS}"
            ));
        }
        let expected = *self.readings.get_or_insert(length);
        if length != expected {
            return Err(format!(
                "gave an observation of length {length}, for {expected} sensor(s)"
            ));
        }
        let performance = number(&answer["performance"]);
        if needs_performance && performance.is_none() {
            return Err(format!("gave no `performance` that is a number within ±{LARGEST:e}"));
        }
        Ok(Answer { observation, performance })
    }

    /// Ends the program, and quotes what passed.
    fn fail(
        &mut self,
        problem: &str,
        request: Option<&Value>,
        answer: Option<&str>,
        remedy: &str,
    ) -> Trouble {
        let mut lines = vec![format!("the plant {:?} {problem}", self.plant.command)];
        if let Some(request) = request {
            lines.push(format!("request {}: {request}", self.requests));
        }
        if let Some(answer) = answer {
            lines.push(format!("it wrote: {}", shorten(answer)));
        }
        for line in self.close() {
            lines.push(format!("its standard error: {}", shorten(&line)));
        }
        Trouble::new(TroubleKind::Plant, lines.join("\n  ")).with_remedy(remedy)
    }

    /// Ends the program, and returns the last lines of its standard error.
    fn close(&mut self) -> Vec<String> {
        self.process.send(r#"{"op":"close"}"#);
        self.process.end()
    }
}

impl Drop for Link {
    fn drop(&mut self) {
        let was_running = self.process.status().is_none();
        self.close();
        if let Some(status) = self.process.status()
            && was_running
            && !status.success()
        {
            self.progress.say(&format!(
                "warning: the plant did not close cleanly ({status}); check the rig"
            ));
        }
    }
}
