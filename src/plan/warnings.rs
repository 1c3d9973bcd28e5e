//! What puts a case's results in doubt, as far as that is known before it runs.

use crate::case::{Analysis, Settings};
use crate::plant;

pub fn of(settings: &Settings) -> Vec<String> {
    let kind = plant::kind_of(settings);
    let mut warnings = kind.describe(settings).warnings;
    if settings.does(Analysis::Control) {
        warnings.extend(kind.sine_sampling(settings).warnings(settings));
    }
    warnings
}
