//! A record of a hash's states and of the transitions between them, for drawing.

use serde::{Deserialize, Serialize};

use crate::{Delays, Hash, HashSettings, Result, Signal, correlation_dimension};

/// The most delay vectors that a record keeps for drawing.
const DRAWN_POINTS: usize = 1500;

/// The hashed states, as training met them.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct States {
    /// The embedding dimension.
    pub delays: usize,
    /// The correlation dimension of the first sensor's signal, over the samples for the hash.
    pub correlation_dimension: Option<f64>,
    /// Some delay vectors, projected on the first two test vectors, each with its key.
    pub points: Vec<([f64; 2], usize)>,
    /// How often each state followed each, by state and then next state.
    pub transitions: Vec<Vec<u32>>,
}

impl States {
    /// The states of a recorded series, by the paper's hash on this many delays.
    pub fn of_series(series: &[f64], delays: usize) -> Result<Self> {
        let mut signal = Signal::new(1);
        signal.push(series);
        let settings = HashSettings {
            delays: Delays::Count(delays),
            test_vectors: 3,
            ..HashSettings::default()
        };
        let hash = Hash::cells(&signal, &settings, 0)?;
        Ok(Self::new(&hash, &signal, &hash.keys_along(&signal)))
    }

    /// `signal` is the one that the hash was built from, and `keys` are those met, in order of time.
    pub(super) fn new(hash: &Hash, signal: &Signal, keys: &[usize]) -> Self {
        let mut transitions = vec![vec![0; hash.keys()]; hash.keys()];
        for pair in keys.windows(2) {
            transitions[pair[0]][pair[1]] += 1;
        }
        let mut points = Vec::new();
        for window in signal.windows(hash.delays).iter().take(DRAWN_POINTS) {
            points.push((hash.plane(window), hash.key(window)));
        }
        Self {
            delays: hash.delays,
            correlation_dimension: correlation_dimension(&signal.of_sensor(0)),
            points,
            transitions,
        }
    }
}
