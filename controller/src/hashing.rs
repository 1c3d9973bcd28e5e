//! Locality-sensitive hashing: from a delay vector to one of a few keys.

use std::collections::BTreeSet;
use std::f64::consts::TAU;

use rand::RngExt;
use rand_distr::StandardNormal;
use schemars::JsonSchema;
use serde::{Deserialize, Serialize};

use crate::embedding::{Signal, centre, dot, singular_vectors};
use crate::{Error, Result, correlation_dimension, embedding_dimension, stream};

/// The most test vectors of a hash, so that a key is found without allocating.
const MOST_VECTORS: usize = 16;
/// The most keys of a hash.
const MOST_KEYS: usize = 1024;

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

/// Projections on test vectors, then quantised.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Hash {
    pub delays: usize,
    /// The sensors' scales and any centring are folded into these.
    pub vectors: Vec<Vec<f64>>,
    pub quantiser: Quantiser,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(tag = "kind", rename_all = "kebab-case")]
pub enum Quantiser {
    /// The paper's: `floor(v·y / length)` for each vector `v`. Each cell seen so far is a key.
    Cells { length: f64, cells: Vec<Vec<i64>> },
    /// The angle of the first two projections, in equal sectors.
    Sectors { count: usize },
}

impl Delays {
    pub(crate) fn resolve(self, signal: &Signal) -> usize {
        let of_sensor = |sensor| correlation_dimension(&signal.of_sensor(sensor));
        match self {
            Self::Count(count) => count,
            Self::Auto => {
                embedding_dimension((0..signal.sensors).filter_map(of_sensor).fold(1.0, f64::max))
            }
        }
    }

    /// Checks that `hash_samples` fill the Hankel matrix and leave some of the `samples`.
    pub(crate) fn check(self, hash_samples: usize, samples: usize) -> Result<()> {
        let least = match self {
            Self::Count(count) => 2 * count + MOST_VECTORS,
            Self::Auto => 200,
        };
        if hash_samples < least {
            let reason = format!(
                "{hash_samples} samples are too few for these delays; use at least {least}"
            );
            return Err(Error::Setting { key: "hash_samples", reason });
        }
        if samples < hash_samples + 100 {
            let reason = format!(
                "the hash takes {hash_samples} of the {samples} samples; use at least {}, or lower `hash_samples`",
                hash_samples + 100
            );
            return Err(Error::Setting { key: "samples", reason });
        }
        Ok(())
    }
}

/// The Hankel matrix with every sensor scaled to the first one's spread, and the scales.
fn balanced_windows(
    signal: &Signal,
    delays: usize,
    centred: bool,
) -> Result<(Vec<Vec<f64>>, Vec<f64>)> {
    let spreads = signal.spreads()?;
    let scales: Vec<f64> = spreads.iter().map(|spread| spreads[0] / spread).collect();
    let mut rows = signal.windows(delays);
    for row in &mut rows {
        rescale(row, &scales, centred);
    }
    Ok((rows, scales))
}

/// Scaling and centring are symmetric maps, so they act alike on a window and on a test vector.
fn rescale(vector: &mut [f64], scales: &[f64], centred: bool) {
    vector.iter_mut().zip(scales.iter().cycle()).for_each(|(value, scale)| *value *= scale);
    if centred {
        centre(vector, scales.len());
    }
}

fn cell_of(vectors: &[Vec<f64>], length: f64, window: &[f64]) -> [i64; MOST_VECTORS] {
    let mut cell = [0; MOST_VECTORS];
    for (index, vector) in cell.iter_mut().zip(vectors) {
        *index = (dot(vector, window) / length).floor() as i64;
    }
    cell
}

impl Hash {
    /// The paper's hash, with a key for each cell that `signal` visits.
    pub fn cells(signal: &Signal, settings: &HashSettings, seed: u64) -> Result<Self> {
        let delays = settings.delays.resolve(signal);
        let (rows, scales) = balanced_windows(signal, delays, settings.centred)?;
        let count = settings.test_vectors.min(MOST_VECTORS);
        let mut vectors: Vec<Vec<f64>> = match settings.vectors {
            TestVectors::Svd => {
                singular_vectors(&rows, count)?.into_iter().map(|(_, vector)| vector).collect()
            }
            TestVectors::Random => random_directions(count, rows[0].len(), seed),
        };
        vectors.iter_mut().for_each(|vector| rescale(vector, &scales, settings.centred));

        let windows = signal.windows(delays);
        let visited = |length| -> BTreeSet<_> {
            windows.iter().map(|window| cell_of(&vectors, length, window)).collect()
        };
        let length = settings.quantisation_length.unwrap_or_else(|| {
            // The count is not monotonic in the length, so scan, from the longest down.
            let longest = 1.01
                * rows.iter().map(|row| dot(row, row).sqrt()).fold(f64::MIN_POSITIVE, f64::max);
            let lengths = (0..300).map(|index| longest * 0.97_f64.powi(index));
            lengths
                .min_by_key(|&length| visited(length).len().abs_diff(settings.keys))
                .unwrap_or(longest)
        });
        let cells: Vec<Vec<i64>> =
            visited(length).iter().map(|cell| cell[..vectors.len()].to_vec()).collect();
        if cells.len() > MOST_KEYS {
            let reason = format!(
                "this gives {} keys, and the limit is {MOST_KEYS}; use a longer one",
                cells.len()
            );
            return Err(Error::Setting { key: "quantisation_length", reason });
        }
        Ok(Self { delays, vectors, quantiser: Quantiser::Cells { length, cells } })
    }

