//! Where a state of the steady equations keeps each unknown.
//!
//! A state has a column of entries for ω and one for ψ on each ring, from the outside in. The
//! circulation that matches the wall's speed is one more unknown; each ring keeps a copy of it in
//! the spare entry of ψ, so that no equation reaches beyond its neighbours.

use super::dual::SPARE;

/// The unknowns that vary. A flow that is its own mirror image has disturbances of two families,
/// each of half the size.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Family {
    /// Every unknown.
    All,
    /// Those of a disturbance that is its own mirror image.
    Symmetric,
    /// Those of a disturbance whose mirror image is its negative.
    Antisymmetric,
}

impl Family {
    /// This family's entries in a column of a state with this many modes.
    pub(super) fn entries(self, modes: usize) -> Vec<usize> {
        // Vorticity changes its sign in a mirror, so a symmetric flow has sines alone.
        let is_sine = |entry: usize| entry % 2 == 1 && entry != SPARE;
        let belongs = |&entry: &usize| match self {
            Self::All => true,
            Self::Symmetric => is_sine(entry),
            Self::Antisymmetric => !is_sine(entry),
        };
        (0..2 * modes).filter(belongs).collect()
    }
}

/// The column of ω on one of `rings` rings, which is also that of its equation.
pub fn vorticity_column(rings: usize, ring: usize) -> usize {
    2 * (rings - 1 - ring)
}

/// The column of ψ on one of `rings` rings, which is also that of its equation.
pub fn streamfunction_column(rings: usize, ring: usize) -> usize {
    vorticity_column(rings, ring) + 1
}
