//! A small network on the recent readings and actions, and its derivative.
//!
//! With `x` those inputs scaled, `z = L·x + V·tanh(W·x)`, and the action is `tanh z` across its
//! range. A symmetric plant takes the mean of `z` and of the mirror image of `z` for the mirrored `x`.

use serde::{Deserialize, Serialize};

use crate::Mirror;

/// One hidden layer beside a linear path. With no hidden units it is a saturated linear filter.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Network {
    /// The past instants that it sees.
    pub memory: usize,
    /// For each sensor and then each channel, `[c, s]`: the input is `(value − c)/s`. A channel's
    /// actions lie within `c ± s`.
    pub scaling: Vec<[f64; 2]>,
    /// The rows of `W` and then of `L`. A row has the newest instant first, and a bias last.
    pub on_inputs: Vec<Vec<f64>>,
    /// The rows of `V`, one for each channel.
    pub on_hidden: Vec<Vec<f64>>,
    /// The plant's symmetry, which the network then shares.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub mirror: Option<Mirror>,
}

/// What a network holds between two instants, and what it last computed.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
pub(crate) struct Activity {
    /// The inputs and the hidden units, as they are and in the mirror.
    sides: Vec<(Vec<f64>, Vec<f64>)>,
    /// `tanh z`.
    outputs: Vec<f64>,
}

/// In four running sums, which the processor adds side by side.
fn dot(a: &[f64], b: &[f64]) -> f64 {
    let ((a, a_rest), (b, b_rest)) = (a.as_chunks::<4>(), b.as_chunks::<4>());
    let sums = a
        .iter()
        .zip(b)
        .fold([0.0; 4], |sums, (a, b)| std::array::from_fn(|lane| sums[lane] + a[lane] * b[lane]));
    sums.iter().sum::<f64>() + crate::embedding::dot(a_rest, b_rest)
}

pub(crate) fn add_scaled(sums: &mut [f64], factor: f64, values: &[f64]) {
    sums.iter_mut().zip(values).for_each(|(sum, value)| *sum += factor * value);
}

impl Network {
    fn sensors(&self) -> usize {
        self.scaling.len() - self.on_hidden.len()
    }

    fn hidden(&self) -> usize {
        self.on_inputs.len() - self.on_hidden.len()
    }

    pub(crate) fn fits(&self, sensors: usize, channels: usize) -> bool {
        let inputs = self.memory.saturating_mul(sensors + channels).saturating_add(1);
        self.memory > 0
            && self.scaling.len() == sensors + channels
            && self.scaling.iter().all(|&[_, scale]| scale > 0.0)
            && self.on_hidden.len() == channels
            && self.on_inputs.len() >= channels
            && self.on_inputs.iter().all(|row| row.len() == inputs)
            && self.on_hidden.iter().all(|row| row.len() == self.hidden())
            && self.mirror.as_ref().is_none_or(|mirror| mirror.fits(sensors, channels))
    }

    /// The input of one instant that stands at `index` on `side`, and its sign there.
    fn source(&self, side: usize, index: usize) -> (usize, f64) {
        let Some(mirror) = self.mirror.as_ref().filter(|_| side == 1) else { return (index, 1.0) };
        match index.checked_sub(self.sensors()) {
            None => (mirror.sensors[index].twin, mirror.sensors[index].sign()),
            Some(at) => (self.sensors() + mirror.channels[at].twin, mirror.channels[at].sign()),
        }
    }

    /// Takes in the present readings and the last action. The first also stand for the past.
    pub(crate) fn sense(&self, activity: &mut Activity, readings: &[f64], action: &[f64]) {
        let (width, is_first) = (self.scaling.len(), activity.sides.is_empty());
        let last = width * self.memory;
        if is_first {
            let side = (vec![1.0; last + 1], vec![0.0; self.hidden()]);
            activity.sides = vec![side; 1 + usize::from(self.mirror.is_some())];
            activity.outputs = vec![0.0; action.len()];
        }
        for (side, (inputs, _)) in activity.sides.iter_mut().enumerate() {
            inputs.copy_within(..last - width, width);
            for (index, input) in inputs[..width].iter_mut().enumerate() {
                let (source, sign) = self.source(side, index);
                let value =
                    readings.get(source).unwrap_or_else(|| &action[source - readings.len()]);
                *input = sign * (value - self.scaling[source][0]) / self.scaling[source][1];
            }
            for older in (width..last).step_by(width).filter(|_| is_first) {
                inputs.copy_within(..width, older);
            }
        }
    }

    pub(crate) fn act(&self, activity: &mut Activity, action: &mut [f64]) {
        let (of_hidden, linear) = self.on_inputs.split_at(self.hidden());
        let (sensors, share) = (self.sensors(), 1.0 / activity.sides.len() as f64);
        activity.outputs.fill(0.0);
        for (side, (inputs, hidden)) in activity.sides.iter_mut().enumerate() {
            hidden
                .iter_mut()
                .zip(of_hidden)
                .for_each(|(unit, row)| *unit = dot(row, inputs).tanh());
            for (channel, (linear, on_hidden)) in linear.iter().zip(&self.on_hidden).enumerate() {
                let (twin, sign) = self.source(side, sensors + channel);
                activity.outputs[twin - sensors] +=
                    share * sign * (dot(linear, inputs) + dot(on_hidden, hidden));
            }
        }
        for ((output, action), [centre, scale]) in
            activity.outputs.iter_mut().zip(action).zip(&self.scaling[sensors..])
        {
            *output = output.tanh();
            *action = centre + scale * *output;
        }
    }

