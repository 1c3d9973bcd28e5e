//! The stored files of one policy of a run.

use wakelab_controller::{Training, smooth_mean};
use wakelab_store::{
    Constants, Error, LearningCurves, Manifest, PolicyEntry, PolicyFolder, Record, Result,
    Snapshots, read_json_if_there,
};

use super::linear::StoredDesign;
use crate::analysis::wake::AxisProfile;

pub struct StoredPolicy {
    pub name: String,
    /// "null", "ora", or the controller's kind.
    pub kind: String,
    pub folder: PolicyFolder,
    pub training: Option<Training>,
    pub constants: Option<Constants>,
    pub curves: Option<LearningCurves>,
    /// The design of an `lqg` controller.
    pub design: Option<StoredDesign>,
    record: Record,
    /// The first row of [`Self::series`] that is averaged.
    pub first_averaged: usize,
}

/// One quantity against time.
pub struct Trace<'a> {
    pub times: &'a [f64],
    pub values: &'a [f64],
}

/// A policy's name as a reader sees it.
pub fn label(name: &str) -> String {
    if ["null", "ora"].contains(&name) { name.to_uppercase() } else { name.into() }
}

impl StoredPolicy {
    /// A policy of which only the record is known.
    pub fn new(name: &str, folder: PolicyFolder, record: Record, run: &Manifest) -> Result<Self> {
        let mut policy = Self {
            name: name.into(),
            kind: String::new(),
            folder,
            training: None,
            constants: None,
            curves: None,
            design: None,
            record,
            first_averaged: 0,
        };
        let samples = policy.column("samples", "time")?.len();
        let rows = policy.series("time")?.len();
        if samples <= run.first_averaged || !rows.is_multiple_of(samples) {
            return Err(Error::damaged(&policy.folder.record(), "it ends before averaging starts"));
        }
        policy.first_averaged = run.first_averaged * (rows / samples);
        Ok(policy)
    }

    pub fn read(entry: &PolicyEntry, folder: PolicyFolder, run: &Manifest) -> Result<Self> {
        let record = Record::read(&folder.record())?;
        let mut policy = Self::new(&entry.name, folder.clone(), record, run)?;
        policy.kind = entry.kind.clone();
        if entry.kind == "lqg" {
            policy.design = Some(StoredDesign::read(&folder.policy())?);
        }
        policy.training = read_json_if_there(&folder.training())?;
        policy.constants = read_json_if_there(&folder.constants())?;
        policy.curves = read_json_if_there(&folder.learning_curve())?;

        let actuators = run.actions.len();
        if let Some(training) = &policy.training
            && !training.is_sound(actuators)
        {
            return Err(Error::damaged(&folder.training(), "its tables do not match"));
        }
        if let Some(constants) = &policy.constants
            && constants.trials.iter().any(|trial| trial.action.len() != actuators)
        {
            return Err(Error::damaged(&folder.constants(), "its actions are not this run's"));
        }
        Ok(policy)
    }

    /// A column of the record. It is an error if there is none.
    pub fn column(&self, table: &str, name: &str) -> Result<&[f64]> {
        if let Some(table) = self.record.tables.get(table)
            && let Some(column) = table.column(name)
        {
            return Ok(column);
        }
        Err(Error::damaged(&self.folder.record(), format!("it has no {table}/{name}")))
    }

    pub fn has_column(&self, table: &str, name: &str) -> bool {
        self.column(table, name).is_ok()
    }

    /// A column with a row for each slice of a long control interval, or else for each interval.
    pub fn series(&self, name: &str) -> Result<&[f64]> {
        let has_slices = self.record.tables.contains_key("slices");
        self.column(if has_slices { "slices" } else { "samples" }, name)
    }

    /// A column of the series, over the averaging time.
    pub fn averaged(&self, name: &str) -> Result<&[f64]> {
        Ok(&self.series(name)?[self.first_averaged..])
    }

    /// The mean of a column of the series, over the averaging time.
    pub fn mean(&self, name: &str) -> Result<f64> {
        Ok(smooth_mean(self.averaged(name)?))
    }

    /// The time at which averaging starts.
    pub fn averaging_start(&self) -> Result<f64> {
        let times = self.series("time")?;
        if self.first_averaged == 0 {
            return Ok(0.0);
        }
        // A row has the time of its end.
        Ok(times[self.first_averaged - 1])
    }

    /// A force or a displacement over the averaging time, as finely as it is stored.
    pub fn trace(&self, name: &str) -> Result<Trace<'_>> {
        let start = self.averaging_start()?;
        if let Ok(times) = self.column("trace", "time")
            && let Ok(values) = self.column("trace", name)
            && times[times.len() - 1] > start
        {
            let first = times.partition_point(|&time| time <= start);
            return Ok(Trace { times: &times[first..], values: &values[first..] });
        }
        Ok(Trace { times: self.averaged("time")?, values: self.averaged(name)? })
    }

    /// The names of the samples' columns `stem`, or `stem_0`, `stem_1`, ….
    pub fn numbered(&self, stem: &str) -> Vec<String> {
        let mut names = Vec::new();
        if self.has_column("samples", stem) {
            names.push(stem.to_owned());
        }
        for index in 0.. {
            let name = format!("{stem}_{index}");
            if !self.has_column("samples", &name) {
                break;
            }
            names.push(name);
        }
        names
    }

    /// Whether the plant is a flow whose body is not fixed.
    pub fn moves(&self) -> bool {
        self.has_column("samples", "body_v")
    }

    /// The mean displacement of the body from rest. A fixed body has no columns for it.
    pub fn mean_position(&self) -> [f64; 2] {
        [self.mean("x").unwrap_or(0.0), self.mean("y").unwrap_or(0.0)]
    }

    pub fn axis_profile(&self) -> Result<AxisProfile<'_>> {
        Ok(AxisProfile { x: self.column("axis", "x")?, u: self.column("axis", "u")? })
    }

    /// Reads the time of each snapshot.
    pub fn snapshot_times(&self) -> Result<Vec<f64>> {
        let mut times = Vec::new();
        for path in self.folder.snapshot_files()? {
            times.extend(Snapshots::read_times(&path)?);
        }
        Ok(times)
    }
}
