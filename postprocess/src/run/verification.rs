//! A verification in a table and sentences.

use wakelab_store::{PolicyVerification, Retest, Verification};

use super::stored::label;
use crate::Summary;
use crate::draw::text_table::{align, fixed, legible};

/// Each measure in the run, on the finer grid, and from the worst start.
pub fn table(verification: &Verification, summary: &Summary) -> Vec<Vec<String>> {
    let header = ["Policy", "Test", "Drag reduction", "y rms", "η", "Cd", "Cost", "Holds"];
    let mut rows = vec![header.map(String::from).to_vec()];
    for (name, PolicyVerification { finer, worst_start, holds, .. }) in &verification.policies {
        let run = summary.policies.get(name).map(|policy| Retest {
            cd: policy.cd,
            cost: policy.cost,
            objective: policy.objective,
            drag_reduction: policy.drag_reduction,
            eta: policy.eta,
            y_rms: policy.y_rms.filter(|&rms| rms > 0.0),
        });
        let tests = [("the run", run), ("finer grid", *finer), ("worst start", *worst_start)];
        for (index, (test, means)) in tests.into_iter().enumerate() {
            let Some(Retest { cd, cost, drag_reduction, eta, y_rms, .. }) = means else { continue };
            let first = |text: String| if index == 0 { text } else { String::new() };
            let number = |value: Option<f64>, digits| {
                value.map_or("–".into(), |value| fixed(value, digits))
            };
            rows.push(vec![
                first(label(name)),
                test.into(),
                drag_reduction.map_or("–".into(), |reduction| fixed(100.0 * reduction, 2) + "%"),
                number(y_rms, 4),
                number(eta, 3),
                number(cd, 4),
                legible(cost),
                first(if *holds { "yes" } else { "NO" }.into()),
            ]);
        }
    }
    let is_filled: Vec<bool> =
        (0..header.len()).map(|column| rows[1..].iter().any(|row| row[column] != "–")).collect();
    let filled = |row: Vec<String>| {
        row.into_iter()
            .zip(&is_filled)
            .filter(|(_, filled)| **filled)
            .map(|(cell, _)| cell)
            .collect()
    };
    rows.into_iter().map(filled).collect()
}

pub fn verdict(verification: &Verification) -> String {
    let failed: Vec<String> = verification
        .policies
        .iter()
        .filter(|(_, policy)| !policy.holds)
        .map(|(name, _)| label(name))
        .collect();
    let finer = if verification.finer_grid.is_some() { "on a finer grid and " } else { "" };
    match &failed[..] {
        [] => {
            let tested = if verification.untested.is_empty() { "" } else { " that was tested" };
            format!("Every result{tested} holds {finer}from {} unseen starts.", verification.starts)
        }
        _ => format!(
            "Tested again {finer}from {} unseen starts, these do not hold: {}.",
            verification.starts,
            failed.join(", ")
        ),
    }
}

pub fn method(verification: &Verification) -> String {
    let grid = verification.finer_grid.as_ref().map_or(String::new(), |grid| {
        format!(
            "\nNULL's own holds if the finer grid hardly changes its cost, nor any vibration.\nThe finer grid has {grid}."
        )
    });
    format!(
        "A result holds if, in every test, the policy keeps {:.0}% of its gain over NULL, and still beats each baseline that it beat.{grid}",
        100.0 * verification.kept_gain
    )
}

/// What the terminal shows of a verification.
pub fn describe_verification(verification: &Verification, summary: &Summary) -> String {
    format!(
        "{}\n{}\n{}\n",
        align(&table(verification, summary)),
        method(verification),
        verdict(verification)
    )
}
