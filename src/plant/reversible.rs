//! A plant that can also go backwards, in little memory.
//!
//! Going forwards, it keeps the actions, and a copy of the system at the start of each stretch of a
//! few intervals. Going back, it runs each stretch again with its steps recorded. The stretches grow
//! as the square root of the horizon, and so does the memory (Griewank 1992).

use wakelab_controller::{
    self as controller, Episode, Outcome, Plant, Policy, Problem, Reversible, Score,
};

use super::system::{Backward, System};
use super::wired::WiredPlant;
use super::wiring::WiringCotangent;
use crate::trouble::Trouble;

/// The record of one interval takes about as much memory as this many copies of the system.
const COPIES_PER_RECORD: usize = 24;

pub struct ReversiblePlant {
    pub plant: WiredPlant,
    /// The system at the start of each stretch.
    stretch_starts: Vec<Box<dyn System>>,
    /// The intervals in a stretch.
    stretch_length: usize,
    /// The action that the system got in each interval.
    applied: Vec<Vec<f64>>,
    /// For each interval and actuator, whether the range cut the action off.
    clipped: Vec<Vec<bool>>,
    /// None until the first step back.
    adjoint: Option<Adjoint>,
}

struct Adjoint {
    system: Box<dyn Backward>,
    wiring: WiringCotangent,
    /// The intervals that `system` has recorded and not yet gone back through.
    recorded: usize,
}

impl ReversiblePlant {
    /// None for a plant without gradients.
    pub fn new(plant: WiredPlant) -> Option<Self> {
        plant.system.backward()?;
        Some(Self {
            plant,
            stretch_starts: Vec::new(),
            stretch_length: 1,
            applied: Vec::new(),
            clipped: Vec::new(),
            adjoint: None,
        })
    }

    /// The intervals that it can go back through.
    pub fn intervals(&self) -> usize {
        self.applied.len()
    }

    /// Joins each stretch to the next, by dropping every other start.
    fn double_stretches(&mut self) {
        let starts = std::mem::take(&mut self.stretch_starts);
        self.stretch_starts = starts.into_iter().step_by(2).collect();
        self.stretch_length *= 2;
    }
}

impl Plant for ReversiblePlant {
    fn reset(&mut self, seed: u64) -> controller::Result<()> {
        self.forget();
        self.plant.reset(seed)
    }

    fn observe(&self) -> &[f64] {
        self.plant.observe()
    }

    fn act(&mut self, action: &[f64]) {
        self.plant.act(action);
    }

    fn step(&mut self) -> controller::Result<Outcome> {
        if self.adjoint.is_some() {
            self.forget();
        }
        if self.stretch_starts.len() >= COPIES_PER_RECORD * self.stretch_length {
            self.double_stretches();
        }
        if self.intervals() == self.stretch_starts.len() * self.stretch_length {
            self.stretch_starts.push(self.plant.system.clone());
        }
        let result = self.plant.step();
        if result.is_ok() {
            self.applied.push(self.plant.applied().to_vec());
            self.clipped.push(self.plant.clipped().to_vec());
        } else {
            self.forget();
        }
        result
    }

    fn slices(&self) -> usize {
        self.plant.slices()
    }

    /// A run that is measured slice by slice cannot be gone back through.
    fn step_slice(&mut self) -> controller::Result<Outcome> {
        self.forget();
        self.plant.step_slice()
    }

    fn try_policies(
        &mut self,
        policies: &[Policy],
        episode: &Episode,
        problem: &Problem,
    ) -> controller::Result<Vec<Score>> {
        controller::try_in_turn(self, policies, episode, problem)
    }
}

impl Reversible for ReversiblePlant {
    fn forget(&mut self) {
        self.stretch_starts.clear();
        self.stretch_length = 1;
        self.applied.clear();
        self.clipped.clear();
        self.adjoint = None;
    }

    fn step_back(
        &mut self,
        observation_cotangent: &[f64],
        outcome_cotangent: Outcome,
        action_cotangent: &mut [f64],
    ) -> controller::Result<()> {
        let Some(clipped) = self.clipped.last() else {
            let problem = "there is no step left to go back through";
            return Err(Trouble::input(problem, "each `step_back` undoes one `step`").into());
        };
        self.plant.check_for_stop()?;
        let settings = self.plant.settings();
        let adjoint = self.adjoint.get_or_insert_with(|| Adjoint {
            system: self.plant.system.backward().expect("`new` checks that there is a gradient"),
            wiring: WiringCotangent::new(settings),
            recorded: 0,
        });
        if adjoint.recorded == 0 {
            let start = self.stretch_starts.pop().expect("each stretch has a start");
            let actions = &self.applied[self.stretch_starts.len() * self.stretch_length..];
            adjoint.system.replay(start, actions)?;
            adjoint.recorded = actions.len();
        }
        let reading_cotangents = adjoint.wiring.sense(settings, observation_cotangent);
        adjoint.system.step_back(&reading_cotangents, outcome_cotangent, action_cotangent);
        adjoint.wiring.actuate(settings, clipped, action_cotangent);
        adjoint.recorded -= 1;
        self.applied.pop();
        self.clipped.pop();
        Ok(())
    }
}
