//! ORA, the best constant action.
//!
//! A few discrete actions are all tried. Otherwise a coarse scan gives some starts, and from each a
//! trust-region descent moves all actuators together. It takes the gradients and curvatures of the
//! cost and of the mean lift by differences, each apart, since their sum has a kink where the lift
//! changes sign. No single actuator can move along that kink.

mod best;
mod local_model;
mod scan;
mod search;
mod stencil;

pub use best::{
    ConstantSearch, ExpectedConstants, best_constant, confirm_constants, expected_constants,
};
pub use search::{ConstantTrial, is_clearly_lower};
