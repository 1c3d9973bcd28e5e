//! Steady flows and their eigenmodes, against the time step that they must agree with.

use std::f64::consts::TAU;

use ndarray::Array2;
use num_complex::Complex64;
use wakelab_solver::Error;
use wakelab_solver::polar::{Actuation, Boundary, Eigenmode, Flow, Grid, SteadyProblem};

use crate::JETS;

fn problem(reynolds: f64, boundary: Boundary<'_>) -> SteadyProblem<'_> {
    SteadyProblem {
        reynolds,
        grid: Grid { rings: 80, angles: 60, outer_radius: 40.0, wall_slope: 0.9, wake: None },
        angles_per_length: 0.0,
        slots: &JETS,
        boundary,
        // A bold claim of actuation shortens the time step, and so the step's own error.
        actuation: Actuation { transpiration: 0.3, jet_speed: 1.0, ..Actuation::default() },
    }
}

/// None, symmetric with slots, and lopsided with everything.
fn boundaries() -> [Boundary<'static>; 3] {
    let none = Boundary::default();
    [
        none,
        Boundary { transpiration: 0.01, slot_rates: &[-0.02, -0.02], ..none },
        Boundary { transpiration: -0.02, surface_speed: 0.6, slot_rates: &[0.02, -0.01], ..none },
    ]
}

fn run(flow: &mut Flow, time: f64, boundary: &Boundary) {
    (0..(time / flow.time_step()).round() as usize).for_each(|_| flow.step(boundary).unwrap());
}

#[test]
fn the_time_step_leaves_an_unstable_steady_flow_as_it_is() {
    for boundary in boundaries() {
        let mut flow = problem(70.0, boundary).solve(&|_| true).unwrap().flow();
        let before = flow.fields();
        run(&mut flow, 5.0, &boundary);
        let after = flow.fields();
        for change in [after.vorticity - before.vorticity, after.pressure - before.pressure] {
            assert!(change.iter().all(|change| change.abs() < 1e-6), "{boundary:?}");
        }
    }
}

/// `∫ conj(u†)·u dA`, by the trapezoidal rule.
fn amount(mode: &Eigenmode, grid: &Grid, velocity: [&Array2<Complex64>; 2]) -> Complex64 {
    let radii = grid.radii();
    let area = |ring: usize| {
        let width = radii[(ring + 1).min(grid.rings - 1)] - radii[ring.saturating_sub(1)];
        0.5 * width * radii[ring] * TAU / grid.angles as f64
    };
    let along = |axis: usize| -> Complex64 {
        mode.adjoint[axis]
            .indexed_iter()
            .map(|(at, adjoint)| adjoint.conj() * velocity[axis][at] * area(at.0))
            .sum()
    };
    along(0) + along(1)
}

#[test]
fn a_small_kick_grows_at_the_leading_eigenvalue_to_the_size_that_the_adjoint_predicts() {
    for boundary in boundaries() {
        let steady = problem(70.0, boundary).solve(&|_| true).unwrap();
        let mode = &steady.eigenmodes(1, &|_| true).unwrap()[0];
        let (mut flow, base) = (steady.flow(), steady.flow().fields());
        let grid = *flow.grid();
        let itself = amount(mode, &grid, mode.velocity.each_ref());
        assert!((itself - 1.0).norm() < 0.02, "{itself}");

        // The wall turns briefly, which owes nothing to the eigenmode.
        run(&mut flow, 1.0, &Boundary { surface_speed: boundary.surface_speed + 1e-7, ..boundary });
        run(&mut flow, 1.0, &boundary);
        let (kicked, start) = (flow.fields(), flow.time());
        let disturbance =
            [kicked.u - &base.u, kicked.v - &base.v].map(|part| part.mapv(Complex64::from));
        let predicted = 2.0 * amount(mode, &grid, disturbance.each_ref());

        run(&mut flow, 90.0, &boundary);
        let (probe, now) = ((grid.radii().partition_point(|&radius| radius < 3.0), 2), flow.time());
        let [a, b, c, d] = [(); 4].map(|()| {
            let value = flow.fields().v[probe] - base.v[probe];
            run(&mut flow, 2.0, &boundary);
            value
        });
        // Prony's method: a growing wave obeys x₂ = 2·Re(z)·x₁ − |z|²·x₀, with z = e^(λ·gap).
        let (gap, square) = ((flow.time() - now) / 4.0, (b * d - c * c) / (a * c - b * b));
        let measured = Complex64::new(
            0.5 * square.ln(),
            ((c + square * a) / (2.0 * b * square.sqrt())).acos(),
        ) / gap;
        assert!((measured - mode.eigenvalue).norm() < 1e-4, "{measured} for {}", mode.eigenvalue);

        let wave = predicted * mode.velocity[1][probe] * (mode.eigenvalue * (now - start)).exp();
        let later = wave * (mode.eigenvalue * gap).exp();
        assert!((wave.re - a).hypot(later.re - b) < 0.05 * wave.norm(), "{wave} for {a}");
    }
}

#[test]
fn work_stops_on_request() {
    assert_eq!(problem(70.0, Boundary::default()).solve(&|_| false).err(), Some(Error::Stopped));
}
