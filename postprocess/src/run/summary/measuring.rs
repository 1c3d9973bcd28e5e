//! From a run's stored series to its results.

use indexmap::IndexMap;
use wakelab_controller::{Estimate, LEAST_FOR_ERROR, Training, eta, smooth_mean};
use wakelab_store::{LearningCurves, PlantKind, Result};

use super::{PerChannel, PolicySummary, StateValues, Summary, TrainingSummary};
use crate::analysis::drift::{drifts, spread};
use crate::analysis::measures::{
    amplitude, extent, phase_lead, recirculation_length, rms, separation_angle, shedding_frequency,
};
use crate::run::doubts;
use crate::run::linear::StoredModel;
use crate::run::stored::{StoredPolicy, StoredRun};

/// The pieces whose scatter gives an error bar are about this long: in D/U, which is ten shedding
/// periods, or in samples of a plant whose time scale is unknown.
const PIECE_TIME: f64 = 56.25;
const PIECE_SAMPLES: usize = 150;

impl PerChannel {
    fn of(policy: &StoredPolicy, stem: &str, measure: impl Fn(&[f64]) -> f64) -> Result<Self> {
        let values = policy
            .numbered(stem)
            .iter()
            .map(|name| Ok(measure(policy.averaged(name)?)))
            .collect::<Result<Vec<_>>>()?;
        Ok(values.into())
    }
}

/// The objective as a series over time, or over starts.
fn objective(run: &StoredRun, policy: &StoredPolicy) -> Result<Vec<f64>> {
    if run.manifest.plant == PlantKind::Lorenz {
        return Ok(policy.column("starts", "cost")?.into());
    }
    let cost = policy.averaged("cost")?;
    if run.manifest.plant == PlantKind::External {
        return Ok(cost.into());
    }
    let lift = policy.averaged("cl")?;
    let weight = run.manifest.lift_penalty * smooth_mean(lift).signum();
    Ok(cost.iter().zip(lift).map(|(cost, lift)| cost + weight * lift).collect())
}

/// The way to average such a series.
fn estimator(run: &StoredRun, policy: &StoredPolicy) -> Result<impl Fn(&[f64]) -> Estimate> {
    let plant = run.manifest.plant;
    let mut piece_length = PIECE_SAMPLES;
    if plant == PlantKind::Cylinder {
        piece_length = (PIECE_TIME / policy.series("time")?[0]).round() as usize;
    }
    Ok(move |values: &[f64]| match plant {
        PlantKind::Lorenz => Estimate::of_independent(values),
        _ => Estimate::of_series(values, piece_length),
    })
}

impl TrainingSummary {
    fn of(
        training: &Training,
        curves: Option<&LearningCurves>,
        has_eta: bool,
        run: &StoredRun,
    ) -> Self {
        let curves = curves.filter(|curves| curves.seeds.len() > 1);
        let range = |curves: &LearningCurves| {
            extent(curves.seeds.iter().filter_map(|curve| Some(curve.last()?.1)))
        };
        let eta_range = curves.filter(|_| has_eta).and_then(|curves| {
            let ([best, worst], ora) =
                (range(curves), curves.ora.filter(|&ora| ora < curves.null)?);
            Some([worst, best].map(|objective| (curves.null - objective) / (curves.null - ora)))
        });
        let mean = |values: &[f64]| Estimate::of_independent(values).mean;
        let state_values = training.model.as_ref().map(|model| {
            let under = |action: &[f64]| {
                model
                    .actions
                    .iter()
                    .position(|known| known == action)
                    .map(|index| mean(&model.constant_values[index]))
            };
            let best = run.find("ora").and_then(|ora| ora.constants.as_ref()?.trials.first());
            let (learned, null) =
                (mean(&model.values), under(&vec![0.0; run.manifest.actions.len()]));
            let ora = best.and_then(|best| under(&best.action));
            let ratio = null
                .zip(ora)
                .filter(|(null, ora)| ora > null)
                .map(|(null, ora)| (learned - null) / (ora - null));
            StateValues { learned, null, ora, ratio }
        });
        Self {
            samples: training.samples,
            keys: training.policy.keys().unwrap_or(0),
            delays: training.states.as_ref().map(|states| states.delays),
            correlation_dimension: training
                .states
                .as_ref()
                .and_then(|states| states.correlation_dimension),
            state_values,
            seeds: curves.map(|curves| curves.seeds.len()),
            objective_range: curves.map(range),
            eta_range,
        }
    }
}

