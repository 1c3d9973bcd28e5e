//! One eigenmode as fields: direct, adjoint, and their product.

use std::f64::consts::TAU;

use faer::Mat;
use ndarray::{Array2, Zip};
use num_complex::Complex64;

use super::dual::mode;
use super::equations::{Equations, Operator};
use super::unknowns::Family;
use crate::polar::flow::Flow;
use crate::polar::grid::{RADIUS, SPONGE_START};

/// How far from the bubble's axis, in D, the wavemaker of an isolated mode may lie.
const NEAR: f64 = 2.0;

/// A complex field, by ring and angle.
pub type ComplexField = Array2<Complex64>;

/// A disturbance that grows as `e^(λt)`.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Eigenmode {
    /// λ, whose imaginary part is not negative.
    pub eigenvalue: Complex64,
    /// The velocity along x and y. The greatest speed is 1.
    pub velocity: [ComplexField; 2],
    /// The vorticity, of the same size and phase.
    pub vorticity: ComplexField,
    /// The adjoint velocity `u†`: a velocity `u` holds `∫ conj(u†)·u dA` of this mode.
    pub adjoint: [ComplexField; 2],
    /// `|u|·|u†|`: the most that λ moves, for a force of unit gain fed back from the velocity at a
    /// point (Giannetti and Luchini 2007).
    pub sensitivity: Array2<f64>,
    /// Where the sensitivity is greatest, as x and y; of a symmetric flow's two places, the upper.
    pub wavemaker: [f64; 2],
    /// Whether that lies at the body or its bubble. If not, the mode belongs to the damped continuum
    /// of the far wake, and its eigenvalue depends on the size of the domain.
    pub is_isolated: bool,
}

/// The sum of the products of all the elements.
fn inner_product(a: &Mat<f64>, b: &Mat<f64>) -> f64 {
    a.col_iter().zip(b.col_iter()).map(|(a, b)| a.transpose() * b).sum()
}

fn complex(real: &Array2<f64>, imaginary: &Array2<f64>) -> ComplexField {
    Zip::from(real).and(imaginary).map_collect(|&re, &im| Complex64::new(re, im))
}

/// A complex velocity, from the `[u, v]` of its real and of its imaginary part.
fn complex_velocity(real: [Array2<f64>; 2], imaginary: [Array2<f64>; 2]) -> [ComplexField; 2] {
    [complex(&real[0], &imaginary[0]), complex(&real[1], &imaginary[1])]
}

fn speed([u, v]: &[ComplexField; 2]) -> Array2<f64> {
    Zip::from(u).and(v).map_collect(|u, v| u.norm().hypot(v.norm()))
}

/// A real field's coefficient, by ring and mode.
type Coefficient<'a> = &'a dyn Fn(usize, usize) -> Complex64;

/// The velocity along x and y, from the modes of `U = r·u_r` and of `V = r·u_θ`.
fn velocity_on_grid(flow: &Flow, radial: Coefficient, angular: Coefficient) -> [Array2<f64>; 2] {
    let over_radius = |coefficient: Coefficient| {
        flow.synthesise(|ring, k| coefficient(ring, k) / flow.scheme.radii[ring])
    };
    flow.cartesian_fields(&over_radius(radial), &over_radius(angular))
}

/// The velocity of a real disturbance, from the family's entries of its unknowns.
fn direct_velocity(equations: &Equations, unknowns: &Mat<f64>) -> [Array2<f64>; 2] {
    // A state's velocity holds the stream and the wall's motion, which are no part of a disturbance.
    let whole = equations.velocities(&equations.widen(unknowns));
    let background = equations.velocities(&equations.at_rest());
    velocity_on_grid(
        &equations.flow,
        &|ring, k| mode(&whole[ring].radial, k) - mode(&background[ring].radial, k),
        &|ring, k| mode(&whole[ring].angular, k) - mode(&background[ring].angular, k),
    )
}

/// The vorticity of a real disturbance, from the family's entries of its unknowns.
fn direct_vorticity(equations: &Equations, unknowns: &Mat<f64>) -> Array2<f64> {
    let on_rings = equations.vorticities(&equations.widen(unknowns));
    equations.flow.synthesise(|ring, k| mode(&on_rings[ring], k))
}

