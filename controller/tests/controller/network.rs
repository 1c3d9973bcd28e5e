//! A network's symmetry and its derivative.

use rand::RngExt;
use wakelab_controller::*;
use wakelab_numerics::dot;

const SENSORS: usize = 3;
/// The readings and the two channels' last actions.
const SIGNALS: usize = SENSORS + 2;
const ACTION_COTANGENT: [f64; 2] = [0.7, -1.3];

/// A symmetric network with four hidden units, which sees three instants.
fn random_network() -> Network {
    let mirror = Mirror {
        sensors: vec![
            Image { twin: 1, flips: false },
            Image { twin: 0, flips: false },
            Image { twin: 2, flips: true },
        ],
        channels: vec![Image { twin: 1, flips: true }, Image { twin: 0, flips: true }],
    };
    let scaling = [[1.0, 0.5], [1.0, 0.5], [0.0, 2.0], [0.1, 0.3], [-0.1, 0.3]];
    let blank = Network {
        memory: 3,
        scaling: scaling.map(Scaling::from).to_vec(),
        input_weights: vec![vec![0.0; 3 * SIGNALS + 1]; 4 + 2],
        output_weights: vec![vec![0.0; 4]; 2],
        mirror: Some(mirror),
    };
    let mut rng = stream(1, "weights");
    let mut weights = blank.weights();
    weights.fill_with(|| rng.random_range(-0.4..0.4));
    blank.with_weights(&weights)
}

/// The signals of four instants, one instant after another.
fn signals() -> Vec<f64> {
    (0..4 * SIGNALS).map(|index| (index as f64).sin()).collect()
}

/// The activity and the action after the last instant of `signals`.
fn run(network: &Network, signals: &[f64]) -> (Activity, [f64; 2]) {
    let mut activity = Activity::default();
    for instant in signals.chunks(SIGNALS) {
        network.sense(&mut activity, &instant[..SENSORS], &instant[SENSORS..]);
    }
    let mut action = [0.0; 2];
    network.act(&mut activity, &mut action);
    (activity, action)
}

#[test]
fn mirrored_inputs_give_the_mirrored_action() {
    let mut mirrored = Vec::new();
    for x in signals().chunks(SIGNALS) {
        mirrored.extend([x[1], x[0], -x[2], -x[4], -x[3]]);
    }
    let (_, action) = run(&random_network(), &signals());
    let (_, image) = run(&random_network(), &mirrored);
    let asymmetry = (action[0] + image[1]).abs() + (action[1] + image[0]).abs();
    assert!(asymmetry < 1e-14, "{action:?} and {image:?}");
    // An action that is its own mirror image would prove nothing.
    assert!((action[0] + action[1]).abs() > 1e-3, "{action:?}");
}

/// The objective whose derivative by the action is [`ACTION_COTANGENT`].
fn objective(network: &Network, signals: &[f64]) -> f64 {
    let (_, action) = run(network, signals);
    dot(&action, &ACTION_COTANGENT)
}

fn assert_is_gradient(gradient: &[f64], point: &[f64], function: impl Fn(&[f64]) -> f64) {
    const SHIFT: f64 = 1e-6;
    for (index, slope) in gradient.iter().enumerate() {
        let mut above = point.to_vec();
        above[index] += SHIFT;
        let mut below = point.to_vec();
        below[index] -= SHIFT;
        let difference = (function(&above) - function(&below)) / (2.0 * SHIFT);
        assert!((slope - difference).abs() < 1e-8, "entry {index}");
    }
}

#[test]
fn the_derivative_is_that_of_central_differences() {
    let network = random_network();
    let (activity, _) = run(&network, &signals());
    let mut gradient = network.zeroed();
    let mut signal_cotangents = vec![vec![0.0; SIGNALS]; 4];
    network.act_back(&activity, &ACTION_COTANGENT, &mut gradient, &mut signal_cotangents);
    assert_is_gradient(&gradient.weights(), &network.weights(), |weights| {
        objective(&network.with_weights(weights), &signals())
    });
    assert_is_gradient(&signal_cotangents.concat(), &signals(), |signals| {
        objective(&network, signals)
    });
}
