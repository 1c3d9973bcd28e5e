//! The polar grid: even in θ, stretched in `ξ = ln(r/R)`.

use std::f64::consts::TAU;

use crate::kernel::factorise;
use crate::{Error, RADIUS};

/// The fewest and the most rings of a grid.
pub const RING_LIMITS: [usize; 2] = [24, 2048];
/// The fewest and the most angles of a grid.
pub const ANGLE_LIMITS: [usize; 2] = [24, 2048];
/// The least and the greatest outer radius, in diameters.
pub const OUTER_RADIUS_LIMITS: [f64; 2] = [20.0, 1000.0];
/// The least and the greatest [`Grid::wall_slope`].
pub const WALL_SLOPE_LIMITS: [f64; 2] = [0.1, 2.8];

/// The sum of the map's linear and quadratic terms, which resolve the near wake.
const NEAR_WAKE: f64 = 2.8;

/// Rings at `ξ = a·s + (2.8 − a)·s² + (ξ_max − 2.8)·s⁶`, for even steps of `s` from 0 to 1.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Grid {
    /// The number of rings, the wall included.
    pub rings: usize,
    /// The number of angles: even, with no prime factor above 5.
    pub angles: usize,
    /// The radius of the last ring, in diameters.
    pub outer_radius: f64,
    /// The map's slope `a` at the wall. Less draws the rings towards the wall.
    pub wall_slope: f64,
}

impl Grid {
    /// The least allowed number of angles that is no less than `angles`.
    pub fn allowed_angles(angles: usize) -> usize {
        (angles.max(ANGLE_LIMITS[0])..)
            .find(|&count| count.is_multiple_of(2) && factorise(count).is_some())
            .expect("powers of two are allowed")
    }

    pub(crate) fn check(&self) -> Result<(), Error> {
        let within = |name, value: f64, [min, max]: [f64; 2]| {
            (min..=max).contains(&value).then_some(()).ok_or(Error::OutOfRange {
                name,
                value,
                min,
                max,
            })
        };
        within("rings", self.rings as f64, RING_LIMITS.map(|limit| limit as f64))?;
        within("angles", self.angles as f64, ANGLE_LIMITS.map(|limit| limit as f64))?;
        within("outer_radius", self.outer_radius, OUTER_RADIUS_LIMITS)?;
        within("wall_slope", self.wall_slope, WALL_SLOPE_LIMITS)?;
        match Self::allowed_angles(self.angles) {
            nearest if nearest == self.angles => Ok(()),
            nearest => Err(Error::Angles { angles: self.angles, nearest }),
        }
    }

    /// The number of Fourier modes, from 0 up, that the 2/3 rule keeps.
    pub fn modes(&self) -> usize {
        self.angles.div_ceil(3)
    }

    /// The radius of each ring.
    pub fn radii(&self) -> Vec<f64> {
        self.log_radii().into_iter().map(|xi| RADIUS * xi.exp()).collect()
    }

    /// Each θ, in radians counter-clockwise from the downstream axis.
    pub fn thetas(&self) -> Vec<f64> {
        (0..self.angles).map(|index| TAU * index as f64 / self.angles as f64).collect()
    }

    pub(crate) fn log_radii(&self) -> Vec<f64> {
        (0..self.rings).map(|ring| self.map(ring).0).collect()
    }

    /// `dξ/dj` on ring `j`.
    pub(crate) fn spacing(&self, ring: usize) -> f64 {
        self.map(ring).1 / (self.rings - 1) as f64
    }

    fn map(&self, ring: usize) -> (f64, f64) {
        let s = ring as f64 / (self.rings - 1) as f64;
        let (a, b) = (self.wall_slope, NEAR_WAKE - self.wall_slope);
        let c = (self.outer_radius / RADIUS).ln() - NEAR_WAKE;
        (a * s + b * s * s + c * s.powi(6), a + 2.0 * b * s + 6.0 * c * s.powi(5))
    }
}
