//! The network from which training by gradients starts.

use rand::RngExt;
use rand_distr::StandardNormal;

use crate::estimate::plain_mean;
use crate::{Image, Network, Problem, Scaling, Signal, stream};

/// The least scale of a sensor. One that is still without control must not be amplified without bound.
const LEAST_SCALE: f64 = 1e-3;
/// The first action lies within this share of the way from the middle of its range to an end. At the
/// end itself `tanh` is flat, and gives no gradient.
const MOST_SATURATION: f64 = 0.9;

pub struct NetworkSize {
    /// The past instants that it sees.
    pub memory: usize,
    pub hidden_units: usize,
}

/// A network that leaves the plant alone, and whose inputs are of unit size on `signal`.
pub fn first_network(signal: &Signal, problem: &Problem, size: NetworkSize, seed: u64) -> Network {
    let mut scaling = sensor_scalings(signal, problem);
    for channel in &problem.channels {
        let centre = 0.5 * (channel.max + channel.min);
        scaling.push(Scaling { centre, scale: 0.5 * channel.span() });
    }
    let inputs = size.memory * scaling.len();

    // The hidden units start at random, and nothing reads them yet. Each row ends with its bias.
    let mut rng = stream(seed, "weights");
    let mut input_weights = Vec::new();
    for _ in 0..size.hidden_units {
        let mut row = Vec::new();
        for _ in 0..=inputs {
            let normal: f64 = rng.sample(StandardNormal);
            row.push(normal / (inputs as f64).sqrt());
        }
        input_weights.push(row);
    }
    // The linear path starts with only the bias that makes the action zero.
    for Scaling { centre, scale } in &scaling[problem.sensors..] {
        let mut row = vec![0.0; inputs];
        row.push((-centre / scale).clamp(-MOST_SATURATION, MOST_SATURATION).atanh());
        input_weights.push(row);
    }
    Network {
        memory: size.memory,
        scaling,
        input_weights,
        output_weights: vec![vec![0.0; size.hidden_units]; problem.channels.len()],
        mirror: problem.mirror.clone(),
    }
}

/// Each sensor's mean and standard deviation. Twins share theirs, so that the network stays symmetric.
fn sensor_scalings(signal: &Signal, problem: &Problem) -> Vec<Scaling> {
    let mut means = Vec::new();
    let mut spreads = Vec::new();
    for sensor in 0..problem.sensors {
        let values = signal.of_sensor(sensor);
        let mean = plain_mean(&values);
        let squares: f64 = values.iter().map(|value| (value - mean).powi(2)).sum();
        means.push(mean);
        spreads.push((squares / values.len() as f64).sqrt());
    }
    let mut scalings = Vec::new();
    for sensor in 0..problem.sensors {
        let image = match &problem.mirror {
            Some(mirror) => mirror.sensors[sensor],
            None => Image { twin: sensor, flips: false },
        };
        scalings.push(Scaling {
            centre: 0.5 * (means[sensor] + image.sign() * means[image.twin]),
            scale: spreads[sensor].max(spreads[image.twin]).max(LEAST_SCALE),
        });
    }
    scalings
}
