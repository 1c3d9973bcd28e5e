//! The hash itself: how it is built from a signal, and how it finds a window's key.

use std::collections::BTreeSet;
use std::f64::consts::TAU;

use rand::RngExt;
use rand_distr::StandardNormal;
use serde::{Deserialize, Serialize};
use wakelab_numerics::dot;

use super::settings::{Delays, HashSettings, MOST_VECTORS, TestVectors};
use crate::embedding::centre;
use crate::{Error, Result, Signal, SingularVector, singular_vectors, stream};

/// The most keys of a hash.
const MOST_KEYS: usize = 1024;
/// The search for a quantisation length tries this many, each shorter than the last by a factor.
const LENGTHS_TRIED: i32 = 300;
const LENGTH_FACTOR: f64 = 0.97;

/// A hash projects a window on its test vectors, and quantises the projections to a key.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Hash {
    pub(crate) delays: usize,
    /// The test vectors. The sensors' scales and any centring are folded into them.
    vectors: Vec<Vec<f64>>,
    quantiser: Quantiser,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(tag = "kind", rename_all = "kebab-case")]
enum Quantiser {
    /// As in the paper, a window `y` lies in the cell `floor(v·y / length)`, with one index for each
    /// test vector `v`. Each of `cells` is a key.
    Cells { length: f64, cells: Vec<Vec<i64>> },
    /// The key is the sector, of `count` equal ones, in which the first two projections lie.
    Sectors { count: usize },
}

/// A cell's index along each test vector, filled up with zeros.
type Cell = [i64; MOST_VECTORS];

impl Hash {
    /// The paper's hash, with a key for each cell that `signal` visits.
    pub fn cells(signal: &Signal, settings: &HashSettings, seed: u64) -> Result<Self> {
        let delays = settings.delays.resolve(signal);
        let balance = Balance { scales: sensor_scales(signal)?, centred: settings.centred };
        let windows = signal.windows(delays);
        let balanced = balance.applied_to_all(&windows);

        let count = settings.test_vectors.min(MOST_VECTORS);
        let mut vectors: Vec<Vec<f64>> = match settings.vectors {
            TestVectors::Svd => {
                singular_vectors(&balanced, count)?.into_iter().map(|found| found.vector).collect()
            }
            TestVectors::Random => random_directions(count, balanced[0].len(), seed),
        };
        for vector in &mut vectors {
            balance.apply(vector);
        }

        let length = match settings.quantisation_length {
            Some(length) => length,
            None => length_for_keys(&vectors, &windows, longest_length(&balanced), settings.keys),
        };
        let visited = visited_cells(&vectors, length, &windows);
        let cells: Vec<Vec<i64>> =
            visited.iter().map(|cell| cell[..vectors.len()].to_vec()).collect();
        if cells.len() > MOST_KEYS {
            return Err(Error::setting(
                "quantisation_length",
                format!("this gives {} keys, and the limit is {MOST_KEYS}", cells.len()),
                "use a longer one",
            ));
        }
        Ok(Self { delays, vectors, quantiser: Quantiser::Cells { length, cells } })
    }

    /// A hash whose key is the phase of the signal's main oscillation, whatever its mean and size.
    pub fn sectors(signal: &Signal, delays: Delays, count: usize) -> Result<Self> {
        let delays = delays.resolve(signal);
        let balance = Balance { scales: sensor_scales(signal)?, centred: true };
        let balanced = balance.applied_to_all(&signal.windows(delays));
        let mut vectors = Vec::new();
        for SingularVector { value, mut vector } in singular_vectors(&balanced, 2)? {
            balance.apply(&mut vector);
            // Projections of equal variance make the orbit round, so each sector takes an equal time.
            // The floor only keeps a singular value of zero from being divided by.
            for entry in &mut vector {
                *entry = *entry * (balanced.len() as f64).sqrt() / value.max(1e-300);
            }
            vectors.push(vector);
        }
        Ok(Self { delays, vectors, quantiser: Quantiser::Sectors { count } })
    }

    /// The number of keys.
    pub fn keys(&self) -> usize {
        match &self.quantiser {
            Quantiser::Cells { cells, .. } => cells.len(),
            Quantiser::Sectors { count } => *count,
        }
    }

    /// The key of a window. A cell that has no key takes that of the nearest cell that has one.
    pub fn key(&self, window: &[f64]) -> usize {
        match &self.quantiser {
            Quantiser::Cells { length, cells } => {
                let cell = cell_of(&self.vectors, *length, window);
                (0..cells.len()).min_by_key(|&key| cells_apart(&cells[key], &cell)).unwrap_or(0)
            }
            Quantiser::Sectors { count } => {
                let [x, y] = self.plane(window);
                let share_of_turn = y.atan2(x) / TAU + 0.5;
                ((share_of_turn * *count as f64) as usize).min(count - 1)
            }
        }
    }

