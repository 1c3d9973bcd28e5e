//! The transpose of [`kernel::sweeps`](crate::polar::kernel::sweeps): the same functions, last one first.
//!
//! An inward sweep becomes an outward one. The potential flow has no weight here: where the stream
//! depends on the flow, [`StreamResponse`](crate::polar::body::StreamResponse) gives it.

use super::Weights;
use crate::polar::kernel::column::{GHOSTS, wall};
use crate::polar::kernel::tables::{ColumnTables, DIFFUSION, POISSON, Ring, RingTables};
use crate::polar::scheme::BDF3;
use crate::polar::stencil::{GHOST, WALL_NODES};
use crate::simd::buffer::Buffer;
use crate::simd::lanes::{Kernel, Lanes, Real};

/// Added to the weights on the forcing, so that none decays into subnormal numbers.
const FLOOR: f64 = 1e-24;

/// The weights of one ring's radial flux in the forcing on the three rings either side of it.
pub type FluxWeights<T> = [T; 2 * GHOSTS];

/// For the two ghost rings that have a flux, and then for each ring.
pub fn flux_weights<T: Real>(rings: &[Ring<T>]) -> Vec<FluxWeights<T>> {
    let weight = |ring: isize, offset: isize| {
        let other = usize::try_from(ring + offset).ok().and_then(|other| rings.get(other));
        let weight =
            other.map_or(0.0, |other| other.flux_difference[offset.unsigned_abs() - 1].into());
        T::from_f64(-offset.signum() as f64 * weight)
    };
    let of_ring = |ring| [-3, -2, -1, 1, 2, 3].map(|offset| weight(ring, offset));
    (-2..rings.len() as isize).map(of_ring).collect()
}

/// The vectors of scratch space that [`AdvanceBack`] needs.
pub fn scratch_vectors(padded_rings: usize) -> usize {
    3 * padded_rings + 4 * GHOSTS + 2
}

/// Takes every column's weights one step back.
pub struct AdvanceBack<'a, T> {
    pub shared: &'a RingTables<T>,
    pub flux_weights: &'a [FluxWeights<T>],
    pub tables: &'a [ColumnTables<T>],
    pub(super) columns: &'a mut [Weights<T>],
    pub scratch: &'a mut Buffer<T>,
}

impl<T: Real> Kernel<T> for AdvanceBack<'_, T> {
    #[inline(always)]
    fn run<V: Lanes<Real = T>>(self) {
        let (shared, count) = (self.shared, self.shared.rings.len());
        let scratch = &mut self.scratch.view_mut::<V>()[..scratch_vectors(count)];
        scratch.fill(V::zeroed());
        let (eliminated, padded) = scratch.split_at_mut(count);
        let (explicit, damped) = padded.split_at_mut(count + 2 * GHOSTS + 2);
        for (column, tables) in self.columns.iter_mut().zip(self.tables) {
            find_velocity(shared, tables, column, eliminated);
            eliminate_vorticity(&shared.rings, tables, eliminated, column);
            let [wall_flux, interior, forced_gradient] =
                diffuse(shared, tables, column, eliminated);
            eliminate_forcing(shared, tables, [interior, forced_gradient], eliminated);
            forcing(
                shared,
                tables,
                eliminated,
                column,
                &mut explicit[GHOSTS + 2..],
                &mut damped[GHOSTS..],
            );
            differences(self.flux_weights, wall_flux, explicit, damped, column);
        }
    }
}

