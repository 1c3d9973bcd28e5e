//! One closed loop, run a window at a time, and the gradient of each window's cost.

use rand::RngExt;
use rand_chacha::ChaCha8Rng;
use rand_distr::StandardNormal;

use crate::{
    Activity, Error, Network, Outcome, Problem, Result, Reversible, smooth_weight, stream,
};

/// The size of the mean lift has its corner rounded over this, since one window's mean is noisy.
const SMALL_LIFT: f64 = 0.1;

/// A plant under the control of a network that is being trained.
pub struct ClosedLoop<'a> {
    plant: Box<dyn Reversible>,
    problem: &'a Problem,
    /// The noise on each reading, as a fraction of its spread.
    noise: f64,
    /// The cost of the lift's square.
    lift_weight: f64,
    activity: Activity,
    action: Vec<f64>,
    /// Each reading's standard deviation in the last window.
    spreads: Vec<f64>,
    last_performance: f64,
    rng: ChaCha8Rng,
}

/// What one window of a closed loop yields.
pub struct Window {
    /// The mean performance; or the last one, if the plant left its bounds.
    pub performance: f64,
    /// The cost's derivative by each weight, in the network's own shape. There is none if the plant
    /// left its bounds.
    pub gradient: Option<Network>,
}

/// What the way back needs to know of one sample.
struct Sample {
    activity: Activity,
    action: Vec<f64>,
    lift: f64,
}

impl<'a> ClosedLoop<'a> {
    /// The loop must be [started](Self::start) before it runs.
    pub fn new(
        plant: Box<dyn Reversible>,
        problem: &'a Problem,
        noise: f64,
        lift_weight: f64,
    ) -> Self {
        Self {
            plant,
            problem,
            noise,
            lift_weight,
            activity: Activity::default(),
            action: Vec::new(),
            spreads: Vec::new(),
            last_performance: 0.0,
            rng: stream(0, ""),
        }
    }

    /// Resets the plant, and watches it for the problem's waiting time.
    pub fn start(&mut self, network: &Network, seed: u64) -> Result<()> {
        self.plant.reset(seed)?;
        self.activity = Activity::default();
        self.action = self.problem.zero();
        let of_sensors = &network.scaling[..self.problem.sensors];
        self.spreads = of_sensors.iter().map(|scaling| scaling.scale).collect();
        self.rng = stream(seed, "training noise");
        for _ in 0..self.problem.wait {
            self.sense(network);
            self.plant.step()?;
        }
        Ok(())
    }

    /// Gives the network the present readings, with noise.
    fn sense(&mut self, network: &Network) {
        let mut readings = self.plant.observe().to_vec();
        for (reading, spread) in readings.iter_mut().zip(&self.spreads) {
            let normal: f64 = self.rng.sample(StandardNormal);
            *reading += self.noise * spread * normal;
        }
        network.sense(&mut self.activity, &readings, &self.action);
    }

    /// Goes on for a window of `length` samples. The gradient takes what came before them as given. A
    /// plant that leaves its bounds starts afresh.
    pub fn run(&mut self, network: &Network, length: usize) -> Result<Window> {
        let total_weight: f64 = (0..length).map(|sample| smooth_weight(sample, length)).sum();
        let mut mean = Outcome::default();
        let mut reading_means = vec![0.0; self.problem.sensors];
        let mut reading_mean_squares = vec![0.0; self.problem.sensors];
        let mut samples = Vec::new();
        self.plant.forget();
        for sample in 0..length {
            self.sense(network);
            network.act(&mut self.activity, &mut self.action);
            self.plant.act(&self.action);
            let outcome = match self.plant.step() {
                Ok(outcome) => outcome,
                Err(Error::OutOfBounds(_)) => {
                    let seed = self.rng.random();
                    self.start(network, seed)?;
                    return Ok(Window { performance: self.last_performance, gradient: None });
                }
                Err(error) => return Err(error),
            };
            self.last_performance = outcome.performance;

            let share = smooth_weight(sample, length) / total_weight;
            mean.performance += share * outcome.performance;
            mean.lift += share * outcome.lift;
            for (sensor, reading) in self.plant.observe().iter().enumerate() {
                reading_means[sensor] += share * reading;
                reading_mean_squares[sensor] += share * reading * reading;
            }
            samples.push(Sample {
                activity: self.activity.clone(),
                action: self.action.clone(),
                lift: outcome.lift,
            });
        }
        for (sensor, spread) in self.spreads.iter_mut().enumerate() {
            let mean = reading_means[sensor];
            *spread = (reading_mean_squares[sensor] - mean * mean).max(0.0).sqrt();
        }
        let gradient = self.go_back(network, &samples, mean.lift)?;
        Ok(Window { performance: mean.performance, gradient: Some(gradient) })
    }

    /// Goes back through a window's samples, and returns the gradient of its cost. That cost is the
    /// plain mean of performance + penalty·action² + lift_weight·lift², plus the penalty on the size
    /// of `mean_lift`.
    fn go_back(
        &mut self,
        network: &Network,
        samples: &[Sample],
        mean_lift: f64,
    ) -> Result<Network> {
        let problem = self.problem;
        let share = 1.0 / samples.len() as f64;
        let mean_lift_slope = problem.lift_penalty * (mean_lift / SMALL_LIFT).tanh();
        let mut gradient = network.zeroed();
        // Row n is for the readings before sample n, and then the action of sample n − 1.
        let mut signal_cotangents = vec![vec![0.0; network.scaling.len()]; samples.len() + 1];
        let mut action_cotangent = problem.zero();
        for (number, sample) in samples.iter().enumerate().rev() {
            // The network's later actions saw this sample's readings and action, and have already
            // added to their cotangents.
            let (earlier, later) = signal_cotangents.split_at_mut(number + 1);
            let (observation_cotangent, fed_back) = later[0].split_at(problem.sensors);
            let outcome_cotangent = Outcome {
                performance: share,
                lift: share * (mean_lift_slope + 2.0 * self.lift_weight * sample.lift),
            };
            self.plant.step_back(
                observation_cotangent,
                outcome_cotangent,
                &mut action_cotangent,
            )?;
            for (index, channel) in problem.channels.iter().enumerate() {
                let penalty_slope = share * 2.0 * channel.penalty * sample.action[index];
                action_cotangent[index] += fed_back[index] + penalty_slope;
            }
            network.act_back(&sample.activity, &action_cotangent, &mut gradient, earlier);
        }
        Ok(gradient)
    }
}
