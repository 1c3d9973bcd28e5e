//! A verification in a table and sentences.

use wakelab_store::{PolicyVerification, Retest, Verification};

use super::stored::label;
use super::summary::{PolicySummary, Summary};
use crate::draw::text_table::{NO_VALUE, align, fixed, legible};

/// What a column shows of a test, if the test has that result.
type Cell = fn(&Retest) -> Option<String>;

const COLUMNS: [(&str, Cell); 9] = [
    ("Drag reduction", |test| Some(fixed(100.0 * test.drag_reduction?, 2) + "%")),
    ("y rms", |test| Some(fixed(test.y_rms?, 4))),
    ("x amplitude", |test| Some(fixed(test.x_amplitude?, 4))),
    ("On left wing", |test| Some(fixed(100.0 * test.left_wing_share?, 0) + "%")),
    ("η", |test| Some(fixed(test.eta?, 3))),
    ("Recirculation", |test| Some(fixed(test.recirculation_length?, 3))),
    ("Cd", |test| Some(fixed(test.cd?, 4))),
    ("CL rms", |test| Some(fixed(test.cl_rms?, 3))),
    ("Cost", |test| Some(legible(test.cost))),
];

/// The part of a policy's results that a verification keeps.
pub fn retest_of(policy: &PolicySummary) -> Retest {
    Retest {
        cd: policy.cd,
        cost: policy.cost,
        objective: policy.objective,
        drag_reduction: policy.drag_reduction,
        eta: policy.eta,
        y_rms: policy.y_rms.filter(|&rms| rms > 0.0),
        x_amplitude: policy.x_amplitude.filter(|&amplitude| amplitude > 0.0),
        recirculation_length: policy.recirculation_length,
        cl_rms: policy.cl_rms,
        power_spent: policy.power_spent,
        left_wing_share: policy.left_wing_share,
    }
}

/// One row of the table. Only a policy's first row has its name, and says whether it holds.
struct Row {
    policy: String,
    title: &'static str,
    test: Retest,
    holds: &'static str,
}

/// Each measure in the run, on the finer grid, and from the worst start.
pub fn table(verification: &Verification, summary: &Summary) -> Vec<Vec<String>> {
    let mut rows = Vec::new();
    for (name, PolicyVerification { finer, worst_start, holds, .. }) in &verification.policies {
        if let Some(policy) = summary.policies.get(name) {
            let holds = if *holds { "yes" } else { "NO" };
            rows.push(Row {
                policy: label(name),
                title: "the run",
                test: retest_of(policy),
                holds,
            });
        }
        for (title, test) in [("finer grid", *finer), ("worst start", *worst_start)] {
            if let Some(test) = test {
                rows.push(Row { policy: String::new(), title, test, holds: "" });
            }
        }
    }
    let mut columns = COLUMNS.to_vec();
    columns.retain(|(_, cell)| rows.iter().any(|row| cell(&row.test).is_some()));

    let mut header = vec!["Policy".to_owned(), "Test".into()];
    header.extend(columns.iter().map(|&(title, _)| title.to_owned()));
    header.push("Holds".into());
    let mut table = vec![header];
    for Row { policy, title, test, holds } in rows {
        let mut cells = vec![policy, title.into()];
        cells.extend(columns.iter().map(|(_, cell)| cell(&test).unwrap_or(NO_VALUE.into())));
        cells.push(holds.into());
        table.push(cells);
    }
    table
}

/// A sentence on which results hold.
pub fn verdict(verification: &Verification) -> String {
    let mut failed = Vec::new();
    for (name, policy) in &verification.policies {
        if !policy.holds {
            failed.push(label(name));
        }
    }
    let mut tests = Vec::new();
    if verification.finer_grid.is_some() {
        tests.push("on a finer grid".to_owned());
    }
    let mut remark = "";
    if verification.starts > 0 {
        tests.push(format!("from {} unseen starts", verification.starts));
    } else {
        remark = " The test from unseen starts does not apply, since every start of this case is the same.";
    }
    let tests = tests.join(" and ");
    if failed.is_empty() {
        let tested = if verification.untested.is_empty() { "" } else { " that was tested" };
        format!("Every result{tested} holds {tests}.{remark}")
    } else {
        format!("Tested again {tests}, these do not hold: {}.{remark}", failed.join(", "))
    }
}

/// What it takes for a result to hold, in words.
pub fn method(verification: &Verification) -> String {
    let mut text = format!(
        "A result holds if, in every test, the policy keeps {:.0}% of its gain over NULL, and still beats each baseline that it beat.",
        100.0 * verification.kept_gain
    );
    let Some(grid) = &verification.finer_grid else { return text };
    let mut finer = verification.policies.values().filter_map(|policy| policy.finer);
    // Release 0.2 compared fewer numbers, and did not store this one.
    if finer.all(|test| test.cl_rms.is_some()) {
        text += "\nThe finer grid must also leave each number of this table nearly as it is.";
    } else {
        text += "\nNULL's own holds if the finer grid hardly changes its cost, nor any vibration.";
    }
    format!("{text}\nThe finer grid has {grid}.")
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
