//! `summary.json`: the results of a run.

use indexmap::IndexMap;
use serde::{Deserialize, Deserializer, Serialize};
use wakelab_controller::{Estimate, LEAST_FOR_ERROR, Training, eta, smooth_mean};
use wakelab_store::{BaseFlow, Eigenvalue, LearningCurves, PlantKind, Pole, Result};

use crate::analysis::drift::{drifts, spread};
use crate::analysis::measures::{
    amplitude, extent, phase_lead, recirculation_length, rms, separation_angle, shedding_frequency,
};
use crate::run::doubts;
use crate::run::linear::{ModelSummary, StoredModel};
use crate::run::stored::{StoredPolicy, StoredRun};

/// The pieces whose scatter gives an error bar are about this long: in D/U, which is ten shedding
/// periods, or in samples of a plant whose time scale is unknown.
const PIECE_TIME: f64 = 56.25;
const PIECE_SAMPLES: usize = 150;

/// The results of a run.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Summary {
    /// The performance in the cost, such as "total drag".
    pub performance: String,
    /// "null", "ora" and each controller, by name.
    pub policies: IndexMap<String, PolicySummary>,
    /// For a cylinder: whether every policy has [`PolicySummary::settled`].
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub settled: Option<bool>,
    /// The steady flow, if the case analyses its stability.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub base_flow: Option<BaseFlow>,
    /// Its leading eigenvalues, least stable first.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub eigenvalues: Vec<Eigenvalue>,
    /// The linear model's order and error, if the case has one.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub linear_model: Option<ModelSummary>,
    /// Its poles, least stable first.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub poles: Vec<Pole>,
    /// What puts these results in doubt.
    #[serde(default)]
    pub warnings: Vec<String>,
    /// Each part of the run that failed, and so has no results, with the reason.
    #[serde(default, skip_serializing_if = "IndexMap::is_empty")]
    pub failures: IndexMap<String, String>,
}

/// One number, or a list where there are several actuators or sensors.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(untagged)]
pub enum PerChannel {
    /// For the only one.
    One(f64),
    /// For each.
    Many(Vec<f64>),
}