/// Puts the weights on Poisson's eliminated values in `eliminated`, and clears those on the velocity.
#[inline(always)]
fn find_velocity<V: Lanes>(
    shared: &RingTables<V::Real>,
    tables: &ColumnTables<V::Real>,
    column: &mut Weights<V::Real>,
    eliminated: &mut [V],
) {
    let count = eliminated.len();
    let (rings, pass_on) = (&shared.rings[..count], &tables.pass_on.view::<V>()[..count]);
    let [vorticity, positive, negative, ..] = &mut column.fields;
    let vorticity = &mut vorticity.view_mut::<V>()[..count];
    let positive = &mut positive.view_mut::<V>()[..count];
    let negative = &mut negative.view_mut::<V>()[..count];
    let at_wall = &mut column.wall.view_mut::<V>()[..wall::VECTORS];
    let [wavenumber, is_mean, ..] = tables.constants.view::<[V; 4]>()[0];
    let (squared, integral) = (wavenumber * wavenumber, at_wall[wall::RAY_INTEGRAL]);
    at_wall.copy_within(wall::RAY_INTEGRAL + 1..wall::RAY_INTEGRAL + 4, wall::RAY_INTEGRAL);
    at_wall[wall::RAY_INTEGRAL + 3] = V::zeroed();

    // On the last ring the slope is −k·ψ, so its weight joins that of k·ψ.
    let mut vortex = -(positive[count - 1] + negative[count - 1]);
    (positive[count - 1], negative[count - 1]) = (positive[count - 1], -positive[count - 1]);
    let (mut outer, mut own) = (V::zeroed(), V::zeroed());
    let (mut from_outer, mut carried) = (V::zeroed(), integral);
    for j in (0..count).rev() {
        // `own`, `outer` and `inner` are the weights on the slope on this ring and on its neighbours.
        let (ring, inner_ring) = (&rings[j], &rings[j.saturating_sub(1)]);
        let inner = match j {
            0 => V::zeroed(),
            1 => -(is_mean * vortex),
            _ => -(positive[j - 1] + negative[j - 1]),
        };
        vortex = if j > 1 { vortex + inner } else { vortex };
        let bending = from_outer
            .plus_product(V::splat(ring.slope_correction[1]), own)
            .plus_product(V::splat(inner_ring.slope_correction[2]), inner);
        let angular = (positive[j] - negative[j]).plus_product(V::splat(ring.quadrature), integral);
        let psi = (wavenumber * angular)
            .minus_product(squared, bending)
            .plus_product(V::splat(inner_ring.secant), inner)
            .minus_product(V::splat(ring.secant), own);
        vorticity[j] = vorticity[j].plus_product(V::splat(ring.radius_squared), bending);
        eliminated[j] = psi + carried;
        carried = pass_on[j].unpair()[POISSON] * eliminated[j];
        from_outer = V::splat(ring.slope_correction[0]) * own;
        (outer, own) = (own, inner);
    }
    // The slope that was found on the wall has a correction of its own.
    let (found_slope, mut carried) = (outer, V::zeroed());
    for j in (0..WALL_NODES).rev() {
        let bending = V::splat(shared.wall_correction[j]) * found_slope;
        vorticity[j] = vorticity[j].plus_product(V::splat(rings[j].radius_squared), bending);
        let psi = carried.minus_product(squared, bending);
        eliminated[j] = eliminated[j] + psi;
        carried = pass_on[j].unpair()[POISSON] * psi;
    }
    at_wall[wall::STREAMFUNCTION] = eliminated[0];
    at_wall[wall::SLOPE] = -(found_slope + positive[0] + negative[0]);
    positive.fill(V::zeroed());
    negative.fill(V::zeroed());
}

/// The transpose of an elimination, as its outward sweep reaches a ring.
struct Spreading<V> {
    /// What the last ring carries to this one, and what its source and this one's have so far.
    carried: V,
    source: [V; 2],
}

impl<V: Lanes> Spreading<V> {
    #[inline(always)]
    fn on_wall() -> Self {
        Self { carried: V::zeroed(), source: [V::zeroed(); 2] }
    }

    /// Takes the weight on this ring's eliminated value, and returns that on the last ring's source.
    #[inline(always)]
    fn step(&mut self, eliminated: V, ring: &Ring<V::Real>, factors: V) -> V {
        let ([scale, carry], total) = (factors.unpair(), eliminated + self.carried);
        self.carried = carry * total;
        let right_side = scale * total;
        let inner = self.source[0].plus_product(V::splat(ring.numerov[0]), right_side);
        self.source = [
            self.source[1].plus_product(V::splat(ring.numerov[1]), right_side),
            V::splat(ring.numerov[2]) * right_side,
        ];
        inner
    }
}

