//! What the user can do about each of the polar solver's errors.

use wakelab_solver::Error;

use crate::trouble::{Trouble, TroubleKind};

impl From<Error> for Trouble {
    fn from(error: Error) -> Self {
        let failed = Self::new(TroubleKind::Failed, error.to_string());
        match error {
            Error::Stopped => Self::interrupted(),
            Error::BlownUp { .. } => failed
                .with_details("; the time step is probably too long for this grid and action")
                .with_remedy(
                    "halve `plant.grid.time_step` (`wakelab check` prints the present one), or \
                     narrow the actuator's range",
                ),
            Error::NoSteadyFlow { .. } => failed.with_remedy(
                "the steady flow may end there; lower `plant.reynolds`, weaken the action, or try \
                 `plant.resolution = \"fine\"`",
            ),
            Error::WakeTooLong { .. } => {
                failed.with_remedy("lower `plant.reynolds`, or add suction")
            }
            Error::TooLarge { .. } => failed
                .with_remedy("lower `plant.resolution`, `stability.rings` or `stability.angles`"),
            Error::NoEigenvalue => failed.with_remedy(
                "try another `plant.resolution`, or set `stability.modes = 0` for the steady flow \
                 alone",
            ),
            _ => failed,
        }
    }
}

impl From<Error> for crate::Error {
    fn from(error: Error) -> Self {
        Trouble::from(error).into()
    }
}
