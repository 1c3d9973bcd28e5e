//! The steady flow of a case and its eigenmodes, computed and stored.

use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};

use wakelab_numerics::last_rising_zero;
use wakelab_solver::polar::{Eigenmode, Flow, Grid, RADIUS, Watcher};
use wakelab_store::{BaseFlow, Eigenvalue, FIELDS, FieldSet, RunFolder, Stability, write_json};

use super::linear::{self, OperatingPoint};
use super::solver::mesh_of;
use super::steady_problem::{SteadyCase, steady_grid};
use super::warnings;
use crate::case::{Analysis, Cylinder, Settings};
use crate::plant::kind::StabilityAnalysis;
use crate::progress::Progress;
use crate::trouble::{Result, Trouble};

/// The processor time of Newton's method on one ring, divided by the cube of the ring's unknowns.
const NEWTON_SECONDS: f64 = 5e-8;
/// The processor time of Arnoldi's iteration on one ring, divided by the square of the ring's unknowns.
const ARNOLDI_SECONDS: f64 = 1.6e-5;
/// The processor time of a response for one node and one D/U.
const RESPONSE_SECONDS: f64 = 1e-6;

impl StabilityAnalysis for Cylinder {
    fn describe_steady_grid(&self, settings: &Settings) -> String {
        let Grid { rings, angles, outer_radius, .. } = steady_grid(self, settings);
        format!(
            "The steady flow has {rings} rings × at least {angles} angles out to {outer_radius} D."
        )
    }

    fn doubts(&self, settings: &Settings) -> Vec<String> {
        warnings::of_steady_grid(self, settings)
    }

    fn seconds(&self, settings: &Settings) -> f64 {
        let mut case = SteadyCase::new(self, settings);
        let problem = case.problem();
        // The angles follow the wake's length, which is not known yet. This is about the length
        // without control.
        let wake_length = (self.reynolds / 16.0).min(18.0);
        let angles = (problem.angles_per_length * wake_length).max(problem.grid.angles as f64);
        let unknowns = if problem.is_symmetric() { angles / 3.0 } else { angles / 1.5 };

        let mut ring_seconds = NEWTON_SECONDS * unknowns.powi(3);
        if settings.stability.modes > 0 {
            ring_seconds += ARNOLDI_SECONDS * unknowns.powi(2);
        }
        if settings.does(Analysis::Linear) {
            let responses = 2.0 * (settings.actuator.len() + 1) as f64;
            let simulated_time = responses * linear::duration(settings, 0.0);
            ring_seconds += RESPONSE_SECONDS * simulated_time * angles;
        }
        ring_seconds * problem.grid.rings as f64
    }

    fn run(&self, settings: &Settings, folder: &RunFolder, progress: &Progress) -> Result<()> {
        let mut case = SteadyCase::new(self, settings);
        let action = case.action.clone();
        let problem = case.problem();
        let steady = as_task(progress, "finding the steady flow", |watch| problem.solve(watch))?;
        let flow = steady.flow();
        let base_flow = describe(&flow, &steady.coarser, &action);
        if let Some(fault) = base_flow.grid_fault() {
            return Err(Trouble::failed(
                format!("the steady flow did not converge with the grid: {fault}"),
                "raise `plant.resolution` or `stability.angles`, or lower `plant.reynolds`",
            ));
        }

        let mut count = settings.stability.modes;
        if settings.does(Analysis::Linear) {
            // A linear model's poles are checked against the leading mode.
            count = count.max(1);
        }
        let mut modes = Vec::new();
        if count > 0 {
            let find = |watch: Watcher| steady.eigenmodes(count, watch);
            modes = as_task(progress, "finding its eigenmodes", find)?;
        }
        fields(&flow, &modes).write(&folder.stability_fields(), "", &settings.to_toml())?;
        let eigenvalues = modes.iter().map(eigenvalue).collect();
        let stability = Stability { base_flow, eigenvalues };
        write_json(&folder.stability(), &stability)?;

        if settings.does(Analysis::Linear) {
            let flow = steady.flow_dividing(settings.control.interval)?;
            let point = OperatingPoint { flow, action, modes: &stability.eigenvalues };
            linear::fit_and_store(self, settings, point, folder, progress)?;
        }
        Ok(())
    }
}

/// Does `work` as a task of this name, which shows its progress and can be stopped.
fn as_task<T>(
    progress: &Progress,
    name: &str,
    work: impl FnOnce(Watcher) -> Result<T, wakelab_solver::Error>,
) -> Result<T> {
    let task = progress.task(name, 100);
    let percent_shown = AtomicUsize::new(0);
    let may_go_on = |share_done: f64| {
        let percent = (100.0 * share_done) as usize;
        let before = percent_shown.fetch_max(percent, Relaxed);
        task.advance(percent.saturating_sub(before));
        task.check().is_ok()
    };
    let result = work(&may_go_on)?;
    task.finish();
    Ok(result)
}

fn recirculation_length(flow: &Flow) -> f64 {
    match last_rising_zero(&flow.grid().radii(), &flow.axial_velocity()) {
        Some(end) => end - RADIUS,
        None => 0.0,
    }
}

/// `coarser` is the same flow on a coarser grid, which tells how far it has converged.
fn describe(flow: &Flow, coarser: &Flow, action: &[f64]) -> BaseFlow {
    let forces = flow.forces();
    let mut base = BaseFlow::default();
    base.cd = forces.drag;
    base.cd_pressure = forces.pressure_drag;
    base.cl = forces.lift;
    base.recirculation_length = recirculation_length(flow);
    base.action = action.into();
    base.rings = flow.grid().rings;
    base.angles = flow.grid().angles;
    base.outer_radius = flow.grid().outer_radius;
    base.cd_grid_change = base.cd - coarser.forces().drag;
    base.length_grid_change = base.recirculation_length - recirculation_length(coarser);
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
    let mut set = FieldSet::new(mesh_of(flow));
    let steady = flow.fields();
    let steady = [steady.u, steady.v, steady.vorticity, steady.pressure];
    for ([name, units, _], field) in FIELDS.into_iter().zip(steady) {
        set.push(name, units, field);
    }
    for (index, mode) in modes.iter().enumerate() {
        let prefix = format!("mode{}", index + 1);
        let [u, v] = &mode.velocity;
        let [adjoint_u, adjoint_v] = &mode.adjoint;
        for (name, units, field) in [
            ("u", "U", u),
            ("v", "U", v),
            ("vorticity", "U/D", &mode.vorticity),
            ("adjoint_u", "1/(U D^2)", adjoint_u),
            ("adjoint_v", "1/(U D^2)", adjoint_v),
        ] {
            set.push(format!("{prefix}_{name}_real"), units, field.iter().map(|value| value.re));
            set.push(format!("{prefix}_{name}_imag"), units, field.iter().map(|value| value.im));
        }
        set.push(format!("{prefix}_sensitivity"), "1/D^2", mode.sensitivity.iter().copied());
    }
    set
}
