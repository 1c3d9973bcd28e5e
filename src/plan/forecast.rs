//! What a case will cost, before it runs.

use std::fmt;

use wakelab_controller::expected_constants;

use crate::case::{Analysis, Baseline, Fault, Settings};
use crate::plant::{self, Role};

const MOST_CPU_DAYS: f64 = 3650.0;
const MOST_BYTES: f64 = 1e12;

#[derive(Clone, Copy, Debug, Default)]
pub struct Forecast {
    pub cpu_seconds: f64,
    pub bytes: f64,
    /// Whether it takes the time of an external plant, of which there is only one.
    pub has_rig: bool,
}

impl Forecast {
    pub fn of_run(settings: &Settings) -> Self {
        let control = settings.does(Analysis::Control).then(|| Self::of_control(settings));
        control.unwrap_or_default().plus(Self::of_stability(settings))
    }

    pub fn plus(self, other: Self) -> Self {
        Self {
            cpu_seconds: self.cpu_seconds + other.cpu_seconds,
            bytes: self.bytes + other.bytes,
            has_rig: self.has_rig || other.has_rig,
        }
    }

    fn of_stability(settings: &Settings) -> Self {
        let analysis =
            plant::kind_of(settings).stability().filter(|_| settings.does(Analysis::Stability));
        analysis.map_or(Self::default(), |analysis| Self {
            cpu_seconds: analysis.seconds(settings),
            bytes: 1e7,
            has_rig: false,
        })
    }

    fn of_control(settings: &Settings) -> Self {
        let (problem, policies) = (settings.problem(), settings.policies().len() as f64);
        let episode = settings.episode().samples(&problem) as f64;
        let [constants, close] =
            if settings.has(Baseline::Ora) { expected_constants(&problem) } else { [0, 0] };
        let curves = settings.evaluation.learning_curves as f64;
        let (mut training, mut polish, mut own_seconds, mut own_bytes) = (0.0, 0.0, 0.0, 0.0);
        for learner in settings.controllers.values().filter_map(|controller| controller.learner()) {
            let [cheap, judged] = learner.work(&problem).map(|samples| samples * curves.max(1.0));
            (training, polish) = (training + cheap + 6.0 * curves * episode, polish + judged);
            let overhead = learner.overhead(&problem);
            own_seconds += curves.max(1.0) * overhead.training_seconds
                + (1.0 + 6.0 * curves) * episode * overhead.action_seconds;
            own_bytes += overhead.bytes;
        }
        let kind = plant::kind_of(settings);
        let (screened, confirmed) = if kind.screens_constants(settings) {
            (constants as f64, close as f64)
        } else {
            (0.0, constants as f64)
        };
        let evaluated =
            (policies + confirmed) * episode + polish + kind.start_up_time() / problem.interval;
        let rows = (settings.episode().length(&problem) * settings.slices()) as f64;
        let bytes = 1e5 + 30.0 * rows * (8 + problem.sensors + problem.channels.len()) as f64;
        Self {
            cpu_seconds: evaluated * kind.sample_seconds(settings, Role::Evaluation)
                + (training + screened * episode) * kind.sample_seconds(settings, Role::Training)
                + own_seconds,
            bytes: policies * (bytes + kind.recorded_bytes(settings)) + own_bytes,
            has_rig: settings.plant.is_hardware(),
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

impl fmt::Display for Forecast {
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
