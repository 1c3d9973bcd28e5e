//! Grids and time steps that suit a Reynolds number and an actuator.

use std::f64::consts::TAU;

use serde::{Deserialize, Serialize};

use crate::polar::grid::{ANGLE_LIMITS, OUTER_RADIUS_LIMITS, RING_LIMITS, WAKE_END, WAKE_START};
use crate::polar::{Grid, RADIUS, WakeRings};
use crate::{Precision, Resolution};

/// Every preset resolves the wake out to this many diameters from the centre.
pub const NEAR_WAKE_LENGTH: f64 = WAKE_START;

/// Everything that sets a flow's accuracy and cost.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
pub struct Discretisation {
    /// The grid.
    pub grid: Grid,
    /// The length of a step, in D/U.
    pub time_step: f64,
    /// The floating-point type.
    #[serde(with = "StoredPrecision")]
    pub precision: Precision,
    /// The most that the actuator adds to the speed along the wall.
    pub wall_speed: f64,
}

/// How saved states spell a [`Precision`]: with a capital, where a case has none.
#[derive(Serialize, Deserialize)]
#[serde(remote = "Precision", rename = "Precision")]
enum StoredPrecision {
    Single,
    Double,
}

/// The most that the actuator can do, which the grid and the time step must bear.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct Actuation {
    /// The greatest speed through the whole wall, in or out.
    pub transpiration: f64,
    /// The greatest speed through a slot, in or out.
    pub jet_speed: f64,
    /// The greatest flow rate into one slot.
    pub slot_suction: f64,
    /// The width of the narrowest slot, in radians.
    pub slot_width: Option<f64>,
    /// The greatest surface speed, either way.
    pub surface_speed: f64,
    /// The most that the body's own motion adds to the speed of the stream that it meets.
    pub added_stream: f64,
}

/// A preset at Re = 200 with weak actuation.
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
/// rings is at most so many layers, and while that number times the slot's flow rate is at most this.
const THICKEST_GAP: f64 = 1.15;
const THICKEST_GAP_TIMES_RATE: f64 = 0.12;
/// Above this flow rate into a slot, the presets add rings to keep within that.
const STRONG_SUCTION: f64 = 0.1;

/// The length of wake, in D, at which the presets were measured.
const STREET_LENGTH: f64 = 12.0;

impl Base {
    fn of(resolution: Resolution) -> Self {
        let base = |rings, angles, outer_radius, angles_across_slot, wake_gap, wake_angles| Base {
            rings,
            angles,
            outer_radius,
            angles_across_slot,
            wake_gap,
            wake_angles,
        };
        match resolution {
            Resolution::Draft => base(48.0, 60.0, 45.0, 4.0, 0.28, 90.0),
            Resolution::Standard => base(80.0, 96.0, 80.0, 8.0, 0.16, 128.0),
            Resolution::Fine => base(160.0, 192.0, 160.0, 16.0, 0.11, 192.0),
            Resolution::Finest => base(240.0, 288.0, 240.0, 24.0, 0.08, 288.0),
        }
    }
}

/// Boundary layers and vortex cores thin as the root of the Reynolds number.
fn refinement(reynolds: f64) -> f64 {
    (reynolds / 200.0).max(1.0).sqrt()
}