impl PolicySummary {
    /// Whether the action strays from its mean by under 1% of its size.
    #[doc(hidden)]
    pub fn is_steady(&self) -> bool {
        self.action_spread() <= 0.01 * self.action_mean.values().iter().fold(0.0, |a, b| b.hypot(a))
    }

    /// The standard deviation of the action, all actuators together.
    pub(crate) fn action_spread(&self) -> f64 {
        let moments = self.action_mean.values().iter().zip(self.action_rms.values());
        moments.map(|(mean, rms)| (rms * rms - mean * mean).max(0.0)).sum::<f64>().sqrt()
    }

    pub(crate) fn of(run: &StoredRun, policy: &StoredPolicy) -> Result<Self> {
        let (series, estimate) = (objective(run, policy)?, estimator(run, policy)?);
        let baseline = |name| run.find(name).map(|baseline| objective(run, baseline)).transpose();
        let eta = baseline("null")?
            .zip(baseline("ora")?)
            // Two releases that shared a run may have cut its intervals into other slices.
            .filter(|(null, ora)| null.len() == series.len() && ora.len() == series.len())
            .and_then(|(null, ora)| eta(&null, &ora, &series, &estimate));
        let mut summary = Self {
            objective: estimate(&series).mean,
            sensor_rms: PerChannel::of(policy, "sensor", |values| {
                rms(values, smooth_mean(values))
            })?,
            eta: eta.map(|eta| eta.mean),
            eta_error: eta.map(|eta| eta.error),
            training: policy.training.as_ref().map(|training| {
                TrainingSummary::of(training, policy.curves.as_ref(), eta.is_some(), run)
            }),
            ..Self::default()
        };
        let cost = if run.manifest.plant == PlantKind::Lorenz {
            let over_starts = |name| Ok(estimate(policy.column("starts", name)?).mean);
            summary.action_mean = PerChannel::One(over_starts("action")?);
            summary.action_rms = PerChannel::One(over_starts("action_square")?.sqrt());
            summary.left_wing_share = Some(over_starts("left_wing")?);
            estimate(&series)
        } else {
            summary.action_mean = PerChannel::of(policy, "action", smooth_mean)?;
            summary.action_rms = PerChannel::of(policy, "action", |values| rms(values, 0.0))?;
            match run.manifest.plant {
                PlantKind::Cylinder => summary.measure_flow(run, policy)?,
                _ => summary.performance = Some(smooth_mean(policy.averaged("performance")?)),
            }
            estimate(policy.averaged("cost")?)
        };
        if let (Some(design), Some(linear)) = (&policy.design, &run.linear)
            && let Some(margins) = design.margins(&linear.model)
        {
            (summary.gain_margins, summary.phase_margin) =
                (Some(margins.gains), Some(margins.phase));
        }
        // These are exact for a sine too. Releases 0.1 and 0.2 did not store them.
        if let (Ok(mean), Ok(rms)) =
            (policy.column("actions", "mean"), policy.column("actions", "rms"))
        {
            summary.action_mean = PerChannel::from(mean.to_vec());
            summary.action_rms = PerChannel::from(rms.to_vec());
        }
        Ok(Self {
            cost: cost.mean,
            cost_error: (series.len() >= LEAST_FOR_ERROR).then_some(cost.error),
            ..summary
        })
    }

