//! A sweep's results averaged over its seeds, with confidence intervals.

use std::collections::{BTreeMap, BTreeSet};
use std::path::Path;

use serde_json::Value;
use wakelab_controller::Estimate;
use wakelab_store::{BASE_FLOW, Result, SweepManifest, write_csv};

use super::{csv_label, field, text};
use crate::Summary;
use crate::draw::text_table::fixed;
use crate::run::stored::label;

/// The results that are averaged and drawn, each with its label.
pub const METRICS: [(&str, &str); 17] = [
    ("cost", "cost"),
    ("eta", "η"),
    ("drag_reduction", "drag reduction"),
    ("cd", "Cd"),
    ("cd_pressure", "pressure Cd"),
    ("cd_viscous", "viscous Cd"),
    ("recirculation_length", "recirculation (D)"),
    ("strouhal", "St"),
    ("left_wing_share", "share on left wing"),
    ("growth_rate", "growth rate"),
    ("angular_frequency", "angular frequency"),
    ("y_amplitude", "y amplitude (D)"),
    ("y_rms", "y rms (D)"),
    ("x_amplitude", "x amplitude (D)"),
    ("vibration_frequency", "vibration frequency"),
    ("force_phase", "phase of the force (°)"),
    ("power_harvested", "dampers' power"),
];
/// The growth rate's place among them. It and the next belong to a steady flow.
pub const GROWTH_RATE: usize = 9;
/// The metrics from here on belong to a moving body.
const VIBRATION: usize = 11;

/// The place of a metric that there is.
pub fn metric(name: &str) -> usize {
    METRICS.iter().position(|(known, _)| *known == name).expect("the name is one of them")
}

pub struct Means {
    /// The swept keys but `seed`, with their values.
    pub axes: Vec<(String, Vec<Value>)>,
    pub policies: Vec<String>,
    /// The places whose steady flow has no shedding mode left, and so is stable. The eigenvalue
    /// there is the far wake's, which must not be joined to the others.
    pub without_mode: BTreeSet<Vec<usize>>,
    /// The places and policies where a seed's means still drift.
    pub unsettled: BTreeSet<(Vec<usize>, usize)>,
    seed_axis: Option<usize>,
    /// How many seeds are swept.
    seeds: usize,
    /// By place on `axes` and policy, each seed's metrics; NaN where it has none.
    groups: BTreeMap<(Vec<usize>, usize), Vec<[f64; METRICS.len()]>>,
}

/// The 97.5% point of Student's t: exact for one and two degrees of freedom, and from the
/// Cornish-Fisher expansion, good to 0.2%, above.
fn student_t(freedom: usize) -> f64 {
    let (z, inverse) = (1.959_963_984_540_054, 1.0 / freedom as f64);
    match freedom {
        1 => (0.475 * std::f64::consts::PI).tan(),
        2 => 0.95 * (2.0_f64 / (1.0 - 0.95 * 0.95)).sqrt(),
        _ => {
            z + inverse
                * (2.372_27 + inverse * (2.822_50 + inverse * (2.555_85 + inverse * 1.589_53)))
        }
    }
}

impl Means {
    pub fn new(manifest: &SweepManifest) -> Self {
        let seed_axis = manifest.axes.iter().position(|(key, _)| key.eq_ignore_ascii_case("seed"));
        let mut axes = manifest.axes.clone();
        let seeds = seed_axis.map_or(1, |axis| axes.remove(axis).1.len());
        Self {
            axes,
            policies: manifest.policies.clone(),
            without_mode: BTreeSet::new(),
            unsettled: BTreeSet::new(),
            seed_axis,
            seeds,
            groups: BTreeMap::new(),
        }
    }

    pub fn add(&mut self, indices: &[usize], summary: &Summary) {
        let mut place = indices.to_vec();
        self.seed_axis.map(|axis| place.remove(axis));
        for (name, results) in super::rows(summary) {
            let Some(policy) = self.policies.iter().position(|known| known == name) else {
                continue;
            };
            let mut metrics =
                METRICS.map(|(name, _)| field(&results, name).as_f64().unwrap_or(f64::NAN));
            if results["isolated"] == false {
                metrics[GROWTH_RATE..VIBRATION].fill(f64::NAN);
                self.without_mode.insert(place.clone());
            }
            if results["settled"] == false {
                self.unsettled.insert((place.clone(), policy));
            }
            self.groups.entry((place.clone(), policy)).or_default().push(metrics);
        }
    }

    /// A metric's value from each seed that has one.
    fn values(&self, place: &[usize], policy: usize, metric: usize) -> Vec<f64> {
        let seeds = self.groups.get(&(place.into(), policy)).into_iter().flatten();
        seeds.map(|seed| seed[metric]).filter(|value| !value.is_nan()).collect()
    }

