//! Interpolation from a mesh's nodes to one point.

/// The weights of 4 × 4 nodes. A row runs along the mesh's second axis.
///
/// The film keeps one of these for each pixel, so the numbers are short.
pub struct Stencil {
    /// The first of four neighbouring rows.
    pub(super) first_row: u32,
    /// The number of nodes in a row.
    pub(super) row_length: u32,
    /// The four places in each row. They may wrap round its end.
    pub(super) columns: [u32; 4],
    pub(super) row_weights: [f32; 4],
    pub(super) column_weights: [f32; 4],
}

impl Stencil {
    /// The value at the point of a field that has these `values` at the nodes.
    pub fn apply<T: Copy + Into<f64>>(&self, values: &[T]) -> f64 {
        let first_row = self.first_row as usize;
        (0..4).map(|i| f64::from(self.row_weights[i]) * self.along_row(values, first_row + i)).sum()
    }

    fn along_row<T: Copy + Into<f64>>(&self, values: &[T], row: usize) -> f64 {
        let row = &values[row * self.row_length as usize..];
        (0..4)
            .map(|i| f64::from(self.column_weights[i]) * row[self.columns[i] as usize].into())
            .sum()
    }
}
