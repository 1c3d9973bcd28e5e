//! The order of work in one step back.

use super::flow::Adjoint;
use crate::boundary::Boundary;

impl Adjoint {
    /// Goes back through the last recorded step, which there must be. Returns the cotangents of what
    /// the wall did, and of the outside force on a free body. The stream's are not found.
    pub fn step_back(&mut self) -> (Boundary<'_>, [f64; 2]) {
        self.stepper.advect(&self.records.last().samples);
        let force = self.pull_back_couple();
        self.stepper.advance();
        self.records.pop();
        (self.pull_back_impose(), [force.re, force.im])
    }
}
