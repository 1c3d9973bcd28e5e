//! Where a signal's start-up ends.

use super::FEWEST_SAMPLES;
use super::peak::{Peak, SLOW};
use crate::analysis::spectrum::Spectrum;

/// The most blocks that a signal is cut into.
pub const BLOCKS: usize = 48;
/// A block has settled if its mean and its rms are this near the end's, as a fraction of the end's rms.
const SETTLED_FRACTION: f64 = 0.1;
/// Or else within this many times the furthest that a block of the end strays from its neighbours.
const SETTLED_SCATTER: f64 = 2.0;
/// The settled blocks in a row that end a transient.
const IN_A_ROW: usize = 3;
/// Where the last third holds under this many cycles, it is too short to stand for the signal.
const CYCLES_TO_COMPARE: f64 = 2.5;
/// Then this many cycles are kept.
const CYCLES_KEPT: f64 = 4.0;

/// The start of a signal that is unlike its end.
pub struct Transient {
    /// The samples to leave out.
    pub length: usize,
    /// Whether the rest is known to have settled.
    pub has_ended: bool,
}

impl Transient {
    /// Leaves the last third at least, and four cycles of a slow oscillation.
    pub fn of(values: &[f64]) -> Self {
        let last_third = 2 * values.len() / 3;
        let (length, end) = (transient_length(values), &values[last_third..]);
        let ends_slowly = length > 0 && Spectrum::of(end, 1.0).is_highest_under(SLOW);
        let period = ends_slowly.then(|| period_of(values)).flatten();
        let longest = match period.filter(|period| CYCLES_TO_COMPARE * period > end.len() as f64) {
            Some(period) => values.len().saturating_sub((CYCLES_KEPT * period) as usize),
            None => last_third,
        };
        Self { length: length.min(longest), has_ended: length == 0 || length < longest }
    }
}

/// In samples.
pub fn period_of(values: &[f64]) -> Option<f64> {
    Peak::of(values, 1.0, &Spectrum::of(values, 1.0)).map(|peak| peak.frequency.recip())
}

pub fn mean_and_spread(values: &[f64]) -> [f64; 2] {
    let mean = values.iter().sum::<f64>() / values.len() as f64;
    let squares: f64 = values.iter().map(|value| (value - mean).powi(2)).sum();
    [mean, (squares / values.len() as f64).sqrt()]
}

/// How many samples at the start are unlike the last third. That third is always kept.
fn transient_length(values: &[f64]) -> usize {
    let end = &values[2 * values.len() / 3..];
    let [mean, spread] = mean_and_spread(end);
    if end.len() < 2 * FEWEST_SAMPLES || spread <= 1e-12 * mean.abs() {
        return 0;
    }
    // Whole periods keep an oscillation out of a block's mean.
    let period = period_of(end).or_else(|| period_of(values));
    let period = period.filter(|&period| period < end.len() as f64).unwrap_or(1.0);
    let least = (values.len() / BLOCKS).max(FEWEST_SAMPLES).min(end.len() / 3) as f64;
    let block = (((least / period).ceil() * period).round() as usize).min(end.len());
    let [mean, spread] = mean_and_spread(&end[end.len() % block..]);
    let departure = |block: &[f64]| {
        let [own_mean, own_spread] = mean_and_spread(block);
        (own_mean - mean).abs().max((own_spread - spread).abs())
    };
    // Second differences leave out a steady trend, which is no part of the scatter.
    let blocks: Vec<[f64; 2]> = end.chunks_exact(block).map(mean_and_spread).collect();
    let bend =
        |row: &[[f64; 2]]| [0, 1].map(|at| (row[1][at] - 0.5 * (row[0][at] + row[2][at])).abs());
    let usual = blocks.windows(3).flat_map(bend).fold(0.0, f64::max);
    let allowed = (SETTLED_FRACTION * spread).max(SETTLED_SCATTER * usual);
    let settled: Vec<bool> = values.chunks_exact(block).map(|b| departure(b) <= allowed).collect();
    let first = settled.windows(IN_A_ROW).position(|row| row.iter().all(|&settled| settled));
    first.map_or(usize::MAX, |first| first * block).min(values.len() - end.len())
}

#[cfg(test)]
mod tests {
    use rand::RngExt;

    use super::*;

    #[test]
    fn a_sine_of_few_cycles_has_no_transient() {
        for tenths in 40..130 {
            let rate = std::f64::consts::TAU * f64::from(tenths) / 1e4;
            let sine: Vec<f64> = (0..1000).map(|n| (rate * f64::from(n) + 1.0).sin()).collect();
            assert_eq!(transient_length(&sine), 0, "{tenths} tenths of a cycle");
        }
    }

    #[test]
    fn growth_and_a_spike_are_cut_and_a_settled_signal_is_not() {
        for seed in 0..20 {
            let mut rng = wakelab_controller::stream(seed, "signal");
            let (rate, noise) = (rng.random_range(0.1..0.8), rng.random_range(0.0..0.3));
            let mut signal = |size: fn(f64) -> f64| -> Vec<f64> {
                let value = |n| size(n) * (rate * n).sin() + noise * rng.random_range(-1.0..1.0);
                (0..6000).map(f64::from).map(value).collect()
            };
            let (mut settled, growing) = (signal(|_| 1.0), signal(|n| (n / 2000.0).min(1.0)));
            assert_eq!(transient_length(&settled), 0, "seed {seed}");
            assert!((1300..2200).contains(&transient_length(&growing)), "seed {seed}");
            settled[0] = 1452.0;
            assert!((1..200).contains(&transient_length(&settled)), "seed {seed}");
        }
    }
}
