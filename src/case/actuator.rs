//! The `[actuator]` section.

use schemars::JsonSchema;
use serde::{Deserialize, Serialize};
use serde_json::Value;

use super::key::Key;
use super::sensor::Component;

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize, JsonSchema)]
pub struct Actuator {
    #[serde(flatten)]
    pub kind: ActuatorKind,
    /// The least action.
    #[schemars(range(min = -1000, max = 1000))]
    pub min: f64,
    /// The greatest action.
    #[schemars(range(min = -1000, max = 1000))]
    pub max: f64,
    /// The gap between discrete actions, counted from `min`.
    #[schemars(range(min = 1e-9, max = 2000))]
    #[serde(skip_serializing_if = "Option::is_none")]
    pub step: Option<f64>,
    /// In place of `step`: any action in the range is allowed.
    #[serde(default, skip_serializing_if = "std::ops::Not::not")]
    pub continuous: bool,
    /// The time constant with which the actuator follows its command.
    #[schemars(range(min = 0, max = 1000))]
    pub lag: f64,
    /// The standard deviation of the noise on each action, in the action's unit.
    #[schemars(range(min = 0, max = 1000))]
    pub noise: f64,
}

#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize, JsonSchema)]
#[serde(tag = "kind", rename_all = "kebab-case")]
pub enum ActuatorKind {
    /// The wall-normal velocity over the whole wall; negative is suction.
    Transpiration,
    /// The surface speed; positive is counter-clockwise.
    Rotation,
    /// The flow rate out of a slot on top; its mirror image below takes the same in.
    Jets {
        /// The upper slot's middle, in degrees from the front.
        #[schemars(range(min = 1, max = 179))]
        angle: f64,
        /// The width of each slot, in degrees.
        #[schemars(range(min = 5, max = 180))]
        width: f64,
    },
    /// The flow rate out of one slot.
    Slot {
        /// Its middle, in degrees from the front over the top.
        #[schemars(range(min = -360, max = 360))]
        angle: f64,
        /// Its width, in degrees.
        #[schemars(range(min = 5, max = 180))]
        width: f64,
    },
    /// A force on a body on springs, as a coefficient of ½ρU²D.
    Force {
        /// Its direction.
        component: Component,
    },
    /// Lorenz: a term added to dX₁/dt.
    Forcing,
    /// An external plant: a number with a meaning of the plant's own.
    Signal,
}

/// The angle of the top of the body, in degrees from the front.
const TOP: f64 = 90.0;

/// The key that must go from an actuator's table when `key` is set to `value`, since `step` and
/// `continuous = true` stand in each other's place.
pub fn key_replaced_by(key: &Key, value: &Value) -> Option<&'static str> {
    if key.0.first()? != "actuator" {
        return None;
    }
    match key.0.last()?.as_str() {
        "continuous" if *value == true => Some("step"),
        "step" => Some("continuous"),
        _ => None,
    }
}

impl ActuatorKind {
    /// What the action is, in a few words.
    pub fn describe(&self) -> String {
        match self {
            Self::Transpiration => "wall-normal velocity".into(),
            Self::Rotation => "surface speed".into(),
            Self::Jets { angle, .. } if *angle == TOP => "jet flow rate".into(),
            Self::Jets { angle, .. } => format!("jet flow rate at {angle}°"),
            Self::Force { component: Component::X } => "force along x".into(),
            Self::Force { component: Component::Y } => "force along y".into(),
            Self::Slot { angle, .. } => format!("flow rate at {angle}°"),
            Self::Forcing => "forcing".into(),
            Self::Signal => "action".into(),
        }
    }
}
