//! The order of work in one time step.

use num_complex::Complex64;

use super::adjoint::Adjoint;
use super::flow::Flow;
use crate::boundary::Boundary;
use crate::error::Error;
use crate::motion::Motion;

/// Wall vorticity that no resolved flow reaches, and that stops a run well before overflow.
const BLOWN_UP: f64 = 1e5;
/// Three steps fill the history of the forcing, and four more that of the pressure.
const STEPS_REMEMBERED: usize = 7;

impl Flow {
    /// Moves one time step on. `boundary` holds the conditions at the end of the step.
    pub fn step(&mut self, boundary: &Boundary) -> Result<(), Error> {
        self.step_with(boundary, &Motion::Fixed, None)
    }

    /// As [`Self::step`], with a body that may move. The step is recorded in `adjoint`, which must
    /// be this flow's.
    pub fn step_with(
        &mut self,
        boundary: &Boundary,
        motion: &Motion,
        adjoint: Option<&mut Adjoint>,
    ) -> Result<(), Error> {
        self.move_body(motion);
        self.impose(boundary);
        self.stepper.advance();
        if let Motion::Free(spring, force) = motion {
            self.couple(spring, *force);
        }
        match adjoint {
            Some(adjoint) => {
                let samples = adjoint.record(self, motion);
                self.stepper.advect(Some(samples));
            }
            None => self.stepper.advect(None),
        }
        self.steps += 1;
        if !self.is_bounded() {
            return Err(Error::BlownUp { time: self.time() });
        }
        Ok(())
    }

    /// No slip ties the wall to every ring, so trouble anywhere shows in a few of the wall's modes.
    fn is_bounded(&self) -> bool {
        let highest = self.grid().modes() - 1;
        [0, 1, highest].into_iter().all(|k| self.wall_vorticity(k).l1_norm() < BLOWN_UP)
    }

    /// Fills the step's histories with a steady state, whose values are as
    /// [`Stepper::set`](super::kernel::Stepper::set) takes them.
    pub(crate) fn hold(
        &mut self,
        boundary: &Boundary,
        values: &dyn Fn(usize, usize) -> [Complex64; 3],
    ) {
        for _ in 0..STEPS_REMEMBERED {
            self.stepper.set(values);
            self.impose(boundary);
            self.stepper.advance();
            self.stepper.advect(None);
        }
    }
}
