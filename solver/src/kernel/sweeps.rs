//! The radial half of a time step, for one column at a time, a row of modes in each lane.

use super::advection::Block;
use super::buffer::Buffer;
use super::column::{Column, GHOSTS, wall};
use super::lanes::{Kernel, Lanes, Real};
use super::tables::{ColumnTables, Factors, Ring, RingTables};
use crate::scheme::BDF3;
use crate::stencil::{GHOST, WALL_NODES};

/// Added to the forcing, so that the quiet far field never decays into subnormal numbers.
const FLOOR: f64 = 1e-12;

/// The vectors of scratch space that [`Advance`] needs.
pub fn scratch_vectors(padded_rings: usize) -> usize {
    2 * (padded_rings + GHOSTS)
}

/// Moves `columns`, the first of which is column `first`, one step on.
pub struct Advance<'a, T> {
    pub shared: &'a RingTables<T>,
    pub tables: &'a [ColumnTables<T>],
    pub blocks: &'a [Block<T>],
    pub columns: &'a mut [Column<T>],
    pub first: usize,
    pub scratch: &'a mut Buffer<T>,
}

impl<T: Real> Kernel<T> for Advance<'_, T> {
    #[inline(always)]
    fn run<V: Lanes<Real = T>>(self) {
        let (shared, padded_rings) = (self.shared, self.blocks.len() * V::WIDTH);
        let rings = shared.rings.as_slice();
        let (flux, source) = self.scratch.view_mut::<V>().split_at_mut(padded_rings + 2 * GHOSTS);
        for (offset, column) in self.columns.iter_mut().enumerate() {
            let tables = &self.tables[self.first + offset];
            gather_fluxes(self.blocks, (self.first + offset) * V::WIDTH, flux, source);
            let source = &mut source[..rings.len()];
            form_forcing(shared, tables, flux, column, source);
            diffuse(shared, tables, flux[GHOSTS], source, column);
            let streamfunction = &mut flux[..rings.len()];
            solve_streamfunction(rings, tables, column, source, streamfunction);
            differentiate(shared, tables, streamfunction, source, column);
        }
    }
}

/// Turns the fluxes from a ring in each lane to a row in each lane, and fills the ghost rings.
#[inline(always)]
fn gather_fluxes<V: Lanes>(
    blocks: &[Block<V::Real>],
    row: usize,
    radial: &mut [V],
    angular: &mut [V],
) {
    for (index, block) in blocks.iter().enumerate() {
        let tile = V::transpose(&block.radial.view::<V>()[row..]);
        radial[GHOSTS + index * V::WIDTH..][..V::WIDTH].copy_from_slice(&tile[..V::WIDTH]);
        let tile = V::transpose(&block.angular.view::<V>()[row..]);
        angular[index * V::WIDTH..][..V::WIDTH].copy_from_slice(&tile[..V::WIDTH]);
    }
    radial[0] = V::zeroed();
    for ghost in (1..GHOSTS).rev() {
        let mut sum = V::zeroed();
        for (distance, weight) in GHOST.into_iter().enumerate() {
            sum = sum.plus_product(V::constant(weight), radial[ghost + 1 + distance]);
        }
        radial[ghost] = sum;
    }
    let outside = radial.len() - GHOSTS;
    radial[outside..].fill(V::zeroed());
}