#[inline(always)]
fn eliminate_vorticity<V: Lanes>(
    rings: &[Ring<V::Real>],
    tables: &ColumnTables<V::Real>,
    eliminated: &[V],
    column: &mut Weights<V::Real>,
) {
    let count = eliminated.len();
    let (rings, factors) = (&rings[..count], &tables.poisson.view::<V>()[..count]);
    let vorticity = &mut column.fields[0].view_mut::<V>()[..count];
    let mut sweep = Spreading::on_wall();
    for j in 0..count - 1 {
        let source = sweep.step(eliminated[j + 1], &rings[j + 1], factors[j + 1]);
        vorticity[j] = vorticity[j].plus_product(V::splat(rings[j].radius_squared), source);
    }
    let last = V::splat(rings[count - 1].radius_squared);
    vorticity[count - 1] = vorticity[count - 1].plus_product(last, sweep.source[0]);
}

/// Returns the weights on the wall's flux, on the rings' part of its vorticity, and on the forcing's
/// part of its gradient.
#[inline(always)]
fn diffuse<V: Lanes>(
    shared: &RingTables<V::Real>,
    tables: &ColumnTables<V::Real>,
    column: &mut Weights<V::Real>,
    eliminated: &mut [V],
) -> [V; 3] {
    let count = eliminated.len();
    let vorticity = &mut column.fields[0].view_mut::<V>()[..count];
    let pass_on = &tables.pass_on.view::<V>()[..count];
    let at_wall = &mut column.wall.view_mut::<V>()[..wall::VECTORS];
    let [_, is_mean, from_condition, from_streamfunction] = tables.constants.view::<[V; 4]>()[0];

    let gradient = std::mem::replace(&mut at_wall[wall::GRADIENT], V::zeroed());
    for (sum, &weight) in vorticity.iter_mut().zip(&tables.wall_gradient.view::<V>()[..WALL_NODES])
    {
        *sum = sum.plus_product(weight, gradient);
    }
    let (mut total, mut factor) = (V::zeroed(), V::zeroed());
    for j in (0..count).rev() {
        total = vorticity[j].plus_product(factor, total);
        (eliminated[j], factor) = (total, pass_on[j].unpair()[DIFFUSION]);
    }

    let condition = from_condition * total;
    let mean_gradient = is_mean * condition;
    let flux = V::splat(shared.reynolds) * mean_gradient;
    let streamfunction = at_wall[wall::STREAMFUNCTION];
    at_wall[wall::STREAMFUNCTION] = streamfunction.plus_product(from_streamfunction, total);
    at_wall[wall::SLOPE] = at_wall[wall::SLOPE] + (condition - mean_gradient);
    at_wall[wall::SPIN_UP] = flux;
    let [one_ago, two_ago] = [at_wall[wall::PAST_FLUX], at_wall[wall::PAST_FLUX + 1]];
    at_wall[wall::PAST_FLUX] = two_ago.minus_product(V::constant(3.0), flux);
    at_wall[wall::PAST_FLUX + 1] = flux;
    [one_ago.plus_product(V::constant(3.0), flux), total, gradient - mean_gradient]
}

/// Replaces the weights on diffusion's eliminated values by those on the forcing.
#[inline(always)]
fn eliminate_forcing<V: Lanes>(
    shared: &RingTables<V::Real>,
    tables: &ColumnTables<V::Real>,
    [interior, forced_gradient]: [V; 2],
    values: &mut [V],
) {
    let count = values.len();
    let (rings, factors) = (&shared.rings[..count], &tables.diffusion.view::<V>()[..count]);
    let (weights, mut sweep) = (&tables.weights.view::<V>()[..count], Spreading::on_wall());
    for j in 0..count - 1 {
        let eliminated = values[j + 1].plus_product(weights[j + 1].unpair()[1], interior);
        values[j] = sweep.step(eliminated, &rings[j + 1], factors[j + 1]);
    }
    values[count - 1] = sweep.source[0];
    for (value, &weight) in values.iter_mut().zip(&shared.wall_correction) {
        *value = value.plus_product(V::splat(weight), forced_gradient);
    }
}

