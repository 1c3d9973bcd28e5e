//! The colours, legends and names that a run's figures share, so that a policy looks alike in all.

use wakelab_store::RunFolder;

use crate::draw::{Figure, Stroke, key_colour, policy_colour};
use crate::run::stored::{StoredPolicy, StoredRun, label};

/// The most policies whose stresses and modes are drawn.
pub const MOST_MAPPED: usize = 6;

pub fn colour(run: &StoredRun, policy: &StoredPolicy) -> &'static str {
    policy_colour(&policy.name, run.policies.iter().map(|policy| policy.name.as_str()))
}

/// The entries of a legend of these policies.
pub fn legend<'a>(
    run: &StoredRun,
    policies: impl IntoIterator<Item = &'a StoredPolicy>,
) -> Vec<(String, Stroke)> {
    let mut entries = Vec::new();
    for policy in policies {
        entries.push((label(&policy.name), Stroke::new(colour(run, policy), 1.5)));
    }
    entries
}

/// The policy's colour if there is one actuator, and otherwise a colour for each.
pub fn channel_colour(run: &StoredRun, policy: &StoredPolicy, channel: usize) -> String {
    if run.manifest.actions.len() == 1 { colour(run, policy).into() } else { key_colour(channel) }
}

/// The label of an axis of actions. Several actuators get a legend in `figure`.
pub fn action_label<'a>(run: &'a StoredRun, figure: &mut Figure) -> &'a str {
    if let [only] = &run.manifest.actions[..] {
        return only;
    }
    let mut entries = Vec::new();
    for (channel, name) in run.manifest.actions.iter().enumerate() {
        entries.push((name.clone(), Stroke::new(&key_colour(channel), 1.5)));
    }
    figure.legend(&entries);
    "action"
}

/// An empty figure about one policy, whose file's name starts with the policy's.
pub fn policy_figure(policy: &StoredPolicy, name: &str, caption: &str) -> Figure {
    Figure::new(format!("{}.{name}", RunFolder::file_stem(&policy.name)), caption)
}
