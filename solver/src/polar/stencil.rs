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
    let points = [0.5 - offset, 0.5, 0.5 + offset];
    let shares = [5.0 / 18.0, 8.0 / 18.0, 5.0 / 18.0];
    for (point, share) in points.into_iter().zip(shares) {
        let x = from + point * (to - from);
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

/// A fourth-order integral over one interval.
pub struct IntervalQuadrature {
    /// The first of the four nodes that it reads.
    pub first: usize,
    /// The weight of each of them.
    pub weights: [f64; 4],
}

/// The integral over the interval that starts at node `interval`.
pub fn interval_quadrature(nodes: &[f64], interval: usize) -> IntervalQuadrature {
    let first = first_of_four(interval, nodes.len());
    let weights = integrate(&nodes[first..], nodes[interval], nodes[interval + 1], |_| 1.0);
    IntervalQuadrature { first, weights }
}

/// The weights of a fourth-order integral over all of `nodes`.
pub fn quadrature(nodes: &[f64]) -> Vec<f64> {
    let mut weights = vec![0.0; nodes.len()];
    for interval in 0..nodes.len() - 1 {
        let IntervalQuadrature { first, weights: shares } = interval_quadrature(nodes, interval);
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

/// The weights of the sixth difference, on seven nodes.
pub const SIXTH_DIFFERENCE: [f64; 7] = [1.0, -6.0, 15.0, -20.0, 15.0, -6.0, 1.0];

/// The weights that continue five values, nearest first, by one node. A central difference over
/// such ghost nodes is the one-sided difference of fourth order.
pub const GHOST: [f64; 5] = [5.0, -10.0, 10.0, -5.0, 1.0];
