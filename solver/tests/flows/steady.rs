//! Steady flows and their eigenmodes, against the time step that they must agree with.

use std::f64::consts::TAU;
use std::sync::LazyLock;

use faer::{Col, ColRef};
use ndarray::Array2;
use num_complex::Complex64;
use rand::{RngExt, SeedableRng};
use rand_chacha::ChaCha8Rng;
use wakelab_solver::Error;
use wakelab_solver::polar::{
    Actuation, Boundary, Eigenmode, Family, Flow, Grid, Operator, SteadyFlow, SteadyProblem,
};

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

/// A still wall, a symmetric one with slots, and a lopsided one that does everything.
fn boundaries() -> [Boundary<'static>; 3] {
    let none = Boundary::default();
    [
        none,
        Boundary { transpiration: 0.01, slot_rates: &[-0.02, -0.02], ..none },
        Boundary { transpiration: -0.02, surface_speed: 0.6, slot_rates: &[0.02, -0.01], ..none },
    ]
}

/// The unstable steady flow under each of [`boundaries`]. They are dear, so the tests share them.
static STEADY_FLOWS: LazyLock<[SteadyFlow; 3]> = LazyLock::new(|| {
    boundaries().map(|boundary| problem(70.0, boundary).solve(&|_| true).unwrap())
});

fn run(flow: &mut Flow, time: f64, boundary: &Boundary) {
    let steps = (time / flow.time_step()).round() as usize;
    for _ in 0..steps {
        flow.step(boundary).unwrap();
    }
}

#[test]
fn the_time_step_leaves_an_unstable_steady_flow_as_it_is() {
    for (boundary, steady) in boundaries().into_iter().zip(&*STEADY_FLOWS) {
        let mut flow = steady.flow();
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

/// The λ of a growing wave from four samples that lie `gap` apart, by Prony's method: they obey
/// `x₂ = 2·Re(z)·x₁ − |z|²·x₀`, with `z = e^(λ·gap)`.
fn eigenvalue_from([a, b, c, d]: [f64; 4], gap: f64) -> Complex64 {
    let square = (b * d - c * c) / (a * c - b * b);
    let cosine = (c + square * a) / (2.0 * b * square.sqrt());
    Complex64::new(0.5 * square.ln(), cosine.acos()) / gap
}

#[test]
fn a_small_kick_grows_at_the_leading_eigenvalue_to_the_size_that_the_adjoint_predicts() {
    for (boundary, steady) in boundaries().into_iter().zip(&*STEADY_FLOWS) {
        let mode = &steady.eigenmodes(1, &|_| true).unwrap()[0];
        let mut flow = steady.flow();
        let base = flow.fields();
        let grid = *flow.grid();
        let itself = amount(mode, &grid, mode.velocity.each_ref());
        assert!((itself - 1.0).norm() < 0.02, "{itself}");

        // The wall turns briefly, which owes nothing to the eigenmode.
        run(&mut flow, 1.0, &Boundary { surface_speed: boundary.surface_speed + 1e-7, ..boundary });
        run(&mut flow, 1.0, &boundary);
        let kicked = flow.fields();
        let start = flow.time();
        let disturbance =
            [kicked.u - &base.u, kicked.v - &base.v].map(|part| part.mapv(Complex64::from));
        let predicted = 2.0 * amount(mode, &grid, disturbance.each_ref());

        run(&mut flow, 90.0, &boundary);
        let now = flow.time();
        let probe = (grid.radii().partition_point(|&radius| radius < 3.0), 2);
        let mut samples = [0.0; 4];
        for sample in &mut samples {
            *sample = flow.fields().v[probe] - base.v[probe];
            run(&mut flow, 2.0, &boundary);
        }
        let gap = (flow.time() - now) / 4.0;
        let measured = eigenvalue_from(samples, gap);
        assert!((measured - mode.eigenvalue).norm() < 1e-4, "{measured} for {}", mode.eigenvalue);

        let wave = predicted * mode.velocity[1][probe] * (mode.eigenvalue * (now - start)).exp();
        let later = wave * (mode.eigenvalue * gap).exp();
        let [a, b, ..] = samples;
        assert!((wave.re - a).hypot(later.re - b) < 0.05 * wave.norm(), "{wave} for {a}");
    }
}

#[test]
fn the_adjoint_passes_the_dot_product_test() {
    let mut rng = ChaCha8Rng::seed_from_u64(1);
    let dot = |a: &[f64], b: Col<f64>| -> f64 { a.iter().zip(b.iter()).map(|(a, b)| a * b).sum() };
    for (surface_speed, family) in
        [(0.0, Family::Antisymmetric), (0.0, Family::Symmetric), (0.7, Family::All)]
    {
        let problem = SteadyProblem {
            reynolds: 50.0,
            grid: Grid { rings: 32, angles: 36, outer_radius: 30.0, wall_slope: 0.9, wake: None },
            angles_per_length: 0.0,
            slots: &[],
            boundary: Boundary { transpiration: -0.03, surface_speed, ..Boundary::default() },
            actuation: Actuation::default(),
        };
        let propagator = problem.solve(&|_| true).unwrap().propagator(family).unwrap();
        let mut random_vector = || -> Vec<f64> {
            (0..propagator.dimension()).map(|_| rng.random_range(-1.0..1.0)).collect()
        };
        let x = random_vector();
        let y = random_vector();
        let forward = dot(&y, propagator.step(Operator::Direct, ColRef::from_slice(&x)));
        let backward = dot(&x, propagator.step(Operator::Adjoint, ColRef::from_slice(&y)));
        assert!((forward / backward - 1.0).abs() < 1e-9, "{family:?}: {forward} and {backward}");
    }
}

#[test]
fn work_stops_on_request() {
    assert_eq!(problem(70.0, Boundary::default()).solve(&|_| false).err(), Some(Error::Stopped));
}
