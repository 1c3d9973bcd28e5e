//! Runs that are killed, stopped or starved of disk lose nothing.

use std::path::{Path, PathBuf};
use std::process::{Child, Command, Stdio};
use std::time::{Duration, Instant};

use rand::RngExt;
use wakelab_store::{Record, Snapshots};

use crate::{Desk, Outcome, SMALL, TINY, walk};

/// Starts the command, and waits until a file whose path holds `mark` is whole, or until the end.
pub fn start_until(desk: &Desk, arguments: &str, folder: &str, mark: &str) -> Child {
    let mut child =
        desk.command(arguments).stdout(Stdio::null()).stderr(Stdio::piped()).spawn().unwrap();
    let marked = |path: &PathBuf| {
        path.to_str().is_some_and(|path| path.contains(mark) && !path.ends_with("partial"))
    };
    while child.try_wait().unwrap().is_none() && !walk(&desk.path(folder)).iter().any(marked) {
        std::thread::sleep(Duration::from_millis(2));
    }
    child
}

/// Opens every HDF5 file; with h5py too, if `WAKELAB_H5PY` names a Python that has it.
fn assert_readable(desk: &Desk, folder: &str) {
    let files: Vec<_> = walk(&desk.path(folder))
        .into_iter()
        .filter(|path| path.extension().is_some_and(|ending| ending == "h5"))
        .collect();
    for path in &files {
        if path.ends_with("series.h5") {
            Record::read(path).map(drop)
        } else {
            Snapshots::read(path).map(drop)
        }
        .unwrap();
    }
    if let Some(python) = std::env::var_os("WAKELAB_H5PY").filter(|_| !files.is_empty()) {
        let script = concat!(env!("CARGO_MANIFEST_DIR"), "/tests/check_hdf5.py");
        Outcome::of(Command::new(python).arg(script).arg(desk.path(folder))).expect(0);
    }
}

/// Kills the command 20 times: twice in each folder, a seeded moment after a stage begins.
fn kill_and_resume(desk: &Desk, command: &str, stages: [[&str; 2]; 5]) {
    let began = Instant::now();
    desk.expect(0, &format!("{command} --out unbroken"));
    // A fixed delay would outlast the last stages on a fast machine.
    let longest_delay = began.elapsed() / 200;
    let (mut rng, mut killed) = (wakelab_controller::stream(1, "kills"), 0);
    // On a busy machine a short stage can pass unseen. Another folder then makes up for its kills.
    for (trial, marks) in stages.iter().cycle().take(40).enumerate() {
        if killed >= 20 {
            break;
        }
        let folder = format!("broken{trial}");
        let arguments = format!("{command} --out {folder} --resume --jobs {}", 1 + trial % 2);
        for mark in marks {
            let mut child = start_until(desk, &arguments, &folder, mark);
            std::thread::sleep(longest_delay.mul_f64(rng.random()));
            child.kill().unwrap();
            killed += usize::from(!child.wait().unwrap().success());
            assert_readable(desk, &folder);
        }
        desk.expect(0, &arguments);
        desk.assert_same("unbroken", &folder);
    }
    assert!(killed >= 20, "only {killed} kills came before the end");
}

#[test]
fn a_killed_run_resumes_to_the_same_bytes() {
    let stages = [
        ["wake-", "learn-0-q"],
        ["learn-0-q", "evaluate-q"],
        ["learn-0-p", "snapshots-"],
        ["evaluate-p", "search-ora"],
        ["evaluate-ora", "run.json"],
    ];
    kill_and_resume(&Desk::with(SMALL), "run case.toml", stages);
}

#[test]
fn a_killed_sweep_resumes_to_the_same_bytes() {
    let search = "[controllers.policy-search]\nsamples = 1500\nhash_samples = 50\nsettle = 10\naverage = 10\npopulation = 4";
    let desk = Desk::with(format!(
        "{SMALL}{search}\n[sweep]\ncontrollers.policy-search.spread = [0.2, 0.3]"
    ));
    let stages = [
        ["wake-", "search-ora"],
        ["evaluate-ora", "00001/case"],
        ["learn-0-q", "learn-0-policy-s"],
        ["snapshots-", "evaluate-policy-s"],
        ["summary", "00002/checkpoints/evaluate"],
    ];
    kill_and_resume(
        &desk,
        "sweep case.toml --set evaluation.average=20 --set evaluation.learning_curves=0",
        stages,
    );
}

