//! A flow that is turned or mirrored stays a solution.

use std::f64::consts::TAU;

use wakelab_solver::polar::{Flow, Slot};

use crate::{Drive, JETS, busy, double, run};

const ANGLES: usize = 48;

fn after(slots: &[Slot], drive: impl Fn(f64) -> Drive) -> Flow {
    let mut flow = Flow::new(100.0, double(48, ANGLES, 0.01), slots).unwrap();
    run(&mut flow, 5.0, drive);
    flow
}

/// `other` is `flow` moved by `theta`, with the vorticity and the lift multiplied by `sign`.
fn assert_moved(flow: &Flow, other: &Flow, theta: impl Fn(f64) -> f64, sign: f64) {
    assert!((flow.forces().drag - other.forces().drag).abs() < 1e-9);
    assert!((flow.forces().lift - sign * other.forces().lift).abs() < 1e-9);
    assert!(flow.forces().lift.abs() > 0.01);
    for (radius, angle) in [(0.5, 1.0), (0.7, 4.0), (1.5, 0.2), (4.0, 6.1)] {
        let point = |angle: f64| [radius * angle.cos(), radius * angle.sin()];
        let [x, y] = point(angle);
        let [moved_x, moved_y] = point(theta(angle));
        assert!(
            (flow.vorticity_at(x, y) - sign * other.vorticity_at(moved_x, moved_y)).abs() < 1e-8
        );
        assert!((flow.pressure_at(x, y) - other.pressure_at(moved_x, moved_y)).abs() < 1e-8);
    }
}

#[test]
fn turning_the_stream_turns_the_solution() {
    let flow = after(&JETS, busy);
    for turn in [5.0 * TAU / ANGLES as f64, 0.777, -2.9] {
        let slots = JETS.map(|slot| Slot { theta: slot.theta + turn, ..slot });
        let turned = after(&slots, |time| Drive { angle: busy(time).angle + turn, ..busy(time) });
        assert_moved(&flow, &turned, |theta| theta + turn, 1.0);
    }
}

#[test]
fn mirroring_the_actuation_mirrors_the_solution() {
    let mirrored = after(&JETS, |time| {
        let Drive { transpiration, spin, slots: [top, bottom], angle, body } = busy(time);
        Drive { transpiration, spin: -spin, slots: [bottom, top], angle: -angle, body }
    });
    assert_moved(&after(&JETS, busy), &mirrored, |theta| -theta, -1.0);
}