    /// A hash whose key is the phase of the signal's main oscillation, whatever its mean and size.
    pub fn sectors(signal: &Signal, delays: Delays, count: usize) -> Result<Self> {
        let delays = delays.resolve(signal);
        let (rows, scales) = balanced_windows(signal, delays, true)?;
        let scaled = |(value, mut vector): (f64, Vec<f64>)| {
            rescale(&mut vector, &scales, true);
            // Equal variances make the orbit round, so that each sector takes an equal time.
            vector
                .iter()
                .map(|entry| entry * (rows.len() as f64).sqrt() / value.max(1e-300))
                .collect()
        };
        let vectors = singular_vectors(&rows, 2)?.into_iter().map(scaled).collect();
        Ok(Self { delays, vectors, quantiser: Quantiser::Sectors { count } })
    }

    pub fn keys(&self) -> usize {
        match &self.quantiser {
            Quantiser::Cells { cells, .. } => cells.len(),
            Quantiser::Sectors { count } => *count,
        }
    }

    /// A cell that has no key takes the nearest that has.
    pub fn key(&self, window: &[f64]) -> usize {
        match &self.quantiser {
            Quantiser::Cells { length, cells } => {
                let cell = cell_of(&self.vectors, *length, window);
                let distance = |known: &[i64]| {
                    known
                        .iter()
                        .zip(cell)
                        .fold(0_u64, |sum, (a, b)| sum.saturating_add(a.abs_diff(b)))
                };
                (0..cells.len()).min_by_key(|&key| distance(&cells[key])).unwrap_or(0)
            }
            Quantiser::Sectors { count } => {
                let [x, y] = self.plane(window);
                (((y.atan2(x) / TAU + 0.5) * *count as f64) as usize).min(count - 1)
            }
        }
    }

    /// The first two projections.
    pub fn plane(&self, window: &[f64]) -> [f64; 2] {
        [0, 1].map(|index| self.vectors.get(index).map_or(0.0, |vector| dot(vector, window)))
    }

    /// Whether a hash that was read from a file can be used.
    pub fn is_sound(&self, sensors: usize) -> bool {
        let quantiser = match &self.quantiser {
            Quantiser::Cells { length, cells } => {
                *length > 0.0 && cells.iter().all(|cell| cell.len() == self.vectors.len())
            }
            Quantiser::Sectors { .. } => self.vectors.len() == 2,
        };
        let fits = |vector: &Vec<f64>| Some(vector.len()) == self.delays.checked_mul(sensors);
        quantiser
            && self.keys() > 0
            && (1..=MOST_VECTORS).contains(&self.vectors.len())
            && self.vectors.iter().all(fits)
    }
}

fn random_directions(count: usize, len: usize, seed: u64) -> Vec<Vec<f64>> {
    let mut rng = stream(seed, "test vectors");
    let direction = |_| {
        let vector: Vec<f64> = (0..len).map(|_| rng.sample(StandardNormal)).collect();
        let norm = dot(&vector, &vector).sqrt();
        vector.into_iter().map(|value| value / norm).collect()
    };
    (0..count).map(direction).collect()
}

#[cfg(test)]
mod tests {
    use super::*;

    fn sine(offset: f64, amplitude: f64) -> Signal {
        let mut signal = Signal::new(1);
        (0..2000).for_each(|n| signal.push(&[offset + amplitude * (0.4577 * f64::from(n)).sin()]));
        signal
    }

    #[test]
    fn sectors_follow_the_phase_whatever_the_mean_and_size() {
        let hash = Hash::sectors(&sine(0.0, 1.0), Delays::Count(14), 16).unwrap();
        let keys = |signal: Signal| -> Vec<usize> {
            signal.windows(14).iter().map(|window| hash.key(window)).collect()
        };
        let plain = keys(sine(0.0, 1.0));
        assert_eq!(plain, keys(sine(-3.0, 0.25)));
        for key in 0..16 {
            let share =
                plain.iter().filter(|&&seen| seen == key).count() as f64 / plain.len() as f64;
            assert!((16.0 * share - 1.0).abs() < 0.1, "key {key} has a share of {share}");
        }
    }

    #[test]
    fn the_length_gives_about_the_wanted_keys_and_unseen_cells_get_one() {
        for (vectors, keys) in
            [(TestVectors::Svd, 12), (TestVectors::Svd, 40), (TestVectors::Random, 30)]
        {
            let settings =
                HashSettings { vectors, keys, test_vectors: 3, ..HashSettings::default() };
            let hash = Hash::cells(&sine(-1.0, 0.3), &settings, 1).unwrap();
            assert!(hash.keys().abs_diff(keys) <= 2, "{} keys for {keys}", hash.keys());
            assert!(hash.key(&[1e300; 14]) < hash.keys());
        }
    }

    #[test]
    fn a_constant_sensor_is_refused() {
        assert!(matches!(
            Hash::sectors(&sine(2.0, 0.0), Delays::Count(14), 16),
            Err(Error::FlatSensor(0))
        ));
    }
}
