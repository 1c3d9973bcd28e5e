//! A flow's state as plain data. It names its grid, and owes nothing to the kernels' layout.

use num_complex::Complex64;
use serde::{Deserialize, Serialize};

use crate::Error;
use crate::polar::body::Body;
use crate::polar::kernel::wall;
use crate::polar::{Discretisation, Flow};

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

/// One Fourier mode.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct ModeState {
    pub rings: Vec<RingState>,
    /// The values that [`wall`] lists.
    pub wall: [Complex64; wall::VECTORS],
}

/// On one ring: ω; the coefficient of `V − iU` for `k`, and the conjugate of that for `−k`; and what
/// past steps add to the next forcing, and to the one after it.
pub type RingState = [Complex64; 5];

impl FlowState {
    /// Reads the bare numbers that wakelab 0.1 saved of a flow with this discretisation.
    pub fn from_version_0_1(
        numbers: &[f64],
        discretisation: Discretisation,
    ) -> Result<Self, Error> {
        let (rings, modes) = (discretisation.grid.rings, discretisation.grid.modes());
        // A row held the real or the imaginary part of a mode: ω between three zeros on either side,
        // the two velocities, the history in pairs, and the wall.
        let padded = rings.next_multiple_of(16);
        let row = 5 * padded + 6 + wall::VECTORS;
        let head = numbers.len().checked_sub(2 * modes * row).filter(|&head| head >= 15);
        let (head, rows) = numbers.split_at(head.ok_or(Error::State)?);
        let mode = |rows: &[f64]| {
            let at = |index: usize| Complex64::new(rows[index], rows[row + index]);
            let ring = |j: usize| {
                let history = 3 * padded + 6 + 2 * j;
                [j + 3, padded + 6 + j, 2 * padded + 6 + j, history, history + 1].map(at)
            };
            let wall = std::array::from_fn(|index| at(5 * padded + 6 + index));
            ModeState { rings: (0..rings).map(ring).collect(), wall }
        };
        let pairs: Vec<Complex64> =
            head[5..].chunks_exact(2).map(|pair| Complex64::new(pair[0], pair[1])).collect();
        Ok(Self {
            discretisation,
            steps: head[0] as u64,
            surface_speed: std::array::from_fn(|age| head[1 + age]),
            stream: std::array::from_fn(|age| pairs[age]),
            body: Body::default(),
            blowing: pairs[4..].into(),
            modes: rows.chunks(2 * row).map(mode).collect(),
        })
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
        let fits = state.modes.len() == grid.modes()
            && state.modes.iter().all(|mode| mode.rings.len() == grid.rings)
            && state.blowing.len() == if self.slots.is_empty() { 1 } else { grid.modes() };
        if !fits {
            return Err(Error::State);
        }
        if state.discretisation != self.scheme.discretisation {
            *self = Self::new(self.reynolds, state.discretisation, &self.slots)?;
        }
        (self.steps, self.surface_speed, self.stream, self.body) =
            (state.steps, state.surface_speed, state.stream, state.body);
        self.blowing.clone_from(&state.blowing);
        self.stepper.restore(&state.modes);
        Ok(())
    }
}
