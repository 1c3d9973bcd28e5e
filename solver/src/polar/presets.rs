//! Grids and time steps that suit a Reynolds number and an actuator.
//!
//! The bare numbers in these formulas are empirical. The tests in `tests/flows/time_step.rs` hold the
//! time steps to stability.

use std::f64::consts::TAU;

use super::discretisation::{Actuation, Discretisation};
use super::grid::{
    ANGLE_LIMITS, Grid, OUTER_RADIUS_LIMITS, RADIUS, RING_LIMITS, SPONGE_START, WAKE_END,
    WAKE_START, WakeRings,
};
use crate::accuracy::Resolution;

/// Every preset resolves the wake out to this many diameters from the centre.
pub const NEAR_WAKE_LENGTH: f64 = WAKE_START;

/// The Reynolds number of each [`Base`].
const BASE_REYNOLDS: f64 = 200.0;
/// The rings come in multiples of the widest vector's lanes, since the kernels pad them to that.
const RING_BLOCK: usize = 16;

/// A preset at [`BASE_REYNOLDS`] with weak actuation.
struct Base {
    rings: f64,
    angles: f64,
    /// The damping ends the vortex street at a radius that grows with the number of rings, which
    /// lowers the drag; the sponge raises it. Both errors fall as one over their radius, and they
    /// stay of one size if the domain grows with the grid.
    outer_radius: f64,
    angles_across_slot: f64,
    /// The gap between the rings that are added for a long wake, in D.
    wake_gap: f64,
    /// The angles for a wake of [`STREET_LENGTH`].
    wake_angles: f64,
}

/// Suction at speed v leaves a layer ν/v thick. The forces are within 1.5% while the first gap between
/// rings is at most this many layers, and [`THICKEST_GAP_TIMES_RATE`] holds too.
const THICKEST_GAP: f64 = 1.15;
/// The most that the first gap, in layers, times the slot's flow rate may be.
const THICKEST_GAP_TIMES_RATE: f64 = 0.12;
/// Above this flow rate into a slot, the presets add rings to keep within those limits.
const STRONG_SUCTION: f64 = 0.1;

/// The length of wake, in D, at which the presets were measured.
const STREET_LENGTH: f64 = 12.0;

impl Base {
    fn of(resolution: Resolution) -> Self {
        match resolution {
            Resolution::Draft => Self {
                rings: 48.0,
                angles: 60.0,
                outer_radius: 45.0,
                angles_across_slot: 4.0,
                wake_gap: 0.28,
                wake_angles: 90.0,
            },
            Resolution::Standard => Self {
                rings: 80.0,
                angles: 96.0,
                outer_radius: 80.0,
                angles_across_slot: 8.0,
                wake_gap: 0.16,
                wake_angles: 128.0,
            },
            Resolution::Fine => Self {
                rings: 160.0,
                angles: 192.0,
                outer_radius: 160.0,
                angles_across_slot: 16.0,
                wake_gap: 0.11,
                wake_angles: 192.0,
            },
            Resolution::Finest => Self {
                rings: 240.0,
                angles: 288.0,
                outer_radius: 240.0,
                angles_across_slot: 24.0,
                wake_gap: 0.08,
                wake_angles: 288.0,
            },
        }
    }
}

/// Boundary layers and vortex cores thin as the root of the Reynolds number.
fn refinement(reynolds: f64) -> f64 {
    (reynolds / BASE_REYNOLDS).max(1.0).sqrt()
}

impl Grid {
    /// The grid for a level of accuracy, a Reynolds number and an actuator.
    pub fn preset(resolution: Resolution, reynolds: f64, actuation: Actuation) -> Self {
        let base = Base::of(resolution);
        // A spinning or moving wall sees a higher Reynolds number.
        let speed_up = (actuation.surface_speed / 2.0).max(1.0) * (1.0 + actuation.added_stream);
        let refinement = refinement(reynolds * speed_up);
        let for_slots = match actuation.slot_width {
            Some(width) => base.angles_across_slot * TAU / width,
            None => 0.0,
        };
        let angles = (base.angles * refinement).max(for_slots).min(ANGLE_LIMITS[1] as f64);
        // Suction at speed v leaves a layer ν/v thick.
        let suction = reynolds * (actuation.transpiration + actuation.jet_speed / 3.0) / refinement;
        // A weaker street, or none, offsets less of the sponge's error, so the sponge moves out.
        let reach = (BASE_REYNOLDS / reynolds).powf(0.6).clamp(1.0, 2.5);
        let blocks = (base.rings * refinement / RING_BLOCK as f64).round() as usize;
        let mut grid = Self {
            rings: blocks.saturating_mul(RING_BLOCK).min(RING_LIMITS[1]),
            angles: Self::allowed_angles(angles.round() as usize),
            outer_radius: (base.outer_radius * reach).round(),
            wall_slope: (40.0 / suction).clamp(0.3, 0.9),
            wake: None,
        };
        if actuation.slot_suction > STRONG_SUCTION {
            // `Draft` just resolves the suction, and each other level is as much finer as it always is.
            let finer = base.rings / Base::of(Resolution::Draft).rings;
            let speed_per_rate = finer * actuation.jet_speed / actuation.slot_suction;
            while grid.rings < RING_LIMITS[1]
                && grid.resolved_suction(reynolds, speed_per_rate) < actuation.slot_suction
            {
                grid.rings += RING_BLOCK;
            }
        }
        grid
    }

