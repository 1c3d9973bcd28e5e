//! The `[[sensors]]` sections.

use schemars::JsonSchema;
use serde::{Deserialize, Serialize};

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize, JsonSchema)]
pub struct Sensor {
    #[serde(flatten)]
    pub kind: SensorKind,
    /// The standard deviation of the noise on each reading, in the reading's unit.
    #[schemars(range(min = 0, max = 1000))]
    pub noise: f64,
    /// How late each reading comes. Between samples it is interpolated.
    #[schemars(range(min = 0, max = 100))]
    pub delay: f64,
}

#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize, JsonSchema)]
#[serde(tag = "kind", rename_all = "kebab-case")]
pub enum SensorKind {
    /// The pressure coefficient on the wall.
    WallPressure {
        /// Degrees from the front, over the top.
        #[schemars(range(min = -360, max = 360))]
        angle: f64,
        /// The pressure that it counts from.
        reference: Reference,
    },
    /// The skin-friction coefficient; positive is towards greater angles.
    WallShear {
        /// Degrees from the front, over the top.
        #[schemars(range(min = -360, max = 360))]
        angle: f64,
    },
    /// The lift coefficient, averaged over the last interval.
    Lift,
    /// The total drag coefficient, averaged over the last interval.
    Drag,
    /// One component of the velocity at a point.
    Velocity {
        #[serde(flatten)]
        at: Point,
        /// The component.
        component: Component,
    },
    /// The pressure coefficient at a point.
    Pressure(Point),
    /// The vorticity at a point.
    Vorticity(Point),
    /// The body's distance from its position of rest.
    Displacement {
        /// The component.
        component: Component,
    },
    /// The body's velocity.
    BodyVelocity {
        /// The component.
        component: Component,
    },
    /// Lorenz: one of X₁, X₂ and X₃.
    State {
        /// Which.
        #[schemars(range(min = 1, max = 3))]
        index: usize,
    },
    /// An external plant: one number of its observation.
    Reading,
}

#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize, JsonSchema)]
pub struct Point {
    /// Diameters downstream of the cylinder's centre.
    pub x: f64,
    /// Diameters above it.
    pub y: f64,
}

#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize, JsonSchema)]
#[serde(rename_all = "kebab-case")]
pub enum Reference {
    FreeStream,
    Front,
    WallMean,
}

#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize, JsonSchema)]
#[serde(rename_all = "kebab-case")]
pub enum Component {
    X,
    Y,
}

impl Component {
    /// 0 for x, and 1 for y.
    pub fn axis(self) -> usize {
        match self {
            Self::X => 0,
            Self::Y => 1,
        }
    }

    /// The vector with this component alone.
    pub fn vector(self, value: f64) -> [f64; 2] {
        match self {
            Self::X => [value, 0.0],
            Self::Y => [0.0, value],
        }
    }
}
