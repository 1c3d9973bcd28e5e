//! The levels of accuracy that every solver offers.

use schemars::JsonSchema;
use serde::{Deserialize, Serialize};

/// A level of accuracy.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize, JsonSchema)]
#[serde(rename_all = "kebab-case")]
pub enum Resolution {
    /// Forces within 1%: for training and for a first look.
    Draft,
    /// Forces within 0.3%: for results.
    Standard,
    /// Twice the standard grid, in double precision: to check a result.
    Fine,
    /// Three times the standard grid: to check a result from `Fine`. A case cannot ask for it, so
    /// it is neither in the schema nor serialised.
    #[serde(skip)]
    Finest,
}

/// The floating-point type of the time step.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize, JsonSchema)]
#[serde(rename_all = "kebab-case")]
pub enum Precision {
    /// 32 bits: twice as fast, and good to about 1e-5 in the forces.
    Single,
    /// 64 bits.
    Double,
}

impl Resolution {
    /// The floating-point type that this level needs.
    pub fn precision(self) -> Precision {
        match self {
            Self::Draft | Self::Standard => Precision::Single,
            Self::Fine | Self::Finest => Precision::Double,
        }
    }

    /// The level that checks this one.
    pub fn finer(self) -> Self {
        match self {
            Self::Draft => Self::Standard,
            Self::Standard => Self::Fine,
            Self::Fine | Self::Finest => Self::Finest,
        }
    }
}
