//! A case's simulated plant, with the exact gradients of what it gives.

use wakelab_controller::{Outcome, Plant as _, Reversible as _};

use crate::plant::Tape;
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
    tape: Tape,
    environment: Environment,
    /// Each action that can be gone back through, as it was given.
    actions: Vec<f64>,
}

impl Differentiable {
    /// The most steps that can be gone back through.
    pub const LONGEST_HORIZON: usize = 100_000;

    /// Goes on from the environment's present state.
    pub fn new(environment: Environment) -> Self {
        let tape = Tape::new(environment.plant.clone()).expect("every simulation has gradients");
        Self { tape, environment, actions: Vec::new() }
    }

    /// As [`Environment::reset`].
    pub fn reset(&mut self, seed: u64) -> Result<(), Error> {
        self.environment.reset(seed)?;
        self.tape.plant = self.environment.plant.clone();
        self.forget();
        Ok(())
    }

    /// Each sensor's present reading.
    pub fn observation(&self) -> &[f64] {
        self.tape.observe()
    }

    /// The steps that [`Self::step_back`] can still go back through.
    pub fn steps(&self) -> usize {
        self.tape.len()
    }

    /// An environment in the present state.
    #[doc(hidden)]
    pub fn environment(&self) -> Environment {
        let mut environment = self.environment.clone();
        environment.plant = self.tape.plant.clone();
        environment
    }

    /// Keeps the present state, and lets go of the steps that led to it.
    pub fn forget(&mut self) {
        self.tape.forget();
        self.actions.clear();
    }

    /// Moves on by one control interval. After a [`Self::step_back`], it forgets the earlier ones.
    pub fn step(&mut self, action: &[f64]) -> Result<Step, Error> {
        self.environment.check_action(action)?;
        if self.tape.len() == Self::LONGEST_HORIZON {
            return Err(Self::too_long().into());
        }
        let problem = &self.environment.problem;
        let held = action.iter().zip(&problem.channels);
        let held: Vec<f64> =
            held.map(|(value, channel)| value.clamp(channel.min, channel.max)).collect();
        self.tape.act(&held);
        let outcome = self.tape.step()?;
        self.actions.truncate((self.tape.len() - 1) * action.len());
        self.actions.extend(action);
        Ok(Step::of(&self.tape.plant, outcome, problem.penalty(&held)))
    }

    /// The vector-Jacobian product of the last step that has not been gone back through.
    ///
    /// Given an objective's derivatives by that step's observation and by its cost, it returns the
    /// derivative by its action, through that step and every later one. The present state stays.
    pub fn step_back(&mut self, on_observation: &[f64], on_cost: f64) -> Result<Vec<f64>, Error> {
        let problem = &self.environment.problem;
        if on_observation.len() != problem.sensors {
            return Err(Trouble::input(
                format!("there are {} weights on the observation", on_observation.len()),
                format!("give {}, one for each sensor", problem.sensors),
            )
            .into());
        }
        let mut gradient = problem.zero();
        let on_outcome = Outcome { performance: on_cost, lift: 0.0 };
        self.tape.step_back(on_observation, on_outcome, &mut gradient)?;
        let action = self.actions.split_off(self.tape.len() * gradient.len());
        for ((slope, value), channel) in gradient.iter_mut().zip(action).zip(&problem.channels) {
            let held = value.clamp(channel.min, channel.max);
            // A limit that was rounded to single precision can lie just outside the range.
            let is_inside = (value - held).abs() <= 2.0 * f64::from(f32::EPSILON) * channel.bound();
            *slope = if is_inside { *slope + on_cost * 2.0 * channel.penalty * held } else { 0.0 };
        }
        match gradient.iter().all(|slope| slope.is_finite()) {
            true => Ok(gradient),
            false => Err(Trouble::failed(
                "the gradient is not finite; in an unstable flow it grows with the horizon",
                "go back through fewer steps, and give finite weights",
            )
            .into()),
        }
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
        match intervals.len() {
            0 => self.environment.check_action(actions)?,
            count if count > Self::LONGEST_HORIZON => return Err(Self::too_long().into()),
            _ => intervals.clone().try_for_each(|action| self.environment.check_action(action))?,
        }
        let mut copy = Self::new(self.environment.clone());
        copy.tape.plant =
            self.tape.plant.for_task(&options.progress.silent().task("", intervals.len()));
        let (share, mut cost) = (1.0 / intervals.len() as f64, 0.0);
        for action in intervals {
            cost += share * copy.step(action)?.cost;
        }
        let (unread, mut gradient) = (vec![0.0; problem.sensors], vec![0.0; actions.len()]);
        for slopes in gradient.rchunks_mut(problem.channels.len()) {
            slopes.copy_from_slice(&copy.step_back(&unread, share)?);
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
