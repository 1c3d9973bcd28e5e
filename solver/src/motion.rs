//! How a body moves.

use std::f64::consts::FRAC_PI_4;

/// The mass of the fluid that a round body displaces, in units of ρD².
pub const DISPLACED: f64 = FRAC_PI_4;

/// Springs and dampers that hold the body, alike along x and y.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Spring {
    /// The body's mass over that of the fluid that it displaces.
    pub mass_ratio: f64,
    /// The natural frequency in vacuum, in radians per D/U.
    pub angular_frequency: f64,
    /// The damping over the critical damping in vacuum.
    pub damping_ratio: f64,
    /// Whether the body may move along x, and along y.
    pub free: [bool; 2],
}

/// What the body does in one step.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub enum Motion {
    /// The body has never moved.
    #[default]
    Fixed,
    /// The body reaches this velocity.
    Given([f64; 2]),
    /// The fluid moves the body, with this outside force as a coefficient of ½ρU²D.
    Free(Spring, [f64; 2]),
}

impl Spring {
    pub(crate) fn mass(&self) -> f64 {
        self.mass_ratio * DISPLACED
    }

    pub(crate) fn stiffness(&self) -> f64 {
        self.mass() * self.angular_frequency.powi(2)
    }

    pub(crate) fn damping(&self) -> f64 {
        2.0 * self.damping_ratio * self.angular_frequency * self.mass()
    }

    /// The power that the dampers take at this velocity, as a coefficient of ½ρU³D.
    pub fn damper_power(&self, [u, v]: [f64; 2]) -> f64 {
        2.0 * self.damping() * (u * u + v * v)
    }
}
