//! The ways in which learning or evaluation can fail, each with its problem and its remedy.

/// Why learning or evaluation cannot go on.
#[derive(Debug)]
#[non_exhaustive]
pub enum Error {
    /// The plant failed, or was told to stop.
    Plant(Box<dyn std::error::Error + Send + Sync>),
    /// The plant has left the bounds that it is simulated in. It can be reset.
    OutOfBounds(Box<dyn std::error::Error + Send + Sync>),
    /// The state of the Lorenz system is not finite.
    LorenzBlownUp,
    /// An action from outside does not hold one finite number for each actuator.
    Action {
        /// The action as it was given.
        action: Vec<f64>,
        /// The number of actuators.
        actuators: usize,
    },
    /// The sensor with this index gives no signal to build states from.
    FlatSensor(usize),
    /// The learner needs gradients.
    NoGradient,
    /// A Riccati equation has no stabilising solution.
    NoDesign,
    /// A setting does not suit the problem.
    Setting {
        /// The setting at fault.
        key: &'static str,
        /// What is wrong.
        problem: String,
        /// What the user can do.
        remedy: String,
    },
    /// A numerical method failed on the data.
    Numerical(&'static str),
}

impl Error {
    pub(crate) fn setting(
        key: &'static str,
        problem: impl Into<String>,
        remedy: impl Into<String>,
    ) -> Self {
        Self::Setting { key, problem: problem.into(), remedy: remedy.into() }
    }

    /// What is wrong.
    pub fn problem(&self) -> String {
        match self {
            Self::Plant(error) | Self::OutOfBounds(error) => error.to_string(),
            Self::LorenzBlownUp => "the Lorenz system blew up".into(),
            Self::Action { action, .. } => format!("the action is {action:?}"),
            Self::FlatSensor(sensor) => {
                format!("sensor {sensor} reads a constant, so it cannot tell states apart")
            }
            Self::NoGradient => "an external plant has no gradients".into(),
            Self::NoDesign => "no LQG controller stabilises the model".into(),
            Self::Setting { key, problem, .. } => format!("{key}: {problem}"),
            Self::Numerical(method) => {
                format!("{method} failed; the plant's readings may be too large or not finite")
            }
        }
    }

    /// What the user can do, if that is known.
    pub fn remedy(&self) -> Option<String> {
        match self {
            Self::LorenzBlownUp => Some("lower its parameters or the actuator's range".into()),
            Self::Action { actuators, .. } => {
                Some(format!("give {actuators} finite number(s), one for each actuator"))
            }
            Self::FlatSensor(_) => Some("move it, or use an unsteady plant".into()),
            Self::NoGradient => Some("use kind = \"policy-search\", or a simulated plant".into()),
            Self::NoDesign => {
                Some("move the sensors or the actuators, or use less extreme weights".into())
            }
            Self::Setting { remedy, .. } => Some(remedy.clone()),
            Self::Plant(_) | Self::OutOfBounds(_) | Self::Numerical(_) => None,
        }
    }
}

impl std::fmt::Display for Error {
    fn fmt(&self, formatter: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        match self.remedy() {
            Some(remedy) => write!(formatter, "{}; {remedy}", self.problem()),
            None => write!(formatter, "{}", self.problem()),
        }
    }
}

impl std::error::Error for Error {}

/// A result with this crate's [`Error`].
pub type Result<T, E = Error> = std::result::Result<T, E>;
