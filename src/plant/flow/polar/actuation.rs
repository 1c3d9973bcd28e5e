//! What a case's actuators ask of the polar grid.

use wakelab_solver::polar::{Actuation, Grid, Slot};

use crate::plant::flow::actuators::{self, Actuators};

/// The solver's θ, for a case's `angle` in degrees from the front, over the top.
pub fn theta(angle: f64) -> f64 {
    (180.0 - angle).to_radians()
}

fn polar_slot(slot: &actuators::Slot) -> Slot {
    Slot { theta: theta(slot.angle), width: slot.width.to_radians() }
}

/// Every slot, as the solver takes it.
pub fn slots(actuators: &Actuators) -> Vec<Slot> {
    actuators.slots().iter().map(polar_slot).collect()
}

/// For each actuator, the least and the greatest action whose suction through a slot the grid resolves.
pub fn resolved_actions(actuators: &Actuators, grid: &Grid, reynolds: f64) -> Vec<[f64; 2]> {
    let mut ranges = Vec::new();
    for effect in &actuators.effects {
        let mut least = f64::MIN;
        let mut greatest = f64::MAX;
        for slot in &effect.slots {
            let suction = grid.resolved_suction(reynolds, polar_slot(slot).peak_speed());
            // A slot that blows under a positive action sucks under a negative one.
            if slot.rate > 0.0 {
                least = -suction / slot.rate;
            } else {
                greatest = -suction / slot.rate;
            }
        }
        ranges.push([least, greatest]);
    }
    ranges
}

/// The most that actions within these ranges do, all together.
pub fn strongest(actuators: &Actuators, ranges: &[[f64; 2]]) -> Actuation {
    let mut slot_suction = 0.0_f64;
    for (effect, [min, max]) in actuators.effects.iter().zip(ranges) {
        for slot in &effect.slots {
            slot_suction = slot_suction.max(-slot.rate * min).max(-slot.rate * max);
        }
    }
    let largest: Vec<f64> = ranges.iter().map(|[min, max]| min.abs().max(max.abs())).collect();
    let mut slot_rates = Vec::new();
    let boundary = actuators.boundary(&largest, &mut slot_rates);
    let slots = slots(actuators);
    Actuation {
        transpiration: boundary.transpiration,
        surface_speed: boundary.surface_speed,
        jet_speed: fastest_jet(&slots, boundary.slot_rates),
        slot_suction,
        slot_width: slots.iter().map(|slot| slot.width).reduce(f64::min),
        added_stream: 0.0,
    }
}

/// The greatest speed in the middle of any slot, to which all the slots that cover it add.
fn fastest_jet(slots: &[Slot], rates: &[f64]) -> f64 {
    let mut fastest = 0.0_f64;
    for middle in slots {
        let mut speed = 0.0;
        for (slot, rate) in slots.iter().zip(rates) {
            let covers_middle = (slot.theta - middle.theta).cos() > (0.5 * slot.width).cos();
            if covers_middle {
                speed += rate.abs() * slot.peak_speed();
            }
        }
        fastest = fastest.max(speed);
    }
    fastest
}
