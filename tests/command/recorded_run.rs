//! A finished command, kept in memory so that several tests can start from it or compare with it.

use std::sync::LazyLock;
use std::time::{Duration, Instant};

use crate::desk::{Desk, Files};
use crate::small_cases::SMALL;

/// The case [`SMALL`] on one thread. The first test that needs it runs it.
pub static SMALL_RUN: LazyLock<RecordedRun> =
    LazyLock::new(|| RecordedRun::of(&Desk::with(SMALL), "run case.toml --jobs 1"));

pub struct RecordedRun {
    pub files: Files,
    pub stdout: String,
    #[cfg_attr(not(unix), expect(dead_code))]
    pub duration: Duration,
}

impl RecordedRun {
    /// Runs the command into the folder `run`.
    pub fn of(desk: &Desk, command: &str) -> Self {
        let began = Instant::now();
        let stdout = desk.expect(0, &format!("{command} --out run")).stdout;
        let duration = began.elapsed();
        Self { files: desk.files("run"), stdout, duration }
    }

    /// Writes its files into the folder `run` of another desk.
    pub fn copy_to(&self, desk: &Desk) {
        for (path, bytes) in &self.files {
            let copy = desk.path("run").join(path);
            std::fs::create_dir_all(copy.parent().unwrap()).unwrap();
            std::fs::write(copy, bytes).unwrap();
        }
    }
}
