//! A plant's mirror symmetry, as its sensors and actuators see it.

use serde::{Deserialize, Serialize};

/// What each reading and each number of the action becomes in the plant's mirror image.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Mirror {
    /// The image of each sensor.
    pub sensors: Vec<Image>,
    /// The image of each channel.
    pub channels: Vec<Image>,
}

/// In the mirror image, a signal has the value of its twin, or minus that.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
pub struct Image {
    /// The twin's number. A signal on the axis is its own twin.
    pub twin: usize,
    /// Whether the sign changes.
    pub flips: bool,
}

impl Image {
    pub(crate) fn sign(self) -> f64 {
        if self.flips { -1.0 } else { 1.0 }
    }
}

impl Mirror {
    /// Whether it has this many signals, and mirroring twice changes nothing.
    pub fn fits(&self, sensors: usize, channels: usize) -> bool {
        self.sensors.len() == sensors
            && self.channels.len() == channels
            && is_own_inverse(&self.sensors)
            && is_own_inverse(&self.channels)
    }
}

fn is_own_inverse(images: &[Image]) -> bool {
    for (index, image) in images.iter().enumerate() {
        let way_back = Image { twin: index, flips: image.flips };
        if images.get(image.twin) != Some(&way_back) {
            return false;
        }
    }
    true
}
