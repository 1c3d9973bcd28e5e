//! The power spectrum of evenly spaced values.

mod bands;

use std::f64::consts::LN_2;
use std::iter::successors;
use std::ops::Range;

use wakelab_controller::{smooth_mean, smooth_weight};
use wakelab_numerics::forward_transform;

use super::measures::median;
pub use bands::Band;

/// Zeros lengthen the series at least this many times, so that a peak spans several bins.
const PADDING: usize = 4;
/// A drawn spectrum has this many points for each factor of ten in frequency, at most.
const DRAWN_PER_DECADE: f64 = 250.0;

/// One periodogram, under a Hann window.
pub struct Spectrum {
    /// The one-sided density in each bin. Its integral is the variance.
    density: Vec<f64>,
    /// The frequency from one bin to the next.
    spacing: f64,
    /// The bin of one cycle in the whole series.
    one_cycle: f64,
}

impl Spectrum {
    pub fn of(values: &[f64], interval: f64) -> Self {
        let (mean, padded) = (smooth_mean(values), (PADDING * values.len()).next_power_of_two());
        let transform = forward_transform(padded);
        let (mut signal, mut bins) = (transform.make_input_vec(), transform.make_output_vec());
        for (index, (slot, value)) in signal.iter_mut().zip(values).enumerate() {
            *slot = smooth_weight(index, values.len()) * (value - mean);
        }
        transform.process(&mut signal, &mut bins).expect("the lengths are the plan's");
        // The window's mean square is 3/8.
        let scale = 2.0 * interval / (0.375 * values.len() as f64);
        Self {
            density: bins.iter().map(|bin| scale * bin.norm_sqr()).collect(),
            spacing: 1.0 / (padded as f64 * interval),
            one_cycle: padded as f64 / values.len() as f64,
        }
    }

    /// The frequency of the highest point; none if the series holds under two cycles of it.
    pub fn peak(&self) -> Option<f64> {
        self.highest_from(1)
            .filter(|&bin| bin >= 2.0 * self.one_cycle)
            .map(|bin| bin * self.spacing)
    }

    /// The frequency of the highest point beyond any drift, if noise would not reach that high.
    pub fn clear_peak(&self) -> Option<f64> {
        // A drift's density falls with the frequency, and ends where it rises well above its least.
        let mut least = f64::INFINITY;
        let past_drift = (self.one_cycle as usize..self.density.len()).find(|&bin| {
            least = least.min(self.density[bin]);
            self.density[bin] > 10.0 * least
        })?;
        let bin = self.highest_from(past_drift)?;
        let reach = (0.5 * bin).max(12.0 * self.one_cycle);
        let height = self.density[bin.round() as usize];
        // The window's side lobes make small peaks beside a drift.
        let drift = self.density[..past_drift].iter().fold(0.0, |most, &density| density.max(most));
        (self.stands_out(bin, reach) && height > drift * (2.0 * self.one_cycle / bin).powi(6))
            .then_some(bin * self.spacing)
    }

    /// Whether the highest point lies under this many cycles in the whole series.
    pub fn is_highest_under(&self, cycles: f64) -> bool {
        let (slow, fast) = self.density.split_at(self.bins(0.0, cycles * self.one_cycle).end);
        let highest = |part: &[f64]| part.iter().copied().fold(0.0, f64::max);
        highest(slow) > highest(fast)
    }

    /// The variance between two frequencies.
    pub fn variance(&self, low: f64, high: f64) -> f64 {
        let bins = self.bins(low / self.spacing, high / self.spacing);
        self.density[bins].iter().sum::<f64>() * self.spacing
    }

    /// Whether a peak stands far above even its nearest neighbours, as a steady tone does.
    pub fn is_line(&self, frequency: f64) -> bool {
        self.stands_out(frequency / self.spacing, 12.0 * self.one_cycle)
    }

    /// The centre of the highest band that stands above the bands on both its sides. Turbulence
    /// spreads a peak over many bins, of which each is too noisy to show it alone.
    pub fn broad_peak(&self) -> Option<f64> {
        let mean = |low: f64, high: f64| {
            let band = &self.density[self.bins(low, high)];
            // Under the window, bins two cycles apart are about independent.
            let independent = band.len() as f64 / (2.0 * self.one_cycle);
            (band.iter().sum::<f64>() / band.len() as f64, independent)
        };
        // A drift can be far larger than any band, and must not hide it.
        let whole: f64 = self.density[self.bins(4.0 * self.one_cycle, f64::MAX)].iter().sum();
        let prominent = |bin: f64| {
            let (height, count) = mean(0.87 * bin, 1.13 * bin);
            // The logarithm of a mean of n bins scatters by 1/√n.
            let is_above = |(side, side_count): (f64, f64)| {
                let scatter = (1.0 / count + 1.0 / side_count).sqrt();
                (height / side).ln() > (4.0 * scatter).max(LN_2)
            };
            let matters = height * 0.26 * bin > 0.01 * whole;
            let sides = [[0.25, 0.6], [1.4, 2.0]];
            (matters && sides.iter().all(|[low, high]| is_above(mean(low * bin, high * bin))))
                .then_some((bin, height))
        };
        let walk = |from: f64, factor: f64| successors(Some(from), move |bin| Some(bin * factor));
        let centres = walk(16.0 * self.one_cycle, 1.03);
        let centres = centres.take_while(|bin| 1.5 * bin < self.density.len() as f64);
        let (top, height) = centres.filter_map(prominent).max_by(|a, b| a.1.total_cmp(&b.1))?;

        // The centroid between the half-power points.
        let is_high = |bin: &f64| mean(0.92 * bin, 1.08 * bin).0 > 0.5 * height;
        let edge = |factor: f64| walk(top, factor).take(60).filter(is_high).last();
        let bins = self.bins(edge(0.99)?.min(0.87 * top), edge(1.01)?.max(1.13 * top));
        let moment: f64 = bins.clone().map(|bin| bin as f64 * self.density[bin]).sum();
        Some(self.spacing * moment / self.density[bins].iter().sum::<f64>())
    }

