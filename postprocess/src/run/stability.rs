//! A steady flow and its eigenvalues, as they are stored and told.

use serde::{Deserialize, Serialize};

use crate::analysis::measures::RADIUS;
use crate::draw::text_table::fixed;

/// The steady flow's name, where a sweep lists it among the policies.
pub const BASE_FLOW: &str = "base-flow";

/// Bounds on the change from a coarser grid: relative, but absolute for values below 1.
struct GridChange {
    cd: f64,
    length: f64,
}

const WARNED: GridChange = GridChange { cd: 0.01, length: 0.1 };
const REFUSED: GridChange = GridChange { cd: 0.04, length: 0.2 };
/// For each D from the centre to the bubble's end. With fewer, the bubble ends where the grid loses
/// it, and changes so slowly with the angles that it seems to have converged.
const FEWEST_ANGLES_PER_LENGTH: f64 = 18.0;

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
    /// The change of Cd from a grid with 70 to 85% of the angles.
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

/// What shows that a flow is the grid's own, if anything does.
pub fn grid_fault(flow: &BaseFlow) -> Option<String> {
    let (angles, length) = (flow.angles, flow.recirculation_length);
    if (angles as f64) < FEWEST_ANGLES_PER_LENGTH * (RADIUS + length) {
        return Some(format!("{angles} angles are too few for a wake of at least {length:.1} D"));
    }
    flow.changes_by_more_than(&REFUSED).then(|| flow.grid_change())
}

impl BaseFlow {
    fn changes_by_more_than(&self, bound: &GridChange) -> bool {
        self.cd_grid_change.abs() > bound.cd * self.cd.abs().max(1.0)
            || self.length_grid_change.abs() > bound.length * self.recirculation_length.max(1.0)
    }

    pub(crate) fn has_coarse_grid(&self) -> bool {
        self.changes_by_more_than(&WARNED)
    }

    fn grid_change(&self) -> String {
        let Self { angles, cd_grid_change: cd, length_grid_change: length, .. } = self;
        format!(
            "the last refinement, to {angles} angles, changed Cd by {cd:+.4} and the length by {length:+.3} D"
        )
    }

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
        let grows = eigenvalues.first().map(|first| first.growth_rate > 0.0);
        let state =
            grows.map_or("", |grows| if grows { " is unstable. It" } else { " is stable. It" });
        // A flow with lift has its bubble off the axis.
        let (lift, place) = match self.cl.abs() < 5e-5 {
            true => (String::new(), ""),
            false => (format!(", CL = {:.4}", self.cl), " on the x axis"),
        };
        let mark = null.filter(|_| grows != Some(false) || self.is_actuated()).map_or(
            String::new(),
            |null| {
                let (change, side) =
                    (self.cd / null - 1.0, if self.cd > null { "above" } else { "below" });
                format!(" Its drag is {}% {side} NULL's.", fixed(100.0 * change.abs(), 1))
            },
        );
        format!(
            "The {}{state} has Cd = {:.4}{lift} and a recirculation of {:.3} D{place}.{mark}",
            self.name(),
            self.cd,
            self.recirculation_length
        )
    }

    pub(crate) fn notes(&self, eigenvalues: &[Eigenvalue]) -> Vec<String> {
        let Self { rings, outer_radius, .. } = self;
        let mut notes = vec![format!(
            "The steady flow's grid has {rings} rings out to {outer_radius} D; {}.",
            self.grid_change()
        )];
        let mut note = |applies: bool, text: &str| notes.extend(applies.then(|| text.to_owned()));
        note(self.has_coarse_grid(), "That is a lot: raise plant.resolution or stability.angles.");
        note(
            eigenvalues.len() > 1,
            "A mode after the first can be the grid's own. Trust it only if it stays when stability.rings changes.",
        );
        if let Some(first) = eigenvalues.first() {
            note(
                !first.isolated,
                "No shedding mode is left. This eigenvalue is that of a disturbance which the stream carries off, and depends on the size of the domain.",
            );
            note(
                first.isolated && first.growth_rate < 0.0,
                "Disturbances that the stream only carries off are not listed, though they may die more slowly.",
            );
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
        let place =
            if value.isolated { format!("{}, {}", fixed(x, 1), fixed(y, 1)) } else { "–".into() };
        [vec![number.to_string()], numbers.into(), vec![place]].concat()
    };
    std::iter::once(header.map(String::from).into())
        .chain((1..).zip(eigenvalues).map(row))
        .collect()
}
