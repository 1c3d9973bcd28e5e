//! One closed loop, run a window at a time, and the gradient of each window's cost.

use rand::RngExt;
use rand_chacha::ChaCha8Rng;
use rand_distr::StandardNormal;

use super::AdjointDescent;
use crate::network::Activity;
use crate::{Error, Network, Outcome, Problem, Result, Reversible, smooth_weight, stream};

/// The size of the mean lift has its corner rounded over this, since one window's mean is noisy.
const SMALL_LIFT: f64 = 0.1;

pub struct ClosedLoop<'a> {
    plant: Box<dyn Reversible>,
    problem: &'a Problem,
    settings: &'a AdjointDescent,
    activity: Activity,
    action: Vec<f64>,
    /// Each reading's rms in the last window, which sets its noise.
    spreads: Vec<f64>,
    /// That of the last sample.
    performance: f64,
    rng: ChaCha8Rng,
}

pub struct Window {
    pub performance: f64,
    /// The cost's derivative by each weight, in the network's own shape. None if the plant left its bounds.
    pub gradient: Option<Network>,
}

impl<'a> ClosedLoop<'a> {
    pub fn new(
        plant: Box<dyn Reversible>,
        problem: &'a Problem,
        settings: &'a AdjointDescent,
    ) -> Self {
        let (activity, action, spreads, performance) = Default::default();
        Self {
            plant,
            problem,
            settings,
            activity,
            action,
            spreads,
            performance,
            rng: stream(0, ""),
        }
    }

    /// Resets the plant, and watches it for the problem's waiting time.
    pub fn start(&mut self, network: &Network, seed: u64) -> Result<()> {
        self.plant.reset(seed)?;
        (self.activity, self.action) = (Activity::default(), self.problem.zero());
        self.spreads =
            network.scaling[..self.problem.sensors].iter().map(|[_, scale]| *scale).collect();
        self.rng = stream(seed, "training noise");
        for _ in 0..self.problem.wait {
            self.sense(network);
            self.plant.step()?;
        }
        Ok(())
    }

    fn sense(&mut self, network: &Network) {
        let noisy = |(reading, spread): (&f64, &f64)| {
            reading + self.settings.noise * spread * self.rng.sample::<f64, _>(StandardNormal)
        };
        let readings: Vec<f64> =
            self.plant.observe().iter().zip(&self.spreads).map(noisy).collect();
        network.sense(&mut self.activity, &readings, &self.action);
    }

    /// Goes on for `length` samples. What came before them counts as given. A plant that leaves its
    /// bounds starts afresh.
    pub fn run(&mut self, network: &Network, length: usize) -> Result<Window> {
        let (problem, sensors) = (self.problem, self.problem.sensors);
        let total: f64 = (0..length).map(|sample| smooth_weight(sample, length)).sum();
        let share = |sample| smooth_weight(sample, length) / total;
        let (mut mean, mut past) = (Outcome::default(), Vec::new());
        let mut moments = vec![[0.0; 2]; sensors];
        self.plant.forget();
        for sample in 0..length {
            self.sense(network);
            network.act(&mut self.activity, &mut self.action);
            self.plant.act(&self.action);
            let outcome = match self.plant.step() {
                Err(Error::OutOfBounds(_)) => {
                    let seed = self.rng.random();
                    self.start(network, seed)?;
                    return Ok(Window { performance: self.performance, gradient: None });
                }
                outcome => outcome?,
            };
            self.performance = outcome.performance;
            mean.performance += share(sample) * outcome.performance;
            mean.lift += share(sample) * outcome.lift;
            for ([sum, squares], reading) in moments.iter_mut().zip(self.plant.observe()) {
                *sum += share(sample) * reading;
                *squares += share(sample) * reading * reading;
            }
            past.push((self.activity.clone(), self.action.clone(), outcome.lift));
        }
        self.spreads =
            moments.iter().map(|[sum, squares]| (squares - sum * sum).max(0.0).sqrt()).collect();

        let mut gradient = network.with_weights(std::iter::repeat(0.0));
        // Instant n holds the readings before sample n, and the action of sample n − 1.
        let mut on_instants = vec![vec![0.0; network.scaling.len()]; length + 1];
        let mut on_action = problem.zero();
        for (sample, (activity, action, lift)) in past.iter().enumerate().rev() {
            let (earlier, later) = on_instants.split_at_mut(sample + 1);
            let (on_readings, fed_back) = later[0].split_at(sensors);
            let share = 1.0 / length as f64;
            let on_outcome = Outcome {
                performance: share,
                lift: share
                    * (problem.lift_penalty * (mean.lift / SMALL_LIFT).tanh()
                        + 2.0 * self.settings.lift_weight * lift),
            };
            self.plant.step_back(on_readings, on_outcome, &mut on_action)?;
            for (index, channel) in problem.channels.iter().enumerate() {
                on_action[index] += fed_back[index] + share * 2.0 * channel.penalty * action[index];
            }
            network.act_back(activity, &on_action, &mut gradient, earlier);
        }
        Ok(Window { performance: mean.performance, gradient: Some(gradient) })
    }
}
