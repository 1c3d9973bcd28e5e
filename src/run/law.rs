//! What gives the actions of an evaluated run: a frozen policy, or a program's own controller.

use wakelab_controller::{Agent, Policy, Problem};

use crate::Error;
use crate::case::{ControllerError, Own};

#[derive(Clone, Debug)]
pub enum Law {
    Frozen(Policy),
    Own(Own),
}

/// A controller that hands on wakelab's own interruption stops the run, and any other error fails it.
fn failure(error: ControllerError) -> Error {
    match error.downcast_ref() {
        Some(Error::Interrupted) => Error::Interrupted,
        _ => Error::Failed(error.to_string()),
    }
}

impl Law {
    /// Whether its whole state is in its [`Agent`], so that a run can be saved midway.
    pub fn is_frozen(&self) -> bool {
        matches!(self, Self::Frozen(_))
    }

    /// Readies it for a run. A program's controller gets an idle agent, which counts the waiting time.
    pub fn start(&self, problem: &Problem) -> Result<Agent, Error> {
        match self {
            Self::Frozen(policy) if !policy.fits(problem.sensors, problem.channels.len()) => {
                Err(Error::Failed(format!(
                    "the controller reads a sensor that the plant lacks\n  help: it has {}, counted from 0",
                    problem.sensors
                )))
            }
            Self::Frozen(policy) => Ok(Agent::new(policy, problem)),
            Self::Own(own) => {
                own.lock().reset().map_err(failure)?;
                Ok(Agent::new(&Policy::Constant { action: problem.zero() }, problem))
            }
        }
    }

    pub fn act(
        &self,
        agent: &mut Agent,
        readings: &[f64],
        problem: &Problem,
    ) -> Result<Vec<f64>, Error> {
        let mut action = agent.act(readings).to_vec();
        let Self::Own(own) = self else { return Ok(action) };
        let mut own = own.lock();
        own.watch(readings);
        if !agent.is_waiting() {
            action = own.act().map_err(failure)?;
            problem.check_action(&action).map_err(Error::Failed)?;
            problem.allow(&mut action);
        }
        Ok(action)
    }
}
