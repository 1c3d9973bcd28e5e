//! A steady flow and its eigenvalues, in sentences and a table.

use std::f64::consts::TAU;

use wakelab_store::{BaseFlow, Eigenvalue};

use crate::draw::text_table::{NO_VALUE, fixed};

/// A smaller lift shows as zero in four decimals.
const LEAST_LIFT: f64 = 5e-5;

fn is_actuated(flow: &BaseFlow) -> bool {
    flow.action.iter().any(|&value| value != 0.0)
}

/// The flow in a few words, such as "steady flow under the action -0.06".
pub fn name(flow: &BaseFlow) -> String {
    if !is_actuated(flow) {
        return "steady flow".into();
    }
    match &flow.action[..] {
        [one] => format!("steady flow under the action {one}"),
        many => format!("steady flow under the action {many:?}"),
    }
}

/// What the flow is, and how it compares with NULL's mean drag.
pub fn verdict(flow: &BaseFlow, eigenvalues: &[Eigenvalue], null_drag: Option<f64>) -> String {
    let mut text = format!("The {}", name(flow));
    let mut is_stable = false;
    if let Some(leading) = eigenvalues.first() {
        is_stable = leading.growth_rate <= 0.0;
        text += if is_stable { " is stable. It" } else { " is unstable. It" };
    }

    let BaseFlow { cd, cl, recirculation_length: length, .. } = *flow;
    if cl.abs() < LEAST_LIFT {
        text += &format!(" has Cd = {cd:.4} and a recirculation of {length:.3} D.");
    } else {
        // A flow with lift has its bubble off the axis.
        text += &format!(
            " has Cd = {cd:.4}, CL = {cl:.4} and a recirculation of {length:.3} D on the x axis."
        );
    }

    // A stable flow without action is NULL's own, so there is nothing to compare.
    let is_null = is_stable && !is_actuated(flow);
    if let Some(null_drag) = null_drag
        && !is_null
    {
        let percent = fixed(100.0 * (cd / null_drag - 1.0).abs(), 1);
        let side = if cd > null_drag { "above" } else { "below" };
        text += &format!(" Its drag is {percent}% {side} NULL's.");
    }
    text
}

/// What a reader should know of the grid and of the eigenvalues.
pub fn notes(flow: &BaseFlow, eigenvalues: &[Eigenvalue]) -> Vec<String> {
    let mut notes = vec![flow.grid_note()];
    let Some(leading) = eigenvalues.first() else { return notes };
    if eigenvalues.len() > 1 {
        notes.push(
            "A mode after the first can be the grid's own. Trust it only if it stays when stability.rings changes.".into(),
        );
    }
    if !leading.isolated {
        notes.push(
            "No shedding mode is left. This eigenvalue is that of a disturbance which the stream carries off, and depends on the size of the domain.".into(),
        );
    } else if leading.growth_rate < 0.0 {
        notes.push(
            "Disturbances that the stream only carries off are not listed, though they may die more slowly.".into(),
        );
    }
    notes
}

/// A header and a row for each eigenvalue.
pub fn table(eigenvalues: &[Eigenvalue]) -> Vec<Vec<String>> {
    let header = ["Mode", "Growth rate", "Angular frequency", "St", "Most sensitive at x, y"];
    let mut rows = vec![header.map(String::from).to_vec()];
    for (index, value) in eigenvalues.iter().enumerate() {
        let [x, y] = value.wavemaker;
        let place = if value.isolated {
            format!("{}, {}", fixed(x, 1), fixed(y, 1))
        } else {
            NO_VALUE.into()
        };
        rows.push(vec![
            (index + 1).to_string(),
            fixed(value.growth_rate, 4),
            fixed(value.angular_frequency, 4),
            fixed(value.angular_frequency / TAU, 4),
            place,
        ]);
    }
    rows
}
