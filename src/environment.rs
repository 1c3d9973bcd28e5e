//! A case's simulated plant, for a controller of one's own.

use std::ops::RangeInclusive;
use std::sync::Arc;

use wakelab_controller::{self as controller, Channel, Plant as _, Problem, Stage};
use wakelab_postprocess::{Picture, lorenz_picture, wake_picture};

use crate::plant::{self, Scene, Site, State, WiredPlant};
use crate::trouble::{Result, Trouble, TroubleKind};
use crate::{Case, Error, Options};

/// The usual length of a flow's episode in Gymnasium.
const EPISODE_STEPS: f64 = 400.0;
/// The parts of a case that a saved state depends on.
const PARTS_OF_STATE: [&str; 4] = ["plant", "actuator", "sensors", "control.interval"];

/// The plant of a case, with its sensors and actuators, moved one control interval at a time.
///
/// A clone shares the developed flow and goes its own way, on any thread.
///
/// ```
/// let case = wakelab::Case::parse("plant.kind = 'lorenz'")?;
/// let mut plant = wakelab::Environment::new(&case, &wakelab::Options::default())?;
/// plant.reset(1)?;
/// for _ in 0..1000 {
///     let action = -0.1 * plant.observation()[0];
///     assert!(plant.step(&[action])?.cost > 0.0);
/// }
/// # Ok::<(), wakelab::Error>(())
/// ```
#[derive(Clone)]
pub struct Environment {
    pub(crate) plant: WiredPlant,
    pub(crate) problem: Arc<Problem>,
    case: Arc<Case>,
    action: Vec<f64>,
}

/// What one control interval yields. Each number is a mean over the interval.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Step {
    /// The performance plus the penalty on the action's square.
    pub cost: f64,
    /// The drag and the vibration that `[cost]` weighs; for Lorenz, the distance to the left fixed point.
    pub performance: f64,
    /// The cylinder's total drag coefficient.
    pub cd: Option<f64>,
    /// The cylinder's lift coefficient.
    pub cl: Option<f64>,
}

impl Step {
    /// The step that `plant` has just taken, with this performance and this penalty on its action.
    pub(crate) fn of(plant: &WiredPlant, performance: f64, penalty: f64) -> Self {
        let (cd, cl) = match plant.system.forces() {
            Some([drag, lift]) => (Some(drag), Some(lift)),
            None => (None, None),
        };
        Self { cost: performance + penalty, performance, cd, cl }
    }
}

/// The values that one number of the action may take.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct ActionRange {
    /// From the least to the greatest.
    pub range: RangeInclusive<f64>,
    /// The discrete actions, in order; none if the action is continuous.
    pub levels: Vec<f64>,
}

impl Environment {
    /// Develops the wake at `plant.resolution`, and resets with the case's seed. The case's
    /// controllers play no part.
    pub fn new(case: &Case, options: &Options) -> Result<Self, Error> {
        if case.settings.plant.is_hardware() {
            return Err(Trouble::input(
                "an environment needs a simulated plant",
                "set `plant.kind` to \"cylinder\" or \"lorenz\"",
            )
            .into());
        }
        let case = case.plant_alone();
        let site = Site { starts: None, progress: &options.progress };
        let mut plant =
            options.in_pool(|| plant::set_up(&case.settings, Stage::Evaluation, site))?;
        plant.system.prepare_for_caller();
        let problem = case.settings.problem();
        let seed = case.settings.seed;
        let mut environment =
            Self { plant, action: problem.zero(), problem: problem.into(), case: case.into() };
        environment.reset(seed)?;
        Ok(environment)
    }

    /// The range of each actuator.
    pub fn actions(&self) -> Vec<ActionRange> {
        let mut ranges = Vec::new();
        for channel in &self.problem.channels {
            ranges.push(ActionRange { range: channel.min..=channel.max, levels: channel.levels() });
        }
        ranges
    }

