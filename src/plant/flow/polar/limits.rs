//! The cases that the polar solver refuses.

use wakelab_controller::Stage;
use wakelab_solver::polar::{Grid, RADIUS, SPONGE_START};

use super::layout::Layout;
use super::linear::{LONGEST_INTERVAL, SHORTEST_INTERVAL};
use super::steady_problem::steady_grid;
use crate::case::key::Key;
use crate::case::{Analysis, Cylinder, Fault, Point, Settings};
use crate::plant::flow::sensors::{self, Probe};

/// The greatest speeds that the presets are made for, in U.
const FASTEST_TRANSPIRATION: f64 = 0.5;
const FASTEST_JET: f64 = 2.5;
const FASTEST_SURFACE: f64 = 6.0;

/// `stages` are those for which the run sets up a flow.
pub fn check(cylinder: &Cylinder, settings: &Settings, stages: &[Stage]) -> Result<(), Fault> {
    check_angles(cylinder)?;
    check_speeds(cylinder, settings)?;
    let suits_model = (SHORTEST_INTERVAL..=LONGEST_INTERVAL).contains(&settings.control.interval);
    if settings.does(Analysis::Linear) && !suits_model {
        return Err(Fault::new(
            "control.interval",
            "no linear model is made for this interval",
            format!("use one from {SHORTEST_INTERVAL} to {LONGEST_INTERVAL}"),
        ));
    }
    check_probes(cylinder, settings, stages)
}

fn check_angles(cylinder: &Cylinder) -> Result<(), Fault> {
    let Some(angles) = cylinder.grid.and_then(|grid| grid.angles) else {
        return Ok(());
    };
    let allowed = Grid::allowed_angles(angles);
    if allowed != angles {
        let problem = format!("{angles} angles is odd, or has a prime factor above 5");
        return Err(Fault::new("plant.grid.angles", problem, format!("use {allowed}")));
    }
    Ok(())
}

fn check_speeds(cylinder: &Cylinder, settings: &Settings) -> Result<(), Fault> {
    let actuation = Layout::new(settings, cylinder, Stage::Evaluation).actuation;
    for (place, speed, limit) in [
        ("through the wall", actuation.transpiration, FASTEST_TRANSPIRATION),
        ("through a slot", actuation.jet_speed, FASTEST_JET),
        ("along the wall", actuation.surface_speed, FASTEST_SURFACE),
    ] {
        if speed > limit {
            return Err(Fault::new(
                "actuator",
                format!("the speed {place} can reach {speed:.2} U, and the limit is {limit} U"),
                "narrow the actuator's range with `min` and `max`",
            ));
        }
    }
    Ok(())
}

/// Each probe must lie between the wall and the sponge of every grid that reads it.
fn check_probes(cylinder: &Cylinder, settings: &Settings, stages: &[Stage]) -> Result<(), Fault> {
    let mut reach = f64::INFINITY;
    for &stage in stages {
        reach = reach.min(Layout::new(settings, cylinder, stage).sponge_radius());
    }
    if settings.does(Analysis::Linear) {
        reach = reach.min(SPONGE_START * steady_grid(cylinder, settings).outer_radius);
    }
    for Probe { index, at: Point { x, y } } in sensors::probes(settings) {
        if !(RADIUS..=reach).contains(&x.hypot(y)) {
            return Err(Fault::new(
                Key::from("sensors").join(index).join("x"),
                format!("the probe at ({x}, {y}) is outside the simulated fluid"),
                format!("put it between {RADIUS} and {reach:.1} D from the cylinder's centre"),
            ));
        }
    }
    Ok(())
}
