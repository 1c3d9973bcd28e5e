//! `stability.json`: a steady flow and its eigenvalues.

use serde::{Deserialize, Serialize};

/// The steady flow's name, where a sweep lists it among the policies.
pub const BASE_FLOW: &str = "base-flow";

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
    /// The distance from the rear of the body to the last zero of the axial velocity, in D.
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
    /// The growth rate, in U/D. It is positive if the flow is unstable.
    pub growth_rate: f64,
    /// The angular frequency, in U/D. It is never negative.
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
    /// Its leading eigenvalues, least stable first.
    pub eigenvalues: Vec<Eigenvalue>,
}
