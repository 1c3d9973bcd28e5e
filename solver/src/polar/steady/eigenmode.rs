//! One eigenmode as fields: direct, adjoint, and their product.

use std::f64::consts::TAU;

use faer::{Col, Mat};
use ndarray::{Array2, Zip};
use num_complex::Complex64;

use super::dual::mode;
use super::equations::{Equations, Family, columns};
use crate::polar::fields::cartesian;
use crate::polar::{Flow, RADIUS, SPONGE_START};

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
    /// Along x and y. The greatest speed is 1.
    pub velocity: [ComplexField; 2],
    /// Of the same size and phase.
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

fn dot(a: &Mat<f64>, b: &Mat<f64>) -> f64 {
    a.col_iter().zip(b.col_iter()).map(|(a, b)| a.transpose() * b).sum()
}

fn complex([real, imaginary]: [Array2<f64>; 2]) -> ComplexField {
    Zip::from(&real).and(&imaginary).map_collect(|&re, &im| Complex64::new(re, im))
}

fn speed([u, v]: &[ComplexField; 2]) -> Array2<f64> {
    Zip::from(u).and(v).map_collect(|u, v| u.norm().hypot(v.norm()))
}

/// The velocity along x and y, from the modes of `U` and `V` of a real and an imaginary part.
fn velocity(
    flow: &Flow,
    modes: impl Fn(usize, usize, usize) -> [Complex64; 2],
) -> [ComplexField; 2] {
    let thetas = flow.grid().thetas();
    let parts = [0, 1].map(|part| {
        [0, 1].map(|axis| {
            flow.synthesise(|ring, k| modes(part, ring, k)[axis] / flow.scheme.radii[ring])
        })
    });
    [0, 1].map(|axis| {
        complex(parts.each_ref().map(|[radial, angular]| {
            Array2::from_shape_fn(radial.dim(), |at| {
                cartesian(radial[at], angular[at], thetas[at.1].sin_cos())[axis]
            })
        }))
    })
}

impl Eigenmode {
    /// `direct` has the unknowns, and `multipliers` the adjoint's weight on each equation. The
    /// flow's bubble reaches the radius `bubble`.
    pub(super) fn new(
        equations: &Equations,
        eigenvalue: Complex64,
        direct: &[Mat<f64>; 2],
        multipliers: &[Mat<f64>; 2],
        bubble: f64,
    ) -> Self {
        let (flow, rings) = (&equations.flow, equations.flow.grid().rings);
        let on_rings = |narrow: &Mat<f64>| -> Vec<Col<f64>> {
            let state = equations.widen(narrow);
            (0..rings).map(|ring| state.col(columns(rings, ring)[0]).to_owned()).collect()
        };
        let (states, background) = (
            direct.each_ref().map(|part| equations.widen(part)),
            equations.velocities(&equations.at_rest()),
        );
        let velocities = states.each_ref().map(|state| equations.velocities(state));
        let own = velocity(flow, |part, ring, k| {
            [0, 1].map(|axis| {
                mode(&velocities[part][ring][axis], k) - mode(&background[ring][axis], k)
            })
        });
        let vorticity = complex(
            direct
                .each_ref()
                .map(on_rings)
                .map(|part| flow.synthesise(|ring, k| mode(&part[ring], k))),
        );

        // Each transport equation is weighted by a hat function, so its multiplier is the adjoint
        // streamfunction. The wall's and the last ring's are those of other equations.
        let streamfunctions = multipliers.each_ref().map(on_rings).map(|part| {
            let of_mode = |k: usize| {
                let value = |ring: usize| match (ring, k) {
                    (_, 0) => mode(&part[ring.min(rings - 2)], 0),
                    (0, _) => Complex64::ZERO,
                    _ => 0.5 * mode(&part[ring.min(rings - 2)], k),
                };
                let values: Vec<Complex64> = (0..rings).map(value).collect();
                (flow.slope(&values), values)
            };
            (0..flow.grid().modes()).map(of_mode).collect::<Vec<_>>()
        });
        let adjoint = velocity(flow, |part, ring, k| {
            let (slopes, values) = &streamfunctions[part][k];
            // The differences reach past the last ring, where there is no value.
            let slope = if ring + 3 < rings { slopes[ring] } else { Complex64::ZERO };
            [Complex64::new(0.0, k as f64) * values[ring], -slope]
        });
        let [y, x] =
            [multipliers.clone(), direct.each_ref().map(|part| equations.inertia(part, false))];
        let overlap = -TAU
            * flow.scheme.viscosity
            * Complex64::new(
                dot(&y[0], &x[0]) - dot(&y[1], &x[1]),
                dot(&y[0], &x[1]) + dot(&y[1], &x[0]),
            );

        // The phase is such that the greatest cross-stream velocity is real.
        let physical =
            |ring: usize| flow.scheme.radii[ring] < SPONGE_START * flow.grid().outer_radius;
        let speeds = speed(&own);
        let fastest = speeds
            .indexed_iter()
            .filter(|(at, _)| physical(at.0))
            .fold(0.0, |most, (_, speed)| speed.max(most));
        let upper_half = own[1]
            .indexed_iter()
            .filter(|(at, _)| physical(at.0) && 2 * at.1 <= flow.grid().angles);
        let peak = upper_half
            .map(|(_, &v)| v)
            .fold(Complex64::ZERO, |peak, v| if v.norm() > peak.norm() { v } else { peak });
        let scale = peak.conj() / (peak.norm() * fastest);
        let adjoint = adjoint.map(|field| field.mapv(|value| (value / (overlap * scale)).conj()));
        let sensitivity = speed(&adjoint) * speeds / fastest;
        let strongest = sensitivity.indexed_iter().max_by(|a, b| a.1.total_cmp(b.1));
        let (ring, angle) = strongest.map(|(at, _)| at).unwrap_or_default();
        let (radius, (sin, cos)) = (flow.scheme.radii[ring], flow.grid().thetas()[angle].sin_cos());
        let (x, y) = (radius * cos, radius * sin);
        let is_near = x > -2.0 * RADIUS && (x - x.min(bubble)).hypot(y) < NEAR;
        Self {
            eigenvalue,
            sensitivity,
            wavemaker: [x, if equations.family == Family::All { y } else { y.abs() }],
            is_isolated: is_near || eigenvalue.re > 0.0,
            velocity: own.map(|field| field * scale),
            vorticity: vorticity * scale,
            adjoint,
        }
    }
}
