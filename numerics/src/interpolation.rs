//! Values between nodes.

use crate::vectors::dot;

/// The coefficients that interpolate values on the first `N` of `nodes` to `x`.
#[inline]
pub fn lagrange<const N: usize>(nodes: &[f64], x: f64) -> [f64; N] {
    let mut coefficients = [1.0; N];
    for i in 0..N {
        for j in 0..N {
            if j != i {
                coefficients[i] *= (x - nodes[j]) / (nodes[i] - nodes[j]);
            }
        }
    }
    coefficients
}

/// `3x² − 2x³`, which rises from 0 to 1 as `x` does, with no slope at either end.
#[inline]
pub fn smoothstep(x: f64) -> f64 {
    let x = x.clamp(0.0, 1.0);
    x * x * (3.0 - 2.0 * x)
}

/// The zero between nodes `after − 1` and `after`, of the cubic through the four nodes around them.
pub fn zero_before(nodes: &[f64], values: &[f64], after: usize) -> f64 {
    /// This many halvings bring the interval down to about the precision of an `f64`.
    const BISECTIONS: usize = 50;
    let first = after.saturating_sub(2).min(nodes.len() - 4);
    let starts_negative = values[after - 1] < 0.0;
    let mut low = nodes[after - 1];
    let mut high = nodes[after];
    for _ in 0..BISECTIONS {
        let middle = 0.5 * (low + high);
        let cubic = dot(&lagrange::<4>(&nodes[first..], middle), &values[first..]);
        if (cubic < 0.0) == starts_negative {
            low = middle;
        } else {
            high = middle;
        }
    }
    low
}

/// Where `values` last turn from negative to positive. The first value is left out, since on a wall
/// it is zero but for round-off. It takes four nodes to find a zero.
pub fn last_rising_zero(nodes: &[f64], values: &[f64]) -> Option<f64> {
    if nodes.len() < 4 {
        return None;
    }
    let after = (2..nodes.len()).rfind(|&at| values[at - 1] < 0.0 && values[at] >= 0.0)?;
    Some(zero_before(nodes, values, after))
}
