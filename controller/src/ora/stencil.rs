//! A stencil of constant actions around a centre, and the quadratic through the values at them.

use super::scan::allowed;
use crate::{Channel, Problem};

/// Up to this many channels, a stencil measures the curvature of each pair too.
pub const MOST_PAIRED: usize = 8;
/// Two values of one channel must lie this share of the stencil's gap apart to give a difference.
const LEAST_APART: f64 = 0.3;

/// The pairs of channels that a stencil moves together.
fn pairs(channels: usize) -> Vec<[usize; 2]> {
    let mut pairs = Vec::new();
    if channels <= MOST_PAIRED {
        for second in 0..channels {
            for first in 0..second {
                pairs.push([first, second]);
            }
        }
    }
    pairs
}

/// The actions around a centre from which a model's differences are taken.
pub struct Stencil {
    pub centre: Vec<f64>,
    /// Each channel's two other values; or one, if the channel has only two levels.
    sides: Vec<Vec<f64>>,
}

/// One value on each side of `centre` where the range allows it, and else two on one side.
fn sides(channel: &Channel, centre: f64, reach: f64) -> Vec<f64> {
    let gap = (reach * channel.span()).max(channel.step.unwrap_or(0.0));
    let mut sides: Vec<f64> = Vec::new();
    for gaps in [-1.0, 1.0, -2.0, 2.0] {
        let value = allowed(channel, centre + gaps * gap);
        let is_apart = |other: &f64| (value - other).abs() > LEAST_APART * gap;
        if sides.len() < 2 && is_apart(&centre) && sides.iter().all(is_apart) {
            sides.push(value);
        }
    }
    sides
}

impl Stencil {
    /// The number of a stencil's actions, beside its centre.
    pub fn size(channels: usize) -> usize {
        2 * channels + pairs(channels).len()
    }

    /// `reach` is a share of each range. A discrete channel moves by one step at least.
    pub fn around(problem: &Problem, centre: &[f64], reach: f64) -> Self {
        let channels = problem.channels.iter().zip(centre);
        let sides = channels.map(|(channel, &value)| sides(channel, value, reach)).collect();
        Self { centre: centre.into(), sides }
    }

    /// The centre, then each channel moved alone, then each pair moved together.
    pub fn actions(&self) -> Vec<Vec<f64>> {
        let mut actions = vec![self.centre.clone()];
        for (channel, sides) in self.sides.iter().enumerate() {
            for &value in sides {
                let mut action = self.centre.clone();
                action[channel] = value;
                actions.push(action);
            }
        }
        for pair in pairs(self.centre.len()) {
            let mut action = self.centre.clone();
            for channel in pair {
                action[channel] = self.sides[channel][0];
            }
            actions.push(action);
        }
        actions
    }

    /// How far one of a channel's two other values lies from the centre.
    pub fn offset(&self, channel: usize, side: usize) -> f64 {
        self.sides[channel][side] - self.centre[channel]
    }
}

/// A polynomial of second order in the action's departure from a stencil's centre.
pub struct Quadratic {
    at_centre: f64,
    /// The coefficient of each channel's departure.
    slopes: Vec<f64>,
    /// The coefficient of the square of each channel's departure.
    curvatures: Vec<f64>,
    cross_terms: Vec<CrossTerm>,
}

/// A term in the product of two channels' departures.
struct CrossTerm {
    first: usize,
    second: usize,
    coefficient: f64,
}

impl Quadratic {
    /// `values` are those at [`Stencil::actions`].
    pub fn through(stencil: &Stencil, values: &[f64]) -> Self {
        let rises: Vec<f64> = values.iter().map(|value| value - values[0]).collect();
        let mut slopes = Vec::new();
        let mut curvatures = Vec::new();
        // A pair moves to each channel's first side, so its cross term needs the rises there.
        let mut first_rises = Vec::new();
        let mut next = 1;
        for (channel, sides) in stencil.sides.iter().enumerate() {
            let near = stencil.offset(channel, 0);
            let near_slope = rises[next] / near;
            let mut curvature = 0.0;
            if sides.len() == 2 {
                let far = stencil.offset(channel, 1);
                curvature = (rises[next + 1] / far - near_slope) / (far - near);
            }
            slopes.push(near_slope - curvature * near);
            curvatures.push(curvature);
            first_rises.push(rises[next]);
            next += sides.len();
        }
        let mut cross_terms = Vec::new();
        for [first, second] in pairs(slopes.len()) {
            let joint_rise = rises[next] - first_rises[first] - first_rises[second];
            let coefficient = joint_rise / (stencil.offset(first, 0) * stencil.offset(second, 0));
            cross_terms.push(CrossTerm { first, second, coefficient });
            next += 1;
        }
        Self { at_centre: values[0], slopes, curvatures, cross_terms }
    }

    pub fn at(&self, departure: &[f64]) -> f64 {
        let mut value = self.at_centre;
        for (channel, x) in departure.iter().enumerate() {
            value += x * (self.slopes[channel] + self.curvatures[channel] * x);
        }
        for term in &self.cross_terms {
            value += term.coefficient * departure[term.first] * departure[term.second];
        }
        value
    }
}
