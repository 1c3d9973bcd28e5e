//! The `wakelab` command, run as a user runs it.

mod adjoint;
mod bad_input;
mod case_text;
mod doubts;
mod edits;
#[cfg(unix)]
mod external;
mod gradients;
mod identify;
mod invariance;
mod linear;
mod names;
mod ora;
mod own;
mod physics;
#[cfg(unix)]
mod resume;
mod runs;
mod saved;
#[cfg(unix)]
mod slurm;
mod stability;
mod stored_files;
mod structure;
mod sweep_tables;
mod sweeps;
mod verify;
mod vibration;
mod wake;

use std::collections::BTreeMap;
use std::path::{Path, PathBuf};
use std::process::Command;

use serde_json::Value;

/// A whole run in about a second: every stage, on a coarse grid.
const SMALL: &str = r#"
[plant]
reynolds = 100
resolution = "draft"
grid = { rings = 32, angles = 36, outer_radius = 20 }
gusts = { angle = 5 }

[actuator]
min = -0.12
max = 0
step = 0.04
lag = 0.1
noise = 0.001

[[sensors]]
noise = 0.001
delay = 0.5

[controllers.q-learning]
samples = 700
hash_samples = 150

[controllers.policy-iteration]
samples = 700
hash_samples = 150
rounds = 2

[evaluation]
settle = 30
average = 90
learning_curves = 1

[output]
snapshot_interval = 0.375
snapshot_span = 90
checkpoint_seconds = 0.02
"#;

/// Lorenz under one constant action, in a few milliseconds.
const TINY: &str = "[plant]\nkind = 'lorenz'\n[controllers.constant]\naction = -2\n[evaluation]\nbaselines = ['null']\nstarts = 3\n";

/// A folder to work in.
struct Desk(tempfile::TempDir);

struct Outcome {
    status: Option<i32>,
    stdout: String,
    stderr: String,
}

impl Desk {
    /// A new folder that holds `case.toml`.
    fn with(case: impl AsRef<[u8]>) -> Self {
        let desk = Self(tempfile::Builder::new().prefix("wake läb's ").tempdir().unwrap());
        std::fs::write(desk.path("case.toml"), case).unwrap();
        desk
    }

    fn path(&self, name: &str) -> PathBuf {
        self.0.path().join(name)
    }

    /// `arguments` are parted by spaces.
    fn command(&self, arguments: &str) -> Command {
        let mut command = Command::new(env!("CARGO_BIN_EXE_wakelab"));
        command.current_dir(self.0.path()).args(arguments.split(' '));
        command
    }

    fn expect(&self, status: i32, arguments: &str) -> Outcome {
        Outcome::of(&mut self.command(arguments)).expect(status)
    }

    fn text(&self, name: &str) -> String {
        std::fs::read_to_string(self.path(name)).unwrap()
    }

    fn json(&self, name: &str) -> Value {
        serde_json::from_str(&self.text(name)).unwrap()
    }

    fn policies(&self, run: &str) -> Value {
        self.json(&format!("{run}/summary.json"))["policies"].take()
    }

    /// Every file under a folder, by its path from there.
    fn files(&self, folder: &str) -> BTreeMap<PathBuf, Vec<u8>> {
        let root = self.path(folder);
        let entry = |path: PathBuf| {
            (path.strip_prefix(&root).unwrap().into(), std::fs::read(&path).unwrap())
        };
        walk(&root).into_iter().map(entry).collect()
    }

    /// Asserts that two folders hold the same files, byte for byte.
    fn assert_same(&self, first: &str, second: &str) {
        let (first, second) = (self.files(first), self.files(second));
        assert_eq!(first.keys().collect::<Vec<_>>(), second.keys().collect::<Vec<_>>());
        first.iter().for_each(|(path, bytes)| {
            assert!(second[path] == *bytes, "{} differs", path.display())
        });
    }
}

fn walk(path: &Path) -> Vec<PathBuf> {
    match path.read_dir() {
        Ok(entries) => entries.flatten().flat_map(|entry| walk(&entry.path())).collect(),
        Err(_) => Vec::from_iter(path.exists().then(|| path.into())),
    }
}

impl Outcome {
    fn of(command: &mut Command) -> Self {
        let output = command.output().unwrap();
        let [stdout, stderr] = [output.stdout, output.stderr]
            .map(|bytes| String::from_utf8_lossy(&bytes).into_owned());
        Self { status: output.status.code(), stdout, stderr }
    }

    #[track_caller]
    fn expect(self, status: i32) -> Self {
        assert_eq!(self.status, Some(status), "{}{}", self.stdout, self.stderr);
        self
    }

    #[track_caller]
    fn has_no_warning(&self) {
        assert!(!self.stderr.contains("warning"), "{}", self.stderr);
    }

    #[track_caller]
    fn says(&self, phrases: &[&str]) {
        phrases.iter().for_each(|phrase| {
            assert!(self.stderr.contains(phrase), "no {phrase:?} in:\n{}", self.stderr)
        });
    }
}

#[track_caller]
fn assert_near(found: &Value, expected: f64, percent: f64) {
    let error = 100.0 * (found.as_f64().unwrap() / expected - 1.0);
    assert!(error.abs() <= percent, "{found} is {error:.2}% from {expected}");
}
