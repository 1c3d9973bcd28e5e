//! The shuffles of AVX-512 and AVX2, named after the number and the type of their lanes.

use bytemuck::{Pod, cast};
use pulp::x86::{V3, V4};

#[inline(always)]
pub fn avx512() -> V4 {
    // SAFETY: only the private vector types of `lanes` reach this, and they reach a kernel only
    // through `enter`, whose argument proves that the processor has the instructions.
    unsafe { V4::new_unchecked() }
}

#[inline(always)]
pub fn avx2() -> V3 {
    // SAFETY: as for `avx512`.
    unsafe { V3::new_unchecked() }
}

#[inline(always)]
pub fn interleave_16_f32<V: Pod>(a: V, b: V, _round: u32) -> [V; 2] {
    let low = [0, 16, 1, 17, 2, 18, 3, 19, 4, 20, 5, 21, 6, 22, 7, 23_i32];
    let high = [8, 24, 9, 25, 10, 26, 11, 27, 12, 28, 13, 29, 14, 30, 15, 31_i32];
    let (simd, a, b) = (avx512().avx512f, cast(a), cast(b));
    cast([
        simd._mm512_permutex2var_ps(a, cast(low), b),
        simd._mm512_permutex2var_ps(a, cast(high), b),
    ])
}

#[inline(always)]
pub fn interleave_8_f64<V: Pod>(a: V, b: V, _round: u32) -> [V; 2] {
    let (low, high) = ([0, 8, 1, 9, 2, 10, 3, 11_i64], [4, 12, 5, 13, 6, 14, 7, 15_i64]);
    let (simd, a, b) = (avx512().avx512f, cast(a), cast(b));
    cast([
        simd._mm512_permutex2var_pd(a, cast(low), b),
        simd._mm512_permutex2var_pd(a, cast(high), b),
    ])
}

/// AVX2 shuffles cheaply within each half of a vector, so one round exchanges the halves and
/// the others stay inside them.
#[inline(always)]
fn exchange_halves<V: Pod>(a: V, b: V) -> [V; 2] {
    let (simd, a, b) = (avx2().avx, cast(a), cast(b));
    cast([simd._mm256_permute2f128_ps::<0x20>(a, b), simd._mm256_permute2f128_ps::<0x31>(a, b)])
}

#[inline(always)]
pub fn interleave_8_f32<V: Pod>(a: V, b: V, round: u32) -> [V; 2] {
    if round == 0 {
        return exchange_halves(a, b);
    }
    let (simd, a, b) = (avx2().avx, cast(a), cast(b));
    cast([simd._mm256_unpacklo_ps(a, b), simd._mm256_unpackhi_ps(a, b)])
}

#[inline(always)]
pub fn interleave_4_f64<V: Pod>(a: V, b: V, round: u32) -> [V; 2] {
    if round == 0 {
        return exchange_halves(a, b);
    }
    let (simd, a, b) = (avx2().avx, cast(a), cast(b));
    cast([simd._mm256_unpacklo_pd(a, b), simd._mm256_unpackhi_pd(a, b)])
}

#[inline(always)]
pub fn unpair_16_f32<V: Pod>(a: V) -> [V; 2] {
    let (simd, a) = (avx512().avx512f, cast(a));
    cast([simd._mm512_moveldup_ps(a), simd._mm512_movehdup_ps(a)])
}

#[inline(always)]
pub fn unpair_8_f64<V: Pod>(a: V) -> [V; 2] {
    let (simd, a) = (avx512().avx512f, cast(a));
    cast([simd._mm512_unpacklo_pd(a, a), simd._mm512_unpackhi_pd(a, a)])
}

#[inline(always)]
pub fn unpair_8_f32<V: Pod>(a: V) -> [V; 2] {
    let (simd, a) = (avx2().avx, cast(a));
    cast([simd._mm256_moveldup_ps(a), simd._mm256_movehdup_ps(a)])
}

#[inline(always)]
pub fn unpair_4_f64<V: Pod>(a: V) -> [V; 2] {
    let (simd, a) = (avx2().avx, cast(a));
    cast([simd._mm256_unpacklo_pd(a, a), simd._mm256_unpackhi_pd(a, a)])
}