    /// The mean, and half the width of its 95% interval if there are several seeds.
    pub fn get(&self, place: &[usize], policy: usize, metric: usize) -> Option<(f64, Option<f64>)> {
        let values = self.values(place, policy, metric);
        let estimate = (!values.is_empty()).then(|| Estimate::of_independent(&values))?;
        Some((
            estimate.mean,
            (values.len() > 1).then(|| student_t(values.len() - 1) * estimate.error),
        ))
    }

    pub fn has_seeds(&self) -> bool {
        self.seed_axis.is_some()
    }

    /// Whether any mean is over fewer seeds than are swept.
    pub fn lacks_seeds(&self) -> bool {
        self.groups.keys().any(|(place, policy)| {
            let count = |metric| self.values(place, *policy, metric).len();
            (0..METRICS.len()).any(|metric| (1..self.seeds).contains(&count(metric)))
        })
    }

    /// What the cells of the table mean.
    pub fn legend(&self) -> String {
        let mut legend = format!(
            "± is the 95% confidence interval of the mean over {} seed(s); it leaves out the error of the grid.",
            self.seeds
        );
        if self.lacks_seeds() {
            legend += " (n of N) marks a mean over only the n seeds that have the value, which may bias it.";
        }
        legend
    }

    /// Where a policy has results.
    pub fn places(&self, policy: usize) -> impl Iterator<Item = &[usize]> {
        self.groups.keys().filter(move |(_, own)| *own == policy).map(|(place, _)| place.as_slice())
    }

    /// The metrics that any point has, the eigenvalue and the vibration first. A body's that are
    /// always zero are left out.
    pub fn metrics(&self) -> Vec<usize> {
        let tells = |metric, value: f64| !value.is_nan() && (metric < VIBRATION || value != 0.0);
        (GROWTH_RATE..METRICS.len())
            .chain(0..GROWTH_RATE)
            .filter(|&metric| {
                self.groups.values().flatten().any(|seed| tells(metric, seed[metric]))
            })
            .collect()
    }

    fn swept(&self, place: &[usize]) -> impl Iterator<Item = String> {
        self.axes.iter().zip(place).map(|((_, values), &index)| text(&values[index]))
    }

    fn keys(&self) -> impl Iterator<Item = String> {
        self.axes.iter().map(|(key, _)| key.clone())
    }

    /// A header, and up to `most` rows.
    pub fn table(&self, most: usize) -> Vec<Vec<String>> {
        let metrics = self.metrics();
        let header = self
            .keys()
            .chain(["policy".into()])
            .chain(metrics.iter().map(|&metric| METRICS[metric].1.into()));
        let row = |(place, policy): &(Vec<usize>, usize)| {
            let cell = |&metric: &usize| {
                let Some((mean, half)) = self.get(place, *policy, metric) else {
                    return "–".into();
                };
                let half = half.map_or(String::new(), |half| format!(" ± {half:.4}"));
                match self.values(place, *policy, metric).len() {
                    all if all == self.seeds => format!("{}{half}", fixed(mean, 4)),
                    some => format!("{}{half} ({some} of {})", fixed(mean, 4), self.seeds),
                }
            };
            self.swept(place)
                .chain([label(&self.policies[*policy])])
                .chain(metrics.iter().map(cell))
                .collect()
        };
        std::iter::once(header.collect()).chain(self.groups.keys().take(most).map(row)).collect()
    }

    pub fn write_csv(&self, path: &Path) -> Result<()> {
        let written = if self.metrics().iter().any(|&metric| metric >= VIBRATION) {
            METRICS.len()
        } else if self.policies.iter().any(|name| name == BASE_FLOW) {
            VIBRATION
        } else {
            GROWTH_RATE
        };
        let columns = METRICS[..written]
            .iter()
            .flat_map(|(name, _)| [name.to_string(), format!("{name}_ci95")]);
        let counts = METRICS[..written].iter().map(|(name, _)| format!("{name}_seeds"));
        let header = (self.keys().chain(["policy".into(), "seeds".into()]).chain(columns))
            .chain(["label".into()])
            .chain(counts)
            .collect();
        let rows = self.groups.iter().map(|((place, policy), seeds)| {
            let cells = (0..written).map(|metric| self.get(place, *policy, metric).unzip());
            let cells = cells
                .flat_map(|(mean, half)| [mean, half.flatten()])
                .map(|value| text(&value.into()));
            self.swept(place)
                .chain([self.policies[*policy].clone(), seeds.len().to_string()])
                .chain(cells)
                .chain([csv_label(&self.policies[*policy])])
                .chain(
                    (0..written)
                        .map(|metric| self.values(place, *policy, metric).len().to_string()),
                )
                .collect()
        });
        write_csv(path, header, rows)
    }
}

#[cfg(test)]
mod tests {
    #[test]
    fn student_t_matches_the_tables() {
        for (freedom, tabled) in
            [(1, 12.706), (2, 4.303), (3, 3.182), (4, 2.776), (9, 2.262), (30, 2.042)]
        {
            assert!((super::student_t(freedom) / tabled - 1.0).abs() < 2e-3, "{freedom}");
        }
    }
}
