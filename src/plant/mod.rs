//! What is controlled: a flow, Lorenz's system, or an external plant.
//!
//! Each kind implements [`Kind`] for its `[plant]` section, and builds a [`system::System`].
//! [`WiredPlant`] adds lag, noise and delay to any system, and [`ReversiblePlant`] adds gradients.

mod external;
mod flow;
mod kind;
mod lorenz;
mod reversible;
mod sine;
mod stages;
mod system;
mod wired;
mod wiring;

use wakelab_controller::Stage;

pub use flow::polar::{PUBLISHED_RESPONSES, releases};
pub use kind::{Kind, Site, Starts};
pub use reversible::ReversiblePlant;
pub use stages::{screens_constants, stages_of_run};
pub use system::{Columns, Recording, Scene, SliceEnd, SnapshotBatch};
pub use wired::{State, WiredPlant};

use crate::case::{PlantSection, Settings};
use crate::trouble::Result;

pub fn kind_of(settings: &Settings) -> &dyn Kind {
    match &settings.plant {
        PlantSection::Cylinder(cylinder) => cylinder,
        PlantSection::Lorenz(lorenz) => lorenz,
        PlantSection::External(external) => external,
    }
}

/// A plant that is ready for its first reset.
pub fn set_up(settings: &Settings, stage: Stage, site: Site) -> Result<WiredPlant> {
    let built = kind_of(settings).build(settings, stage, site)?;
    Ok(WiredPlant::new(settings, built))
}
