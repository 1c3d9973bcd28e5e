//! A sweep as a Slurm job array, and a job that merges the shards once they have ended.

use std::num::NonZeroUsize;
use std::path::Path;
use std::process::Command;

use wakelab_store::{RunFolder, SweepFolder, VERSION, write_bytes};

use crate::Error;
use crate::case::axes::Sweep;

/// The most tasks of the array, unless the user says otherwise.
const DEFAULT_TASKS: usize = 100;

/// One word for the shell, whatever it holds.
fn quote(path: &Path) -> Result<String, Error> {
    let text = path.to_str().ok_or_else(|| {
        Error::Input(format!("{} is not valid Unicode; rename it", path.display()))
    })?;
    Ok(format!("'{}'", text.replace('\'', r"'\''")))
}

/// Submits a script of `folder`, where its `log` goes too, and returns the job's number.
fn sbatch(folder: &Path, [script, log]: [&str; 2], options: &[String]) -> Result<String, Error> {
    // Slurm expands % in the whole path of a log, the folder's part included.
    let log = format!("--output={}/{log}", folder.to_string_lossy().replace('%', "%%"));
    let failed = |reason: &str| {
        Error::Failed(format!("cannot submit {}: {reason}", folder.join(script).display()))
    };
    let output = (Command::new("sbatch")
        .current_dir(folder)
        .args(["--parsable", &log])
        .args(options)
        .arg(script)
        .output())
    .map_err(|error| {
        failed(&format!("sbatch: {error}\n  help: use --slurm on a cluster's login node"))
    })?;
    let answer = String::from_utf8_lossy(&output.stdout);
    match answer.lines().last().and_then(|line| line.trim().split(';').next()) {
        Some(job) if output.status.success() && job.parse::<u64>().is_ok() => Ok(job.into()),
        _ => Err(failed(String::from_utf8_lossy(&output.stderr).trim())),
    }
}

/// Writes both scripts and submits them, with the user's `options` for `sbatch`. Returns the jobs'
/// numbers.
pub fn submit(
    called_as: &Path,
    sweep: &Sweep,
    folder: &SweepFolder,
    tasks: Option<NonZeroUsize>,
    jobs: Option<NonZeroUsize>,
    options: &[String],
) -> Result<[String; 2], Error> {
    let unknown = |error: std::io::Error| {
        Error::Failed(format!("cannot tell where the program and the folder are: {error}"))
    };
    let folder = SweepFolder(RunFolder(std::path::absolute(folder.path()).map_err(unknown)?));
    // Where pip installed the command, it is a script, and the running program is Python.
    let program = if called_as.is_absolute() && called_as.is_file() {
        Ok(called_as.into())
    } else {
        std::env::current_exe()
    };
    let (program, out, case) =
        (quote(&program.map_err(unknown)?)?, quote(folder.path())?, quote(&folder.0.case())?);
    let (tasks, jobs) = (
        tasks.map_or(DEFAULT_TASKS, usize::from).min(sweep.manifest.points()),
        jobs.map_or(1, usize::from),
    );
    let array = format!(
        "#!/bin/sh\n#SBATCH --job-name=wakelab\n#SBATCH --array=1-{tasks}\n#SBATCH --cpus-per-task={jobs}\n\
         # Written by wakelab {VERSION}.\n\
         exec {program} sweep {case} --out {out} --jobs {jobs} --shard \"$SLURM_ARRAY_TASK_ID/{tasks}\"\n"
    );
    let merge = format!(
        "#!/bin/sh\n#SBATCH --job-name=wakelab-merge\n# Written by wakelab {VERSION}.\n\
         exec {program} post {out}\n"
    );
    write_bytes(&folder.slurm().join("array.sh"), array)?;
    write_bytes(&folder.slurm().join("merge.sh"), merge)?;
    let array = sbatch(&folder.slurm(), ["array.sh", "shard-%a.log"], options)?;
    let merge = sbatch(
        &folder.slurm(),
        ["merge.sh", "merge.log"],
        &[options, &[format!("--dependency=afterany:{array}")]].concat(),
    )?;
    Ok([array, merge])
}