/// Replaces the angular flux in `source` by the forcing `g`, and moves the history on.
#[inline(always)]
fn form_forcing<V: Lanes>(
    shared: &RingTables<V::Real>,
    tables: &ColumnTables<V::Real>,
    flux: &[V],
    column: &mut Column<V::Real>,
    source: &mut [V],
) {
    let count = source.len();
    let rings = &shared.rings[..count];
    let (flux, vorticity) = (&flux[..count + 6], &column.padded_vorticity.view::<V>()[..count + 6]);
    let (inertia, history) =
        (&tables.inertia.view::<V>()[..count], &mut column.history.view_mut::<[V; 2]>()[..count]);
    let is_mean = tables.constants.view::<V>()[1];
    let angular_weight = (is_mean - V::constant(1.0)) * V::splat(shared.reynolds);
    for j in 0..count {
        let (f, w, ring) = (&flux[j..j + 7], &vorticity[j..j + 7], &rings[j]);
        let sixth_difference = (w[0] + w[6])
            .minus_product(V::constant(6.0), w[1] + w[5])
            .plus_product(V::constant(15.0), w[2] + w[4])
            .minus_product(V::constant(20.0), w[3]);
        let explicit = (angular_weight * source[j])
            .plus_product(V::splat(ring.flux_difference[0]), f[4] - f[2])
            .plus_product(V::splat(ring.flux_difference[1]), f[5] - f[1])
            .plus_product(V::splat(ring.flux_difference[2]), f[6] - f[0])
            .plus_product(V::splat(ring.damping), sixth_difference);
        let stored = V::constant(FLOOR).plus_product(inertia[j], w[3]);
        let [next, after_next] = history[j];
        // The explicit terms are extrapolated with weights 3, −3 and 1.
        source[j] = next.plus_product(V::constant(3.0), stored + explicit);
        history[j] = [
            after_next
                .minus_product(V::constant(BDF3[2]), stored)
                .minus_product(V::constant(3.0), explicit),
            explicit.minus_product(V::constant(BDF3[3]), stored),
        ];
    }
}

/// Solves for the new vorticity, with the wall value that gives no slip.
#[inline(always)]
fn diffuse<V: Lanes>(
    shared: &RingTables<V::Real>,
    tables: &ColumnTables<V::Real>,
    wall_flux: V,
    forcing: &[V],
    column: &mut Column<V::Real>,
) {
    let vorticity = &mut column.padded_vorticity.view_mut::<V>()[GHOSTS..][..forcing.len()];
    let at_wall = &mut column.wall.view_mut::<V>()[..wall::VECTORS];
    let [_, is_mean, from_condition, from_streamfunction] = tables.constants.view::<[V; 4]>()[0];
    let interior = eliminate::<V, true>(
        &shared.rings,
        &tables.diffusion,
        forcing,
        tables.from_eliminated.view(),
        vorticity,
    );

    let [one_ago, two_ago] = [at_wall[wall::PAST_FLUX], at_wall[wall::PAST_FLUX + 1]];
    [at_wall[wall::PAST_FLUX], at_wall[wall::PAST_FLUX + 1]] = [wall_flux, one_ago];
    let flux = two_ago.plus_product(V::constant(3.0), wall_flux - one_ago);
    let forced_gradient = wall_sum(&shared.wall_correction, forcing);
    let mean_gradient =
        (-forced_gradient).plus_product(V::splat(shared.reynolds), at_wall[wall::SPIN_UP] + flux);
    let condition =
        ((V::constant(1.0) - is_mean) * at_wall[wall::SLOPE]).plus_product(is_mean, mean_gradient);
    let wall_vorticity = interior
        .plus_product(from_condition, condition)
        .plus_product(from_streamfunction, at_wall[wall::STREAMFUNCTION]);
    substitute(&tables.diffusion, wall_vorticity, vorticity);

    at_wall[wall::GRADIENT] = forced_gradient;
    for (&weight, &value) in tables.wall_gradient.view::<V>().iter().zip(&*vorticity) {
        at_wall[wall::GRADIENT] = at_wall[wall::GRADIENT].plus_product(weight, value);
    }
}

/// Solves Poisson's equation, and leaves `−∂²ψ/∂ξ²` in `source`.
#[inline(always)]
fn solve_streamfunction<V: Lanes>(
    rings: &[Ring<V::Real>],
    tables: &ColumnTables<V::Real>,
    column: &Column<V::Real>,
    source: &mut [V],
    streamfunction: &mut [V],
) {
    for ((source, ring), &vorticity) in source.iter_mut().zip(rings).zip(column.vorticity::<V>()) {
        *source = V::splat(ring.radius_squared) * vorticity;
    }
    eliminate::<V, false>(rings, &tables.poisson, source, &[], streamfunction);
    substitute(&tables.poisson, column.wall.view::<V>()[wall::STREAMFUNCTION], streamfunction);
    let wavenumber = tables.constants.view::<V>()[0];
    for (source, &value) in source.iter_mut().zip(&*streamfunction) {
        *source = source.minus_product(wavenumber * wavenumber, value);
    }
}

