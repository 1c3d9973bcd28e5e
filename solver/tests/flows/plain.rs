//! The vector kernels and the steady equations, held to the plain step.

use rand::{RngExt, SeedableRng};
use rand_chacha::ChaCha8Rng;
use wakelab_solver::Precision;
use wakelab_solver::polar::plain::{Field, PlainFlow, vorticity_of};
use wakelab_solver::polar::{
    Actuation, Boundary, Discretisation, Flow, Grid, Slot, SteadyProblem, WakeRings,
};

const SLOTS: [Slot; 2] = [Slot { theta: 1.4, width: 0.5 }, Slot { theta: -2.0, width: 0.8 }];

/// The greatest difference, over the greatest value.
fn difference(a: &Field, b: &Field) -> f64 {
    let mut greatest_difference: f64 = 0.0;
    let mut greatest_value: f64 = 0.0;
    for (a, b) in a.iter().flatten().zip(b.iter().flatten()) {
        assert!(a.is_finite() && b.is_finite());
        greatest_difference = greatest_difference.max((a - b).norm());
        greatest_value = greatest_value.max(a.norm());
    }
    greatest_difference / greatest_value
}

#[test]
fn the_kernels_take_the_plain_step_on_any_grid_under_any_boundary() {
    let mut rng = ChaCha8Rng::seed_from_u64(1);
    for trial in 0..12 {
        let (precision, tolerance) =
            if trial % 4 == 3 { (Precision::Single, 1e-3) } else { (Precision::Double, 1e-9) };
        let grid = Grid {
            rings: rng.random_range(40..70),
            angles: Grid::allowed_angles(rng.random_range(24..64)),
            outer_radius: rng.random_range(20.0..60.0),
            wall_slope: rng.random_range(0.5..1.2),
            wake: if trial % 3 == 0 { Some(WakeRings { length: 6.0, count: 12 }) } else { None },
        };
        let discretisation = Discretisation { grid, time_step: 0.012, precision, wall_speed: 1.0 };
        let at_rest = Flow::new(rng.random_range(20.0..150.0), discretisation, &SLOTS).unwrap();
        let mut flow = at_rest.clone();
        let mut plain = PlainFlow::held(&at_rest, &Boundary::default());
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
        let difference = difference(plain.vorticity(), &vorticity_of(&flow));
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
        let mut plain = PlainFlow::held(&steady, &boundary);
        for _ in 0..50 {
            plain.step(&boundary);
        }
        let change = difference(plain.vorticity(), &vorticity_of(&steady));
        assert!(change < 1e-8, "{change:e} under {boundary:?}");
    }
}
