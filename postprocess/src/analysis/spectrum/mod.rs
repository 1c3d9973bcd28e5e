//! The power spectrum of evenly spaced values.
//!
//! A position on the frequency axis is counted in bins, and may lie between two of them. Widths are
//! given in cycles of the whole series, which is the spectrum's own resolution.

mod bands;
mod broad_peak;
mod outline;

use std::ops::Range;
use std::sync::OnceLock;

use wakelab_controller::{smooth_mean, smooth_weight};
use wakelab_numerics::{forward_transform, median};

/// Zeros lengthen the series at least this many times, so that a peak spans several bins.
const PADDING: usize = 4;
/// The mean square of the Hann window.
const WINDOW_MEAN_SQUARE: f64 = 3.0 / 8.0;
/// The window's main lobe reaches this many cycles to each side of a tone. So bins that lie this
/// far apart are about independent, and a slower tone cannot be told from the mean.
const MAIN_LOBE: f64 = 2.0;
/// The nearest neighbours of a peak are the bins within this many cycles of it.
const NEIGHBOURHOOD: f64 = 12.0;
/// A peak is clear if it stands this many standard deviations of the noise above its surroundings.
const CLEAR: f64 = 4.0;

/// One periodogram, under a Hann window.
pub struct Spectrum {
    /// The one-sided density in each bin. Its integral is the variance.
    pub density: Vec<f64>,
    /// The frequency from one bin to the next.
    pub spacing: f64,
    /// The number of bins that one more cycle in the whole series moves a peak by.
    bins_per_cycle: f64,
    /// The bands are costly to find, so they are found when they are first asked for, and kept.
    bands: OnceLock<Vec<Band>>,
}

/// The frequencies of one peak.
#[derive(Clone, Debug)]
pub struct Band {
    /// The frequency of a tone's top, or the centre of a resonance's upper half.
    pub frequency: f64,
    /// The peak's lowest and highest frequency.
    pub span: Range<f64>,
}

impl Spectrum {
    /// The spectrum of `values` that are `interval` apart, without their mean.
    pub fn of(values: &[f64], interval: f64) -> Self {
        let mean = smooth_mean(values);
        let padded_length = (PADDING * values.len()).next_power_of_two();
        let transform = forward_transform(padded_length);
        let mut windowed = transform.make_input_vec();
        for (index, value) in values.iter().enumerate() {
            windowed[index] = smooth_weight(index, values.len()) * (value - mean);
        }
        let mut modes = transform.make_output_vec();
        transform.process(&mut windowed, &mut modes).expect("the lengths are the plan's");
        let scale = 2.0 * interval / (WINDOW_MEAN_SQUARE * values.len() as f64);
        Self {
            density: modes.iter().map(|mode| scale * mode.norm_sqr()).collect(),
            spacing: 1.0 / (padded_length as f64 * interval),
            bins_per_cycle: padded_length as f64 / values.len() as f64,
            bands: OnceLock::new(),
        }
    }

    /// The frequency of the highest point; none if the series holds under two cycles of it.
    pub fn peak(&self) -> Option<f64> {
        let bin = self.highest_from(1)?;
        if bin >= MAIN_LOBE * self.bins_per_cycle { Some(bin * self.spacing) } else { None }
    }

    /// The frequency of the highest point beyond any drift, if noise would not reach that high.
    pub fn clear_peak(&self) -> Option<f64> {
        let drift_end = self.end_of_drift()?;
        let bin = self.highest_from(drift_end)?;
        let reach = (0.5 * bin).max(NEIGHBOURHOOD * self.bins_per_cycle);
        // The window's side lobes make small peaks beside a drift. Their density falls with the
        // sixth power of the distance.
        let drift = highest(&self.density[..drift_end]);
        let side_lobe = drift * (MAIN_LOBE * self.bins_per_cycle / bin).powi(6);
        if self.stands_out(bin, reach) && self.density[bin.round() as usize] > side_lobe {
            Some(bin * self.spacing)
        } else {
            None
        }
    }

    /// A drift's density falls with the frequency. This is the first bin that is well above the least
    /// density before it.
    fn end_of_drift(&self) -> Option<usize> {
        const WELL_ABOVE: f64 = 10.0;
        let mut least = f64::INFINITY;
        for bin in self.bins_per_cycle as usize..self.density.len() {
            least = least.min(self.density[bin]);
            if self.density[bin] > WELL_ABOVE * least {
                return Some(bin);
            }
        }
        None
    }

    /// Whether the highest point lies under this many cycles in the whole series.
    pub fn is_highest_under(&self, cycles: f64) -> bool {
        let slow_bins = self.bins(0.0, cycles * self.bins_per_cycle);
        let (slow, fast) = self.density.split_at(slow_bins.end);
        highest(slow) > highest(fast)
    }

    /// The variance between two frequencies.
    pub fn variance(&self, low: f64, high: f64) -> f64 {
        let bins = self.bins(low / self.spacing, high / self.spacing);
        self.density[bins].iter().sum::<f64>() * self.spacing
    }

    /// Whether a peak stands far above even its nearest neighbours, as a steady tone does.
    pub fn is_line(&self, frequency: f64) -> bool {
        self.stands_out(frequency / self.spacing, NEIGHBOURHOOD * self.bins_per_cycle)
    }

    /// The bins between two positions, as far as the spectrum has them.
    fn bins(&self, low: f64, high: f64) -> Range<usize> {
        let count = self.density.len();
        (low as usize).min(count)..(high as usize).min(count)
    }

    /// The frequency of the density's centroid over these bins.
    fn centroid(&self, bins: Range<usize>) -> f64 {
        let moment: f64 = bins.clone().map(|bin| bin as f64 * self.density[bin]).sum();
        self.spacing * moment / self.density[bins].iter().sum::<f64>()
    }

    /// Whether noise like that within `reach` of a bin would not rise as high as the bin does.
    fn stands_out(&self, bin: f64, reach: f64) -> bool {
        const SAFETY_FACTOR: f64 = 4.0;
        let floor = median(self.density[self.bins(bin - reach, bin + reach)].to_vec());
        // The highest of n bins of noise is about log₂ n times their median. A short spectrum is
        // held to the bar of 32 bins.
        let by_chance = (self.density.len() as f64 / self.bins_per_cycle).log2().max(5.0);
        self.density[bin.round() as usize] > SAFETY_FACTOR * by_chance * floor
    }

    /// The bin with the highest density among these.
    fn highest_bin(&self, bins: Range<usize>) -> Option<usize> {
        bins.max_by(|&a, &b| self.density[a].total_cmp(&self.density[b]))
    }

    /// The position of the highest peak from the bin `first` on.
    fn highest_from(&self, first: usize) -> Option<f64> {
        let peak = self.highest_bin(first..self.density.len() - 1)?;
        self.top_near(peak)
    }

    /// Where between the bins the peak at this one lies.
    fn top_near(&self, peak: usize) -> Option<f64> {
        // The window's peak is close to a Gaussian, whose logarithm is a parabola.
        let below = self.density[peak - 1].ln();
        let at = self.density[peak].ln();
        let above = self.density[peak + 1].ln();
        let offset = 0.5 * (below - above) / (below - 2.0 * at + above);
        if offset.abs() <= 1.0 { Some(peak as f64 + offset) } else { None }
    }
}

/// The highest of some densities, or zero if there are none.
fn highest(densities: &[f64]) -> f64 {
    densities.iter().copied().fold(0.0, f64::max)
}
