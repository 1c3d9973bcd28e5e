//! From a run's stored series to its results.

use indexmap::IndexMap;
use wakelab_controller::{Estimate, LEAST_FOR_ERROR, eta, smooth_mean};
use wakelab_store::{PlantKind, Result};

use super::{ModelSummary, PerChannel, PolicySummary, Summary, TrainingSummary};
use crate::analysis::drift::spread;
use crate::analysis::measures::rms;
use crate::run::doubts;
use crate::run::stored::{StoredModel, StoredPolicy, StoredRun};

/// The pieces whose scatter gives a flow's error bar are about this long, in D/U. It is ten shedding
/// periods.
const PIECE_TIME: f64 = 56.25;
/// They have this many samples for a plant whose time scale is unknown.
const PIECE_SAMPLES: usize = 150;

/// How a plant's results are averaged.
#[derive(Clone, Copy)]
enum Averaging {
    /// Over independent starts.
    Starts,
    /// Over one run in time, whose error bar comes from pieces with this many rows.
    Time { piece_length: usize },
}

impl Averaging {
    fn of(run: &StoredRun, policy: &StoredPolicy) -> Result<Self> {
        Ok(match run.manifest.plant {
            PlantKind::Cylinder => {
                let row_time = policy.series("time")?[0];
                Self::Time { piece_length: (PIECE_TIME / row_time).round() as usize }
            }
            PlantKind::Lorenz => Self::Starts,
            PlantKind::External => Self::Time { piece_length: PIECE_SAMPLES },
        })
    }

    /// The policy's cost at each start, or at each row of the averaging time.
    fn costs(self, policy: &StoredPolicy) -> Result<&[f64]> {
        match self {
            Self::Starts => policy.column("starts", "cost"),
            Self::Time { .. } => policy.averaged("cost"),
        }
    }

    fn estimate(self, values: &[f64]) -> Estimate {
        match self {
            Self::Starts => Estimate::of_independent(values),
            Self::Time { piece_length } => Estimate::of_series(values, piece_length),
        }
    }
}

/// The series whose average is the objective. The penalty on the size of a flow's mean lift is
/// spread over it, as a multiple of the lift.
fn objectives(run: &StoredRun, policy: &StoredPolicy, averaging: Averaging) -> Result<Vec<f64>> {
    let costs = averaging.costs(policy)?;
    if !run.is_flow() {
        return Ok(costs.into());
    }
    let lift = policy.averaged("cl")?;
    let factor = run.manifest.lift_penalty * smooth_mean(lift).signum();
    Ok(costs.iter().zip(lift).map(|(cost, lift)| cost + factor * lift).collect())
}

/// The η of a policy with these objectives, if the run has both baselines and ORA beats NULL.
fn eta_of(run: &StoredRun, of_policy: &[f64], averaging: Averaging) -> Result<Option<Estimate>> {
    let (Some(null), Some(ora)) = (run.find("null"), run.find("ora")) else { return Ok(None) };
    let of_null = objectives(run, null, averaging)?;
    let of_ora = objectives(run, ora, averaging)?;
    // Two releases that shared a run may have cut its intervals into other slices.
    if of_null.len() != of_policy.len() || of_ora.len() != of_policy.len() {
        return Ok(None);
    }
    Ok(eta(&of_null, &of_ora, of_policy, |values: &[f64]| averaging.estimate(values)))
}

/// A measure of each of the columns `stem`, or `stem_0`, `stem_1`, …, over the averaging time.
fn per_channel(
    policy: &StoredPolicy,
    stem: &str,
    measure: fn(&[f64]) -> f64,
) -> Result<PerChannel> {
    let mut values = Vec::new();
    for name in policy.numbered(stem) {
        values.push(measure(policy.averaged(&name)?));
    }
    Ok(values.into())
}

