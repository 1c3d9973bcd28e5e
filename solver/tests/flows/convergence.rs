//! The orders of accuracy in radius and in time.

use std::f64::consts::TAU;

use num_complex::Complex64;
use wakelab_solver::Resolution;
use wakelab_solver::polar::{Actuation, Boundary, Discretisation, Flow, RADIUS};

use crate::{Drive, JET_WIDTH, JETS, busy, double, run};

/// With suction `a·R/ν = −3` and no stream, the circulation `Γ = r·u_θ` obeys
/// `Γ_t = ν(Γ_rr + 2Γ_r/r)`, which `exp(σt − λ(r − R))/r` solves for `σ = νλ²`. Returns the
/// greatest error in u_θ, once the surface speed has grown from almost nothing to 1.
fn error_of_spin_up(rings: usize, time_step: f64) -> f64 {
    let reynolds = 20.0;
    let rate = 2.0;
    let end = 12.0;
    let decay = f64::sqrt(rate * reynolds);
    let mut flow = Flow::new(reynolds, double(rings, 24, time_step), &[]).unwrap();
    for step in 1..=(end / time_step).round() as usize {
        let surface_speed = (rate * (step as f64 * time_step - end)).exp();
        let transpiration = -3.0 / (reynolds * RADIUS);
        flow.step(&Boundary {
            transpiration,
            surface_speed,
            stream_speed: 0.0,
            ..Boundary::default()
        })
        .unwrap();
    }
    let exact = |radius: f64| (RADIUS / radius).powi(2) * (-decay * (radius - RADIUS)).exp();
    let fields = flow.fields();
    let mut greatest_error: f64 = 0.0;
    for (ring, radius) in flow.grid().radii().into_iter().enumerate() {
        greatest_error = greatest_error.max((fields.v[(ring, 0)] - exact(radius)).abs());
    }
    greatest_error
}

/// Each error is that of half the step of the one before.
fn assert_order(errors: [f64; 3], order: f64) {
    for pair in errors.windows(2) {
        assert!((pair[0] / pair[1]).log2() > order - 0.25, "{errors:?} is not of order {order}");
    }
}

#[test]
fn an_exact_solution_is_met_to_fourth_order_in_radius() {
    let errors = [33, 65, 129].map(|rings| error_of_spin_up(rings, 5e-4));
    assert_order(errors, 4.0);
    assert!(errors[2] < 1e-6, "{errors:?}");
}

#[test]
fn an_exact_solution_is_met_to_third_order_in_time() {
    assert_order([0.04, 0.02, 0.01].map(|time_step| error_of_spin_up(513, time_step)), 3.0);
}

/// The exact solution has mode 0 alone; here every mode and every term is at work.
#[test]
fn the_whole_flow_converges_at_the_same_orders() {
    let probe = |rings, time_step| {
        let mut flow = Flow::new(40.0, double(rings, 24, time_step), &JETS).unwrap();
        run(&mut flow, 2.0, busy);
        [flow.forces().drag, flow.forces().lift]
    };
    let changes = |values: [[f64; 2]; 4]| {
        [0, 1, 2].map(|i| (values[i][0] - values[i + 1][0]).hypot(values[i][1] - values[i + 1][1]))
    };
    assert_order(changes([129, 257, 513, 1025].map(|rings| probe(rings, 0.001))), 4.0);
    assert_order(changes([0.008, 0.004, 0.002, 0.001].map(|time_step| probe(65, time_step))), 3.0);
}

/// What the forces do under jets that oscillate. The forces at each instant cannot be compared: where
/// the shedding is not locked, its phase drifts apart.
struct Response {
    mean_drag: f64,
    /// The lift's Fourier coefficient at the jets' frequency, up to a constant factor.
    lift: Complex64,
}

const SAMPLE_INTERVAL: f64 = 0.25;

fn response_to_jets(discretisation: Discretisation, frequency: f64) -> Response {
    const SETTLING_TIME: f64 = 20.0;
    const SAMPLES: u32 = 80;
    let mut flow = Flow::new(200.0, discretisation, &JETS).unwrap();
    let jets = |time: f64| {
        let rate = 0.04 * (TAU * frequency * time).sin();
        Drive { slots: [rate, -rate], ..Drive::default() }
    };
    let mut response = Response { mean_drag: 0.0, lift: Complex64::ZERO };
    for sample in 1..=SAMPLES {
        let time = SAMPLE_INTERVAL * f64::from(sample);
        run(&mut flow, SETTLING_TIME + time, jets);
        let forces = flow.forces();
        response.mean_drag += forces.drag / f64::from(SAMPLES);
        response.lift += forces.lift * Complex64::cis(TAU * frequency * time);
    }
    response
}

/// The presets slow the finest modes near the wall. A step five times as short slows none.
#[test]
fn slowed_modes_leave_the_forces_under_unsteady_jets_as_they_are() {
    let actuation = Actuation {
        jet_speed: 0.04 * JETS[0].peak_speed(),
        slot_width: Some(JET_WIDTH),
        ..Actuation::default()
    };
    let preset = Discretisation::preset(Resolution::Draft, 200.0, actuation);
    let steps = (SAMPLE_INTERVAL / preset.time_step).ceil();
    let with_steps = |steps: f64| Discretisation { time_step: SAMPLE_INTERVAL / steps, ..preset };
    for frequency in [0.2, 0.67] {
        let slowed = response_to_jets(with_steps(steps), frequency);
        let exact = response_to_jets(with_steps(5.0 * steps), frequency);
        let drag = (slowed.mean_drag / exact.mean_drag - 1.0).abs();
        let lift = (slowed.lift - exact.lift).norm() / exact.lift.norm();
        // `draft` may miss either by 1%.
        assert!(drag < 1e-3 && lift < 0.01, "{drag:e} and {lift:e} at {frequency}");
    }
}
