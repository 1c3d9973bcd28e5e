//! Whether the polar grid of a steady flow is fine enough, in numbers and in words.

use crate::BaseFlow;

/// Bounds on the change from a coarser grid. They are relative, but absolute for values below 1.
struct GridChange {
    cd: f64,
    length: f64,
}

const WARNED: GridChange = GridChange { cd: 0.01, length: 0.1 };
const REFUSED: GridChange = GridChange { cd: 0.04, length: 0.2 };
/// The grid needs this many angles for each D from the centre to the bubble's end. With fewer, the
/// bubble ends where the grid loses it, and changes so slowly with the angles that it seems to have
/// converged.
const FEWEST_ANGLES_PER_LENGTH: f64 = 18.0;

impl BaseFlow {
    /// What shows that the flow is an artefact of the grid, if anything does.
    #[doc(hidden)]
    pub fn grid_fault(&self) -> Option<String> {
        let Self { angles, recirculation_length: length, .. } = *self;
        // The bubble starts half a diameter behind the centre.
        let bubble_end = 0.5 + length;
        if (angles as f64) < FEWEST_ANGLES_PER_LENGTH * bubble_end {
            return Some(format!(
                "{angles} angles are too few for a wake of at least {length:.1} D"
            ));
        }
        if self.changes_by_more_than(&REFUSED) {
            return Some(self.grid_change());
        }
        None
    }

    /// Whether the flow changes enough with its grid to deserve a warning.
    #[doc(hidden)]
    pub fn has_coarse_grid(&self) -> bool {
        self.changes_by_more_than(&WARNED)
    }

    /// A sentence on the grid, and on how much the flow still changes with it.
    #[doc(hidden)]
    pub fn grid_note(&self) -> String {
        let Self { rings, outer_radius, .. } = self;
        let change = self.grid_change();
        format!("The steady flow's grid has {rings} rings out to {outer_radius} D; {change}.")
    }

    /// What the last refinement of the grid changed, in words.
    #[doc(hidden)]
    pub fn grid_change(&self) -> String {
        let Self { angles, cd_grid_change: cd, length_grid_change: length, .. } = self;
        format!(
            "the last refinement, to {angles} angles, changed Cd by {cd:+.4} and the length by {length:+.3} D"
        )
    }

    fn changes_by_more_than(&self, bound: &GridChange) -> bool {
        self.cd_grid_change.abs() > bound.cd * self.cd.abs().max(1.0)
            || self.length_grid_change.abs() > bound.length * self.recirculation_length.max(1.0)
    }
}
