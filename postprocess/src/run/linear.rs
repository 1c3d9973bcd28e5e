//! A linear model and its designs, in sentences and a table.

use wakelab_store::Pole;

use crate::draw::text_table::fixed;
use crate::run::summary::{ModelSummary, Summary};

/// The most poles in the table.
const MOST_LISTED: usize = 8;

/// A sentence on the model's size and its error.
pub fn verdict(ModelSummary { order, error }: ModelSummary) -> String {
    format!(
        "The linear model has order {order}. Under small inputs that it was not fitted on, it misses the solver by {:.2}%.",
        100.0 * error
    )
}

/// A sentence on each LQG design's margins.
pub fn margins(summary: &Summary) -> Vec<String> {
    let mut sentences = Vec::new();
    for (name, policy) in &summary.policies {
        if let (Some([least, greatest]), Some(phase)) = (policy.gain_margins, policy.phase_margin) {
            sentences.push(format!(
                "On that model, {name}'s loop is stable for actuator gains of {least:.2} to {greatest:.2}, or a \
                 phase error of up to {phase:.0}°."
            ));
        }
    }
    sentences
}

/// A header and a row for each of the least stable poles.
pub fn table(poles: &[Pole]) -> Vec<Vec<String>> {
    let header = ["Pole", "Growth rate", "Angular frequency"];
    let mut rows = vec![header.map(String::from).to_vec()];
    for (number, pole) in (1..=MOST_LISTED).zip(poles) {
        rows.push(vec![
            number.to_string(),
            fixed(pole.growth_rate, 4),
            fixed(pole.angular_frequency, 4),
        ]);
    }
    rows
}
