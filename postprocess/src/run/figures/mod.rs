//! The figures of a run, in the order of its report.

mod constants;
mod descent;
mod effort;
mod fields;
mod learning;
pub mod linear;
mod modes;
mod series;
mod spectra;
pub mod stability;
mod style;
mod vibration;
mod wall;

use wakelab_store::Result;

use crate::draw::Figure;
use crate::run::statistics::Statistics;
use crate::run::stored::StoredRun;
use crate::run::summary::Summary;

/// A heading of the report, and its figures.
pub struct Section {
    pub heading: String,
    pub figures: Vec<Figure>,
}

impl Section {
    fn new(heading: &str, figures: Vec<Figure>) -> Self {
        Self { heading: heading.into(), figures }
    }
}

/// The sections on the run's policies, without those that have nothing to show.
pub fn draw_all(
    run: &StoredRun,
    summary: &Summary,
    statistics: &[Statistics],
) -> Result<Vec<Section>> {
    if run.policies.is_empty() {
        return Ok(Vec::new());
    }
    let mut sections = vec![
        Section::new("Vibration", vibration::draw(run)?),
        Section::new("In time", series::draw(run)?),
        Section::new("Spectra", spectra::draw(run)?),
        Section::new("Constant actions", constants::draw(run, summary)),
    ];
    if run.is_flow() {
        sections.extend([
            Section::new("Mean flow", fields::draw(statistics, summary, run.resolved_length())),
            Section::new("On the wall", vec![wall::draw(run)?]),
            Section::new("Modes", modes::draw(run, statistics)),
        ]);
    }
    sections.push(Section::new("Learning effort", effort::draw(run, summary)));
    for policy in &run.policies {
        let mut figures = descent::draw(run, summary, policy);
        figures.extend(learning::draw(run, policy));
        sections.push(Section::new(&format!("What {} learned", policy.name), figures));
    }
    sections.retain(|section| !section.figures.is_empty());
    Ok(sections)
}
