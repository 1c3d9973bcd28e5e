//! A sweep as a Slurm job array, and a job that merges the shards once they have ended.

mod request;

use std::ffi::{OsStr, OsString};
use std::path::Path;
use std::process::Command;

use wakelab_store::{RunFolder, SweepFolder, VERSION, write_bytes};

use crate::Options;
use crate::plan::Sweep;
use crate::trouble::{Result, Trouble, TroubleKind};
pub use request::Request;

/// The most tasks of the array, unless the user says otherwise.
const DEFAULT_TASKS: usize = 100;

/// One word for the shell, whatever it holds.
fn quote(word: impl AsRef<OsStr>) -> Result<String> {
    let text = word.as_ref().to_str().ok_or_else(|| {
        Trouble::new(
            TroubleKind::Input,
            format!("{} is not valid Unicode; rename it", word.as_ref().display()),
        )
    })?;
    Ok(format!("'{}'", text.replace('\'', r"'\''")))
}

/// The command that starts this program from any folder, for one that was `called_as`.
pub fn own_launcher(called_as: &Path) -> Vec<OsString> {
    // A link's path is the user's choice, and may be the one that holds on every node.
    let given = called_as.is_absolute() && called_as.is_file();
    let running = std::env::current_exe().ok().filter(|_| !given);
    vec![running.unwrap_or_else(|| called_as.into()).into()]
}

/// Submits a script of `folder`, where its `log` goes too. Returns the job's number, or why not.
fn sbatch(folder: &Path, [script, log]: [&str; 2], options: &[String]) -> Result<u64, String> {
    // Slurm expands % in the whole path of a log, the folder's part included.
    let log = format!("--output={}/{log}", folder.to_string_lossy().replace('%', "%%"));
    let output = (Command::new("sbatch")
        .current_dir(folder)
        // It would replace the array's own range, and make the merge job an array.
        .env_remove("SBATCH_ARRAY_INX")
        .args(["--parsable", "--open-mode=append", &log])
        .args(options)
        .arg(script)
        .output())
    .map_err(|error| format!("sbatch: {error}"))?;
    let [answer, complaint] =
        [&output.stdout, &output.stderr].map(|bytes| String::from_utf8_lossy(bytes));
    let job = answer.lines().last().and_then(|line| line.trim().split(';').next()?.parse().ok());
    job.filter(|_| output.status.success()).ok_or(format!("{complaint}{answer}").trim().into())
}

/// Writes both scripts, and returns the number of tasks.
fn write_scripts(
    launcher: &[OsString],
    folder: &SweepFolder,
    points: usize,
    request: &Request,
) -> Result<usize> {
    let program = launcher.iter().map(quote).collect::<Result<Vec<_>, _>>()?.join(" ");
    let (out, case) = (quote(folder.path())?, quote(folder.0.case())?);
    let tasks = request.tasks.map_or(DEFAULT_TASKS, usize::from).min(points);
    let at_once = request.at_once.map_or(String::new(), |most| format!("%{most}"));
    let cores = request.cores.map_or(1, usize::from);
    // Options such as --exclusive give a task more cores than it names.
    let jobs = request.jobs.map_or("\"${SLURM_CPUS_ON_NODE:-1}\"".into(), |jobs| jobs.to_string());
    let start = format!(
        "# Written by wakelab {VERSION}.\necho \"Job $SLURM_JOB_ID, $(date)\"\nexec {program}"
    );
    let array = format!(
        "#!/bin/sh\n#SBATCH --job-name=wakelab\n#SBATCH --array=1-{tasks}{at_once}\n#SBATCH --cpus-per-task={cores}\n\
         {start} sweep {case} --out {out} --jobs {jobs} --shard \"$SLURM_ARRAY_TASK_ID/{tasks}\"\n"
    );
    let merge = format!("#!/bin/sh\n#SBATCH --job-name=wakelab-merge\n{start} post {out}\n");
    write_bytes(&folder.slurm().join("array.sh"), array)?;
    write_bytes(&folder.slurm().join("merge.sh"), merge)?;
    Ok(tasks)
}

fn refusal(tasks: usize, reason: &str) -> Trouble {
    let remedy = if ["array spec", "MaxSubmit", "job submit limit"]
        .iter()
        .any(|sign| reason.contains(sign))
    {
        "give fewer --tasks, which then share the points; `scontrol show config` has MaxArraySize"
    } else {
        "use --slurm on a cluster's login node, and check --sbatch and --jobs against its limits"
    };
    Trouble::failed(format!("cannot submit an array of {tasks} task(s): {reason}"), remedy)
}

/// Takes the folder and submits both jobs, which start wakelab by `launcher`. Returns their numbers.
pub fn submit(
    launcher: &[OsString],
    sweep: &mut Sweep,
    folder: &SweepFolder,
    request: &Request,
    options: &Options,
) -> Result<[u64; 2]> {
    let is_new = !folder.0.case().exists();
    // The jobs must find the folder free.
    drop(super::prepare(sweep, folder, options, false)?);
    let whole = std::path::absolute(folder.path());
    let folder = SweepFolder(RunFolder(
        whole.map_err(|error| wakelab_store::Error::read(folder.path(), error))?,
    ));
    let array =
        write_scripts(launcher, &folder, sweep.manifest.points(), request).and_then(|tasks| {
            sbatch(&folder.slurm(), ["array.sh", "shard-%a.log"], &request.others)
                .map_err(|reason| refusal(tasks, &reason))
        });
    // The corrected command must not be told that the folder holds a run.
    if array.is_err() && is_new {
        folder.abandon()?;
    }
    let array = array?;
    let after = [&request.others[..], &[format!("--dependency=afterany:{array}")]].concat();
    let merge = sbatch(&folder.slurm(), ["merge.sh", "merge.log"], &after).map_err(|reason| {
        Trouble::failed(
            format!("job array {array} is submitted, but its merge job is not: {reason}"),
            format!("once the array has ended, run wakelab post {}", folder.path().display()),
        )
    })?;
    Ok([array, merge])
}
