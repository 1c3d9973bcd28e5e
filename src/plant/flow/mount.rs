//! How the case holds the body: fixed, on springs, or shaken.

use std::f64::consts::TAU;

use wakelab_numerics::smoothstep;
use wakelab_solver::{self as solver, Motion};

use super::section::Conditions;
use super::solver::Solver;
use crate::case::key::Key;
use crate::case::{
    ActuatorKind, Analysis, Component, Cost, Fault, Freedom, Oscillation, SensorKind, Settings,
    Spring,
};
use crate::trouble::{Result, Trouble};

/// The farthest that a body may go along the stream and across it, in D.
const FARTHEST: [f64; 2] = [20.0, 5.0];
/// The greatest speed of a body, in U. The time step bears it in any direction but upstream.
const FASTEST: f64 = 1.25;
/// The most that a free body may add to the stream that it meets, in U.
const ADDED_STREAM: f64 = 0.6;
/// No body within those limits keeps up so large a drag coefficient.
const GREATEST_DRAG: f64 = 5.0;
/// BDF3 makes an oscillator grow by (ω·dt)⁴/4 in each step. So many steps in a period make that harmless.
const STEPS_IN_PERIOD: f64 = 200.0;

#[derive(Clone, Copy, Debug)]
pub enum Mount {
    Fixed,
    Spring(solver::Spring),
    Shaken(Oscillation),
}

impl Mount {
    pub fn of(conditions: &Conditions) -> Self {
        match (conditions.spring, conditions.oscillation) {
            (Some(spring), _) => Self::Spring(solver::Spring {
                mass_ratio: spring.mass_ratio,
                angular_frequency: TAU / spring.reduced_velocity,
                damping_ratio: spring.damping_ratio,
                free: match spring.free {
                    Freedom::X => [true, false],
                    Freedom::Y => [false, true],
                    Freedom::Xy => [true, true],
                },
            }),
            (None, Some(oscillation)) => Self::Shaken(oscillation),
            (None, None) => Self::Fixed,
        }
    }

    pub fn moves(&self) -> bool {
        !matches!(self, Self::Fixed)
    }

    fn moves_along(&self, component: Component) -> bool {
        match self {
            Self::Fixed => false,
            Self::Spring(spring) => spring.free[component.axis()],
            Self::Shaken(oscillation) => oscillation.direction == component,
        }
    }

    fn is_on_springs(&self) -> bool {
        matches!(self, Self::Spring(_))
    }

    /// The most that the body's motion adds to the speed of the stream that it meets.
    pub fn added_stream(&self) -> f64 {
        match *self {
            Self::Fixed => 0.0,
            Self::Spring(_) => ADDED_STREAM,
            Self::Shaken(oscillation) => match oscillation.direction {
                Component::X => oscillation.peak_speed(),
                Component::Y => oscillation.peak_speed().hypot(1.0) - 1.0,
            },
        }
    }

    /// The longest time step that follows the body's motion.
    pub fn longest_step(&self) -> f64 {
        match self {
            Self::Fixed => f64::INFINITY,
            Self::Spring(spring) => TAU / spring.angular_frequency / STEPS_IN_PERIOD,
            Self::Shaken(oscillation) => 1.0 / oscillation.frequency / STEPS_IN_PERIOD,
        }
    }

    /// The motion at this `time` after the body's release, under this outside `force`.
    pub fn motion(&self, time: f64, force: [f64; 2]) -> Motion {
        match *self {
            Self::Fixed => Motion::Fixed,
            Self::Spring(spring) => Motion::Free(spring, force),
            Self::Shaken(Oscillation { amplitude, frequency, direction }) => {
                // The shaking sets in over its first period. The position is
                // amplitude · smoothstep(cycles) · sin(2π · cycles), and this is its derivative.
                let cycles = frequency * time;
                let (sin, cos) = (TAU * cycles).sin_cos();
                let onset_rate = 6.0 * cycles * (1.0 - cycles).max(0.0);
                let speed =
                    amplitude * frequency * (onset_rate * sin + smoothstep(cycles) * TAU * cos);
                Motion::Given(direction.vector(speed))
            }
        }
    }

    /// More than the performance of a body that stays within its bounds.
    pub fn worst_performance(&self, cost: &Cost) -> f64 {
        let mut farthest_squared = 0.0;
        for component in [Component::X, Component::Y] {
            if self.moves_along(component) {
                farthest_squared += FARTHEST[component.axis()].powi(2);
            }
        }
        cost.drag_weight * GREATEST_DRAG + cost.vibration_weight * farthest_squared
    }