impl Grid {
    /// The grid for a level of accuracy, a Reynolds number and an actuator.
    pub fn preset(resolution: Resolution, reynolds: f64, actuation: Actuation) -> Self {
        let base = Base::of(resolution);
        // A spinning or moving wall sees a higher Reynolds number.
        let speed_up = (actuation.surface_speed / 2.0).max(1.0) * (1.0 + actuation.added_stream);
        let refinement = refinement(reynolds * speed_up);
        let for_slots =
            actuation.slot_width.map_or(0.0, |width| base.angles_across_slot * TAU / width);
        let angles = (base.angles * refinement).max(for_slots).min(ANGLE_LIMITS[1] as f64);
        // Suction at speed v leaves a layer ν/v thick.
        let suction = reynolds * (actuation.transpiration + actuation.jet_speed / 3.0) / refinement;
        // A weaker street, or none, offsets less of the sponge's error, so the sponge moves out.
        let reach = (200.0 / reynolds).powf(0.6).clamp(1.0, 2.5);
        let mut grid = Self {
            rings: (((base.rings * refinement / 16.0).round() * 16.0) as usize).min(RING_LIMITS[1]),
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
                grid.rings += 16;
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
        let (base, refinement) = (Base::of(resolution), refinement(reynolds));
        let wanted = (WAKE_END * length - WAKE_START) * refinement / base.wake_gap;
        let rings = (self.rings + wanted as usize).next_multiple_of(16).min(RING_LIMITS[1]);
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
        let widest_gap = 0.4 * (200.0 / reynolds).sqrt().min(1.3);
        let radii = self.radii();
        let by_rings = radii.windows(2).find(|pair| pair[1] - pair[0] > widest_gap);
        let angles_needed = Base::of(Resolution::Draft).wake_angles * refinement(reynolds);
        let by_angles = STREET_LENGTH * (self.angles as f64 / angles_needed).powi(2);
        let limit =
            self.wake.map_or(crate::polar::SPONGE_START * self.outer_radius, |wake| wake.length);
        by_rings.map_or(limit, |pair| pair[0].min(limit)).min(by_angles)
    }

    /// A time step that stays stable on this grid under any allowed action. The constants are
    /// measured, under bang-bang actions in gusts, and leave a margin of a tenth or more.
    pub fn stable_time_step(&self, reynolds: f64, actuation: Actuation) -> f64 {
        // A faster stream is the same flow at a higher Reynolds number, in a shorter time.
        let stream = 1.0 + actuation.added_stream;
        let reynolds = reynolds * stream;
        let eddy_speed =
            1.0 + 0.25 * actuation.surface_speed + 2.0 * (actuation.transpiration - 0.2).max(0.0);
        let (radii, spacings) = (self.radii(), self.spacings());
        let radial_limit = |ring: usize| {
            let radius = radii[ring];
            // Eddies move towards the wall ever more slowly as they near it.
            let eddies = eddy_speed * ((radius - RADIUS) / 0.3).min(1.0);
            let speed = eddies.hypot(
                (1.4 * actuation.transpiration + 1.8 * actuation.jet_speed) * RADIUS / radius,
            );
            // Where a cell is viscous, diffusion steadies advection instead; best so at the wall.
            let viscous = if eddies < 0.5 * speed { 2.2 } else { 0.8 };
            (0.6 * radius * spacings[ring] / speed).max(viscous / (reynolds * speed * speed))
        };
        // The finest modes may outrun the step only while they carry no eddies of their own.
        let along_wall = 2.0 + actuation.surface_speed;
        let wall_reynolds = reynolds * (1.0 + actuation.surface_speed.powi(2) / 12.0);
        let courant = (1.8 * (200.0 / wall_reynolds).powf(0.85)).max(0.36);
        let angular_limit = courant * RADIUS / (self.modes() as f64 * along_wall);
        // The wall condition of mode 0 takes the flux through the wall explicitly.
        let wall_limit = 0.4 / (reynolds * actuation.transpiration.powi(2));
        let accuracy_limit = 1.2 / (self.rings - self.wake.map_or(0, |wake| wake.count)) as f64;
        (1..self.rings)
            .map(radial_limit)
            .fold(angular_limit.min(wall_limit).min(accuracy_limit), f64::min)
            / stream
    }
}

impl Actuation {
    /// The most that the actuator adds to the speed along the wall.
    pub fn wall_speed(&self) -> f64 {
        self.surface_speed + 0.5 * self.jet_speed + 1.8 * self.added_stream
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
