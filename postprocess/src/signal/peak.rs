//! A signal's dominant frequency, what puts it in doubt, and its other peaks.

use serde::{Deserialize, Serialize};

use super::blocks::mean;
use super::slow_sine::{SLOW, fitted_cycles};
use crate::analysis::spectrum::{Band, Spectrum};
use crate::draw::{number, rounded};

/// Fewer cycles than this get a warning.
const FEW_CYCLES: f64 = 10.0;
/// A frequency within this fraction of a broad peak's centre belongs to that peak.
const NEAR_CENTRE: f64 = 0.3;
/// The most peaks that are listed.
const MOST_LISTED: usize = 10;
/// A listed peak has at least this fraction of the strongest one's power.
const LEAST_LISTED: f64 = 1e-4;

/// One of a spectrum's peaks.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
pub struct ListedPeak {
    pub frequency: f64,
    /// The variance under the peak.
    pub power: f64,
}

impl ListedPeak {
    fn of(band: &Band, spectrum: &Spectrum) -> Self {
        Self { frequency: band.frequency, power: spectrum.variance(band.span.start, band.span.end) }
    }
}

/// The peaks of `spectrum`, strongest first. The `dominant` one is among them.
pub fn list(spectrum: &Spectrum, dominant: Option<f64>) -> Vec<ListedPeak> {
    let bands = spectrum.bands();
    let mut peaks: Vec<_> = bands.iter().map(|band| ListedPeak::of(band, spectrum)).collect();
    if let Some(frequency) = dominant
        && let Some(own) = bands.iter().position(|band| band.span.contains(&frequency))
    {
        peaks[own].frequency = frequency;
    }
    let strongest = peaks.iter().map(|peak| peak.power).fold(0.0, f64::max);
    peaks.retain(|peak| peak.power >= LEAST_LISTED * strongest);
    if let Some(frequency) = dominant
        && peaks.iter().all(|peak| peak.frequency != frequency)
    {
        peaks.push(ListedPeak { frequency, power: power_around(spectrum, frequency) });
    }
    peaks.sort_by(|a, b| b.power.total_cmp(&a.power));
    peaks.truncate(MOST_LISTED);
    peaks
}

/// The variance from half a frequency to halfway to its second harmonic.
fn power_around(spectrum: &Spectrum, frequency: f64) -> f64 {
    spectrum.variance(0.5 * frequency, 1.5 * frequency)
}

/// The dominant frequency, and what puts it in doubt.
pub struct Peak {
    pub frequency: f64,
    pub warnings: Vec<String>,
}

impl Peak {
    /// `spectrum` is that of `values`, which are `interval` apart.
    pub fn of(values: &[f64], interval: f64, spectrum: &Spectrum) -> Option<Self> {
        let mut peak = Self::find(values, interval, spectrum)?;
        peak.add_doubts(values, interval, spectrum);
        Some(peak)
    }

    /// Tries a slow sine, a broad peak, a clear peak and the strongest band, in that order.
    fn find(values: &[f64], interval: f64, spectrum: &Spectrum) -> Option<Self> {
        let clear = spectrum.clear_peak();

        let may_hide_in_drift =
            spectrum.is_highest_under(SLOW) && (clear.is_none() || clear != spectrum.peak());
        if may_hide_in_drift && let Some(cycles) = fitted_cycles(values) {
            let mut warnings = Vec::new();
            if let Some(faster) = clear {
                warnings.push(format!(
                    "The dominant frequency may be a drift's. A weaker peak lies at {}.",
                    number(rounded(faster, 3))
                ));
            }
            let duration = values.len() as f64 * interval;
            return Some(Self { frequency: cycles / duration, warnings });
        }

        let is_line = clear.is_some_and(|frequency| spectrum.is_line(frequency));
        if !is_line
            && let Some(centre) = spectrum.broad_peak()
            && clear.is_none_or(|frequency| is_near(frequency, centre))
        {
            let warning =
                "The peak is broad, so the dominant frequency is only the centre of a band.";
            let frequency = strongest_of_several(spectrum, centre).unwrap_or(centre);
            return Some(Self { frequency, warnings: vec![warning.into()] });
        }

        let frequency = match clear {
            Some(frequency) => frequency,
            // Beside a drift, a peak may not be clear and still be found as a band.
            None => list(spectrum, None).first()?.frequency,
        };
        Some(Self { frequency, warnings: Vec::new() })
    }

