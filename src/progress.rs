//! Progress on standard error, and the request to stop.

use std::io::Write;
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, AtomicU64, Ordering::Relaxed};

use indicatif::{HumanDuration, MultiProgress, ProgressBar, ProgressStyle};

use crate::trouble::{Result, Trouble};

/// The seconds between lines, where there is no terminal.
const LINE_PERIOD: u64 = 15;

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
    last_line: Arc<AtomicU64>,
}

impl Progress {
    /// Bars on a terminal, and sparse lines elsewhere. Tasks end soon after `stop` is set.
    pub fn on_stderr(stop: Arc<AtomicBool>) -> Self {
        // A dumb terminal hides the bars too, and with them all that is said.
        let bars = Some(MultiProgress::new()).filter(|bars| !bars.is_hidden());
        Self { style: bars.map_or(Style::Lines, Style::Bars), stop }
    }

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

    pub fn task(&self, name: &str, total: usize) -> Task {
        let bar = match &self.style {
            Style::Bars(bars) => bars.add(ProgressBar::new(total as u64)).with_style(
                ProgressStyle::with_template("{prefix:36!} {bar:28} {percent:>3}%  {eta} left")
                    .expect("the template is sound"),
            ),
            _ => ProgressBar::with_draw_target(
                Some(total as u64),
                indicatif::ProgressDrawTarget::hidden(),
            ),
        };
        Task {
            progress: self.clone(),
            bar: bar.with_prefix(name.to_owned()),
            last_line: Arc::default(),
        }
    }
}

impl Task {
    pub fn check(&self) -> Result<()> {
        if self.progress.is_stopped() { Err(Trouble::interrupted()) } else { Ok(()) }
    }

    pub fn advance(&self, amount: usize) {
        self.bar.inc(amount as u64);
        if let Style::Lines = self.progress.style {
            let period = self.bar.elapsed().as_secs() / LINE_PERIOD;
            if self.last_line.fetch_max(period, Relaxed) < period {
                let percent =
                    (100 * self.bar.position() / self.bar.length().unwrap_or(1).max(1)).min(99);
                self.progress.say(&format!(
                    "{}: {percent}%, about {} left",
                    self.bar.prefix(),
                    HumanDuration(self.bar.eta())
                ));
            }
        }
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
