//! One circular cylinder in an open stream, on the polar solver: `kind = "cylinder"`.

mod actuation;
mod errors;
mod layout;
mod limits;
mod linear;
mod published;
pub mod releases;
mod section;
mod solver;
mod stability;
mod steady_problem;
mod warnings;

pub use published::RESPONSES as PUBLISHED_RESPONSES;
