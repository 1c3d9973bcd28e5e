//! The transpose of [`kernel::sweeps`](crate::polar::kernel::sweeps): the same functions,
//! the last one first.
//!
//! An inward sweep becomes an outward one. A variable here is the cotangent of the one with its name
//! there. The potential flow has none: where the stream depends on the flow,
//! [`StreamResponse`](crate::polar::stream_response::StreamResponse) gives it.

use super::column::ColumnCotangent;
use crate::polar::kernel::column::{GHOSTS, wall};
use crate::polar::kernel::tables::{
    ColumnTables, DIFFUSION, ModeConstants, POISSON, Ring, RingTables,
};
use crate::polar::scheme::BDF3;
use crate::polar::stencil::{GHOST, WALL_NODES};
use crate::simd::buffer::Buffer;
use crate::simd::lanes::{Kernel, Lanes, Real};

/// This is added to the forcing's cotangent, so that it never decays into subnormal numbers.
const FLOOR: f64 = 1e-24;

/// The ghost rings inside the wall that have a flux.
const FLUX_GHOSTS: usize = 2;

/// The factors of one ring's radial flux in the forcing on the three rings either side of it.
pub type FluxStencil<T> = [T; 2 * GHOSTS];

/// The stencil of each ghost ring that has a flux, and then of each ring.
pub fn flux_stencils<T: Real>(rings: &[Ring<T>]) -> Vec<FluxStencil<T>> {
    let count = rings.len() as isize;
    let factor = |ring: isize, offset: isize| {
        let other = ring + offset;
        let size = if (0..count).contains(&other) {
            rings[other as usize].flux_difference[offset.unsigned_abs() - 1].into()
        } else {
            0.0
        };
        T::from_f64(if offset < 0 { size } else { -size })
    };
    let stencil = |ring| [-3, -2, -1, 1, 2, 3].map(|offset| factor(ring, offset));
    (-(FLUX_GHOSTS as isize)..count).map(stencil).collect()
}

/// The vectors of scratch space that [`AdvanceBack`] needs.
pub fn scratch_vectors(padded_rings: usize) -> usize {
    3 * padded_rings + 4 * GHOSTS + FLUX_GHOSTS
}

/// Takes every column's cotangents one step back.
pub struct AdvanceBack<'a, T> {
    pub shared: &'a RingTables<T>,
    pub flux_stencils: &'a [FluxStencil<T>],
    pub tables: &'a [ColumnTables<T>],
    pub columns: &'a mut [ColumnCotangent<T>],
    pub scratch: &'a mut Buffer<T>,
}

impl<T: Real> Kernel<T> for AdvanceBack<'_, T> {
    #[inline(always)]
    fn run<V: Lanes<Real = T>>(self) {
        let shared = self.shared;
        let count = self.shared.rings.len();
        let scratch = &mut self.scratch.view_mut::<V>()[..scratch_vectors(count)];
        scratch.fill(V::zeroed());
        let (eliminated, padded) = scratch.split_at_mut(count);
        let (explicit, damped) = padded.split_at_mut(count + 2 * GHOSTS + FLUX_GHOSTS);
        for (column, tables) in self.columns.iter_mut().zip(self.tables) {
            find_velocity(shared, tables, column, eliminated);
            eliminate_vorticity(&shared.rings, tables, eliminated, column);
            let DiffusionCotangent { wall_flux, interior, forced_gradient } =
                diffuse(shared, tables, column, eliminated);
            eliminate_forcing(shared, tables, interior, forced_gradient, eliminated);
            forcing(
                shared,
                tables,
                eliminated,
                column,
                &mut explicit[GHOSTS + FLUX_GHOSTS..],
                &mut damped[GHOSTS..],
            );
            differences(self.flux_stencils, wall_flux, explicit, damped, column);
        }
    }
}

