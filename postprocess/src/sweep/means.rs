//! A sweep's results averaged over its seeds, with confidence intervals.
//!
//! A *place* is a point of the sweep without its seed: for each other swept key, the index of its
//! value. A policy is named by its index in the manifest.

use std::cmp::Reverse;
use std::collections::{BTreeMap, BTreeSet};

use serde_json::Value;
use wakelab_controller::Estimate;
use wakelab_store::SweepManifest;

use super::cells::value_text;
use super::metric::{EIGENVALUE, GENERAL, Metric, VIBRATION};
use super::point::{field, results_by_policy};
use crate::Summary;

/// A swept key, with its values.
pub struct Axis {
    pub key: String,
    pub values: Vec<Value>,
}

impl Axis {
    pub fn is_numeric(&self) -> bool {
        self.values.iter().all(Value::is_number)
    }

    /// The value at `index`, as text.
    pub fn text(&self, index: usize) -> String {
        value_text(&self.values[index])
    }
}

/// One policy at one place. Its runs differ only in their seed, and are averaged.
#[derive(Clone, PartialEq, Eq, PartialOrd, Ord)]
pub struct Group {
    pub place: Vec<usize>,
    pub policy: usize,
}

/// The results of a group's runs.
#[derive(Default)]
pub struct Runs {
    pub count: usize,
    /// By a metric's name, its value in each run that has one.
    values: BTreeMap<&'static str, Vec<f64>>,
}

impl Runs {
    pub fn values(&self, metric: Metric) -> &[f64] {
        match self.values.get(metric.name) {
            Some(values) => values,
            None => &[],
        }
    }

    pub fn mean(&self, metric: Metric) -> Option<Mean> {
        let values = self.values(metric);
        if values.is_empty() {
            return None;
        }
        let estimate = Estimate::of_independent(values);
        let mut half_width = None;
        if values.len() > 1 {
            half_width = Some(student_t(values.len() - 1) * estimate.error);
        }
        Some(Mean { value: estimate.mean, half_width })
    }
}

/// A metric's mean over seeds.
#[derive(Clone, Copy)]
pub struct Mean {
    pub value: f64,
    /// Half the width of the 95% confidence interval, if there are several seeds.
    pub half_width: Option<f64>,
}

/// The results of all groups.
pub struct Means {
    /// The swept keys but `seed`.
    pub axes: Vec<Axis>,
    pub policies: Vec<String>,
    /// How many seeds are swept.
    pub seeds: usize,
    pub groups: BTreeMap<Group, Runs>,
    /// The places whose steady flow has no shedding mode left, and so is stable. The eigenvalue
    /// there is the far wake's, which must not be joined to the others.
    pub without_mode: BTreeSet<Vec<usize>>,
    /// The groups in which a run's means still drift.
    pub unsettled: BTreeSet<Group>,
    /// Where `seed` stands among the manifest's keys, if it is swept.
    seed_axis: Option<usize>,
}

impl Means {
    pub fn new(manifest: &SweepManifest) -> Self {
        let mut axes = Vec::new();
        for (key, values) in &manifest.axes {
            axes.push(Axis { key: key.clone(), values: values.clone() });
        }
        let seed_axis = axes.iter().position(|axis| axis.key.eq_ignore_ascii_case("seed"));
        let mut seeds = 1;
        if let Some(axis) = seed_axis {
            seeds = axes.remove(axis).values.len();
        }
        Self {
            axes,
            policies: manifest.policies.clone(),
            seeds,
            groups: BTreeMap::new(),
            without_mode: BTreeSet::new(),
            unsettled: BTreeSet::new(),
            seed_axis,
        }
    }

    /// Adds the results of the point that has these `indices` on the manifest's keys.
    pub fn add(&mut self, indices: &[usize], summary: &Summary) {
        let mut place = indices.to_vec();
        if let Some(axis) = self.seed_axis {
            place.remove(axis);
        }
        for (name, results) in results_by_policy(summary) {
            let Some(policy) = self.policies.iter().position(|known| known == name) else {
                continue;
            };
            let group = Group { place: place.clone(), policy };
            if results["settled"] == false {
                self.unsettled.insert(group.clone());
            }
            let mut metrics = [GENERAL, VIBRATION].concat();
            if results["isolated"] == false {
                self.without_mode.insert(place.clone());
            } else {
                metrics.extend(EIGENVALUE);
            }
            let runs = self.groups.entry(group).or_default();
            runs.count += 1;
            for metric in metrics {
                if let Some(value) = field(&results, metric.name).as_f64() {
                    runs.values.entry(metric.name).or_default().push(value);
                }
            }
        }
    }

    pub fn get(&self, group: &Group, metric: Metric) -> Option<Mean> {
        self.groups.get(group)?.mean(metric)
    }

    pub fn has_seeds(&self) -> bool {
        self.seed_axis.is_some()
    }

    /// Whether any mean is over fewer seeds than are swept.
    pub fn lacks_seeds(&self) -> bool {
        let mut all_values = self.groups.values().flat_map(|runs| runs.values.values());
        all_values.any(|values| values.len() < self.seeds)
    }

    /// The place at which every key has its first value.
    pub fn first_place(&self) -> Vec<usize> {
        vec![0; self.axes.len()]
    }

    /// The indices of the axes, those with the most values first.
    pub fn longest_axes(&self) -> Vec<usize> {
        let mut axes: Vec<usize> = (0..self.axes.len()).collect();
        axes.sort_by_key(|&axis| Reverse(self.axes[axis].values.len()));
        axes
    }

    /// The metrics that are shown: those that any run has, with the eigenvalue and the vibration
    /// first. A metric of the vibration is left out if it is always zero.
    pub fn metrics(&self) -> Vec<Metric> {
        let mut shown = Vec::new();
        for metric in [EIGENVALUE, VIBRATION, GENERAL].concat() {
            let counts_zero = !VIBRATION.contains(&metric);
            let mut values = self.groups.values().flat_map(|runs| runs.values(metric));
            if values.any(|&value| counts_zero || value != 0.0) {
                shown.push(metric);
            }
        }
        shown
    }
}

/// The 97.5% point of Student's t: exact for one and two degrees of freedom, and from the
/// Cornish-Fisher expansion, good to 0.2%, above.
pub fn student_t(freedom: usize) -> f64 {
    /// The same point of the normal distribution.
    const NORMAL: f64 = 1.959_963_984_540_054;
    match freedom {
        1 => (0.475 * std::f64::consts::PI).tan(),
        2 => 0.95 * (2.0_f64 / (1.0 - 0.95 * 0.95)).sqrt(),
        _ => {
            let x = 1.0 / freedom as f64;
            NORMAL + x * (2.372_27 + x * (2.822_50 + x * (2.555_85 + x * 1.589_53)))
        }
    }
}