    fn add_doubts(&mut self, values: &[f64], interval: f64, spectrum: &Spectrum) {
        let duration = values.len() as f64 * interval;
        let cycles = self.frequency * duration;
        if cycles < FEW_CYCLES {
            self.warnings.push(format!(
                "The analysed part has few cycles, about {}, so every result is rough. Record a longer signal.",
                number(rounded(cycles, 2))
            ));
        }
        if is_one_event(values) {
            self.warnings.push(
                "Most of the variance lies in one short event, so the peaks need not be oscillations. Leave it \
                 out with --from or --to."
                    .into(),
            );
        }
        let slower = spectrum.variance(0.0, 0.5 * self.frequency);
        let own = power_around(spectrum, self.frequency);
        if slower > own {
            self.warnings.push(format!(
                "A drift or a slower oscillation has {} times the amplitude of the peak at {}. A longer signal would tell which it is.",
                number(rounded((slower / own).sqrt(), 2)),
                number(rounded(self.frequency, 3))
            ));
        }
        if self.frequency * interval > 1.0 / 3.0 {
            self.warnings.push("A period has under three samples, so the dominant frequency may be an alias of a higher one.".into());
        }
    }
}

/// The period of the dominant frequency, in samples.
pub fn period_of(values: &[f64]) -> Option<f64> {
    let peak = Peak::find(values, 1.0, &Spectrum::of(values, 1.0))?;
    Some(1.0 / peak.frequency)
}

fn is_near(frequency: f64, centre: f64) -> bool {
    (frequency / centre - 1.0).abs() < NEAR_CENTRE
}

/// The strongest peak's frequency, if what looks like one broad peak about `centre` is several.
fn strongest_of_several(spectrum: &Spectrum, centre: f64) -> Option<f64> {
    let mut near = Vec::new();
    for band in spectrum.bands() {
        if is_near(band.frequency, centre) {
            near.push(ListedPeak::of(band, spectrum));
        }
    }
    near.sort_by(|a, b| b.power.total_cmp(&a.power));
    if near.len() > 1 { Some(near[0].frequency) } else { None }
}

/// Whether a tenth of the record holds most of its variance. The spectrum of such a pulse has lobes,
/// which look like peaks.
fn is_one_event(values: &[f64]) -> bool {
    const MOST: f64 = 0.7;
    let mean = mean(values);
    let squares: Vec<f64> = values.iter().map(|value| (value - mean).powi(2)).collect();
    let twentieths: Vec<f64> =
        squares.chunks(values.len().div_ceil(20)).map(|part| part.iter().sum()).collect();
    let total: f64 = twentieths.iter().sum();
    twentieths.windows(2).any(|pair| pair[0] + pair[1] > MOST * total)
}

#[cfg(test)]
mod tests {
    use std::f64::consts::TAU;

    use rand::RngExt;

    use super::*;

    fn peak(values: &[f64]) -> Option<Peak> {
        Peak::of(values, 1.0, &Spectrum::of(values, 1.0))
    }

    /// White noise through the filter y[n] = a y[n-1] + b y[n-2] + noise.
    fn filtered(seed: u64, count: usize, [a, b]: [f64; 2]) -> Vec<f64> {
        let (mut rng, mut past) = (wakelab_controller::stream(seed, "noise"), [0.0; 2]);
        let next = |_| {
            past = [a * past[0] + b * past[1] + rng.random_range(-1.0..1.0), past[0]];
            past[0]
        };
        (0..count).map(next).collect()
    }

    #[test]
    fn a_few_cycles_outweigh_a_ripple() {
        for tenths in 11..80 {
            let rate = TAU * f64::from(tenths) / 5e3;
            let wave = |n: f64| (rate * n + f64::from(tenths)).sin() + 0.04 * n.sin();
            let found = peak(&(0..500).map(f64::from).map(wave).collect::<Vec<_>>()).unwrap();
            assert!((TAU * found.frequency / rate - 1.0).abs() < 0.02, "{tenths} tenths");
            assert!(found.warnings.concat().contains("few cycles"), "{tenths} tenths");
        }
    }

