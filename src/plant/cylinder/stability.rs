//! The steady flow of a case and its eigenmodes, computed and stored.

use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};

use wakelab_numerics::last_rising_zero;
use wakelab_solver as solver;
use wakelab_solver::polar::{Eigenmode, Flow, Grid, RADIUS, SteadyProblem, Watcher};
use wakelab_store::{
    BaseFlow, Eigenvalue, FIELDS, FieldSet, Mesh, PolarMesh, RunFolder, Stability, write_json,
};

use super::actuators::Actuators;
use super::linear;
use crate::case::{Analysis, Cylinder, Settings};
use crate::plant::kind::StabilityAnalysis;
use crate::progress::Progress;
use crate::trouble::{Result, Trouble};

/// On one ring, for the cube of a block's size.
const NEWTON_SECONDS: f64 = 5e-8;
/// On one ring, for the square of a block's size.
const ARNOLDI_SECONDS: f64 = 1.6e-5;

/// For one point of the grid and one D/U.
const RESPONSE_SECONDS: f64 = 1e-6;

/// The action of the case's constant controller, if it has one.
fn steady_action(settings: &Settings) -> Vec<f64> {
    settings.steady_actions().pop().map_or(settings.problem().zero(), |(_, action)| action)
}

/// Gives `work` the problem of the case's steady flow.
fn with_problem<T>(
    cylinder: &Cylinder,
    settings: &Settings,
    work: impl FnOnce(SteadyProblem) -> T,
) -> T {
    let (actuators, action) = (Actuators::new(settings), steady_action(settings));
    let ranges: Vec<[f64; 2]> = action.iter().map(|&value| [value; 2]).collect();
    let mut actuation = actuators.actuation(&ranges);
    // Slots that stay shut need no angles.
    let opens = actuation.jet_speed > 0.0 || settings.does(Analysis::Linear);
    actuation.slot_width = actuation.slot_width.filter(|_| opens);
    let (slots, mut slot_rates, by_hand) = (actuators.slots(), Vec::new(), &settings.stability);
    let boundary = actuators.boundary(action.into_iter(), &mut slot_rates);
    let mut problem =
        SteadyProblem::preset(cylinder.resolution, cylinder.reynolds, &slots, boundary, actuation);
    problem.grid.rings = by_hand.rings.unwrap_or(problem.grid.rings);
    problem.grid.outer_radius = by_hand.outer_radius.unwrap_or(problem.grid.outer_radius);
    if let Some(angles) = by_hand.angles {
        (problem.grid.angles, problem.angles_per_length) = (Grid::allowed_angles(angles), 0.0);
    }
    work(problem)
}

/// The steady flow's grid, with the fewest angles that it may have.
pub fn steady_grid(cylinder: &Cylinder, settings: &Settings) -> Grid {
    with_problem(cylinder, settings, |problem| problem.grid)
}

/// Does `work` as a task of this name.
fn watched<T>(
    progress: &Progress,
    name: &str,
    work: impl FnOnce(Watcher) -> Result<T, solver::Error>,
) -> Result<T> {
    let (task, shown) = (progress.task(name, 100), AtomicUsize::new(0));
    let result = work(&|share| {
        let percent = (100.0 * share) as usize;
        task.advance(percent.saturating_sub(shown.fetch_max(percent, Relaxed)));
        task.check().is_ok()
    })?;
    task.finish();
    Ok(result)
}

fn length(flow: &Flow) -> f64 {
    last_rising_zero(&flow.grid().radii(), &flow.axial_velocity()).map_or(0.0, |end| end - RADIUS)
}

fn describe(flow: &Flow, coarser: &Flow, action: &[f64]) -> BaseFlow {
    let (forces, &Grid { rings, angles, outer_radius, .. }) = (flow.forces(), flow.grid());
    let mut base = BaseFlow::default();
    base.cd = forces.drag;
    base.cd_pressure = forces.pressure_drag;
    base.cl = forces.lift;
    base.recirculation_length = length(flow);
    base.action = action.into();
    (base.rings, base.angles, base.outer_radius) = (rings, angles, outer_radius);
    base.cd_grid_change = base.cd - coarser.forces().drag;
    base.length_grid_change = base.recirculation_length - length(coarser);
    base
}

