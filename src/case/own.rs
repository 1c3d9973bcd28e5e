//! Controllers that a program brings, and that no file can hold.

use std::sync::{Arc, Mutex, MutexGuard, PoisonError};

/// Why a [`Controller`] cannot go on. Its run fails with this message, and the others go on.
pub type ControllerError = Box<dyn std::error::Error + Send + Sync>;

/// A controller of one's own, to be evaluated as the built-in ones are.
///
/// It makes one run at a time, on any thread. A closure from the readings to the action is one.
pub trait Controller: Send {
    /// Prepares for a run. It is called before each one.
    fn reset(&mut self) -> Result<(), ControllerError> {
        Ok(())
    }

    /// How many samples [`act`](Self::act) is given: the present readings, and then those before, from
    /// the newest on. They reach back into the time before `control.start`.
    fn history(&self) -> usize {
        1
    }

    /// The action for the next interval, in the actuators' own units, given each sensor's present
    /// reading. It is first called once `control.start` has passed. The nearest allowed action is taken.
    fn act(&mut self, readings: &[f64]) -> Result<Vec<f64>, ControllerError>;

    /// What puts its result in doubt, for the run's warnings.
    #[doc(hidden)]
    fn doubts_for_wakelab(&self) -> Vec<String> {
        Vec::new()
    }
}

impl<F: FnMut(&[f64]) -> Vec<f64> + Send> Controller for F {
    fn act(&mut self, readings: &[f64]) -> Result<Vec<f64>, ControllerError> {
        Ok(self(readings))
    }
}

/// A controller, and the recent readings that it is given.
pub struct WithHistory {
    controller: Box<dyn Controller>,
    /// The readings of the last `history` samples, newest first.
    past: Vec<f64>,
}

impl WithHistory {
    pub fn history(&self) -> usize {
        self.controller.history()
    }

    pub fn doubts(&self) -> Vec<String> {
        self.controller.doubts_for_wakelab()
    }

    pub fn reset(&mut self) -> Result<(), ControllerError> {
        self.past.clear();
        self.controller.reset()
    }

    /// Adds a sample to the history. After a reset, the history is filled with the first one.
    pub fn watch(&mut self, readings: &[f64]) {
        if self.past.is_empty() {
            self.past = readings.repeat(self.history().max(1));
        }
        self.past.rotate_right(readings.len());
        self.past[..readings.len()].copy_from_slice(readings);
    }

    pub fn act(&mut self) -> Result<Vec<f64>, ControllerError> {
        self.controller.act(&self.past)
    }
}

/// A controller that all copies of a case share.
#[derive(Clone)]
pub struct Own(Arc<Mutex<WithHistory>>);

impl Own {
    pub fn new(controller: Box<dyn Controller>) -> Self {
        Self(Arc::new(Mutex::new(WithHistory { controller, past: Vec::new() })))
    }

    pub fn lock(&self) -> MutexGuard<'_, WithHistory> {
        self.0.lock().unwrap_or_else(PoisonError::into_inner)
    }
}

impl std::fmt::Debug for Own {
    fn fmt(&self, formatter: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        formatter.write_str("Own")
    }
}

impl PartialEq for Own {
    fn eq(&self, other: &Self) -> bool {
        Arc::ptr_eq(&self.0, &other.0)
    }
}