    #[test]
    fn a_ripple_on_a_greater_drift_is_in_doubt() {
        let values: Vec<f64> =
            (0..500).map(f64::from).map(|n| n / 100.0 + 0.04 * n.sin()).collect();
        let found = peak(&values).unwrap();
        assert!((TAU * found.frequency - 1.0).abs() < 0.01);
        assert!(found.warnings.concat().contains("A drift"));
    }

    #[test]
    fn the_lobes_of_a_pulse_are_in_doubt() {
        let mut with_peak = 0;
        for width in [5, 20, 60] {
            let mut values: Vec<f64> =
                (0..2000).map(|n| 0.1 * (0.7 * f64::from(n)).sin()).collect();
            values[900..900 + width].iter_mut().for_each(|value| *value += 5.0);
            let found = peak(&values);
            with_peak += usize::from(found.is_some());
            assert!(found.is_none_or(|found| found.warnings.concat().contains("one short event")));
        }
        assert!(with_peak > 0);
    }

    #[test]
    fn a_resonance_in_noise_has_a_broad_peak() {
        for seed in 0..40 {
            let frequency = 0.03 + 0.004 * seed as f64;
            let values = resonance(seed, frequency, 0.8);
            let found = peak(&values).unwrap();
            assert_eq!(
                list(&Spectrum::of(&values, 1.0), Some(found.frequency)).len(),
                1,
                "seed {seed}"
            );
            assert!((found.frequency / frequency - 1.0).abs() < 0.06, "seed {seed}");
            assert!(found.warnings.concat().contains("broad"), "seed {seed}");
        }
    }

    fn resonance(seed: u64, frequency: f64, width: f64) -> Vec<f64> {
        let radius = (-width * frequency).exp();
        filtered(seed, 8192, [2.0 * radius * (TAU * frequency).cos(), -radius * radius])
    }

    #[test]
    fn two_resonances_are_two_peaks_with_or_without_a_drift() {
        for seed in 0..30 {
            let [strong, weak] = [0.12, 0.12 * (1.15 + 0.004 * seed as f64)];
            let (first, second) =
                (resonance(seed, strong, 0.03), resonance(100 + seed, weak, 0.03));
            let drift = 2000.0 * (seed % 2) as f64 / 8192.0;
            let values: Vec<f64> =
                (0..8192).map(|n| first[n] + 0.6 * second[n] + drift * n as f64).collect();
            let dominant = peak(&values).unwrap().frequency;
            let peaks = list(&Spectrum::of(&values, 1.0), Some(dominant));
            assert!(peaks.len() == 2 && peaks[0].frequency == dominant, "seed {seed}: {peaks:?}");
            for (found, exact) in peaks.iter().zip([strong, weak]) {
                assert!((found.frequency / exact - 1.0).abs() < 0.015, "seed {seed}: {peaks:?}");
            }
        }
    }

    #[test]
    fn each_tones_power_is_its_variance() {
        let wave = |n: f64| 2.0 * (0.3 * n).sin() + (0.33 * n).cos() + 0.1 * (1.7 * n).sin();
        let values: Vec<f64> = (0..2000).map(f64::from).map(wave).collect();
        let peaks = list(&Spectrum::of(&values, 1.0), None);
        assert_eq!(peaks.len(), 3, "{peaks:?}");
        for (found, [rate, power]) in peaks.iter().zip([[0.3, 2.0], [0.33, 0.5], [1.7, 0.005]]) {
            assert!((TAU * found.frequency / rate - 1.0).abs() < 1e-3, "{peaks:?}");
            assert!((found.power / power - 1.0).abs() < 0.01, "{peaks:?}");
        }
    }

    #[test]
    fn noise_of_any_colour_has_no_broad_peak() {
        for seed in 0..200 {
            let memory = [0.0, 0.5, 0.9, 0.99][seed as usize % 4];
            let noise = filtered(seed, 100 + 41 * seed as usize, [memory, 0.0]);
            let spectrum = Spectrum::of(&noise, 1.0);
            assert_eq!(
                (spectrum.broad_peak(), list(&spectrum, None)),
                (None, vec![]),
                "seed {seed}"
            );
        }
    }
}
