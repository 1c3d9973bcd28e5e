//! Numerov's tridiagonal form of `f″ = q·f − g` for one mode, factorised.

use num_complex::Complex64;

use crate::polar::stencil::numerov;

/// Elimination runs inward, `e[j] = scale[j]·(Numerov sum of g)[j] + carry[j]·e[j+1]`, and
/// substitution outward, `f[j] = e[j] + pass_on[j]·f[j−1]`. So the wall value is needed last.
pub struct Tridiagonal {
    pub scale: Vec<f64>,
    pub carry: Vec<f64>,
    pub pass_on: Vec<f64>,
}

/// Numerov's weights on each ring; zero on the first and the last, which have conditions instead.
pub fn numerov_weights(xi: &[f64]) -> Vec<[f64; 3]> {
    [vec![[0.0; 3]], xi.windows(3).map(numerov).collect(), vec![[0.0; 3]]].concat()
}

impl Tridiagonal {
    /// The outer condition is `f[last] = outer_ratio·f[last − 1]`.
    pub fn new(xi: &[f64], weights: &[[f64; 3]], q: &[f64], outer_ratio: f64) -> Self {
        let rings = xi.len();
        let [mut scale, mut carry, mut pass_on] = std::array::from_fn(|_| vec![0.0; rings]);
        pass_on[rings - 1] = outer_ratio;
        for j in (1..rings - 1).rev() {
            let (inner, outer) = (1.0 / (xi[j] - xi[j - 1]), 1.0 / (xi[j + 1] - xi[j]));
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
        let (k, last) = (k as f64, xi.len() - 1);
        Self::new(xi, weights, &vec![k * k; xi.len()], (-k * (xi[last] - xi[last - 1])).exp())
    }

    pub fn solve(&self, weights: &[[f64; 3]], g: &[Complex64], wall: Complex64) -> Vec<Complex64> {
        let mut f = vec![Complex64::ZERO; g.len()];
        let mut carried = Complex64::ZERO;
        for j in (1..g.len() - 1).rev() {
            let [inward, own, outward] = weights[j];
            let sum = inward * g[j - 1] + own * g[j] + outward * g[j + 1];
            carried = self.scale[j] * sum + self.carry[j] * carried;
            f[j] = carried;
        }
        (f[0], carried) = (wall, wall);
        for (f, pass_on) in f.iter_mut().zip(&self.pass_on).skip(1) {
            carried = *f + pass_on * carried;
            *f = carried;
        }
        f
    }

    /// Rewrites `Σ on_solution[j]·f[j]` as weights on the wall value (entry 0) and on each `e[j]`.
    pub fn weights_on_eliminated(&self, mut on_solution: Vec<f64>) -> Vec<f64> {
        for j in (0..on_solution.len() - 1).rev() {
            on_solution[j] += self.pass_on[j + 1] * on_solution[j + 1];
        }
        on_solution
    }

    /// Rewrites weights on each `e[j]` as weights on each `g[j]`.
    pub fn weights_on_source(&self, weights: &[[f64; 3]], on_eliminated: &[f64]) -> Vec<f64> {
        let mut on_source = vec![0.0; on_eliminated.len()];
        let mut carried = 0.0;
        for j in 1..on_source.len() - 1 {
            carried = on_eliminated[j] + self.carry[j - 1] * carried;
            for i in 0..3 {
                on_source[j + i - 1] += carried * self.scale[j] * weights[j][i];
            }
        }
        on_source
    }
}
