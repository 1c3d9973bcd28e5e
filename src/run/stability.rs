//! The steady flow of a case and its eigenmodes, computed and stored.

use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};

use wakelab_postprocess::{BaseFlow, Eigenvalue, Stability, grid_fault, recirculation_length};
use wakelab_solver::{self as solver, Eigenmode, Flow, Grid, Watcher};
use wakelab_store::{FIELDS, FieldSet, RunFolder, write_json};

use crate::Error;
use crate::case::{Case, Plant};
use crate::plant::steady::SteadySetup;
use crate::progress::Progress;

/// Does `work` as a task of this name.
fn watched<T>(
    progress: &Progress,
    name: &str,
    work: impl FnOnce(Watcher) -> Result<T, solver::Error>,
) -> Result<T, Error> {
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
    recirculation_length(&flow.grid().radii(), &flow.axial_velocity())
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
    let mut set =
        FieldSet { radii: flow.grid().radii(), thetas: flow.grid().thetas(), fields: Vec::new() };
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

/// Stores nothing unless everything converges.
pub fn analyse(case: &Case, folder: &RunFolder, progress: &Progress) -> Result<(), Error> {
    let settings = &case.settings;
    let (Plant::Cylinder(cylinder), false) = (&settings.plant, folder.stability().exists()) else {
        return Ok(());
    };
    let setup = SteadySetup::new(settings, cylinder);
    let steady =
        watched(progress, "finding the steady flow", |watch| setup.problem().solve(watch))?;
    let flow = steady.flow();
    let base_flow = describe(&flow, &steady.coarser, &setup.action);
    if let Some(fault) = grid_fault(&base_flow) {
        return Err(Error::Failed(format!(
            "the steady flow did not converge with the grid: {fault}\n  \
             help: raise `plant.resolution` or `stability.angles`, or lower `plant.reynolds`"
        )));
    }
    let modes = match settings.stability.modes {
        0 => Vec::new(),
        count => {
            watched(progress, "finding its eigenmodes", |watch| steady.eigenmodes(count, watch))?
        }
    };
    fields(&flow, &modes).write(&folder.stability_fields(), "", &case.to_toml())?;

    Ok(write_json(
        &folder.stability(),
        &Stability { base_flow, eigenvalues: modes.iter().map(eigenvalue).collect() },
    )?)
}
