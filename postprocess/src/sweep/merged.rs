//! What a sweep's points add up to, as text for the terminal and as the report's page.

use std::collections::BTreeMap;
use std::fmt;

use indexmap::IndexMap;
use wakelab_store::{Result, SweepFolder, SweepManifest};

use super::boundary::Boundary;
use super::cells::value_text;
use super::means::Means;
use super::means_table;
use super::point::{MISSING, Outcome, failed_status};
use crate::draw::Figure;
use crate::draw::page::Page;
use crate::draw::text_table::align;

/// The most rows or points that the terminal lists, and the report.
const MOST_IN_TERMINAL: usize = 60;
const MOST_IN_REPORT: usize = 2000;
const MOST_WARNINGS: usize = 20;

const EARLIER_RELEASE: &str = "An earlier release made these results, and may have had another ORA, sine or mean flow. \
                               `wakelab post` on a point's folder says whether it did.";

/// A sweep's results, over its seeds.
pub struct Merged {
    pub(super) manifest: SweepManifest,
    pub(super) means: Means,
    /// Each point that lacks some or all of its results, with its status.
    unfinished: BTreeMap<usize, String>,
    /// Each warning, with the points that have it.
    warnings: IndexMap<String, WarnedPoints>,
}

struct WarnedPoints {
    first: usize,
    count: usize,
}

/// What is said about a sweep's steady flows. Both parts are empty if it has none.
#[derive(Default)]
struct Stability {
    sentences: Vec<String>,
    /// The table of the points where the growth rate is zero, which the last sentence leads to.
    crossings: Vec<Vec<String>>,
}

impl Merged {
    /// Reads every point that is there.
    pub(super) fn read(folder: &SweepFolder) -> Result<Self> {
        let manifest = folder.read_manifest()?;
        let mut means = Means::new(&manifest);
        let mut unfinished = BTreeMap::new();
        let mut warnings = IndexMap::new();
        for point in 0..manifest.points() {
            let summary = match Outcome::read(folder, point)? {
                Outcome::Done(summary) => *summary,
                Outcome::Unfinished { status } => {
                    unfinished.insert(point, status);
                    continue;
                }
            };
            means.add(&manifest.indices(point), &summary);
            if let Some(reason) = summary.failures.values().next() {
                unfinished.insert(point, failed_status(reason));
            }
            let mut own_warnings = summary.warnings;
            if !folder.point(point).origin().exists() {
                own_warnings.push(EARLIER_RELEASE.into());
            }
            // A summary's warnings start with one for each failure, which the point's status covers.
            for warning in own_warnings.into_iter().skip(summary.failures.len()) {
                warnings.entry(warning).or_insert(WarnedPoints { first: point, count: 0 }).count +=
                    1;
            }
        }
        Ok(Self { manifest, means, unfinished, warnings })
    }

    fn stability(&self) -> Stability {
        let mut stability = Stability::default();
        let count = self.means.without_mode.len();
        if count > 0 {
            stability.sentences.push(format!(
                "{count} steady flow(s) have no shedding mode left. They are stable, and have no growth rate here."
            ));
        }
        if let Some(boundary) = Boundary::of(&self.means) {
            stability.sentences.push(boundary.verdict().into());
            stability.crossings = boundary.table();
            stability.crossings.truncate(MOST_IN_TERMINAL + 1);
        }
        stability
    }

    /// A point's number, and its swept values.
    fn name_of(&self, point: usize) -> String {
        let mut settings = Vec::new();
        for ((key, values), index) in self.manifest.axes.iter().zip(self.manifest.indices(point)) {
            settings.push(format!("{key}={}", value_text(&values[index])));
        }
        format!("{} ({})", point + 1, settings.join(", "))
    }

    /// The points' warnings, each once.
    pub fn warnings(&self) -> Vec<String> {
        let mut lines = Vec::new();
        for (warning, points) in self.warnings.iter().take(MOST_WARNINGS) {
            let first = self.name_of(points.first);
            if points.count == 1 {
                lines.push(format!("Point {first}: {warning}"));
            } else {
                lines.push(format!("Point {first} and {} more: {warning}", points.count - 1));
            }
        }
        if self.warnings.len() > MOST_WARNINGS {
            lines.push("Each point's summary.json has more warnings.".into());
        }
        lines
    }

    fn tally(&self) -> String {
        let points = self.manifest.points();
        let done = points - self.unfinished.len();
        let missing = self.unfinished.values().filter(|status| *status == MISSING).count();
        let failed = self.unfinished.len() - missing;
        format!("{done} of {points} points are done, {failed} failed and {missing} are missing.")
    }

    fn unfinished_lines(&self, most: usize) -> Vec<String> {
        let mut lines = Vec::new();
        for (&point, status) in self.unfinished.iter().take(most) {
            lines.push(format!("point {}: {status}", self.name_of(point)));
        }
        if self.unfinished.len() > most {
            lines.push("sweep.csv has the rest".into());
        }
        lines
    }

    /// Names the points that failed or are missing, if any did or are.
    pub fn shortfall(&self) -> Option<String> {
        if self.unfinished.is_empty() {
            return None;
        }
        let lines = self.unfinished_lines(MOST_IN_TERMINAL);
        Some(format!("{}\n  {}", self.tally(), lines.join("\n  ")))
    }

    pub(super) fn page(&self, figures: &[Figure]) -> Page {
        let keys: Vec<&str> = self.manifest.axes.iter().map(|(key, _)| key.as_str()).collect();
        let mut page = Page::new(&format!("Sweep over {}", keys.join(", ")));
        for warning in self.warnings() {
            page.warning(&warning);
        }
        page.lead(&self.tally());
        for line in self.unfinished_lines(MOST_IN_REPORT) {
            page.note(&line);
        }
        let stability = self.stability();
        for sentence in &stability.sentences {
            page.note(sentence);
        }
        if !stability.crossings.is_empty() {
            page.table(&stability.crossings);
        }
        for figure in figures {
            page.figure(figure);
        }
        if self.means.has_seeds() {
            page.heading("Means over seeds");
            page.note(&format!(
                "{} sweep-means.csv has every row.",
                means_table::legend(&self.means)
            ));
        } else {
            page.heading("Results");
            page.note("sweep.csv has every row, and more fields.");
        }
        page.table(&means_table::for_reading(&self.means, MOST_IN_REPORT));
        page
    }
}

impl fmt::Display for Merged {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        // A longer table is left to the report.
        if (1..=MOST_IN_TERMINAL).contains(&self.means.groups.len()) {
            let table = means_table::for_reading(&self.means, MOST_IN_TERMINAL);
            writeln!(formatter, "{}", align(&table))?;
            if self.means.has_seeds() {
                writeln!(formatter, "{}", means_table::legend(&self.means))?;
            }
        }
        let stability = self.stability();
        for sentence in &stability.sentences {
            writeln!(formatter, "{sentence}")?;
        }
        if !stability.crossings.is_empty() {
            writeln!(formatter, "\n{}", align(&stability.crossings))?;
        }
        write!(formatter, "{}", self.tally())
    }
}
