//! The force on a body, and its cotangent.

/// The force on the body, as coefficients of ½ρU²D, along and across the present stream as the
/// laboratory sees it.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct Forces {
    /// The whole drag: pressure, friction, and the momentum that jets carry through the wall.
    pub drag: f64,
    /// The part of the drag that pressure makes.
    pub pressure_drag: f64,
    /// The part of the drag that viscous stress makes.
    pub viscous_drag: f64,
    /// The whole lift.
    pub lift: f64,
    /// The torque about the centre, counter-clockwise, as a coefficient of ½ρU²D²: friction, and the
    /// angular momentum that is carried through a turning wall.
    pub torque: f64,
}

/// The derivatives of an objective by the fields of [`Forces`].
#[derive(Clone, Copy, Debug, Default)]
pub struct ForceCotangent {
    /// The derivative by [`Forces::drag`].
    pub drag: f64,
    /// The derivative by [`Forces::pressure_drag`].
    pub pressure_drag: f64,
    /// The derivative by [`Forces::lift`].
    pub lift: f64,
}
