//! η, which measures a policy against no control (NULL) and the best constant action (ORA).

use crate::{Estimate, LEAST_FOR_ERROR};

/// ORA must beat NULL by this many standard errors. It is the best of many tries, so some of its
/// lead is luck.
const LEAST_LEAD: f64 = 3.0;
/// A gain below this share of the cost is round-off.
const ROUND_OFF: f64 = 1e-9;

/// The paper's `η = (J_NULL − J)/(J_NULL − J_ORA)`, from costs that met the same disturbances.
///
/// `estimate` averages a series of such costs. There is no η unless ORA beats NULL by three
/// times the error of the difference.
pub fn eta(
    null: &[f64],
    ora: &[f64],
    policy: &[f64],
    estimate: impl Fn(&[f64]) -> Estimate,
) -> Option<Estimate> {
    let ora_gains = gains(null, ora);
    let policy_gains = gains(null, policy);
    let ora_gain = estimate(&ora_gains);
    if null.len() < LEAST_FOR_ERROR {
        return None;
    }
    if ora_gain.mean <= LEAST_LEAD * ora_gain.error + ROUND_OFF * estimate(null).mean.abs() {
        return None;
    }
    let ratio = estimate(&policy_gains).mean / ora_gain.mean;
    // To first order, a ratio's error is that of these residuals, over the denominator.
    let residuals: Vec<f64> =
        policy_gains.iter().zip(&ora_gains).map(|(policy, ora)| policy - ratio * ora).collect();
    Some(Estimate { mean: ratio, error: estimate(&residuals).error / ora_gain.mean })
}

/// How far each of `costs` lies below the cost without control.
fn gains(null: &[f64], costs: &[f64]) -> Vec<f64> {
    null.iter().zip(costs).map(|(null, cost)| null - cost).collect()
}
