//! What a case will cost, before it runs.

use std::fmt;

use wakelab_controller::expected_constants;
use wakelab_solver::Precision;

use super::{Analysis, Baseline, Fault, Plant, Settings};
use crate::plant::steady::SteadySetup;
use crate::plant::{Role, layout::Layout};
use crate::run::TYPICAL_TIME;

/// About what a desktop core takes for one grid point and step in single precision.
const SECONDS_PER_POINT: f64 = 4e-9;
const SECONDS_PER_LORENZ_TIME: f64 = 5e-6;
/// On one ring: for the cube of a block's size in Newton's method, and its square in Arnoldi's.
const SECONDS_PER_BLOCK: [f64; 2] = [5e-8, 1.6e-5];
const MOST_CPU_DAYS: f64 = 3650.0;
const MOST_BYTES: f64 = 1e12;

#[derive(Clone, Copy, Debug, Default)]
pub struct Estimate {
    pub cpu_seconds: f64,
    pub bytes: f64,
}

/// The processor time of one sample.
pub fn sample_seconds(settings: &Settings, role: Role) -> f64 {
    let Plant::Cylinder(cylinder) = &settings.plant else {
        return SECONDS_PER_LORENZ_TIME * settings.control.interval;
    };
    let layout = Layout::new(settings, cylinder, role);
    let (grid, double) =
        (layout.discretisation.grid, layout.discretisation.precision == Precision::Double);
    (grid.rings * grid.angles * layout.steps) as f64
        * SECONDS_PER_POINT
        * if double { 2.0 } else { 1.0 }
}

/// Snapshots are taken at the end of the averaging time: how many, and how many samples apart.
pub fn snapshot_plan(settings: &Settings) -> (usize, usize) {
    let apart = settings.samples_in(settings.output.snapshot_interval).max(1);
    let span = settings.samples_in(settings.output.snapshot_span.min(settings.evaluation.average));
    let wanted = settings.output.snapshots && matches!(settings.plant, Plant::Cylinder(_));
    (if wanted { (span / apart).max(1) } else { 0 }, apart)
}

impl Estimate {
    pub fn of_run(settings: &Settings) -> Self {
        let control = settings.does(Analysis::Control).then(|| Self::of_control(settings));
        control.unwrap_or_default().plus(Self::of_stability(settings))
    }

    pub fn plus(self, other: Self) -> Self {
        Self { cpu_seconds: self.cpu_seconds + other.cpu_seconds, bytes: self.bytes + other.bytes }
    }

    /// The grid follows the wake's length, which is not known yet; this takes it without control.
    fn of_stability(settings: &Settings) -> Self {
        let (Plant::Cylinder(cylinder), true) =
            (&settings.plant, settings.does(Analysis::Stability))
        else {
            return Self::default();
        };
        let setup = SteadySetup::new(settings, cylinder);
        let problem = setup.problem();
        let bubble = (cylinder.reynolds / 16.0).min(18.0);
        let angles = (problem.angles_per_length * bubble).max(problem.grid.angles as f64);
        let block = angles / if problem.is_symmetric() { 3.0 } else { 1.5 };
        let per_ring = SECONDS_PER_BLOCK[0] * block.powi(3)
            + SECONDS_PER_BLOCK[1] * block.powi(2) * settings.stability.modes.min(1) as f64;
        Self { cpu_seconds: per_ring * problem.grid.rings as f64, bytes: 1e7 }
    }

    fn of_control(settings: &Settings) -> Self {
        let (problem, policies) = (settings.problem(), settings.policies().len() as f64);
        let judging = settings.episode().samples(&problem) as f64;
        let constants =
            if settings.has(Baseline::Ora) { expected_constants(&problem) as f64 } else { 0.0 };
        let curves = settings.evaluation.learning_curves as f64;
        let training: f64 =
            (settings.controllers.values().filter_map(|controller| controller.learner()))
                .map(|learner| learner.samples() as f64 * curves.max(1.0) + 6.0 * curves * judging)
                .sum();
        let judged = (policies + constants) * judging + TYPICAL_TIME / problem.interval;

        let one_start = judging / settings.evaluation.starts as f64;
        let mut bytes =
            1e5 + 30.0 * one_start * (8 + problem.sensors + problem.channels.len()) as f64;
        if let Plant::Cylinder(cylinder) = &settings.plant {
            let grid = Layout::new(settings, cylinder, Role::Judging).discretisation.grid;
            bytes += 700.0 * one_start * problem.interval
                + 17.0 * (snapshot_plan(settings).0 * grid.rings * grid.angles) as f64;
        }
        Self {
            cpu_seconds: judged * sample_seconds(settings, Role::Judging)
                + training * sample_seconds(settings, Role::Training),
            bytes: policies * bytes,
        }
    }

    /// Refuses what is past the limits, and blames `key`.
    pub fn check(&self, key: &str) -> Result<(), Fault> {
        if self.bytes > MOST_BYTES {
            let remedy = "set `output.snapshots = false`, or a longer `output.snapshot_interval`";
            return Err(Fault::new(
                key,
                format!("this would take {self}, and the limit is 1 TB"),
                remedy,
            ));
        }
        if self.cpu_seconds > MOST_CPU_DAYS * 86_400.0 {
            let problem = format!("this would take {self}, and the limit is {MOST_CPU_DAYS} days");
            return Err(Fault::new(
                key,
                problem,
                "use a coarser grid, fewer samples or shorter times",
            ));
        }
        Ok(())
    }
}

impl fmt::Display for Estimate {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        let (time, unit) = match self.cpu_seconds {
            seconds if seconds < 180.0 => (seconds, "s"),
            seconds if seconds < 10_800.0 => (seconds / 60.0, "min"),
            seconds if seconds < 259_200.0 => (seconds / 3600.0, "h"),
            seconds => (seconds / 86_400.0, "days"),
        };
        let (size, size_unit) =
            if self.bytes < 1e10 { (self.bytes / 1e6, "MB") } else { (self.bytes / 1e9, "GB") };
        write!(
            formatter,
            "about {} {unit} of processor time and {} {size_unit} of disk",
            time.ceil(),
            size.ceil()
        )
    }
}