    /// The time from one step to the next.
    pub fn interval(&self) -> f64 {
        self.problem.interval
    }

    /// Starts afresh, and lets `control.start` pass without action. The seed picks the phase of the
    /// shedding, the gusts and the noise.
    pub fn reset(&mut self, seed: u64) -> Result<(), Error> {
        self.plant.reset(seed)?;
        for _ in 0..self.problem.wait {
            self.plant.step()?;
        }
        Ok(())
    }

    /// Each sensor's present reading.
    pub fn observation(&self) -> &[f64] {
        self.plant.observe()
    }

    /// Moves on by one control interval, under the allowed action nearest to `action`.
    pub fn step(&mut self, action: &[f64]) -> Result<Step, Error> {
        Ok(self.advance(action)?)
    }

    /// As [`Self::step`], but a plant that leaves its bounds only ends the episode, which the flag tells.
    /// That step costs as much as a whole episode at the bounds, so that leaving never pays.
    #[doc(hidden)]
    pub fn step_in_episode(&mut self, action: &[f64]) -> Result<(Step, bool), Error> {
        let last = Step::of(&self.plant, 0.0, 0.0);
        match self.advance(action) {
            Err(controller::Error::OutOfBounds(_)) => {
                let performance = EPISODE_STEPS * self.plant.system.worst_performance();
                let greatest: Vec<f64> = self.problem.channels.iter().map(Channel::bound).collect();
                let cost = performance + EPISODE_STEPS * self.problem.penalty(&greatest);
                Ok((Step { cost, performance, ..last }, true))
            }
            Err(error) => Err(error.into()),
            Ok(step) => Ok((step, false)),
        }
    }

    fn advance(&mut self, action: &[f64]) -> controller::Result<Step> {
        self.check_action(action)?;
        self.action.copy_from_slice(action);
        self.problem.allow(&mut self.action);
        self.plant.act(&self.action);
        let outcome = self.plant.step()?;
        Ok(Step::of(&self.plant, outcome.performance, self.problem.penalty(&self.action)))
    }

    pub(crate) fn check_action(&self, action: &[f64]) -> Result<()> {
        match self.problem.check_action(action) {
            Ok(()) => Ok(()),
            Err(error) => Err(Trouble { kind: TroubleKind::Input, ..error.into() }),
        }
    }

    /// The whole state, random streams included. Every later release can restore it.
    pub fn save(&self) -> Vec<u8> {
        wakelab_store::pack(&(self.case.to_toml(), self.plant.save()))
    }

    /// Goes on from what [`Self::save`] gave with the same plant, actuators, sensors and interval.
    /// Within one release and one class of processor, it does so bit for bit.
    pub fn restore(&mut self, saved: &[u8]) -> Result<(), Error> {
        let (text, state): (String, State) = wakelab_store::unpack(saved, "the state")?;
        if text != self.case.to_toml() {
            let changed = self.case.settings.changed_keys(&Case::parse(&text)?.settings);
            let mut keys: Vec<String> = changed.iter().map(ToString::to_string).collect();
            keys.retain(|key| PARTS_OF_STATE.iter().any(|part| key.starts_with(part)));
            if !keys.is_empty() {
                return Err(Trouble::input(
                    format!("the state is of another case; these keys differ: {}", keys.join(", ")),
                    "restore it in an environment of its own case",
                )
                .into());
            }
        }
        Ok(self.plant.restore(state)?)
    }

    /// The vorticity with the action on the wall, or Lorenz's recent path.
    #[doc(hidden)]
    pub fn picture(&self) -> Picture {
        match self.plant.system.scene() {
            Some(Scene::Wake { snapshot, fastest_wall, resolved_length }) => {
                wake_picture(&snapshot, fastest_wall, resolved_length)
            }
            Some(Scene::Path { states, target }) => lorenz_picture(&states, target),
            None => Picture { shape: [0, 0], pixels: Vec::new() },
        }
    }
}
