//! The path of a cylinder that moves, with each vector as `x + iy`.

use num_complex::Complex64;
use serde::{Deserialize, Serialize};

/// The body's path, now and for three steps back.
#[derive(Clone, Copy, Debug, Default, PartialEq, Serialize, Deserialize)]
pub(crate) struct Body {
    pub position: [Complex64; 4],
    pub velocity: [Complex64; 4],
    pub acceleration: Complex64,
}
