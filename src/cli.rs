//! The commands. Results go to standard output, and progress and errors to standard error.

use std::ffi::OsString;
use std::io::Write;
use std::num::NonZeroUsize;
use std::path::{Path, PathBuf};

use clap::{Args, Parser};
use wakelab_postprocess::{Summary, describe_verification, publish_signal};
use wakelab_store::{RunFolder, SweepFolder};

use crate::case::document::suggest;
use crate::case::{builtin, schema};
use crate::plan::{Case, Forecast, Sweep, describe, manifest};
use crate::progress::Progress;
use crate::run::{self, latest_folder, reserve_folder};
use crate::sweep::{self, Shard, slurm};
use crate::text::printable;
use crate::trouble::{Result, Trouble, TroubleKind};
use crate::{Error, Options, identify, interrupt, validate};

/// The most threads, which is far more than any machine gains from.
const MOST_JOBS: usize = 1024;

/// Closed-loop control of the flow past a cylinder: simulate, learn, evaluate, report.
#[derive(Parser)]
#[command(name = "wakelab", version, after_help = "Start with: wakelab run cylinder")]
enum Command {
    /// Run a case: the baselines and each controller, then the report
    Run(Running),
    /// Run every combination of the values that a case sweeps
    Sweep(Sweeping),
    /// Find the steady flow under a case's constant controller, if any, and its eigenmodes
    Stability(Running),
    /// Find a small linear model from the actuators to the sensors, about the steady flow
    #[command(alias = "linearize")]
    Linearise(Running),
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
        target: Target,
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
    Check(Chosen),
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
struct Chosen {
    /// A TOML file, or the name of a built-in case
    case: PathBuf,
    /// Change a key of the case, as in --set plant.reynolds=100
    #[arg(long, value_name = "KEY=VALUE")]
    set: Vec<String>,
}

#[derive(Args)]
struct Running {
    #[command(flatten)]
    chosen: Chosen,
    #[command(flatten)]
    target: Target,
}

#[derive(Args)]
struct Threads {
    /// The number of threads; the numbers do not depend on it [default: one for each core]
    #[arg(long, value_name = "N", value_parser = parse_jobs)]
    jobs: Option<NonZeroUsize>,
}

#[derive(Args)]
struct Target {
    /// The folder for the results [default: a new one under runs/]
    #[arg(long, value_name = "DIR")]
    out: Option<PathBuf>,
    #[command(flatten)]
    threads: Threads,
    /// Go on from what the folder holds; without --out, the case's latest under runs/
    #[arg(long)]
    resume: bool,
}

#[derive(Args)]
struct Sweeping {
    #[command(flatten)]
    running: Running,
    /// Run share I of N of the points; `wakelab post DIR` then merges the shares
    #[arg(long, value_name = "I/N", requires = "out", conflicts_with = "slurm")]
    shard: Option<Shard>,
    /// Submit the sweep to Slurm, as a job array and a merge job
    #[arg(long)]
    slurm: bool,
    /// The tasks of the job array, each with --jobs cores [default: one for each point, up to 100]
    #[arg(long, value_name = "N", requires = "slurm")]
    tasks: Option<NonZeroUsize>,
    /// An option for sbatch, as in --sbatch=--time=2:00:00
    #[arg(long, value_name = "OPTION", requires = "slurm", allow_hyphen_values = true)]
    sbatch: Vec<String>,
}

fn parse_jobs(text: &str) -> Result<NonZeroUsize, String> {
    text.parse()
        .ok()
        .filter(|jobs: &NonZeroUsize| jobs.get() <= MOST_JOBS)
        .ok_or(format!("give a number from 1 to {MOST_JOBS}"))
}

/// Does what the `wakelab` command does with these arguments, the program's name first, and returns
/// its exit status: 0 done, 2 bad input, 1 a run that failed.
pub fn command_line(arguments: impl IntoIterator<Item = OsString>) -> u8 {
    let arguments: Vec<OsString> = arguments.into_iter().collect();
    let called_as = PathBuf::from(arguments.first().cloned().unwrap_or_default());
    command_line_of(&slurm::own_launcher(&called_as), arguments)
}

/// As [`command_line`], within a host such as Python. Slurm's jobs start wakelab by `launcher`.
#[doc(hidden)]
pub fn command_line_of(launcher: &[OsString], arguments: Vec<OsString>) -> u8 {
    // A closed pipe is no reason to panic, here or in `print`.
    match Command::try_parse_from(arguments).map(|command| execute(command, launcher)) {
        Ok(Ok(())) => 0,
        Ok(Err(trouble)) => {
            let error = Error::from(trouble);
            let _ = writeln!(std::io::stderr(), "error: {}", printable(&error.to_string()));
            error.exit_status()
        }
        // Clap's own printing would pass on the escape codes of an argument that it quotes.
        Err(usage) if usage.use_stderr() => {
            let _ = write!(std::io::stderr(), "{}", printable(&usage.to_string()));
            usage.exit_code() as u8
        }
        Err(usage) => {
            let _ = usage.print();
            usage.exit_code() as u8
        }
    }
}

fn print(text: impl std::fmt::Display) {
    let _ = writeln!(std::io::stdout(), "{}", printable(text.to_string().trim_end()));
}

fn execute(command: Command, launcher: &[OsString]) -> Result<()> {
    match command {
        Command::Run(running) => running.execute()?,
        Command::Stability(mut running) => {
            running.chosen.set.push("analyses=['stability']".into());
            running.execute()?
        }
        Command::Linearise(mut running) => {
            running.chosen.set.push("analyses=['linear']".into());
            running.execute()?
        }
        Command::Verify { dir, threads: Threads { jobs }, .. } => {
            let progress = Progress::on_stderr(interrupt::stop_flag(false)?);
            let (verification, summary) = run::verify_and_summarise(
                &dir,
                Vec::new(),
                &Options { jobs, resume: true, progress },
            )?;
            warn(&summary.warnings);
            print_report(&describe_verification(&verification, &summary), &dir);
        }
        Command::Extend { dir, average, target } => {
            let case = run::extended_case(&dir, average)?;
            let stem = std::path::absolute(&dir)
                .unwrap_or(dir.clone())
                .file_name()
                .unwrap_or_default()
                .to_owned();
            let name = PathBuf::from(format!("{}-extended.toml", stem.display()));
            let (out, options) = target.begin(&name, &case, None, &case.warnings())?;
            conclude(&run::extend(&dir, &case, &out, &options)?, &out, &case.warnings())?
        }
        Command::Sweep(sweeping) => sweeping.execute(launcher)?,
        Command::Post { dir } if SweepFolder(RunFolder(dir.clone())).manifest().exists() => {
            merge(&SweepFolder(RunFolder(dir)))?
        }
        Command::Identify { request, out } => {
            let signal = request.read()?;
            let folder = RunFolder(out.map_or_else(|| reserve_folder(&request.file, false), Ok)?);
            let _lock = signal.store(&folder)?;
            report_signal(folder)?;
        }
        Command::Post { dir } if RunFolder(dir.clone()).recording().exists() => {
            report_signal(RunFolder(dir))?
        }
        Command::Post { dir } => conclude(&run::report_again(&dir)?, &dir, &[])?,
        Command::Check(Chosen { case, set }) => {
            let (text, warnings) = describe(&Case::read(&case, &set, None)?)?;
            print(text);
            warn(&warnings);
        }
        Command::Cases { name: None } => {
            for (name, text) in builtin::CASES {
                print(format!(
                    "{name:19}{}",
                    text.lines().next().unwrap_or_default().trim_start_matches("# ")
                ));
            }
        }
        Command::Cases { name: Some(name) } => print(builtin::text(&name).ok_or_else(|| {
            Trouble::input(
                format!("there is no built-in case {name:?}"),
                suggest(&name, &builtin::names()),
            )
        })?),
        Command::Validate => {
            let table = validate::run(&Progress::on_stderr(interrupt::stop_flag(false)?))?;
            print(&table);
            table.verdict()?;
        }
        Command::Schema => print(format!("{:#}", *schema::SCHEMA)),
    }
    Ok(())
}

fn warn(warnings: impl IntoIterator<Item = impl AsRef<str>>) {
    for warning in warnings {
        let _ = writeln!(std::io::stderr(), "warning: {}", printable(warning.as_ref()));
    }
}

fn print_report(results: &impl std::fmt::Display, folder: &Path) {
    print(format!("{results}\nReport: {}", RunFolder(folder.into()).report().display()));
}

/// Prints a run's results, with the warnings that were not `told` at its start.
fn conclude(summary: &Summary, folder: &Path, told: &[String]) -> Result<()> {
    warn(summary.warnings.iter().filter(|warning| !told.contains(warning)));
    print_report(summary, folder);
    run::shortfall(summary, folder)
}

fn report_signal(folder: RunFolder) -> Result<()> {
    let summary = publish_signal(&folder)?;
    warn(summary.warnings());
    print_report(&summary, folder.path());
    Ok(())
}

fn merge(folder: &SweepFolder) -> Result<()> {
    let merged = wakelab_postprocess::merge(folder)?;
    warn(merged.warnings());
    print(format!(
        "{merged}\nTable:  {}\nReport: {}",
        folder.csv().display(),
        folder.0.report().display()
    ));
    match merged.shortfall() {
        Some(shortfall) => Err(Trouble::new(TroubleKind::Failed, shortfall)),
        None => Ok(folder.tidy_shared()?),
    }
}

impl Running {
    fn load(&self) -> Result<Case> {
        let (Chosen { case, set }, Target { out, resume, .. }) = (&self.chosen, &self.target);
        Case::read(case, set, out.clone().or_else(|| latest_folder(case).filter(|_| *resume)))
    }

