//! `summary.json`: the results of a run.

mod comparing;
mod flow;
mod measuring;
mod training;

use indexmap::IndexMap;
use serde::{Deserialize, Deserializer, Serialize};
use wakelab_store::{BaseFlow, Eigenvalue, Pole};

pub(crate) use comparing::Vibration;

/// The results of a run.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Summary {
    /// The performance in the cost, such as "total drag".
    pub performance: String,
    /// "null", "ora" and each controller, by name.
    pub policies: IndexMap<String, PolicySummary>,
    /// For a flow, whether every policy has [`PolicySummary::settled`].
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

/// The size of a linear model, and its error.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct ModelSummary {
    /// The number of states.
    pub order: usize,
    /// The rms error of its response to a small random input that it was not fitted on, over the rms
    /// of the solver's, for the worst sensor. For a stable flow, it also covers an action that is held.
    pub error: f64,
}

/// One number, or a list where there are several actuators or sensors.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(untagged)]
pub enum PerChannel {
    /// The number for the only actuator or sensor.
    One(f64),
    /// A number for each of several.
    Many(Vec<f64>),
}

/// Declares a struct with public fields. Each field `name: T` in the `optional` block becomes
/// `name: Option<T>`, and is left out of the file when it is absent.
macro_rules! results {
    (
        $(#[$doc:meta])*
        $name:ident {
            $($(#[$field_doc:meta])* $field:ident: $kind:ty,)*
        } optional {
            $($(#[$optional_doc:meta])* $optional:ident: $optional_kind:ty,)*
        }
    ) => {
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
        /// The distance from the rear of the body to the last zero of the mean axial velocity, in D.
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
        /// Half of a moving body's peak to peak across the stream, in D.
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
        /// For Lorenz, the share of starts that keep X₁ ≤ 0 for the whole averaging time.
        left_wing_share: f64,
        /// An external plant's mean performance.
        performance: f64,
        /// The least and the greatest factor on an LQG design's actions that leave its loop on the
        /// linear model stable, within 0.01 and 100.
        gain_margins: [f64; 2],
        /// The greatest shift of their phase that leaves it stable, in degrees.
        phase_margin: f64,
        /// What a learner's training took.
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
        /// The least and the greatest η of those policies.
        eta_range: [f64; 2],
        /// The values in Q-learning's own model.
        state_values: StateValues,
    }
}

results! {
    /// The values from Bellman's equation in the learned Markov model, averaged over the states.
    StateValues {
        /// The value under the learned policy.
        learned: f64,
    } optional {
        /// The value under no action, if that is among the actions.
        null: f64,
        /// The value under ORA's action.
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
}

impl From<Vec<f64>> for PerChannel {
    fn from(values: Vec<f64>) -> Self {
        if let [one] = values[..] { Self::One(one) } else { Self::Many(values) }
    }
}
