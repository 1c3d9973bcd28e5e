//! The radial half of a time step, for one column at a time, a row of modes in each lane.
//!
//! Each of the two tridiagonal solves is an inward and an outward sweep. A sweep waits on its own
//! last result, so light work before or after it is done in the same loop.

use super::advection::Block;
use super::column::{Column, GHOSTS, wall};
use super::tables::{ColumnTables, DIFFUSION, ModeConstants, POISSON, Ring, RingTables};
use crate::polar::scheme::BDF3;
use crate::polar::stencil::{GHOST, WALL_NODES};
use crate::simd::buffer::Buffer;
use crate::simd::lanes::{Kernel, Lanes, Real};

/// This is added to the forcing, so that the quiet far field never decays into subnormal numbers.
const FLOOR: f64 = 1e-12;

/// The vectors of scratch space that [`Advance`] needs.
pub fn scratch_vectors(padded_rings: usize) -> usize {
    3 * padded_rings + 2 * GHOSTS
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
        let shared = self.shared;
        let padded_rings = self.blocks.len() * V::WIDTH;
        let count = shared.rings.len();
        let (flux, scratch) = self.scratch.view_mut::<V>().split_at_mut(padded_rings + 2 * GHOSTS);
        let (source, eliminated) = scratch.split_at_mut(padded_rings);
        for (offset, column) in self.columns.iter_mut().enumerate() {
            let tables = &self.tables[self.first + offset];
            gather_fluxes(self.blocks, (self.first + offset) * V::WIDTH, flux, source);
            let source = &mut source[..count];
            let eliminated = &mut eliminated[..count];
            let interior = eliminate_forcing(shared, tables, flux, column, source, eliminated);
            diffuse(shared, tables, flux[GHOSTS], interior, source, eliminated, column);
            eliminate_vorticity(&shared.rings, tables, column, source, eliminated);
            find_velocity(shared, tables, source, eliminated, column);
            // Mode 1 starts at row 2.
            if self.first + offset == 2 / V::WIDTH {
                add_potential_flow::<V>(&shared.rings, column);
            }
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

/// The inward sweep of a tridiagonal solve, as it reaches a ring.
struct Elimination<V> {
    /// The source on this ring, and on the next one out.
    source: [V; 2],
    /// The eliminated value of the next ring out.
    outer: V,
}

impl<V: Lanes> Elimination<V> {
    #[inline(always)]
    fn on_last_ring(source: V) -> Self {
        Self { source: [source, V::zeroed()], outer: V::zeroed() }
    }

    /// Takes the source on the next ring in, and returns this ring's eliminated value.
    #[inline(always)]
    fn step(&mut self, inward: V, ring: &Ring<V::Real>, factors: V) -> V {
        let right_side = (V::splat(ring.numerov[2]) * self.source[1])
            .plus_product(V::splat(ring.numerov[1]), self.source[0])
            .plus_product(V::splat(ring.numerov[0]), inward);
        self.source = [inward, self.source[0]];
        let [scale, carry] = factors.unpair();
        self.outer = (scale * right_side).plus_product(carry, self.outer);
        self.outer
    }
}

/// The forcing `g` on one ring, from the radial flux `f` and the vorticity `w` on the seven rings
/// around it. Moves the history on.
#[inline(always)]
fn forcing<V: Lanes>(
    ring: &Ring<V::Real>,
    f: &[V],
    w: &[V],
    angular: V,
    inertia: V,
    history: &mut [V; 2],
) -> V {
    let sixth_difference = (w[0] + w[6])
        .minus_product(V::constant(20.0), w[3])
        .minus_product(V::constant(6.0), w[1] + w[5])
        .plus_product(V::constant(15.0), w[2] + w[4]);
    let explicit = angular
        .plus_product(V::splat(ring.flux_difference[0]), f[4] - f[2])
        .plus_product(V::splat(ring.flux_difference[1]), f[5] - f[1])
        .plus_product(V::splat(ring.flux_difference[2]), f[6] - f[0])
        .plus_product(V::splat(ring.damping), sixth_difference);
    let stored = V::constant(FLOOR).plus_product(inertia, w[3]);
    let [next, after_next] = *history;
    // The explicit terms are extrapolated with weights 3, −3 and 1.
    *history = [
        after_next
            .minus_product(V::constant(BDF3[2]), stored)
            .minus_product(V::constant(3.0), explicit),
        explicit.minus_product(V::constant(BDF3[3]), stored),
    ];
    next.plus_product(V::constant(3.0), stored + explicit)
}

/// Replaces the angular flux in `source` by the forcing, and sweeps diffusion's equation inward.
/// Returns what the rings add to the wall's vorticity.
#[inline(always)]
fn eliminate_forcing<V: Lanes>(
    shared: &RingTables<V::Real>,
    tables: &ColumnTables<V::Real>,
    flux: &[V],
    column: &mut Column<V::Real>,
    source: &mut [V],
    eliminated: &mut [V],
) -> V {
    let count = source.len();
    let rings = &shared.rings[..count];
    let eliminated = &mut eliminated[..count];
    let flux = &flux[..count + 6];
    let vorticity = &column.padded_vorticity.view::<V>()[..count + 6];
    let history = &mut column.history.view_mut::<[V; 2]>()[..count];
    let factors = &tables.diffusion.view::<V>()[..count];
    let inertia_and_influence = &tables.inertia_and_influence.view::<V>()[..count];
    let is_mean = tables.constants::<V>().is_mean;
    // Mode 0's row holds the mean of `V·ω`, which is no part of its forcing.
    let angular_factor = (is_mean - V::constant(1.0)) * V::splat(shared.reynolds);

    for j in 0..count {
        let angular = angular_factor * source[j];
        let [inertia, _] = inertia_and_influence[j].unpair();
        let (f, w) = (&flux[j..j + 7], &vorticity[j..j + 7]);
        source[j] = forcing(&rings[j], f, w, angular, inertia, &mut history[j]);
    }
    let mut sweep = Elimination::on_last_ring(source[count - 1]);
    let mut interior = V::zeroed();
    for j in (0..count - 1).rev() {
        eliminated[j + 1] = sweep.step(source[j], &rings[j + 1], factors[j + 1]);
        let [_, influence] = inertia_and_influence[j + 1].unpair();
        interior = interior.plus_product(influence, eliminated[j + 1]);
    }
    interior
}

/// Finds the wall's vorticity that gives no slip, and from it sweeps the new vorticity outward.
/// `interior` is what the rings add to that vorticity.
#[inline(always)]
fn diffuse<V: Lanes>(
    shared: &RingTables<V::Real>,
    tables: &ColumnTables<V::Real>,
    wall_flux: V,
    interior: V,
    forcing: &[V],
    eliminated: &[V],
    column: &mut Column<V::Real>,
) {
    let vorticity = &mut column.padded_vorticity.view_mut::<V>()[GHOSTS..][..forcing.len()];
    let at_wall = &mut column.wall.view_mut::<V>()[..wall::VECTORS];
    let ModeConstants { is_mean, from_condition, from_streamfunction, .. } =
        tables.constants::<V>();

    let one_ago = at_wall[wall::PAST_FLUX];
    let two_ago = at_wall[wall::PAST_FLUX + 1];
    at_wall[wall::PAST_FLUX] = wall_flux;
    at_wall[wall::PAST_FLUX + 1] = one_ago;
    let flux = two_ago.plus_product(V::constant(3.0), wall_flux - one_ago);
    let forced_gradient = wall_sum(&shared.wall_correction, forcing);
    let mean_gradient =
        (-forced_gradient).plus_product(V::splat(shared.reynolds), at_wall[wall::SPIN_UP] + flux);
    // Mode 0 has a condition on `∂ω/∂ξ`, for a single-valued pressure; the others have no slip.
    let condition =
        ((V::constant(1.0) - is_mean) * at_wall[wall::SLOPE]).plus_product(is_mean, mean_gradient);
    let wall_vorticity = interior
        .plus_product(from_condition, condition)
        .plus_product(from_streamfunction, at_wall[wall::STREAMFUNCTION]);
    substitute::<V, DIFFUSION>(tables.pass_on.view(), eliminated, wall_vorticity, vorticity);

    at_wall[wall::GRADIENT] = forced_gradient;
    for (&weight, &value) in tables.wall_gradient.view::<V>().iter().zip(&*vorticity) {
        at_wall[wall::GRADIENT] = at_wall[wall::GRADIENT].plus_product(weight, value);
    }
}

/// Puts `r²ω` in `source`, and sweeps Poisson's equation inward.
#[inline(always)]
fn eliminate_vorticity<V: Lanes>(
    rings: &[Ring<V::Real>],
    tables: &ColumnTables<V::Real>,
    column: &Column<V::Real>,
    source: &mut [V],
    eliminated: &mut [V],
) {
    let count = source.len();
    let rings = &rings[..count];
    let eliminated = &mut eliminated[..count];
    let vorticity = &column.vorticity::<V>()[..count];
    let factors = &tables.poisson.view::<V>()[..count];
    source[count - 1] = V::splat(rings[count - 1].radius_squared) * vorticity[count - 1];
    let mut sweep = Elimination::on_last_ring(source[count - 1]);
    for j in (0..count - 1).rev() {
        source[j] = V::splat(rings[j].radius_squared) * vorticity[j];
        eliminated[j + 1] = sweep.step(source[j], &rings[j + 1], factors[j + 1]);
    }
}

/// Sweeps ψ outward, and finds the velocity from it and from its concavity, `−∂²ψ/∂ξ²`.
#[inline(always)]
fn find_velocity<V: Lanes>(
    shared: &RingTables<V::Real>,
    tables: &ColumnTables<V::Real>,
    source: &[V],
    eliminated: &[V],
    column: &mut Column<V::Real>,
) {
    let count = source.len();
    let rings = &shared.rings[..count];
    let eliminated = &eliminated[..count];
    let pass_on = &tables.pass_on.view::<V>()[..count];
    let positive = &mut column.positive.view_mut::<V>()[..count];
    let negative = &mut column.negative.view_mut::<V>()[..count];
    let at_wall = &mut column.wall.view_mut::<V>()[..wall::VECTORS];
    let ModeConstants { wavenumber, is_mean, .. } = tables.constants::<V>();
    let squared = wavenumber * wavenumber;

    let mut near_wall = [V::zeroed(); WALL_NODES];
    let mut concavity = [V::zeroed(); WALL_NODES];
    substitute::<V, POISSON>(pass_on, eliminated, at_wall[wall::STREAMFUNCTION], &mut near_wall);
    for j in 0..WALL_NODES {
        concavity[j] = source[j].minus_product(squared, near_wall[j]);
    }
    // Mode 0 is solved with no circulation outside; a point vortex then matches the wall's speed.
    let found_slope = wall_sum(&shared.wall_correction, &concavity)
        .plus_product(V::splat(rings[0].secant), near_wall[1] - near_wall[0]);
    let vortex = is_mean * (at_wall[wall::SLOPE] - found_slope);

    let angular = wavenumber * near_wall[0];
    positive[0] = angular - at_wall[wall::SLOPE];
    negative[0] = -angular - at_wall[wall::SLOPE];
    let mut integral = V::splat(rings[0].quadrature) * angular;
    let mut psi = near_wall[1];
    // The concavity on the ring before `j`, and on `j`.
    let mut concavity = [concavity[0], concavity[1]];
    for j in 1..count - 1 {
        let ring = &rings[j];
        let angular = wavenumber * psi;
        let outer_psi = eliminated[j + 1].plus_product(pass_on[j + 1].unpair()[POISSON], psi);
        let outer_concavity = source[j + 1].minus_product(squared, outer_psi);
        let slope = vortex
            .plus_product(V::splat(ring.slope_correction[0]), concavity[0])
            .plus_product(V::splat(ring.slope_correction[1]), concavity[1])
            .plus_product(V::splat(ring.secant), outer_psi - psi)
            .plus_product(V::splat(ring.slope_correction[2]), outer_concavity);
        positive[j] = angular - slope;
        negative[j] = -angular - slope;
        integral = integral.plus_product(V::splat(ring.quadrature), angular);
        psi = outer_psi;
        concavity = [concavity[1], outer_concavity];
    }
    let last = count - 1;
    let angular = wavenumber * psi;
    // On the last ring ψ decays as `r^−k`, so its slope is `−k·ψ`.
    positive[last] = angular + angular - vortex;
    negative[last] = -vortex;
    at_wall.copy_within(wall::RAY_INTEGRAL..wall::RAY_INTEGRAL + 3, wall::RAY_INTEGRAL + 1);
    at_wall[wall::RAY_INTEGRAL] =
        integral.plus_product(V::splat(rings[last].quadrature), angular) + psi;
}

/// Adds the stream's potential flow to the velocity. It has mode 1 alone.
#[inline(always)]
fn add_potential_flow<V: Lanes>(rings: &[Ring<V::Real>], column: &mut Column<V::Real>) {
    let stream = column.wall.view::<V>()[wall::STREAM];
    let velocity = column.positive.view_mut::<V>().iter_mut().zip(column.negative.view_mut::<V>());
    for ((positive, negative), ring) in velocity.zip(rings) {
        *positive = positive.plus_product(stream, V::splat(ring.potential[0]));
        *negative = negative.plus_product(stream, V::splat(ring.potential[1]));
    }
}

/// The weighted sum of the values on the rings nearest the wall.
#[inline(always)]
fn wall_sum<V: Lanes>(weights: &[V::Real; WALL_NODES], values: &[V]) -> V {
    let mut sum = V::zeroed();
    for j in 0..WALL_NODES {
        sum = sum.plus_product(V::splat(weights[j]), values[j]);
    }
    sum
}

/// The outward sweep of a tridiagonal solve, as far as `values` reaches.
#[inline(always)]
fn substitute<V: Lanes, const EQUATION: usize>(
    pass_on: &[V],
    eliminated: &[V],
    at_wall: V,
    values: &mut [V],
) {
    let pass_on = &pass_on[..values.len()];
    let eliminated = &eliminated[..values.len()];
    let mut inner = at_wall;
    values[0] = inner;
    // It takes two rings at a time, which halves the chain of results that wait on each other.
    let (pairs, rest) = values[1..].as_chunks_mut();
    let given = eliminated[1..].as_chunks().0.iter().zip(pass_on[1..].as_chunks().0);
    for ([first, second], (&[near, far], &[to_near, to_far])) in pairs.iter_mut().zip(given) {
        let to_near = to_near.unpair()[EQUATION];
        let to_far = to_far.unpair()[EQUATION];
        *first = near.plus_product(to_near, inner);
        inner = far.plus_product(to_far, near).plus_product(to_far * to_near, inner);
        *second = inner;
    }
    // An odd ring is left over at the end.
    if let ([value], [.., own], [.., pass_on]) = (rest, eliminated, pass_on) {
        *value = own.plus_product(pass_on.unpair()[EQUATION], inner);
    }
}