impl PolicySummary {
    pub(crate) fn of(run: &StoredRun, policy: &StoredPolicy) -> Result<Self> {
        let averaging = Averaging::of(run, policy)?;
        let objectives = objectives(run, policy, averaging)?;
        let cost = averaging.estimate(averaging.costs(policy)?);
        let mut summary = Self {
            cost: cost.mean,
            objective: averaging.estimate(&objectives).mean,
            sensor_rms: per_channel(policy, "sensor", spread)?,
            ..Self::default()
        };
        if objectives.len() >= LEAST_FOR_ERROR {
            summary.cost_error = Some(cost.error);
        }
        if let Some(eta) = eta_of(run, &objectives, averaging)? {
            summary.eta = Some(eta.mean);
            summary.eta_error = Some(eta.error);
        }
        summary.measure_actions(policy, averaging)?;
        match run.manifest.plant {
            PlantKind::Cylinder => summary.measure_flow(run, policy)?,
            PlantKind::Lorenz => summary.left_wing_share = Some(over_starts(policy, "left_wing")?),
            PlantKind::External => summary.performance = Some(policy.mean("performance")?),
        }
        if let Some(training) = &policy.training {
            let mut training = TrainingSummary::of(training, run);
            if let Some(curves) = &policy.curves {
                training.add_seeds(curves, summary.eta);
            }
            summary.training = Some(training);
        }
        if let (Some(design), Some(linear)) = (&policy.design, &run.linear)
            && let Some(margins) = design.margins(&linear.model)
        {
            summary.gain_margins = Some(margins.gains);
            summary.phase_margin = Some(margins.phase);
        }
        Ok(summary)
    }

    fn measure_actions(&mut self, policy: &StoredPolicy, averaging: Averaging) -> Result<()> {
        match averaging {
            Averaging::Starts => {
                self.action_mean = PerChannel::One(over_starts(policy, "action")?);
                self.action_rms = PerChannel::One(over_starts(policy, "action_square")?.sqrt());
            }
            Averaging::Time { .. } => {
                self.action_mean = per_channel(policy, "action", smooth_mean)?;
                self.action_rms = per_channel(policy, "action", |values| rms(values, 0.0))?;
            }
        }
        // The stored moments are exact for a sine too. Releases 0.1 and 0.2 did not store them.
        if let Ok(mean) = policy.column("actions", "mean")
            && let Ok(rms) = policy.column("actions", "rms")
        {
            self.action_mean = PerChannel::from(mean.to_vec());
            self.action_rms = PerChannel::from(rms.to_vec());
        }
        Ok(())
    }
}

/// The mean of a column that has a row for each start.
fn over_starts(policy: &StoredPolicy, name: &str) -> Result<f64> {
    Ok(Estimate::of_independent(policy.column("starts", name)?).mean)
}

impl Summary {
    pub(crate) fn of(run: &StoredRun) -> Result<Self> {
        let mut summary = Self {
            performance: run.manifest.performance.clone(),
            policies: IndexMap::new(),
            settled: None,
            base_flow: None,
            eigenvalues: Vec::new(),
            linear_model: None,
            poles: Vec::new(),
            warnings: Vec::new(),
            failures: run.manifest.failures.iter().cloned().collect(),
        };
        for policy in &run.policies {
            let results = PolicySummary::of(run, policy)?;
            if let Some(settled) = results.settled {
                summary.settled = Some(settled && summary.settled != Some(false));
            }
            summary.policies.insert(policy.name.clone(), results);
        }
        if let Some(stability) = &run.stability {
            summary.base_flow = Some(stability.base_flow.clone());
            summary.eigenvalues = stability.eigenvalues.clone();
        }
        if let Some(StoredModel { model, fit, poles }) = &run.linear {
            summary.linear_model =
                Some(ModelSummary { order: model.order(), error: fit.error_of(model) });
            summary.poles = poles.clone();
        }
        summary.warnings = doubts::of(run, &summary)?;
        Ok(summary)
    }
}
