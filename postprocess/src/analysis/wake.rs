//! Where the mean flow leaves a body, and where its recirculation ends.

use std::ops::Range;

use wakelab_numerics::{last_rising_zero, zero_before};

/// A mean lift of this size turns the recirculation off the x axis.
pub const DEFLECTING_LIFT: f64 = 0.1;
/// A coarse grid can shift the mean wake's velocity by about this much, in U.
const NEAR_ZERO: f64 = 0.02;
/// A weak bubble within this distance of the wall, in D, is short whether it is there or not.
const FAR_BEHIND: f64 = 0.5;
/// Separation is sought between these angles from the front. The friction also changes its sign at
/// the two stagnation points.
const UPPER_SIDE: Range<f64> = 20.0..179.5;

/// The mean velocity along the x axis behind the bodies, as the stored table `axis` has it.
pub struct AxisProfile<'a> {
    /// The places, in D. The first is the rear of the last body.
    pub x: &'a [f64],
    /// The mean velocity along x at each place.
    pub u: &'a [f64],
}

impl AxisProfile<'_> {
    /// The x of the rear of the last body.
    pub fn rear(&self) -> f64 {
        self.x[0]
    }

    /// The distance from the rear to the last zero of the velocity; 0 if there is none.
    pub fn recirculation_length(&self) -> f64 {
        match last_rising_zero(self.x, self.u) {
            Some(end) => end - self.rear(),
            None => 0.0,
        }
    }

    /// Whether the velocity has a dip so near zero, and so far behind the body, that a small error
    /// would add or remove a long part of the recirculation.
    pub fn hovers_at_zero(&self) -> bool {
        let Self { x, u } = self;
        // Dips ahead of a clearly reversed flow do not move its end.
        let last_reversed = u.iter().rposition(|&u| u <= -NEAR_ZERO).unwrap_or(0);
        for at in last_reversed + 1..u.len().saturating_sub(1) {
            let is_dip = u[at] < u[at - 1] && u[at] <= u[at + 1];
            if is_dip && u[at] < NEAR_ZERO && x[at] > self.rear() + FAR_BEHIND {
                return true;
            }
        }
        false
    }
}

/// Where the mean friction on the upper side first turns against the flow, in degrees.
pub fn separation_angle(angles: &[f64], friction: &[f64]) -> Option<f64> {
    // The zero is that of a cubic through four points.
    if angles.len() < 4 {
        return None;
    }
    for at in 1..angles.len() {
        let reverses = friction[at - 1] >= 0.0 && friction[at] < 0.0;
        if reverses && UPPER_SIDE.contains(&angles[at]) {
            return Some(zero_before(angles, friction, at));
        }
    }
    None
}
