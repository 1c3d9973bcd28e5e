//! The centre of a broad peak. Turbulence spreads a peak over many bins, of which each is too noisy
//! to show it alone, so means over bands of bins are compared.

use std::f64::consts::LN_2;
use std::ops::Range;

use super::{CLEAR, MAIN_LOBE, Spectrum};

/// The band that is tried as a peak, in multiples of its centre, and its width.
const PEAK_BAND: Range<f64> = 0.87..1.13;
const PEAK_WIDTH: f64 = 0.26;
/// The bands on its two sides, which it must stand above.
const SIDE_BANDS: [Range<f64>; 2] = [0.25..0.6, 1.4..2.0];
/// The narrower band over which the density is smoothed to find the half-power points.
const SMOOTHING_BAND: Range<f64> = 0.92..1.08;
/// The first centre that is tried, in cycles, and the ratio of each further one to the last.
const SLOWEST_CENTRE: f64 = 16.0;
const CENTRE_RATIO: f64 = 1.03;
/// A peak holds at least this share of the variance.
const LEAST_SHARE: f64 = 0.01;
/// That variance leaves out what has under this many cycles, since a drift can be far larger than
/// any peak and must not hide it.
const DRIFT_CYCLES: f64 = 4.0;
/// A half-power point is sought in this many steps of 1% from the top.
const EDGE_STEPS: usize = 60;

/// The mean of the density over a band.
struct BandMean {
    density: f64,
    /// How many independent bins the band holds.
    independent_bins: f64,
}

impl BandMean {
    /// Whether this is at least twice as high as `other`, and by more than noise would make it.
    fn is_clearly_above(&self, other: &Self) -> bool {
        // The logarithm of a mean of n bins scatters by 1/√n.
        let scatter = (1.0 / self.independent_bins + 1.0 / other.independent_bins).sqrt();
        (self.density / other.density).ln() > (CLEAR * scatter).max(LN_2)
    }
}

impl Spectrum {
    /// The frequency of the highest band that stands above the bands on both its sides. It is the
    /// centroid between the half-power points.
    pub fn broad_peak(&self) -> Option<f64> {
        let top = self.highest_prominent_centre()?;
        let half_power = 0.5 * self.mean_around(top, &PEAK_BAND).density;
        let low = self.furthest_above(half_power, top, 0.99)?.min(PEAK_BAND.start * top);
        let high = self.furthest_above(half_power, top, 1.01)?.max(PEAK_BAND.end * top);
        Some(self.centroid(self.bins(low, high)))
    }

    fn highest_prominent_centre(&self) -> Option<f64> {
        let beyond_drift = self.bins(DRIFT_CYCLES * self.bins_per_cycle, f64::MAX);
        let total: f64 = self.density[beyond_drift].iter().sum();
        let mut best_centre = None;
        let mut best_density = 0.0;
        let mut centre = SLOWEST_CENTRE * self.bins_per_cycle;
        // The start of the upper side band must lie within the spectrum.
        while 1.5 * centre < self.density.len() as f64 {
            let peak = self.mean_around(centre, &PEAK_BAND);
            let matters = peak.density * PEAK_WIDTH * centre > LEAST_SHARE * total;
            let is_above = |side| peak.is_clearly_above(&self.mean_around(centre, side));
            if matters && SIDE_BANDS.iter().all(is_above) && peak.density >= best_density {
                best_centre = Some(centre);
                best_density = peak.density;
            }
            centre *= CENTRE_RATIO;
        }
        best_centre
    }

    /// The last position at which the smoothed density is above `level`, going from `top` in steps
    /// that multiply the position by `ratio`.
    fn furthest_above(&self, level: f64, top: f64, ratio: f64) -> Option<f64> {
        let mut furthest = None;
        let mut position = top;
        for _ in 0..EDGE_STEPS {
            if self.mean_around(position, &SMOOTHING_BAND).density > level {
                furthest = Some(position);
            }
            position *= ratio;
        }
        furthest
    }

    /// The mean over a `band` that is given in multiples of `centre`.
    fn mean_around(&self, centre: f64, band: &Range<f64>) -> BandMean {
        let densities = &self.density[self.bins(band.start * centre, band.end * centre)];
        let count = densities.len() as f64;
        BandMean {
            density: densities.iter().sum::<f64>() / count,
            independent_bins: count / (MAIN_LOBE * self.bins_per_cycle),
        }
    }
}
