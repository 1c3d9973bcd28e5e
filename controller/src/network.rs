//! A small network on the recent readings and actions, and its derivative.
//!
//! With `x` those inputs scaled, `z = L·x + V·tanh(W·x)`, and the action is `tanh z` across its
//! range. A symmetric plant takes the mean of `z` and of the mirror image of `z` for the mirrored `x`.
//!
//! The *signals* of one instant are the sensors' readings and then the channels' last actions.

use serde::{Deserialize, Serialize};
use wakelab_numerics::dot;

use crate::rows::{add_scaled, has_shape};
use crate::{Image, Mirror};

/// The number of the [`Side`] that sees the plant in the mirror. Side 0 sees it as it is.
const MIRRORED: usize = 1;

/// One hidden layer beside a linear path. With no hidden units it is a saturated linear filter.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Network {
    /// The past instants that it sees.
    pub memory: usize,
    /// The scaling of each signal.
    pub scaling: Vec<Scaling>,
    /// The rows of `W` and then of `L`. A row has the newest instant first, and a bias last.
    #[serde(rename = "on_inputs")]
    pub input_weights: Vec<Vec<f64>>,
    /// The rows of `V`, one for each channel.
    #[serde(rename = "on_hidden")]
    pub output_weights: Vec<Vec<f64>>,
    /// The plant's symmetry, which the network then shares.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub mirror: Option<Mirror>,
}

/// A signal enters a network as `(value − centre)/scale`. A channel's actions lie within
/// `centre ± scale`. Files hold it as the pair `[centre, scale]`.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
#[serde(from = "[f64; 2]", into = "[f64; 2]")]
pub struct Scaling {
    /// The value that enters as zero.
    pub centre: f64,
    /// The departure from the centre that enters as one.
    pub scale: f64,
}

impl From<[f64; 2]> for Scaling {
    fn from([centre, scale]: [f64; 2]) -> Self {
        Self { centre, scale }
    }
}

impl From<Scaling> for [f64; 2] {
    fn from(scaling: Scaling) -> Self {
        [scaling.centre, scaling.scale]
    }
}

/// What a network holds between two instants, and what it last computed.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
pub struct Activity {
    /// There are two sides for a symmetric plant, one for any other, and none before the first reading.
    sides: Vec<Side>,
    /// Each channel's `tanh z`.
    outputs: Vec<f64>,
}

/// The network's pass over the plant as it is, or over its mirror image. Checkpoints hold it as the
/// pair `[inputs, hidden]`.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(from = "[Vec<f64>; 2]", into = "[Vec<f64>; 2]")]
struct Side {
    /// The vector `x`, whose last entry is the 1 that the biases multiply.
    inputs: Vec<f64>,
    /// The hidden units, `tanh(W·x)`.
    hidden: Vec<f64>,
}

impl From<[Vec<f64>; 2]> for Side {
    fn from([inputs, hidden]: [Vec<f64>; 2]) -> Self {
        Self { inputs, hidden }
    }
}

impl From<Side> for [Vec<f64>; 2] {
    fn from(side: Side) -> Self {
        [side.inputs, side.hidden]
    }
}

/// The dot product in four running sums, which the processor adds side by side. That is faster than
/// [`dot`] on a network's long rows, but it rounds differently, so the two cannot be exchanged.
fn dot_in_four_sums(a: &[f64], b: &[f64]) -> f64 {
    let (a_fours, a_rest) = a.as_chunks::<4>();
    let (b_fours, b_rest) = b.as_chunks::<4>();
    let mut sums = [0.0; 4];
    for (a, b) in a_fours.iter().zip(b_fours) {
        for lane in 0..4 {
            sums[lane] += a[lane] * b[lane];
        }
    }
    sums.iter().sum::<f64>() + dot(a_rest, b_rest)
}

impl Network {
    fn channels(&self) -> usize {
        self.output_weights.len()
    }

    fn sensors(&self) -> usize {
        self.scaling.len() - self.channels()
    }

    fn hidden_units(&self) -> usize {
        self.input_weights.len() - self.channels()
    }

    pub(crate) fn fits(&self, sensors: usize, channels: usize) -> bool {
        let inputs = self.memory.saturating_mul(sensors + channels).saturating_add(1);
        let rows = self.input_weights.len();
        self.memory > 0
            && self.scaling.len() == sensors + channels
            && self.scaling.iter().all(|scaling| scaling.scale > 0.0)
            && rows >= channels
            && has_shape(&self.input_weights, rows, inputs)
            && has_shape(&self.output_weights, channels, rows - channels)
            && self.mirror.as_ref().is_none_or(|mirror| mirror.fits(sensors, channels))
    }

    /// The signal that `side` sees in the place of `signal`.
    fn image(&self, side: usize, signal: usize) -> Image {
        if side == MIRRORED
            && let Some(mirror) = &self.mirror
        {
            let sensors = self.sensors();
            if signal < sensors {
                return mirror.sensors[signal];
            }
            let image = mirror.channels[signal - sensors];
            return Image { twin: sensors + image.twin, flips: image.flips };
        }
        Image { twin: signal, flips: false }
    }

