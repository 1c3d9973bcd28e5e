//! The frequency and the phase of made-up forces.

use std::f64::consts::TAU;

use wakelab_postprocess::analysis::oscillation::{phase_lead, shedding_frequency};

#[test]
fn the_frequency_of_a_sine_is_found_whatever_its_mean_and_harmonics() {
    let times: Vec<f64> = (0..1000).map(|step| 0.05 * f64::from(step)).collect();
    for frequency in [0.1354, 0.1949, 0.2155] {
        let phase = |time: f64| TAU * frequency * time;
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
            (phase_lead(&times, &wave(lead + 70.0), &wave(70.0), 1.1 / TAU) - lead).abs() < 0.05
        );
    }
}
