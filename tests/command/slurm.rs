//! What is asked of Slurm, seen by a stand-in for `sbatch`. `tests/sweep_on_slurm.sh` uses the real one.

use crate::desk::Desk;
use crate::outcome::Outcome;
use crate::small_cases::TINY;

const SBATCH: &str = r#"#!/bin/sh
echo "$@ $SBATCH_ARRAY_INX" >> "$DESK/calls"
case "$*" in *"$REFUSE") echo 'sbatch: error: Invalid job array specification' >&2; exit 1 ;; esac
echo '41;cluster'
"#;

fn desk() -> Desk {
    let desk = Desk::with(format!("{TINY}[sweep]\nseed = {{ from = 1, to = 9, step = 1 }}"));
    desk.write("text", SBATCH);
    // A program that this process wrote could be held open by another test's fork, and not start.
    let mut install = std::process::Command::new("install");
    Outcome::of(install.args([desk.path("text"), desk.path("sbatch")])).expect(0);
    desk
}

/// The stand-in refuses the script named `refuse`.
fn submit(desk: &Desk, flags: &str, refuse: &str) -> Outcome {
    let mut command = desk.command(&format!("sweep case.toml --out out --slurm {flags}"));
    command.env("PATH", desk.path("")).env("DESK", desk.path(""));
    Outcome::of(command.env("REFUSE", refuse).env("SBATCH_ARRAY_INX", "5-6"))
}

#[test]
fn the_arrays_options_shape_the_shards_and_spare_the_merge_job() {
    for flags in [
        "--sbatch=--array=1-8%2 --sbatch=--cpus-per-task=4",
        "--sbatch=-a1-8%2 --sbatch=-c --sbatch=4",
        "--sbatch=--arr --sbatch=1-8%2 --tasks 8 --jobs 4",
    ] {
        let desk = desk();
        submit(&desk, &format!("{flags} --sbatch=-t --sbatch=5"), "none").expect(0);
        let script = desk.text("out/slurm/array.sh");
        for part in ["--array=1-8%2\n", "--cpus-per-task=4\n", "--jobs 4 ", "TASK_ID/8\""] {
            assert!(script.contains(part), "{flags}: {script}");
        }
        let calls = desk.text("calls");
        let ends: Vec<&str> =
            calls.lines().map(|call| call.split(".log ").last().unwrap()).collect();
        assert_eq!(ends, ["-t 5 array.sh ", "-t 5 --dependency=afterany:41 merge.sh "]);
        assert_eq!(calls.matches("--open-mode=append").count(), 2);
    }
}

#[test]
fn options_that_would_lose_points_or_waste_cores_are_refused() {
    let desk = desk();
    for (flags, reason) in [
        ("--sbatch=--array=0-7", "points would be left out"),
        ("--sbatch=--array=1-8:2", "points would be left out"),
        ("--sbatch=--array=1-8 --tasks 4", "differs from --tasks"),
        ("--sbatch=-c2 --jobs 4", "fewer cores"),
        ("--sbatch=--nodes=2", "--tasks"),
        ("--sbatch=time=5", "not an option"),
    ] {
        submit(&desk, flags, "none").expect(2).says(&[reason]);
    }
    assert!(!desk.path("out").exists() && !desk.path("calls").exists());
}

#[test]
fn a_refusal_frees_a_new_folder_and_spares_one_in_use() {
    let desk = desk();
    submit(&desk, "--tasks 9", "array.sh").expect(1).says(&["Invalid job array", "fewer --tasks"]);
    submit(&desk, "--tasks 3", "merge.sh").expect(1).says(&["41 is submitted", "wakelab post"]);
    submit(&desk, "--tasks 3", "none").expect(2).says(&["--resume"]);
    submit(&desk, "--resume", "array.sh").expect(1);
    assert!(desk.path("out/sweep.json").exists());
}
