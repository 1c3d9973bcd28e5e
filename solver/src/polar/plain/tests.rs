//! The vector kernels and the steady equations, held to the plain step.

use rand::{RngExt, SeedableRng};
use rand_chacha::ChaCha8Rng;

use super::*;
use crate::Precision;
use crate::polar::kernel::Quantity;
use crate::polar::{Actuation, Discretisation, Flow, Grid, SteadyProblem, WakeRings};

const SLOTS: [Slot; 2] = [Slot { theta: 1.4, width: 0.5 }, Slot { theta: -2.0, width: 0.8 }];

fn vorticity(flow: &Flow) -> Field {
    let profile =
        |k| (0..flow.grid().rings).map(move |j| flow.stepper.get(Quantity::Vorticity, j, k));
    (0..flow.grid().modes()).map(|k| profile(k).collect()).collect()
}

/// A plain flow that has always been `flow` under `boundary`.
fn held<'a>(flow: &'a Flow, boundary: &Boundary) -> PlainFlow<'a> {
    let nothing =
        Level { vorticity: vec![], radial_flux: vec![], angular_flux: vec![], surface_speed: 0.0 };
    let mut plain =
        PlainFlow { scheme: &flow.scheme, slots: &SLOTS, past: [(); 3].map(|()| nothing.clone()) };
    plain.past = [(); 3].map(|()| plain.advect(vorticity(flow), boundary));
    plain
}

/// The greatest difference, over the greatest value.
fn difference(a: &Field, b: &Field) -> f64 {
    let pairs = || a.iter().flatten().zip(b.iter().flatten());
    let greatest = |values: Vec<f64>| values.into_iter().max_by(f64::total_cmp).unwrap();
    greatest(pairs().map(|(a, b)| (a - b).norm()).collect())
        / greatest(pairs().map(|(a, _)| a.norm()).collect())
}

#[test]
fn the_kernels_take_the_plain_step_on_any_grid_under_any_boundary() {
    let mut rng = ChaCha8Rng::seed_from_u64(1);
    for trial in 0..12 {
        let (precision, tolerance) =
            [(Precision::Double, 1e-9), (Precision::Single, 1e-3)][usize::from(trial % 4 == 3)];
        let grid = Grid {
            rings: rng.random_range(40..70),
            angles: Grid::allowed_angles(rng.random_range(24..64)),
            outer_radius: rng.random_range(20.0..60.0),
            wall_slope: rng.random_range(0.5..1.2),
            wake: (trial % 3 == 0).then_some(WakeRings { length: 6.0, count: 12 }),
        };
        let discretisation = Discretisation { grid, time_step: 0.012, precision, wall_speed: 1.0 };
        let at_rest = Flow::new(rng.random_range(20.0..150.0), discretisation, &SLOTS).unwrap();
        let (mut flow, mut plain) = (at_rest.clone(), held(&at_rest, &Boundary::default()));
        let frequencies: [f64; 5] = std::array::from_fn(|_| rng.random_range(-4.0..4.0));
        for step in 1..=100 {
            let [a, b, c, d, e] =
                frequencies.map(|frequency| (0.012 * f64::from(step) * frequency).sin());
            let boundary = Boundary {
                transpiration: 0.1 * a,
                surface_speed: b,
                slot_rates: &[0.04 * c, 0.04 * d],
                stream_speed: 1.0,
                stream_angle: 0.3 * e,
            };
            flow.step(&boundary).unwrap();
            plain.step(&boundary);
        }
        let difference = difference(&plain.past[0].vorticity, &vorticity(&flow));
        assert!(difference < tolerance, "{difference:e} on {discretisation:?}");
    }
}

#[test]
fn a_solution_of_the_steady_equations_is_a_fixed_point_of_the_plain_step() {
    let still = Boundary::default();
    for boundary in [
        still,
        Boundary { transpiration: -0.03, surface_speed: 0.5, slot_rates: &[0.02, -0.01], ..still },
    ] {
        let problem = SteadyProblem {
            reynolds: 60.0,
            grid: Grid { rings: 56, angles: 48, outer_radius: 30.0, wall_slope: 0.9, wake: None },
            angles_per_length: 0.0,
            slots: &SLOTS,
            boundary,
            actuation: Actuation::default(),
        };
        let steady = problem.solve(&|_| true).unwrap().flow();
        let mut plain = held(&steady, &boundary);
        (0..50).for_each(|_| plain.step(&boundary));
        let change = difference(&plain.past[0].vorticity, &vorticity(&steady));
        assert!(change < 1e-8, "{change:e} under {boundary:?}");
    }
}
