//! The two shell scripts that Slurm runs: one for each task of the array, and one for the merge.

use std::ffi::{OsStr, OsString};
use std::path::Path;

use wakelab_store::{SweepFolder, VERSION, write_bytes};

use super::request::Request;
use crate::trouble::{Result, Trouble, TroubleKind};

/// The names of a script and of its log, both in the sweep's folder for Slurm.
pub struct Script {
    pub file: &'static str,
    pub log: &'static str,
}

/// Slurm puts a task's number in place of `%a`.
pub const ARRAY: Script = Script { file: "array.sh", log: "shard-%a.log" };
pub const MERGE: Script = Script { file: "merge.sh", log: "merge.log" };

/// The command that starts this program from any folder, for one that was `called_as`.
pub fn own_launcher(called_as: &Path) -> Vec<OsString> {
    // A link's path is the user's choice, and may be the one that holds on every node.
    if called_as.is_absolute() && called_as.is_file() {
        return vec![called_as.into()];
    }
    match std::env::current_exe() {
        Ok(running) => vec![running.into()],
        Err(_) => vec![called_as.into()],
    }
}

/// Writes both scripts, for an array of this many tasks. They start wakelab by `launcher`.
pub fn write(
    launcher: &[OsString],
    folder: &SweepFolder,
    tasks: usize,
    request: &Request,
) -> Result<()> {
    let program = launcher.iter().map(quote).collect::<Result<Vec<_>>>()?.join(" ");
    let out = quote(folder.path())?;
    let case = quote(folder.0.case())?;
    let at_once = match request.at_once {
        Some(most) => format!("%{most}"),
        None => String::new(),
    };
    let cores = request.cores.map_or(1, usize::from);
    let jobs = match request.jobs {
        Some(jobs) => jobs.to_string(),
        // Options such as --exclusive give a task more cores than it names.
        None => "\"${SLURM_CPUS_ON_NODE:-1}\"".into(),
    };
    let start = format!(
        "# Written by wakelab {VERSION}.\n\
         echo \"Job $SLURM_JOB_ID, $(date)\"\n\
         exec {program}"
    );
    let array = format!(
        "#!/bin/sh\n\
         #SBATCH --job-name=wakelab\n\
         #SBATCH --array=1-{tasks}{at_once}\n\
         #SBATCH --cpus-per-task={cores}\n\
         {start} sweep {case} --out {out} --jobs {jobs} --shard \"$SLURM_ARRAY_TASK_ID/{tasks}\"\n"
    );
    let merge = format!(
        "#!/bin/sh\n\
         #SBATCH --job-name=wakelab-merge\n\
         {start} post {out}\n"
    );
    write_bytes(&folder.slurm().join(ARRAY.file), array)?;
    write_bytes(&folder.slurm().join(MERGE.file), merge)?;
    Ok(())
}

/// Quotes a word, so that the shell takes it as one whatever it holds.
fn quote(word: impl AsRef<OsStr>) -> Result<String> {
    let word = word.as_ref();
    let Some(text) = word.to_str() else {
        let problem = format!("{} is not valid Unicode; rename it", word.display());
        return Err(Trouble::new(TroubleKind::Input, problem));
    };
    Ok(format!("'{}'", text.replace('\'', r"'\''")))
}
