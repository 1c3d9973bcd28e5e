//! A summary in tables and sentences, for the terminal and the report.

use std::fmt;

use super::{linear, stability};
use crate::draw::text_table::{align, fixed, legible};
use crate::run::stored::label;
use crate::{PerChannel, PolicySummary, Summary};

type Cell<'a> = &'a dyn Fn(&PolicySummary) -> Option<String>;

/// Such as "η 1.60 to 1.74 (3)", if several seeds were trained.
fn seed_range(policy: &PolicySummary) -> Option<String> {
    policy.seed_range().map(|(range, seeds)| format!("{range} ({seeds})"))
}

impl PolicySummary {
    /// The range of the result over the trained seeds, and their number.
    pub(crate) fn seed_range(&self) -> Option<(String, usize)> {
        let training = self.training.as_ref()?;
        let range = match (training.eta_range, training.objective_range?) {
            (Some([low, high]), _) => format!("η {} to {}", fixed(low, 2), fixed(high, 2)),
            (None, [low, high]) => format!("cost {} to {}", fixed(low, 3), fixed(high, 3)),
        };
        Some((range, training.seeds?))
    }
}

impl Summary {
    /// The best controller; failing that ORA, and then NULL.
    pub(crate) fn best(&self) -> Option<(&String, &PolicySummary)> {
        let rank = |name: &str| ["ora", "null"].iter().position(|baseline| *baseline == name);
        self.policies
            .iter()
            .min_by(|a, b| rank(a.0).cmp(&rank(b.0)).then(a.1.objective.total_cmp(&b.1.objective)))
    }

    pub(crate) fn steady_verdict(&self) -> Option<String> {
        let null = self.policies.get("null").and_then(|null| null.cd);
        Some(stability::verdict(self.base_flow.as_ref()?, &self.eigenvalues, null))
    }

    /// A header and a row for each policy, without the columns that no policy has.
    pub(crate) fn table(&self, columns: &[(&str, Cell)]) -> Vec<Vec<String>> {
        let columns: Vec<_> = columns
            .iter()
            .filter(|(_, cell)| self.policies.values().any(|policy| cell(policy).is_some()))
            .collect();
        let header = std::iter::once("Policy")
            .chain(columns.iter().map(|(title, _)| *title))
            .map(String::from)
            .collect();
        let row = |(name, policy): (&String, &PolicySummary)| {
            std::iter::once(label(name))
                .chain(columns.iter().map(|(_, cell)| cell(policy).unwrap_or("–".into())))
                .collect()
        };
        std::iter::once(header).chain(self.policies.iter().map(row)).collect()
    }

    /// The relative change of a policy's recirculation length from NULL's.
    pub(crate) fn recirculation_change(&self, policy: &PolicySummary) -> Option<f64> {
        let length = |policy: &PolicySummary| {
            policy.recirculation_length.filter(|_| policy.recirculation_reliable != Some(false))
        };
        Some(
            length(policy)? / length(self.policies.get("null")?).filter(|&length| length > 0.0)?
                - 1.0,
        )
    }

