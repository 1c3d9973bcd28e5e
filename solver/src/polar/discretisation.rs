//! What sets a flow's accuracy and cost, and the actuation that it must bear.

use serde::{Deserialize, Serialize};

use super::grid::Grid;
use crate::accuracy::Precision;

/// Everything that sets a flow's accuracy and cost.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
pub struct Discretisation {
    /// The grid.
    pub grid: Grid,
    /// The length of a step, in D/U.
    pub time_step: f64,
    /// The floating-point type.
    #[serde(with = "StoredPrecision")]
    pub precision: Precision,
    /// The most that the actuator adds to the speed along the wall.
    pub wall_speed: f64,
}

/// How saved states spell a [`Precision`]: with a capital, where a case has none.
#[derive(Serialize, Deserialize)]
#[serde(remote = "Precision", rename = "Precision")]
enum StoredPrecision {
    Single,
    Double,
}

/// The most that the actuator can do, which the grid and the time step must bear.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct Actuation {
    /// The greatest speed through the whole wall, in or out.
    pub transpiration: f64,
    /// The greatest speed through a slot, in or out.
    pub jet_speed: f64,
    /// The greatest flow rate into one slot.
    pub slot_suction: f64,
    /// The width of the narrowest slot, in radians.
    pub slot_width: Option<f64>,
    /// The greatest surface speed, either way.
    pub surface_speed: f64,
    /// The most that the body's own motion adds to the speed of the stream that it meets.
    pub added_stream: f64,
}

impl Actuation {
    /// The most that the actuator adds to the speed along the wall.
    pub fn wall_speed(&self) -> f64 {
        self.surface_speed + 0.5 * self.jet_speed + 1.8 * self.added_stream
    }
}
