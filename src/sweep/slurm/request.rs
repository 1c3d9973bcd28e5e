//! What the user asks of Slurm: wakelab's own flags, and those of `--sbatch` that overlap them.

use std::num::NonZeroUsize;
use std::slice::Iter;

use crate::trouble::{Result, Trouble};

pub struct Request {
    /// The tasks of the array.
    pub tasks: Option<NonZeroUsize>,
    /// The most tasks that run at once.
    pub at_once: Option<NonZeroUsize>,
    /// The threads of each task.
    pub jobs: Option<NonZeroUsize>,
    /// The cores of each task.
    pub cores: Option<NonZeroUsize>,
    /// The options that go to both jobs as they are.
    pub others: Vec<String>,
}

/// An option of `sbatch` that wakelab must understand.
struct SbatchOption {
    short: &'static str,
    long: &'static str,
    /// `sbatch` takes the start of a long name for the whole, from this many letters on.
    fewest_letters: usize,
}

const ARRAY: SbatchOption = SbatchOption { short: "-a", long: "array", fewest_letters: 2 };
const CORES: SbatchOption = SbatchOption { short: "-c", long: "cpus-per-task", fewest_letters: 10 };
const NODES: SbatchOption = SbatchOption { short: "-N", long: "nodes", fewest_letters: 5 };

impl SbatchOption {
    /// The option's value, if `word` is this option. A word without one takes the next of `rest`.
    fn value<'a>(&self, word: &'a str, rest: &mut Iter<'a, String>) -> Option<&'a str> {
        let (name, after_name) = word.split_once(['=', ' ']).unwrap_or((word, ""));
        let value =
            if self.has_long_name(name) { after_name } else { word.strip_prefix(self.short)? };
        if !value.trim().is_empty() {
            return Some(value.trim());
        }
        Some(rest.next().map_or("", |next| next.trim()))
    }

    fn has_long_name(&self, name: &str) -> bool {
        let Some(letters) = name.strip_prefix("--") else { return false };
        letters.len() >= self.fewest_letters && self.long.starts_with(letters)
    }
}

/// An array `1-N` or `1-N%M`.
struct WholeArray {
    tasks: NonZeroUsize,
    at_once: Option<NonZeroUsize>,
}

impl WholeArray {
    fn parse(value: &str) -> Option<Self> {
        let end = value.strip_prefix("1-")?;
        match end.split_once('%') {
            Some((tasks, at_once)) => {
                Some(Self { tasks: tasks.parse().ok()?, at_once: Some(at_once.parse().ok()?) })
            }
            None => Some(Self { tasks: end.parse().ok()?, at_once: None }),
        }
    }
}

fn refusal(word: &str, problem: &str, remedy: &str) -> Trouble {
    Trouble::input(format!("--sbatch={word} {problem}"), remedy)
}

impl Request {
    /// Joins wakelab's `--tasks` and `--jobs` with the `options` of `--sbatch`.
    pub fn new(
        tasks: Option<NonZeroUsize>,
        jobs: Option<NonZeroUsize>,
        options: &[String],
    ) -> Result<Self> {
        let mut request = Self { tasks, at_once: None, jobs, cores: jobs, others: Vec::new() };
        let mut words = options.iter();
        while let Some(word) = words.next() {
            if let Some(value) = ARRAY.value(word, &mut words) {
                let array = read_array(word, value, tasks)?;
                request.tasks = Some(array.tasks);
                request.at_once = array.at_once;
            } else if let Some(value) = CORES.value(word, &mut words) {
                let cores = read_cores(word, value, jobs)?;
                request.jobs = Some(jobs.unwrap_or(cores));
                request.cores = Some(cores);
            } else if let Some(value) = NODES.value(word, &mut words) {
                if value != "1" && value != "1-1" {
                    let problem = "would leave nodes idle, since a task is one process";
                    return Err(refusal(word, problem, "use --tasks N for more nodes"));
                }
                request.others.push("--nodes=1".into());
            } else if word.starts_with('-') || request.last_option_lacks_value() {
                request.others.push(word.clone());
            } else {
                let remedy = "write, for one, --sbatch=--time=2:00:00";
                return Err(refusal(word, "is not an option", remedy));
            }
        }
        Ok(request)
    }

    /// Whether the next word may be the value of the last option, as after `--partition`.
    fn last_option_lacks_value(&self) -> bool {
        self.others.last().is_some_and(|last| last.starts_with('-') && !last.contains('='))
    }
}

/// The value of `--array`, which must agree with `--tasks`.
fn read_array(word: &str, value: &str, tasks: Option<NonZeroUsize>) -> Result<WholeArray> {
    let Some(array) = WholeArray::parse(value) else {
        let remedy = "write --sbatch=--array=1-N%M for N tasks, M at once; --resume runs only the \
                      points that are left";
        return Err(refusal(word, "is not 1-N, so points would be left out", remedy));
    };
    if tasks.is_some_and(|tasks| tasks != array.tasks) {
        return Err(refusal(word, "differs from --tasks", "give only one of them"));
    }
    Ok(array)
}

/// The value of `--cpus-per-task`, which must be enough for `--jobs`.
fn read_cores(word: &str, value: &str, jobs: Option<NonZeroUsize>) -> Result<NonZeroUsize> {
    let Ok(cores) = value.parse() else {
        return Err(refusal(word, "is not a number of cores", "write --jobs N"));
    };
    if jobs.is_some_and(|jobs| jobs > cores) {
        let problem = "has fewer cores than --jobs has threads";
        return Err(refusal(word, problem, "give only one of them"));
    }
    Ok(cores)
}
