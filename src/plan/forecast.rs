//! What a case will cost, before it runs.

use std::fmt;

use wakelab_controller::{ExpectedConstants, Stage, expected_constants};

use crate::case::{Analysis, Baseline, Fault, Settings};
use crate::plant;

const MOST_CPU_DAYS: f64 = 3650.0;
const MOST_BYTES: f64 = 1e12;
/// About the size of a steady flow's files.
const STABILITY_BYTES: f64 = 1e7;
/// About the size of a policy's small files.
const POLICY_BYTES: f64 = 1e5;
/// About what one number of a time series takes, in CSV and HDF5 together.
const NUMBER_BYTES: f64 = 30.0;
/// About the columns of a time series, beside the readings and the action.
const OTHER_COLUMNS: usize = 8;
/// About the policies that are scored for one learning curve.
const CURVE_POINTS: f64 = 6.0;

#[derive(Clone, Copy, Debug, Default)]
pub struct Forecast {
    pub cpu_seconds: f64,
    pub bytes: f64,
    /// Whether it takes the time of an external plant, of which there is only one.
    pub has_rig: bool,
}

impl Forecast {
    pub fn of_run(settings: &Settings) -> Self {
        let mut forecast = Self::default();
        if settings.does(Analysis::Control) {
            forecast = Self::of_control(settings);
        }
        if let Some(analysis) = plant::kind_of(settings).stability()
            && settings.does(Analysis::Stability)
        {
            forecast.cpu_seconds += analysis.seconds(settings);
            forecast.bytes += STABILITY_BYTES;
        }
        forecast
    }

    pub fn plus(self, other: Self) -> Self {
        Self {
            cpu_seconds: self.cpu_seconds + other.cpu_seconds,
            bytes: self.bytes + other.bytes,
            has_rig: self.has_rig || other.has_rig,
        }
    }

    fn of_control(settings: &Settings) -> Self {
        let kind = plant::kind_of(settings);
        let evaluation = kind.expense(settings, Stage::Evaluation);
        let training = kind.expense(settings, Stage::Training);
        let problem = settings.problem();
        let policies = settings.policies().len() as f64;
        let episode = settings.episode().samples(&problem) as f64;

        // The samples that are simulated on each grid, and the learners' own work beside them.
        let mut evaluated = policies * episode + evaluation.start_up_time / problem.interval;
        let mut trained = 0.0;
        let mut learner_seconds = 0.0;
        let mut learner_bytes = 0.0;
        if settings.has(Baseline::Ora) {
            let ExpectedConstants { searched, confirmed } = expected_constants(&problem);
            if plant::screens_constants(kind, settings) {
                trained += searched as f64 * episode;
                evaluated += confirmed as f64 * episode;
            } else {
                evaluated += searched as f64 * episode;
            }
        }
        let trainings = settings.evaluation.learning_curves.max(1) as f64;
        let curve_episodes = CURVE_POINTS * settings.evaluation.learning_curves as f64;
        for learner in settings.controllers.values().filter_map(|controller| controller.learner()) {
            let work = learner.work(&problem);
            trained += trainings * work.training_samples + curve_episodes * episode;
            evaluated += trainings * work.evaluation_samples;
            let overhead = learner.overhead(&problem);
            learner_seconds += trainings * overhead.training_seconds
                + (1.0 + curve_episodes) * episode * overhead.action_seconds;
            learner_bytes += overhead.bytes;
        }

        let rows = settings.episode().length(&problem) * settings.slices();
        let columns = OTHER_COLUMNS + problem.sensors + problem.channels.len();
        let series_bytes = NUMBER_BYTES * rows as f64 * columns as f64;
        Self {
            cpu_seconds: evaluated * evaluation.sample_seconds
                + trained * training.sample_seconds
                + learner_seconds,
            bytes: policies * (POLICY_BYTES + series_bytes + evaluation.recorded_bytes)
                + learner_bytes,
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
