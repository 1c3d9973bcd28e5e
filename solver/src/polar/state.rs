//! A flow's state as plain data. It names its grid, and owes nothing to the kernels' layout.

use num_complex::Complex64;
use serde::{Deserialize, Serialize};

use super::body::Body;
use super::discretisation::Discretisation;
use super::flow::Flow;
use super::kernel::{ModeState, wall};
use crate::error::Error;

/// All that a flow needs to go on.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct FlowState {
    discretisation: Discretisation,
    steps: u64,
    surface_speed: [f64; 4],
    stream: [Complex64; 4],
    #[serde(default)]
    body: Body,
    blowing: Vec<Complex64>,
    modes: Vec<ModeState>,
}

impl FlowState {
    /// Reads the bare numbers that wakelab 0.1 saved of a flow with this discretisation.
    ///
    /// They begin with the number of steps, four surface speeds, four complex streams, and one or more
    /// complex modes of the blowing. Then each mode has a row of real parts and a row of imaginary ones.
    pub fn from_version_0_1(
        numbers: &[f64],
        discretisation: Discretisation,
    ) -> Result<Self, Error> {
        const SPEEDS: usize = 1;
        const STREAMS: usize = 5;
        const BLOWING: usize = 13;
        let grid = discretisation.grid;
        let row = RowOf01::new(grid.rings);
        let in_rows = 2 * grid.modes() * row.len;
        if numbers.len() < BLOWING + 2 + in_rows {
            return Err(Error::State);
        }
        let (head, rows) = numbers.split_at(numbers.len() - in_rows);
        let complex = |pair: &[f64]| Complex64::new(pair[0], pair[1]);
        Ok(Self {
            discretisation,
            steps: head[0] as u64,
            surface_speed: std::array::from_fn(|age| head[SPEEDS + age]),
            stream: std::array::from_fn(|age| complex(&head[STREAMS + 2 * age..])),
            body: Body::default(),
            blowing: head[BLOWING..].chunks_exact(2).map(complex).collect(),
            modes: rows.chunks(2 * row.len).map(|two_rows| row.read_mode(two_rows)).collect(),
        })
    }
}

/// Where each part starts in a row of wakelab 0.1's numbers.
struct RowOf01 {
    rings: usize,
    vorticity: usize,
    positive: usize,
    negative: usize,
    history: usize,
    wall: usize,
    len: usize,
}

impl RowOf01 {
    /// The rings were padded to a multiple of 16, and ω had three zeros on either side.
    fn new(rings: usize) -> Self {
        let padded = rings.next_multiple_of(16);
        let vorticity = 3;
        let positive = vorticity + padded + 3;
        let negative = positive + padded;
        let history = negative + padded;
        let wall = history + 2 * padded;
        Self { rings, vorticity, positive, negative, history, wall, len: wall + wall::VECTORS }
    }

    fn read_mode(&self, two_rows: &[f64]) -> ModeState {
        let at = |index: usize| Complex64::new(two_rows[index], two_rows[self.len + index]);
        let on_ring = |j: usize| {
            [
                at(self.vorticity + j),
                at(self.positive + j),
                at(self.negative + j),
                at(self.history + 2 * j),
                at(self.history + 2 * j + 1),
            ]
        };
        ModeState {
            rings: (0..self.rings).map(on_ring).collect(),
            wall: std::array::from_fn(|vector| at(self.wall + vector)),
        }
    }
}

impl Flow {
    /// The whole state.
    pub fn save(&self) -> FlowState {
        FlowState {
            discretisation: self.scheme.discretisation,
            steps: self.steps,
            surface_speed: self.surface_speed,
            stream: self.stream,
            body: self.body,
            blowing: self.blowing.clone(),
            modes: self.stepper.save(),
        }
    }

    /// Goes on, bit for bit, from what a flow with this Reynolds number and these slots saved. It
    /// does so on the state's own grid and time step.
    pub fn restore(&mut self, state: &FlowState) -> Result<(), Error> {
        let grid = state.discretisation.grid;
        let blowing_modes = if self.slots.is_empty() { 1 } else { grid.modes() };
        let fits = state.modes.len() == grid.modes()
            && state.modes.iter().all(|mode| mode.rings.len() == grid.rings)
            && state.blowing.len() == blowing_modes;
        if !fits {
            return Err(Error::State);
        }
        if state.discretisation != self.scheme.discretisation {
            *self = Self::new(self.reynolds, state.discretisation, &self.slots)?;
        }
        self.steps = state.steps;
        self.surface_speed = state.surface_speed;
        self.stream = state.stream;
        self.body = state.body;
        self.blowing.clone_from(&state.blowing);
        self.stepper.restore(&state.modes);
        Ok(())
    }
}