/// Finds the velocity from the streamfunction and its `bending`, `−∂²ψ/∂ξ²`.
#[inline(always)]
fn differentiate<V: Lanes>(
    shared: &RingTables<V::Real>,
    tables: &ColumnTables<V::Real>,
    streamfunction: &[V],
    bending: &[V],
    column: &mut Column<V::Real>,
) {
    let count = streamfunction.len();
    let (rings, bending) = (&shared.rings[..count], &bending[..count]);
    let positive = &mut column.positive.view_mut::<V>()[..count];
    let negative = &mut column.negative.view_mut::<V>()[..count];
    let at_wall = &mut column.wall.view_mut::<V>()[..wall::VECTORS];
    let [wavenumber, is_mean, ..] = tables.constants.view::<[V; 4]>()[0];
    let (stream, given_slope) = (at_wall[wall::STREAM], at_wall[wall::SLOPE]);

    // Mode 0 is solved with no circulation outside; a point vortex then matches the wall's speed.
    let found_slope = wall_sum(&shared.wall_correction, bending)
        .plus_product(V::splat(rings[0].secant), streamfunction[1] - streamfunction[0]);
    let vortex = is_mean * (given_slope - found_slope);
    let mut integral = V::zeroed();
    for j in 0..count {
        let ring = &rings[j];
        let angular = wavenumber * streamfunction[j];
        let slope = if j == 0 {
            given_slope
        } else if j == count - 1 {
            vortex - angular
        } else {
            vortex
                .plus_product(V::splat(ring.secant), streamfunction[j + 1] - streamfunction[j])
                .plus_product(V::splat(ring.slope_correction[0]), bending[j - 1])
                .plus_product(V::splat(ring.slope_correction[1]), bending[j])
                .plus_product(V::splat(ring.slope_correction[2]), bending[j + 1])
        };
        positive[j] = (angular - slope).plus_product(stream, V::splat(ring.potential[0]));
        negative[j] = (-(angular + slope)).plus_product(stream, V::splat(ring.potential[1]));
        integral = integral.plus_product(V::splat(ring.quadrature), angular);
    }
    at_wall.copy_within(wall::RAY_INTEGRAL..wall::RAY_INTEGRAL + 3, wall::RAY_INTEGRAL + 1);
    at_wall[wall::RAY_INTEGRAL] = integral + streamfunction[count - 1];
}

#[inline(always)]
fn wall_sum<V: Lanes>(weights: &[V::Real; WALL_NODES], values: &[V]) -> V {
    let mut sum = V::zeroed();
    for j in 0..WALL_NODES {
        sum = sum.plus_product(V::splat(weights[j]), values[j]);
    }
    sum
}

/// The inward sweep of a tridiagonal solve. If `WEIGHED`, returns `Σ weights[j]·eliminated[j]`.
#[inline(always)]
fn eliminate<V: Lanes, const WEIGHED: bool>(
    rings: &[Ring<V::Real>],
    factors: &Factors<V::Real>,
    source: &[V],
    weights: &[V],
    eliminated: &mut [V],
) -> V {
    let count = source.len();
    let (rings, eliminated) = (&rings[..count], &mut eliminated[..count]);
    let (scale, carry) = (&factors.scale.view::<V>()[..count], &factors.carry.view::<V>()[..count]);
    let (mut outer, mut sum) = (V::zeroed(), V::zeroed());
    eliminated[count - 1] = outer;
    for j in (1..count - 1).rev() {
        let [inward, own, outward] = rings[j].numerov;
        let right_side = (V::splat(inward) * source[j - 1])
            .plus_product(V::splat(own), source[j])
            .plus_product(V::splat(outward), source[j + 1]);
        outer = (scale[j] * right_side).plus_product(carry[j], outer);
        eliminated[j] = outer;
        if WEIGHED {
            sum = sum.plus_product(weights[j], outer);
        }
    }
    sum
}

/// The outward sweep of a tridiagonal solve.
#[inline(always)]
fn substitute<V: Lanes>(factors: &Factors<V::Real>, at_wall: V, values: &mut [V]) {
    let mut inner = at_wall;
    values[0] = inner;
    for (value, &pass_on) in values.iter_mut().zip(factors.pass_on.view::<V>()).skip(1) {
        inner = value.plus_product(pass_on, inner);
        *value = inner;
    }
}
