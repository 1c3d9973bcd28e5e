//! What a mesh answers, against exact values.

use std::f64::consts::PI;

use serde::{Deserialize, Serialize};
use wakelab_postprocess::analysis::mesh::{self, Bodies};
use wakelab_store::{AnyState, Snapshots};

use crate::polar::{annulus, at_nodes};

fn linear(x: f64, y: f64) -> f64 {
    1.0 + 2.0 * x - 3.0 * y
}

#[test]
fn a_linear_field_is_found_between_the_nodes() {
    let mesh = annulus(0.5, 1.1, 30, 192);
    let values = at_nodes(&mesh, linear);
    // The points lie by the wall, by the last ring, and on both sides of where the angles wrap round.
    for [x, y] in [[0.0, 0.51], [-7.8, 0.3], [2.0, 0.01], [2.0, -0.01], [-1.3, -2.2]] {
        let error = mesh::interpolate(&mesh, &values, [x, y]) - linear(x, y);
        assert!(error.abs() < 1e-5, "{error} at {x}, {y}");
    }
}

#[test]
fn a_point_in_the_body_takes_the_value_on_the_wall() {
    let mesh = annulus(0.5, 1.1, 30, 192);
    let inside = mesh::interpolate(&mesh, &at_nodes(&mesh, linear), [0.03, 0.04]);
    assert!((inside - linear(0.3, 0.4)).abs() < 1e-5);
}

#[test]
fn the_cells_add_up_to_the_annulus() {
    let mesh = annulus(0.5, 2.0, 5, 24);
    let areas = mesh::cell_areas(&mesh);
    assert_eq!(areas.len(), mesh.node_count());
    assert!((areas.iter().sum::<f64>() - PI * (8.0 * 8.0 - 0.5 * 0.5)).abs() < 1e-10);
}

#[test]
fn the_stream_is_farthest_out_and_the_near_nodes_are_near() {
    let mesh = annulus(0.5, 2.0, 5, 24);
    let distances = at_nodes(&mesh, f64::hypot);
    let stream = mesh::stream_nodes(&mesh);
    assert_eq!(stream.len(), 24);
    assert!(stream.iter().all(|&node| (distances[node] - 8.0).abs() < 1e-12));
    let near: Vec<usize> = (0..mesh.node_count()).filter(|&node| distances[node] < 3.0).collect();
    assert_eq!(mesh::fluid_nodes_within(&mesh, 3.0), near);
}

#[test]
fn the_body_is_the_first_ring_whatever_its_size() {
    let mesh = annulus(0.8, 1.1, 10, 24);
    let bodies = Bodies::of(&mesh);
    assert_eq!([bodies.foremost_middle(), bodies.rear()], [0.0, 0.8]);
    assert!(bodies.covering([0.0, 0.79], 0.0).is_some());
    assert!(bodies.covering([0.0, 0.81], 0.0).is_none());
    assert!(bodies.covering([0.0, 0.79], 0.02).is_none());
}

#[test]
fn a_turning_wall_moves_along_itself() {
    let mesh = annulus(0.5, 1.1, 10, 24);
    let u: Vec<f32> = at_nodes(&mesh, |_, y| -y).into_iter().map(|u| u as f32).collect();
    let v: Vec<f32> = at_nodes(&mesh, |x, _| x).into_iter().map(|v| v as f32).collect();
    let walls = mesh::wall_velocity(&mesh, &u, &v);
    assert_eq!([walls.len(), walls[0].len()], [1, 24]);
    for point in &walls[0] {
        let [x, y] = point.position;
        assert!((point.speed() - 0.5).abs() < 1e-6);
        assert!((x * point.velocity[0] + y * point.velocity[1]).abs() < 1e-6);
    }
}

#[test]
fn a_saved_batch_has_its_axes_beside_its_fields() {
    #[derive(Serialize, Deserialize)]
    struct Saved {
        times: Vec<f64>,
        radii: Vec<f64>,
        thetas: Vec<f64>,
        fields: [Vec<f32>; 4],
    }
    let mut batch = Snapshots::new(annulus(0.5, 2.0, 4, 24));
    batch.times.push(1.5);
    batch.fields = std::array::from_fn(|_| vec![0.1; 96]);
    let saved: Saved = AnyState::of(&batch).open().unwrap();
    assert_eq!(saved.radii, [0.5, 1.0, 2.0, 4.0]);
    assert_eq!(AnyState::of(&saved).open(), Some(batch));
}
