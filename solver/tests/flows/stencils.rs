//! The finite differences and the quadrature, on polynomials that they must get exactly.

use wakelab_solver::polar::stencil::{WALL_NODES, numerov, quadrature, slope_correction};

const NODES: [f64; 6] = [0.1, 0.25, 0.45, 0.7, 1.0, 1.4];

fn apply(weights: &[f64], f: impl Fn(f64) -> f64) -> f64 {
    weights.iter().zip(NODES).map(|(w, x)| w * f(x)).sum()
}

#[test]
fn numerov_is_exact_for_a_quartic() {
    let secant = |a: f64, b: f64| (b.powi(4) - a.powi(4)) / (b - a);
    let change = secant(NODES[1], NODES[2]) - secant(NODES[0], NODES[1]);
    assert!((apply(&numerov(&NODES), |x| 12.0 * x * x) - change).abs() < 1e-14);
}

#[test]
fn the_wall_slope_is_exact_for_a_quintic() {
    let weights = slope_correction::<WALL_NODES>(&NODES, NODES[0], NODES[1]);
    let secant = (NODES[1].powi(5) - NODES[0].powi(5)) / (NODES[1] - NODES[0]);
    let slope = secant - apply(&weights, |x| 20.0 * x.powi(3));
    assert!((slope - 5.0 * NODES[0].powi(4)).abs() < 1e-14);
}

#[test]
fn quadrature_is_exact_for_a_cubic() {
    let exact = (NODES[5].powi(4) - NODES[0].powi(4)) / 4.0;
    assert!((apply(&quadrature(&NODES), |x| x.powi(3)) - exact).abs() < 1e-14);
}
