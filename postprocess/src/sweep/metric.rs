//! The results that a sweep averages over its seeds, and draws.

/// One result of a policy.
#[derive(Clone, Copy, PartialEq)]
pub struct Metric {
    /// Its field in `summary.json`, and its column in `sweep-means.csv`.
    pub name: &'static str,
    /// Its heading in tables and figures.
    pub label: &'static str,
}

impl Metric {
    const fn new(name: &'static str, label: &'static str) -> Self {
        Self { name, label }
    }
}

pub const DRAG: Metric = Metric::new("cd", "Cd");
pub const GROWTH_RATE: Metric = Metric::new("growth_rate", "growth rate");
pub const Y_AMPLITUDE: Metric = Metric::new("y_amplitude", "y amplitude (D)");
pub const VIBRATION_FREQUENCY: Metric = Metric::new("vibration_frequency", "vibration frequency");
pub const FORCE_PHASE: Metric = Metric::new("force_phase", "phase of the force (°)");
pub const POWER_HARVESTED: Metric = Metric::new("power_harvested", "dampers' power");

/// The metrics that have columns in every `sweep-means.csv`.
pub const GENERAL: &[Metric] = &[
    Metric::new("cost", "cost"),
    Metric::new("eta", "η"),
    Metric::new("drag_reduction", "drag reduction"),
    DRAG,
    Metric::new("cd_pressure", "pressure Cd"),
    Metric::new("cd_viscous", "viscous Cd"),
    Metric::new("recirculation_length", "recirculation (D)"),
    Metric::new("strouhal", "St"),
    Metric::new("left_wing_share", "share on left wing"),
];

/// The metrics of a steady flow's leading eigenvalue.
pub const EIGENVALUE: &[Metric] =
    &[GROWTH_RATE, Metric::new("angular_frequency", "angular frequency")];

/// The metrics of a moving body.
pub const VIBRATION: &[Metric] = &[
    Y_AMPLITUDE,
    Metric::new("y_rms", "y rms (D)"),
    Metric::new("x_amplitude", "x amplitude (D)"),
    VIBRATION_FREQUENCY,
    FORCE_PHASE,
    POWER_HARVESTED,
];
