//! A child process that is spoken to line by line, and that never outlives its handle.

use std::collections::VecDeque;
use std::io::{BufRead, BufReader, Read, Write};
use std::path::Path;
use std::process::{Child, ChildStderr, ChildStdin, ChildStdout, Command, ExitStatus, Stdio};
use std::sync::mpsc::{self, Receiver, RecvTimeoutError, Sender, SyncSender};
use std::sync::{Arc, Mutex};
use std::thread::{self, JoinHandle};
use std::time::{Duration, Instant};

use crate::progress::Progress;

/// The longest line, in bytes. The rest of a longer one counts as the next.
const LONGEST_LINE: u64 = 1 << 20;
/// The lines of standard error that are kept for a message.
const KEPT_LINES: usize = 6;
/// How often a wait looks at anything else.
const POLL: Duration = Duration::from_millis(20);
/// How long the process has to end once its input is closed.
const TIME_TO_CLOSE: Duration = Duration::from_secs(3);
/// How long it has once it is told to end.
const TIME_TO_END: Duration = Duration::from_secs(1);

/// Why no line came.
pub enum Silence {
    /// The process closed its output; with its status, if it has ended too.
    Ended(Option<ExitStatus>),
    TimedOut,
    Stopped,
}

pub struct Process {
    child: Child,
    input: Option<Sender<String>>,
    output: Receiver<String>,
    last_errors: Arc<Mutex<VecDeque<String>>>,
    error_reader: JoinHandle<()>,
}

/// The next line that is not blank, whatever its ending and encoding. None at the stream's end.
fn next_line(reader: &mut impl BufRead) -> Option<String> {
    loop {
        let mut bytes = Vec::new();
        let length = reader.by_ref().take(LONGEST_LINE).read_until(b'\n', &mut bytes).ok()?;
        if length == 0 {
            return None;
        }
        let text = String::from_utf8_lossy(&bytes);
        let line = text.trim_start_matches('\u{feff}').trim_end();
        if !line.is_empty() {
            return Some(line.to_owned());
        }
    }
}

/// Writes each request to the process, until either side has gone.
fn write_requests(requests: Receiver<String>, mut stdin: ChildStdin) {
    for line in requests {
        if stdin.write_all(line.as_bytes()).is_err() {
            return;
        }
    }
}

/// Passes on each line of the process's output, until either side has gone.
fn read_answers(stdout: ChildStdout, answers: SyncSender<String>) {
    let mut reader = BufReader::new(stdout);
    while let Some(line) = next_line(&mut reader) {
        if answers.send(line).is_err() {
            return;
        }
    }
}

/// Shows each line of the process's standard error, and keeps the last few.
fn read_errors(stderr: ChildStderr, progress: &Progress, last_lines: &Mutex<VecDeque<String>>) {
    let mut reader = BufReader::new(stderr);
    while let Some(line) = next_line(&mut reader) {
        progress.say(&format!("plant: {line}"));
        let mut last_lines = last_lines.lock().expect("a push cannot panic");
        last_lines.push_back(line);
        if last_lines.len() > KEPT_LINES {
            last_lines.pop_front();
        }
    }
}

/// Whether `done` came true in time.
fn wait_for(limit: Duration, mut done: impl FnMut() -> bool) -> bool {
    let deadline = Instant::now() + limit;
    while !done() {
        if Instant::now() > deadline {
            return false;
        }
        thread::sleep(POLL / 4);
    }
    true
}

impl Process {
    /// Each pipe has a thread of its own, so that nothing the process does can block its owner.
    pub fn start(
        program: &Path,
        arguments: &[String],
        folder: &Path,
        progress: &Progress,
    ) -> std::io::Result<Self> {
        let mut command = Command::new(program);
        command.args(arguments).current_dir(folder);
        command.stdin(Stdio::piped()).stdout(Stdio::piped()).stderr(Stdio::piped());
        // In a group of its own, it can be ended with all that it starts, and Ctrl-C spares it
        // until it has been told to close.
        #[cfg(unix)]
        std::os::unix::process::CommandExt::process_group(&mut command, 0);
        let mut child = command.spawn()?;
        let stdin = child.stdin.take().expect("it is piped");
        let stdout = child.stdout.take().expect("it is piped");
        let stderr = child.stderr.take().expect("it is piped");

        let (input, requests) = mpsc::channel();
        thread::spawn(move || write_requests(requests, stdin));
        let (answers, output) = mpsc::sync_channel(4);
        thread::spawn(move || read_answers(stdout, answers));
        let last_errors = Arc::new(Mutex::new(VecDeque::new()));
        let last_lines = last_errors.clone();
        let progress = progress.clone();
        let error_reader = thread::spawn(move || read_errors(stderr, &progress, &last_lines));
        Ok(Self { child, input: Some(input), output, last_errors, error_reader })
    }

    /// A process that has gone shows at the next [`Self::receive`].
    pub fn send(&self, line: &str) {
        if let Some(input) = &self.input {
            let _ = input.send(format!("{line}\n"));
        }
    }

    /// A line that has come, or that comes within `pause`.
    pub fn unread(&self, pause: Duration) -> Option<String> {
        self.output.recv_timeout(pause).ok()
    }

    /// How the process has ended; None while it runs.
    pub fn status(&mut self) -> Option<ExitStatus> {
        self.child.try_wait().ok().flatten()
    }

    /// Waits for the next line, unless `stopped` comes true first.
    pub fn receive(
        &mut self,
        timeout: Duration,
        stopped: impl Fn() -> bool,
    ) -> Result<String, Silence> {
        let deadline = Instant::now() + timeout;
        let mut ended = false;
        loop {
            match self.output.recv_timeout(if ended { 10 * POLL } else { POLL }) {
                Ok(line) => return Ok(line),
                // What the process started may hold the pipe open after its end.
                Err(RecvTimeoutError::Timeout) if !ended => ended = self.has_ended(),
                Err(_) => {
                    wait_for(TIME_TO_END, || self.has_ended());
                    return Err(Silence::Ended(self.status()));
                }
            }
            if stopped() {
                return Err(Silence::Stopped);
            }
            if Instant::now() > deadline && !ended {
                return Err(Silence::TimedOut);
            }
        }
    }

    fn has_ended(&mut self) -> bool {
        !matches!(self.child.try_wait(), Ok(None))
    }

    /// Closes the input, then asks, then kills. Returns the last lines of standard error.
    pub fn end(&mut self) -> Vec<String> {
        if self.input.take().is_some() {
            wait_for(TIME_TO_CLOSE, || self.has_ended());
            #[cfg(unix)]
            {
                use rustix::process::{Pid, Signal, kill_process_group, test_kill_process_group};
                let group = Pid::from_child(&self.child);
                // These fail once the whole group has gone, which is the aim.
                if kill_process_group(group, Signal::TERM).is_ok() {
                    wait_for(TIME_TO_END, || {
                        self.has_ended() && test_kill_process_group(group).is_err()
                    });
                    let _ = kill_process_group(group, Signal::KILL);
                }
            }
            if self.child.kill().is_ok() {
                let _ = self.child.wait();
            }
            wait_for(TIME_TO_END, || self.error_reader.is_finished());
        }
        self.last_errors.lock().expect("a push cannot panic").iter().cloned().collect()
    }
}

impl Drop for Process {
    fn drop(&mut self) {
        self.end();
    }
}
