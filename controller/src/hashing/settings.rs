//! The settings from which a hash is built.

use schemars::JsonSchema;
use serde::{Deserialize, Serialize};

use crate::{Error, Result, Signal, correlation_dimension, embedding_dimension};

/// The most test vectors of a hash, so that a key is found without allocating.
pub const MOST_VECTORS: usize = 16;
/// The fewest samples from which the delays are chosen by the correlation dimension.
const LEAST_FOR_AUTO: usize = 200;
/// The fewest samples that must be left for learning once the hash is built.
const LEAST_FOR_LEARNING: usize = 100;

/// The number of delays.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize, JsonSchema)]
#[serde(rename_all = "kebab-case")]
pub enum Delays {
    /// Chosen from the signal's correlation dimension.
    Auto,
    /// This many.
    #[serde(untagged)]
    Count(#[schemars(range(min = 1, max = 256))] usize),
}

/// Where test vectors come from.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize, JsonSchema)]
#[serde(rename_all = "kebab-case")]
pub enum TestVectors {
    /// The leading singular vectors of the Hankel matrix.
    Svd,
    /// Unit vectors in random directions.
    Random,
}

/// How the paper's hash is built.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize, JsonSchema)]
#[serde(default)]
#[non_exhaustive]
pub struct HashSettings {
    /// The embedding dimension: how many readings of each sensor make a state, or "auto".
    pub delays: Delays,
    /// The number of test vectors.
    #[schemars(range(min = 1, max = 16))]
    pub test_vectors: usize,
    /// Where the test vectors come from.
    pub vectors: TestVectors,
    /// The wanted number of keys, which sets the quantisation length.
    #[schemars(range(min = 1, max = 1024))]
    pub keys: usize,
    /// The quantisation length, in the first sensor's unit. If given, `keys` is ignored.
    #[schemars(range(min = 1e-9, max = 1e9))]
    #[serde(skip_serializing_if = "Option::is_none")]
    pub quantisation_length: Option<f64>,
    /// Whether each delay vector has its own mean taken out first.
    pub centred: bool,
    /// The samples from which the hash is built. They count towards `samples`.
    #[schemars(range(min = 20, max = 100_000))]
    pub hash_samples: usize,
}

impl Default for HashSettings {
    fn default() -> Self {
        Self {
            delays: Delays::Count(14),
            test_vectors: 5,
            vectors: TestVectors::Svd,
            keys: 15,
            quantisation_length: None,
            centred: false,
            hash_samples: 500,
        }
    }
}

impl Delays {
    /// The number of delays for this signal. If it is chosen, the most complex sensor sets it.
    pub(crate) fn resolve(self, signal: &Signal) -> usize {
        if let Self::Count(count) = self {
            return count;
        }
        let mut greatest = 1.0_f64;
        for sensor in 0..signal.sensors {
            if let Some(dimension) = correlation_dimension(&signal.of_sensor(sensor)) {
                greatest = greatest.max(dimension);
            }
        }
        embedding_dimension(greatest)
    }

    /// Checks that `hash_samples` fill the Hankel matrix and leave some of the `samples`.
    pub(crate) fn check(self, hash_samples: usize, samples: usize) -> Result<()> {
        let least = match self {
            Self::Count(count) => 2 * count + MOST_VECTORS,
            Self::Auto => LEAST_FOR_AUTO,
        };
        if hash_samples < least {
            return Err(Error::setting(
                "hash_samples",
                format!("{hash_samples} samples are too few for these delays"),
                format!("use at least {least}"),
            ));
        }
        if samples < hash_samples + LEAST_FOR_LEARNING {
            return Err(Error::setting(
                "samples",
                format!("the hash takes {hash_samples} of the {samples} samples"),
                format!(
                    "use at least {}, or lower `hash_samples`",
                    hash_samples + LEAST_FOR_LEARNING
                ),
            ));
        }
        Ok(())
    }
}
