//! Matrices that are kept as lists of rows, which is how policies and records store them.

use faer::{Mat, MatRef};

/// A matrix, by row.
pub type Rows = Vec<Vec<f64>>;

pub fn to_matrix(rows: &[Vec<f64>]) -> Mat<f64> {
    Mat::from_fn(rows.len(), rows[0].len(), |row, column| rows[row][column])
}

pub fn to_rows(matrix: MatRef<f64>) -> Rows {
    matrix.row_iter().map(|row| row.iter().copied().collect()).collect()
}

pub fn has_shape<T>(rows: &[Vec<T>], height: usize, width: usize) -> bool {
    rows.len() == height && rows.iter().all(|row| row.len() == width)
}

/// Adds `factor` times `row` to `sums`.
pub fn add_scaled(sums: &mut [f64], factor: f64, row: &[f64]) {
    for (sum, value) in sums.iter_mut().zip(row) {
        *sum += factor * value;
    }
}
