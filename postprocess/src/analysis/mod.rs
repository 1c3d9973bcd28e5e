//! Numbers from series and fields. Nothing here reads a file or draws.

pub mod drift;
pub mod measures;
pub mod modes;
pub mod polar;
pub mod spectrum;
pub mod streamlines;
