//! How the case holds the cylinder: fixed, on springs, or shaken.

use std::f64::consts::TAU;

use wakelab_numerics::smoothstep;
use wakelab_solver::polar::Flow;
use wakelab_solver::{self as solver, Motion};

use crate::case::key::Key;
use crate::case::{
    ActuatorKind, Analysis, Component, Cost, Cylinder, Fault, Freedom, Oscillation, SensorKind,
    Settings, Spring, require,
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
/// BDF3 makes an oscillator grow by (ω·dt)⁴/4 in each step. This many in a period make that harmless.
const STEPS_IN_PERIOD: f64 = 200.0;

#[derive(Clone, Copy, Debug)]
pub enum Mount {
    Fixed,
    Spring(solver::Spring),
    Shaken(Oscillation),
}

impl Mount {
    pub fn of(cylinder: &Cylinder) -> Self {
        match (cylinder.spring, cylinder.oscillation) {
            (Some(spring), _) => Self::Spring(solver::Spring {
                mass_ratio: spring.mass_ratio,
                angular_frequency: TAU / spring.reduced_velocity,
                damping_ratio: spring.damping_ratio,
                free: [spring.free != Freedom::Y, spring.free != Freedom::X],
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

    pub fn longest_step(&self) -> f64 {
        match self {
            Self::Fixed => f64::INFINITY,
            Self::Spring(spring) => TAU / spring.angular_frequency / STEPS_IN_PERIOD,
            Self::Shaken(oscillation) => 1.0 / oscillation.frequency / STEPS_IN_PERIOD,
        }
    }

    /// The motion at this `time` after the body's release. Shaking sets in over its first period.
    pub fn motion(&self, time: f64, force: [f64; 2]) -> Motion {
        match *self {
            Self::Fixed => Motion::Fixed,
            Self::Spring(spring) => Motion::Free(spring, force),
            Self::Shaken(Oscillation { amplitude, frequency, direction }) => {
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
        let axes = [Component::X, Component::Y].into_iter().filter(|&axis| self.moves_along(axis));
        let farthest_squared: f64 = axes.map(|axis| FARTHEST[axis.axis()].powi(2)).sum();
        cost.drag_weight * GREATEST_DRAG + cost.vibration_weight * farthest_squared
    }

    /// Stops a free body that has gone farther or faster than the grid was made for.
    pub fn check(&self, flow: &Flow, time: f64) -> Result<()> {
        let Self::Spring(_) = self else { return Ok(()) };
        let ([x, y], [u, v]) = (flow.body_position(), flow.body_velocity());
        let problem = if x.abs() > FARTHEST[0] {
            format!("drifted more than {} D along the stream", FARTHEST[0])
        } else if y.abs() > FARTHEST[1] {
            format!("swung more than {} D across the stream", FARTHEST[1])
        } else if u * u + v * v > FASTEST.powi(2)
            || (1.0 - u).powi(2) + v * v > (1.0 + ADDED_STREAM).powi(2)
        {
            format!(
                "moved faster than {FASTEST} U, or met a stream of over {} U",
                1.0 + ADDED_STREAM
            )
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
pub fn describe(cylinder: &Cylinder) -> String {
    match (cylinder.spring, cylinder.oscillation) {
        (Some(Spring { mass_ratio, reduced_velocity, .. }), _) => {
            format!(", on springs with m* = {mass_ratio} and Ur = {reduced_velocity}")
        }
        (None, Some(Oscillation { amplitude, frequency, .. })) => {
            format!(", shaken by {amplitude} D at the frequency {frequency}")
        }
        (None, None) => String::new(),
    }
}

/// The settings that can do nothing, as this body is held.
pub fn warnings(cylinder: &Cylinder, settings: &Settings) -> Vec<String> {
    let (mount, mut warnings) = (Mount::of(cylinder), Vec::new());
    for (index, sensor) in settings.sensors.iter().enumerate() {
        if let SensorKind::Displacement { component } | SensorKind::BodyVelocity { component } =
            sensor.kind
            && !mount.moves_along(component)
        {
            warnings.push(format!(
                "Sensor {index} always reads zero, since the body does not move \
                that way. Change its `component`."
            ));
        }
    }
    if matches!(mount, Mount::Shaken(_)) && settings.cost.vibration_weight > 0.0 {
        warnings.push(
            "No action changes a shaken body's motion, so cost.vibration_weight only adds a constant. \
             Use [plant.spring], or leave the key out.".into(),
        );
    }
    warnings
}

/// Refuses what needs a body that moves in another way, or one that does not move.
pub fn check(cylinder: &Cylinder, settings: &Settings) -> Result<(), Fault> {
    let mount = Mount::of(cylinder);
    if let Some(oscillation) = cylinder.oscillation {
        let problem = "the body is both on springs and shaken";
        require(
            cylinder.spring.is_none(),
            "plant.oscillation",
            problem,
            "leave out one of the two",
        )?;
        let speed = oscillation.peak_speed();
        let problem = format!("the body would reach {speed:.2} U, and the limit is {FASTEST} U");
        require(
            speed <= FASTEST,
            "plant.oscillation",
            problem,
            "lower `amplitude` or `frequency`",
        )?;
    }
    require(
        !(mount.moves() && settings.does(Analysis::Stability)),
        if cylinder.spring.is_some() { "plant.spring" } else { "plant.oscillation" },
        "the steady flow, its eigenmodes and the linear model are those of a fixed body, and this \
         one moves",
        "leave this table out; or run the case in time, with no `lqg` controller",
    )?;
    for (index, actuator) in settings.actuator.iter().enumerate() {
        if let ActuatorKind::Force { component } = actuator.kind {
            require(
                matches!(mount, Mount::Spring(spring) if spring.free[component.axis()]),
                settings.actuator_key(index).join("kind"),
                "the body is not free to move along this force",
                "put the body on springs, with a `plant.spring.free` that holds the force's \
                 `component`",
            )?;
        }
    }
    settings.sensors.iter().enumerate().try_for_each(|(index, sensor)| {
        let reads_body = matches!(
            sensor.kind,
            SensorKind::Displacement { .. } | SensorKind::BodyVelocity { .. }
        );
        let key = Key::from("sensors").join(index).join("kind");
        require(
            mount.moves() || !reads_body,
            key,
            "the body is fixed",
            "add [plant.spring] or [plant.oscillation]",
        )
    })
}
