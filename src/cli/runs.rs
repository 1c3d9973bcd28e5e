//! The commands that run a plant.

use std::ffi::OsString;
use std::num::NonZeroUsize;
use std::path::{Path, PathBuf};

use wakelab_postprocess::describe_verification;
use wakelab_store::{RunFolder, SweepFolder};

use super::arguments::{OutputArguments, RunArguments, SweepArguments};
use super::console::{print, print_report, warn};
use super::reports::{report_run, report_sweep};
use crate::plan::{Case, Forecast, Sweep, manifest};
use crate::progress::Progress;
use crate::sweep::{self, slurm};
use crate::trouble::{Result, Trouble, TroubleKind};
use crate::{Options, interrupt, run, validate};

pub fn run_case(arguments: &RunArguments) -> Result<()> {
    let case = read_case(arguments)?;
    case.check_is_whole()?;
    let forecast = Forecast::of_run(&case.settings);
    let warnings = case.warnings();
    let out = choose_folder(&arguments.output, &arguments.input.case)?;
    let options = begin(&arguments.output, &out, &case, Some(forecast))?;
    warn(&warnings);
    if !case.settings.sweep.is_empty() {
        options.progress.say(
            "note: this runs the case once; `wakelab sweep` does its `analyses` at each point of \
             its [sweep]",
        );
    }
    let summary = run::run_what_works(&case, &out, &options)?;
    report_run(&summary, &out, &warnings)
}

/// Runs a case with this one analysis in place of its own.
pub fn analyse(mut arguments: RunArguments, analysis: &str) -> Result<()> {
    arguments.input.set.push(format!("analyses=['{analysis}']"));
    run_case(&arguments)
}

pub fn sweep(arguments: &SweepArguments, launcher: &[OsString]) -> Result<()> {
    let RunArguments { input, output } = &arguments.run;
    let case = read_case(&arguments.run)?;
    let mut sweep = Sweep::new(&case)?;
    if sweep.forecast.has_rig && (arguments.slurm || arguments.shard.is_some()) {
        return Err(Trouble::input(
            "an external plant is one rig, so its points cannot run side by side",
            "leave out --slurm and --shard",
        ));
    }
    let request = slurm::Request::new(arguments.tasks, output.threads.jobs, &arguments.sbatch)?;
    let out = choose_folder(output, &input.case)?;
    let mut options = begin(output, &out, &case, Some(sweep.forecast))?;
    warn(&sweep.warnings);
    if sweep.forecast.has_rig {
        options.jobs = Some(NonZeroUsize::MIN);
    }
    let folder = SweepFolder(RunFolder(out));

    if arguments.slurm {
        let slurm::Jobs { array, merge } =
            slurm::submit(launcher, &mut sweep, &folder, &request, &options)?;
        let logs = folder.slurm();
        print(format!(
            "Submitted job array {array} and merge job {merge}. Logs: {}",
            logs.display()
        ));
        return Ok(());
    }
    let failures = sweep::run_points(&mut sweep, &folder, arguments.shard, &options)?;
    if arguments.shard.is_none() {
        return options.in_pool(|| report_sweep(&folder));
    }
    print(format!("This shard has ended. Merge with: wakelab post {}", folder.path().display()));
    if failures > 0 {
        let problem =
            format!("{failures} of this shard's points failed; `wakelab post` gives the reasons");
        return Err(Trouble::new(TroubleKind::Failed, problem));
    }
    Ok(())
}

pub fn verify(folder: &Path, jobs: Option<NonZeroUsize>) -> Result<()> {
    let progress = Progress::on_stderr(interrupt::stop_flag()?);
    let options = Options { jobs, resume: true, progress };
    let (verification, summary) = run::verify_and_summarise(folder, Vec::new(), &options)?;
    warn(&summary.warnings);
    print_report(&describe_verification(&verification, &summary), folder);
    Ok(())
}

pub fn extend(earlier: &Path, average: f64, output: &OutputArguments) -> Result<()> {
    let case = run::extended_case(earlier, average)?;
    let warnings = case.warnings();
    // The new folder is named as if the case were a file NAME-extended.toml. The path is made
    // absolute so that `.` has a name too.
    let absolute = std::path::absolute(earlier).unwrap_or(earlier.into());
    let name = format!("{}-extended.toml", absolute.file_name().unwrap_or_default().display());
    let out = choose_folder(output, Path::new(&name))?;
    let options = begin(output, &out, &case, None)?;
    warn(&warnings);
    let summary = run::extend(earlier, &case, &out, &options)?;
    report_run(&summary, &out, &warnings)
}

pub fn validate() -> Result<()> {
    let tables = validate::run(&Progress::on_stderr(interrupt::stop_flag()?))?;
    print(&tables);
    tables.verdict()
}

/// Reads the case. A run that goes on in a folder reads that folder's copies of saved policies.
fn read_case(RunArguments { input, output }: &RunArguments) -> Result<Case> {
    let mut home = output.out.clone();
    if home.is_none() && output.resume {
        home = run::latest_folder(&input.case);
    }
    Case::read(&input.case, &input.set, home)
}

/// The folder of `--out`, or else one under `runs/` that is named after `case_file`.
fn choose_folder(output: &OutputArguments, case_file: &Path) -> Result<PathBuf> {
    match &output.out {
        Some(out) => Ok(out.clone()),
        None => run::reserve_folder(case_file, output.resume),
    }
}

/// Starts to catch signals, and tells the user what is to come.
fn begin(
    output: &OutputArguments,
    out: &Path,
    case: &Case,
    forecast: Option<Forecast>,
) -> Result<Options> {
    let has_rig = match forecast {
        Some(forecast) => forecast.has_rig,
        None => case.settings.plant.is_hardware(),
    };
    let stop = if has_rig { interrupt::stop_flag_for_rig()? } else { interrupt::stop_flag()? };
    let progress = Progress::on_stderr(stop);
    match forecast {
        Some(forecast) => progress.say(&format!("Writing to {}; {forecast}.", out.display())),
        None => progress.say(&format!("Writing to {}.", out.display())),
    }
    for note in &manifest(&case.settings).notes {
        progress.say(&format!("note: {note}"));
    }
    Ok(Options { jobs: output.threads.jobs, resume: output.resume, progress })
}
