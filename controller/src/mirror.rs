//! A plant's mirror symmetry, as its sensors and actuators see it.

use serde::{Deserialize, Serialize};

/// What each reading and each number of the action becomes in the plant's mirror image.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Mirror {
    /// For each sensor.
    pub sensors: Vec<Image>,
    /// For each channel.
    pub channels: Vec<Image>,
}

/// In the mirror image, a signal has the value of its twin, or minus that.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
pub struct Image {
    /// The twin's number; its own, for a signal on the axis.
    pub twin: usize,
    /// Whether the sign changes.
    pub flips: bool,
}

impl Image {
    pub(crate) fn sign(self) -> f64 {
        if self.flips { -1.0 } else { 1.0 }
    }

    pub(crate) fn of(self, values: &[f64]) -> f64 {
        self.sign() * values[self.twin]
    }
}

impl Mirror {
    /// Whether it has this many signals, and mirroring twice changes nothing.
    pub fn fits(&self, sensors: usize, channels: usize) -> bool {
        let pairs_up = |images: &[Image], count: usize| {
            let returns = |(own, image): (usize, &Image)| {
                images.get(image.twin) == Some(&Image { twin: own, ..*image })
            };
            images.len() == count && images.iter().enumerate().all(returns)
        };
        pairs_up(&self.sensors, sensors) && pairs_up(&self.channels, channels)
    }
}
