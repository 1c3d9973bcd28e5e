//! Runs that are killed, stopped or starved of disk lose nothing.

use std::path::Path;
use std::process::Command;
use std::time::Duration;

use rand::RngExt;
use wakelab_store::{Record, Snapshots};

use crate::desk::Desk;
use crate::files::walk;
use crate::outcome::Outcome;
use crate::recorded_run::{RecordedRun, SMALL_RUN};
use crate::running::{has_marked_file, send_signal, start_until};
use crate::small_cases::{SMALL, TINY};

/// How often each of the first two tests must kill the command before it ends.
const KILLS: usize = 20;

/// Opens every HDF5 file; with h5py too, if `WAKELAB_H5PY` names a Python that has it.
fn assert_readable(desk: &Desk, folder: &str) {
    let mut files = walk(&desk.path(folder));
    files.retain(|path| path.extension().is_some_and(|ending| ending == "h5"));
    for path in &files {
        if path.ends_with("series.h5") {
            Record::read(path).unwrap();
        } else {
            Snapshots::read(path).unwrap();
        }
    }
    if let Some(python) = std::env::var_os("WAKELAB_H5PY")
        && !files.is_empty()
    {
        let script = concat!(env!("CARGO_MANIFEST_DIR"), "/tests/check_hdf5.py");
        Outcome::of(Command::new(python).arg(script).arg(desk.path(folder))).expect(0);
    }
}

/// Kills the command a seeded moment after each stage begins, and resumes it each time. It must end
/// with the files of the `unbroken` command. A stage is known by a mark in the path of its first file.
///
/// Two stages may begin before one kill, and on a busy machine a short one can pass unseen. So this
/// starts again in a new folder, on one thread and on two in turn, until there are enough kills.
fn kill_and_resume(desk: &Desk, command: &str, unbroken: &RecordedRun, stages: &[&str]) {
    const MOST_FOLDERS: usize = 40;
    // A fixed delay would outlast the last stages on a fast machine.
    let longest_delay = unbroken.duration / 200;
    let mut rng = wakelab_controller::stream(1, "kills");
    let mut kills = 0;
    for trial in 0..MOST_FOLDERS {
        let folder = format!("broken{trial}");
        let arguments = format!("{command} --out {folder} --resume --jobs {}", 1 + trial % 2);
        let mut to_come = stages.to_vec();
        while !to_come.is_empty() {
            let mut child = start_until(desk, &arguments, &folder, &to_come);
            std::thread::sleep(longest_delay.mul_f64(rng.random()));
            child.kill().unwrap();
            let status = child.wait().unwrap();
            assert_readable(desk, &folder);
            // A command that ended by itself has a code, and one that was killed has none.
            if let Some(code) = status.code() {
                assert_eq!(code, 0, "{arguments} failed before {to_come:?}");
                break;
            }
            kills += 1;
            to_come.retain(|mark| !has_marked_file(&desk.path(&folder), &[mark]));
            println!("{folder} was killed before {to_come:?}");
        }
        desk.expect(0, &arguments);
        desk.assert_holds(&folder, &unbroken.files);
        if kills >= KILLS {
            return;
        }
    }
    panic!("only {kills} kills came before the end");
}

#[test]
fn a_killed_run_resumes_to_the_same_bytes() {
    let stages = [
        "case.toml",
        "wake-",
        "learn-0-q",
        "evaluate-q",
        "q-learning/snapshots-",
        "learn-0-p",
        "evaluate-p",
        "policy-iteration/snapshots-",
        "search-ora",
        "evaluate-ora",
        "ora/snapshots-",
        "evaluate-null",
        "null/snapshots-",
        "run.json",
    ];
    kill_and_resume(&Desk::with(SMALL), "run case.toml", &SMALL_RUN, &stages);
}

#[test]
fn a_killed_sweep_resumes_to_the_same_bytes() {
    let search = "[controllers.policy-search]\nsamples = 1500\nhash_samples = 50\nsettle = 10\naverage = 10\npopulation = 4";
    let desk = Desk::with(format!(
        "{SMALL}{search}\n[sweep]\ncontrollers.policy-search.spread = [0.2, 0.3]"
    ));
    let stages = [
        "wake-",
        "search-ora",
        "evaluate-ora",
        "snapshots-",
        "00001/case",
        "00001/checkpoints/learn-0-q",
        "00001/checkpoints/learn-0-policy-s",
        "00001/checkpoints/evaluate-policy-s",
        "00001/summary",
        "00002/checkpoints/learn-0-q",
        "00002/checkpoints/learn-0-policy-s",
        "00002/checkpoints/evaluate",
        "00002/summary",
    ];
    let sweep = "sweep case.toml --set evaluation.average=20 --set evaluation.learning_curves=0";
    kill_and_resume(&desk, sweep, &RecordedRun::of(&desk, sweep), &stages);
}

