//! A body that is shaken, and one on springs.

use std::f64::consts::{FRAC_PI_2, PI, TAU};

use wakelab_solver::polar::{Boundary, Flow};
use wakelab_solver::{Motion, Spring};

use crate::{Drive, JETS, busy, double, run, switch_on};

/// Stokes's solution for small oscillations in still fluid, in the series of Wang (1968).
#[test]
fn a_small_oscillation_has_the_added_mass_and_the_damping_of_stokes() {
    let reynolds = 200.0;
    let speed = 1e-3;
    // The period is 1, and has this many steps.
    let steps = 400;
    let mut flow = Flow::new(reynolds, double(128, 24, 1.0 / f64::from(steps)), &[]).unwrap();
    let still = Boundary { stream_speed: 0.0, ..Boundary::default() };
    let mut added_mass = 0.0;
    let mut damping = 0.0;
    for step in 1..=8 * steps {
        let time = f64::from(step) / f64::from(steps);
        let (sin, cos) = (TAU * time).sin_cos();
        flow.step_with(&still, &Motion::Given([speed * switch_on(time) * sin, 0.0]), None).unwrap();
        if step > 7 * steps {
            let coefficient =
                -flow.forces().drag / (FRAC_PI_2 * TAU * speed) * 2.0 / f64::from(steps);
            added_mass += coefficient * cos;
            damping += coefficient * sin;
        }
    }
    let thin = (PI * reynolds).powf(-0.5);
    let exact_mass = 1.0 + 4.0 * thin + thin.powi(3);
    let exact_damping = 4.0 * thin + 4.0 * thin.powi(2) - thin.powi(3);
    assert!((added_mass / exact_mass - 1.0).abs() < 2e-3, "{added_mass} for {exact_mass}");
    assert!((damping / exact_damping - 1.0).abs() < 2e-3, "{damping} for {exact_damping}");
}

/// Far from the wall, Bernoulli's law for the potential of a moving cylinder gives the pressure.
#[test]
fn the_pressure_ahead_of_an_accelerating_body_has_the_level_of_potential_flow() {
    let mut flow = Flow::new(1000.0, double(160, 48, 0.002), &[]).unwrap();
    let acceleration = 0.5;
    let still = Boundary { stream_speed: 0.0, ..Boundary::default() };
    for step in 1..=50 {
        let velocity = [acceleration * 0.002 * f64::from(step), 0.0];
        flow.step_with(&still, &Motion::Given(velocity), None).unwrap();
    }
    // p = a·R²·cos θ/r; the boundary layer makes the body a little larger.
    for x in [-3.0, -1.5, 1.5, 3.0] {
        let ratio = flow.pressure_at(x, 0.0) / (2.0 * acceleration * 0.25 / x);
        assert!((1.0..1.1).contains(&ratio), "{ratio} at {x}");
    }
}

#[test]
fn the_bodys_equation_holds_with_the_force_of_the_same_step_at_any_mass() {
    for mass_ratio in [1e-3, 0.1, 10.0] {
        let step = 0.01;
        let mut flow = Flow::new(80.0, double(48, 48, step), &JETS).unwrap();
        run(&mut flow, 2.0, |time| Drive { angle: 0.0, ..busy(time) });
        let angular_frequency = f64::sqrt(2.0 / mass_ratio);
        let spring = Spring { mass_ratio, angular_frequency, damping_ratio: 0.1, free: [true; 2] };
        let outside = [0.2, -0.3];
        // These are the velocities now and for three steps back.
        let mut past = [[0.0; 2]; 4];
        for _ in 0..400 {
            let Drive { transpiration, spin, slots, .. } = busy(flow.time() + step);
            let boundary = Boundary {
                transpiration,
                surface_speed: spin,
                slot_rates: &slots,
                ..Boundary::default()
            };
            flow.step_with(&boundary, &Motion::Free(spring, outside), None).unwrap();
            past.rotate_right(1);
            past[0] = flow.body_velocity();
            for (axis, force) in [flow.forces().drag, flow.forces().lift].into_iter().enumerate() {
                let [now, one, two, three] = past.map(|velocity| velocity[axis]);
                let acceleration =
                    (11.0 * now - 18.0 * one + 9.0 * two - 2.0 * three) / (6.0 * step);
                let restoring = angular_frequency
                    * (0.2 * now + angular_frequency * flow.body_position()[axis]);
                let residual =
                    mass_ratio * FRAC_PI_2 * (acceleration + restoring) - force - outside[axis];
                assert!(residual.abs() < 1e-8, "{residual} with m* = {mass_ratio}");
            }
        }
    }
}
