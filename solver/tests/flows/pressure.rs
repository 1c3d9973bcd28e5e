//! The pressure, the wall's stresses and the probes, against each other and against exact laws.

use std::f64::consts::{PI, TAU};

use wakelab_solver::polar::{Boundary, Flow, RADIUS, WallMean};

use crate::{Drive, JETS, busy, double, run, switch_on};

fn busy_flow(end: f64) -> Flow {
    let mut flow = Flow::new(60.0, double(96, 144, 0.004), &JETS).unwrap();
    run(&mut flow, end, busy);
    flow
}

#[test]
fn the_field_meets_the_wall_pressure_which_gives_the_pressure_drag() {
    let flow = busy_flow(4.0);
    let fields = flow.fields();
    let wall = flow.wall();
    let thetas = flow.grid().thetas();
    let mut drag = 0.0;
    for (angle, &theta) in thetas.iter().enumerate() {
        assert!((fields.pressure[(0, angle)] - wall.pressure(theta)).abs() < 1e-9);
        drag -= wall.pressure(theta) * (theta - busy(4.0).angle).cos() * TAU * RADIUS
            / thetas.len() as f64;
    }
    assert!((drag - flow.forces().pressure_drag).abs() < 1e-9);
    assert!((fields.pressure.row(0).mean().unwrap() - wall.mean_pressure()).abs() < 1e-9);
}

#[test]
fn the_shear_around_the_wall_gives_the_viscous_drag_of_a_steady_wall() {
    let mut flow = Flow::new(60.0, double(64, 48, 0.01), &[]).unwrap();
    run(&mut flow, 3.0, |_| Drive { spin: 0.5, transpiration: -0.1, ..Drive::default() });
    let wall = flow.wall();
    let mut drag = 0.0;
    for theta in flow.grid().thetas() {
        drag -= wall.shear(theta) * theta.sin() * TAU * RADIUS / 48.0;
    }
    assert!((drag - flow.forces().viscous_drag).abs() < 1e-9);
}

#[test]
fn bernoulli_holds_upstream_of_a_steady_flow() {
    let mut flow = Flow::new(30.0, double(96, 96, 0.0125), &[]).unwrap();
    run(&mut flow, 90.0, |_| Drive { transpiration: -0.05, spin: 0.3, ..Drive::default() });
    for (radius, theta) in [(1.5, PI), (3.0, PI), (2.0, 2.3), (3.0, 4.2), (6.0, 2.8)] {
        let (x, y) = (radius * theta.cos(), radius * theta.sin());
        let [u, v] = flow.velocity_at(x, y);
        let head = flow.pressure_at(x, y) + u * u + v * v;
        assert!((head - 1.0).abs() < 2e-3, "the head at ({x}, {y}) is {head}");
    }
}

/// Outside the vorticity, `∂u/∂t = −∇H`, whatever the wall and the stream do.
#[test]
fn the_head_accelerates_the_flow_upstream() {
    let drive = |time| Drive {
        transpiration: 0.0,
        slots: [0.02, -0.02].map(|rate| rate * f64::sin(time)),
        ..busy(time)
    };
    let mut flow = Flow::new(60.0, double(96, 144, 0.004), &JETS).unwrap();
    let gap = 0.05;
    let [x, y] = [-1.5, 0.8];
    run(&mut flow, 3.996, drive);
    let before = flow.velocity_at(x, y);
    run(&mut flow, 4.0, drive);
    let head = |x, y| {
        0.5 * (flow.pressure_at(x, y) + flow.velocity_at(x, y).iter().map(|u| u * u).sum::<f64>())
    };
    let slope = [head(x + gap, y) - head(x - gap, y), head(x, y + gap) - head(x, y - gap)]
        .map(|rise| rise / (2.0 * gap));
    run(&mut flow, 4.004, drive);
    for ((after, before), slope) in flow.velocity_at(x, y).into_iter().zip(before).zip(slope) {
        assert!(
            ((after - before) / 0.008 + slope).abs() < 1e-3,
            "{} against {slope}",
            (after - before) / 0.008
        );
    }
}

#[test]
fn probes_read_the_fields() {
    let flow = busy_flow(2.0);
    let fields = flow.fields();
    let (ring, angle) = (30, 17);
    let (radius, theta) = (flow.grid().radii()[ring], flow.grid().thetas()[angle]);
    let (x, y) = (radius * theta.cos(), radius * theta.sin());
    let probed = [
        flow.velocity_at(x, y)[0],
        flow.velocity_at(x, y)[1],
        flow.vorticity_at(x, y),
        flow.pressure_at(x, y),
    ];
    for (probe, field) in
        probed.into_iter().zip([&fields.u, &fields.v, &fields.vorticity, &fields.pressure])
    {
        assert!((probe - field[(ring, angle)]).abs() < 1e-9);
    }
    assert!((flow.axial_velocity()[ring] - fields.u[(ring, 0)]).abs() < 1e-9);
}

/// A cylinder that turns in still fluid ends as a point vortex, whose torque is `4πνΩR²`.
#[test]
fn the_power_to_turn_the_wall_is_that_of_the_exact_vortex() {
    let reynolds = 10.0;
    let mut boundary = Boundary { stream_speed: 0.0, ..Boundary::default() };
    let mut flow = Flow::new(reynolds, double(64, 24, 0.02), &[]).unwrap();
    while flow.time() < 400.0 {
        boundary.surface_speed = switch_on(flow.time());
        flow.step(&boundary).unwrap();
    }
    assert!((flow.power() * reynolds / (8.0 * PI) - 1.0).abs() < 5e-3, "{}", flow.power());
}

#[test]
fn the_mean_wall_is_the_mean_of_its_instants() {
    let walls = [(0.25, busy_flow(0.5).wall()), (1.75, busy_flow(0.7).wall())];
    let mut mean = WallMean::default();
    for (weight, wall) in &walls {
        mean.add(*weight, wall);
    }
    for theta in (0..50).map(|index| 0.13 * f64::from(index)) {
        let (mut pressure, mut shear) = (0.0, 0.0);
        for (weight, wall) in &walls {
            pressure += 0.5 * weight * wall.pressure(theta);
            shear += 0.5 * weight * wall.shear(theta);
        }
        assert!((pressure - mean.pressure(theta)).abs() < 1e-11, "at {theta}");
        assert!((shear - mean.shear(theta)).abs() < 1e-11, "at {theta}");
    }
}
