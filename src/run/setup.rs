//! From a case to a plant that is ready for its first reset.

use std::path::Path;

use wakelab_controller::{Lorenz, derive_seed};

use super::checkpoint::Checkpoint;
use super::develop::{TYPICAL_TIME, develop};
use super::fingerprint;
use crate::Error;
use crate::case::{Cylinder, Plant, Settings, Start};
use crate::plant::layout::Layout;
use crate::plant::rig::Rig;
use crate::plant::wake::Wake;
use crate::plant::{Body, Role, WiredPlant};
use crate::progress::Progress;

/// The plant, and whether its wake had saturated. Developed flows are kept in the folder `flows`.
pub fn set_up(
    settings: &Settings,
    role: Role,
    flows: Option<&Path>,
    progress: &Progress,
) -> Result<(WiredPlant, bool), Error> {
    let mut settings = settings.clone();
    let (body, saturated) = match &settings.plant {
        Plant::Cylinder(cylinder) => wake(&settings, cylinder, role, flows, progress)?,
        Plant::Lorenz(lorenz) => {
            let interval = settings.control.interval;
            (Body::Lorenz(Lorenz::new(lorenz.sigma, lorenz.r, lorenz.b, interval)), true)
        }
        Plant::External(external) => {
            let listed = Some(settings.sensors.len()).filter(|&count| count > 0);
            let mut rig = Rig::start(external, listed, progress)?;
            if listed.is_none() {
                rig.reset(derive_seed(settings.seed, "counting readings", 0))?;
                settings = settings.with_readings(rig.observation.len());
            }
            (Body::Rig(rig), true)
        }
    };
    Ok((WiredPlant::new(settings, body), saturated))
}

fn wake(
    settings: &Settings,
    cylinder: &Cylinder,
    role: Role,
    flows: Option<&Path>,
    progress: &Progress,
) -> Result<(Body, bool), Error> {
    let layout = Layout::new(settings, cylinder, role);
    let (start, saturated) = if cylinder.start == Start::Impulsive {
        (layout.flow_at_rest()?, true)
    } else {
        let name = match role {
            Role::Training => "developing the wake for training",
            Role::Judging => "developing the wake",
        };
        let task = progress.task(name, TYPICAL_TIME as usize);
        let file = format!("wake-{}", fingerprint(&layout.identity()));
        let checkpoint = Checkpoint::new(flows.map(|flows| flows.join(file)), settings);
        develop(&layout, checkpoint, &task)
            .inspect(|_| task.finish())
            .map_err(|error| error.during(name))?
    };
    Ok((Body::Wake(Wake::new(settings, cylinder, &layout, start)), saturated))
}
