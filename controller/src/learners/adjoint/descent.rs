//! From noisy gradients to steps of a network's weights.
//!
//! Successive readings are nearly alike, so a gradient points mostly along a few mixtures of the
//! inputs. Each row's step is therefore multiplied by `G^−½`, where `G` is the running mean of `gᵀg`
//! over the rows `g`: one side of Shampoo (Gupta, Koren and Singer 2018). Momentum and each row's
//! size are as in Adam (Kingma and Ba 2015).

use faer::Mat;
use wakelab_numerics::dense;

use crate::embedding::dot;
use crate::network::add_scaled;
use crate::{Error, Network, Notes, Result};

/// What each update keeps of the running means: of the gradient, of its square, and of its norm.
const MOMENTUM: f64 = 0.8;
const SQUARES: f64 = 0.98;
const NORM: f64 = 0.9;
/// This fraction of its mean eigenvalue is added to `G`, or steps along noise would grow without bound.
const FLOOR: f64 = 0.03;
/// The updates for which one `G^−½` serves.
const REFRESH: usize = 8;

pub struct Descent {
    pub network: Network,
    updates: usize,
    typical_norm: f64,
    momentum: Network,
    /// The mean square of each row's preconditioned gradient.
    squares: Vec<f64>,
    /// `G` and `G^−½`, by row.
    products: Vec<f64>,
    inverse_root: Vec<f64>,
}

pub fn norm(gradient: &Network) -> f64 {
    gradient.rows().map(|row| dot(row, row)).sum::<f64>().sqrt()
}

impl Descent {
    pub fn new(network: Network) -> Self {
        let inputs = network.on_inputs[0].len();
        Self {
            updates: 0,
            typical_norm: 0.0,
            momentum: network.with_weights(std::iter::repeat(0.0)),
            squares: vec![0.0; network.rows().count()],
            products: vec![0.0; inputs * inputs],
            inverse_root: vec![0.0; inputs * inputs],
            network,
        }
    }

    pub fn notes(&self) -> Notes {
        vec![
            vec![self.updates as f64, self.typical_norm],
            self.network.weights(),
            self.momentum.weights(),
            self.squares.clone(),
            self.products.clone(),
            self.inverse_root.clone(),
        ]
    }

    /// Goes on from [`Self::notes`] of a network of this shape, if they are that.
    pub fn resume(&self, notes: &[Vec<f64>]) -> Option<Self> {
        let [counts, weights, momentum, squares, products, inverse_root] = notes else {
            return None;
        };
        notes.iter().map(Vec::len).eq(self.notes().iter().map(Vec::len)).then(|| Self {
            network: self.network.with_weights(weights.iter().copied()),
            updates: counts[0] as usize,
            typical_norm: counts[1],
            momentum: self.network.with_weights(momentum.iter().copied()),
            squares: squares.clone(),
            products: products.clone(),
            inverse_root: inverse_root.clone(),
        })
    }

    /// The mean of the gradients, each cut to the typical norm: an unstable window's can be many
    /// times the others', and says no more.
    fn clipped_mean(&mut self, gradients: &[&Network]) -> Network {
        let mut mean = self.network.with_weights(std::iter::repeat(0.0));
        for gradient in gradients {
            let norm = norm(gradient);
            if !norm.is_normal() {
                continue;
            }
            let typical = if self.typical_norm > 0.0 { self.typical_norm } else { norm };
            self.typical_norm = typical * (norm / typical).powf(1.0 - NORM);
            let factor = 1.0 / norm.max(typical) / gradients.len() as f64;
            mean.rows_mut()
                .zip(gradient.rows())
                .for_each(|(sum, row)| add_scaled(sum, factor, row));
        }
        mean
    }

    fn refresh(&mut self) -> Result<()> {
        let size = self.network.on_inputs[0].len();
        let products = Mat::from_fn(size, size, |row, column| self.products[row * size + column]);
        let eigen =
            dense::symmetric_eigen(products.as_ref()).ok_or(Error::Numerical("the descent"))?;
        let floor = FLOOR * eigen.values.sum() / size as f64 + f64::MIN_POSITIVE;
        let scaled = Mat::from_fn(size, size, |row, column| {
            eigen.vectors[(row, column)] * (floor / (eigen.values[column].max(0.0) + floor)).sqrt()
        });
        let root = dense::product(scaled.as_ref(), eigen.vectors.transpose());
        self.inverse_root = root.col_iter().flat_map(|column| column.iter()).copied().collect();
        Ok(())
    }

    /// One step, of about `rate` in each weight at most.
    pub fn update(&mut self, gradients: &[&Network], rate: f64) -> Result<()> {
        let mut gradient = self.clipped_mean(gradients);
        let size = gradient.on_inputs[0].len();
        for (index, products) in self.products.chunks_mut(size).enumerate() {
            products.iter_mut().for_each(|product| *product *= SQUARES);
            gradient.on_inputs.iter().for_each(|row| add_scaled(products, row[index], row));
        }
        if self.updates < REFRESH || self.updates.is_multiple_of(REFRESH) {
            self.refresh()?;
        }
        for row in &mut gradient.on_inputs {
            let mut preconditioned = vec![0.0; size];
            for (&weight, root) in row.iter().zip(self.inverse_root.chunks(size)) {
                add_scaled(&mut preconditioned, weight, root);
            }
            *row = preconditioned;
        }

        self.updates += 1;
        let warmed = 1.0 - SQUARES.powi(self.updates as i32);
        let state = self.momentum.rows_mut().zip(&mut self.squares);
        for ((weights, row), (momentum, square)) in
            self.network.rows_mut().zip(gradient.rows()).zip(state)
        {
            *square += (1.0 - SQUARES) * (dot(row, row) / row.len().max(1) as f64 - *square);
            momentum
                .iter_mut()
                .zip(row)
                .for_each(|(mean, new)| *mean += (1.0 - MOMENTUM) * (new - *mean));
            if *square > 0.0 {
                add_scaled(weights, -rate / (*square / warmed).sqrt(), momentum);
            }
        }
        Ok(())
    }
}
