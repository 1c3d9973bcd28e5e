//! A summary in tables and sentences, for the terminal and the report.

use std::fmt;

use super::summary::{PerChannel, PolicySummary, Summary, Vibration};
use super::{linear, stability};
use crate::draw::text_table::{NO_VALUE, align, fixed, legible};
use crate::run::stored::label;

/// A column of a table: its title, and what it shows of a policy, if the policy has that result.
pub type Column<'a> = (&'a str, &'a dyn Fn(&PolicySummary) -> Option<String>);

/// How a learner's result differs from one trained seed to another.
pub struct OverSeeds {
    /// The range in words, such as "η 1.60 to 1.74".
    pub range: String,
    pub seeds: usize,
}

impl OverSeeds {
    /// There is none unless several seeds were trained.
    pub fn of(policy: &PolicySummary) -> Option<Self> {
        let training = policy.training.as_ref()?;
        let [least_cost, greatest_cost] = training.objective_range?;
        let range = match training.eta_range {
            Some([low, high]) => format!("η {} to {}", fixed(low, 2), fixed(high, 2)),
            None => format!("cost {} to {}", fixed(least_cost, 3), fixed(greatest_cost, 3)),
        };
        Some(Self { range, seeds: training.seeds? })
    }
}

fn seeds_cell(policy: &PolicySummary) -> Option<String> {
    let OverSeeds { range, seeds } = OverSeeds::of(policy)?;
    Some(format!("{range} ({seeds})"))
}

fn list(values: &PerChannel) -> String {
    let texts: Vec<String> = values.values().iter().map(|&value| fixed(value, 4)).collect();
    texts.join(", ")
}

/// A relative change as a remark such as " (+1.5%)", or nothing if there is no change.
fn change_remark(change: Option<f64>) -> String {
    match change {
        Some(change) if change != 0.0 => format!(" ({:+.1}%)", 100.0 * change),
        _ => String::new(),
    }
}

impl Summary {
    /// A sentence or two on the steady flow, if the run has one.
    pub(crate) fn steady_verdict(&self) -> Option<String> {
        let flow = self.base_flow.as_ref()?;
        let null_drag = self.policies.get("null").and_then(|null| null.cd);
        Some(stability::verdict(flow, &self.eigenvalues, null_drag))
    }

    /// A header and a row for each policy, without the columns that no policy has.
    pub(crate) fn table(&self, columns: &[Column]) -> Vec<Vec<String>> {
        let mut columns = columns.to_vec();
        columns.retain(|(_, cell)| self.any_policy(|policy| cell(policy).is_some()));
        let mut header = vec!["Policy".to_owned()];
        header.extend(columns.iter().map(|&(title, _)| title.to_owned()));
        let mut rows = vec![header];
        for (name, policy) in &self.policies {
            let mut row = vec![label(name)];
            for (_, cell) in &columns {
                row.push(cell(policy).unwrap_or(NO_VALUE.into()));
            }
            rows.push(row);
        }
        rows
    }

    fn any_policy(&self, has: impl Fn(&PolicySummary) -> bool) -> bool {
        self.policies.values().any(has)
    }

    /// Whether the penalty on the mean lift shows in the table's digits.
    fn penalises_lift(&self) -> bool {
        self.any_policy(|policy| legible(policy.objective) != legible(policy.cost))
    }

