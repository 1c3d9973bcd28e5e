//! What puts a case's results in doubt, as far as that is known before it runs.

use wakelab_controller::Policy;

use crate::case::{Analysis, Method, Settings};
use crate::plant;

/// The warnings about the case's plant, its sines, its delays and a program's own controllers.
pub fn of(settings: &Settings) -> Vec<String> {
    let kind = plant::kind_of(settings);
    let mut warnings = kind.describe(settings).warnings;
    if settings.does(Analysis::Control) {
        warnings.extend(kind.sine_sampling(settings).warnings(settings));
        if let Some(warning) = long_delay(settings) {
            warnings.push(warning);
        }
        for name in settings.controllers.keys() {
            if let Some(Method::Own(Some(own))) = settings.method(name) {
                warnings.extend(own.lock().doubts());
            }
        }
    }
    warnings
}

/// Until a delay has passed, a controller sees nothing but the run's first reading.
fn long_delay(settings: &Settings) -> Option<String> {
    let mut longest = 0.0_f64;
    for controller in settings.controllers.values() {
        match controller.method(settings.actuator.len()) {
            Method::Given(Policy::Constant { .. } | Policy::Sine { .. }) => {}
            Method::Given(Policy::Pid(pid)) => {
                let sensor = settings.sensors.get(pid.sensor);
                longest = longest.max(pid.delay + sensor.map_or(0.0, |sensor| sensor.delay));
            }
            // Any other controller may read every sensor.
            _ => {
                for sensor in &settings.sensors {
                    longest = longest.max(sensor.delay);
                }
            }
        }
    }
    let before_average = settings.control.start + settings.evaluation.settle;
    // A delay within one interval only blends the first two readings.
    if longest <= before_average.max(settings.control.interval) {
        return None;
    }
    Some(format!(
        "A reading comes {longest} late, and averaging starts at {before_average}. Until that delay has passed, \
         the controller sees only the run's first reading. Raise evaluation.settle, or shorten the delay."
    ))
}
