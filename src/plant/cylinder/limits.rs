//! The cases that the cylinder refuses.

use wakelab_solver::polar::{Grid, RADIUS, SPONGE_START};

use super::actuators::effect;
use super::layout::Layout;
use super::linear::INTERVALS;
use super::sensors::sensor;
use super::stability::steady_grid;
use crate::case::key::Key;
use crate::case::{Analysis, Cylinder, Fault, Point, Settings, Start, require};
use crate::plant::kind::{Kind, Role, check_devices};

pub fn check(cylinder: &Cylinder, settings: &Settings) -> Result<(), Fault> {
    check_devices(
        settings,
        |_, kind| effect(kind).is_some(),
        |kind| sensor(kind).is_some(),
        "\"forcing\" and \"state\" are for Lorenz, and \"signal\" and \"reading\" for an external plant",
    )?;
    super::body::check(cylinder, settings)?;
    if let Some(angles) = cylinder.grid.and_then(|grid| grid.angles) {
        let allowed = Grid::allowed_angles(angles);
        let problem = format!("{angles} angles is odd, or has a prime factor above 5");
        require(allowed == angles, "plant.grid.angles", problem, format!("use {allowed}"))?;
    }
    let actuation = Layout::new(settings, cylinder, Role::Evaluation).actuation;
    for (what, speed, limit) in [
        ("through the wall", actuation.transpiration, 0.5),
        ("through a slot", actuation.jet_speed, 2.5),
        ("along the wall", actuation.surface_speed, 6.0),
    ] {
        let problem =
            format!("the speed {what} can reach {speed:.2} U, and the limit is {limit} U");
        require(
            speed <= limit,
            "actuator",
            problem,
            "narrow the actuator's range with `min` and `max`",
        )?;
    }

    let [shortest, longest] = INTERVALS;
    require(
        !settings.does(Analysis::Linear)
            || (shortest..=longest).contains(&settings.control.interval),
        "control.interval",
        "no linear model is made for this interval",
        format!("use one from {shortest} to {longest}"),
    )?;

    let sponge = |&role: &Role| Layout::new(settings, cylinder, role).sponge_radius();
    let steady = settings
        .does(Analysis::Linear)
        .then(|| SPONGE_START * steady_grid(cylinder, settings).outer_radius);
    let reach =
        cylinder.roles(settings).iter().map(sponge).chain(steady).fold(f64::INFINITY, f64::min);
    for (index, one) in settings.sensors.iter().enumerate() {
        let Some(Point { x, y }) = sensor(one.kind).and_then(|sensor| sensor.position) else {
            continue;
        };
        require(
            (RADIUS..=reach).contains(&x.hypot(y)),
            Key::from("sensors").join(index).join("x"),
            format!("the probe at ({x}, {y}) is outside the simulated fluid"),
            format!("put it between {RADIUS} and {reach:.1} D from the cylinder's centre"),
        )?;
    }
    require(
        settings.learners().next().is_none() || cylinder.start == Start::Developed,
        "plant.start",
        "a learner needs a developed wake",
        "use \"developed\", or replay a saved policy",
    )
}
