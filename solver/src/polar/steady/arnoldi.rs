//! Arnoldi's method, for the outer eigenvalues of a real operator that is dear to apply.
//!
//! faer's `partial_eigen` restarts, and gives nothing past the first eigenvalue that fails to
//! converge. A wake's isolated modes lie among clusters that never do, so this keeps the whole
//! Krylov space and lets its caller judge each Ritz value.

use faer::{Col, ColRef, Mat, Scale};
use num_complex::Complex64;
use wakelab_numerics::dense::{self, apply};

/// An orthonormal basis of the Krylov space, and the operator in that basis.
pub struct Arnoldi {
    basis: Mat<f64>,
    hessenberg: Mat<f64>,
    steps: usize,
}

/// An estimate of an eigenvalue.
pub struct Ritz {
    pub value: Complex64,
    /// The length of `A·x − μ·x`, for the unit vector `x`.
    pub residual: f64,
    /// The eigenvector in the Krylov basis.
    coordinates: Col<Complex64>,
}

impl Arnoldi {
    pub fn new(start: Col<f64>, most_steps: usize) -> Self {
        let mut basis = Mat::zeros(start.nrows(), most_steps + 1);
        basis.col_mut(0).copy_from(Scale(1.0 / start.norm_l2()) * start);
        Self { basis, hessenberg: Mat::zeros(most_steps + 1, most_steps), steps: 0 }
    }

    /// Adds one vector to the basis.
    pub fn extend(&mut self, operator: impl Fn(ColRef<f64>) -> Col<f64>) {
        let step = self.steps;
        let mut vector = operator(self.basis.col(step));
        let known = self.basis.subcols(0, step + 1);
        // Two rounds of Gram–Schmidt are enough to keep the basis orthogonal.
        for _ in 0..2 {
            let overlaps = apply(known.transpose(), vector.as_ref());
            vector -= apply(known, overlaps.as_ref());
            let mut column = self.hessenberg.col_mut(step).subrows_mut(0, step + 1);
            column += overlaps;
        }
        let length = vector.norm_l2();
        self.hessenberg[(step + 1, step)] = length;
        self.basis.col_mut(step + 1).copy_from(Scale(1.0 / length) * vector);
        self.steps += 1;
    }

    /// The Ritz values, with one of each conjugate pair. There are none if the space has collapsed.
    pub fn ritz_values(&self) -> Vec<Ritz> {
        let steps = self.steps;
        let square = self.hessenberg.submatrix(0, 0, steps, steps);
        let Some(eigen) = dense::eigen(square) else {
            return Vec::new();
        };
        let ritz = |at: usize| {
            let coordinates = eigen.vectors.col(at).to_owned();
            let share = coordinates[steps - 1].norm() / coordinates.norm_l2();
            Ritz {
                value: eigen.values[at],
                residual: share * self.hessenberg[(steps, steps - 1)],
                coordinates,
            }
        };
        (0..steps).filter(|&at| eigen.values[at].im >= 0.0).map(ritz).collect()
    }

    /// The real and the imaginary part of the eigenvector.
    pub fn vector(&self, ritz: &Ritz) -> [Col<f64>; 2] {
        let steps = ritz.coordinates.nrows();
        let basis = self.basis.subcols(0, steps);
        let real = Col::from_fn(steps, |at| ritz.coordinates[at].re);
        let imaginary = Col::from_fn(steps, |at| ritz.coordinates[at].im);
        [apply(basis, real.as_ref()), apply(basis, imaginary.as_ref())]
    }
}
