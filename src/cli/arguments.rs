//! The commands and their flags. The doc comments here are the text of `--help`.

use std::num::NonZeroUsize;
use std::path::PathBuf;

use clap::{Args, Parser};

use crate::identify;
use crate::sweep::Shard;

/// The most threads, which is far more than any machine gains from.
const MOST_JOBS: usize = 1024;

/// Closed-loop control of the flow past a cylinder: simulate, learn, evaluate, report.
#[derive(Parser)]
#[command(name = "wakelab", version, after_help = "Start with: wakelab run cylinder")]
pub enum Command {
    /// Run a case: the baselines and each controller, then the report
    Run(RunArguments),
    /// Run every combination of the values that a case sweeps
    Sweep(SweepArguments),
    /// Find the steady flow under a case's constant controller, if any, and its eigenmodes
    Stability(RunArguments),
    /// Find a small linear model from the actuators to the sensors, about the steady flow
    #[command(alias = "linearize")]
    Linearise(RunArguments),
    /// Test a finished run's policies again, on a finer grid and from unseen starts
    Verify {
        /// A folder that `run` wrote, or that of a sweep's point
        dir: PathBuf,
        #[command(flatten)]
        threads: Threads,
        /// Accepted for symmetry with `run`: a stopped verification always goes on
        #[arg(long)]
        resume: bool,
    },
    /// Average a finished run's policies over a longer time, without training again
    Extend {
        /// A folder that `run` wrote; it stays as it is
        dir: PathBuf,
        /// The new averaging time
        #[arg(long, value_name = "TIME")]
        average: f64,
        #[command(flatten)]
        output: OutputArguments,
    },
    /// Find the spectrum, dimension and states of a recorded signal
    Identify {
        #[command(flatten)]
        request: identify::Request,
        /// The folder for the results [default: a new one under runs/]
        #[arg(long, value_name = "DIR")]
        out: Option<PathBuf>,
    },
    /// Make a folder's summary, figures and report again, or merge a sweep's shards
    Post {
        /// A folder that `run`, `sweep`, `stability`, `linearise` or `identify` wrote
        dir: PathBuf,
    },
    /// Print a case with its defaults filled in, and what it will cost
    Check(CaseArguments),
    /// List the built-in cases, or print one to edit
    Cases {
        /// The case to print
        name: Option<String>,
    },
    /// Compare the solver with outside references and with its own regression values; fail if any is out
    Validate,
    /// Print the JSON Schema of a case, for editors
    Schema,
}

#[derive(Args)]
pub struct CaseArguments {
    /// A TOML file, or the name of a built-in case
    pub case: PathBuf,
    /// Change a key of the case, as in --set plant.reynolds=100
    #[arg(long, value_name = "KEY=VALUE")]
    pub set: Vec<String>,
}

#[derive(Args)]
pub struct RunArguments {
    #[command(flatten)]
    pub input: CaseArguments,
    #[command(flatten)]
    pub output: OutputArguments,
}

#[derive(Args)]
pub struct Threads {
    /// The number of threads; the numbers do not depend on it [default: one for each core]
    #[arg(long, value_name = "N", value_parser = parse_jobs)]
    pub jobs: Option<NonZeroUsize>,
}

#[derive(Args)]
pub struct OutputArguments {
    /// The folder for the results [default: a new one under runs/]
    #[arg(long, value_name = "DIR")]
    pub out: Option<PathBuf>,
    #[command(flatten)]
    pub threads: Threads,
    /// Go on from what the folder holds; without --out, the case's latest under runs/
    #[arg(long)]
    pub resume: bool,
}

#[derive(Args)]
pub struct SweepArguments {
    #[command(flatten)]
    pub run: RunArguments,
    /// Run share I of N of the points; `wakelab post DIR` then merges the shares
    #[arg(long, value_name = "I/N", requires = "out", conflicts_with = "slurm")]
    pub shard: Option<Shard>,
    /// Submit the sweep to Slurm, as a job array and a merge job
    #[arg(long)]
    pub slurm: bool,
    /// The tasks of the job array, each with --jobs cores [default: one for each point, up to 100]
    #[arg(long, value_name = "N", requires = "slurm")]
    pub tasks: Option<NonZeroUsize>,
    /// An option for sbatch, as in --sbatch=--time=2:00:00
    #[arg(long, value_name = "OPTION", requires = "slurm", allow_hyphen_values = true)]
    pub sbatch: Vec<String>,
}

fn parse_jobs(text: &str) -> Result<NonZeroUsize, String> {
    match text.parse::<NonZeroUsize>() {
        Ok(jobs) if jobs.get() <= MOST_JOBS => Ok(jobs),
        _ => Err(format!("give a number from 1 to {MOST_JOBS}")),
    }
}