    /// Stops a free body that has gone farther or faster than the grid was made for.
    pub fn check_bounds(&self, flow: &impl Solver, time: f64) -> Result<()> {
        if !self.is_on_springs() {
            return Ok(());
        }
        let [x, y] = flow.body_position();
        let [u, v] = flow.body_velocity();
        let fastest_stream = 1.0 + ADDED_STREAM;
        let is_too_fast =
            u * u + v * v > FASTEST.powi(2) || (1.0 - u).powi(2) + v * v > fastest_stream.powi(2);
        let problem = if x.abs() > FARTHEST[0] {
            format!("drifted more than {} D along the stream", FARTHEST[0])
        } else if y.abs() > FARTHEST[1] {
            format!("swung more than {} D across the stream", FARTHEST[1])
        } else if is_too_fast {
            format!("moved faster than {FASTEST} U, or met a stream of over {fastest_stream} U")
        } else {
            return Ok(());
        };
        Err(Trouble::out_of_bounds(
            format!("the body {problem}, at t = {time:.2} D/U"),
            "lower `plant.spring.reduced_velocity`, raise its `mass_ratio` or `damping_ratio`, or \
             narrow the actuator's range",
        ))
    }
}

/// How the body is held, for the end of a title.
pub fn describe(conditions: &Conditions) -> String {
    match (conditions.spring, conditions.oscillation) {
        (Some(Spring { mass_ratio, reduced_velocity, .. }), _) => {
            format!(", on springs with m* = {mass_ratio} and Ur = {reduced_velocity}")
        }
        (None, Some(Oscillation { amplitude, frequency, .. })) => {
            format!(", shaken by {amplitude} D at the frequency {frequency}")
        }
        (None, None) => String::new(),
    }
}

/// The direction in which a sensor reads the body's motion, if it does.
fn sensed_motion(sensor: SensorKind) -> Option<Component> {
    match sensor {
        SensorKind::Displacement { component } | SensorKind::BodyVelocity { component } => {
            Some(component)
        }
        _ => None,
    }
}

/// Warns of the settings that can do nothing, as this body is held.
pub fn warnings(conditions: &Conditions, settings: &Settings) -> Vec<String> {
    let mount = Mount::of(conditions);
    let mut warnings = Vec::new();
    for (index, sensor) in settings.sensors.iter().enumerate() {
        if let Some(component) = sensed_motion(sensor.kind)
            && !mount.moves_along(component)
        {
            warnings.push(format!(
                "Sensor {index} always reads zero, since the body does not move that way. Change \
                 its `component`."
            ));
        }
    }
    if matches!(mount, Mount::Shaken(_)) && settings.cost.vibration_weight > 0.0 {
        warnings.push(
            "No action changes a shaken body's motion, so cost.vibration_weight only adds a \
             constant. Use [plant.spring], or leave the key out."
                .into(),
        );
    }
    warnings
}

/// Refuses the settings that do not suit the way that the body is held.
pub fn check(conditions: &Conditions, settings: &Settings) -> Result<(), Fault> {
    let mount = Mount::of(conditions);
    if let Some(oscillation) = conditions.oscillation {
        if conditions.spring.is_some() {
            let problem = "the body is both on springs and shaken";
            return Err(Fault::new("plant.oscillation", problem, "leave out one of the two"));
        }
        let speed = oscillation.peak_speed();
        if speed > FASTEST {
            return Err(Fault::new(
                "plant.oscillation",
                format!("the body would reach {speed:.2} U, and the limit is {FASTEST} U"),
                "lower `amplitude` or `frequency`",
            ));
        }
    }
    if mount.moves() && settings.does(Analysis::Stability) {
        return Err(Fault::new(
            if mount.is_on_springs() { "plant.spring" } else { "plant.oscillation" },
            "the steady flow, its eigenmodes and the linear model are those of a fixed body, and \
             this one moves",
            "leave this table out; or run the case in time, with no `lqg` controller",
        ));
    }
    for (index, actuator) in settings.actuator.iter().enumerate() {
        if let ActuatorKind::Force { component } = actuator.kind
            && !(mount.is_on_springs() && mount.moves_along(component))
        {
            return Err(Fault::new(
                settings.actuator_key(index).join("kind"),
                "the body is not free to move along this force",
                "put the body on springs, with a `plant.spring.free` that holds the force's \
                 `component`",
            ));
        }
    }
    for (index, sensor) in settings.sensors.iter().enumerate() {
        if sensed_motion(sensor.kind).is_some() && !mount.moves() {
            return Err(Fault::new(
                Key::from("sensors").join(index).join("kind"),
                "the body is fixed",
                "add [plant.spring] or [plant.oscillation]",
            ));
        }
    }
    Ok(())
}
