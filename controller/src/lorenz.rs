//! The Lorenz 63 system, as the paper controls it.

use rand::RngExt;
use rand_distr::StandardNormal;
use serde::{Deserialize, Serialize};
use wakelab_numerics::dot;

use crate::{
    Episode, Error, Outcome, Plant, Policy, Problem, Result, Score, stream, try_in_parallel,
};

/// The longest Runge-Kutta step.
const LONGEST_STEP: f64 = 0.0125;
/// The standard deviation of the starts about the attractor's middle.
const START_SPREAD: f64 = 8.0;
/// Each stage of the classical Runge-Kutta step lies this share of a step along the last one's rate.
const STAGE_OFFSETS: [f64; 4] = [0.0, 0.5, 0.5, 1.0];
/// Each stage's rate has this weight in the step, in sixths.
const STAGE_WEIGHTS: [f64; 4] = [1.0, 2.0, 2.0, 1.0];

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

/// `point + factor·direction`.
fn moved(point: [f64; 3], factor: f64, direction: [f64; 3]) -> [f64; 3] {
    std::array::from_fn(|i| point[i] + factor * direction[i])
}

impl Lorenz {
    /// The system with these parameters, sampled every `interval`.
    pub fn new(sigma: f64, r: f64, b: f64, interval: f64) -> Self {
        Self { sigma, r, b, interval, state: [1.0; 3], action: 0.0 }
    }

    /// The state `[X₁, X₂, X₃]`.
    pub fn state(&self) -> [f64; 3] {
        self.state
    }

    /// The fixed point in the middle of the left wing.
    pub fn left_fixed_point(&self) -> [f64; 3] {
        let offset = (self.b * (self.r - 1.0)).max(0.0).sqrt();
        [-offset, -offset, self.r - 1.0]
    }

    /// Takes on the state of `other`, and keeps its own interval.
    pub fn go_on_from(&mut self, other: &Self) {
        self.state = other.state;
        self.action = other.action;
    }

    /// The number of Runge-Kutta steps in an interval. Round-off in the division must not add one.
    fn steps(&self) -> f64 {
        (self.interval / LONGEST_STEP - 1e-9).ceil().max(1.0)
    }

    /// The length of a Runge-Kutta step.
    pub fn time_step(&self) -> f64 {
        self.interval / self.steps()
    }

    /// Moves on by one interval, under an action that is a function of the time within it.
    pub fn step_under(&mut self, action: impl Fn(f64) -> f64) -> Result<Outcome> {
        let step = self.time_step();
        for number in 0..self.steps() as usize {
            self.action = action((number as f64 + 0.5) * step);
            self.state = self.runge_kutta(self.state, step);
        }
        let distance = length(self.offset_from_target(self.state));
        if !distance.is_finite() {
            return Err(Error::LorenzBlownUp);
        }
        Ok(Outcome { performance: distance, lift: 0.0 })
    }

    /// The transpose of the next [`Plant::step`]. It takes the cotangents of the state after that step
    /// and of its performance. It leaves the cotangent of the present state in `state_cotangent`, and
    /// returns that of the action.
    pub fn step_back(&self, state_cotangent: &mut [f64; 3], performance_cotangent: f64) -> f64 {
        let step = self.time_step();
        let mut starts = Vec::new();
        let mut state = self.state;
        for _ in 0..self.steps() as usize {
            starts.push(state);
            state = self.runge_kutta(state, step);
        }

        let offset = self.offset_from_target(state);
        let distance = length(offset);
        if distance > 0.0 {
            for i in 0..3 {
                state_cotangent[i] += performance_cotangent * offset[i] / distance;
            }
        }
        let mut action_cotangent = 0.0;
        for &start in starts.iter().rev() {
            action_cotangent += self.runge_kutta_back(start, step, state_cotangent);
        }
        action_cotangent
    }

    fn offset_from_target(&self, state: [f64; 3]) -> [f64; 3] {
        let target = self.left_fixed_point();
        std::array::from_fn(|i| state[i] - target[i])
    }

    fn rate(&self, [x, y, z]: [f64; 3]) -> [f64; 3] {
        [self.sigma * (y - x) + self.action, x * (self.r - z) - y, x * y - self.b * z]
    }

    /// The transpose of the Jacobian of [`Self::rate`] at a point, times the rate's cotangent.
    fn rate_back(&self, [x, y, z]: [f64; 3], rate_cotangent: [f64; 3]) -> [f64; 3] {
        let [u, v, w] = rate_cotangent;
        [
            -self.sigma * u + (self.r - z) * v + y * w,
            self.sigma * u - v + x * w,
            -x * v - self.b * w,
        ]
    }

    /// The state one step after `start`.
    fn runge_kutta(&self, start: [f64; 3], step: f64) -> [f64; 3] {
        let k1 = self.rate(start);
        let k2 = self.rate(moved(start, 0.5 * step, k1));
        let k3 = self.rate(moved(start, 0.5 * step, k2));
        let k4 = self.rate(moved(start, step, k3));
        let sum = std::array::from_fn(|i| k1[i] + 2.0 * (k2[i] + k3[i]) + k4[i]);
        moved(start, step / 6.0, sum)
    }

    /// The transpose of [`Self::runge_kutta`]. It takes `state_cotangent` from the step's end to its
    /// start, and returns the action's cotangent.
    fn runge_kutta_back(&self, start: [f64; 3], step: f64, state_cotangent: &mut [f64; 3]) -> f64 {
        let mut points = [[0.0; 3]; 4];
        let mut rate = [0.0; 3];
        for stage in 0..4 {
            points[stage] = moved(start, STAGE_OFFSETS[stage] * step, rate);
            rate = self.rate(points[stage]);
        }

        let end_cotangent = *state_cotangent;
        let mut action_cotangent = 0.0;
        // A stage's rate counts in the step's end, and in the point of the next stage.
        let mut through_next_stage = [0.0; 3];
        for stage in (0..4).rev() {
            let weight = STAGE_WEIGHTS[stage] * step / 6.0;
            let rate_cotangent = moved(through_next_stage, weight, end_cotangent);
            let point_cotangent = self.rate_back(points[stage], rate_cotangent);
            for i in 0..3 {
                state_cotangent[i] += point_cotangent[i];
                through_next_stage[i] = STAGE_OFFSETS[stage] * step * point_cotangent[i];
            }
            action_cotangent += rate_cotangent[0];
        }
        action_cotangent
    }
}

fn length(vector: [f64; 3]) -> f64 {
    dot(&vector, &vector).sqrt()
}

impl Plant for Lorenz {
    fn reset(&mut self, seed: u64) -> Result<()> {
        let mut rng = stream(seed, "start");
        let middle = [0.0, 0.0, self.r - 1.0];
        let direction = std::array::from_fn(|_| rng.sample(StandardNormal));
        self.state = moved(middle, START_SPREAD, direction);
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
