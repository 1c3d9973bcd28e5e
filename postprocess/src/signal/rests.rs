//! A record that ends at rest, so that its end does not stand for it.

use std::ops::Range;

use super::FEWEST_SAMPLES;
use super::transient::{BLOCKS, mean_and_spread, period_of};
use crate::analysis::measures::median;

/// A rest is this many times weaker than the run.
const WEAKER: f64 = 5.0;
/// Most of a run keeps its size within this share.
const LEVEL: f64 = 0.2;
/// The fewest blocks of the rest at the end, and of the run.
const FEWEST_AT_REST: usize = 3;
const FEWEST_IN_RUN: usize = 4;

/// The part of a record in which something happens, before it comes to rest.
pub struct Run {
    /// Its samples, without those in which it grows and dies.
    pub samples: Range<usize>,
    /// Whether the record starts at rest too, and the run is level. If not, the run may be a start-up.
    pub follows_rest: bool,
}

impl Run {
    /// None unless the record ends at rest.
    pub fn of(values: &[f64]) -> Option<Self> {
        // Whole periods keep an oscillation's own swing out of the comparison.
        let period = period_of(values).unwrap_or(1.0);
        let least = (values.len() / BLOCKS).max(FEWEST_SAMPLES) as f64;
        let block = ((least / period).ceil() * period).round() as usize;
        let blocks: Vec<[f64; 2]> = values.chunks_exact(block).map(mean_and_spread).collect();
        let &[level, _] = blocks.last()?;

        // A run may show as a shift of the mean, as a drag does. But so does any start-up.
        let departures: Vec<f64> =
            blocks.iter().map(|[mean, spread]| spread.hypot(mean - level)).collect();
        if let Some(run) = active_blocks(&departures)
            && run.follows_rest
        {
            return Some(run.in_samples(block));
        }
        let spreads: Vec<f64> = blocks.iter().map(|&[_, spread]| spread).collect();
        let run = active_blocks(&spreads)?;
        // A start-up dies away, where a run keeps its size.
        let sizes = &spreads[run.samples.clone()];
        let is_level =
            sizes[0].min(sizes[sizes.len() - 1]) > 0.7 * sizes[0].max(sizes[sizes.len() - 1]);
        if is_level { Some(Self { follows_rest: false, ..run.in_samples(block) }) } else { None }
    }

    fn in_samples(self, block: usize) -> Self {
        Self { samples: self.samples.start * block..self.samples.end * block, ..self }
    }
}

/// The run in blocks of these sizes, counted in blocks.
fn active_blocks(sizes: &[f64]) -> Option<Run> {
    let mut sorted = sizes.to_vec();
    sorted.sort_by(|a, b| b.total_cmp(a));
    let quiet = sorted.get(FEWEST_IN_RUN - 1)? / WEAKER;
    let first = sizes.iter().position(|&size| size > quiet)?;
    let last = sizes.iter().rposition(|&size| size > quiet)?;
    let active = sizes[first..=last].iter().filter(|&&size| size > quiet).count();
    if sizes.len() - 1 - last < FEWEST_AT_REST || 4 * active < 3 * (last + 1 - first) {
        return None;
    }
    let usual = median(sizes[first..=last].to_vec());
    let level = sizes[first..=last].iter().filter(|&&size| (size / usual - 1.0).abs() < LEVEL);
    // A start-up that overshoots grows and dies too, but holds no level between.
    let follows_rest = first > 0 && 2 * level.count() > last + 1 - first;
    let full = 0.95 * usual;
    let start = sizes.iter().position(|&size| size >= full)?;
    let end = sizes.iter().rposition(|&size| size >= full)? + 1;
    // The outermost blocks may still hold a little of the growth and of the decay.
    let margin = usize::from(end - start > 2 * FEWEST_IN_RUN);
    if end - start < FEWEST_IN_RUN {
        return None;
    }
    Some(Run { samples: start + margin..end - margin, follows_rest })
}
