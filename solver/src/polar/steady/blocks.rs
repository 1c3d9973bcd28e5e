//! LU factors of a sparse matrix of dense blocks.
//!
//! Rows are exchanged within a block only. That is sound for the rings' order, from the outside in:
//! each leading part is a well-posed problem, with given values on its inner edge.

use std::collections::BTreeMap;

use faer::{Mat, MatRef};
use rayon::prelude::*;
use wakelab_numerics::dense::{apply, inverse, product, subtract_product};

/// A row of square blocks, by their columns.
pub type BlockRow = BTreeMap<usize, Mat<f64>>;

/// `L·U`, with identities on the diagonal of `U`, and the diagonal of `L` stored inverted.
pub struct BlockLu(Vec<BlockRow>);

/// `vector[to] −= block · vector[from]`.
fn subtract(vector: &mut Mat<f64>, to: usize, block: MatRef<f64>, from: usize) {
    let (before, after) = vector.split_at_col_mut(to.max(from));
    let (target, source) = if to < from {
        (before.col_mut(to), after.col_mut(0))
    } else {
        (after.col_mut(0), before.col_mut(from))
    };
    subtract_product(target.as_mat_mut(), block, source.as_ref().as_mat());
}

impl BlockLu {
    /// Gaussian elimination, with the blocks of each step shared among the threads.
    pub fn new(mut rows: Vec<BlockRow>) -> Self {
        for pivot in 0..rows.len() {
            let (own, below) = rows[pivot..].split_first_mut().expect("the pivot's row is there");
            let inverse = inverse(own[&pivot].as_ref());
            let upper: Vec<_> = own.range_mut(pivot + 1..).map(|(_, block)| block).collect();
            upper
                .into_par_iter()
                .for_each(|block| *block = product(inverse.as_ref(), block.as_ref()));
            own.insert(pivot, inverse);

            let reached: Vec<_> = below.iter_mut().filter(|row| row.contains_key(&pivot)).collect();
            reached.into_par_iter().for_each(|row| {
                let mut rest = row.split_off(&(pivot + 1));
                for (&column, block) in own.range(pivot + 1..) {
                    let zeros = || Mat::zeros(block.nrows(), block.ncols());
                    let target = rest.entry(column).or_insert_with(zeros);
                    subtract_product(target.as_mut(), row[&pivot].as_ref(), block.as_ref());
                }
                row.append(&mut rest);
            });
        }
        Self(rows)
    }

    /// Solves `L·U·x = vector`. A vector has a column for each block.
    pub fn solve(&self, mut vector: Mat<f64>) -> Mat<f64> {
        for (at, row) in self.0.iter().enumerate() {
            for (&from, block) in row.range(..at) {
                subtract(&mut vector, at, block.as_ref(), from);
            }
            let solved = apply(row[&at].as_ref(), vector.col(at));
            vector.col_mut(at).copy_from(solved);
        }
        for (at, row) in self.0.iter().enumerate().rev() {
            for (&from, block) in row.range(at + 1..) {
                subtract(&mut vector, at, block.as_ref(), from);
            }
        }
        vector
    }

    /// Solves `(L·U)ᵀ·x = vector`.
    pub fn solve_transposed(&self, mut vector: Mat<f64>) -> Mat<f64> {
        for (at, row) in self.0.iter().enumerate() {
            for (&to, block) in row.range(at + 1..) {
                subtract(&mut vector, to, block.transpose(), at);
            }
        }
        for (at, row) in self.0.iter().enumerate().rev() {
            let solved = apply(row[&at].transpose(), vector.col(at));
            vector.col_mut(at).copy_from(solved);
            for (&to, block) in row.range(..at) {
                subtract(&mut vector, to, block.transpose(), at);
            }
        }
        vector
    }
}
