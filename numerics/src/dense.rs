//! Products and factorisations of dense matrices. Use these in place of faer's `*` and solvers.

use faer::linalg::matmul::matmul;
use faer::linalg::solvers::{DenseSolveCore, Solve, SolveLstsq};
use faer::{Accum, Col, ColRef, Mat, MatMut, MatRef, Par, Side, c64};

/// `A·B`.
pub fn product(a: MatRef<f64>, b: MatRef<f64>) -> Mat<f64> {
    a * b
}

/// `A·x`.
pub fn apply(a: MatRef<f64>, x: ColRef<f64>) -> Col<f64> {
    a * x
}

/// `C −= A·B`.
pub fn subtract_product(c: MatMut<f64>, a: MatRef<f64>, b: MatRef<f64>) {
    matmul(c, Accum::Add, a, b, -1.0, Par::Seq);
}

/// `A⁻¹`.
pub fn inverse(a: MatRef<f64>) -> Mat<f64> {
    a.partial_piv_lu().inverse()
}

/// `A⁻¹·B`.
pub fn solve(a: MatRef<f64>, b: MatRef<f64>) -> Mat<f64> {
    a.partial_piv_lu().solve(b)
}

/// `A⁻¹·B` for a complex `A`, as the real system of twice the size.
pub fn solve_complex(a: MatRef<c64>, b: MatRef<f64>) -> Mat<c64> {
    let size = a.nrows();
    // The upper half of the real system holds the real parts, and the lower half the imaginary ones.
    let real = Mat::from_fn(2 * size, 2 * size, |row, column| {
        let c64 { re, im } = a[(row % size, column % size)];
        let blocks = [[re, -im], [im, re]];
        blocks[row / size][column / size]
    });
    let mut padded = Mat::zeros(2 * size, b.ncols());
    padded.subrows_mut(0, size).copy_from(b);
    let x = solve(real.as_ref(), padded.as_ref());
    Mat::from_fn(size, b.ncols(), |row, column| c64::new(x[(row, column)], x[(size + row, column)]))
}

/// `A⁻¹·B` by Cholesky's method; none unless `A` is positive definite.
pub fn solve_positive(a: MatRef<f64>, b: MatRef<f64>) -> Option<Mat<f64>> {
    let cholesky = a.llt(Side::Lower).ok()?;
    Some(cholesky.solve(b))
}

/// The `X` that makes `‖A·X − B‖` least.
pub fn least_squares(a: MatRef<f64>, b: MatRef<f64>) -> Mat<f64> {
    a.qr().solve_lstsq(b)
}

/// Eigenvalues or singular values, each with its column of `vectors`.
pub struct Decomposition<T> {
    /// Eigenvalues or singular values.
    pub values: Col<T>,
    /// Eigenvectors or right singular vectors.
    pub vectors: Mat<T>,
}

/// The eigenvalues of any square matrix; none if it is not finite, or if they do not converge.
pub fn eigen(a: MatRef<f64>) -> Option<Decomposition<c64>> {
    if !a.is_all_finite() {
        return None;
    }
    let eigen = a.eigen().ok()?;
    Some(Decomposition {
        values: eigen.S().column_vector().to_owned(),
        vectors: eigen.U().to_owned(),
    })
}

/// The eigenvalues of a symmetric matrix, least first.
pub fn symmetric_eigen(a: MatRef<f64>) -> Option<Decomposition<f64>> {
    let eigen = a.self_adjoint_eigen(Side::Lower).ok()?;
    Some(Decomposition {
        values: eigen.S().column_vector().to_owned(),
        vectors: eigen.U().to_owned(),
    })
}

/// The singular values, greatest first.
pub fn singular(a: MatRef<f64>) -> Option<Decomposition<f64>> {
    let svd = a.thin_svd().ok()?;
    Some(Decomposition { values: svd.S().column_vector().to_owned(), vectors: svd.V().to_owned() })
}
