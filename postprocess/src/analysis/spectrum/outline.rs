//! The points of a spectrum that are drawn.

use super::Spectrum;

/// A drawn spectrum has at most this many points for each factor of ten in frequency.
const DRAWN_PER_DECADE: f64 = 250.0;

impl Spectrum {
    /// Frequency and density for a logarithmic axis: each point is the highest of a narrow band.
    pub fn outline(&self) -> Vec<[f64; 2]> {
        let mut points = Vec::new();
        let mut first = self.bins_per_cycle.ceil() as usize;
        while first < self.density.len() {
            let end = (first as f64 * 10_f64.powf(1.0 / DRAWN_PER_DECADE)).ceil() as usize;
            if let Some(bin) = self.highest_bin(first..end.min(self.density.len()))
                && !self.is_in_notch(bin)
            {
                points.push([bin as f64 * self.spacing, self.density[bin]]);
            }
            first = end;
        }
        points
    }

    /// Whether a bin lies between side lobes of the window. If it were drawn, they would look like peaks.
    fn is_in_notch(&self, bin: usize) -> bool {
        let own = self.density[bin];
        let width = self.bins_per_cycle.ceil() as usize;
        let before = self.density[..bin].iter().rev().take(width);
        let after = self.density[bin + 1..].iter().take(width);
        let lower_before = before.take_while(|&&density| density <= own).count();
        let lower_after = after.take_while(|&&density| density <= own).count();
        lower_before + lower_after < width
    }
}