    /// The key of each whole window of `signal`, in order of time.
    pub fn keys_along(&self, signal: &Signal) -> Vec<usize> {
        signal.windows(self.delays).iter().map(|window| self.key(window)).collect()
    }

    /// A window's projections on the first two test vectors; zero for one that the hash lacks.
    pub(crate) fn plane(&self, window: &[f64]) -> [f64; 2] {
        let mut point = [0.0; 2];
        for (coordinate, vector) in point.iter_mut().zip(&self.vectors) {
            *coordinate = dot(vector, window);
        }
        point
    }

    /// Whether a hash that was read from a file can be used.
    pub(crate) fn is_sound(&self, sensors: usize) -> bool {
        let Some(window_length) = self.delays.checked_mul(sensors) else {
            return false;
        };
        let quantiser_is_sound = match &self.quantiser {
            Quantiser::Cells { length, cells } => {
                *length > 0.0 && cells.iter().all(|cell| cell.len() == self.vectors.len())
            }
            Quantiser::Sectors { .. } => self.vectors.len() == 2,
        };
        quantiser_is_sound
            && self.keys() > 0
            && (1..=MOST_VECTORS).contains(&self.vectors.len())
            && self.vectors.iter().all(|vector| vector.len() == window_length)
    }
}

/// Makes all sensors count alike in a window. Scaling and centring are symmetric maps, so balancing a
/// test vector once gives the same projections as balancing every window.
struct Balance {
    /// The factor on each sensor.
    scales: Vec<f64>,
    /// Whether each sensor's mean over the window is then taken out.
    centred: bool,
}

impl Balance {
    fn apply(&self, window: &mut [f64]) {
        for (value, scale) in window.iter_mut().zip(self.scales.iter().cycle()) {
            *value *= scale;
        }
        if self.centred {
            centre(window, self.scales.len());
        }
    }

    fn applied_to_all(&self, windows: &[Vec<f64>]) -> Vec<Vec<f64>> {
        let mut balanced = windows.to_vec();
        for window in &mut balanced {
            self.apply(window);
        }
        balanced
    }
}

/// The factors that give every sensor the first one's spread.
fn sensor_scales(signal: &Signal) -> Result<Vec<f64>> {
    let spreads = signal.spreads()?;
    Ok(spreads.iter().map(|spread| spreads[0] / spread).collect())
}

fn random_directions(count: usize, dimension: usize, seed: u64) -> Vec<Vec<f64>> {
    let mut rng = stream(seed, "test vectors");
    let mut directions = Vec::new();
    for _ in 0..count {
        let vector: Vec<f64> = (0..dimension).map(|_| rng.sample(StandardNormal)).collect();
        let norm = dot(&vector, &vector).sqrt();
        directions.push(vector.iter().map(|value| value / norm).collect());
    }
    directions
}

/// A quantisation length a little above any projection of these windows, which gives the fewest cells.
fn longest_length(balanced_windows: &[Vec<f64>]) -> f64 {
    let mut greatest_norm = f64::MIN_POSITIVE;
    for window in balanced_windows {
        greatest_norm = greatest_norm.max(dot(window, window).sqrt());
    }
    1.01 * greatest_norm
}

/// The quantisation length at which `windows` visit most nearly `keys` cells. The count of cells is
/// not monotonic in the length, so the lengths are scanned, from the longest down.
fn length_for_keys(vectors: &[Vec<f64>], windows: &[Vec<f64>], longest: f64, keys: usize) -> f64 {
    let mut best_length = longest;
    let mut least_miss = usize::MAX;
    for index in 0..LENGTHS_TRIED {
        let length = longest * LENGTH_FACTOR.powi(index);
        let miss = visited_cells(vectors, length, windows).len().abs_diff(keys);
        if miss < least_miss {
            best_length = length;
            least_miss = miss;
        }
    }
    best_length
}

fn visited_cells(vectors: &[Vec<f64>], length: f64, windows: &[Vec<f64>]) -> BTreeSet<Cell> {
    windows.iter().map(|window| cell_of(vectors, length, window)).collect()
}

fn cell_of(vectors: &[Vec<f64>], length: f64, window: &[f64]) -> Cell {
    let mut cell = [0; MOST_VECTORS];
    for (index, vector) in cell.iter_mut().zip(vectors) {
        *index = (dot(vector, window) / length).floor() as i64;
    }
    cell
}

/// The Manhattan distance between two cells.
fn cells_apart(first: &[i64], second: &[i64]) -> u64 {
    let mut distance = 0_u64;
    for (a, &b) in first.iter().zip(second) {
        distance = distance.saturating_add(a.abs_diff(b));
    }
    distance
}
