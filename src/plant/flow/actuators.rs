//! What each kind of actuator does to the wall and the body, and the transpose of that.

use wakelab_solver::Boundary;

use crate::case::{ActuatorKind, Settings};

/// What an action of 1 does. Every actuator is linear.
#[derive(Clone, Debug, Default)]
pub struct Effect {
    /// The wall-normal velocity over the whole wall.
    transpiration: f64,
    surface_speed: f64,
    /// The outside force on the body.
    force: [f64; 2],
    pub slots: Vec<Slot>,
}

/// An opening in the wall.
#[derive(Clone, Copy, Debug)]
pub struct Slot {
    /// The place of its middle, in degrees from the front, over the top.
    pub angle: f64,
    /// Its width, in degrees.
    pub width: f64,
    /// The flow rate out of it under an action of 1.
    pub rate: f64,
}

impl Effect {
    /// None for an actuator of another plant.
    pub fn of(kind: ActuatorKind) -> Option<Self> {
        let mut effect = Self::default();
        match kind {
            ActuatorKind::Transpiration => effect.transpiration = 1.0,
            ActuatorKind::Rotation => effect.surface_speed = 1.0,
            ActuatorKind::Jets { angle, width } => {
                effect.slots.push(Slot { angle, width, rate: 1.0 });
                effect.slots.push(Slot { angle: 360.0 - angle, width, rate: -1.0 });
            }
            ActuatorKind::Slot { angle, width } => {
                effect.slots.push(Slot { angle, width, rate: 1.0 });
            }
            ActuatorKind::Force { component } => effect.force = component.vector(1.0),
            ActuatorKind::Forcing | ActuatorKind::Signal => return None,
        }
        Some(effect)
    }
}

/// A case's actuators.
#[derive(Clone, Debug)]
pub struct Actuators {
    /// One for each number of the action.
    pub effects: Vec<Effect>,
}

/// The cotangents of all that an action sets in one time step.
pub struct EffectCotangent<'a> {
    pub boundary: Boundary<'a>,
    /// The cotangent of the outside force on the body.
    pub force: [f64; 2],
    /// The cotangent of the net flow rate out through the wall.
    pub outflow: f64,
}

impl Actuators {
    pub fn new(settings: &Settings) -> Self {
        let effects = settings.actuator.iter().filter_map(|actuator| Effect::of(actuator.kind));
        Self { effects: effects.collect() }
    }

    /// Every slot, in the order of [`Boundary::slot_rates`].
    pub fn slots(&self) -> Vec<Slot> {
        self.effects.iter().flat_map(|effect| effect.slots.clone()).collect()
    }

    /// The wall under one action. The slots' flow rates are kept in `slot_rates`, so that a time
    /// step allocates nothing.
    pub fn boundary<'a>(&self, action: &[f64], slot_rates: &'a mut Vec<f64>) -> Boundary<'a> {
        let mut boundary = Boundary::default();
        slot_rates.clear();
        for (effect, value) in self.effects.iter().zip(action) {
            boundary.transpiration += effect.transpiration * value;
            boundary.surface_speed += effect.surface_speed * value;
            for slot in &effect.slots {
                slot_rates.push(slot.rate * value);
            }
        }
        Boundary { slot_rates, ..boundary }
    }

    /// The outside force on the body under one action.
    pub fn force(&self, action: &[f64]) -> [f64; 2] {
        let mut force = [0.0; 2];
        for (effect, value) in self.effects.iter().zip(action) {
            force[0] += effect.force[0] * value;
            force[1] += effect.force[1] * value;
        }
        force
    }

    /// The transpose of [`Self::boundary`] and [`Self::force`], on a wall with this `perimeter`.
    pub fn pull_back(&self, given: &EffectCotangent, perimeter: f64, action_cotangent: &mut [f64]) {
        let EffectCotangent { boundary, force, outflow } = given;
        let mut slot_index = 0;
        for (effect, cotangent) in self.effects.iter().zip(action_cotangent) {
            let mut through_slots = 0.0;
            for slot in &effect.slots {
                through_slots += slot.rate * (boundary.slot_rates[slot_index] + outflow);
                slot_index += 1;
            }
            *cotangent = effect.transpiration * (boundary.transpiration + perimeter * outflow)
                + effect.surface_speed * boundary.surface_speed
                + (effect.force[0] * force[0] + effect.force[1] * force[1])
                + through_slots;
        }
    }
}
