//! Published amplitudes of a cylinder on springs, as other people have transcribed them.

use wakelab_store::Published;

use crate::case::{Cylinder, Freedom};

/// Each source, with its pairs of reduced velocity and amplitude. They are at Re = 150, for an
/// undamped body of mass ratio 8/π that is free across the stream.
pub const RESPONSES: [(&str, &[[f64; 2]]); 2] = [
    (
        "Ahn and Kallinderis 2006",
        &[[3.0, 0.071], [4.0, 0.562], [5.0, 0.523], [6.0, 0.451], [7.0, 0.371], [8.0, 0.070]],
    ),
    ("Borazjani and Sotiropoulos 2009", &[[4.0, 0.529], [5.0, 0.489], [6.0, 0.435], [7.0, 0.381]]),
];

/// The published responses of this cylinder, if it is the one that they studied.
pub fn responses(cylinder: &Cylinder) -> Vec<Published> {
    let has_their_spring = cylinder.spring.is_some_and(|spring| {
        (spring.mass_ratio - 2.546).abs() < 0.01
            && spring.damping_ratio == 0.0
            && spring.free == Freedom::Y
    });
    let mut responses = Vec::new();
    if has_their_spring && cylinder.reynolds == 150.0 && cylinder.gusts.is_none() {
        for (source, amplitudes) in RESPONSES {
            responses.push(Published { source: source.into(), amplitudes: amplitudes.into() });
        }
    }
    responses
}
