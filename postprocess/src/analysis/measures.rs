//! Single numbers from stored series and profiles.

use std::f64::consts::TAU;

use wakelab_controller::smooth_mean;
use wakelab_numerics::{last_rising_zero, zero_before};

use crate::analysis::spectrum::Spectrum;

/// The cylinder's radius, in diameters.
pub(crate) const RADIUS: f64 = 0.5;
/// A wake whose lift swings less than this does not shed.
pub const LEAST_SHEDDING: f64 = 1e-3;
/// A mean lift of this size turns the recirculation off the x axis.
pub const DEFLECTING_LIFT: f64 = 0.1;

/// The least and the greatest value.
pub fn extent(values: impl IntoIterator<Item = f64>) -> [f64; 2] {
    values.into_iter().fold([f64::INFINITY, f64::NEG_INFINITY], |[low, high], value| {
        [low.min(value), high.max(value)]
    })
}

/// Half of peak to peak.
pub fn amplitude(values: &[f64]) -> f64 {
    let [low, high] = extent(values.iter().copied());
    0.5 * (high - low)
}

/// The root of the mean square about `level`.
pub fn rms(values: &[f64], level: f64) -> f64 {
    smooth_mean(&values.iter().map(|value| (value - level).powi(2)).collect::<Vec<_>>()).sqrt()
}

/// The frequency of the spectrum's peak; none without shedding, or with under two periods of it.
pub fn shedding_frequency(times: &[f64], lift: &[f64]) -> Option<f64> {
    let sheds = lift.len() >= 8 && amplitude(lift) >= LEAST_SHEDDING;
    sheds.then(|| Spectrum::of(lift, times[1] - times[0]).peak())?
}

/// By how many degrees `force` leads `motion` at this frequency, from −90 to 270. An undamped body
/// has 0 or 180, and neither then lies on an edge.
pub fn phase_lead(times: &[f64], [force, motion]: [&[f64]; 2], frequency: f64) -> f64 {
    let phase = |values: &[f64]| {
        let mean = smooth_mean(values);
        let [cos, sin] = [f64::cos, f64::sin].map(|wave| {
            let term = |(time, value): (&f64, &f64)| (value - mean) * wave(TAU * frequency * time);
            smooth_mean(&times.iter().zip(values).map(term).collect::<Vec<_>>())
        });
        (-sin).atan2(cos).to_degrees()
    };
    (phase(force) - phase(motion) + 90.0).rem_euclid(360.0) - 90.0
}

/// The fraction of an oscillation's amplitude that can stay in its mean over these instants.
pub fn left_in_mean(times: &[f64], frequency: f64) -> f64 {
    let [cos, sin] = [f64::cos, f64::sin].map(|wave| {
        smooth_mean(&times.iter().map(|time| wave(TAU * frequency * time)).collect::<Vec<_>>())
    });
    cos.hypot(sin)
}

/// From the rear of the body to the last zero of the mean axial velocity; 0 if there is none.
pub fn recirculation_length(x: &[f64], velocity: &[f64]) -> f64 {
    last_rising_zero(x, velocity).map_or(0.0, |end| end - RADIUS)
}

/// Whether the mean axial velocity has a dip so near zero, and so far behind the body, that a small
/// error would add or remove a long part of the recirculation.
pub fn hovers_at_zero(x: &[f64], velocity: &[f64]) -> bool {
    /// In U: about what a coarse grid can shift the mean wake by.
    const NEAR_ZERO: f64 = 0.02;
    /// In D. A weak bubble against the wall is short whether it is there or not.
    const FAR_BEHIND: f64 = 0.5;
    // Dips ahead of a clearly reversed flow do not move its end.
    let first = velocity.iter().rposition(|&u| u <= -NEAR_ZERO).unwrap_or(0) + 1;
    (first..velocity.len().saturating_sub(1)).any(|at| {
        let is_dip = velocity[at] < velocity[at - 1] && velocity[at] <= velocity[at + 1];
        is_dip && velocity[at] < NEAR_ZERO && x[at] > RADIUS + FAR_BEHIND
    })
}

/// Where the mean friction on the upper side first turns against the flow, in degrees.
pub fn separation_angle(angles: &[f64], friction: &[f64]) -> Option<f64> {
    let reverses = |&index: &usize| {
        (20.0..179.5).contains(&angles[index])
            && friction[index - 1] >= 0.0
            && friction[index] < 0.0
    };
    (1..angles.len())
        .find(reverses)
        .filter(|_| angles.len() >= 4)
        .map(|index| zero_before(angles, friction, index))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_frequency_of_a_sine_is_found_whatever_its_mean_and_harmonics() {
        let times: Vec<f64> = (0..1000).map(|step| 0.05 * f64::from(step)).collect();
        for frequency in [0.1354, 0.1949, 0.2155] {
            let phase = |time: f64| std::f64::consts::TAU * frequency * time;
            let lift: Vec<f64> = times
                .iter()
                .map(|&t| -2.5 + 0.3 * phase(t).sin() + 0.05 * (3.0 * phase(t)).cos())
                .collect();
            assert!((shedding_frequency(&times, &lift).unwrap() / frequency - 1.0).abs() < 1e-4);
        }
        let drift: Vec<f64> = times.iter().map(|time| 0.01 * time).collect();
        assert_eq!(
            (shedding_frequency(&times, &drift), shedding_frequency(&times, &[0.4; 1000])),
            (None, None)
        );
    }

    #[test]
    fn the_lead_of_a_shifted_sine_is_its_shift() {
        let times: Vec<f64> = (0..1000).map(|step| 0.05 * f64::from(step)).collect();
        let wave = |lead: f64| {
            times.iter().map(|t| 0.4 + (1.1 * t + lead.to_radians()).sin()).collect::<Vec<_>>()
        };
        for lead in [-20.0, 0.0, 35.0, 180.0, 200.0] {
            assert!(
                (phase_lead(&times, [&wave(lead + 70.0), &wave(70.0)], 1.1 / TAU) - lead).abs()
                    < 0.05
            );
        }
    }

    #[test]
    fn recirculation_ends_at_the_last_zero() {
        let x: Vec<f64> = (0..40).map(|ring| 0.5 * 1.07_f64.powi(ring)).collect();
        let length = |u: fn(f64) -> f64| {
            recirculation_length(&x, &x.iter().map(|&x| u(x)).collect::<Vec<_>>())
        };
        assert!((length(|x| (x - 0.6) * (x - 0.8) * (x - 1.4)) - 0.9).abs() < 1e-9);
        assert_eq!(length(|x| x - 0.5 - 1e-9), 0.0);
    }

    #[test]
    fn only_a_shallow_dip_at_the_bubbles_end_hovers() {
        let x: Vec<f64> = (0..60).map(|ring| 0.5 * 1.05_f64.powi(ring)).collect();
        let hovers = |dip_at: f64, depth: f64| {
            let u = |&x: &f64| depth + 0.3 * (x - dip_at).powi(2);
            hovers_at_zero(&x, &x.iter().map(u).collect::<Vec<_>>())
        };
        assert!(hovers(3.0, -0.01) && hovers(3.0, 0.01));
        assert!(!hovers(3.0, -0.1) && !hovers(3.0, 0.1) && !hovers(0.65, -0.005));
    }
}
