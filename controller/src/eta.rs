//! η, which measures a policy against no control (NULL) and the best constant action (ORA).

use crate::{Estimate, LEAST_FOR_ERROR};

/// The paper's `η = (J_NULL − J)/(J_NULL − J_ORA)`, from costs that met the same disturbances.
///
/// `estimate` averages a series of such costs. There is no η unless ORA beats NULL by three
/// times the error of the difference: it is the best of many tries, so some of its lead is luck.
pub fn eta(
    null: &[f64],
    ora: &[f64],
    policy: &[f64],
    estimate: impl Fn(&[f64]) -> Estimate,
) -> Option<Estimate> {
    let gain = |costs: &[f64]| -> Vec<f64> {
        null.iter().zip(costs).map(|(null, cost)| null - cost).collect()
    };
    let (ora_gain, policy_gain) = (gain(ora), gain(policy));
    let scale = estimate(&ora_gain);
    if null.len() < LEAST_FOR_ERROR
        || scale.mean <= 3.0 * scale.error + 1e-9 * estimate(null).mean.abs()
    {
        return None;
    }
    let mean = estimate(&policy_gain).mean / scale.mean;
    let residual: Vec<f64> =
        policy_gain.iter().zip(&ora_gain).map(|(policy, ora)| policy - mean * ora).collect();
    Some(Estimate { mean, error: estimate(&residual).error / scale.mean })
}