    /// What the verdict's columns mean, and what its error bars cover.
    pub(crate) fn legend(&self) -> Vec<String> {
        let mut lines = vec![format!("Cost = {} + penalty · action².", self.performance)];
        if self.penalises_lift() {
            lines.push(
                "J = cost + lift_penalty · |mean CL|. ORA, η and the ranking go by J.".into(),
            );
        }
        if self.any_policy(|policy| policy.eta.is_some()) {
            let has_starts = self.any_policy(|policy| policy.left_wing_share.is_some());
            let over = if has_starts { "the mean over starts" } else { "this run's time average" };
            lines.push("η = (J_NULL − J)/(J_NULL − J_ORA): 0 for no control, 1 for the best constant action.".into());
            lines.push(format!("± is one standard error of {over} alone. It leaves out the grid and the seed, which usually matter more."));
        } else if self.policies.contains_key("ora") {
            lines.push("There is no η: it needs both baselines, and an ORA that beats NULL by three standard errors.".into());
        }
        if self.any_policy(|policy| OverSeeds::of(policy).is_some()) {
            lines.push("\"Over seeds\" is the range of the policies from separate trainings, scored on the plant that they trained on.".into());
        } else if self.any_policy(|policy| policy.training.is_some()) {
            lines.push("Each learner was trained on one seed; for the scatter of learning, set evaluation.learning_curves or sweep the seed.".into());
        }
        lines
    }

    /// The table of the main results.
    pub(crate) fn verdict(&self) -> Vec<Vec<String>> {
        let vibration_title = match self.vibration() {
            Some(Vibration::Along) => "x amplitude",
            Some(Vibration::Across) | None => "y rms",
        };
        self.table(&[
            ("Drag reduction", &|policy| Some(fixed(100.0 * policy.drag_reduction?, 2) + "%")),
            (vibration_title, &|policy| self.vibration_cell(policy)),
            ("On left wing", &|policy| Some(fixed(100.0 * policy.left_wing_share?, 0) + "%")),
            ("η", &|policy| Some(format!("{} ± {:.3}", fixed(policy.eta?, 3), policy.eta_error?))),
            ("Over seeds", &seeds_cell),
            ("Recirculation", &|policy| self.recirculation_cell(policy)),
            ("Cd", &|policy| Some(fixed(policy.cd?, 4))),
            ("Performance", &|policy| Some(fixed(policy.performance?, 4))),
            ("Cost", &|policy| Some(legible(policy.cost))),
            ("J", &|policy| self.objective_cell(policy)),
            ("Action mean", &|policy| Some(list(&policy.action_mean))),
            ("Action rms", &|policy| Some(list(&policy.action_rms))),
        ])
    }

    fn vibration_cell(&self, policy: &PolicySummary) -> Option<String> {
        let size = self.vibration_size(policy)?;
        Some(fixed(size, 4) + &change_remark(self.vibration_change(policy)))
    }

    fn recirculation_cell(&self, policy: &PolicySummary) -> Option<String> {
        let length = policy.recirculation_length?;
        if policy.recirculation_reliable == Some(false) {
            return Some(format!("{length:.3} (doubtful)"));
        }
        Some(format!("{length:.3}{}", change_remark(self.recirculation_change(policy))))
    }

    /// The objective is shown only where it differs from the cost.
    fn objective_cell(&self, policy: &PolicySummary) -> Option<String> {
        if self.penalises_lift() { Some(legible(policy.objective)) } else { None }
    }
}

impl fmt::Display for Summary {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        let mut paragraphs = Vec::new();
        if !self.policies.is_empty() {
            paragraphs.push(align(&self.verdict()));
            paragraphs.push(self.legend().join("\n") + "\n");
        }
        if let Some(verdict) = self.steady_verdict() {
            paragraphs.push(verdict + "\n");
        }
        if !self.eigenvalues.is_empty() {
            paragraphs.push(align(&stability::table(&self.eigenvalues)));
        }
        if let Some(flow) = &self.base_flow {
            paragraphs.push(stability::notes(flow, &self.eigenvalues).join("\n") + "\n");
        }
        if let Some(model) = self.linear_model {
            paragraphs.push(linear::verdict(model) + "\n");
            for sentence in linear::margins(self) {
                paragraphs.push(sentence + "\n");
            }
            paragraphs.push(align(&linear::table(&self.poles)));
        }
        formatter.write_str(&paragraphs.join("\n"))
    }
}
