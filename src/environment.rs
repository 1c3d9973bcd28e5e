//! A case's simulated plant, for a controller of one's own.

use std::ops::RangeInclusive;
use std::sync::Arc;

use wakelab_controller::{Plant as _, Problem};
use wakelab_postprocess::{Picture, lorenz_picture, wake_picture};

use crate::case::Plant;
use crate::plant::{Body, Role, State, WiredPlant};
use crate::run::{changed_keys, set_up};
use crate::{Case, Error, Options};

/// The states of Lorenz that a picture shows.
const TRAIL: usize = 256;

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
    plant: WiredPlant,
    problem: Arc<Problem>,
    case: Arc<Case>,
    action: Vec<f64>,
    trail: std::collections::VecDeque<[f64; 3]>,
}

/// What one control interval yields. Each number is a mean over the interval.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Step {
    /// The performance plus the penalty on the action's square.
    pub cost: f64,
    /// The drag that `cost.drag` names; for Lorenz, the distance to the left fixed point.
    pub performance: f64,
    /// The cylinder's total drag coefficient.
    pub cd: Option<f64>,
    /// The cylinder's lift coefficient.
    pub cl: Option<f64>,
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
        if let Plant::External(_) = case.settings.plant {
            return Err(Error::Input(
                "an environment needs a simulated plant\n  help: set `plant.kind` to \"cylinder\" or \"lorenz\"".into(),
            ));
        }
        let case = case.plant_alone();
        let (mut plant, _) =
            options.in_pool(|| set_up(&case.settings, Role::Judging, None, &options.progress))?;
        // Callers run environments side by side, and may fork, which no thread pool survives.
        plant.keep_to_one_thread();
        let (problem, seed) = (case.settings.problem(), case.settings.seed);
        let mut environment = Self {
            plant,
            action: problem.zero(),
            problem: problem.into(),
            case: case.into(),
            trail: Default::default(),
        };
        environment.reset(seed)?;
        Ok(environment)
    }

    /// One for each actuator.
    pub fn actions(&self) -> Vec<ActionRange> {
        let channels = self.problem.channels.iter();
        channels
            .map(|channel| ActionRange {
                range: channel.min..=channel.max,
                levels: channel.levels(),
            })
            .collect()
    }

    /// The time from one step to the next.
    pub fn interval(&self) -> f64 {
        self.problem.interval
    }

    /// Starts afresh, and lets `control.start` pass without action. The seed picks the phase of the
    /// shedding, the gusts and the noise.
    pub fn reset(&mut self, seed: u64) -> Result<(), Error> {
        self.plant.reset(seed)?;
        self.trail.clear();
        (0..self.problem.wait).try_for_each(|_| self.advance().map(drop))
    }

    /// Each sensor's present reading.
    pub fn observation(&self) -> &[f64] {
        self.plant.observe()
    }

    /// Moves on by one control interval, under the allowed action nearest to `action`.
    pub fn step(&mut self, action: &[f64]) -> Result<Step, Error> {
        let channels = &self.problem.channels;
        if action.len() != channels.len() || action.iter().any(|value| !value.is_finite()) {
            return Err(Error::Input(format!(
                "the action is {action:?}\n  help: give {} finite number(s), one for each actuator",
                channels.len()
            )));
        }
        for ((allowed, channel), &value) in self.action.iter_mut().zip(channels).zip(action) {
            *allowed = channel.nearest(value);
        }
        self.plant.act(&self.action);
        let performance = self.advance()?;
        let means = match &self.plant.body {
            Body::Wake(wake) => Some(wake.surroundings.means),
            _ => None,
        };
        Ok(Step {
            cost: performance + self.problem.penalty(&self.action),
            performance,
            cd: means.map(|means| means.drag),
            cl: means.map(|means| means.lift),
        })
    }

    fn advance(&mut self) -> Result<f64, Error> {
        let performance = self.plant.step_watched(|_, _| {})?.performance;
        if let Body::Lorenz(lorenz) = &self.plant.body {
            self.trail.truncate(TRAIL - 1);
            self.trail.push_front(lorenz.state());
        }
        Ok(performance)
    }

    /// The whole state, random streams included. Every later release can restore it.
    pub fn save(&self) -> Vec<u8> {
        wakelab_store::pack(&(self.case.to_toml(), self.plant.save()))
    }

    /// Goes on, bit for bit, from what [`Self::save`] gave with the same plant, actuators, sensors
    /// and interval.
    pub fn restore(&mut self, saved: &[u8]) -> Result<(), Error> {
        let (text, state): (String, State) = wakelab_store::unpack(saved, "the state")?;
        if text != self.case.to_toml() {
            let changed = changed_keys(&Case::parse(&text)?, &self.case);
            let keys: Vec<String> = (changed.iter().map(ToString::to_string))
                .filter(|key| {
                    let parts = ["plant", "actuator", "sensors", "control.interval"];
                    parts.iter().any(|part| key.starts_with(part))
                })
                .collect();
            if !keys.is_empty() {
                return Err(Error::Input(format!(
                    "the state is of another case; these keys differ: {}\n  help: restore it in an environment of its own case",
                    keys.join(", ")
                )));
            }
        }
        self.trail.clear();
        self.plant.restore(state)
    }

    /// The vorticity with the action on the wall, or Lorenz's recent path.
    #[doc(hidden)]
    pub fn picture(&self) -> Picture {
        match &self.plant.body {
            Body::Wake(wake) => wake_picture(&wake.snapshot(), wake.fastest_wall_speed()),
            Body::Lorenz(lorenz) => {
                let path: Vec<[f64; 3]> =
                    std::iter::once(lorenz.state()).chain(self.trail.iter().copied()).collect();
                lorenz_picture(&path, lorenz.left_fixed_point())
            }
            Body::Rig(_) => unreachable!("`new` refuses an external plant"),
        }
    }
}
