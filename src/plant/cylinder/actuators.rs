//! What each kind of actuator does to the wall.

use std::f64::consts::PI;

use wakelab_solver::polar::{Actuation, Boundary, Grid, Slot};

use crate::case::{ActuatorKind, Settings};

/// What a unit action does. Every actuator is linear.
#[derive(Clone, Debug, Default)]
pub struct Effect {
    transpiration: f64,
    surface_speed: f64,
    /// On the body.
    force: [f64; 2],
    /// Each slot, with the flow rate out of it.
    slots: Vec<(Slot, f64)>,
}

/// The solver's θ for an angle in degrees from the front, over the top.
pub fn theta(angle: f64) -> f64 {
    (180.0 - angle).to_radians()
}

/// None for an actuator of another plant.
pub fn effect(kind: ActuatorKind) -> Option<Effect> {
    let slot = |angle, width: f64| Slot { theta: theta(angle), width: width.to_radians() };
    let none = Effect::default();
    Some(match kind {
        ActuatorKind::Transpiration => Effect { transpiration: 1.0, ..none },
        ActuatorKind::Rotation => Effect { surface_speed: 1.0, ..none },
        ActuatorKind::Jets { angle, width } => Effect {
            slots: vec![(slot(angle, width), 1.0), (slot(360.0 - angle, width), -1.0)],
            ..none
        },
        ActuatorKind::Slot { angle, width } => {
            Effect { slots: vec![(slot(angle, width), 1.0)], ..none }
        }
        ActuatorKind::Force { component } => Effect { force: component.vector(1.0), ..none },
        ActuatorKind::Forcing | ActuatorKind::Signal => return None,
    })
}

/// A case's actuators, in order.
#[derive(Clone, Debug)]
pub struct Actuators(Vec<Effect>);

impl Actuators {
    pub fn new(settings: &Settings) -> Self {
        Self(settings.actuator.iter().filter_map(|actuator| effect(actuator.kind)).collect())
    }

    pub fn slots(&self) -> Vec<Slot> {
        self.0.iter().flat_map(|effect| &effect.slots).map(|&(slot, _)| slot).collect()
    }

    /// The wall under one action. `slot_rates` is room for the slots' flow rates.
    pub fn boundary<'a>(
        &self,
        action: impl Iterator<Item = f64>,
        slot_rates: &'a mut Vec<f64>,
    ) -> Boundary<'a> {
        let mut boundary = Boundary::default();
        slot_rates.clear();
        for (effect, value) in self.0.iter().zip(action) {
            boundary.transpiration += effect.transpiration * value;
            boundary.surface_speed += effect.surface_speed * value;
            slot_rates.extend(effect.slots.iter().map(|(_, rate)| rate * value));
        }
        Boundary { slot_rates, ..boundary }
    }

    /// The force on the body under one action.
    pub fn force(&self, action: impl Iterator<Item = f64>) -> [f64; 2] {
        let add = |[x, y]: [f64; 2], (effect, value): (&Effect, f64)| {
            [x + effect.force[0] * value, y + effect.force[1] * value]
        };
        self.0.iter().zip(action).fold([0.0; 2], add)
    }

    /// The weight on each number of the action, from those on the wall, the force and the net outflow.
    pub fn weights(
        &self,
        wall: &Boundary,
        force: [f64; 2],
        outflow: f64,
    ) -> impl Iterator<Item = f64> {
        let mut on_slots = wall.slot_rates.iter();
        self.0.iter().map(move |effect| {
            let slots = effect.slots.iter().zip(&mut on_slots);
            effect.transpiration * (wall.transpiration + PI * outflow)
                + effect.surface_speed * wall.surface_speed
                + (effect.force[0] * force[0] + effect.force[1] * force[1])
                + slots.map(|((_, rate), weight)| rate * (weight + outflow)).sum::<f64>()
        })
    }

    /// For each actuator, the actions whose suction through a slot the grid resolves.
    pub fn resolved_actions(&self, grid: &Grid, reynolds: f64) -> Vec<[f64; 2]> {
        let mut ranges = Vec::new();
        for effect in &self.0 {
            let mut range = [f64::MIN, f64::MAX];
            for (slot, rate) in &effect.slots {
                let end = usize::from(*rate < 0.0);
                range[end] = -grid.resolved_suction(reynolds, slot.peak_speed()) / rate;
            }
            ranges.push(range);
        }
        ranges
    }

    /// The most that actions within these ranges do, all together.
    pub fn actuation(&self, ranges: &[[f64; 2]]) -> Actuation {
        let mut slot_suction = 0.0_f64;
        for (effect, [min, max]) in self.0.iter().zip(ranges) {
            for (_, rate) in &effect.slots {
                slot_suction = slot_suction.max(-rate * min).max(-rate * max);
            }
        }
        let (slots, mut rates) = (self.slots(), Vec::new());
        let sizes = ranges.iter().map(|[min, max]| min.abs().max(max.abs()));
        let Boundary { transpiration, surface_speed, .. } = self.boundary(sizes, &mut rates);
        let speed_in_middle = |middle: &Slot| -> f64 {
            let overlaps =
                |slot: &Slot| (slot.theta - middle.theta).cos() > (0.5 * slot.width).cos();
            let overlapping = slots.iter().zip(&rates).filter(|(slot, _)| overlaps(slot));
            overlapping.map(|(slot, rate)| rate.abs() * slot.peak_speed()).sum()
        };
        Actuation {
            transpiration,
            surface_speed,
            jet_speed: slots.iter().map(speed_in_middle).fold(0.0, f64::max),
            slot_suction,
            slot_width: slots.iter().map(|slot| slot.width).reduce(f64::min),
            added_stream: 0.0,
        }
    }
}
