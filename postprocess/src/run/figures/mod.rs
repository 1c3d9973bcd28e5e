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
mod vibration;
mod wall;

use wakelab_store::{PlantKind, Result};

use crate::Summary;
use crate::draw::{Figure, Stroke, policy_colour};
use crate::run::statistics::Statistics;
use crate::run::stored::{StoredPolicy, StoredRun, label};

/// The most policies whose stresses and modes are drawn.
const MOST_MAPPED: usize = 6;

/// The colour of the steady flow's drag.
const MARK: &str = "#b2182b";

/// A heading of the report, and its figures.
pub type Section = (String, Vec<Figure>);

pub fn draw_all(
    run: &StoredRun,
    summary: &Summary,
    statistics: &[Statistics],
) -> Result<Vec<Section>> {
    if run.policies.is_empty() {
        return Ok(Vec::new());
    }
    let mut sections = vec![
        ("Vibration".into(), vibration::draw(run)?),
        ("In time".into(), series::draw(run)?),
        ("Spectra".into(), spectra::draw(run)?),
        ("Constant actions".into(), constants::draw(run, summary)),
    ];
    if run.manifest.plant == PlantKind::Cylinder {
        sections.extend([
            ("Mean flow".into(), fields::draw(statistics, summary, run.resolved_length())),
            ("On the wall".into(), vec![wall::draw(run)?]),
            ("Modes".into(), modes::draw(run, statistics)),
        ]);
    }
    sections.push(("Learning effort".into(), effort::draw(run, summary)));
    for policy in &run.policies {
        let figures =
            descent::draw(run, summary, policy).into_iter().chain(learning::draw(run, policy));
        sections.push((format!("What {} learned", policy.name), figures.collect()));
    }
    sections.retain(|(_, figures)| !figures.is_empty());
    Ok(sections)
}

fn colour(run: &StoredRun, policy: &StoredPolicy) -> &'static str {
    policy_colour(&policy.name, run.policies.iter().map(|policy| policy.name.as_str()))
}

fn legend<'a>(
    run: &StoredRun,
    policies: impl IntoIterator<Item = &'a StoredPolicy>,
) -> Vec<(String, Stroke)> {
    policies
        .into_iter()
        .map(|policy| (label(&policy.name), Stroke::new(colour(run, policy), 1.5)))
        .collect()
}

/// One policy's colour if there is one channel, and a colour for each channel otherwise.
fn channel_colour(run: &StoredRun, policy: &StoredPolicy, channel: usize) -> String {
    if run.manifest.actions.len() == 1 {
        colour(run, policy).into()
    } else {
        crate::draw::key_colour(channel)
    }
}

/// The label of an axis of actions. Several channels get a legend in `figure`.
fn action_label<'a>(run: &'a StoredRun, figure: &mut Figure) -> &'a str {
    if let [only] = &run.manifest.actions[..] {
        return only;
    }
    let entry = |(channel, name): (usize, &String)| {
        (name.clone(), Stroke::new(&crate::draw::key_colour(channel), 1.5))
    };
    figure.legend(&run.manifest.actions.iter().enumerate().map(entry).collect::<Vec<_>>());
    "action"
}
