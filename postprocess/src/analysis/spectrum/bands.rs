//! Every peak of a spectrum that noise would not make: steady tones, and resonances of any width.
//!
//! Widths are in cycles of the whole series, which is the spectrum's own resolution.

use std::f64::consts::{LN_2, SQRT_2};
use std::ops::Range;

use super::Spectrum;
use crate::analysis::measures::median;

/// A tone's peak reaches this far to each side.
const TONE_WIDTH: f64 = 2.5;
/// Under this many cycles, a peak may be a drift's.
const SLOWEST: f64 = 5.0;
/// Only the highest points can be tones that matter.
const MOST_TONES: usize = 2000;
/// The narrowest average in which resonances are sought. Each further one is twice as wide.
const NARROWEST_AVERAGE: f64 = 12.0;
/// The blocks of bins in one such average.
const BLOCKS: usize = 4;
/// A resonance must stand this many standard deviations above its troughs, and above its surroundings.
const CLEAR: f64 = 4.0;

/// The frequencies of one peak.
#[derive(Clone, Debug)]
pub struct Band {
    /// That of its top, or the centre of its upper half.
    pub frequency: f64,
    /// From its lowest to its highest.
    pub span: Range<f64>,
}

impl Spectrum {
    /// In no set order. No band holds another's frequency.
    pub fn bands(&self) -> Vec<Band> {
        let mut bands = self.tones();
        let mut width = NARROWEST_AVERAGE;
        while 8.0 * width * self.one_cycle < self.density.len() as f64 {
            for band in self.resonances(width) {
                let overlaps = |known: &Band| {
                    band.span.contains(&known.frequency) || known.span.contains(&band.frequency)
                };
                if !bands.iter().any(overlaps) {
                    bands.push(band);
                }
            }
            width *= 2.0;
        }
        bands
    }

    fn tones(&self) -> Vec<Band> {
        let density = &self.density;
        let is_top =
            |&bin: &usize| density[bin - 1] < density[bin] && density[bin] >= density[bin + 1];
        let mut tops: Vec<usize> = (1..density.len() - 1).filter(is_top).collect();
        tops.sort_by(|&a, &b| density[b].total_cmp(&density[a]));
        tops.truncate(MOST_TONES);

        let mut tones = Vec::new();
        for (rank, &bin) in tops.iter().enumerate() {
            let is_side_lobe = |&higher: &usize| {
                let apart = higher.abs_diff(bin) as f64 / self.one_cycle;
                density[bin] < density[higher] * (2.0 / apart).powi(6)
            };
            // The nearest bins are so few that they are sometimes all low by chance.
            if bin as f64 >= SLOWEST * self.one_cycle
                && self.stands_out(bin as f64, 12.0 * self.one_cycle)
                && self.stands_out(bin as f64, 24.0 * self.one_cycle)
                && !tops[..rank].iter().any(is_side_lobe)
                && let Some(top) = self.top_near(bin)
            {
                let [low, high] = [-TONE_WIDTH, TONE_WIDTH].map(|side| top + side * self.one_cycle);
                let span = low * self.spacing..high * self.spacing;
                tones.push(Band { frequency: top * self.spacing, span });
            }
        }
        tones
    }

    /// The peaks of the density's running mean over `width`.
    fn resonances(&self, width: f64) -> Vec<Band> {
        let block = (width * self.one_cycle) as usize / BLOCKS;
        let sums: Vec<f64> =
            self.density.chunks_exact(block).map(|bins| bins.iter().sum()).collect();
        let means: Vec<f64> = sums.windows(BLOCKS).map(|sums| sums.iter().sum()).collect();
        let middle_bin = |at: usize| ((at + BLOCKS / 2) * block) as f64;
        let tops = clear_tops(&means, width);

        let mut bands = Vec::new();
        for (index, &top) in tops.iter().enumerate() {
            // A band ends at the trough towards its neighbour, if not before.
            let trough =
                |places: Range<usize>| places.min_by(|&a, &b| means[a].total_cmp(&means[b]));
            let first = trough(if index > 0 { tops[index - 1] } else { 0 }..top).unwrap_or(0);
            let last =
                trough(top..tops.get(index + 1).copied().unwrap_or(means.len())).unwrap_or(top);
            let bins_over = |level: f64| {
                let is_over = |&at: &usize| means[at] > level;
                let low = top - (first + 1..top).rev().take_while(is_over).count();
                let high = top + (top + 1..last).take_while(is_over).count();
                [middle_bin(low) - block as f64, middle_bin(high) + block as f64]
            };
            let [low, high] = bins_over(0.5 * means[top]);
            let upper_half = self.bins(low, high);
            let moment: f64 = upper_half.clone().map(|bin| bin as f64 * self.density[bin]).sum();
            let [low, high] = bins_over(0.02 * means[top]);
            bands.push(Band {
                frequency: self.spacing * moment / self.density[upper_half].iter().sum::<f64>(),
                span: low * self.spacing..high * self.spacing,
            });
        }
        bands
    }
}

/// The places of the peaks that noise would not make, in running `means` over `width`.
fn clear_tops(means: &[f64], width: f64) -> Vec<usize> {
    // Bins two cycles apart are about independent, and the logarithm of a mean of n scatters by 1/√n.
    let scatter = (2.0 / width).sqrt();
    let mut tops = Vec::new();
    for (top, &height) in means.iter().enumerate() {
        let below = lowest_before(means[..top].iter().rev(), height);
        let above = lowest_before(means[top + 1..].iter(), height);
        if (height / below.max(above)).ln() <= CLEAR * scatter * SQRT_2 {
            continue;
        }
        let usual = median(means[top / 2..(3 * top / 2 + 1).min(means.len())].to_vec());
        if (height / usual).ln() > (CLEAR * scatter).max(LN_2) {
            tops.push(top);
        }
    }
    tops
}

/// The lowest of the values before the first that is above `height`; `height` if there are none.
fn lowest_before<'a>(values: impl Iterator<Item = &'a f64>, height: f64) -> f64 {
    values.take_while(|&&value| value <= height).fold(height, |lowest, &value| lowest.min(value))
}
