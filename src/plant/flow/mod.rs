//! Any simulated flow as a plant.
//!
//! The sensors, the actuators, the recorder, the adjoint and the development of the wake are written
//! once, against [`solver::Solver`]. Each solver has a folder that implements that trait, and
//! [`section::FlowSection`] for its `[plant]` section.

mod actuators;
mod backward;
mod develop;
mod gusts;
mod kind;
mod means;
mod mount;
pub mod polar;
mod recorder;
mod section;
mod sensors;
mod simulation;
mod snapshots;
mod solver;
mod system;