    /// Takes in the present readings and the last action. The first call fills the whole memory with
    /// them, since the past is unknown.
    pub fn sense(&self, activity: &mut Activity, readings: &[f64], action: &[f64]) {
        let signals = self.scaling.len();
        let remembered = signals * self.memory;
        let is_first = activity.sides.is_empty();
        if is_first {
            let sides = if self.mirror.is_some() { 2 } else { 1 };
            let inputs = vec![1.0; remembered + 1];
            activity.sides = vec![Side { inputs, hidden: vec![0.0; self.hidden_units()] }; sides];
            activity.outputs = vec![0.0; action.len()];
        }
        for (side, Side { inputs, .. }) in activity.sides.iter_mut().enumerate() {
            inputs.copy_within(..remembered - signals, signals);
            for (signal, input) in inputs[..signals].iter_mut().enumerate() {
                let image = self.image(side, signal);
                let value = if image.twin < readings.len() {
                    readings[image.twin]
                } else {
                    action[image.twin - readings.len()]
                };
                let Scaling { centre, scale } = self.scaling[image.twin];
                *input = image.sign() * (value - centre) / scale;
            }
            if is_first {
                for older in (signals..remembered).step_by(signals) {
                    inputs.copy_within(..signals, older);
                }
            }
        }
    }

    /// Computes the action from all that [`Self::sense`] has taken in.
    pub fn act(&self, activity: &mut Activity, action: &mut [f64]) {
        let (hidden_rows, linear_rows) = self.input_weights.split_at(self.hidden_units());
        let sensors = self.sensors();
        let share = 1.0 / activity.sides.len() as f64;
        activity.outputs.fill(0.0);
        for (side, Side { inputs, hidden }) in activity.sides.iter_mut().enumerate() {
            for (unit, row) in hidden.iter_mut().zip(hidden_rows) {
                *unit = dot_in_four_sums(row, inputs).tanh();
            }
            for (channel, linear_row) in linear_rows.iter().enumerate() {
                let z = dot_in_four_sums(linear_row, inputs)
                    + dot_in_four_sums(&self.output_weights[channel], hidden);
                let image = self.image(side, sensors + channel);
                activity.outputs[image.twin - sensors] += share * image.sign() * z;
            }
        }
        for (channel, output) in activity.outputs.iter_mut().enumerate() {
            let Scaling { centre, scale } = self.scaling[sensors + channel];
            *output = output.tanh();
            action[channel] = centre + scale * *output;
        }
    }

    /// The transpose of [`Self::act`]: it carries the action's cotangent back to the weights and to
    /// the signals.
    ///
    /// It adds to `gradient`, which has this network's shape, and to `signal_cotangents`, which has a
    /// row for each instant up to the present one, oldest first.
    pub fn act_back(
        &self,
        activity: &Activity,
        action_cotangent: &[f64],
        gradient: &mut Self,
        signal_cotangents: &mut [Vec<f64>],
    ) {
        let sensors = self.sensors();
        let share = 1.0 / activity.sides.len() as f64;
        for (side, Side { inputs, hidden }) in activity.sides.iter().enumerate() {
            // Go back from the action to the product of each row of `W` and `L` with the inputs.
            let mut row_cotangents = vec![0.0; self.input_weights.len()];
            for (channel, output_row) in self.output_weights.iter().enumerate() {
                let image = self.image(side, sensors + channel);
                let moved = image.twin - sensors;
                let slope =
                    self.scaling[image.twin].scale * (1.0 - activity.outputs[moved].powi(2));
                let z_cotangent = share * image.sign() * slope * action_cotangent[moved];
                add_scaled(&mut gradient.output_weights[channel], z_cotangent, hidden);
                add_scaled(&mut row_cotangents[..hidden.len()], z_cotangent, output_row);
                row_cotangents[hidden.len() + channel] = z_cotangent;
            }
            for (cotangent, unit) in row_cotangents.iter_mut().zip(hidden) {
                *cotangent *= 1.0 - unit * unit;
            }

            // Go back from those products to their weights and to the inputs.
            let mut input_cotangents = vec![0.0; inputs.len()];
            for (row, &cotangent) in row_cotangents.iter().enumerate() {
                add_scaled(&mut gradient.input_weights[row], cotangent, inputs);
                add_scaled(&mut input_cotangents, cotangent, &self.input_weights[row]);
            }

            // Go back from the inputs, which run newest first, to the signals that they scale.
            let instants = input_cotangents.chunks_exact(self.scaling.len());
            for (sums, instant) in signal_cotangents.iter_mut().rev().zip(instants) {
                for (signal, cotangent) in instant.iter().enumerate() {
                    let image = self.image(side, signal);
                    sums[image.twin] += image.sign() * cotangent / self.scaling[image.twin].scale;
                }
            }
        }
    }

    /// The rows of `W`, `L` and `V`.
    pub(crate) fn rows(&self) -> impl Iterator<Item = &Vec<f64>> {
        self.input_weights.iter().chain(&self.output_weights)
    }

    pub(crate) fn rows_mut(&mut self) -> impl Iterator<Item = &mut Vec<f64>> {
        self.input_weights.iter_mut().chain(&mut self.output_weights)
    }

    /// The weights of `W`, `L` and `V`, row after row.
    pub fn weights(&self) -> Vec<f64> {
        self.rows().flatten().copied().collect()
    }

    /// A network of this shape with other weights, in the order of [`Self::weights`].
    pub fn with_weights(&self, weights: &[f64]) -> Self {
        let mut network = self.clone();
        for (own, &weight) in network.rows_mut().flatten().zip(weights) {
            *own = weight;
        }
        network
    }

    /// A network of this shape whose weights are all zero, in which to sum a gradient.
    pub fn zeroed(&self) -> Self {
        let mut network = self.clone();
        for row in network.rows_mut() {
            row.fill(0.0);
        }
        network
    }
}
