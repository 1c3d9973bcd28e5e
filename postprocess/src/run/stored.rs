//! A run as it lies on disk, but for its snapshots, which are read a batch at a time.

use std::path::Path;

use serde::de::DeserializeOwned;
use wakelab_controller::Training;
use wakelab_store::{
    Constants, Error, LearningCurves, Manifest, PolicyFolder, Record, Result, RunFolder, Stability,
    Verification, read_json,
};

use super::linear::{StoredDesign, StoredModel};

/// Every preset of every release resolves the wake this far, in D.
const ALWAYS_RESOLVED: f64 = 3.2;

pub struct StoredPolicy {
    pub name: String,
    /// "null", "ora", or the controller's kind.
    pub kind: String,
    pub folder: PolicyFolder,
    pub training: Option<Training>,
    pub constants: Option<Constants>,
    pub curves: Option<LearningCurves>,
    /// For an `lqg` controller.
    pub design: Option<StoredDesign>,
    record: Record,
    /// The first row of the finest series that is averaged.
    pub first_averaged: usize,
}

pub struct StoredRun {
    pub manifest: Manifest,
    pub case: String,
    pub policies: Vec<StoredPolicy>,
    pub stability: Option<Stability>,
    pub linear: Option<StoredModel>,
    pub verification: Option<Verification>,
}

fn read_if_there<T: DeserializeOwned>(path: &Path) -> Result<Option<T>> {
    path.exists().then(|| read_json(path)).transpose()
}

impl StoredRun {
    pub fn read(folder: &RunFolder) -> Result<Self> {
        let manifest: Manifest = read_json(&folder.manifest())?;
        let stability = read_if_there(&folder.stability())?;
        if manifest.policies.is_empty() && stability.is_none() {
            return Err(Error::damaged(
                &folder.manifest(),
                "it lists no policy, and there is no stability.json",
            ));
        }
        // `case.toml` may have been edited since.
        let case = match folder.read_origin()? {
            Some(origin) => origin.case.into_bytes(),
            None => {
                std::fs::read(folder.case()).map_err(|error| Error::read(&folder.case(), error))?
            }
        };
        let mut policies = Vec::new();
        for entry in &manifest.policies {
            let folder = folder.policy(&entry.name);
            let record = Record::read(&folder.record())?;
            let mut design = None;
            if entry.kind == "lqg" {
                design = Some(StoredDesign::read(&folder.policy())?);
            }
            let policy = StoredPolicy {
                kind: entry.kind.clone(),
                design,
                training: read_if_there(&folder.training())?,
                constants: read_if_there(&folder.constants())?,
                curves: read_if_there(&folder.learning_curve())?,
                ..StoredPolicy::new(&entry.name, folder, record, &manifest)?
            };
            if policy
                .training
                .as_ref()
                .is_some_and(|training| !training.is_sound(manifest.actions.len()))
            {
                return Err(Error::damaged(&policy.folder.training(), "its tables do not match"));
            }
            if policy
                .constants
                .iter()
                .flat_map(|constants| &constants.trials)
                .any(|trial| trial.action.len() != manifest.actions.len())
            {
                return Err(Error::damaged(
                    &policy.folder.constants(),
                    "its actions are not this run's",
                ));
            }
            policies.push(policy);
        }
        let verification = read_if_there(&folder.verification())?;
        Ok(Self {
            manifest,
            case: String::from_utf8_lossy(&case).into(),
            policies,
            stability,
            linear: StoredModel::read(folder)?,
            verification,
        })
    }

    /// A run of one policy, which need not be on disk.
    pub fn of_one(manifest: &Manifest, policy: StoredPolicy) -> Self {
        Self {
            manifest: manifest.clone(),
            case: String::new(),
            policies: vec![policy],
            stability: None,
            linear: None,
            verification: None,
        }
    }

    /// How far from the centre the flow is shown, in D.
    pub fn resolved_length(&self) -> f64 {
        self.manifest.grid.map_or(ALWAYS_RESOLVED, |grid| grid.resolved_length)
    }

    pub fn find(&self, name: &str) -> Option<&StoredPolicy> {
        self.policies.iter().find(|policy| policy.name == name)
    }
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

    /// A column with a row for each slice of a long control interval, or else for each interval.
    pub fn series(&self, name: &str) -> Result<&[f64]> {
        let has_slices = self.record.tables.contains_key("slices");
        self.column(if has_slices { "slices" } else { "samples" }, name)
    }

    pub fn column(&self, table: &str, name: &str) -> Result<&[f64]> {
        let column = self.record.tables.get(table).and_then(|table| table.column(name));
        column.ok_or_else(|| {
            Error::damaged(&self.folder.record(), format!("it has no {table}/{name}"))
        })
    }

    /// Whether the plant is a cylinder that is not fixed.
    pub fn moves(&self) -> bool {
        self.column("samples", "body_v").is_ok()
    }

    /// The mean position of the body's centre.
    pub fn centre(&self) -> [f64; 2] {
        ["x", "y"].map(|axis| self.averaged(axis).map_or(0.0, wakelab_controller::smooth_mean))
    }

    /// A column of the series, over the averaging time.
    pub fn averaged(&self, name: &str) -> Result<&[f64]> {
        Ok(&self.series(name)?[self.first_averaged..])
    }

    /// The names of the samples' columns `stem`, or `stem_0`, `stem_1`, ….
    pub fn numbered(&self, stem: &str) -> Vec<String> {
        let exists = |name: &String| self.column("samples", name).is_ok();
        let single = Some(stem.to_owned()).filter(exists);
        single
            .into_iter()
            .chain((0..).map(|index| format!("{stem}_{index}")).take_while(exists))
            .collect()
    }

    /// When averaging starts.
    pub fn averaging_start(&self) -> Result<f64> {
        let times = self.series("time")?;
        Ok(self.first_averaged.checked_sub(1).map_or(0.0, |last| times[last]))
    }

    /// The times and a force over the averaging time, as finely as they are stored.
    pub fn fine(&self, force: &str) -> Result<(&[f64], &[f64])> {
        let start = self.averaging_start()?;
        match (self.column("trace", "time"), self.column("trace", force)) {
            (Ok(times), Ok(values)) if times[times.len() - 1] > start => {
                let first = times.partition_point(|&time| time <= start);
                Ok((&times[first..], &values[first..]))
            }
            _ => Ok((self.averaged("time")?, self.averaged(force)?)),
        }
    }
}
