//! The polar grid: even in θ, stretched in `ξ = ln(r/R)`.

use std::f64::consts::TAU;

use serde::{Deserialize, Serialize};

use crate::Error;
use crate::polar::RADIUS;
use crate::polar::kernel::factorise;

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

/// The rings of a [`WakeRings`] set in at this radius, where the map's own grow too sparse.
pub(crate) const WAKE_START: f64 = 3.2;
/// They thin out at this multiple of the wake's length.
pub(crate) const WAKE_END: f64 = 1.25;

/// Rings at `ξ = a·s + (2.8 − a)·s² + (ξ_max − 2.8)·s⁶`, for even steps of `s` from 0 to 1. Rings
/// for the wake add a density that is even in `r`.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
pub struct Grid {
    /// The number of rings, the wall included.
    pub rings: usize,
    /// The number of angles: even, with no prime factor above 5.
    pub angles: usize,
    /// The radius of the last ring, in diameters.
    pub outer_radius: f64,
    /// The map's slope `a` at the wall. Less draws the rings towards the wall.
    pub wall_slope: f64,
    /// Those of the rings that resolve the vortex street.
    pub wake: Option<WakeRings>,
}

/// Rings that are spread evenly along the wake.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
pub struct WakeRings {
    /// How far from the centre they reach, in diameters.
    pub length: f64,
    /// How many of the grid's rings they are.
    pub count: usize,
}

impl WakeRings {
    /// A smooth ramp in `r` from [`WAKE_START`] to the wake's end, and its slope.
    fn ramp(&self, radius: f64) -> [f64; 2] {
        // min(r, corner) with the corner rounded off, and its slope.
        let rounded = |corner: f64| {
            let excess = 1.0 + (radius / corner).powi(6);
            let root = excess.cbrt().sqrt();
            [radius / root, 1.0 / (root * excess)]
        };
        let (outer, inner) = (rounded(WAKE_END * self.length), rounded(WAKE_START));
        [outer[0] - inner[0], outer[1] - inner[1]]
    }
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
        if let Some(wake) = self.wake {
            within("wake_length", wake.length, [WAKE_START, self.outer_radius])?;
            within("wake rings", wake.count as f64, [0.0, (self.rings - 8) as f64])?;
        }
        match Self::allowed_angles(self.angles) {
            nearest if nearest == self.angles => Ok(()),
            nearest => Err(Error::TransformLength { name: "angles", count: self.angles, nearest }),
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
        (0..self.rings).map(|ring| self.place(ring).0).collect()
    }

    /// `dξ/dj` on each ring `j`.
    pub(crate) fn spacings(&self) -> Vec<f64> {
        (0..self.rings).map(|ring| self.place(ring).1).collect()
    }

    /// `ξ` and `dξ/dj` on ring `j`.
    fn place(&self, ring: usize) -> (f64, f64) {
        let Some(wake) = self.wake else {
            let (xi, slope) = self.map(ring as f64 / (self.rings - 1) as f64);
            return (xi, slope / (self.rings - 1) as f64);
        };
        let (at_wall, of_map) = (wake.ramp(RADIUS)[0], (self.rings - 1 - wake.count) as f64);
        let per_diameter = wake.count as f64 / (wake.ramp(self.outer_radius)[0] - at_wall);
        // Bisection on the number of rings within `s`, which rises with `s`.
        let (mut s, mut stride) = (0.0, 0.5);
        while stride > f64::EPSILON {
            let ramp = wake.ramp(RADIUS * self.map(s + stride).0.exp())[0];
            if of_map * (s + stride) + per_diameter * (ramp - at_wall) <= ring as f64 {
                s += stride;
            }
            stride *= 0.5;
        }
        let (xi, slope) = self.map(s);
        let radius = RADIUS * xi.exp();
        (xi, 1.0 / (of_map / slope + per_diameter * radius * wake.ramp(radius)[1]))
    }

    /// `ξ` and `dξ/ds`.
    fn map(&self, s: f64) -> (f64, f64) {
        let (a, b) = (self.wall_slope, NEAR_WAKE - self.wall_slope);
        let c = (self.outer_radius / RADIUS).ln() - NEAR_WAKE;
        (a * s + b * s * s + c * s.powi(6), a + 2.0 * b * s + 6.0 * c * s.powi(5))
    }
}
