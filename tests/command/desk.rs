//! A temporary folder in which a test runs the command and reads its results.

use std::collections::BTreeMap;
use std::path::{Path, PathBuf};
use std::process::Command;

use serde_json::Value;

use crate::files::{copy_folder, walk};
use crate::outcome::Outcome;

/// The bytes of each file in a folder, by its path from there.
pub type Files = BTreeMap<PathBuf, Vec<u8>>;

/// A folder to work in, which is removed when the test ends.
pub struct Desk(tempfile::TempDir);

impl Desk {
    /// A new folder that holds `case.toml`. Its name has a space, an accent and a quote, as a
    /// user's may.
    pub fn with(case: impl AsRef<[u8]>) -> Self {
        let desk = Self(tempfile::Builder::new().prefix("wake läb's ").tempdir().unwrap());
        desk.write("case.toml", case);
        desk
    }

    /// A new folder with a copy of one folder of `tests/fixtures`.
    pub fn with_fixtures(name: &str) -> Self {
        let desk = Self::with("");
        let fixtures = Path::new(env!("CARGO_MANIFEST_DIR")).join("tests/fixtures");
        copy_folder(&fixtures.join(name), desk.0.path());
        desk
    }

    pub fn path(&self, name: &str) -> PathBuf {
        self.0.path().join(name)
    }

    /// The command `wakelab` in this folder. Its `arguments` are parted by spaces.
    pub fn command(&self, arguments: &str) -> Command {
        let mut command = Command::new(env!("CARGO_BIN_EXE_wakelab"));
        command.current_dir(self.0.path()).args(arguments.split(' '));
        command
    }

    /// Runs the command, and asserts its exit status.
    #[track_caller]
    pub fn expect(&self, status: i32, arguments: &str) -> Outcome {
        Outcome::of(&mut self.command(arguments)).expect(status)
    }

    /// Does what `run ARGUMENTS --out OUT` does, but makes no figures, modes, film or report. They
    /// take most of a short run's time, so a test that reads only numbers uses this.
    ///
    /// A sweep's point is a run without them, and a shard draws nothing of the sweep either. So this
    /// runs a sweep of one point, and moves that to `out`. The seed is 1, whatever the case says.
    #[track_caller]
    pub fn run_undrawn(&self, arguments: &str, out: &str) {
        let sweep = format!("{out}-sweep");
        self.expect(
            0,
            &format!("sweep {arguments} --set sweep.seed=[1] --shard 1/1 --out {sweep}"),
        );
        std::fs::rename(self.path(&sweep).join("points/00001"), self.path(out)).unwrap();
    }

    pub fn write(&self, name: &str, contents: impl AsRef<[u8]>) {
        std::fs::write(self.path(name), contents).unwrap();
    }

    pub fn text(&self, name: &str) -> String {
        std::fs::read_to_string(self.path(name)).unwrap()
    }

    pub fn json(&self, name: &str) -> Value {
        serde_json::from_str(&self.text(name)).unwrap()
    }

    /// The results of each policy, from the summary in the folder `run`.
    pub fn policies(&self, run: &str) -> Value {
        self.json(&format!("{run}/summary.json"))["policies"].take()
    }

    /// The warnings in the summary in the folder `run`, as one text.
    pub fn warnings(&self, run: &str) -> String {
        self.json(&format!("{run}/summary.json"))["warnings"].to_string()
    }

    /// Reads every file under a folder.
    pub fn files(&self, folder: &str) -> Files {
        let root = self.path(folder);
        let mut files = BTreeMap::new();
        for path in walk(&root) {
            files.insert(path.strip_prefix(&root).unwrap().into(), std::fs::read(&path).unwrap());
        }
        files
    }

    /// Asserts that two folders hold the same files, byte for byte.
    #[track_caller]
    pub fn assert_same(&self, first: &str, second: &str) {
        self.assert_holds(second, &self.files(first));
    }

    /// Asserts that a folder holds these files and no others, byte for byte.
    #[track_caller]
    pub fn assert_holds(&self, folder: &str, expected: &Files) {
        let found = self.files(folder);
        assert_eq!(found.keys().collect::<Vec<_>>(), expected.keys().collect::<Vec<_>>());
        for (path, bytes) in expected {
            assert!(found[path] == *bytes, "{} differs", path.display());
        }
    }
}