/// Leaves what a kill does in the middle of writing this file.
fn leave_half_written(file: &Path) {
    std::fs::create_dir_all(file.parent().unwrap()).unwrap();
    std::fs::write(format!("{}.1-2.wakelab-partial", file.display()), "half").unwrap();
}

/// The kills above meet a write only by chance, so this test makes what such a kill leaves.
#[test]
fn going_on_removes_what_a_kill_left_half_written() {
    let desk = Desk::with(TINY);
    let signal: String = (0..400).map(|row| format!("{row},{}\n", f64::from(row).sin())).collect();
    desk.write("signal.csv", format!("time,lift\n{signal}"));
    desk.write("sweep.toml", format!("{TINY}[sweep]\nseed = [1, 2]"));

    for (name, rest) in [("run", "case.toml --resume"), ("sweep", "sweep.toml --resume")] {
        desk.expect(0, &format!("{name} {rest} --out {name}"));
        let whole = desk.files(name);
        for file in walk(&desk.path(name)) {
            leave_half_written(&file);
        }
        desk.expect(0, &format!("{name} {rest} --out {name}"));
        assert!(desk.files(name) == whole, "{name} left {:?}", desk.files(name).keys());
    }
    leave_half_written(&desk.path("broken/signal.h5"));
    for folder in ["unbroken", "broken"] {
        desk.expect(0, &format!("identify signal.csv --column lift --out {folder}"));
    }
    desk.assert_same("unbroken", "broken");
}

#[test]
fn a_signal_saves_the_work_and_a_second_process_is_kept_out() {
    let desk = Desk::with(SMALL);
    // Only a signal makes a checkpoint here, and it comes while the one learner trains.
    let run = "run case.toml --set output={snapshots=false,checkpoint_seconds=1000} --set controllers={} \
               --set controllers.q-learning={samples=12000,hash_samples=150} \
               --set evaluation.baselines=['null'] --set evaluation.learning_curves=0 --resume --out";
    desk.expect(0, &format!("{run} unbroken"));
    for signal in ["INT", "TERM"] {
        let child = start_until(&desk, &format!("{run} {signal}"), signal, &["wake-"]);
        std::thread::sleep(Duration::from_millis(100));
        send_signal(&child, "STOP");
        desk.expect(2, &format!("{run} {signal}")).says(&["another wakelab process"]);
        send_signal(&child, signal);
        send_signal(&child, "CONT");
        let output = child.wait_with_output().unwrap();
        assert_eq!(output.status.code(), Some(1));
        assert!(String::from_utf8_lossy(&output.stderr).contains("--resume"));
        assert!(desk.path(signal).join("checkpoints/learn-0-q-learning.cbor").exists());
        desk.expect(0, &format!("{run} {signal}"));
        desk.assert_same("unbroken", signal);
    }
}

/// A limit on the size of files makes writes fail part way, as a full disk does.
#[test]
fn a_failed_write_stops_the_run_until_there_is_room_and_readers_do_no_harm() {
    let desk = Desk::with(SMALL);
    let mut readers = Vec::new();
    for blocks in [0, 10, 300, 3000] {
        let script = format!("ulimit -f {blocks}; exec \"$0\" run case.toml --out run --resume");
        let mut limited = Command::new("sh");
        limited.current_dir(desk.path("")).args(["-c", &script, env!("CARGO_BIN_EXE_wakelab")]);
        Outcome::of(&mut limited).expect(1).says(&["cannot write run/", "once there is room"]);
        assert_readable(&desk, "run");
        for path in walk(&desk.path("run")) {
            if !path.ends_with(".lock") {
                let reader = std::fs::File::open(path).unwrap();
                reader.lock_shared().unwrap();
                readers.push(reader);
            }
        }
    }
    desk.expect(0, "run case.toml --out run --resume");
    desk.assert_holds("run", &SMALL_RUN.files);
    assert!(!readers.is_empty());
}
