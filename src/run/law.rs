//! What gives the actions of an evaluated run: a frozen policy, or a program's own controller.

use wakelab_controller::{Policy, Problem, Rollout};

use crate::Error;
use crate::case::{ControllerError, Own};
use crate::plant::WiredPlant;
use crate::trouble::{Result, Trouble};

#[derive(Clone, Debug)]
pub enum Law {
    Frozen(Policy),
    Own(Own),
}

/// A controller that hands on wakelab's own interruption stops the run, and any other error fails it.
fn failure(error: ControllerError) -> Trouble {
    match error.downcast_ref() {
        Some(Error::Interrupted) => Trouble::interrupted(),
        _ => Trouble::foreign(&error.to_string()),
    }
}

impl Law {
    /// Whether its whole state is in its [`Rollout`], so that a run can be saved midway.
    pub fn is_frozen(&self) -> bool {
        matches!(self, Self::Frozen(_))
    }

    /// That of a sine, or else 0.
    pub fn frequency(&self) -> f64 {
        match self {
            Self::Frozen(Policy::Sine { frequency, .. }) => *frequency,
            _ => 0.0,
        }
    }

    /// Resets the plant and the law. A program's controller overrules an idle policy.
    pub fn start(&self, plant: &mut WiredPlant, problem: &Problem, seed: u64) -> Result<Rollout> {
        let policy = match self {
            Self::Frozen(policy) => policy,
            Self::Own(own) => {
                own.lock().reset().map_err(failure)?;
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
        let is_waiting = rollout.samples() < problem.wait;
        let action = rollout.decide(readings);
        let Self::Own(own) = self else { return Ok(()) };
        let mut own = own.lock();
        own.watch(readings);
        if !is_waiting {
            let wanted = own.act().map_err(failure)?;
            problem.check_action(&wanted)?;
            action.copy_from_slice(&wanted);
            problem.allow(action);
        }
        Ok(())
    }
}
