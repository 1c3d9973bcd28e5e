//! Distances to the walls of bodies.

use wakelab_postprocess::analysis::mesh::Bodies;
use wakelab_store::Outline;

const CIRCLE: Outline = Outline::Circle { centre: [-2.0, 1.0], radius: 0.5 };

/// An L, whose missing quarter is at the top right.
fn bent() -> Outline {
    Outline::Polygon(vec![[0.0, 0.0], [2.0, 0.0], [2.0, 1.0], [1.0, 1.0], [1.0, 2.0], [0.0, 2.0]])
}

#[test]
fn a_circle_is_measured_from_its_centre() {
    assert_eq!(CIRCLE.signed_distance([1.0, 5.0]), 4.5);
    assert_eq!(CIRCLE.signed_distance([-2.0, 1.25]), -0.25);
    assert_eq!(CIRCLE.nearest_point([-2.0, 1.25]), [-2.0, 1.5]);
}

#[test]
fn a_polygon_is_measured_from_its_nearest_side_or_corner() {
    assert_eq!(bent().signed_distance([0.25, 1.0]), -0.25);
    assert_eq!(bent().signed_distance([1.5, 1.25]), 0.25);
    assert_eq!(bent().nearest_point([1.5, 1.25]), [1.5, 1.0]);
    assert_eq!(bent().signed_distance([5.0, -4.0]), 5.0);
}

#[test]
fn a_plate_has_no_inside() {
    let plate = Outline::Polygon(vec![[0.0, -0.5], [0.0, 0.5]]);
    assert_eq!([[-0.25, 0.0], [0.25, 0.0]].map(|point| plate.signed_distance(point)), [0.25, 0.25]);
}

#[test]
fn several_bodies_have_one_front_and_one_rear() {
    let bodies = Bodies { outlines: vec![bent(), CIRCLE] };
    assert_eq!([bodies.foremost_middle(), bodies.rear()], [-2.0, 2.0]);
    assert_eq!(bodies.covering([-2.1, 1.1], 0.0), Some(&CIRCLE));
    assert_eq!(bodies.covering([-1.0, 1.0], 0.0), None);
}
