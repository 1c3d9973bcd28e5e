//! The `[plant]` section of the flow past a cylinder, and its grid.

use schemars::JsonSchema;
use serde::{Deserialize, Serialize};
use wakelab_solver::{Precision, Resolution};

use crate::case::flow::{Gusts, LONGEST_WAKE, Oscillation, Spring, Start};

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize, JsonSchema)]
pub struct Cylinder {
    /// U·D/ν.
    #[schemars(range(min = 10, max = 1000))]
    pub reynolds: f64,
    /// The grid and the time step on which policies are evaluated.
    pub resolution: Resolution,
    /// The flow that each run starts from.
    pub start: Start,
    /// The wake is resolved out to this distance from the centre, in D. By default it covers the
    /// farthest probe behind the body.
    #[schemars(range(min = 0, max = LONGEST_WAKE))]
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub wake_length: Option<f64>,
    /// Values that replace those of `resolution`.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub grid: Option<GridOverrides>,
    /// An inflow angle that wanders smoothly.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub gusts: Option<Gusts>,
    /// Springs and dampers, on which the flow moves the body.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub spring: Option<Spring>,
    /// A forced motion, in place of a spring.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub oscillation: Option<Oscillation>,
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Serialize, Deserialize, JsonSchema)]
pub struct GridOverrides {
    /// The number of rings, the wall included.
    #[schemars(range(min = 24, max = 2048))]
    #[serde(skip_serializing_if = "Option::is_none")]
    pub rings: Option<usize>,
    /// The number of angles: even, with no prime factor above 5.
    #[schemars(range(min = 24, max = 2048))]
    #[serde(skip_serializing_if = "Option::is_none")]
    pub angles: Option<usize>,
    /// The radius of the last ring, in D.
    #[schemars(range(min = 20, max = 1000))]
    #[serde(skip_serializing_if = "Option::is_none")]
    pub outer_radius: Option<f64>,
    /// The slope of the grid's map at the wall. Less draws the rings towards the wall.
    #[schemars(range(min = 0.1, max = 2.8))]
    #[serde(skip_serializing_if = "Option::is_none")]
    pub wall_slope: Option<f64>,
    /// The longest time step, in D/U. It is shortened to divide `control.interval`.
    #[schemars(range(min = 1e-5, max = 1))]
    #[serde(skip_serializing_if = "Option::is_none")]
    pub time_step: Option<f64>,
    /// The floating-point type of the time step.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub precision: Option<Precision>,
}
