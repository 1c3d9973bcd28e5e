//! The steady flow of a case and its eigenmodes, computed and stored.

use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};

use wakelab_postprocess::{BaseFlow, Eigenvalue, Stability, recirculation_length};
use wakelab_solver::{self as solver, Eigenmode, Flow, Watcher};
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

/// In the drag and in the recirculation length. A flow that changes too much is the grid's own.
fn change_with_grid(flow: &Flow, coarser: &Flow) -> Result<[f64; 2], Error> {
    const MOST: [f64; 2] = [0.04, 0.2];
    let [fine, coarse] = [flow, coarser].map(|flow| [flow.forces().drag, length(flow)]);
    let changes = [0, 1].map(|at| fine[at] - coarse[at]);
    if (0..2).all(|at| changes[at].abs() <= MOST[at] * fine[at].abs().max(1.0)) {
        return Ok(changes);
    }
    Err(Error::Failed(format!(
        "the steady flow did not converge with the grid: from {} to {} angles, its Cd changed by {:+.3} and its length by {:+.2} D\n  \
         help: raise `plant.resolution` or `stability.angles`, or lower `plant.reynolds`",
        coarser.grid().angles,
        flow.grid().angles,
        changes[0],
        changes[1]
    )))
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
    let [cd_change, length_change] = change_with_grid(&flow, &steady.coarser)?;
    let modes = match settings.stability.modes {
        0 => Vec::new(),
        count => {
            watched(progress, "finding its eigenmodes", |watch| steady.eigenmodes(count, watch))?
        }
    };
    fields(&flow, &modes).write(&folder.stability_fields(), "", &case.to_toml())?;

    let (forces, grid) = (flow.forces(), flow.grid());
    let mut base_flow = BaseFlow::default();
    (base_flow.cd, base_flow.cd_pressure, base_flow.cl) =
        (forces.drag, forces.pressure_drag, forces.lift);
    (base_flow.recirculation_length, base_flow.action) = (length(&flow), setup.action.clone());
    (base_flow.rings, base_flow.angles, base_flow.outer_radius) =
        (grid.rings, grid.angles, grid.outer_radius);
    (base_flow.cd_grid_change, base_flow.length_grid_change) = (cd_change, length_change);
    let eigenvalue = |mode: &Eigenmode| {
        let mut value = Eigenvalue::default();
        (value.growth_rate, value.angular_frequency) =
            (mode.eigenvalue.re, mode.eigenvalue.im.abs());
        (value.wavemaker, value.isolated) = (mode.wavemaker, mode.is_isolated);
        value
    };
    Ok(write_json(
        &folder.stability(),
        &Stability { base_flow, eigenvalues: modes.iter().map(eigenvalue).collect() },
    )?)
}
