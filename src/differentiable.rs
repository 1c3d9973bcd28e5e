//! A case's simulated plant, with the exact gradients of what it gives.

use wakelab_controller::{Outcome, Plant as _, Reversible as _};

use crate::plant::ReversiblePlant;
use crate::trouble::{Result, Trouble};
use crate::{Environment, Error, Options, Step};

/// An [`Environment`] that can also go backwards.
///
/// Actions are in the actuators' own units. They are held to the range, beyond which the gradient
/// is zero, but a `step` between discrete actions is not applied.
///
/// ```
/// use wakelab::{Case, Differentiable, Environment, Options};
///
/// let (case, options) = (Case::parse("plant.kind = 'lorenz'")?, Options::default());
/// let plant = Differentiable::new(Environment::new(&case, &options)?);
/// let (cost, gradient) = plant.cost_and_gradient(&[1.0; 20], &options)?;
/// let better: Vec<f64> = gradient.iter().map(|slope| 1.0 - slope).collect();
/// assert!(plant.cost_and_gradient(&better, &options)?.0 < cost);
/// # Ok::<(), wakelab::Error>(())
/// ```
pub struct Differentiable {
    reversible: ReversiblePlant,
    environment: Environment,
    /// Each action that can be gone back through, as it was given.
    actions: Vec<f64>,
}

impl Differentiable {
    /// The most steps that can be gone back through.
    pub const LONGEST_HORIZON: usize = 100_000;

    /// Goes on from the environment's present state.
    pub fn new(environment: Environment) -> Self {
        let reversible = ReversiblePlant::new(environment.plant.clone())
            .expect("every simulation has gradients");
        Self { reversible, environment, actions: Vec::new() }
    }

    /// As [`Environment::reset`].
    pub fn reset(&mut self, seed: u64) -> Result<(), Error> {
        self.environment.reset(seed)?;
        self.reversible.plant = self.environment.plant.clone();
        self.forget();
        Ok(())
    }

    /// Each sensor's present reading.
    pub fn observation(&self) -> &[f64] {
        self.reversible.observe()
    }

    /// The steps that [`Self::step_back`] can still go back through.
    pub fn steps(&self) -> usize {
        self.reversible.intervals()
    }

    /// An environment in the present state.
    #[doc(hidden)]
    pub fn environment(&self) -> Environment {
        let mut environment = self.environment.clone();
        environment.plant = self.reversible.plant.clone();
        environment
    }

    /// Keeps the present state, and lets go of the steps that led to it.
    pub fn forget(&mut self) {
        self.reversible.forget();
        self.actions.clear();
    }

    /// Moves on by one control interval. After a [`Self::step_back`], it forgets the earlier ones.
    pub fn step(&mut self, action: &[f64]) -> Result<Step, Error> {
        self.environment.check_action(action)?;
        if self.reversible.intervals() == Self::LONGEST_HORIZON {
            return Err(Self::too_long().into());
        }
        let problem = &self.environment.problem;
        let mut held = Vec::with_capacity(action.len());
        for (value, channel) in action.iter().zip(&problem.channels) {
            held.push(value.clamp(channel.min, channel.max));
        }
        self.reversible.act(&held);
        let outcome = self.reversible.step()?;
        self.actions.truncate((self.reversible.intervals() - 1) * action.len());
        self.actions.extend(action);
        Ok(Step::of(&self.reversible.plant, outcome.performance, problem.penalty(&held)))
    }

    /// The vector-Jacobian product of the last step that has not been gone back through.
    ///
    /// Given an objective's derivatives by that step's observation and by its cost, it returns the
    /// derivative by its action, through that step and every later one. The present state stays.
    pub fn step_back(
        &mut self,
        observation_cotangent: &[f64],
        cost_cotangent: f64,
    ) -> Result<Vec<f64>, Error> {
        let problem = &self.environment.problem;
        if observation_cotangent.len() != problem.sensors {
            return Err(Trouble::input(
                format!("there are {} weights on the observation", observation_cotangent.len()),
                format!("give {}, one for each sensor", problem.sensors),
            )
            .into());
        }
        let mut gradient = problem.zero();
        let outcome_cotangent = Outcome { performance: cost_cotangent, lift: 0.0 };
        self.reversible.step_back(observation_cotangent, outcome_cotangent, &mut gradient)?;
        let action = self.actions.split_off(self.reversible.intervals() * gradient.len());
        for ((slope, value), channel) in gradient.iter_mut().zip(action).zip(&problem.channels) {
            let held = value.clamp(channel.min, channel.max);
            // A limit that was rounded to single precision can lie just outside the range.
            let is_inside = (value - held).abs() <= 2.0 * f64::from(f32::EPSILON) * channel.bound();
            *slope = if is_inside {
                *slope + cost_cotangent * 2.0 * channel.penalty * held
            } else {
                0.0
            };
        }
        if !gradient.iter().all(|slope| slope.is_finite()) {
            return Err(Trouble::failed(
                "the gradient is not finite; in an unstable flow it grows with the horizon",
                "go back through fewer steps, and give finite weights",
            )
            .into());
        }
        Ok(gradient)
    }

    /// The mean cost under `actions`, which run by interval and then by actuator, and its derivative
    /// by each of them. The state stays as it is. Only the stop flag of `options` counts.
    pub fn cost_and_gradient(
        &self,
        actions: &[f64],
        options: &Options,
    ) -> Result<(f64, Vec<f64>), Error> {
        let problem = &self.environment.problem;
        let intervals = actions.chunks(problem.channels.len());
        if intervals.len() > Self::LONGEST_HORIZON {
            return Err(Self::too_long().into());
        }
        // No actions at all are refused as one action of the wrong length.
        if actions.is_empty() {
            self.environment.check_action(actions)?;
        }
        for action in intervals.clone() {
            self.environment.check_action(action)?;
        }
        let mut copy = Self::new(self.environment.clone());
        copy.reversible.plant =
            self.reversible.plant.for_task(&options.progress.silent().task("", intervals.len()));
        let share = 1.0 / intervals.len() as f64;
        let mut cost = 0.0;
        for action in intervals {
            cost += share * copy.step(action)?.cost;
        }
        // The cost does not depend on the observations.
        let observation_cotangent = vec![0.0; problem.sensors];
        let mut gradient = vec![0.0; actions.len()];
        for slopes in gradient.rchunks_mut(problem.channels.len()) {
            slopes.copy_from_slice(&copy.step_back(&observation_cotangent, share)?);
        }
        Ok((cost, gradient))
    }

    fn too_long() -> Trouble {
        Trouble::input(
            format!("a gradient reaches through at most {} steps", Self::LONGEST_HORIZON),
            "use a shorter horizon, or `forget` the earlier steps",
        )
    }
}