/// Puts the cotangents of Poisson's eliminated values in `eliminated`, and clears the velocity's.
#[inline(always)]
fn find_velocity<V: Lanes>(
    shared: &RingTables<V::Real>,
    tables: &ColumnTables<V::Real>,
    column: &mut ColumnCotangent<V::Real>,
    eliminated: &mut [V],
) {
    let count = eliminated.len();
    let rings = &shared.rings[..count];
    let pass_on = &tables.pass_on.view::<V>()[..count];
    let vorticity = &mut column.vorticity.view_mut::<V>()[..count];
    let positive = &mut column.positive.view_mut::<V>()[..count];
    let negative = &mut column.negative.view_mut::<V>()[..count];
    let at_wall = &mut column.wall.view_mut::<V>()[..wall::VECTORS];
    let ModeConstants { wavenumber, is_mean, .. } = tables.constants::<V>();
    let squared = wavenumber * wavenumber;
    let integral = at_wall[wall::RAY_INTEGRAL];
    at_wall.copy_within(wall::RAY_INTEGRAL + 1..wall::RAY_INTEGRAL + 4, wall::RAY_INTEGRAL);
    at_wall[wall::RAY_INTEGRAL + 3] = V::zeroed();

    // On the last ring the slope is −k·ψ, so its cotangent joins that of k·ψ.
    let mut vortex = -(positive[count - 1] + negative[count - 1]);
    negative[count - 1] = -positive[count - 1];
    let mut outer = V::zeroed();
    let mut own = V::zeroed();
    let mut from_outer = V::zeroed();
    let mut carried = integral;
    for j in (0..count).rev() {
        // `own`, `outer` and `inner` are the cotangents of the slope on this ring and its neighbours.
        let ring = &rings[j];
        let inner_ring = &rings[j.saturating_sub(1)];
        let inner = match j {
            0 => V::zeroed(),
            1 => -(is_mean * vortex),
            _ => -(positive[j - 1] + negative[j - 1]),
        };
        if j > 1 {
            vortex = vortex + inner;
        }
        let concavity = from_outer
            .plus_product(V::splat(ring.slope_correction[1]), own)
            .plus_product(V::splat(inner_ring.slope_correction[2]), inner);
        let angular = (positive[j] - negative[j]).plus_product(V::splat(ring.quadrature), integral);
        let psi = (wavenumber * angular)
            .minus_product(squared, concavity)
            .plus_product(V::splat(inner_ring.secant), inner)
            .minus_product(V::splat(ring.secant), own);
        vorticity[j] = vorticity[j].plus_product(V::splat(ring.radius_squared), concavity);
        eliminated[j] = psi + carried;
        carried = pass_on[j].unpair()[POISSON] * eliminated[j];
        from_outer = V::splat(ring.slope_correction[0]) * own;
        outer = own;
        own = inner;
    }
    // The slope that was found on the wall has a correction of its own.
    let found_slope = outer;
    let mut carried = V::zeroed();
    for j in (0..WALL_NODES).rev() {
        let concavity = V::splat(shared.wall_correction[j]) * found_slope;
        vorticity[j] = vorticity[j].plus_product(V::splat(rings[j].radius_squared), concavity);
        let psi = carried.minus_product(squared, concavity);
        eliminated[j] = eliminated[j] + psi;
        carried = pass_on[j].unpair()[POISSON] * psi;
    }
    at_wall[wall::STREAMFUNCTION] = eliminated[0];
    at_wall[wall::SLOPE] = -(found_slope + positive[0] + negative[0]);
    positive.fill(V::zeroed());
    negative.fill(V::zeroed());
}

/// The transpose of an elimination, as its outward sweep reaches a ring.
struct TransposedElimination<V> {
    /// What the next ring in carries to this one.
    carried: V,
    /// The cotangents so far of that ring's source, and of this one's.
    source: [V; 2],
}

impl<V: Lanes> TransposedElimination<V> {
    #[inline(always)]
    fn on_wall() -> Self {
        Self { carried: V::zeroed(), source: [V::zeroed(); 2] }
    }