fn eigenvalue(mode: &Eigenmode) -> Eigenvalue {
    let mut value = Eigenvalue::default();
    value.growth_rate = mode.eigenvalue.re;
    value.angular_frequency = mode.eigenvalue.im.abs();
    value.wavemaker = mode.wavemaker;
    value.isolated = mode.is_isolated;
    value
}

fn fields(flow: &Flow, modes: &[Eigenmode]) -> FieldSet {
    let mut set = FieldSet::new(Mesh::Polar(PolarMesh {
        radii: flow.grid().radii(),
        thetas: flow.grid().thetas(),
    }));
    let steady = flow.fields();
    for ([name, units, _], field) in
        FIELDS.into_iter().zip([steady.u, steady.v, steady.vorticity, steady.pressure])
    {
        set.push(name, units, field);
    }
    for (number, mode) in (1..).zip(modes) {
        let ([u, v], [adjoint_u, adjoint_v]) = (&mode.velocity, &mode.adjoint);
        for (name, units, field) in [
            ("u", "U", u),
            ("v", "U", v),
            ("vorticity", "U/D", &mode.vorticity),
            ("adjoint_u", "1/(U D^2)", adjoint_u),
            ("adjoint_v", "1/(U D^2)", adjoint_v),
        ] {
            set.push(
                format!("mode{number}_{name}_real"),
                units,
                field.iter().map(|value| value.re),
            );
            set.push(
                format!("mode{number}_{name}_imag"),
                units,
                field.iter().map(|value| value.im),
            );
        }
        set.push(format!("mode{number}_sensitivity"), "1/D^2", mode.sensitivity.iter().copied());
    }
    set
}

impl StabilityAnalysis for Cylinder {
    /// The grid follows the wake's length, which is not known yet; this takes it without control.
    fn seconds(&self, settings: &Settings) -> f64 {
        with_problem(self, settings, |problem| {
            let bubble = (self.reynolds / 16.0).min(18.0);
            let angles = (problem.angles_per_length * bubble).max(problem.grid.angles as f64);
            let block = angles / if problem.is_symmetric() { 3.0 } else { 1.5 };
            let arnoldi = ARNOLDI_SECONDS * block.powi(2) * settings.stability.modes.min(1) as f64;
            let responses = match settings.does(Analysis::Linear) {
                true => {
                    2.0 * (settings.actuator.len() + 1) as f64 * linear::duration(settings, 0.0)
                }
                false => 0.0,
            };
            (NEWTON_SECONDS * block.powi(3) + arnoldi + RESPONSE_SECONDS * responses * angles)
                * problem.grid.rings as f64
        })
    }

    fn run(&self, settings: &Settings, folder: &RunFolder, progress: &Progress) -> Result<()> {
        with_problem(self, settings, |problem| {
            let steady =
                watched(progress, "finding the steady flow", |watch| problem.solve(watch))?;
            let flow = steady.flow();
            let base_flow = describe(&flow, &steady.coarser, &steady_action(settings));
            if let Some(fault) = base_flow.grid_fault() {
                return Err(Trouble::failed(
                    format!("the steady flow did not converge with the grid: {fault}"),
                    "raise `plant.resolution` or `stability.angles`, or lower `plant.reynolds`",
                ));
            }
            // A linear model is held to the leading mode.
            let modes = match settings.stability.modes.max(settings.does(Analysis::Linear).into()) {
                0 => Vec::new(),
                count => watched(progress, "finding its eigenmodes", |watch| {
                    steady.eigenmodes(count, watch)
                })?,
            };
            fields(&flow, &modes).write(&folder.stability_fields(), "", &settings.to_toml())?;
            let stability =
                Stability { base_flow, eigenvalues: modes.iter().map(eigenvalue).collect() };
            write_json(&folder.stability(), &stability)?;
            if !settings.does(Analysis::Linear) {
                return Ok(());
            }
            let flow = steady.flow_dividing(settings.control.interval)?;
            linear::store(
                (self, settings),
                (flow, steady_action(settings), &stability.eigenvalues),
                folder,
                progress,
            )
        })
    }
}
