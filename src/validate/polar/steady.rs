//! Steady flows by Newton's method, their leading eigenvalues, and the onset of shedding.

use super::table::Tolerance::{Absolute, Percent};
use super::table::{Origin, Row};
use crate::Summary;

/// Each Reynolds number, with the eigenmodes that it needs. The dearest come first.
pub const FLOWS: [(u32, usize); 8] =
    [(200, 0), (100, 1), (60, 1), (50, 1), (47, 1), (46, 1), (40, 0), (20, 0)];

const FORNBERG: &str = "Fornberg 1980";
const GAUTIER: &str = "Gautier et al. 2013";
const STABFEM: &str = "StabFem";

/// `summaries` are those of [`FLOWS`].
pub fn rows(summaries: &[Summary]) -> Vec<Row> {
    let at = |reynolds| {
        FLOWS.iter().zip(summaries).find(|(flow, _)| flow.0 == reynolds).map(|(_, summary)| summary)
    };
    let leading = |reynolds| {
        at(reynolds)?.eigenvalues.first().map(|value| [value.growth_rate, value.angular_frequency])
    };
    let mut rows = Vec::new();
    let mut push = |flow: &str, quantity: &str, computed, reference, tolerance, source| {
        rows.push(Row {
            flow: flow.into(),
            quantity: quantity.into(),
            computed,
            reference,
            tolerance,
            origin: Origin::Outside(source),
        });
    };
    for (reynolds, drag, percent, length, source) in [
        (20, 2.000, 1.5, Some(0.91), FORNBERG),
        (40, 1.498, 1.5, Some(2.24), FORNBERG),
        (40, 1.493, 1.5, Some(2.236), GAUTIER),
        (100, 1.058, 1.5, None, FORNBERG),
        (100, 1.065, 1.5, Some(6.15), STABFEM),
        // Its mesh was fitted at Re = 60.
        (200, 0.836, 3.0, Some(12.5), STABFEM),
    ] {
        let (name, flow) = (
            format!("Re={reynolds}, steady"),
            at(reynolds).and_then(|summary| summary.base_flow.as_ref()),
        );
        push(&name, "Cd", flow.map(|flow| flow.cd), drag, Percent(percent), source);
        if let Some(length) = length {
            push(
                &name,
                "recirculation",
                flow.map(|flow| flow.recirculation_length),
                length,
                Percent(3.0),
                source,
            );
        }
    }
    for (reynolds, growth, frequency) in
        [(50, 0.0131, 0.738), (60, 0.0468, 0.745), (100, 0.1224, 0.725)]
    {
        let (name, value) = (format!("Re={reynolds}, steady"), leading(reynolds));
        push(&name, "growth rate", value.map(|value| value[0]), growth, Absolute(0.003), STABFEM);
        push(
            &name,
            "angular frequency",
            value.map(|value| value[1]),
            frequency,
            Percent(1.5),
            STABFEM,
        );
    }
    let onset = leading(46).zip(leading(47)).map(|(below, above)| {
        let share = below[0] / (below[0] - above[0]);
        [46.0 + share, below[1] + share * (above[1] - below[1])]
    });
    push(
        "Onset",
        "Re",
        onset.map(|onset| onset[0]),
        46.5,
        Absolute(0.5),
        "a range round StabFem's 46.7",
    );
    push("Onset", "angular frequency", onset.map(|onset| onset[1]), 0.733, Percent(1.5), STABFEM);
    rows
}
