//! The force on the wall, against the momentum of the fluid around it.

use std::f64::consts::TAU;

use wakelab_solver::polar::Flow;

use crate::{Drive, JETS, busy, double, run};

const REYNOLDS: f64 = 60.0;
/// The control volume ends on this ring, about 0.7 D from the wall.
const RING: usize = 48;

/// The momentum between the wall and the ring, by Simpson's rule over the rings' numbers.
fn momentum(flow: &Flow) -> [f64; 2] {
    let fields = flow.fields();
    let radii = flow.grid().radii();
    let width = |j: usize| match j {
        0 => 2.0 * radii[1] - 1.5 * radii[0] - 0.5 * radii[2],
        _ => 0.5 * (radii[j + 1] - radii[j - 1]),
    };
    let simpson = |j: usize| match j {
        0 | RING => 1.0 / 3.0,
        _ if j.is_multiple_of(2) => 2.0 / 3.0,
        _ => 4.0 / 3.0,
    };
    [fields.u, fields.v].map(|field| {
        (0..=RING)
            .map(|j| simpson(j) * width(j) * TAU * radii[j] * field.row(j).mean().unwrap())
            .sum()
    })
}

/// Pressure, viscous stress and the flux of momentum on the ring, which moves with the body. The
/// fields are the laboratory's, so no force of the frame comes in.
fn surface_force(flow: &Flow) -> [f64; 2] {
    let fields = flow.fields();
    let thetas = flow.grid().thetas();
    let length = TAU * flow.grid().radii()[RING] / thetas.len() as f64;
    let mut force = [0.0; 2];
    for (angle, theta) in thetas.into_iter().enumerate() {
        let (sin, cos) = theta.sin_cos();
        let at = (RING, angle);
        let [u, v] = flow.body_velocity();
        let outflow = (fields.u[at] - u) * cos + (fields.v[at] - v) * sin;
        let pressure = 0.5 * fields.pressure[at];
        let friction = fields.vorticity[at] / REYNOLDS;
        force[0] += length * (-pressure * cos - friction * sin - outflow * fields.u[at]);
        force[1] += length * (-pressure * sin + friction * cos - outflow * fields.v[at]);
    }
    force
}

#[test]
fn wall_stress_gives_the_force_of_a_momentum_balance() {
    type Schedule = fn(f64) -> Drive;
    let drives: [(&str, Schedule); 6] = [
        ("suction", |_| Drive { transpiration: -0.15, spin: 0.3, ..Drive::default() }),
        ("jets", |time| Drive {
            slots: [0.08, -0.08].map(|rate| rate * (0.4 * time).sin()),
            ..Drive::default()
        }),
        ("gusts", |time| Drive { angle: 0.35 * (0.7 * time).sin(), ..Drive::default() }),
        ("all at once", busy),
        ("shaken", |time| Drive {
            body: [0.3, 0.6].map(|size| size * (1.2 * time).sin()),
            ..Drive::default()
        }),
        ("shaken and turning in gusts", |time| Drive {
            body: [0.3 * (2.0 * time).cos(), 0.5 * (1.2 * time).sin()],
            spin: 0.4,
            angle: 0.35 * (0.7 * time).sin(),
            ..Drive::default()
        }),
    ];
    for (name, drive) in drives {
        let step = 0.002;
        let time = 4.0;
        let mut flow = Flow::new(REYNOLDS, double(128, 192, step), &JETS).unwrap();
        run(&mut flow, time - step, drive);
        let before = momentum(&flow);
        run(&mut flow, time, drive);
        let on_wall = flow.forces();
        let on_ring = surface_force(&flow);
        run(&mut flow, time + step, drive);
        let after = momentum(&flow);

        let [x, y] =
            [0, 1].map(|axis| 2.0 * (on_ring[axis] - (after[axis] - before[axis]) / (2.0 * step)));
        let (sin, cos) = drive(time).angle.sin_cos();
        let [drag, lift] = [x * cos + y * sin, y * cos - x * sin];
        assert!(
            (drag - on_wall.drag).hypot(lift - on_wall.lift) < 1e-3,
            "{name}: {drag}, {lift} against {on_wall:?}"
        );
    }
}
