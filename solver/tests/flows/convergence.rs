use std::f64::consts::TAU;

use wakelab_solver::Resolution;
use wakelab_solver::polar::{Actuation, Boundary, Discretisation, Flow, RADIUS};

use crate::{Drive, JET_WIDTH, JETS, busy, double, run};

/// With suction `a·R/ν = −3` and no stream, the circulation `Γ = r·u_θ` obeys
/// `Γ_t = ν(Γ_rr + 2Γ_r/r)`, which `exp(σt − λ(r − R))/r` solves for `σ = νλ²`. Returns the
/// greatest error in u_θ, once the surface speed has grown from almost nothing to 1.
fn error_of_spin_up(rings: usize, time_step: f64) -> f64 {
    let (reynolds, rate, end) = (20.0, 2.0, 12.0);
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
    let along_axis = flow.fields().v.column(0).to_vec();
    flow.grid()
        .radii()
        .into_iter()
        .zip(along_axis)
        .map(|(radius, v)| (v - exact(radius)).abs())
        .fold(0.0, f64::max)
}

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

/// The presets slow the finest modes near the wall. A step five times as short slows none.
#[test]
fn slowed_modes_leave_the_forces_under_unsteady_jets_as_they_are() {
    let actuation = Actuation {
        jet_speed: 0.04 * JETS[0].peak_speed(),
        slot_width: Some(JET_WIDTH),
        ..Actuation::default()
    };
    let preset = Discretisation::preset(Resolution::Draft, 200.0, actuation);
    let steps = (0.25 / preset.time_step).ceil();
    for frequency in [0.2, 0.67] {
        let [slowed, exact] = [1.0, 5.0].map(|shorter| {
            let time_step = 0.25 / (steps * shorter);
            let mut flow = Flow::new(200.0, Discretisation { time_step, ..preset }, &JETS).unwrap();
            let jets = |time: f64| {
                let rate = 0.04 * (TAU * frequency * time).sin();
                Drive { slots: [rate, -rate], ..Drive::default() }
            };
            run(&mut flow, 20.0, jets);
            let sample = |index: u32| {
                run(&mut flow, 20.0 + 0.25 * f64::from(index), jets);
                flow.forces()
            };
            (1..=80).map(sample).collect::<Vec<_>>()
        });
        // Not the forces at each instant: where the shedding is not locked, its phase drifts apart.
        let [slowed, exact] = [slowed, exact].map(|forces| {
            let (mut drag, mut response) = (0.0, [0.0; 2]);
            for (index, forces) in (1..).zip(forces) {
                let (sin, cos) = (TAU * frequency * 0.25 * f64::from(index)).sin_cos();
                drag += forces.drag / 80.0;
                response = [response[0] + forces.lift * cos, response[1] + forces.lift * sin];
            }
            (drag, response)
        });
        let drag = (slowed.0 / exact.0 - 1.0).abs();
        let lift = (slowed.1[0] - exact.1[0]).hypot(slowed.1[1] - exact.1[1])
            / exact.1[0].hypot(exact.1[1]);
        // `draft` may miss either by 1%.
        assert!(drag < 1e-3 && lift < 0.01, "{drag:e} and {lift:e} at {frequency}");
    }
}
