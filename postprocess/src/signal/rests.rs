//! Finding the active part of a record that ends at rest, so that its end does not stand for it.

use std::ops::Range;

use wakelab_numerics::median;

use super::blocks::{MOST_BLOCKS, Moments, in_whole_periods};
use super::peak::period_of;
use super::recording::FEWEST_SAMPLES;

/// A rest is this many times weaker than the run.
const WEAKER: f64 = 5.0;
/// Most of a run keeps its usual size within this share.
const LEVEL: f64 = 0.2;
/// A run has reached its full size at this share of its usual one.
const FULL_SIZE: f64 = 0.95;
/// A run has not died away if the weaker of its two ends has this share of the other's size.
const ALIKE_ENDS: f64 = 0.7;
/// The fewest blocks of the rest at the end, and of the run.
const FEWEST_AT_REST: usize = 3;
const FEWEST_IN_RUN: usize = 4;

/// The part of a record in which something happens, before it comes to rest.
pub struct ActivePart {
    /// Its samples, without those in which it grows and dies.
    pub samples: Range<usize>,
    /// Whether the record starts at rest too, and the run is level. If not, the run may be a start-up.
    pub follows_rest: bool,
}

impl ActivePart {
    /// Finds the run in `values`. There is none unless they end at rest.
    pub fn of(values: &[f64]) -> Option<Self> {
        let least = (values.len() / MOST_BLOCKS).max(FEWEST_SAMPLES);
        let block_length = in_whole_periods(least, period_of(values).unwrap_or(1.0));
        let blocks = Moments::of_blocks(values, block_length);
        let mean_at_rest = blocks.last()?.mean;

        // A run may show as a shift of the mean, as a drag does. But so does any start-up, so a shift
        // counts only between two rests.
        let departures: Vec<f64> =
            blocks.iter().map(|block| block.spread.hypot(block.mean - mean_at_rest)).collect();
        if let Some(active) = ActiveBlocks::among(&departures)
            && active.follows_rest
        {
            return Some(Self { samples: active.samples(block_length), follows_rest: true });
        }

        let spreads: Vec<f64> = blocks.iter().map(|block| block.spread).collect();
        let active = ActiveBlocks::among(&spreads)?;
        // A start-up dies away, where a run keeps its size.
        let first = spreads[active.blocks.start];
        let last = spreads[active.blocks.end - 1];
        if first.min(last) > ALIKE_ENDS * first.max(last) {
            Some(Self { samples: active.samples(block_length), follows_rest: false })
        } else {
            None
        }
    }
}

/// A [`ActivePart`] that is counted in blocks.
struct ActiveBlocks {
    blocks: Range<usize>,
    follows_rest: bool,
}

impl ActiveBlocks {
    /// Finds the run from the size of the signal in each block.
    fn among(sizes: &[f64]) -> Option<Self> {
        let mut descending = sizes.to_vec();
        descending.sort_by(|a, b| b.total_cmp(a));
        let quiet = descending.get(FEWEST_IN_RUN - 1)? / WEAKER;
        let first = sizes.iter().position(|&size| size > quiet)?;
        let last = sizes.iter().rposition(|&size| size > quiet)?;
        let run = &sizes[first..=last];

        // A rest must follow, and three quarters of the run must be active.
        let at_rest = sizes.len() - 1 - last;
        let active = run.iter().filter(|&&size| size > quiet).count();
        if at_rest < FEWEST_AT_REST || 4 * active < 3 * run.len() {
            return None;
        }

        // A start-up that overshoots grows and dies too, but holds no level between.
        let usual = median(run.to_vec());
        let level = run.iter().filter(|&&size| (size / usual - 1.0).abs() < LEVEL).count();
        let follows_rest = first > 0 && 2 * level > run.len();

        let start = sizes.iter().position(|&size| size >= FULL_SIZE * usual)?;
        let end = sizes.iter().rposition(|&size| size >= FULL_SIZE * usual)? + 1;
        if end - start < FEWEST_IN_RUN {
            return None;
        }
        // The outermost blocks may still hold a little of the growth and of the decay.
        let margin = if end - start > 2 * FEWEST_IN_RUN { 1 } else { 0 };
        Some(Self { blocks: start + margin..end - margin, follows_rest })
    }

    fn samples(&self, block_length: usize) -> Range<usize> {
        self.blocks.start * block_length..self.blocks.end * block_length
    }
}
