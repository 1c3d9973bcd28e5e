//! A sweep as a Slurm job array, and a job that merges the shards once they have ended.

mod request;
mod scripts;

use std::ffi::OsString;
use std::path::Path;
use std::process::Command;

use wakelab_store::{RunFolder, SweepFolder};

use super::folder::{self, Access};
use crate::Options;
use crate::plan::Sweep;
use crate::trouble::{Result, Trouble};
pub use request::Request;
use scripts::Script;
pub use scripts::own_launcher;

/// The most tasks of the array, unless the user says otherwise.
const DEFAULT_TASKS: usize = 100;
/// The words by which `sbatch` tells that an array has too many tasks.
const TOO_MANY_TASKS: [&str; 3] = ["array spec", "MaxSubmit", "job submit limit"];

/// The numbers that Slurm has given to a sweep's two jobs.
pub struct Jobs {
    pub array: u64,
    pub merge: u64,
}

/// Takes the folder and submits both jobs, which start wakelab by `launcher`.
pub fn submit(
    launcher: &[OsString],
    sweep: &mut Sweep,
    folder: &SweepFolder,
    request: &Request,
    options: &Options,
) -> Result<Jobs> {
    let is_new = !folder.0.case().exists();
    // The lock is let go at once, since the jobs must find the folder free.
    drop(folder::take(sweep, folder, options, Access::Alone)?);
    let absolute = std::path::absolute(folder.path())
        .map_err(|error| wakelab_store::Error::read(folder.path(), error))?;
    let folder = SweepFolder(RunFolder(absolute));

    let array = match submit_array(launcher, &folder, sweep.manifest.points(), request) {
        Ok(array) => array,
        Err(trouble) => {
            // The corrected command must not be told that the folder holds a run.
            if is_new {
                folder.abandon()?;
            }
            return Err(trouble);
        }
    };
    let merge = submit_merge(&folder, array, request)?;
    Ok(Jobs { array, merge })
}

fn submit_array(
    launcher: &[OsString],
    folder: &SweepFolder,
    points: usize,
    request: &Request,
) -> Result<u64> {
    let tasks = request.tasks.map_or(DEFAULT_TASKS, usize::from).min(points);
    scripts::write(launcher, folder, tasks, request)?;
    let reason = match sbatch(&folder.slurm(), &scripts::ARRAY, &request.others) {
        Ok(job) => return Ok(job),
        Err(reason) => reason,
    };
    let remedy = if TOO_MANY_TASKS.iter().any(|words| reason.contains(words)) {
        "give fewer --tasks, which then share the points; `scontrol show config` has MaxArraySize"
    } else {
        "use --slurm on a cluster's login node, and check --sbatch and --jobs against its limits"
    };
    Err(Trouble::failed(format!("cannot submit an array of {tasks} task(s): {reason}"), remedy))
}

fn submit_merge(folder: &SweepFolder, array: u64, request: &Request) -> Result<u64> {
    let mut options = request.others.clone();
    options.push(format!("--dependency=afterany:{array}"));
    sbatch(&folder.slurm(), &scripts::MERGE, &options).map_err(|reason| {
        Trouble::failed(
            format!("job array {array} is submitted, but its merge job is not: {reason}"),
            format!("once the array has ended, run wakelab post {}", folder.path().display()),
        )
    })
}

/// Submits a script that is in `folder`. Returns the job's number, or what `sbatch` said instead.
fn sbatch(folder: &Path, script: &Script, options: &[String]) -> Result<u64, String> {
    // Slurm expands % in the whole path of a log, the folder's part included.
    let log = format!("--output={}/{}", folder.to_string_lossy().replace('%', "%%"), script.log);
    let output = Command::new("sbatch")
        .current_dir(folder)
        // It would replace the array's own range, and make the merge job an array.
        .env_remove("SBATCH_ARRAY_INX")
        .args(["--parsable", "--open-mode=append", &log])
        .args(options)
        .arg(script.file)
        .output()
        .map_err(|error| format!("sbatch: {error}"))?;
    let answer = String::from_utf8_lossy(&output.stdout);
    if output.status.success()
        && let Some(job) = job_number(&answer)
    {
        return Ok(job);
    }
    let complaint = String::from_utf8_lossy(&output.stderr);
    Err(format!("{complaint}{answer}").trim().into())
}

/// With `--parsable`, the last line of the answer is `JOB` or `JOB;CLUSTER`.
fn job_number(answer: &str) -> Option<u64> {
    let last_line = answer.lines().last()?.trim();
    last_line.split(';').next()?.parse().ok()
}