    fn bins(&self, low: f64, high: f64) -> Range<usize> {
        let [low, high] = [low, high].map(|bin| (bin as usize).min(self.density.len()));
        low..high
    }

    /// Whether noise like that within `reach` of a bin would not rise as high as it does.
    fn stands_out(&self, bin: f64, reach: f64) -> bool {
        let near = self.density[self.bins(bin - reach, bin + reach)].to_vec();
        let floor = median(near);
        // The highest of n bins of noise is about log₂ n times their median.
        let by_chance = (self.density.len() as f64 / self.one_cycle).log2().max(5.0);
        self.density[bin.round() as usize] > 4.0 * by_chance * floor
    }

    fn highest_from(&self, first: usize) -> Option<f64> {
        let density = &self.density;
        let peak = (first..density.len() - 1).max_by(|&a, &b| density[a].total_cmp(&density[b]))?;
        self.top_near(peak)
    }

    /// Where between the bins the peak at this one lies.
    fn top_near(&self, peak: usize) -> Option<f64> {
        // The window's peak is close to a Gaussian, whose logarithm is a parabola.
        let [below, at, above] = [peak - 1, peak, peak + 1].map(|bin| self.density[bin].ln());
        let offset = 0.5 * (below - above) / (below - 2.0 * at + above);
        (offset.abs() <= 1.0).then_some(peak as f64 + offset)
    }

    /// Whether a bin lies between side lobes of the window, which would then look like peaks.
    fn is_in_notch(&self, bin: usize) -> bool {
        let (own, width) = (self.density[bin], self.one_cycle.ceil() as usize);
        let is_lower = |density: &&f64| **density <= own;
        let below = self.density[..bin].iter().rev().take(width).take_while(is_lower).count();
        below + self.density[bin + 1..].iter().take(width).take_while(is_lower).count() < width
    }

    /// Frequency and density for a logarithmic axis: each point is the highest of a narrow band.
    pub fn outline(&self) -> Vec<[f64; 2]> {
        let (mut points, mut first) = (Vec::new(), self.one_cycle.ceil() as usize);
        while first < self.density.len() {
            let end = (first as f64 * 10_f64.powf(1.0 / DRAWN_PER_DECADE)).ceil() as usize;
            let band = first..end.min(self.density.len());
            let highest = band
                .max_by(|&a, &b| self.density[a].total_cmp(&self.density[b]))
                .filter(|&bin| !self.is_in_notch(bin));
            points.extend(highest.map(|bin| [bin as f64 * self.spacing, self.density[bin]]));
            first = end;
        }
        points
    }
}

#[cfg(test)]
mod tests {
    use rand::RngExt;

    use super::*;

    fn noise(seed: u64, count: usize) -> Vec<f64> {
        let mut rng = wakelab_controller::stream(seed, "noise");
        (0..count).map(|_| rng.random_range(-1.0..1.0)).collect()
    }

    #[test]
    fn the_density_adds_up_to_the_variance() {
        let sine: Vec<f64> = (0..3000).map(|n| 7.0 + 2.0 * (0.37 * f64::from(n)).sin()).collect();
        let spectrum = Spectrum::of(&sine, 0.02);
        assert!((spectrum.density.iter().sum::<f64>() * spectrum.spacing - 2.0).abs() < 1e-4);
    }

    #[test]
    fn the_outline_of_a_sine_has_one_peak() {
        let sine: Vec<f64> = (0..133).map(|n| (0.39 * f64::from(n)).sin()).collect();
        let outline = Spectrum::of(&sine, 1.0).outline();
        let is_peak = |row: &&[[f64; 2]]| row[1][1] > row[0][1].max(row[2][1]).max(1e-3);
        assert_eq!(outline.windows(3).filter(is_peak).count(), 1);
    }

    #[test]
    fn noise_and_drift_have_no_clear_peak_and_hide_none() {
        for seed in 0..20 {
            let count = 200 + 997 * seed as usize;
            let with = |more: &dyn Fn(f64) -> f64| {
                let noisy = |(n, noise): (usize, f64)| noise + more(n as f64);
                let values: Vec<f64> =
                    noise(seed, count).into_iter().enumerate().map(noisy).collect();
                Spectrum::of(&values, 0.5).clear_peak()
            };
            let drift = |n: f64| 8.0 * n / count as f64;
            assert_eq!((with(&|_| 0.0), with(&drift)), (None, None), "seed {seed}");
            let found = with(&|n| drift(n) + 1.5 * (0.6 * n).sin()).unwrap();
            assert!((found * std::f64::consts::PI / 0.6 - 1.0).abs() < 0.01, "seed {seed}");
        }
    }
}