    fn execute(&self) -> Result<()> {
        let case = self.load()?;
        case.check_is_whole()?;
        let (forecast, warnings) = (Forecast::of_run(&case.settings), case.warnings());
        let (out, options) =
            self.target.begin(&self.chosen.case, &case, Some(forecast), &warnings)?;
        if !case.settings.sweep.is_empty() {
            options.progress.say("note: this runs the case once; `wakelab sweep` does its `analyses` at each point of its [sweep]");
        }
        conclude(&run::run_what_works(&case, &out, &options)?, &out, &warnings)
    }
}

impl Target {
    /// Chooses the folder, by default one named after `input`, and tells the user what is to come.
    fn begin(
        &self,
        input: &Path,
        case: &Case,
        forecast: Option<Forecast>,
        warnings: &[String],
    ) -> Result<(PathBuf, Options)> {
        let out = self.out.clone().map_or_else(|| reserve_folder(input, self.resume), Ok)?;
        let has_rig =
            forecast.map_or(case.settings.plant.is_hardware(), |forecast| forecast.has_rig);
        let progress = Progress::on_stderr(interrupt::stop_flag(has_rig)?);
        let forecast = forecast.map_or(String::new(), |forecast| format!("; {forecast}"));
        progress.say(&format!("Writing to {}{forecast}.", out.display()));
        manifest(&case.settings)
            .notes
            .iter()
            .for_each(|note| progress.say(&format!("note: {note}")));
        warn(warnings);
        Ok((out, Options { jobs: self.threads.jobs, resume: self.resume, progress }))
    }
}

impl Sweeping {
    fn execute(&self, launcher: &[OsString]) -> Result<()> {
        let case = self.running.load()?;
        let mut sweep = Sweep::new(&case)?;
        if sweep.forecast.has_rig && (self.slurm || self.shard.is_some()) {
            return Err(Trouble::input(
                "an external plant is one rig, so its points cannot run side by side",
                "leave out --slurm and --shard",
            ));
        }
        let request =
            slurm::Request::new(self.tasks, self.running.target.threads.jobs, &self.sbatch)?;
        let (out, mut options) = self.running.target.begin(
            &self.running.chosen.case,
            &case,
            Some(sweep.forecast),
            &sweep.warnings,
        )?;
        if sweep.forecast.has_rig {
            options.jobs = Some(NonZeroUsize::MIN);
        }
        let folder = SweepFolder(RunFolder(out));
        if self.slurm {
            let [array, merge] = slurm::submit(launcher, &mut sweep, &folder, &request, &options)?;
            print(format!(
                "Submitted job array {array} and merge job {merge}. Logs: {}",
                folder.slurm().display()
            ));
            return Ok(());
        }
        let failures = sweep::run_points(&mut sweep, &folder, self.shard, &options)?;
        if self.shard.is_none() {
            return options.in_pool(|| merge(&folder));
        }
        print(format!(
            "This shard has ended. Merge with: wakelab post {}",
            folder.path().display()
        ));
        match failures {
            0 => Ok(()),
            _ => Err(Trouble::new(
                TroubleKind::Failed,
                format!(
                    "{failures} of this shard's points failed; `wakelab post` gives the reasons"
                ),
            )),
        }
    }
}
