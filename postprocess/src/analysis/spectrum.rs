//! The power spectrum of evenly spaced values.

use realfft::RealFftPlanner;
use wakelab_controller::{smooth_mean, smooth_weight};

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
        let transform = RealFftPlanner::new().plan_fft_forward(padded);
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
        let end = ((bin + reach) as usize).min(self.density.len());
        let mut near = self.density[(bin - reach).max(0.0) as usize..end].to_vec();
        let middle = near.len() / 2;
        let floor = *near.select_nth_unstable_by(middle, f64::total_cmp).1;
        // The highest of n bins of noise is about log₂ n times their median.
        let by_chance = (self.density.len() as f64 / self.one_cycle).log2().max(5.0);
        let height = self.density[bin.round() as usize];
        // The window's side lobes make small peaks beside a drift.
        let drift = self.density[..past_drift].iter().fold(0.0, |most, &density| density.max(most));
        (height > 4.0 * by_chance * floor && height > drift * (2.0 * self.one_cycle / bin).powi(6))
            .then_some(bin * self.spacing)
    }

    fn highest_from(&self, first: usize) -> Option<f64> {
        let density = &self.density;
        let peak = (first..density.len() - 1).max_by(|&a, &b| density[a].total_cmp(&density[b]))?;
        // The window's peak is close to a Gaussian, whose logarithm is a parabola.
        let [below, at, above] = [peak - 1, peak, peak + 1].map(|bin| density[bin].ln());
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