/// The adjoint velocity, from a real set of multipliers of the equations.
///
/// Each transport equation is weighted by a hat function, so its multiplier is the adjoint
/// streamfunction. The wall's and the last ring's are those of other equations.
fn adjoint_velocity(equations: &Equations, multipliers: &Mat<f64>) -> [Array2<f64>; 2] {
    let flow = &equations.flow;
    let rings = flow.grid().rings;
    let of_transport = equations.vorticities(&equations.widen(multipliers));
    let streamfunction = |ring: usize, k: usize| {
        let multiplier = mode(&of_transport[ring.min(rings - 2)], k);
        if k == 0 {
            multiplier
        } else if ring == 0 {
            Complex64::ZERO
        } else {
            // One equation stands for both `k` and `−k`.
            0.5 * multiplier
        }
    };
    let mut slopes = Vec::new();
    for k in 0..flow.grid().modes() {
        let values: Vec<Complex64> = (0..rings).map(|ring| streamfunction(ring, k)).collect();
        let mut slope = flow.slope(&values);
        // The differences reach past the last ring, where there is no value.
        slope[rings - 3..].fill(Complex64::ZERO);
        slopes.push(slope);
    }
    velocity_on_grid(
        flow,
        &|ring, k| Complex64::new(0.0, k as f64) * streamfunction(ring, k),
        &|ring, k| -slopes[k][ring],
    )
}

/// The integral of the adjoint velocity times the direct one, before either is scaled.
fn overlap(
    equations: &Equations,
    direct: &[Mat<f64>; 2],
    multipliers: &[Mat<f64>; 2],
) -> Complex64 {
    let x_re = equations.inertia(&direct[0], Operator::Direct);
    let x_im = equations.inertia(&direct[1], Operator::Direct);
    let [y_re, y_im] = multipliers;
    let product = Complex64::new(
        inner_product(y_re, &x_re) - inner_product(y_im, &x_im),
        inner_product(y_re, &x_im) + inner_product(y_im, &x_re),
    );
    -TAU * equations.flow.scheme.viscosity * product
}

/// The greatest values of a disturbance, short of the sponge.
struct Peaks {
    speed: f64,
    /// The velocity along y of greatest modulus, in the upper half of the plane.
    cross_stream: Complex64,
}

impl Peaks {
    fn of(flow: &Flow, speeds: &Array2<f64>, cross_stream: &ComplexField) -> Self {
        let grid = flow.grid();
        let sponge = SPONGE_START * grid.outer_radius;
        let mut peaks = Self { speed: 0.0, cross_stream: Complex64::ZERO };
        for ring in 0..flow.scheme.radii.partition_point(|&radius| radius < sponge) {
            for angle in 0..grid.angles {
                peaks.speed = speeds[(ring, angle)].max(peaks.speed);
                let v = cross_stream[(ring, angle)];
                if 2 * angle <= grid.angles && v.norm() > peaks.cross_stream.norm() {
                    peaks.cross_stream = v;
                }
            }
        }
        peaks
    }
}

/// The x and y of the grid's point at which `field` is greatest.
fn place_of_greatest(flow: &Flow, field: &Array2<f64>) -> [f64; 2] {
    let greatest = field.indexed_iter().max_by(|(_, a), (_, b)| a.total_cmp(b));
    let ((ring, angle), _) = greatest.expect("a grid has points");
    let place = flow.scheme.radii[ring] * flow.scheme.turns[angle];
    [place.re, place.im]
}

impl Eigenmode {
    /// `direct` has the unknowns, and `multipliers` the adjoint's factor of each equation, both as a
    /// real and an imaginary part. The flow's bubble reaches the radius `bubble`.
    pub(super) fn new(
        equations: &Equations,
        eigenvalue: Complex64,
        direct: &[Mat<f64>; 2],
        multipliers: &[Mat<f64>; 2],
        bubble: f64,
    ) -> Self {
        let flow = &equations.flow;
        let velocity = complex_velocity(
            direct_velocity(equations, &direct[0]),
            direct_velocity(equations, &direct[1]),
        );
        let vorticity = complex(
            &direct_vorticity(equations, &direct[0]),
            &direct_vorticity(equations, &direct[1]),
        );
        let adjoint = complex_velocity(
            adjoint_velocity(equations, &multipliers[0]),
            adjoint_velocity(equations, &multipliers[1]),
        );

        // The scale makes the greatest speed 1, and the greatest cross-stream velocity real.
        let speeds = speed(&velocity);
        let peaks = Peaks::of(flow, &speeds, &velocity[1]);
        let scale = peaks.cross_stream.conj() / (peaks.cross_stream.norm() * peaks.speed);
        let scaled_overlap = overlap(equations, direct, multipliers) * scale;
        let adjoint = adjoint.map(|field| field.mapv(|value| (value / scaled_overlap).conj()));

        let sensitivity = speed(&adjoint) * speeds / peaks.speed;
        let [x, y] = place_of_greatest(flow, &sensitivity);
        let past_bubble = x - x.min(bubble);
        let is_near = x > -2.0 * RADIUS && past_bubble.hypot(y) < NEAR;
        Self {
            eigenvalue,
            sensitivity,
            wavemaker: [x, if equations.family == Family::All { y } else { y.abs() }],
            is_isolated: is_near || eigenvalue.re > 0.0,
            velocity: velocity.map(|field| field * scale),
            vorticity: vorticity * scale,
            adjoint,
        }
    }
}
