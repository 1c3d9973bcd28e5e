//! What the user asks of Slurm: wakelab's own flags, and those of `--sbatch` that overlap them.

use std::num::NonZeroUsize;

use crate::trouble::{Result, Trouble};

#[derive(Default)]
pub struct Request {
    pub tasks: Option<NonZeroUsize>,
    /// The most tasks that run at once.
    pub at_once: Option<NonZeroUsize>,
    /// The threads and the cores of each task.
    pub jobs: Option<NonZeroUsize>,
    pub cores: Option<NonZeroUsize>,
    /// The options that go to both jobs as they are.
    pub others: Vec<String>,
}

/// Whether `word` is this option, and what follows its name. Like sbatch, this takes the start of a
/// long name, of at least `least` letters.
fn value_of<'a>(word: &'a str, short: &str, long: &str, least: usize) -> Option<&'a str> {
    let (name, value) = word.split_once(['=', ' ']).unwrap_or((word, ""));
    let is_long =
        name.strip_prefix("--").is_some_and(|name| name.len() >= least && long.starts_with(name));
    if is_long { Some(value) } else { word.strip_prefix(short) }
}

/// The N and the M of `1-N` or `1-N%M`.
fn whole_array(value: &str) -> Option<(NonZeroUsize, Option<NonZeroUsize>)> {
    let mut numbers = value.strip_prefix("1-")?.splitn(2, '%').map(str::parse);
    Some((numbers.next()?.ok()?, numbers.next().transpose().ok()?))
}

impl Request {
    pub fn new(
        tasks: Option<NonZeroUsize>,
        jobs: Option<NonZeroUsize>,
        options: &[String],
    ) -> Result<Self> {
        let mut request = Self { tasks, jobs, cores: jobs, ..Self::default() };
        let mut words = options.iter();
        while let Some(word) = words.next() {
            let refuse = |problem: &str, remedy: &str| {
                Trouble::input(format!("--sbatch={word} {problem}"), remedy)
            };
            let mut option = |short, long, least| match value_of(word, short, long, least)?.trim() {
                "" => Some(words.next().map_or("", |value| value.trim())),
                value => Some(value),
            };
            if let Some(value) = option("-a", "array", 2) {
                let remedy = "write --sbatch=--array=1-N%M for N tasks, M at once; --resume runs only the points that are left";
                let (count, at_once) = whole_array(value)
                    .ok_or_else(|| refuse("is not 1-N, so points would be left out", remedy))?;
                if tasks.is_some_and(|tasks| tasks != count) {
                    return Err(refuse("differs from --tasks", "give only one of them"));
                }
                (request.tasks, request.at_once) = (Some(count), at_once);
            } else if let Some(value) = option("-c", "cpus-per-task", 10) {
                let cores = value
                    .parse()
                    .map_err(|_| refuse("is not a number of cores", "write --jobs N"))?;
                if jobs.is_some_and(|jobs| jobs > cores) {
                    return Err(refuse(
                        "has fewer cores than --jobs has threads",
                        "give only one of them",
                    ));
                }
                (request.jobs, request.cores) = (jobs.or(Some(cores)), Some(cores));
            } else if let Some(value) = option("-N", "nodes", 5) {
                if !["1", "1-1"].contains(&value) {
                    return Err(refuse(
                        "would leave nodes idle, since a task is one process",
                        "use --tasks N for more nodes",
                    ));
                }
                request.others.push("--nodes=1".into());
            } else if word.starts_with('-')
                || request
                    .others
                    .last()
                    .is_some_and(|last| last.starts_with('-') && !last.contains('='))
            {
                request.others.push(word.clone());
            } else {
                return Err(refuse("is not an option", "write, for one, --sbatch=--time=2:00:00"));
            }
        }
        Ok(request)
    }
}