    /// The greatest flow rate into a slot that this grid resolves, given the slot's peak speed at a
    /// unit rate.
    pub fn resolved_suction(&self, reynolds: f64, speed_per_rate: f64) -> f64 {
        let layers_per_rate = (self.radii()[1] - RADIUS) * reynolds * speed_per_rate;
        (THICKEST_GAP / layers_per_rate).min((THICKEST_GAP_TIMES_RATE / layers_per_rate).sqrt())
    }

    /// This preset, with the rings, the angles and the domain that carry the vortex street out to
    /// `length` diameters from the centre.
    pub fn resolving_wake(self, resolution: Resolution, reynolds: f64, length: f64) -> Self {
        if length <= NEAR_WAKE_LENGTH {
            return self;
        }
        let base = Base::of(resolution);
        let refinement = refinement(reynolds);
        let wanted = (WAKE_END * length - WAKE_START) * refinement / base.wake_gap;
        let rings = (self.rings + wanted as usize).next_multiple_of(RING_BLOCK).min(RING_LIMITS[1]);
        // The street widens as the root of the distance, so the angles need grow no faster.
        let angles = base.wake_angles * refinement * (length / STREET_LENGTH).sqrt();
        // A resolved street offsets less of the sponge's error, so the sponge moves out.
        let widened = self.outer_radius * (0.7 + 0.7 * length / STREET_LENGTH).clamp(1.0, 1.4);
        Self {
            rings,
            angles: Self::allowed_angles((angles as usize).clamp(self.angles, ANGLE_LIMITS[1])),
            outer_radius: widened.max(4.0 * length).min(OUTER_RADIUS_LIMITS[1]).round(),
            wake: Some(WakeRings { length, count: rings - self.rings }),
            ..self
        }
    }

    /// How far from the centre this grid carries the vortex street as well as `Draft` would.
    pub fn resolved_length(&self, reynolds: f64) -> f64 {
        let widest_gap = 0.4 * (BASE_REYNOLDS / reynolds).sqrt().min(1.3);
        let mut by_rings = match self.wake {
            Some(wake) => wake.length,
            None => SPONGE_START * self.outer_radius,
        };
        if let Some(pair) = self.radii().windows(2).find(|pair| pair[1] - pair[0] > widest_gap) {
            by_rings = pair[0].min(by_rings);
        }
        let angles_needed = Base::of(Resolution::Draft).wake_angles * refinement(reynolds);
        let by_angles = STREET_LENGTH * (self.angles as f64 / angles_needed).powi(2);
        by_rings.min(by_angles)
    }

    /// A time step that stays stable on this grid under any allowed action. The constants are
    /// measured, under bang-bang actions in gusts, and leave a margin of a tenth or more.
    pub fn stable_time_step(&self, reynolds: f64, actuation: Actuation) -> f64 {
        // A faster stream is the same flow at a higher Reynolds number, in a shorter time.
        let stream = 1.0 + actuation.added_stream;
        let reynolds = reynolds * stream;
        let radial_limit = self.radial_time_step(reynolds, actuation);
        // The finest modes may outrun the step only while they carry no eddies of their own.
        let along_wall = 2.0 + actuation.surface_speed;
        let wall_reynolds = reynolds * (1.0 + actuation.surface_speed.powi(2) / 12.0);
        let courant = (1.8 * (BASE_REYNOLDS / wall_reynolds).powf(0.85)).max(0.36);
        let angular_limit = courant * RADIUS / (self.modes() as f64 * along_wall);
        // The wall condition of mode 0 takes the flux through the wall explicitly.
        let wall_limit = 0.4 / (reynolds * actuation.transpiration.powi(2));
        let wake_rings = self.wake.map_or(0, |wake| wake.count);
        let accuracy_limit = 1.2 / (self.rings - wake_rings) as f64;
        angular_limit.min(wall_limit).min(accuracy_limit).min(radial_limit) / stream
    }

    /// The longest step that radial advection allows on every ring, in a unit stream.
    fn radial_time_step(&self, reynolds: f64, actuation: Actuation) -> f64 {
        let eddy_speed =
            1.0 + 0.25 * actuation.surface_speed + 2.0 * (actuation.transpiration - 0.2).max(0.0);
        let through_wall = 1.4 * actuation.transpiration + 1.8 * actuation.jet_speed;
        let radii = self.radii();
        let spacings = self.spacings();
        let mut shortest = f64::INFINITY;
        for ring in 1..self.rings {
            let radius = radii[ring];
            // Eddies move towards the wall ever more slowly as they near it.
            let eddies = eddy_speed * ((radius - RADIUS) / 0.3).min(1.0);
            let speed = eddies.hypot(through_wall * RADIUS / radius);
            let by_advection = 0.6 * radius * spacings[ring] / speed;
            // Where a cell is viscous, diffusion steadies advection instead, and best so at the wall.
            let viscous = if eddies < 0.5 * speed { 2.2 } else { 0.8 };
            let by_diffusion = viscous / (reynolds * speed * speed);
            shortest = shortest.min(by_advection.max(by_diffusion));
        }
        shortest
    }
}

impl Discretisation {
    /// The grid, time step and precision for a level of accuracy.
    pub fn preset(resolution: Resolution, reynolds: f64, actuation: Actuation) -> Self {
        let grid = Grid::preset(resolution, reynolds, actuation);
        Self {
            grid,
            time_step: grid.stable_time_step(reynolds, actuation),
            precision: resolution.precision(),
            wall_speed: actuation.wall_speed(),
        }
    }
}