/// Declares a struct whose optional fields are left out of the file when they are absent.
macro_rules! results {
    ($(#[$doc:meta])* $name:ident { $($(#[$field_doc:meta])* $field:ident: $kind:ty,)* } optional { $($(#[$optional_doc:meta])* $optional:ident: $optional_kind:ty,)* }) => {
        $(#[$doc])*
        #[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
        #[non_exhaustive]
        pub struct $name {
            $($(#[$field_doc])* pub $field: $kind,)*
            $($(#[$optional_doc])*
            #[serde(default, skip_serializing_if = "Option::is_none", deserialize_with = "present")]
            pub $optional: Option<$optional_kind>,)*
        }
    };
}

/// A field that is there counts as present, even if it is null.
fn present<'de, T: Deserialize<'de>, D: Deserializer<'de>>(
    source: D,
) -> Result<Option<T>, D::Error> {
    T::deserialize(source).map(Some)
}

results! {
    /// One policy's results, averaged over time.
    PolicySummary {
        /// Performance + penalty · action².
        cost: f64,
        /// The cost plus the penalty on the mean lift. ORA and η go by this.
        objective: f64,
        /// The mean action.
        action_mean: PerChannel,
        /// The root of the action's mean square.
        action_rms: PerChannel,
        /// The standard deviation of each sensor's reading.
        sensor_rms: PerChannel,
    } optional {
        /// The standard error of the cost's average, and of nothing else; absent with under 8 samples or starts.
        cost_error: f64,
        /// The paper's η: 0 for NULL and 1 for ORA. Absent where ORA is no better than NULL.
        eta: f64,
        /// The standard error of η that comes from averaging. The grid and the seed add more.
        eta_error: f64,
        /// 1 − Cd/Cd of NULL.
        drag_reduction: f64,
        /// The total drag coefficient.
        cd: f64,
        /// The part of it that pressure makes.
        cd_pressure: f64,
        /// The part of it that viscous stress makes.
        cd_viscous: f64,
        /// The mean lift coefficient.
        cl_mean: f64,
        /// Half of the lift's peak to peak.
        cl_amplitude: f64,
        /// The lift's standard deviation.
        cl_rms: f64,
        /// The mean torque about the centre, counter-clockwise, as a coefficient of ½ρU²D².
        cm: f64,
        /// The torque's standard deviation.
        cm_rms: f64,
        /// The lift's main frequency; null without shedding.
        strouhal: Option<f64>,
        /// From the rear of the body to the last zero of the mean axial velocity, in D.
        recirculation_length: f64,
        /// False where that length means little: the wake is deflected or outruns the grid, or the mean
        /// velocity hovers at zero.
        recirculation_reliable: bool,
        /// Where the mean flow leaves the upper side, in degrees; absent if it does not.
        separation_angle: f64,
        /// The actuator's power, as a coefficient of ½ρU³D. It leaves out the pressure (da/dt)·ln r
        /// of a changing net flux a.
        power_spent: f64,
        /// The towing power saved beside NULL, as a coefficient of ½ρU³D.
        power_saved: f64,
        /// False if the drag, the size of the lift or the body's motion still drifts.
        settled: bool,
        /// A moving body: half of its peak to peak across the stream, in D.
        y_amplitude: f64,
        /// The rms of y, about the position of rest.
        y_rms: f64,
        /// Half of its peak to peak along the stream.
        x_amplitude: f64,
        /// Its mean position along the stream.
        x_mean: f64,
        /// The main frequency of y, or of x if y stays zero; null if it hardly moves.
        vibration_frequency: Option<f64>,
        /// By how many degrees the force leads that displacement, at that frequency: −90 to 270.
        force_phase: f64,
        /// The dampers' mean power, as a coefficient of ½ρU³D.
        power_harvested: f64,
        /// Lorenz: the share of starts that keep X₁ ≤ 0 for the whole averaging time.
        left_wing_share: f64,
        /// An external plant: its mean performance.
        performance: f64,
        /// An LQG design: the least and the greatest factor on its actions that leave its loop on the
        /// linear model stable, within 0.01 and 100.
        gain_margins: [f64; 2],
        /// And the greatest shift of their phase that does, in degrees.
        phase_margin: f64,
        /// Learners only.
        training: TrainingSummary,
    }
}

results! {
    /// What training took.
    TrainingSummary {
        /// Every sample that the learner saw.
        samples: usize,
        /// The number of keys; 0 for a policy without a hash.
        keys: usize,
    } optional {
        /// The embedding dimension of the hash.
        delays: usize,
        /// The first sensor's correlation dimension, over the samples for the hash.
        correlation_dimension: f64,
        /// How many seeds were trained for the learning curves, if there were several.
        seeds: usize,
        /// The least and the greatest objective of those seeds' policies, on the training grid.
        objective_range: [f64; 2],
        /// The same for η.
        eta_range: [f64; 2],
        /// Q-learning only.
        state_values: StateValues,
    }
}

results! {
    /// The values from Bellman's equation in the learned Markov model, averaged over the states.
    StateValues {
        /// Under the learned policy.
        learned: f64,
    } optional {
        /// Under no action, if that is among the actions.
        null: f64,
        /// Under ORA's action.
        ora: f64,
        /// (learned − null)/(ora − null), if ORA's value is the greater.
        ratio: f64,
    }
}

impl Default for PerChannel {
    fn default() -> Self {
        Self::One(0.0)
    }
}

impl PerChannel {
    /// The numbers.
    pub fn values(&self) -> &[f64] {
        match self {
            Self::One(one) => std::slice::from_ref(one),
            Self::Many(many) => many,
        }
    }

    fn of(policy: &StoredPolicy, stem: &str, measure: impl Fn(&[f64]) -> f64) -> Result<Self> {
        let values = policy
            .numbered(stem)
            .iter()
            .map(|name| Ok(measure(policy.averaged(name)?)))
            .collect::<Result<Vec<_>>>()?;
        Ok(values.into())
    }
}

impl From<Vec<f64>> for PerChannel {
    fn from(values: Vec<f64>) -> Self {
        if let [one] = values[..] { Self::One(one) } else { Self::Many(values) }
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
    pub(super) fn action_spread(&self) -> f64 {
        let moments = self.action_mean.values().iter().zip(self.action_rms.values());
        moments.map(|(mean, rms)| (rms * rms - mean * mean).max(0.0)).sum::<f64>().sqrt()
    }

    pub(super) fn of(run: &StoredRun, policy: &StoredPolicy) -> Result<Self> {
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