/// The kills above meet a write only by chance, so this plants what such a kill leaves.
#[test]
fn going_on_removes_what_a_kill_left_half_written() {
    let desk = Desk::with(TINY);
    let signal: String = (0..400).map(|row| format!("{row},{}\n", f64::from(row).sin())).collect();
    std::fs::write(desk.path("signal.csv"), format!("time,lift\n{signal}")).unwrap();
    std::fs::write(desk.path("sweep.toml"), format!("{TINY}[sweep]\nseed = [1, 2]")).unwrap();
    let plant = |file: &Path| {
        std::fs::create_dir_all(file.parent().unwrap()).unwrap();
        std::fs::write(format!("{}.1-2.wakelab-partial", file.display()), "half").unwrap();
    };
    for (name, rest) in [("run", "case.toml --resume"), ("sweep", "sweep.toml --resume")] {
        desk.expect(0, &format!("{name} {rest} --out {name}"));
        let whole = desk.files(name);
        walk(&desk.path(name)).iter().for_each(|file| plant(file));
        desk.expect(0, &format!("{name} {rest} --out {name}"));
        assert!(desk.files(name) == whole, "{name} left {:?}", desk.files(name).keys());
    }
    plant(&desk.path("broken/signal.h5"));
    for folder in ["unbroken", "broken"] {
        desk.expect(0, &format!("identify signal.csv --column lift --out {folder}"));
    }
    desk.assert_same("unbroken", "broken");
}

#[test]
fn a_signal_saves_the_work_and_a_second_process_is_kept_out() {
    let desk = Desk::with(SMALL);
    let run = "run case.toml --set output.checkpoint_seconds=1000 --set controllers.q-learning.samples=12000 --resume --out";
    desk.expect(0, &format!("{run} unbroken"));
    for signal in ["INT", "TERM"] {
        let child = start_until(&desk, &format!("{run} {signal}"), signal, "wake-");
        let send = |name: &str| {
            Outcome::of(Command::new("sh").args(["-c", &format!("kill -s {name} {}", child.id())]))
                .expect(0)
        };
        std::thread::sleep(Duration::from_millis(100));
        send("STOP");
        desk.expect(2, &format!("{run} {signal}")).says(&["another wakelab process"]);
        send(signal);
        send("CONT");
        let output = child.wait_with_output().unwrap();
        assert!(
            output.status.code() == Some(1)
                && String::from_utf8_lossy(&output.stderr).contains("--resume")
        );
        assert!(desk.path(signal).join("checkpoints/learn-0-q-learning.cbor").exists());
        desk.expect(0, &format!("{run} {signal}"));
        desk.assert_same("unbroken", signal);
    }
}

/// A limit on the size of files makes writes fail part way, as a full disk does.
#[test]
fn a_failed_write_stops_the_run_until_there_is_room_and_readers_do_no_harm() {
    let desk = Desk::with(SMALL);
    desk.expect(0, "run case.toml --out unbroken");
    let mut readers = Vec::new();
    for blocks in [0, 10, 300, 3000] {
        let script = format!("ulimit -f {blocks}; exec \"$0\" run case.toml --out run --resume");
        let mut limited = Command::new("sh");
        limited.current_dir(desk.path("")).args(["-c", &script, env!("CARGO_BIN_EXE_wakelab")]);
        Outcome::of(&mut limited).expect(1).says(&["cannot write run/", "once there is room"]);
        assert_readable(&desk, "run");
        let results = walk(&desk.path("run")).into_iter().filter(|path| !path.ends_with(".lock"));
        readers.extend(results.map(|path| {
            std::fs::File::open(path).inspect(|file| file.lock_shared().unwrap()).unwrap()
        }));
    }
    desk.expect(0, "run case.toml --out run --resume");
    desk.assert_same("unbroken", "run");
    assert!(!readers.is_empty());
}
