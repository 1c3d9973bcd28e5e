//! The frequency of an oscillation of a few cycles, which a spectrum cannot tell from a drift.

use std::f64::consts::TAU;

use wakelab_numerics::dot;

use super::blocks::{block_means, mean};

/// Under this many cycles, a spectrum may not tell an oscillation from a drift.
pub const SLOW: f64 = 5.0;
/// The numbers of cycles that are tried lie this far apart.
const CYCLE_STEP: f64 = 0.002;
/// The first of them is this many steps, which is half a cycle.
const FIRST_STEP: u32 = 250;
/// The sines are fitted to the means of about this many blocks, which leave out noise and ripple.
const BLOCKS: usize = 64;

/// The cycles of the slow sine that fits best by least squares, if it fits better than a drift might.
pub fn fitted_cycles(values: &[f64]) -> Option<f64> {
    let block = (values.len() / BLOCKS).max(1);
    let means = centred(block_means(values, block));

    let mut fits = Vec::new();
    for step in FIRST_STEP.. {
        let cycles = CYCLE_STEP * f64::from(step);
        if cycles >= SLOW + 0.5 {
            break;
        }
        let radians_per_block = TAU * cycles * block as f64 / values.len() as f64;
        fits.push(Fit { cycles, share: explained_share(&means, radians_per_block) });
    }
    let best = fits.iter().max_by(|a, b| a.share.total_cmp(&b.share))?;

    // The fewer the cycles, the more easily a drift passes for them.
    let needed_share = match best.cycles {
        ..0.95 => return None,
        ..1.4 => 0.97,
        ..1.9 => 0.8,
        _ => 0.6,
    };
    if best.share > needed_share { Some(best.cycles) } else { None }
}

struct Fit {
    cycles: f64,
    /// The share of the variance that the sine explains.
    share: f64,
}

/// The share of the variance of centred `values` that a sine explains, at its best amplitude and phase.
fn explained_share(values: &[f64], radians_per_sample: f64) -> f64 {
    let phases: Vec<f64> = (0..values.len()).map(|n| radians_per_sample * n as f64).collect();
    let sine = centred(phases.iter().map(|phase| phase.sin()).collect());
    let cosine = centred(phases.iter().map(|phase| phase.cos()).collect());
    // The normal equations have the matrix [[ss, sc], [sc, cc]] and the right-hand side [s, c].
    let ss = dot(&sine, &sine);
    let cc = dot(&cosine, &cosine);
    let sc = dot(&sine, &cosine);
    let s = dot(&sine, values);
    let c = dot(&cosine, values);
    let explained = (cc * s * s - 2.0 * sc * s * c + ss * c * c) / (ss * cc - sc * sc);
    explained / dot(values, values)
}

fn centred(mut values: Vec<f64>) -> Vec<f64> {
    let mean = mean(&values);
    for value in &mut values {
        *value -= mean;
    }
    values
}
