//! From noisy gradients to steps of a network's weights.
//!
//! Successive readings are nearly alike, so a gradient points mostly along a few mixtures of the
//! inputs. Each row's step is therefore multiplied by `G^−½`, where `G` is the running mean of `gᵀg`
//! over the rows `g`: one side of Shampoo (Gupta, Koren and Singer 2018). Momentum and each row's
//! size are as in Adam (Kingma and Ba 2015).

use faer::Mat;
use wakelab_numerics::{dense, dot};

use crate::rows::add_scaled;
use crate::{Error, Network, Notes, Result};

/// Each update keeps this share of the running mean of the gradient.
const MOMENTUM_KEPT: f64 = 0.8;
/// It keeps this share of `G`, and of each row's mean square.
const SQUARES_KEPT: f64 = 0.98;
/// It keeps this share of the logarithm of the typical norm, for each gradient.
const NORM_KEPT: f64 = 0.9;
/// This fraction of its mean eigenvalue is added to `G`, or steps along noise would grow without bound.
const FLOOR: f64 = 0.03;
/// One `G^−½` serves for this many updates. As many first updates each get their own.
const REFRESH: usize = 8;

/// A network, and the state of the optimiser that trains it.
pub struct Descent {
    pub network: Network,
    updates: usize,
    /// The running geometric mean of the gradients' norms; zero before the first.
    typical_norm: f64,
    /// The running mean of the preconditioned gradient.
    momentum: Network,
    /// The running mean square of each row's preconditioned gradient.
    squares: Vec<f64>,
    /// The matrix `G`, row after row.
    products: Vec<f64>,
    /// A multiple of `G^−½`, row after row.
    inverse_root: Vec<f64>,
}

/// The Euclidean norm of all of a gradient's entries.
pub fn norm(gradient: &Network) -> f64 {
    gradient.rows().map(|row| dot(row, row)).sum::<f64>().sqrt()
}

impl Descent {
    pub fn new(network: Network) -> Self {
        let inputs = network.input_weights[0].len();
        Self {
            updates: 0,
            typical_norm: 0.0,
            momentum: network.zeroed(),
            squares: vec![0.0; network.rows().count()],
            products: vec![0.0; inputs * inputs],
            inverse_root: vec![0.0; inputs * inputs],
            network,
        }
    }

    /// The network's inputs, with the one for the bias. `G` has as many rows.
    fn inputs(&self) -> usize {
        self.network.input_weights[0].len()
    }

    /// Its whole state, as checkpoints hold it.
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

    /// The descent that left these [notes](Self::notes), if its network had the shape of this one.
    pub fn resume(&self, notes: &[Vec<f64>]) -> Option<Self> {
        let [scalars, weights, momentum, squares, products, inverse_root] = notes else {
            return None;
        };
        for (note, own) in notes.iter().zip(self.notes()) {
            if note.len() != own.len() {
                return None;
            }
        }
        Some(Self {
            network: self.network.with_weights(weights),
            updates: scalars[0] as usize,
            typical_norm: scalars[1],
            momentum: self.network.with_weights(momentum),
            squares: squares.clone(),
            products: products.clone(),
            inverse_root: inverse_root.clone(),
        })
    }

    /// Takes one step, of about `rate` in each weight at most.
    pub fn update(&mut self, gradients: &[Network], rate: f64) -> Result<()> {
        let mut gradient = self.clipped_mean(gradients);
        self.add_to_products(&gradient);
        if self.updates < REFRESH || self.updates.is_multiple_of(REFRESH) {
            self.refresh_inverse_root()?;
        }
        for row in &mut gradient.input_weights {
            *row = self.preconditioned(row);
        }
        self.updates += 1;
        self.adam_step(&gradient, rate);
        Ok(())
    }

    /// The mean of the gradients, in units of the typical norm. Each is first cut to that norm: an
    /// unstable window's gradient can be many times the others', and says no more.
    fn clipped_mean(&mut self, gradients: &[Network]) -> Network {
        let mut mean = self.network.zeroed();
        for gradient in gradients {
            let norm = norm(gradient);
            if !norm.is_normal() {
                continue;
            }
            let typical = if self.typical_norm > 0.0 { self.typical_norm } else { norm };
            self.typical_norm = typical * (norm / typical).powf(1.0 - NORM_KEPT);
            let factor = 1.0 / norm.max(typical) / gradients.len() as f64;
            for (sums, row) in mean.rows_mut().zip(gradient.rows()) {
                add_scaled(sums, factor, row);
            }
        }
        mean
    }

    /// Lets `G` decay, and adds `gᵀg` for each row `g` of the gradient by the input weights.
    fn add_to_products(&mut self, gradient: &Network) {
        let inputs = self.inputs();
        for (input, products) in self.products.chunks_mut(inputs).enumerate() {
            for product in products.iter_mut() {
                *product *= SQUARES_KEPT;
            }
            for row in &gradient.input_weights {
                add_scaled(products, row[input], row);
            }
        }
    }

    fn refresh_inverse_root(&mut self) -> Result<()> {
        let size = self.inputs();
        let products = Mat::from_fn(size, size, |row, column| self.products[row * size + column]);
        let eigen =
            dense::symmetric_eigen(products.as_ref()).ok_or(Error::Numerical("the descent"))?;
        let floor = FLOOR * eigen.values.sum() / size as f64 + f64::MIN_POSITIVE;
        let scaled = Mat::from_fn(size, size, |row, column| {
            eigen.vectors[(row, column)] * (floor / (eigen.values[column].max(0.0) + floor)).sqrt()
        });
        let root = dense::product(scaled.as_ref(), eigen.vectors.transpose());
        // The root is symmetric, so its columns serve as its rows.
        self.inverse_root.clear();
        for column in root.col_iter() {
            self.inverse_root.extend(column.iter());
        }
        Ok(())
    }

    /// `row·G^−½`.
    fn preconditioned(&self, row: &[f64]) -> Vec<f64> {
        let mut product = vec![0.0; row.len()];
        for (&entry, root_row) in row.iter().zip(self.inverse_root.chunks(row.len())) {
            add_scaled(&mut product, entry, root_row);
        }
        product
    }

    /// Adam's step, but with one mean square for each row and not for each weight.
    fn adam_step(&mut self, gradient: &Network, rate: f64) {
        for (square, row) in self.squares.iter_mut().zip(gradient.rows()) {
            let mean_square = dot(row, row) / row.len().max(1) as f64;
            *square += (1.0 - SQUARES_KEPT) * (mean_square - *square);
        }
        for (momentum, row) in self.momentum.rows_mut().zip(gradient.rows()) {
            for (mean, new) in momentum.iter_mut().zip(row) {
                *mean += (1.0 - MOMENTUM_KEPT) * (new - *mean);
            }
        }
        // The mean squares start from zero, so at first they are too small by this factor.
        let bias = 1.0 - SQUARES_KEPT.powi(self.updates as i32);
        let rows = self.network.rows_mut().zip(self.momentum.rows());
        for ((weights, momentum), &square) in rows.zip(&self.squares) {
            if square > 0.0 {
                add_scaled(weights, -rate / (square / bias).sqrt(), momentum);
            }
        }
    }
}