    /// The transpose of [`Self::act`]. It adds to `gradient`, which has this network's shape, and to
    /// the weights on the readings and the last action of each instant, of which the newest is last.
    pub(crate) fn act_back(
        &self,
        activity: &Activity,
        on_action: &[f64],
        gradient: &mut Self,
        on_instants: &mut [Vec<f64>],
    ) {
        let (sensors, share) = (self.sensors(), 1.0 / activity.sides.len() as f64);
        for (side, (inputs, hidden)) in activity.sides.iter().enumerate() {
            let mut on_rows = vec![0.0; self.on_inputs.len()];
            for (channel, on_hidden) in self.on_hidden.iter().enumerate() {
                let (twin, sign) = self.source(side, sensors + channel);
                let slope =
                    self.scaling[twin][1] * (1.0 - activity.outputs[twin - sensors].powi(2));
                let weight = share * sign * slope * on_action[twin - sensors];
                add_scaled(&mut gradient.on_hidden[channel], weight, hidden);
                add_scaled(&mut on_rows, weight, on_hidden);
                on_rows[hidden.len() + channel] = weight;
            }
            on_rows.iter_mut().zip(hidden).for_each(|(weight, unit)| *weight *= 1.0 - unit * unit);
            let mut on_inputs = vec![0.0; inputs.len()];
            for ((row, sums), weight) in
                self.on_inputs.iter().zip(&mut gradient.on_inputs).zip(on_rows)
            {
                add_scaled(sums, weight, inputs);
                add_scaled(&mut on_inputs, weight, row);
            }
            let instants = on_inputs.chunks_exact(self.scaling.len());
            for (sums, weights) in on_instants.iter_mut().rev().zip(instants) {
                for (index, weight) in weights.iter().enumerate() {
                    let (source, sign) = self.source(side, index);
                    sums[source] += sign * weight / self.scaling[source][1];
                }
            }
        }
    }

    /// The rows of `W`, `L` and `V`.
    pub(crate) fn rows(&self) -> impl Iterator<Item = &Vec<f64>> {
        self.on_inputs.iter().chain(&self.on_hidden)
    }

    pub(crate) fn rows_mut(&mut self) -> impl Iterator<Item = &mut Vec<f64>> {
        self.on_inputs.iter_mut().chain(&mut self.on_hidden)
    }

    /// This shape with other weights, in the order of [`Self::rows`].
    pub(crate) fn with_weights(&self, weights: impl IntoIterator<Item = f64>) -> Self {
        let mut network = self.clone();
        network.rows_mut().flatten().zip(weights).for_each(|(own, weight)| *own = weight);
        network
    }

    pub(crate) fn weights(&self) -> Vec<f64> {
        self.rows().flatten().copied().collect()
    }
}

#[cfg(test)]
mod tests {
    use rand::RngExt;

    use super::*;
    use crate::Image;

    fn random_network() -> Network {
        let image = |twin, flips| Image { twin, flips };
        let mirror = Mirror {
            sensors: vec![image(1, false), image(0, false), image(2, true)],
            channels: vec![image(1, true), image(0, true)],
        };
        let scaling = vec![[1.0, 0.5], [1.0, 0.5], [0.0, 2.0], [0.1, 0.3], [-0.1, 0.3]];
        let (on_inputs, on_hidden) = (vec![vec![0.0; 16]; 6], vec![vec![0.0; 4]; 2]);
        let mut rng = crate::stream(1, "weights");
        Network { memory: 3, scaling, on_inputs, on_hidden, mirror: Some(mirror) }
            .with_weights(std::iter::repeat_with(|| rng.random_range(-0.4..0.4)))
    }

    /// The activity and the action after each of `instants`, which hold readings and a last action.
    fn run(network: &Network, instants: &[Vec<f64>]) -> (Activity, [f64; 2]) {
        let (mut activity, mut action) = (Activity::default(), [0.0; 2]);
        instants.iter().for_each(|one| network.sense(&mut activity, &one[..3], &one[3..]));
        network.act(&mut activity, &mut action);
        (activity, action)
    }

    fn instants() -> Vec<Vec<f64>> {
        (0..4).map(|n| (0..5).map(|at| f64::from(5 * n + at).sin()).collect()).collect()
    }

    #[test]
    fn mirrored_inputs_give_the_mirrored_action() {
        let mirrored: Vec<_> =
            instants().iter().map(|x| vec![x[1], x[0], -x[2], -x[4], -x[3]]).collect();
        let ([a, b], [c, d]) =
            (run(&random_network(), &instants()).1, run(&random_network(), &mirrored).1);
        assert!((a + d).abs() + (b + c).abs() < 1e-14 && (a + b).abs() > 1e-3, "{a} {b} {c} {d}");
    }

    #[test]
    fn the_derivative_is_that_of_central_differences() {
        let (network, on_action) = (random_network(), [0.7, -1.3]);
        let mut gradient = network.with_weights(std::iter::repeat(0.0));
        let mut on_instants = vec![vec![0.0; 5]; 4];
        network.act_back(
            &run(&network, &instants()).0,
            &on_action,
            &mut gradient,
            &mut on_instants,
        );
        let slopes = gradient.weights().into_iter().chain(on_instants.concat());
        let (count, all) =
            (network.weights().len(), [network.weights(), instants().concat()].concat());
        for (index, slope) in slopes.enumerate() {
            let [above, below] = [1e-6, -1e-6].map(|shift| {
                let mut shifted = all.clone();
                shifted[index] += shift;
                let instants: Vec<_> = shifted[count..].chunks(5).map(Vec::from).collect();
                dot(&run(&network.with_weights(shifted), &instants).1, &on_action)
            });
            assert!((slope - (above - below) / 2e-6).abs() < 1e-8, "entry {index}");
        }
    }
}
