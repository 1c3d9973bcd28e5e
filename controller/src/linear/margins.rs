//! How wrong the actuators may be before a regulator's loop on its model turns unstable.

use faer::{Mat, Scale};
use num_complex::Complex64;
use wakelab_numerics::dense::{self, product};

use super::{LinearModel, Regulator, matrix};

/// The gains that are looked at lie within this factor of 1.
const WIDEST_GAIN: f64 = 100.0;
/// The steps out to the end of each search, and the halvings of the step that crosses a margin.
const STEPS: u32 = 24;
const HALVINGS: u32 = 9;

/// The errors of all actuators together that leave the loop stable.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Margins {
    /// The least and the greatest factor on the action, within 0.01 and 100.
    pub gains: [f64; 2],
    /// The greatest shift of its phase, in degrees.
    pub phase: f64,
}

/// From one interval to the next, the plant's state and the estimate are multiplied by
/// `fixed + factor·acted`, where `factor` is the actuators' error.
struct Loop {
    fixed: Mat<f64>,
    acted: Mat<f64>,
}

impl Loop {
    fn new(plant: &LinearModel, regulator: &Regulator) -> Self {
        let times = |a: &Mat<f64>, b: &Mat<f64>| product(a.as_ref(), b.as_ref());
        let [a, b, c] = [&plant.a, &plant.b, &plant.c].map(|rows| matrix(rows));
        let own = &regulator.model;
        let [own_a, own_b, own_c] = [&own.a, &own.b, &own.c].map(|rows| matrix(rows));
        let (observer, feedback) = (matrix(&regulator.observer), matrix(&regulator.feedback));
        let (n, m) = (plant.order(), own.order());

        let (seen, pushed) = (times(&observer, &c), Scale(-1.0) * times(&b, &feedback));
        let uncorrected = Mat::<f64>::identity(m, m) - times(&observer, &own_c);
        let predicted = own_a - times(&own_b, &feedback);
        let [mut fixed, mut acted] = [(); 2].map(|()| Mat::zeros(n + m, n + m));
        fixed.submatrix_mut(0, 0, n, n).copy_from(&a);
        fixed.submatrix_mut(n, 0, m, n).copy_from(times(&seen, &a));
        fixed.submatrix_mut(n, n, m, m).copy_from(times(&uncorrected, &predicted));
        acted.submatrix_mut(0, n, n, m).copy_from(&pushed);
        acted.submatrix_mut(n, n, m, m).copy_from(times(&seen, &pushed));
        Self { fixed, acted }
    }

    fn is_stable(&self, factor: Complex64) -> bool {
        // A complex matrix has the eigenvalues of its real form, but for their conjugates.
        let size = self.fixed.nrows();
        let blocks = if factor.im == 0.0 { 1 } else { 2 };
        let real = Mat::from_fn(blocks * size, blocks * size, |row, column| {
            let at = (row % size, column % size);
            let Complex64 { re, im } = self.fixed[at] + factor * self.acted[at];
            [[re, -im], [im, re]][row / size][column / size]
        });
        dense::eigen(real.as_ref()).is_some_and(|eigen| eigen.values.iter().all(|z| z.norm() < 1.0))
    }

    /// How far from 0 towards 1 the argument of `factor` can go with the loop stable.
    fn reach(&self, factor: impl Fn(f64) -> Complex64) -> f64 {
        let (mut reached, mut step) = (0.0, 1.0 / f64::from(STEPS));
        for _ in 0..STEPS {
            if !self.is_stable(factor(reached + step)) {
                for _ in 0..HALVINGS {
                    step /= 2.0;
                    if self.is_stable(factor(reached + step)) {
                        reached += step;
                    }
                }
                return reached;
            }
            reached += step;
        }
        1.0
    }
}

impl Regulator {
    /// Its margins on the model that it was designed on. None if that loop is not stable.
    pub fn margins(&self, plant: &LinearModel) -> Option<Margins> {
        if !self.fits(plant.readings.len(), plant.action.len()) {
            return None;
        }
        let closed = Loop::new(plant, self);
        if !closed.is_stable(Complex64::ONE) {
            return None;
        }
        let gain_towards = |end: f64| end.powf(closed.reach(|share| end.powf(share).into()));
        let turned = closed.reach(|share| Complex64::cis(share * std::f64::consts::PI));
        Some(Margins {
            gains: [gain_towards(1.0 / WIDEST_GAIN), gain_towards(WIDEST_GAIN)],
            phase: 180.0 * turned,
        })
    }
}
