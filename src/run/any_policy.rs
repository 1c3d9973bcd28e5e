//! What gives the actions of an evaluated run: a frozen policy, or a program's own controller.

use wakelab_controller::{Policy, Problem, Rollout};

use crate::Error;
use crate::case::{ControllerError, Own};
use crate::plant::WiredPlant;
use crate::trouble::{Result, Trouble};

#[derive(Clone, Debug)]
pub enum AnyPolicy {
    Frozen(Policy),
    Own(Own),
}

/// A controller that hands on wakelab's own interruption stops the run, and any other error fails it.
fn trouble_of(error: ControllerError) -> Trouble {
    match error.downcast_ref() {
        Some(Error::Interrupted) => Trouble::interrupted(),
        _ => Trouble::foreign(&error.to_string()),
    }
}

impl AnyPolicy {
    pub fn constant(action: Vec<f64>) -> Self {
        Self::Frozen(Policy::Constant { action })
    }

    /// Whether its whole state is in its [`Rollout`], so that a run can be saved midway.
    pub fn is_frozen(&self) -> bool {
        matches!(self, Self::Frozen(_))
    }

    /// The frequency of a sine; 0 for any other policy.
    pub fn frequency(&self) -> f64 {
        match self {
            Self::Frozen(Policy::Sine { frequency, .. }) => *frequency,
            _ => 0.0,
        }
    }

    /// Resets the plant and the policy.
    pub fn start(&self, plant: &mut WiredPlant, problem: &Problem, seed: u64) -> Result<Rollout> {
        let policy = match self {
            Self::Frozen(policy) => policy,
            Self::Own(own) => {
                own.lock().reset().map_err(trouble_of)?;
                // The rollout gets an idle policy, whose actions `decide` replaces.
                &Policy::Constant { action: problem.zero() }
            }
        };
        if !policy.fits(problem.sensors, problem.channels.len()) {
            return Err(Trouble::failed(
                "the controller reads a sensor that the plant lacks",
                format!("it has {}, counted from 0", problem.sensors),
            ));
        }
        Ok(Rollout::start(plant, policy, problem, seed)?)
    }

    /// Sets the rollout's next action.
    pub fn decide(&self, rollout: &mut Rollout, readings: &[f64], problem: &Problem) -> Result<()> {
        let has_control_started = rollout.samples() >= problem.wait;
        let action = rollout.decide(readings);
        if let Self::Own(own) = self {
            let mut own = own.lock();
            own.watch(readings);
            if has_control_started {
                let wanted = own.act().map_err(trouble_of)?;
                problem.check_action(&wanted)?;
                action.copy_from_slice(&wanted);
                problem.allow(action);
            }
        }
        Ok(())
    }
}
