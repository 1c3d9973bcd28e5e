//! Small plants whose best policy is known, and problems to pose on them.

use std::f64::consts::TAU;

use rand::RngExt;
use rand_chacha::ChaCha8Rng;
use wakelab_controller::*;

/// A problem with an interval of one, and no penalty on the lift.
pub fn problem(channels: &[Channel], sensors: usize) -> Problem {
    Problem {
        channels: channels.to_vec(),
        sensors,
        interval: 1.0,
        wait: 14,
        lift_penalty: 0.0,
        confined: false,
        mirror: None,
    }
}

/// Any action within `±bound`, free of cost.
pub fn continuous(bound: f64) -> Channel {
    Channel { min: -bound, max: bound, step: None, penalty: 0.0 }
}

/// The actions 0 and 1, free of cost.
pub const SWITCH: Channel = Channel { min: 0.0, max: 1.0, step: Some(1.0), penalty: 0.0 };

/// Three states in a row, read directly. Action 1 tries to move right, and action 0 goes back to
/// the left. The left costs 1, the middle 2 and the right 0, so the way to the best state is uphill.
pub struct Chain {
    /// The state's number plus a half, which is the middle of its cell in a hash.
    reading: [f64; 1],
    action: f64,
    rng: ChaCha8Rng,
}

impl Chain {
    pub const COSTS: [f64; 3] = [1.0, 2.0, 0.0];
    /// The chance that a move to the right succeeds.
    pub const SUCCESS: f64 = 0.8;

    pub fn new() -> Self {
        Self { reading: [0.5], action: 0.0, rng: stream(0, "chain") }
    }
}

impl Plant for Chain {
    fn reset(&mut self, seed: u64) -> Result<()> {
        self.reading = [0.5];
        self.rng = stream(seed, "chain");
        Ok(())
    }
    fn observe(&self) -> &[f64] {
        &self.reading
    }
    fn act(&mut self, action: &[f64]) {
        self.action = action[0];
    }
    fn step(&mut self) -> Result<Outcome> {
        let succeeds = self.rng.random_bool(Self::SUCCESS);
        if self.action == 0.0 {
            self.reading[0] = 0.5;
        } else if succeeds {
            self.reading[0] = (self.reading[0] + 1.0).min(2.5);
        }
        Ok(Outcome { performance: Self::COSTS[self.reading[0] as usize], lift: 0.0 })
    }
    fn try_policies(
        &mut self,
        policies: &[Policy],
        episode: &Episode,
        problem: &Problem,
    ) -> Result<Vec<Score>> {
        try_in_turn(self, policies, episode, problem)
    }
}

/// A phase that turns steadily, read by two sensors of unlike size. An action pays off 12 samples
/// later, by `cos(phase)` times itself, so under a penalty of ½ the best cost is −¼.
#[derive(Clone, Default)]
pub struct LatePayoff {
    phase: f64,
    readings: [f64; 2],
    action: f64,
    /// The payoffs that are still to come, soonest first.
    owed: [f64; 12],
    pub steps: usize,
}

impl Plant for LatePayoff {
    fn reset(&mut self, seed: u64) -> Result<()> {
        *self = Self { phase: TAU * stream(seed, "phase").random::<f64>(), ..Self::default() };
        self.step()?;
        Ok(())
    }
    fn observe(&self) -> &[f64] {
        &self.readings
    }
    fn act(&mut self, action: &[f64]) {
        self.action = action[0];
    }
    fn step(&mut self) -> Result<Outcome> {
        let performance = self.owed[0];
        self.owed.rotate_left(1);
        self.owed[11] = self.action * self.phase.cos();
        self.phase += 0.4577;
        self.steps += 1;
        self.readings = [3.0 + self.phase.sin(), 100.0 * (self.phase + 1.0).cos()];
        Ok(Outcome { performance, lift: self.action })
    }
    fn try_policies(
        &mut self,
        policies: &[Policy],
        episode: &Episode,
        problem: &Problem,
    ) -> Result<Vec<Score>> {
        try_in_parallel(self, policies, episode, problem)
    }
}

/// Any action at all is ruinous, and the more so the smaller it is, which leads a search astray.
#[derive(Clone, Default)]
pub struct Trap(LatePayoff);

impl Plant for Trap {
    fn reset(&mut self, seed: u64) -> Result<()> {
        self.0.reset(seed)
    }
    fn observe(&self) -> &[f64] {
        self.0.observe()
    }
    fn act(&mut self, action: &[f64]) {
        self.0.act(action);
    }
    fn step(&mut self) -> Result<Outcome> {
        self.0.step()?;
        let size = self.0.action.abs();
        Ok(Outcome { performance: if size == 0.0 { 0.0 } else { 5.0 - size }, lift: 0.0 })
    }
    fn try_policies(
        &mut self,
        policies: &[Policy],
        episode: &Episode,
        problem: &Problem,
    ) -> Result<Vec<Score>> {
        try_in_turn(self, policies, episode, problem)
    }
}

/// Each action lowers the cost at once, but adds to a load that breaks the plant at 4.
#[derive(Default)]
pub struct Brittle {
    load: [f64; 1],
    action: f64,
    pub breaks: usize,
}

impl Plant for Brittle {
    fn reset(&mut self, _: u64) -> Result<()> {
        self.load = [0.5];
        self.action = 0.0;
        Ok(())
    }
    fn observe(&self) -> &[f64] {
        &self.load
    }
    fn act(&mut self, action: &[f64]) {
        self.action = action[0];
    }
    fn step(&mut self) -> Result<Outcome> {
        self.load[0] = (self.load[0] + 2.0 * self.action - 1.0).max(0.5);
        if self.load[0] > 4.0 {
            self.breaks += 1;
            return Err(Error::OutOfBounds("broken".into()));
        }
        Ok(Outcome { performance: 1.0 - self.action, lift: 0.0 })
    }
    fn try_policies(
        &mut self,
        policies: &[Policy],
        episode: &Episode,
        problem: &Problem,
    ) -> Result<Vec<Score>> {
        try_in_turn(self, policies, episode, problem)
    }
}

/// Its outcome is a function of the action. A performance of NaN stands for leaving the bounds.
pub struct Formula<F> {
    outcome: F,
    action: Vec<f64>,
}

impl<F: Fn(&[f64]) -> Outcome> Formula<F> {
    pub fn new(outcome: F) -> Self {
        Self { outcome, action: Vec::new() }
    }
}

impl<F: Fn(&[f64]) -> Outcome> Plant for Formula<F> {
    fn reset(&mut self, _: u64) -> Result<()> {
        Ok(())
    }
    fn observe(&self) -> &[f64] {
        &[0.0]
    }
    fn act(&mut self, action: &[f64]) {
        self.action = action.into();
    }
    fn step(&mut self) -> Result<Outcome> {
        let outcome = (self.outcome)(&self.action);
        if outcome.performance.is_nan() {
            return Err(Error::OutOfBounds("too far".into()));
        }
        Ok(outcome)
    }
    fn try_policies(
        &mut self,
        policies: &[Policy],
        episode: &Episode,
        problem: &Problem,
    ) -> Result<Vec<Score>> {
        try_in_turn(self, policies, episode, problem)
    }
}