    fn measure_flow(&mut self, run: &StoredRun, policy: &StoredPolicy) -> Result<()> {
        let mean = |name| policy.averaged(name).map(smooth_mean);
        let (drag, (times, lift)) = (mean("cd")?, policy.fine("cl")?);

        (self.cd, self.cd_pressure, self.cd_viscous) =
            (Some(drag), Some(mean("cd_pressure")?), Some(mean("cd_viscous")?));
        (self.cl_mean, self.cl_amplitude, self.cl_rms) =
            (Some(mean("cl")?), Some(amplitude(lift)), Some(rms(lift, smooth_mean(lift))));
        self.strouhal = Some(shedding_frequency(times, lift));
        if policy.moves() {
            self.measure_motion(policy)?;
        } else {
            let (x, velocity) = (policy.column("axis", "x")?, policy.column("axis", "u")?);
            self.recirculation_length = Some(recirculation_length(x, velocity));
            self.recirculation_reliable =
                Some(doubts::of_recirculation(policy, self, run.resolved_length()).is_none());
        }
        self.settled = Some(has_settled(policy));
        self.separation_angle =
            separation_angle(policy.column("wall", "angle")?, policy.column("wall", "cf")?);
        // Release 0.1 did not store the torque.
        if let Ok(torque) = policy.averaged("cm") {
            let fine = policy.fine("cm")?.1;
            (self.cm, self.cm_rms) =
                (Some(smooth_mean(torque)), Some(rms(fine, smooth_mean(fine))));
        }
        self.power_spent = Some(mean("power")?);
        if let Some(null) = run.find("null") {
            let uncontrolled = smooth_mean(null.averaged("cd")?);
            (self.drag_reduction, self.power_saved) =
                (Some(1.0 - drag / uncontrolled), Some(uncontrolled - drag));
        }
        Ok(())
    }

    fn measure_motion(&mut self, policy: &StoredPolicy) -> Result<()> {
        let ((times, x), (_, y)) = (policy.fine("x")?, policy.fine("y")?);
        (self.y_amplitude, self.y_rms) = (Some(amplitude(y)), Some(rms(y, 0.0)));
        (self.x_amplitude, self.x_mean) = (Some(amplitude(x)), Some(smooth_mean(x)));
        let (force, motion) = if amplitude(y) > 0.0 { ("cl", y) } else { ("cd", x) };
        let (force, frequency) = (policy.fine(force)?.1, shedding_frequency(times, motion));
        self.vibration_frequency = Some(frequency);
        // Where the force's phase jumps, its third harmonic can outgrow the shedding itself.
        let is_harmonic = |(lift, body): (f64, f64)| (lift / body - 3.0).abs() < 0.05 && lift > 0.3;
        if amplitude(y) > 0.1 && self.strouhal.flatten().zip(frequency).is_some_and(is_harmonic) {
            self.strouhal = Some(frequency);
        }
        self.force_phase = frequency.map(|frequency| phase_lead(times, [force, motion], frequency));
        self.power_harvested = Some(smooth_mean(policy.averaged("power_harvested")?));
        Ok(())
    }
}

fn has_settled(policy: &StoredPolicy) -> bool {
    type Measure = fn(&[f64]) -> f64;
    // Each column, with the absolute and the relative change that it may still have.
    let limits: [(&str, Measure, [f64; 2]); 5] = [
        ("cd", smooth_mean, [0.0, 0.003]),
        ("cl", spread, [0.005, 0.03]),
        ("x", smooth_mean, [0.005, 0.003]),
        ("x", spread, [1e-4, 0.03]),
        ("y", |y| rms(y, 0.0), [1e-4, 0.01]),
    ];
    !limits.into_iter().any(|(name, measure, limit)| {
        policy.averaged(name).is_ok_and(|values| drifts(values, measure, limit))
    })
}

impl Summary {
    pub(crate) fn of(run: &StoredRun) -> Result<Self> {
        let entry =
            |policy: &StoredPolicy| Ok((policy.name.clone(), PolicySummary::of(run, policy)?));
        let policies: IndexMap<_, _> = run.policies.iter().map(entry).collect::<Result<_>>()?;
        let summary = Self {
            settled: policies.values().filter_map(|policy| policy.settled).reduce(|a, b| a && b),
            warnings: Vec::new(),
            linear_model: run.linear.as_ref().map(StoredModel::summary),
            poles: run.linear.as_ref().map_or(Vec::new(), |model| model.poles.clone()),
            failures: run.manifest.failures.iter().cloned().collect(),
            performance: run.manifest.performance.clone(),
            policies,
            base_flow: run.stability.as_ref().map(|stability| stability.base_flow.clone()),
            eigenvalues: run
                .stability
                .iter()
                .flat_map(|stability| stability.eigenvalues.clone())
                .collect(),
        };
        Ok(Self { warnings: doubts::of(run, &summary)?, ..summary })
    }
}
