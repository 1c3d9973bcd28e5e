//! A steady flow and its eigenvalues, as they are stored and told.

use serde::{Deserialize, Serialize};

use crate::draw::text_table::fixed;

/// The steady flow's name, where a sweep lists it among the policies.
pub const BASE_FLOW: &str = "base-flow";
/// Changes with the grid above which the reader is warned: in Cd, and relative in the length.
const COARSE: [f64; 2] = [0.01, 0.1];

/// A steady flow, stable or not.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct BaseFlow {
    /// The total drag coefficient.
    pub cd: f64,
    /// The part of it that pressure makes.
    pub cd_pressure: f64,
    /// The lift coefficient.
    pub cl: f64,
    /// From the rear of the body to the last zero of the axial velocity, in D.
    pub recirculation_length: f64,
    /// The constant action, with a number for each actuator.
    pub action: Vec<f64>,
    /// The grid's rings.
    pub rings: usize,
    /// The grid's angles.
    pub angles: usize,
    /// The grid's outer radius, in D.
    pub outer_radius: f64,
    /// The change of Cd from a grid with about 70% of the angles.
    pub cd_grid_change: f64,
    /// The change of the recirculation length from that grid.
    pub length_grid_change: f64,
}

/// The eigenvalue of a disturbance that grows as `exp((growth_rate + i·angular_frequency)·t)`.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Eigenvalue {
    /// In U/D; positive if the flow is unstable.
    pub growth_rate: f64,
    /// In U/D, and never negative.
    pub angular_frequency: f64,
    /// Where the structural sensitivity is greatest, as x and y; of a symmetric flow's two places, the upper.
    pub wavemaker: [f64; 2],
    /// False for a mode of the far wake, whose eigenvalue depends on the size of the domain.
    pub isolated: bool,
}

/// `stability.json`.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Stability {
    /// The steady flow.
    pub base_flow: BaseFlow,
    /// Least stable first.
    pub eigenvalues: Vec<Eigenvalue>,
}

impl BaseFlow {
    fn is_actuated(&self) -> bool {
        self.action.iter().any(|&value| value != 0.0)
    }

    /// Such as "the steady flow under the action -0.06".
    pub(crate) fn name(&self) -> String {
        match &self.action[..] {
            _ if !self.is_actuated() => "steady flow".into(),
            [one] => format!("steady flow under the action {one}"),
            many => format!("steady flow under the action {many:?}"),
        }
    }

    /// What the flow is, and how it compares with NULL's mean drag.
    pub(crate) fn verdict(&self, eigenvalues: &[Eigenvalue], null: Option<f64>) -> String {
        let state = eigenvalues.first().map_or("", |first| {
            if first.growth_rate > 0.0 { " is unstable. It" } else { " is stable. It" }
        });
        let lift =
            if self.cl.abs() < 5e-5 { String::new() } else { format!(", CL = {:.4}", self.cl) };
        let differs =
            eigenvalues.first().is_none_or(|first| first.growth_rate > 0.0) || self.is_actuated();
        let mark = null.filter(|_| differs).map_or(String::new(), |null| {
            format!(
                " Holding it would give a drag reduction of {}%.",
                fixed(100.0 * (1.0 - self.cd / null), 1)
            )
        });
        format!(
            "The {}{state} has Cd = {:.4}{lift} and a recirculation of {:.3} D.{mark}",
            self.name(),
            self.cd,
            self.recirculation_length
        )
    }

    pub(crate) fn notes(&self, eigenvalues: &[Eigenvalue]) -> Vec<String> {
        let Self { rings, angles, outer_radius, cd_grid_change, length_grid_change, .. } = self;
        let is_coarse = cd_grid_change.abs() > COARSE[0] * self.cd.abs().max(1.0)
            || length_grid_change.abs() > COARSE[1] * self.recirculation_length.max(1.0);
        let warning = if is_coarse {
            " That is a lot: raise plant.resolution or stability.angles."
        } else {
            ""
        };
        let mut notes = vec![format!(
            "The steady flow's grid has {rings} rings × {angles} angles out to {outer_radius} D. From about 70% of those angles, \
             Cd changed by {cd_grid_change:+.4} and the length by {length_grid_change:+.3}.{warning}"
        )];
        if eigenvalues.len() > 1 {
            notes.push(
                "Modes after the first reach further into the wake, and depend more on the grid."
                    .into(),
            );
        }
        if eigenvalues.iter().any(|value| !value.isolated) {
            notes.push(
                "No shedding mode is left. This eigenvalue is that of a disturbance which the stream carries off, and depends on the size of the domain.".into(), );
        } else if eigenvalues.first().is_some_and(|first| first.growth_rate < 0.0) {
            notes.push("Disturbances that the stream only carries off are not listed, though they may die more slowly.".into());
        }
        notes
    }
}

/// A header and a row for each eigenvalue.
pub(crate) fn table(eigenvalues: &[Eigenvalue]) -> Vec<Vec<String>> {
    let header = ["Mode", "Growth rate", "Angular frequency", "St", "Most sensitive at x, y"];
    let row = |(number, value): (usize, &Eigenvalue)| {
        let ([x, y], strouhal) = (value.wavemaker, value.angular_frequency / std::f64::consts::TAU);
        let numbers =
            [value.growth_rate, value.angular_frequency, strouhal].map(|value| fixed(value, 4));
        [
            vec![number.to_string()],
            numbers.into(),
            vec![format!("{}, {}", fixed(x, 1), fixed(y, 1))],
        ]
        .concat()
    };
    std::iter::once(header.map(String::from).into())
        .chain((1..).zip(eigenvalues).map(row))
        .collect()
}
