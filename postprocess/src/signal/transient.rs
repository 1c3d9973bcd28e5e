//! Where a signal's start-up ends.
//!
//! The last third of the signal is taken as settled, and blocks from the start on are compared with it.

use super::blocks::{MOST_BLOCKS, Moments, in_whole_periods};
use super::peak::period_of;
use super::recording::FEWEST_SAMPLES;
use super::slow_sine::SLOW;
use crate::analysis::spectrum::Spectrum;

/// A block has settled if its mean and its spread are this near the end's, as a fraction of the end's spread.
const SETTLED_FRACTION: f64 = 0.1;
/// It has also settled if they are within this many times the scatter of the end's own blocks.
const SETTLED_SCATTER: f64 = 2.0;
/// This many settled blocks in a row end a transient.
const IN_A_ROW: usize = 3;
/// Where the last third holds under this many cycles, it is too short to stand for the signal.
const CYCLES_TO_COMPARE: f64 = 2.5;
/// Of such a signal, at least this many cycles are kept.
const CYCLES_KEPT: f64 = 4.0;
/// A spread below this fraction of the mean is only round-off.
const ROUND_OFF: f64 = 1e-12;

/// The start of a signal that is unlike its end.
pub struct Transient {
    /// The samples to leave out.
    pub length: usize,
    /// Whether the rest is known to have settled.
    pub has_ended: bool,
}

impl Transient {
    /// Finds the transient. It leaves the last third at least, and four cycles of a slow oscillation.
    pub fn of(values: &[f64]) -> Self {
        let length = transient_length(values);
        if length == 0 {
            return Self { length, has_ended: true };
        }
        let end = last_third(values);
        let mut longest = values.len() - end.len();
        if Spectrum::of(end, 1.0).is_highest_under(SLOW)
            && let Some(period) = period_of(values)
            && CYCLES_TO_COMPARE * period > end.len() as f64
        {
            longest = values.len().saturating_sub((CYCLES_KEPT * period) as usize);
        }
        Self { length: length.min(longest), has_ended: length < longest }
    }
}

fn last_third(values: &[f64]) -> &[f64] {
    &values[2 * values.len() / 3..]
}

/// How many samples at the start are unlike the last third. That third is always kept.
pub fn transient_length(values: &[f64]) -> usize {
    let end = last_third(values);
    let Moments { mean, spread } = Moments::of(end);
    if end.len() < 2 * FEWEST_SAMPLES || spread <= ROUND_OFF * mean.abs() {
        return 0;
    }
    let block_length = block_length(values);
    let settled = Moments::of(&end[end.len() % block_length..]);
    let end_scatter = scatter(&Moments::of_blocks(end, block_length));
    let allowed = (SETTLED_FRACTION * settled.spread).max(SETTLED_SCATTER * end_scatter);
    let has_settled = |block: &Moments| {
        (block.mean - settled.mean).abs().max((block.spread - settled.spread).abs()) <= allowed
    };

    let longest = values.len() - end.len();
    let blocks = Moments::of_blocks(values, block_length);
    match blocks.windows(IN_A_ROW).position(|row| row.iter().all(has_settled)) {
        Some(first) => longest.min(first * block_length),
        None => longest,
    }
}

/// The samples in a block: whole periods, and if possible few enough for three blocks in the last third.
fn block_length(values: &[f64]) -> usize {
    let end = last_third(values);
    let period = match period_of(end).or_else(|| period_of(values)) {
        Some(period) if period < end.len() as f64 => period,
        _ => 1.0,
    };
    let least = (values.len() / MOST_BLOCKS).max(FEWEST_SAMPLES).min(end.len() / 3);
    in_whole_periods(least, period).min(end.len())
}

/// The furthest that a block's mean or spread lies from the average of its two neighbours. This
/// leaves out a steady trend, which is no part of the scatter.
fn scatter(blocks: &[Moments]) -> f64 {
    let mut furthest = 0.0_f64;
    for row in blocks.windows(3) {
        let (before, block, after) = (row[0], row[1], row[2]);
        furthest = furthest.max((block.mean - 0.5 * (before.mean + after.mean)).abs());
        furthest = furthest.max((block.spread - 0.5 * (before.spread + after.spread)).abs());
    }
    furthest
}
