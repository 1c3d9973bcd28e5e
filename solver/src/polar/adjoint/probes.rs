//! Weights on the flow at single points.

use num_complex::Complex64;

use super::Adjoint;
use super::wall::spread;
use crate::polar::fields::{Modes, cartesian};
use crate::polar::kernel::Quantity;
use crate::polar::probes::Place;
use crate::polar::{Flow, Probes};

/// The shift, in D, over which the slope of the interpolating polynomial is taken.
const SHIFT: f64 = 1e-6;

/// Weights on the methods of [`Probes`] with these names, at one point.
#[derive(Clone, Copy, Debug, Default)]
#[allow(missing_docs)]
pub struct ProbeCotangent {
    pub at: [f64; 2],
    pub velocity: [f64; 2],
    pub vorticity: f64,
    pub pressure: f64,
}

impl ProbeCotangent {
    /// The weighted sum of what is read at this offset from the point.
    fn sum(&self, probes: &Probes, offset: [f64; 2]) -> f64 {
        let [x, y] = [self.at[0] + offset[0], self.at[1] + offset[1]];
        let [u, v] = probes.velocity(x, y);
        let pressure = if self.pressure == 0.0 { 0.0 } else { probes.pressure(x, y) };
        self.velocity[0] * u
            + self.velocity[1] * v
            + self.vorticity * probes.vorticity(x, y)
            + self.pressure * pressure
    }
}

impl Adjoint {
    /// Adds weights on probes of `flow`, which is the flow after the last recorded step.
    pub fn weigh_probes(&mut self, flow: &Flow, points: &[ProbeCotangent]) {
        let (probes, grid) = (flow.probes(), flow.grid());
        let [mut radial, mut angular, mut vorticity, mut head] = [const { None::<Modes> }; 4];
        for point in points {
            let place = Place::new(flow, point.at[0], point.at[1]);
            let add = |field: &mut Option<Modes>, weight: f64| {
                let zeros = || vec![vec![Complex64::ZERO; grid.rings]; grid.modes()];
                let modes = field.get_or_insert_with(zeros).iter_mut();
                for (mode, weight) in modes.zip(spread(place.turn.arg(), weight)) {
                    let near = mode[place.first_ring..].iter_mut().zip(place.weights);
                    near.for_each(|(sum, share)| *sum += share * weight);
                }
            };
            let [u, v] = point.velocity;
            let mut polar = cartesian(u, v, (-place.turn.im, place.turn.re));
            if point.pressure != 0.0 {
                let velocity = place.read(probes.velocity_modes());
                polar = [0, 1].map(|axis| polar[axis] - 2.0 * point.pressure * velocity[axis]);
                add(&mut head, 2.0 * point.pressure);
            }
            if polar != [0.0; 2] {
                add(&mut radial, polar[0]);
                add(&mut angular, polar[1]);
            }
            if point.vorticity != 0.0 {
                add(&mut vorticity, point.vorticity);
            }
            if let crate::Motion::Free(..) = self.records[self.depth - 1].motion {
                // The probe stays, so the body's motion moves it over the grid the other way.
                let position = [[SHIFT, 0.0], [0.0, SHIFT]].map(|[x, y]| {
                    (point.sum(&probes, [-x, -y]) - point.sum(&probes, [x, y])) / (2.0 * SHIFT)
                });
                self.weigh_body(position, point.velocity);
            }
        }
        if let Some((radial, angular)) = radial.zip(angular) {
            self.weigh_velocity_modes([radial, angular]);
        }
        for (k, weights) in vorticity.iter().flatten().enumerate() {
            self.weigh_profile(Quantity::Vorticity, k, weights);
        }
        if let Some(head) = head {
            self.weigh_head_modes(head);
        }
    }
}
