//! A steady flow that is to be found, and the grid that suits it.

use super::equations::Equations;
use super::unknowns::Family;
use crate::accuracy::{Precision, Resolution};
use crate::boundary::Boundary;
use crate::error::Error;
use crate::polar::discretisation::{Actuation, Discretisation};
use crate::polar::flow::Flow;
use crate::polar::grid::Grid;
use crate::polar::slot::Slot;

/// The longest bubble that is resolved, as a radius in D. Memory grows as its square.
pub const LONGEST_BUBBLE: f64 = 18.0;
/// The dense blocks that the factors have for each ring.
const BLOCKS_PER_RING: usize = 26;
/// The most memory that the factors may take.
const MOST_GIGABYTES: f64 = 8.0;
/// The size of an `f64`.
const GIGABYTES_PER_NUMBER: f64 = 8e-9;
/// The sine modes of the slots' blowing count as zero below this, which is rounding error.
const SYMMETRY_TOLERANCE: f64 = 1e-14;

/// A flow to be found.
#[derive(Clone, Copy, Debug)]
pub struct SteadyProblem<'a> {
    /// The Reynolds number, U·D/ν.
    pub reynolds: f64,
    /// The grid, with the fewest angles that it may have.
    pub grid: Grid,
    /// The angles for each D that the bubble reaches: the longer a wake, the smaller its angle.
    pub angles_per_length: f64,
    /// The slots in the wall.
    pub slots: &'a [Slot],
    /// What the wall does. The stream is the default one.
    pub boundary: Boundary<'a>,
    /// The size of that actuation, which sets the time step of
    /// [`SteadyFlow::flow`](crate::polar::SteadyFlow::flow).
    pub actuation: Actuation,
}

/// A function that is told the fraction of the work that is done, and returns false to stop it.
pub type Watcher<'a> = &'a (dyn Fn(f64) -> bool + Sync);

impl<'a> SteadyProblem<'a> {
    /// The problem on a grid that suits the level of accuracy, the Reynolds number and the actuation.
    pub fn preset(
        resolution: Resolution,
        reynolds: f64,
        slots: &'a [Slot],
        boundary: Boundary<'a>,
        actuation: Actuation,
    ) -> Self {
        let standard = Grid::preset(Resolution::Standard, reynolds, actuation);
        // `factor` scales the angles, and its root the rings.
        let (factor, outer_radius) = match resolution {
            Resolution::Draft => (0.7, 80.0),
            Resolution::Standard => (1.0, 120.0),
            Resolution::Fine | Resolution::Finest => (1.3, 160.0),
        };
        // Eigenmodes are waves along the whole bubble. Too few rings there can make one unstable.
        let rings = (standard.rings as f64).max(80.0 * (reynolds.min(250.0) / 50.0).sqrt());
        let grid = Grid {
            rings: (f64::sqrt(factor) * rings) as usize,
            angles: Grid::allowed_angles((factor * standard.angles.max(128) as f64) as usize),
            outer_radius,
            ..standard
        };
        Self { reynolds, grid, angles_per_length: factor * 35.0, slots, boundary, actuation }
    }

    /// A grid with this fraction of the angles that a recirculation bubble of this radius needs.
    pub(super) fn grid_for(&self, bubble: f64, fraction: f64) -> Grid {
        let needed =
            (self.angles_per_length * bubble.min(LONGEST_BUBBLE)).max(self.grid.angles as f64);
        Grid { angles: Grid::allowed_angles((fraction * needed) as usize), ..self.grid }
    }

    /// Whether the flow is its own mirror image, which makes it far cheaper to analyse.
    pub fn is_symmetric(&self) -> bool {
        let sine_part = |k: usize| -> f64 {
            let slots = self.slots.iter().zip(self.boundary.slot_rates);
            slots.map(|(slot, rate)| rate * slot.coefficient(k).im).sum()
        };
        self.boundary.surface_speed == 0.0
            && (0..self.grid.modes()).all(|k| sine_part(k).abs() < SYMMETRY_TOLERANCE)
    }

    /// The unknowns of the steady flow itself.
    pub(super) fn family(&self) -> Family {
        if self.is_symmetric() { Family::Symmetric } else { Family::All }
    }

    /// The equations for the unknowns of `family`, unless their factors would take too much memory.
    pub(super) fn equations(&self, family: Family) -> Result<Equations, Error> {
        let discretisation = Discretisation {
            grid: self.grid,
            time_step: self.grid.stable_time_step(self.reynolds, self.actuation),
            precision: Precision::Double,
            wall_speed: self.actuation.wall_speed(),
        };
        let flow = Flow::new(self.reynolds, discretisation, self.slots)?;
        let equations = Equations::new(flow, &self.boundary, family);
        let numbers = BLOCKS_PER_RING * self.grid.rings * equations.entries.len().pow(2);
        let gigabytes = GIGABYTES_PER_NUMBER * numbers as f64;
        if gigabytes > MOST_GIGABYTES {
            return Err(Error::TooLarge { gigabytes, limit: MOST_GIGABYTES });
        }
        Ok(equations)
    }
}
