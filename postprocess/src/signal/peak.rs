//! A signal's dominant frequency, what puts it in doubt, and its other peaks.

use std::f64::consts::TAU;

use serde::{Deserialize, Serialize};

use super::thinned;
use crate::analysis::spectrum::{Band, Spectrum};
use crate::draw::{number, rounded};

/// Under this many cycles, a spectrum may not tell an oscillation from a drift.
pub const SLOW: f64 = 5.0;
/// Fewer cycles than this get a warning.
const FEW_CYCLES: f64 = 10.0;

/// The most peaks that are listed, and the least power of one beside the strongest.
const MOST_LISTED: usize = 10;
const LEAST_LISTED: f64 = 1e-4;

/// One of a spectrum's peaks.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
pub struct ListedPeak {
    pub frequency: f64,
    /// The variance under it.
    pub power: f64,
}

fn power_of(band: &Band, spectrum: &Spectrum) -> f64 {
    spectrum.variance(band.span.start, band.span.end)
}

/// The peaks of `spectrum`, strongest first. The `dominant` one is among them.
pub fn list(spectrum: &Spectrum, dominant: Option<f64>) -> Vec<ListedPeak> {
    let mut bands = spectrum.bands();
    if let Some(frequency) = dominant
        && let Some(own) = bands.iter_mut().find(|band| band.span.contains(&frequency))
    {
        own.frequency = frequency;
    }
    let listed =
        |band: &Band| ListedPeak { frequency: band.frequency, power: power_of(band, spectrum) };
    let mut peaks: Vec<ListedPeak> = bands.iter().map(listed).collect();
    let strongest = peaks.iter().map(|peak| peak.power).fold(0.0, f64::max);
    peaks.retain(|peak| peak.power >= LEAST_LISTED * strongest);
    if let Some(frequency) = dominant
        && peaks.iter().all(|peak| peak.frequency != frequency)
    {
        peaks.push(listed(&Band { frequency, span: 0.5 * frequency..1.5 * frequency }));
    }
    peaks.sort_by(|a, b| b.power.total_cmp(&a.power));
    peaks.truncate(MOST_LISTED);
    peaks
}

/// The stronger peak's frequency, if what looks like one band about `centre` is several.
fn strongest_of_several(spectrum: &Spectrum, centre: f64) -> Option<f64> {
    let mut near = spectrum.bands();
    near.retain(|band| (band.frequency / centre - 1.0).abs() < 0.3);
    near.sort_by(|a, b| power_of(b, spectrum).total_cmp(&power_of(a, spectrum)));
    if near.len() > 1 { Some(near[0].frequency) } else { None }
}

pub struct Peak {
    pub frequency: f64,
    pub warnings: Vec<String>,
}

impl Peak {
    /// `spectrum` is that of `values`, which are `interval` apart.
    pub fn of(values: &[f64], interval: f64, spectrum: &Spectrum) -> Option<Self> {
        let duration = values.len() as f64 * interval;
        let show = |value: f64| number(rounded(value, 3));
        let (clear, mut warnings) = (spectrum.clear_peak(), Vec::new());

        let hides_in_drift =
            spectrum.is_highest_under(SLOW) && (clear.is_none() || clear != spectrum.peak());
        let slow = hides_in_drift.then(|| fitted_cycles(values)).flatten();
        let broad = || {
            let is_line = clear.is_some_and(|frequency| spectrum.is_line(frequency));
            let centre = if is_line { None } else { spectrum.broad_peak() }?;
            clear.is_none_or(|clear| (clear / centre - 1.0).abs() < 0.3).then_some(centre)
        };
        let frequency = if let Some(cycles) = slow {
            warnings.extend(clear.map(|faster| {
                format!(
                    "The dominant frequency may be a drift's. A weaker peak lies at {}.",
                    show(faster)
                )
            }));
            cycles / duration
        } else if let Some(centre) = broad() {
            warnings.push(
                "The peak is broad, so the dominant frequency is only the centre of a band.".into(),
            );
            strongest_of_several(spectrum, centre).unwrap_or(centre)
        } else {
            // A drift can leave the highest band alone to be seen.
            clear.or_else(|| Some(list(spectrum, None).first()?.frequency))?
        };

        if frequency * duration < FEW_CYCLES {
            warnings.push(format!(
                "The analysed part has few cycles, about {}, so every result is rough. Record a longer signal.",
                number(rounded(frequency * duration, 2))
            ));
        }
        if is_one_event(values) {
            warnings.push(
                "Most of the variance lies in one short event, so the peaks need not be oscillations. Leave it \
                 out with --from or --to."
                    .into(),
            );
        }
        let slower = spectrum.variance(0.0, 0.5 * frequency);
        let own = spectrum.variance(0.5 * frequency, 1.5 * frequency);
        if slower > own {
            warnings.push(format!(
                "A drift or a slower oscillation has {} times the amplitude of the peak at {}. A longer signal would tell which it is.",
                number(rounded((slower / own).sqrt(), 2)),
                show(frequency)
            ));
        }
        if frequency * interval > 1.0 / 3.0 {
            warnings.push("A period has under three samples, so the dominant frequency may be an alias of a higher one.".into());
        }
        Some(Self { frequency, warnings })
    }
}

/// Whether a tenth of the record holds most of its variance. The spectrum of a pulse has lobes.
fn is_one_event(values: &[f64]) -> bool {
    let mean = values.iter().sum::<f64>() / values.len() as f64;
    let squares: Vec<f64> = values.iter().map(|value| (value - mean).powi(2)).collect();
    let twentieths: Vec<f64> =
        squares.chunks(values.len().div_ceil(20)).map(|part| part.iter().sum()).collect();
    let total: f64 = twentieths.iter().sum();
    twentieths.windows(2).any(|pair| pair[0] + pair[1] > 0.7 * total)
}

/// The cycles of the slow sine that fits best by least squares, if it fits better than a drift might.
fn fitted_cycles(values: &[f64]) -> Option<f64> {
    let centred = |mut values: Vec<f64>| {
        let mean = values.iter().sum::<f64>() / values.len() as f64;
        values.iter_mut().for_each(|value| *value -= mean);
        values
    };
    let dot = |a: &[f64], b: &[f64]| a.iter().zip(b).map(|(a, b)| a * b).sum::<f64>();
    // Means over blocks leave out noise and ripple.
    let stride = (values.len() / 64).max(1);
    let means = centred(thinned(values, stride));
    let explained = |cycles: f64| {
        let rate = TAU * cycles * stride as f64 / values.len() as f64;
        let [sine, cosine] = [f64::sin, f64::cos]
            .map(|wave| centred((0..means.len()).map(|n| wave(rate * n as f64)).collect()));
        let (ss, cc, sc) = (dot(&sine, &sine), dot(&cosine, &cosine), dot(&sine, &cosine));
        let (s, c) = (dot(&sine, &means), dot(&cosine, &means));
        (cc * s * s - 2.0 * sc * s * c + ss * c * c) / (ss * cc - sc * sc) / dot(&means, &means)
    };
    let tried = (250..).map(|n| 0.002 * f64::from(n)).take_while(|&cycles| cycles < SLOW + 0.5);
    let (cycles, share) =
        tried.map(|cycles| (cycles, explained(cycles))).max_by(|a, b| a.1.total_cmp(&b.1))?;
    // The fewer the cycles, the more easily a drift passes for them.
    let needed = match cycles {
        ..0.95 => return None,
        ..1.4 => 0.97,
        ..1.9 => 0.8,
        _ => 0.6,
    };
    (share > needed).then_some(cycles)
}

#[cfg(test)]
mod tests {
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
