//! The transpose of the flow at single points.

use num_complex::Complex64;

use super::flow::Adjoint;
use crate::motion::Motion;
use crate::polar::fields::{Modes, VelocityModes, cartesian};
use crate::polar::flow::Flow;
use crate::polar::grid::Grid;
use crate::polar::kernel::Quantity;
use crate::polar::probes::{Place, Probes};
use crate::polar::series::evaluate_transposed;

/// The shift, in D, over which the slope of the interpolating polynomial is taken.
const SHIFT: f64 = 1e-6;

/// The derivatives of an objective by what [`Probes`] read at one point.
#[derive(Clone, Copy, Debug, Default)]
pub struct ProbeCotangent {
    /// The point, as x and y.
    pub at: [f64; 2],
    /// The derivatives by [`Probes::velocity`].
    pub velocity: [f64; 2],
    /// The derivative by [`Probes::vorticity`].
    pub vorticity: f64,
    /// The derivative by [`Probes::pressure`].
    pub pressure: f64,
}

impl ProbeCotangent {
    /// The sum of each cotangent times its reading, at this offset from the point.
    fn dot_readings(&self, probes: &Probes, offset: [f64; 2]) -> f64 {
        let [x, y] = [self.at[0] + offset[0], self.at[1] + offset[1]];
        let [u, v] = probes.velocity(x, y);
        // The pressure is dear, so it is found only if it counts.
        let pressure = if self.pressure == 0.0 { 0.0 } else { probes.pressure(x, y) };
        self.velocity[0] * u
            + self.velocity[1] * v
            + self.vorticity * probes.vorticity(x, y)
            + self.pressure * pressure
    }

    /// The cotangent of the body's position. The probe stays, so the body's motion moves it over the
    /// grid the other way.
    fn of_body_position(&self, probes: &Probes) -> [f64; 2] {
        let slope = |[x, y]: [f64; 2]| {
            (self.dot_readings(probes, [-x, -y]) - self.dot_readings(probes, [x, y]))
                / (2.0 * SHIFT)
        };
        [slope([SHIFT, 0.0]), slope([0.0, SHIFT])]
    }
}

/// The transpose of [`Place::read`]. A field has no modes until something is added to it.
fn add_at(field: &mut Modes, grid: &Grid, place: &Place, cotangent: f64) {
    if field.is_empty() {
        *field = vec![vec![Complex64::ZERO; grid.rings]; grid.modes()];
    }
    let by_mode = evaluate_transposed(grid.modes(), place.turn.arg(), cotangent);
    for (mode, term) in field.iter_mut().zip(by_mode) {
        for (sum, weight) in mode[place.first_ring..].iter_mut().zip(place.weights) {
            *sum += weight * term;
        }
    }
}

impl Adjoint {
    /// Adds cotangents of probes of `flow`, which is the flow after the last recorded step.
    pub fn add_probe_cotangents(&mut self, flow: &Flow, points: &[ProbeCotangent]) {
        let probes = flow.probes();
        let grid = flow.grid();
        let mut velocity = VelocityModes { radial: Modes::new(), angular: Modes::new() };
        let mut vorticity = Modes::new();
        let mut head = Modes::new();
        for point in points {
            let place = Place::new(flow, point.at[0], point.at[1]);
            // The transpose of a rotation turns the other way.
            let [u, v] = point.velocity;
            let [mut radial, mut angular] = cartesian(u, v, place.turn.conj());
            if point.pressure != 0.0 {
                // The pressure is twice the head, less the square of the speed.
                let [radial_speed, angular_speed] = place.read(probes.velocity_modes());
                radial -= 2.0 * point.pressure * radial_speed;
                angular -= 2.0 * point.pressure * angular_speed;
                add_at(&mut head, grid, &place, 2.0 * point.pressure);
            }
            if radial != 0.0 || angular != 0.0 {
                add_at(&mut velocity.radial, grid, &place, radial);
                add_at(&mut velocity.angular, grid, &place, angular);
            }
            if point.vorticity != 0.0 {
                add_at(&mut vorticity, grid, &place, point.vorticity);
            }
            if let Motion::Free(..) = self.records.last().motion {
                self.add_body_cotangent(point.of_body_position(&probes), point.velocity);
            }
        }
        if !velocity.radial.is_empty() {
            self.pull_back_velocity_modes(&velocity);
        }
        for (k, cotangents) in vorticity.iter().enumerate() {
            self.pull_back_along_radius(Quantity::Vorticity, k, cotangents);
        }
        if !head.is_empty() {
            self.pull_back_head_modes(&head);
        }
    }
}
