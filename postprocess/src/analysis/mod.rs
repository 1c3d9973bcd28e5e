//! Numbers from series and fields. Nothing here reads a file or draws.

pub mod drift;
pub mod laboratory;
pub mod mean_flow;
pub mod measures;
pub mod mesh;
pub mod modes;
pub mod oscillation;
pub mod region;
pub mod spectrum;
pub mod streamlines;
pub mod wake;

/// The place of each of a flow's fields in [`wakelab_store::FIELDS`].
pub mod field {
    pub const U: usize = 0;
    pub const V: usize = 1;
    pub const VORTICITY: usize = 2;
    pub const PRESSURE: usize = 3;
}
