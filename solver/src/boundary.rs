//! What the wall and the oncoming stream do.

/// The boundary conditions at one instant. The default is a still wall in a unit stream along x.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Boundary<'a> {
    /// Wall-normal velocity over the whole wall; negative is suction.
    pub transpiration: f64,
    /// The wall's own speed; positive is counter-clockwise.
    pub surface_speed: f64,
    /// The flow rate out of each of the flow's slots. Slots past the end are shut.
    pub slot_rates: &'a [f64],
    /// The speed of the oncoming stream.
    pub stream_speed: f64,
    /// Its direction, in radians counter-clockwise from the x axis.
    pub stream_angle: f64,
}

impl Default for Boundary<'_> {
    fn default() -> Self {
        Self {
            transpiration: 0.0,
            surface_speed: 0.0,
            slot_rates: &[],
            stream_speed: 1.0,
            stream_angle: 0.0,
        }
    }
}
