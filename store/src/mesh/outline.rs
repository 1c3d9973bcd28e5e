//! The wall of a body.

/// The closed curve that bounds a body, in D.
#[derive(Clone, Debug, PartialEq)]
pub enum Outline {
    /// A circle, which is drawn and measured exactly.
    Circle {
        /// The x and y of the centre.
        centre: [f64; 2],
        /// The radius.
        radius: f64,
    },
    /// Any other shape, as the x and y of its corners in order. The last is joined to the first.
    Polygon(Vec<[f64; 2]>),
}