/// Moves the history back. Leaves the weights on the explicit terms, and on the sixth differences.
#[inline(always)]
fn forcing<V: Lanes>(
    shared: &RingTables<V::Real>,
    tables: &ColumnTables<V::Real>,
    on_forcing: &[V],
    column: &mut Weights<V::Real>,
    explicit: &mut [V],
    damped: &mut [V],
) {
    let count = on_forcing.len();
    let (rings, weights) = (&shared.rings[..count], &tables.weights.view::<V>()[..count]);
    let (explicit, damped) = (&mut explicit[..count], &mut damped[..count]);
    let [vorticity, .., angular] = &mut column.fields;
    let vorticity = &mut vorticity.view_mut::<V>()[..count];
    let angular = &mut angular.view_mut::<V>()[..count];
    let history = &mut column.history.view_mut::<[V; 2]>()[..count];
    let is_mean = tables.constants.view::<V>()[1];
    let angular_weight = (is_mean - V::constant(1.0)) * V::splat(shared.reynolds);
    for j in 0..count {
        let (forcing, [next, after_next]) = (on_forcing[j] + V::constant(FLOOR), history[j]);
        history[j] = [forcing, next];
        explicit[j] = after_next.plus_product(V::constant(3.0), forcing - next);
        let stored = (V::constant(3.0) * forcing)
            .minus_product(V::constant(BDF3[2]), next)
            .minus_product(V::constant(BDF3[3]), after_next);
        vorticity[j] = weights[j].unpair()[0] * stored;
        angular[j] = angular_weight * explicit[j];
        damped[j] = V::splat(rings[j].damping) * explicit[j];
    }
}

/// Spreads the weights over the stencils. `explicit` has five zeros before the wall, and `damped` three.
#[inline(always)]
fn differences<V: Lanes>(
    flux_weights: &[FluxWeights<V::Real>],
    wall_flux: V,
    explicit: &[V],
    damped: &[V],
    column: &mut Weights<V::Real>,
) {
    let count = flux_weights.len() - 2;
    let (explicit, damped) = (&explicit[..count + 8], &damped[..count + 6]);
    let [vorticity, _, _, radial, _] = &mut column.fields;
    let vorticity = &mut vorticity.view_mut::<V>()[..count];
    let radial = &mut radial.view_mut::<V>()[..count];
    for ((sum, weights), explicit) in
        radial.iter_mut().zip(&flux_weights[2..]).zip(explicit[2..].windows(7))
    {
        *sum = flux(weights, explicit);
    }
    for (sum, w) in vorticity.iter_mut().zip(damped.windows(7)) {
        *sum = (*sum + (w[0] + w[6]))
            .minus_product(V::constant(20.0), w[3])
            .minus_product(V::constant(6.0), w[1] + w[5])
            .plus_product(V::constant(15.0), w[2] + w[4]);
    }
    let deeper = flux(&flux_weights[0], explicit);
    let nearer = flux(&flux_weights[1], &explicit[1..]).plus_product(V::constant(GHOST[0]), deeper);
    for (distance, weight) in GHOST.into_iter().enumerate() {
        radial[distance] = radial[distance].plus_product(V::constant(weight), nearer);
        if distance > 0 {
            radial[distance - 1] = radial[distance - 1].plus_product(V::constant(weight), deeper);
        }
    }
    radial[0] = radial[0] + wall_flux;
}

#[inline(always)]
fn flux<V: Lanes>(weights: &FluxWeights<V::Real>, explicit: &[V]) -> V {
    let mut sum = V::zeroed();
    for distance in 0..GHOSTS {
        sum = sum
            .plus_product(V::splat(weights[distance]), explicit[distance])
            .plus_product(V::splat(weights[GHOSTS + distance]), explicit[GHOSTS + 1 + distance]);
    }
    sum
}
