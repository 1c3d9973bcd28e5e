//! Small linear models of a plant near a steady state, and controllers that are designed on them.

mod era;
mod lqg;
mod margins;
mod model;
mod regulator;
mod response;

pub use era::fit;
pub use lqg::Lqg;
pub use margins::Margins;
pub use model::LinearModel;
pub use regulator::Regulator;
pub use response::Response;
