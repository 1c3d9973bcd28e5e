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
