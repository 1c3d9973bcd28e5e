//! Progress on standard error, and the request to stop.

use std::io::Write;
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, AtomicU64, Ordering::Relaxed};

use indicatif::{HumanDuration, MultiProgress, ProgressBar, ProgressDrawTarget, ProgressStyle};

use crate::trouble::{Result, Trouble};

/// The seconds between lines, where there is no terminal.
const LINE_PERIOD: u64 = 15;
const BAR: &str = "{prefix:36!} {bar:28} {percent:>3}%  {eta} left";

#[derive(Clone, Debug, Default)]
enum Style {
    #[default]
    Silent,
    Lines,
    Bars(MultiProgress),
}

/// Where tasks report. The default is silent, and never stops.
#[derive(Clone, Debug, Default)]
pub struct Progress {
    style: Style,
    stop: Arc<AtomicBool>,
}

/// One task's report. Clones count towards the same total.
#[derive(Clone, Debug)]
pub struct Task {
    progress: Progress,
    bar: ProgressBar,
    /// The number of the last [`LINE_PERIOD`] in which a line was said.
    last_period_said: Arc<AtomicU64>,
}

impl Progress {
    /// Bars on a terminal, and sparse lines elsewhere. Tasks end soon after `stop` is set.
    pub fn on_stderr(stop: Arc<AtomicBool>) -> Self {
        let bars = MultiProgress::new();
        // A dumb terminal hides the bars too, and with them all that is said.
        let style = if bars.is_hidden() { Style::Lines } else { Style::Bars(bars) };
        Self { style, stop }
    }

    /// A report that says nothing, and stops when this one does.
    pub fn silent(&self) -> Self {
        Self { style: Style::Silent, stop: self.stop.clone() }
    }

    pub fn stop_flag(&self) -> Arc<AtomicBool> {
        self.stop.clone()
    }

    pub fn is_stopped(&self) -> bool {
        self.stop.load(Relaxed)
    }

    pub fn say(&self, line: &str) {
        let line = crate::text::printable(line);
        // Nobody may be listening, and that must not stop the work.
        let _ = match &self.style {
            Style::Silent => Ok(()),
            Style::Lines => writeln!(std::io::stderr(), "{line}"),
            Style::Bars(bars) => bars.println(line),
        };
    }

    /// Starts the report of a task with `total` units of work.
    pub fn task(&self, name: &str, total: usize) -> Task {
        let total = total as u64;
        let bar = match &self.style {
            Style::Bars(bars) => {
                let look = ProgressStyle::with_template(BAR).expect("the template is sound");
                bars.add(ProgressBar::new(total)).with_style(look)
            }
            // A hidden bar still counts, and estimates the time left.
            Style::Silent | Style::Lines => {
                ProgressBar::with_draw_target(Some(total), ProgressDrawTarget::hidden())
            }
        };
        Task {
            progress: self.clone(),
            bar: bar.with_prefix(name.to_owned()),
            last_period_said: Arc::default(),
        }
    }
}

impl Task {
    /// Fails as interrupted once the work has been told to stop.
    pub fn check(&self) -> Result<()> {
        if self.progress.is_stopped() { Err(Trouble::interrupted()) } else { Ok(()) }
    }

    /// Counts work that is done.
    pub fn advance(&self, amount: usize) {
        self.bar.inc(amount as u64);
        if let Style::Lines = self.progress.style {
            self.say_line_if_due();
        }
    }

    /// The first thread to get here in each [`LINE_PERIOD`] says the line.
    fn say_line_if_due(&self) {
        let period = self.bar.elapsed().as_secs() / LINE_PERIOD;
        let last_period = self.last_period_said.fetch_max(period, Relaxed);
        if period <= last_period {
            return;
        }
        let total = self.bar.length().unwrap_or(1).max(1);
        // A total may be an estimate, and only `finish` says that the work is done.
        let percent = (100 * self.bar.position() / total).min(99);
        let left = HumanDuration(self.bar.eta());
        self.progress.say(&format!("{}: {percent}%, about {left} left", self.bar.prefix()));
    }

    /// Counts work that an earlier process did, which says nothing of the time left.
    pub fn skip(&self, amount: usize) {
        self.bar.inc(amount as u64);
        self.bar.reset_eta();
    }

    pub fn finish(&self) {
        self.progress.say(&format!(
            "{}: done in {:.1} s",
            self.bar.prefix(),
            self.bar.elapsed().as_secs_f64()
        ));
        self.bar.finish_and_clear();
    }
}
