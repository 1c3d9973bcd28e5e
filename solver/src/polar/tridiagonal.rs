//! Numerov's tridiagonal form of `f″ = q·f − g` for one mode, factorised.

use num_complex::Complex64;

use super::stencil::numerov;

/// Elimination runs inward, `e[j] = scale[j]·(Numerov sum of g)[j] + carry[j]·e[j+1]`, and
/// substitution outward, `f[j] = e[j] + pass_on[j]·f[j−1]`. So the wall value is needed last.
pub struct Tridiagonal {
    pub scale: Vec<f64>,
    pub carry: Vec<f64>,
    pub pass_on: Vec<f64>,
}

/// Numerov's weights on each ring; zero on the first and the last, which have conditions instead.
pub fn numerov_weights(xi: &[f64]) -> Vec<[f64; 3]> {
    let mut weights = vec![[0.0; 3]; xi.len()];
    for j in 1..xi.len() - 1 {
        weights[j] = numerov(&xi[j - 1..]);
    }
    weights
}

impl Tridiagonal {
    /// The outer condition is `f[last] = outer_ratio·f[last − 1]`.
    pub fn new(xi: &[f64], weights: &[[f64; 3]], q: &[f64], outer_ratio: f64) -> Self {
        let rings = xi.len();
        let mut scale = vec![0.0; rings];
        let mut carry = vec![0.0; rings];
        let mut pass_on = vec![0.0; rings];
        pass_on[rings - 1] = outer_ratio;
        for j in (1..rings - 1).rev() {
            let inner = 1.0 / (xi[j] - xi[j - 1]);
            let outer = 1.0 / (xi[j + 1] - xi[j]);
            let lower = inner - weights[j][0] * q[j - 1];
            let upper = outer - weights[j][2] * q[j + 1];
            scale[j] = 1.0 / (inner + outer + weights[j][1] * q[j] - upper * pass_on[j + 1]);
            carry[j] = upper * scale[j];
            pass_on[j] = lower * scale[j];
        }
        Self { scale, carry, pass_on }
    }

    /// Poisson's equation for mode `k`, decaying as `r^−k` outside.
    pub fn poisson(xi: &[f64], weights: &[[f64; 3]], k: usize) -> Self {
        let k = k as f64;
        let last = xi.len() - 1;
        let outer_ratio = (-k * (xi[last] - xi[last - 1])).exp();
        Self::new(xi, weights, &vec![k * k; xi.len()], outer_ratio)
    }

    /// The `f` that has the value `wall` on the wall. `weights` are Numerov's.
    pub fn solve(&self, weights: &[[f64; 3]], g: &[Complex64], wall: Complex64) -> Vec<Complex64> {
        let mut f = vec![Complex64::ZERO; g.len()];
        let mut carried = Complex64::ZERO;
        for j in (1..g.len() - 1).rev() {
            let [inward, own, outward] = weights[j];
            let sum = inward * g[j - 1] + own * g[j] + outward * g[j + 1];
            carried = self.scale[j] * sum + self.carry[j] * carried;
            f[j] = carried;
        }
        f[0] = wall;
        carried = wall;
        for (f, pass_on) in f.iter_mut().zip(&self.pass_on).skip(1) {
            carried = *f + pass_on * carried;
            *f = carried;
        }
        f
    }

    /// The transpose of the substitution. It turns the cotangents of each `f[j]` into those of the
    /// wall value (entry 0) and of each `e[j]`.
    pub fn substitute_transposed(&self, mut cotangents: Vec<f64>) -> Vec<f64> {
        for j in (0..cotangents.len() - 1).rev() {
            cotangents[j] += self.pass_on[j + 1] * cotangents[j + 1];
        }
        cotangents
    }

    /// The transpose of the elimination. It turns the cotangents of each `e[j]` into those of each
    /// `g[j]`. `weights` are Numerov's.
    pub fn eliminate_transposed(&self, weights: &[[f64; 3]], cotangents: &[f64]) -> Vec<f64> {
        let mut of_source = vec![0.0; cotangents.len()];
        let mut carried = 0.0;
        for j in 1..of_source.len() - 1 {
            carried = cotangents[j] + self.carry[j - 1] * carried;
            for i in 0..3 {
                of_source[j + i - 1] += carried * self.scale[j] * weights[j][i];
            }
        }
        of_source
    }
}
