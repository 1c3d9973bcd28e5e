//! Grids and time steps that suit a Reynolds number and an actuator.

use std::f64::consts::TAU;

use crate::grid::{ANGLE_LIMITS, RING_LIMITS};
use crate::{Grid, RADIUS};

/// The floating-point type of the time step.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Precision {
    /// 32 bits: twice as fast, and good to about 1e-5 in the forces.
    Single,
    /// 64 bits.
    Double,
}

/// Everything that sets a flow's accuracy and cost.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Discretisation {
    /// The grid.
    pub grid: Grid,
    /// The length of a step, in D/U.
    pub time_step: f64,
    /// The floating-point type.
    pub precision: Precision,
    /// The most that the actuator adds to the speed along the wall.
    pub wall_speed: f64,
}

/// A level of accuracy.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Resolution {
    /// Forces within 1%: for training and for a first look.
    Draft,
    /// Forces within 0.3%: for results.
    Standard,
    /// Twice the standard grid, in double precision: to check a result.
    Fine,
}

/// The most that the actuator can do, which the grid and the time step must bear.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct Actuation {
    /// The greatest speed through the whole wall, in or out.
    pub transpiration: f64,
    /// The greatest speed through a slot, in or out.
    pub jet_speed: f64,
    /// The width of the narrowest slot, in radians.
    pub slot_width: Option<f64>,
    /// The greatest surface speed, either way.
    pub surface_speed: f64,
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
}

impl Grid {
    /// The grid for a level of accuracy, a Reynolds number and an actuator.
    pub fn preset(resolution: Resolution, reynolds: f64, actuation: Actuation) -> Self {
        let base = match resolution {
            Resolution::Draft => {
                Base { rings: 48.0, angles: 60.0, outer_radius: 45.0, angles_across_slot: 4.0 }
            }
            Resolution::Standard => {
                Base { rings: 80.0, angles: 96.0, outer_radius: 80.0, angles_across_slot: 8.0 }
            }
            Resolution::Fine => {
                Base { rings: 160.0, angles: 192.0, outer_radius: 160.0, angles_across_slot: 16.0 }
            }
        };
        // Boundary layers thin as the root of the Reynolds number that the wall sees.
        let spin = (actuation.surface_speed / 2.0).max(1.0);
        let refinement = (reynolds * spin / 200.0).max(1.0).sqrt();
        let for_slots =
            actuation.slot_width.map_or(0.0, |width| base.angles_across_slot * TAU / width);
        let angles = (base.angles * refinement).max(for_slots).min(ANGLE_LIMITS[1] as f64);
        // Suction at speed v leaves a layer ν/v thick.
        let suction = reynolds * (actuation.transpiration + actuation.jet_speed / 3.0) / refinement;
        // A weaker street, or none, offsets less of the sponge's error, so the sponge moves out.
        let reach = (200.0 / reynolds).powf(0.6).clamp(1.0, 2.5);
        Self {
            rings: (((base.rings * refinement / 16.0).round() * 16.0) as usize).min(RING_LIMITS[1]),
            angles: Self::allowed_angles(angles.round() as usize),
            outer_radius: (base.outer_radius * reach).round(),
            wall_slope: (40.0 / suction).clamp(0.3, 0.9),
        }
    }

    /// A time step that stays stable on this grid under any allowed action. The constants are
    /// measured, under bang-bang actions in gusts, and leave a margin of a tenth or more.
    pub fn stable_time_step(&self, reynolds: f64, actuation: Actuation) -> f64 {
        let eddy_speed =
            1.0 + 0.25 * actuation.surface_speed + 2.0 * (actuation.transpiration - 0.2).max(0.0);
        let radii = self.radii();
        let radial_limit = |ring: usize| {
            let radius = radii[ring];
            // Eddies move towards the wall ever more slowly as they near it.
            let eddies = eddy_speed * ((radius - RADIUS) / 0.3).min(1.0);
            let speed = eddies.hypot(
                (1.4 * actuation.transpiration + 1.8 * actuation.jet_speed) * RADIUS / radius,
            );
            // Where a cell is viscous, diffusion steadies advection instead; best so at the wall.
            let viscous = if eddies < 0.5 * speed { 2.2 } else { 0.8 };
            (0.6 * radius * self.spacing(ring) / speed).max(viscous / (reynolds * speed * speed))
        };
        // The finest modes may outrun the step only while they carry no eddies of their own.
        let along_wall = 2.0 + actuation.surface_speed;
        let wall_reynolds = reynolds * (1.0 + actuation.surface_speed.powi(2) / 12.0);
        let courant = (1.8 * (200.0 / wall_reynolds).powf(0.85)).max(0.36);
        let angular_limit = courant * RADIUS / (self.modes() as f64 * along_wall);
        // The wall condition of mode 0 takes the flux through the wall explicitly.
        let wall_limit = 0.4 / (reynolds * actuation.transpiration.powi(2));
        let accuracy_limit = 1.2 / self.rings as f64;
        (1..self.rings)
            .map(radial_limit)
            .fold(angular_limit.min(wall_limit).min(accuracy_limit), f64::min)
    }
}

impl Actuation {
    /// The most that the actuator adds to the speed along the wall.
    pub fn wall_speed(&self) -> f64 {
        self.surface_speed + 0.5 * self.jet_speed
    }
}

impl Discretisation {
    /// The grid, time step and precision for a level of accuracy.
    pub fn preset(resolution: Resolution, reynolds: f64, actuation: Actuation) -> Self {
        let grid = Grid::preset(resolution, reynolds, actuation);
        Self {
            grid,
            time_step: grid.stable_time_step(reynolds, actuation),
            precision: if resolution == Resolution::Fine {
                Precision::Double
            } else {
                Precision::Single
            },
            wall_speed: actuation.wall_speed(),
        }
    }
}
