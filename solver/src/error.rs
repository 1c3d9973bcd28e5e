//! Why a flow cannot be made, or cannot go on.

use crate::simd::instruction_set::InstructionSet;

/// Why a flow cannot be made, or cannot go on.
#[derive(Clone, Debug, PartialEq, thiserror::Error)]
#[non_exhaustive]
#[allow(missing_docs, reason = "each message documents its variant")]
pub enum Error {
    #[error("{name} is {value}, but must lie between {min} and {max}")]
    OutOfRange { name: &'static str, value: f64, min: f64, max: f64 },
    #[error("{name} is {value}, but must be positive")]
    NotPositive { name: &'static str, value: f64 },
    #[error("{count} {name} is odd or has a prime factor above 5; {nearest} would do")]
    TransformLength { name: &'static str, count: usize, nearest: usize },
    #[error("this processor does not have {0:?}")]
    Instructions(InstructionSet),
    #[error("the saved state does not fit its own grid, or this flow's slots")]
    State,
    #[error("the flow blew up at t = {time:.2} D/U")]
    BlownUp { time: f64 },
    #[error("the steady flow did not converge; Newton's method followed it {:.0}% of the way, to Re = {reynolds:.0}", 100.0 * share)]
    NoSteadyFlow { reynolds: f64, share: f64 },
    #[error(
        "the steady flow did not converge with the grid: at Re = {reynolds:.0} its wake is over {limit} D long"
    )]
    WakeTooLong { reynolds: f64, limit: f64 },
    #[error(
        "the steady flow's grid needs {gigabytes:.1} GB of memory, and the limit is {limit} GB"
    )]
    TooLarge { gigabytes: f64, limit: f64 },
    #[error("the leading eigenvalue did not converge")]
    NoEigenvalue,
    #[error("stopped on request")]
    Stopped,
}
