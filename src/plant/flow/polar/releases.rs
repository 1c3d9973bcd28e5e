//! What earlier releases simulated for a case, so that their runs can be given the warnings that
//! they did not store. The cylinder was their only flow.

use wakelab_solver::polar::NEAR_WAKE_LENGTH;

use super::layout::Layout;
use crate::case::{PlantSection, Settings, Start};

/// The settings that give today what release 0.1 simulated for these. That release had no rings for
/// the wake, and no rule for the steps of an impulsive start.
pub fn as_in_release_0_1(settings: &Settings) -> Settings {
    let mut earlier = settings.clone();
    if let PlantSection::Cylinder(cylinder) = &mut earlier.plant {
        cylinder.wake_length = Some(NEAR_WAKE_LENGTH);
        cylinder.start = Start::Developed;
    }
    earlier
}

/// For each actuator, the actions that the grids of releases 0.1 and 0.2 resolved.
pub fn resolved_actions_before_0_3(settings: &Settings) -> Vec<[f64; 2]> {
    let PlantSection::Cylinder(cylinder) = &settings.plant else {
        return Vec::new();
    };
    Layout::of_release_0_1(settings, cylinder).resolved_actions()
}