    /// "y" if the body moves across the stream, or "x" if it only moves along it.
    pub(crate) fn vibration_axis(&self) -> Option<&'static str> {
        let any = self.policies.values().next()?;
        Some(if any.y_rms? > 0.0 { "y" } else { "x" })
    }

    /// The rms of y, or the amplitude of x.
    fn vibration(&self, policy: &PolicySummary) -> Option<f64> {
        if self.vibration_axis()? == "y" { policy.y_rms } else { policy.x_amplitude }
    }

    /// Its relative change from NULL's.
    pub(crate) fn vibration_change(&self, policy: &PolicySummary) -> Option<f64> {
        let free = self.vibration(self.policies.get("null")?).filter(|&size| size > 0.0)?;
        Some(self.vibration(policy)? / free - 1.0)
    }

    /// Whether the penalty on the mean lift shows in the table's digits.
    fn penalises_lift(&self) -> bool {
        self.policies.values().any(|policy| legible(policy.objective) != legible(policy.cost))
    }

    /// What the verdict's columns mean, and what its error bars cover.
    pub(crate) fn legend(&self) -> Vec<String> {
        let any = |has: fn(&PolicySummary) -> bool| self.policies.values().any(has);
        let mut lines = vec![format!("Cost = {} + penalty · action².", self.performance)];
        if self.penalises_lift() {
            lines.push(
                "J = cost + lift_penalty · |mean CL|. ORA, η and the ranking go by J.".into(),
            );
        }
        if any(|policy| policy.eta.is_some()) {
            let over = if any(|policy| policy.left_wing_share.is_some()) {
                "the mean over starts"
            } else {
                "this run's time average"
            };
            lines.push("η = (J_NULL − J)/(J_NULL − J_ORA): 0 for no control, 1 for the best constant action.".into());
            lines.push(format!("± is one standard error of {over} alone. It leaves out the grid and the seed, which usually matter more."));
        } else if self.policies.contains_key("ora") {
            lines
                .push("There is no η: it needs both baselines, and an ORA that beats NULL by three standard errors.".into());
        }
        if any(|policy| seed_range(policy).is_some()) {
            lines.push("\"Over seeds\" is the range of the policies from separate trainings, scored on the plant that they trained on.".into());
        } else if any(|policy| policy.training.is_some()) {
            lines.push("Each learner was trained on one seed; for the scatter of learning, set evaluation.learning_curves or sweep the seed.".into());
        }
        lines
    }

    pub(crate) fn verdict(&self) -> Vec<Vec<String>> {
        let list = |values: &PerChannel| {
            Some(
                values.values().iter().map(|&value| fixed(value, 4)).collect::<Vec<_>>().join(", "),
            )
        };
        let percent = |change: Option<f64>| {
            let change = change.filter(|&change| change != 0.0);
            change.map_or(String::new(), |change| format!(" ({:+.1}%)", 100.0 * change))
        };
        let vibration = |policy: &PolicySummary| {
            Some(fixed(self.vibration(policy)?, 4) + &percent(self.vibration_change(policy)))
        };
        let recirculation = |policy: &PolicySummary| {
            let remark = match policy.recirculation_reliable {
                Some(false) => " (doubtful)".into(),
                _ => percent(self.recirculation_change(policy)),
            };
            Some(format!("{:.3}{remark}", policy.recirculation_length?))
        };
        self.table(&[
            ("Drag reduction", &|policy| Some(fixed(100.0 * policy.drag_reduction?, 2) + "%")),
            (if self.vibration_axis() == Some("x") { "x amplitude" } else { "y rms" }, &vibration),
            ("On left wing", &|policy| Some(fixed(100.0 * policy.left_wing_share?, 0) + "%")),
            ("η", &|policy| Some(format!("{} ± {:.3}", fixed(policy.eta?, 3), policy.eta_error?))),
            ("Over seeds", &seed_range),
            ("Recirculation", &recirculation),
            ("Cd", &|policy| Some(fixed(policy.cd?, 4))),
            ("Performance", &|policy| Some(fixed(policy.performance?, 4))),
            ("Cost", &|policy| Some(legible(policy.cost))),
            ("J", &|policy| self.penalises_lift().then(|| legible(policy.objective))),
            ("Action mean", &|policy| list(&policy.action_mean)),
            ("Action rms", &|policy| list(&policy.action_rms)),
        ])
    }
}

impl fmt::Display for Summary {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        let mut parts = Vec::new();
        if !self.policies.is_empty() {
            parts.push(align(&self.verdict()));
            parts.push(self.legend().join("\n") + "\n");
        }
        parts.extend(self.steady_verdict().map(|verdict| verdict + "\n"));
        if !self.eigenvalues.is_empty() {
            parts.push(align(&stability::table(&self.eigenvalues)));
        }
        parts.extend(
            self.base_flow
                .iter()
                .map(|flow| stability::notes(flow, &self.eigenvalues).join("\n") + "\n"),
        );
        if let Some(model) = self.linear_model {
            parts.push(linear::verdict(model) + "\n");
            parts.extend(linear::margins(self).into_iter().map(|sentence| sentence + "\n"));
            parts.push(align(&linear::table(&self.poles)));
        }
        formatter.write_str(&parts.join("\n"))
    }
}
