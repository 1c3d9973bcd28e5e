//! What is controlled. Each kind of plant has one home here, behind the traits of [`kind`].

mod cylinder;
mod external;
mod kind;
mod lorenz;
mod sine;
mod tape;
mod wired;

pub use cylinder::PUBLISHED_RESPONSES;
pub use kind::{Columns, Kind, Moment, Recording, Role, Scene, Site};
pub use tape::Tape;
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
pub fn set_up(settings: &Settings, role: Role, site: Site) -> Result<WiredPlant> {
    Ok(WiredPlant::new(settings, kind_of(settings).build(settings, role, site)?))
}
