//! The polar grid: even in θ, stretched in `ξ = ln(r/R)`.

use std::f64::consts::TAU;

use serde::{Deserialize, Serialize};

use crate::error::Error;
use crate::simd::fft_layout::is_transformable;

/// The cylinder's radius, in diameters.
pub const RADIUS: f64 = 0.5;
/// The fraction of the outer radius beyond which a sponge removes vorticity.
pub const SPONGE_START: f64 = 0.4;

/// The fewest and the most rings of a grid.
pub const RING_LIMITS: [usize; 2] = [24, 2048];
/// The fewest and the most angles of a grid.
pub const ANGLE_LIMITS: [usize; 2] = [24, 2048];
/// The least and the greatest outer radius, in diameters.
pub const OUTER_RADIUS_LIMITS: [f64; 2] = [20.0, 1000.0];
/// The least and the greatest [`Grid::wall_slope`].
pub const WALL_SLOPE_LIMITS: [f64; 2] = [0.1, 2.8];

/// The fewest rings that those of the wake must leave to the map.
const FEWEST_MAPPED_RINGS: usize = 8;

/// The sum of the map's linear and quadratic terms, which resolve the near wake.
const NEAR_WAKE: f64 = 2.8;

/// The rings of a [`WakeRings`] set in at this radius, where the map's own grow too sparse.
pub(crate) const WAKE_START: f64 = 3.2;
/// Those rings thin out at this multiple of the wake's length.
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
    /// The rings, among those above, that resolve the vortex street.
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

/// A function and its derivative at one point.
struct Tangent {
    value: f64,
    slope: f64,
}

/// `min(radius, corner)`, with the corner rounded off.
fn rounded_minimum(radius: f64, corner: f64) -> Tangent {
    let excess = 1.0 + (radius / corner).powi(6);
    let root = excess.cbrt().sqrt();
    Tangent { value: radius / root, slope: 1.0 / (root * excess) }
}

impl WakeRings {
    /// A smooth ramp in `r` from [`WAKE_START`] to the wake's end.
    fn ramp(&self, radius: f64) -> Tangent {
        let outer = rounded_minimum(radius, WAKE_END * self.length);
        let inner = rounded_minimum(radius, WAKE_START);
        Tangent { value: outer.value - inner.value, slope: outer.slope - inner.slope }
    }
}

fn check_range(name: &'static str, value: f64, [min, max]: [f64; 2]) -> Result<(), Error> {
    if !(min..=max).contains(&value) {
        return Err(Error::OutOfRange { name, value, min, max });
    }
    Ok(())
}

impl Grid {
    /// The least allowed number of angles that is no less than `angles`.
    pub fn allowed_angles(angles: usize) -> usize {
        let mut count = angles.max(ANGLE_LIMITS[0]).next_multiple_of(2);
        while !is_transformable(count) {
            count += 2;
        }
        count
    }

    pub(crate) fn check(&self) -> Result<(), Error> {
        check_range("rings", self.rings as f64, RING_LIMITS.map(|limit| limit as f64))?;
        check_range("angles", self.angles as f64, ANGLE_LIMITS.map(|limit| limit as f64))?;
        check_range("outer_radius", self.outer_radius, OUTER_RADIUS_LIMITS)?;
        check_range("wall_slope", self.wall_slope, WALL_SLOPE_LIMITS)?;
        if let Some(wake) = self.wake {
            let most = self.rings - FEWEST_MAPPED_RINGS;
            check_range("wake_length", wake.length, [WAKE_START, self.outer_radius])?;
            check_range("wake rings", wake.count as f64, [0.0, most as f64])?;
        }
        let nearest = Self::allowed_angles(self.angles);
        if nearest != self.angles {
            return Err(Error::TransformLength { name: "angles", count: self.angles, nearest });
        }
        Ok(())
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

    /// `ξ` on each ring.
    pub(crate) fn log_radii(&self) -> Vec<f64> {
        (0..self.rings).map(|ring| self.xi_on(ring).value).collect()
    }

    /// `dξ/dj` on each ring `j`.
    pub(crate) fn spacings(&self) -> Vec<f64> {
        (0..self.rings).map(|ring| self.xi_on(ring).slope).collect()
    }

    /// `ξ` and `dξ/dj` on ring `j`.
    fn xi_on(&self, ring: usize) -> Tangent {
        let Some(wake) = self.wake else {
            let gaps = (self.rings - 1) as f64;
            let xi = self.map(ring as f64 / gaps);
            return Tangent { value: xi.value, slope: xi.slope / gaps };
        };
        let mapped_gaps = (self.rings - 1 - wake.count) as f64;
        let at_wall = wake.ramp(RADIUS).value;
        let per_diameter = wake.count as f64 / (wake.ramp(self.outer_radius).value - at_wall);
        let rings_within = |s: f64| {
            let ramp = wake.ramp(RADIUS * self.map(s).value.exp()).value;
            mapped_gaps * s + per_diameter * (ramp - at_wall)
        };
        // That number rises with `s`, so bisection finds the ring's own `s`.
        let mut s = 0.0;
        let mut stride = 0.5;
        while stride > f64::EPSILON {
            if rings_within(s + stride) <= ring as f64 {
                s += stride;
            }
            stride *= 0.5;
        }
        let xi = self.map(s);
        let radius = RADIUS * xi.value.exp();
        let density = mapped_gaps / xi.slope + per_diameter * radius * wake.ramp(radius).slope;
        Tangent { value: xi.value, slope: 1.0 / density }
    }

    /// `ξ` and `dξ/ds`.
    fn map(&self, s: f64) -> Tangent {
        let a = self.wall_slope;
        let b = NEAR_WAKE - self.wall_slope;
        let c = (self.outer_radius / RADIUS).ln() - NEAR_WAKE;
        Tangent {
            value: a * s + b * s * s + c * s.powi(6),
            slope: a + 2.0 * b * s + 6.0 * c * s.powi(5),
        }
    }
}
