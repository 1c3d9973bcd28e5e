//! Finite-difference weights on unevenly spaced nodes.

use wakelab_numerics::lagrange;

/// The nodes, from the wall out, whose second derivatives give a slope at the wall.
pub const WALL_NODES: usize = 4;

/// Three-point Gauss quadrature of `weight(x)` times each Lagrange polynomial of `nodes`.
fn integrate<const N: usize>(
    nodes: &[f64],
    from: f64,
    to: f64,
    weight: impl Fn(f64) -> f64,
) -> [f64; N] {
    let offset = 0.15_f64.sqrt();
    let mut sums = [0.0; N];
    for (place, share) in
        [(0.5 - offset, 5.0 / 18.0), (0.5, 8.0 / 18.0), (0.5 + offset, 5.0 / 18.0)]
    {
        let x = from + place * (to - from);
        for (sum, basis) in sums.iter_mut().zip(lagrange::<N>(nodes, x)) {
            *sum += share * (to - from) * weight(x) * basis;
        }
    }
    sums
}

/// The weights `w` in Taylor's formula `f′(at) = (f(to) − f(at))/(to − at) − Σ wᵢ·f″(nodeᵢ)`.
pub fn slope_correction<const N: usize>(nodes: &[f64], at: f64, to: f64) -> [f64; N] {
    integrate(nodes, at, to, |x| (to - x) / (to - at))
}

/// Numerov's weights: the secant's slope changes at the middle of three nodes by `Σ wᵢ·f″(nodeᵢ)`.
pub fn numerov(nodes: &[f64]) -> [f64; 3] {
    let outer = slope_correction::<3>(nodes, nodes[1], nodes[2]);
    let inner = slope_correction::<3>(nodes, nodes[1], nodes[0]);
    std::array::from_fn(|i| outer[i] - inner[i])
}

/// The first of four nodes around the interval that starts at node `interval`.
pub fn first_of_four(interval: usize, nodes: usize) -> usize {
    interval.saturating_sub(1).min(nodes - 4)
}

/// The first node and the weights of a fourth-order integral over one interval.
pub fn interval_quadrature(nodes: &[f64], interval: usize) -> (usize, [f64; 4]) {
    let first = first_of_four(interval, nodes.len());
    (first, integrate(&nodes[first..], nodes[interval], nodes[interval + 1], |_| 1.0))
}

/// The weights of a fourth-order integral over all of `nodes`.
pub fn quadrature(nodes: &[f64]) -> Vec<f64> {
    let mut weights = vec![0.0; nodes.len()];
    for interval in 0..nodes.len() - 1 {
        let (first, shares) = interval_quadrature(nodes, interval);
        for (weight, share) in weights[first..].iter_mut().zip(shares) {
            *weight += share;
        }
    }
    weights
}

/// The weights of `f[j+1] − f[j−1]`, `f[j+2] − f[j−2]` and `f[j+3] − f[j−3]` in `df/dj`: sixth
/// order, but fourth where that would reach through the wall.
pub fn central_difference(ring: usize) -> [f64; 3] {
    if ring < 3 { [2.0 / 3.0, -1.0 / 12.0, 0.0] } else { [0.75, -0.15, 1.0 / 60.0] }
}

/// The weights that continue five values, nearest first, by one node. A central difference over
/// such ghost nodes is the one-sided difference of fourth order.
pub const GHOST: [f64; 5] = [5.0, -10.0, 10.0, -5.0, 1.0];

#[cfg(test)]
mod tests {
    use super::*;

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
}
