//! The frequency and the phase of a force or a motion that oscillates.

use std::f64::consts::TAU;

use wakelab_controller::smooth_mean;

use crate::analysis::measures::amplitude;
use crate::analysis::spectrum::Spectrum;

/// A wake whose lift swings less than this does not shed.
pub const LEAST_SHEDDING: f64 = 1e-3;
/// A shorter series has no spectrum to speak of.
const FEWEST_SAMPLES: usize = 8;

/// The frequency of the spectrum's peak; none without shedding, or with under two periods of it.
pub fn shedding_frequency(times: &[f64], lift: &[f64]) -> Option<f64> {
    if lift.len() >= FEWEST_SAMPLES && amplitude(lift) >= LEAST_SHEDDING {
        return Spectrum::of(lift, times[1] - times[0]).peak();
    }
    None
}

/// The means of `values` times the cosine, and times the sine, of this frequency.
fn fourier_coefficients(times: &[f64], values: &[f64], frequency: f64) -> [f64; 2] {
    let mut with_cosine = Vec::new();
    let mut with_sine = Vec::new();
    for (time, value) in times.iter().zip(values) {
        let angle = TAU * frequency * time;
        with_cosine.push(value * angle.cos());
        with_sine.push(value * angle.sin());
    }
    [smooth_mean(&with_cosine), smooth_mean(&with_sine)]
}

/// The phase of the part of `values` that has this frequency, in degrees.
fn phase(times: &[f64], values: &[f64], frequency: f64) -> f64 {
    let mean = smooth_mean(values);
    let fluctuations: Vec<f64> = values.iter().map(|value| value - mean).collect();
    let [cosine, sine] = fourier_coefficients(times, &fluctuations, frequency);
    (-sine).atan2(cosine).to_degrees()
}

/// By how many degrees `force` leads `motion` at this frequency, from −90 to 270. An undamped body
/// has 0 or 180, and neither then lies on an edge.
pub fn phase_lead(times: &[f64], force: &[f64], motion: &[f64], frequency: f64) -> f64 {
    let lead = phase(times, force, frequency) - phase(times, motion, frequency);
    (lead + 90.0).rem_euclid(360.0) - 90.0
}

/// The fraction of an oscillation's amplitude that can stay in its mean over these instants.
pub fn left_in_mean(times: &[f64], frequency: f64) -> f64 {
    let [cosine, sine] = fourier_coefficients(times, &vec![1.0; times.len()], frequency);
    cosine.hypot(sine)
}
