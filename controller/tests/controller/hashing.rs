//! From a signal to hashed states, and the Markov model of those.

use wakelab_controller::*;

/// `offset + amplitude·sin(angular_frequency·n)`, from one sensor.
fn sampled_sine(offset: f64, amplitude: f64, angular_frequency: f64, samples: u32) -> Signal {
    let mut signal = Signal::new(1);
    for n in 0..samples {
        signal.push(&[offset + amplitude * (angular_frequency * f64::from(n)).sin()]);
    }
    signal
}

fn sine(offset: f64, amplitude: f64) -> Signal {
    sampled_sine(offset, amplitude, 0.4577, 2000)
}

#[test]
fn a_delay_line_gives_the_rows_of_the_hankel_matrix() {
    let mut line = DelayLine::new(3, 2);
    let mut signal = Signal::new(2);
    let mut seen = Vec::new();
    for reading in [[1.0, 10.0], [2.0, 20.0], [3.0, 30.0], [4.0, 40.0]] {
        signal.push(&reading);
        seen.push(line.push(&reading).to_vec());
    }
    assert_eq!(seen[0], [1.0, 10.0, 1.0, 10.0, 1.0, 10.0]);
    assert_eq!(seen[3], [4.0, 40.0, 3.0, 30.0, 2.0, 20.0]);
    assert_eq!(seen[2..], signal.windows(3));
}

#[test]
fn a_sine_has_two_singular_values() {
    let found = singular_vectors(&sampled_sine(0.0, 1.0, 0.45, 200).windows(14), 3).unwrap();
    assert!(found[1].value > 0.9 * found[0].value);
    assert!(found[2].value < 1e-10 * found[0].value);
}

#[test]
fn sectors_follow_the_phase_whatever_the_mean_and_size() {
    let hash = Hash::sectors(&sine(0.0, 1.0), Delays::Count(14), 16).unwrap();
    let keys = hash.keys_along(&sine(0.0, 1.0));
    assert_eq!(keys, hash.keys_along(&sine(-3.0, 0.25)));
    for key in 0..16 {
        let share = keys.iter().filter(|&&seen| seen == key).count() as f64 / keys.len() as f64;
        assert!((16.0 * share - 1.0).abs() < 0.1, "key {key} has a share of {share}");
    }
}

#[test]
fn the_length_gives_about_the_wanted_keys_and_unseen_cells_get_one() {
    for (vectors, keys) in
        [(TestVectors::Svd, 12), (TestVectors::Svd, 40), (TestVectors::Random, 30)]
    {
        let mut settings = HashSettings::default();
        settings.vectors = vectors;
        settings.keys = keys;
        settings.test_vectors = 3;
        let hash = Hash::cells(&sine(-1.0, 0.3), &settings, 1).unwrap();
        assert!(hash.keys().abs_diff(keys) <= 2, "{} keys for {keys}", hash.keys());
        assert!(hash.key(&[1e300; 14]) < hash.keys());
    }
}

#[test]
fn a_constant_sensor_is_refused() {
    let result = Hash::sectors(&sine(2.0, 0.0), Delays::Count(14), 16);
    assert!(matches!(result, Err(Error::FlatSensor(0))));
}

#[test]
fn markov_values_solve_a_chain_worked_by_hand() {
    let mut model = Markov::new(2, 1);
    for (from, to, reward) in [(0, 0, 1.0), (0, 0, 3.0), (0, 1, 0.0), (0, 1, 0.0), (1, 1, -1.0)] {
        model.record(&Transition { from, action: 0, to, reward });
    }
    // V₁ = −1/(1 − ½) and V₀ = 1 + ½·(½V₀ + ½V₁).
    let values = model.values(&[0, 0], 0.5);
    assert!((values[1] + 2.0).abs() < 1e-12 && (values[0] - 2.0 / 3.0).abs() < 1e-12);
    assert_eq!(model.reward(0, 0, 0), Some(2.0));
    assert_eq!(model.reward(1, 0, 0), None);
}
