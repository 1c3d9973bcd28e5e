//! Every peak of a spectrum that noise would not make: steady tones, and resonances of any width.

use std::f64::consts::{LN_2, SQRT_2};
use std::ops::Range;

use wakelab_numerics::median;

use super::{Band, CLEAR, MAIN_LOBE, NEIGHBOURHOOD, Spectrum};

/// A tone's peak reaches this many cycles to each side.
const TONE_WIDTH: f64 = 2.5;
/// Under this many cycles, a peak may be a drift's.
const SLOWEST: f64 = 5.0;
/// Only this many of the highest points are tried as tones.
const MOST_TONES: usize = 2000;
/// The width, in cycles, of the narrowest running mean in which resonances are sought. Each further
/// one is twice as wide.
const NARROWEST_MEAN: f64 = 12.0;
/// The widest running mean fits into the spectrum this many times.
const FEWEST_WIDTHS: f64 = 8.0;
/// A running mean is made of this many blocks of bins, and moves by one block at a time.
const BLOCKS: usize = 4;
/// A resonance ends where it has fallen to this fraction of its height.
const RESONANCE_FOOT: f64 = 0.02;

impl Band {
    fn overlaps(&self, other: &Self) -> bool {
        self.span.contains(&other.frequency) || other.span.contains(&self.frequency)
    }
}

impl Spectrum {
    /// The peaks, in no set order. No band holds another's frequency.
    pub fn bands(&self) -> &[Band] {
        self.bands.get_or_init(|| self.find_bands())
    }

    fn find_bands(&self) -> Vec<Band> {
        let mut bands = self.tones();
        let mut width = NARROWEST_MEAN;
        while FEWEST_WIDTHS * width * self.bins_per_cycle < self.density.len() as f64 {
            for band in self.resonances(width) {
                if !bands.iter().any(|known| band.overlaps(known)) {
                    bands.push(band);
                }
            }
            width *= 2.0;
        }
        bands
    }

    fn tones(&self) -> Vec<Band> {
        let density = &self.density;
        let mut tops = Vec::new();
        for bin in 1..density.len() - 1 {
            if density[bin - 1] < density[bin] && density[bin] >= density[bin + 1] {
                tops.push(bin);
            }
        }
        tops.sort_by(|&a, &b| density[b].total_cmp(&density[a]));
        tops.truncate(MOST_TONES);

        let reach = NEIGHBOURHOOD * self.bins_per_cycle;
        let half_width = TONE_WIDTH * self.bins_per_cycle;
        let mut tones = Vec::new();
        for (rank, &bin) in tops.iter().enumerate() {
            // The nearest bins are so few that they are sometimes all low by chance, so a tone must
            // also stand out within twice the reach.
            if bin as f64 >= SLOWEST * self.bins_per_cycle
                && self.stands_out(bin as f64, reach)
                && self.stands_out(bin as f64, 2.0 * reach)
                && !tops[..rank].iter().any(|&higher| self.may_be_side_lobe(bin, higher))
                && let Some(top) = self.top_near(bin)
            {
                let span = (top - half_width) * self.spacing..(top + half_width) * self.spacing;
                tones.push(Band { frequency: top * self.spacing, span });
            }
        }
        tones
    }

    /// Whether `bin` is as low as the side lobes of the peak at `higher`, which fall with the sixth
    /// power of the distance.
    fn may_be_side_lobe(&self, bin: usize, higher: usize) -> bool {
        let cycles_apart = higher.abs_diff(bin) as f64 / self.bins_per_cycle;
        self.density[bin] < self.density[higher] * (MAIN_LOBE / cycles_apart).powi(6)
    }

    /// The peaks of the density's running mean over `width` cycles.
    fn resonances(&self, width: f64) -> Vec<Band> {
        let running = RunningMean::of(&self.density, (width * self.bins_per_cycle) as usize);
        let tops = running.clear_tops(width);

        let mut bands = Vec::new();
        for (index, &top) in tops.iter().enumerate() {
            // A band ends at the trough towards its neighbour, if not before.
            let previous = if index > 0 { tops[index - 1] } else { 0 };
            let next = tops.get(index + 1).copied().unwrap_or(running.heights.len());
            let trough_before = running.lowest(previous..top).unwrap_or(0);
            let trough_after = running.lowest(top..next).unwrap_or(top);
            let between_troughs = trough_before + 1..trough_after;

            let upper_half = running.bins_above(0.5, top, &between_troughs);
            let whole = running.bins_above(RESONANCE_FOOT, top, &between_troughs);
            bands.push(Band {
                frequency: self.centroid(self.bins(upper_half.start, upper_half.end)),
                span: whole.start * self.spacing..whole.end * self.spacing,
            });
        }
        bands
    }
}

/// A running mean of the density.
struct RunningMean {
    /// Only their ratios matter, so these are sums that are not divided by their count.
    heights: Vec<f64>,
    /// The bins from one height to the next.
    block: usize,
}

impl RunningMean {
    fn of(density: &[f64], bins: usize) -> Self {
        let block = bins / BLOCKS;
        let sums: Vec<f64> = density.chunks_exact(block).map(|bins| bins.iter().sum()).collect();
        Self { heights: sums.windows(BLOCKS).map(|sums| sums.iter().sum()).collect(), block }
    }

    /// The places of the peaks that noise would not make, if each mean is over `width` cycles.
    fn clear_tops(&self, width: f64) -> Vec<usize> {
        let heights = &self.heights;
        // The logarithm of a mean of n independent bins scatters by 1/√n.
        let scatter = (MAIN_LOBE / width).sqrt();
        let mut tops = Vec::new();
        for (top, &height) in heights.iter().enumerate() {
            let trough_before = trough_below(height, heights[..top].iter().rev());
            let trough_after = trough_below(height, heights[top + 1..].iter());
            // The top and the trough both scatter, which gives the √2.
            if (height / trough_before.max(trough_after)).ln() <= CLEAR * scatter * SQRT_2 {
                continue;
            }
            let surroundings = top / 2..(3 * top / 2 + 1).min(heights.len());
            let usual = median(heights[surroundings].to_vec());
            if (height / usual).ln() > (CLEAR * scatter).max(LN_2) {
                tops.push(top);
            }
        }
        tops
    }

    fn lowest(&self, places: Range<usize>) -> Option<usize> {
        places.min_by(|&a, &b| self.heights[a].total_cmp(&self.heights[b]))
    }

    /// The bins around `top` that are above this `fraction` of its height, no further out than `limits`.
    fn bins_above(&self, fraction: f64, top: usize, limits: &Range<usize>) -> Range<f64> {
        let level = fraction * self.heights[top];
        let mut first = top;
        while first > limits.start && self.heights[first - 1] > level {
            first -= 1;
        }
        let mut last = top;
        while last + 1 < limits.end && self.heights[last + 1] > level {
            last += 1;
        }
        self.middle_bin(first) - self.block as f64..self.middle_bin(last) + self.block as f64
    }

    fn middle_bin(&self, place: usize) -> f64 {
        ((place + BLOCKS / 2) * self.block) as f64
    }
}

/// The lowest of the `values` before the first that is above `height`; `height` if there are none.
fn trough_below<'a>(height: f64, values: impl Iterator<Item = &'a f64>) -> f64 {
    let mut lowest = height;
    for &value in values.take_while(|&&value| value <= height) {
        lowest = lowest.min(value);
    }
    lowest
}