    /// Takes the cotangent of this ring's eliminated value, and returns that of the source on the
    /// next ring in.
    #[inline(always)]
    fn step(&mut self, eliminated: V, ring: &Ring<V::Real>, factors: V) -> V {
        let [scale, carry] = factors.unpair();
        let total = eliminated + self.carried;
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

/// Takes the cotangents of Poisson's eliminated values back to the vorticity.
#[inline(always)]
fn eliminate_vorticity<V: Lanes>(
    rings: &[Ring<V::Real>],
    tables: &ColumnTables<V::Real>,
    eliminated: &[V],
    column: &mut ColumnCotangent<V::Real>,
) {
    let count = eliminated.len();
    let rings = &rings[..count];
    let factors = &tables.poisson.view::<V>()[..count];
    let vorticity = &mut column.vorticity.view_mut::<V>()[..count];
    let mut sweep = TransposedElimination::on_wall();
    for j in 0..count - 1 {
        let source = sweep.step(eliminated[j + 1], &rings[j + 1], factors[j + 1]);
        vorticity[j] = vorticity[j].plus_product(V::splat(rings[j].radius_squared), source);
    }
    let last = V::splat(rings[count - 1].radius_squared);
    vorticity[count - 1] = vorticity[count - 1].plus_product(last, sweep.source[0]);
}

/// The cotangents of what diffusion's outward sweep took from the rest of the step.
struct DiffusionCotangent<V> {
    /// The cotangent of the radial flux on the wall.
    wall_flux: V,
    /// The cotangent of the rings' part of the wall's vorticity.
    interior: V,
    /// The cotangent of the forcing's part of the wall's gradient.
    forced_gradient: V,
}

/// Takes the new vorticity's cotangent back to `eliminated`, and to the wall's conditions.
#[inline(always)]
fn diffuse<V: Lanes>(
    shared: &RingTables<V::Real>,
    tables: &ColumnTables<V::Real>,
    column: &mut ColumnCotangent<V::Real>,
    eliminated: &mut [V],
) -> DiffusionCotangent<V> {
    let count = eliminated.len();
    let vorticity = &mut column.vorticity.view_mut::<V>()[..count];
    let pass_on = &tables.pass_on.view::<V>()[..count];
    let at_wall = &mut column.wall.view_mut::<V>()[..wall::VECTORS];
    let ModeConstants { is_mean, from_condition, from_streamfunction, .. } =
        tables.constants::<V>();

    let gradient = std::mem::replace(&mut at_wall[wall::GRADIENT], V::zeroed());
    for (sum, &weight) in vorticity.iter_mut().zip(&tables.wall_gradient.view::<V>()[..WALL_NODES])
    {
        *sum = sum.plus_product(weight, gradient);
    }
    let mut total = V::zeroed();
    let mut factor = V::zeroed();
    for j in (0..count).rev() {
        total = vorticity[j].plus_product(factor, total);
        factor = pass_on[j].unpair()[DIFFUSION];
        eliminated[j] = total;
    }

    let condition = from_condition * total;
    let mean_gradient = is_mean * condition;
    let flux = V::splat(shared.reynolds) * mean_gradient;
    let streamfunction = at_wall[wall::STREAMFUNCTION];
    at_wall[wall::STREAMFUNCTION] = streamfunction.plus_product(from_streamfunction, total);
    at_wall[wall::SLOPE] = at_wall[wall::SLOPE] + (condition - mean_gradient);
    at_wall[wall::SPIN_UP] = flux;
    let one_ago = at_wall[wall::PAST_FLUX];
    let two_ago = at_wall[wall::PAST_FLUX + 1];
    at_wall[wall::PAST_FLUX] = two_ago.minus_product(V::constant(3.0), flux);
    at_wall[wall::PAST_FLUX + 1] = flux;
    DiffusionCotangent {
        wall_flux: one_ago.plus_product(V::constant(3.0), flux),
        interior: total,
        forced_gradient: gradient - mean_gradient,
    }
}

/// Replaces the cotangents of diffusion's eliminated values by those of the forcing.
#[inline(always)]
fn eliminate_forcing<V: Lanes>(
    shared: &RingTables<V::Real>,
    tables: &ColumnTables<V::Real>,
    interior: V,
    forced_gradient: V,
    values: &mut [V],
) {
    let count = values.len();
    let rings = &shared.rings[..count];
    let factors = &tables.diffusion.view::<V>()[..count];
    let inertia_and_influence = &tables.inertia_and_influence.view::<V>()[..count];
    let mut sweep = TransposedElimination::on_wall();
    for j in 0..count - 1 {
        let [_, influence] = inertia_and_influence[j + 1].unpair();
        let eliminated = values[j + 1].plus_product(influence, interior);
        values[j] = sweep.step(eliminated, &rings[j + 1], factors[j + 1]);
    }
    values[count - 1] = sweep.source[0];
    for (value, &weight) in values.iter_mut().zip(&shared.wall_correction) {
        *value = value.plus_product(V::splat(weight), forced_gradient);
    }
}

/// Moves the history back. Leaves the explicit terms' cotangents in `explicit`, and the sixth
/// differences' in `damped`.
#[inline(always)]
fn forcing<V: Lanes>(
    shared: &RingTables<V::Real>,
    tables: &ColumnTables<V::Real>,
    cotangents: &[V],
    column: &mut ColumnCotangent<V::Real>,
    explicit: &mut [V],
    damped: &mut [V],
) {
    let count = cotangents.len();
    let rings = &shared.rings[..count];
    let inertia_and_influence = &tables.inertia_and_influence.view::<V>()[..count];
    let explicit = &mut explicit[..count];
    let damped = &mut damped[..count];
    let vorticity = &mut column.vorticity.view_mut::<V>()[..count];
    let angular = &mut column.angular_flux.view_mut::<V>()[..count];
    let history = &mut column.history.view_mut::<[V; 2]>()[..count];
    let is_mean = tables.constants::<V>().is_mean;
    // Mode 0's row holds the mean of `V·ω`, which is no part of its forcing.
    let angular_factor = (is_mean - V::constant(1.0)) * V::splat(shared.reynolds);
    for j in 0..count {
        let forcing = cotangents[j] + V::constant(FLOOR);
        let [next, after_next] = history[j];
        history[j] = [forcing, next];
        explicit[j] = after_next.plus_product(V::constant(3.0), forcing - next);
        let stored = (V::constant(3.0) * forcing)
            .minus_product(V::constant(BDF3[2]), next)
            .minus_product(V::constant(BDF3[3]), after_next);
        let [inertia, _] = inertia_and_influence[j].unpair();
        vorticity[j] = inertia * stored;
        angular[j] = angular_factor * explicit[j];
        damped[j] = V::splat(rings[j].damping) * explicit[j];
    }
}

/// Spreads the cotangents over the stencils. `explicit` has five zeros before the wall, and
/// `damped` three.
#[inline(always)]
fn differences<V: Lanes>(
    flux_stencils: &[FluxStencil<V::Real>],
    wall_flux: V,
    explicit: &[V],
    damped: &[V],
    column: &mut ColumnCotangent<V::Real>,
) {
    let count = flux_stencils.len() - FLUX_GHOSTS;
    let explicit = &explicit[..count + 2 * GHOSTS + FLUX_GHOSTS];
    let damped = &damped[..count + 2 * GHOSTS];
    let vorticity = &mut column.vorticity.view_mut::<V>()[..count];
    let radial = &mut column.radial_flux.view_mut::<V>()[..count];
    for ((sum, stencil), explicit) in
        radial.iter_mut().zip(&flux_stencils[FLUX_GHOSTS..]).zip(explicit[FLUX_GHOSTS..].windows(7))
    {
        *sum = flux(stencil, explicit);
    }
    for (sum, w) in vorticity.iter_mut().zip(damped.windows(7)) {
        *sum = (*sum + (w[0] + w[6]))
            .minus_product(V::constant(20.0), w[3])
            .minus_product(V::constant(6.0), w[1] + w[5])
            .plus_product(V::constant(15.0), w[2] + w[4]);
    }
    // The two ghost rings pass their cotangents to the rings that they were extrapolated from.
    let deeper = flux(&flux_stencils[0], explicit);
    let nearer =
        flux(&flux_stencils[1], &explicit[1..]).plus_product(V::constant(GHOST[0]), deeper);
    for (distance, weight) in GHOST.into_iter().enumerate() {
        radial[distance] = radial[distance].plus_product(V::constant(weight), nearer);
        if distance > 0 {
            radial[distance - 1] = radial[distance - 1].plus_product(V::constant(weight), deeper);
        }
    }
    radial[0] = radial[0] + wall_flux;
}

/// The cotangent of one ring's radial flux, from those of the explicit terms on the seven around it.
#[inline(always)]
fn flux<V: Lanes>(stencil: &FluxStencil<V::Real>, explicit: &[V]) -> V {
    let mut sum = V::zeroed();
    for distance in 0..GHOSTS {
        sum = sum
            .plus_product(V::splat(stencil[distance]), explicit[distance])
            .plus_product(V::splat(stencil[GHOSTS + distance]), explicit[GHOSTS + 1 + distance]);
    }
    sum
}
