//! The Lorenz 63 system, as the paper controls it.

use rand::RngExt;
use rand_distr::StandardNormal;
use serde::{Deserialize, Serialize};

use crate::{
    Episode, Error, Outcome, Plant, Policy, Problem, Result, Score, stream, try_in_parallel,
};

/// The longest Runge-Kutta step.
const LONGEST_STEP: f64 = 0.0125;
/// The standard deviation of the starts about the attractor's middle.
const START_SPREAD: f64 = 8.0;

/// `Ẋ₁ = σ(X₂ − X₁) + a`, `Ẋ₂ = X₁(r − X₃) − X₂`, `Ẋ₃ = X₁X₂ − bX₃`.
///
/// The sensor reads X₂, and the performance is the distance to the left fixed point.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Lorenz {
    sigma: f64,
    r: f64,
    b: f64,
    interval: f64,
    state: [f64; 3],
    action: f64,
}

impl Lorenz {
    /// The system with these parameters, sampled every `interval`.
    pub fn new(sigma: f64, r: f64, b: f64, interval: f64) -> Self {
        Self { sigma, r, b, interval, state: [1.0; 3], action: 0.0 }
    }

    /// `[X₁, X₂, X₃]`.
    pub fn state(&self) -> [f64; 3] {
        self.state
    }

    /// The fixed point in the middle of the left wing.
    pub fn left_fixed_point(&self) -> [f64; 3] {
        let offset = (self.b * (self.r - 1.0)).max(0.0).sqrt();
        [-offset, -offset, self.r - 1.0]
    }

    fn rate(&self, [x, y, z]: [f64; 3]) -> [f64; 3] {
        [self.sigma * (y - x) + self.action, x * (self.r - z) - y, x * y - self.b * z]
    }

    fn steps(&self) -> f64 {
        (self.interval / LONGEST_STEP - 1e-9).ceil().max(1.0)
    }

    /// Takes on the state of `other`, and keeps its own interval.
    pub fn go_on_from(&mut self, other: &Self) {
        (self.state, self.action) = (other.state, other.action);
    }

    /// Moves on by one interval, under an action that is a function of the time within it.
    pub fn step_under(&mut self, action: impl Fn(f64) -> f64) -> Result<Outcome> {
        let step = self.time_step();
        for number in 0..self.steps() as usize {
            self.action = action((number as f64 + 0.5) * step);
            self.runge_kutta(step);
        }
        let offsets = self.state.iter().zip(self.left_fixed_point()).map(|(x, fixed)| x - fixed);
        let squares: f64 = offsets.map(|offset| offset.powi(2)).sum();
        if !squares.is_finite() {
            return Err(Error::LorenzBlownUp);
        }
        Ok(Outcome { performance: squares.sqrt(), lift: 0.0 })
    }

    /// The length of a Runge-Kutta step.
    pub fn time_step(&self) -> f64 {
        self.interval / self.steps()
    }

    /// The transpose of the next [`Plant::step`]. It takes the weights on the state after it and on its
    /// performance, leaves those on the present state, and returns that on the action.
    pub fn step_back(&self, on_state: &mut [f64; 3], on_performance: f64) -> f64 {
        let (step, mut end) = (self.time_step(), self.clone());
        let starts: Vec<Self> =
            (0..self.steps() as usize).map(|_| (end.clone(), end.runge_kutta(step)).0).collect();
        let offset: [f64; 3] = std::array::from_fn(|i| end.state[i] - self.left_fixed_point()[i]);
        let distance = offset.iter().map(|part| part * part).sum::<f64>().sqrt();
        for (weight, part) in on_state.iter_mut().zip(offset).filter(|_| distance > 0.0) {
            *weight += on_performance * part / distance;
        }
        starts.iter().rev().map(|start| start.runge_kutta_back(step, on_state)).sum()
    }

    fn runge_kutta_back(&self, step: f64, on_state: &mut [f64; 3]) -> f64 {
        // Each stage is taken this far along the last one's rate, and has this share in the step.
        let stages = [(0.0, 1.0), (0.5, 2.0), (0.5, 2.0), (1.0, 1.0)];
        let mut rate = [0.0; 3];
        let points = stages.map(|(ahead, _)| {
            let point = std::array::from_fn(|i| self.state[i] + ahead * step * rate[i]);
            rate = self.rate(point);
            point
        });
        let (on_end, mut from_later, mut on_action) = (*on_state, [0.0; 3], 0.0);
        for ((ahead, share), [x, y, z]) in stages.into_iter().zip(points).rev() {
            let [a, b, c] = std::array::from_fn(|i| share * step / 6.0 * on_end[i] + from_later[i]);
            let on_point = [
                -self.sigma * a + (self.r - z) * b + y * c,
                self.sigma * a - b + x * c,
                -x * b - self.b * c,
            ];
            on_state.iter_mut().zip(on_point).for_each(|(sum, weight)| *sum += weight);
            (from_later, on_action) = (on_point.map(|weight| ahead * step * weight), on_action + a);
        }
        on_action
    }

    fn runge_kutta(&mut self, step: f64) {
        let ahead = |rate: [f64; 3], by: f64| std::array::from_fn(|i| self.state[i] + by * rate[i]);
        let k1 = self.rate(self.state);
        let k2 = self.rate(ahead(k1, 0.5 * step));
        let k3 = self.rate(ahead(k2, 0.5 * step));
        let k4 = self.rate(ahead(k3, step));
        self.state =
            ahead(std::array::from_fn(|i| k1[i] + 2.0 * (k2[i] + k3[i]) + k4[i]), step / 6.0);
    }
}

impl Plant for Lorenz {
    fn reset(&mut self, seed: u64) -> Result<()> {
        let mut rng = stream(seed, "start");
        self.state = [0.0, 0.0, self.r - 1.0]
            .map(|middle| middle + START_SPREAD * rng.sample::<f64, _>(StandardNormal));
        self.action = 0.0;
        Ok(())
    }

    fn observe(&self) -> &[f64] {
        &self.state[1..2]
    }

    fn act(&mut self, action: &[f64]) {
        self.action = action[0];
    }

    fn step(&mut self) -> Result<Outcome> {
        let action = self.action;
        self.step_under(|_| action)
    }

    fn try_policies(
        &mut self,
        policies: &[Policy],
        episode: &Episode,
        problem: &Problem,
    ) -> Result<Vec<Score>> {
        try_in_parallel(self, policies, episode, problem)
    }
}
