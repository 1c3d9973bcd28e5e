//! Vectors of real numbers, and the choice of instruction set. All of the solver's `unsafe` is here.
//!
//! Every operation acts lane by lane with the same rounding, so all instruction sets give the
//! same bits.
#![allow(unsafe_code)]

use std::ops::{Add, Mul, Neg, Sub};

use bytemuck::{Pod, Zeroable};
use pulp::Simd;

/// The most lanes that any vector has.
pub const MAX_WIDTH: usize = 16;

/// In bytes.
pub const CACHE_LINE: usize = 64;

/// Asks for the memory at this address to be brought near. It need not be valid.
#[inline(always)]
pub fn prefetch(_address: *const u8) {
    #[cfg(target_arch = "x86_64")]
    // SAFETY: a prefetch reads nothing, so any address will do, and every x86-64 has it.
    unsafe {
        std::arch::x86_64::_mm_prefetch::<{ std::arch::x86_64::_MM_HINT_T1 }>(_address.cast())
    };
}

/// The vector instructions that a flow runs on.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum InstructionSet {
    /// 512-bit vectors on x86-64.
    Avx512,
    /// 256-bit vectors with fused multiply-add on x86-64.
    Avx2,
    /// 128-bit vectors on 64-bit Arm.
    Neon,
    /// Plain Rust, for any processor.
    Portable,
}

impl InstructionSet {
    /// Those that this processor has, fastest first.
    pub fn available() -> Vec<Self> {
        let mut sets = Vec::new();
        #[cfg(target_arch = "x86_64")]
        {
            sets.extend(pulp::x86::V4::try_new().map(|_| Self::Avx512));
            sets.extend(pulp::x86::V3::try_new().map(|_| Self::Avx2));
        }
        #[cfg(target_arch = "aarch64")]
        sets.extend(pulp::aarch64::Neon::try_new().map(|_| Self::Neon));
        sets.push(Self::Portable);
        sets
    }

    /// The fastest that this processor has.
    pub fn fastest() -> Self {
        Self::available()[0]
    }

    pub(crate) fn width<T: Real>(self) -> usize {
        let bytes = match self {
            Self::Avx512 => 64,
            Self::Avx2 => 32,
            Self::Neon | Self::Portable => 16,
        };
        bytes / size_of::<T>()
    }
}

/// `f32` or `f64`.
pub trait Real: Pod + Into<f64> + Send + Sync {
    fn from_f64(value: f64) -> Self;
    /// Runs `kernel` on the vectors of `set`, which this processor must have.
    fn dispatch(set: InstructionSet, kernel: impl Kernel<Self>);
}

/// Work that is compiled once for each instruction set. `run` and all that it calls must be
/// `#[inline(always)]`: a function left out of line is compiled without the vector instructions.
pub trait Kernel<T> {
    fn run<V: Lanes<Real = T>>(self);
}

/// A vector register.
pub trait Lanes:
    Pod + Add<Output = Self> + Sub<Output = Self> + Mul<Output = Self> + Neg<Output = Self>
{
    type Real: Real;
    const WIDTH: usize;
    fn splat(value: Self::Real) -> Self;
    /// `self + a * b`, rounded once.
    fn plus_product(self, a: Self, b: Self) -> Self;
    /// `self - a * b`, rounded once.
    fn minus_product(self, a: Self, b: Self) -> Self;
    /// One round of [`Self::transpose`]. The lanes `a0 b0 a1 b1 …` will do in every round.
    fn interleave(a: Self, b: Self, round: u32) -> [Self; 2];
    /// The lanes `0 0 2 2 …`, and the lanes `1 1 3 3 …`.
    fn unpair(self) -> [Self; 2];

    #[inline(always)]
    fn constant(value: f64) -> Self {
        Self::splat(Real::from_f64(value))
    }

    /// Transposes the square in `rows[..WIDTH]` into the first `WIDTH` vectors of the result.
    #[inline(always)]
    fn transpose(rows: &[Self]) -> [Self; MAX_WIDTH] {
        // Squares are read from many buffers in turn, a pattern that the processor cannot foresee.
        for line in 0..Self::WIDTH * size_of::<Self>() / CACHE_LINE {
            prefetch(
                rows.as_ptr()
                    .wrapping_add(Self::WIDTH)
                    .cast::<u8>()
                    .wrapping_add(CACHE_LINE * line),
            );
        }
        let mut tile = [Self::zeroed(); MAX_WIDTH];
        tile[..Self::WIDTH].copy_from_slice(&rows[..Self::WIDTH]);
        for round in 0..Self::WIDTH.ilog2() {
            let before = tile;
            for i in 0..Self::WIDTH / 2 {
                [tile[2 * i], tile[2 * i + 1]] =
                    Self::interleave(before[i], before[i + Self::WIDTH / 2], round);
            }
        }
        tile
    }
}

macro_rules! binary_operator {
    ($name:ident, $operator:ident, $method:ident, $instruction:ident) => {
        impl $operator for $name {
            type Output = Self;
            #[inline(always)]
            fn $method(self, other: Self) -> Self {
                Self(Self::simd().$instruction(self.0, other.0))
            }
        }
    };
}

macro_rules! lanes {
    ($name:ident, f32, $($rest:tt)*) => {
        lanes!(@ $name, f32, f32s, [splat_f32s add_f32s sub_f32s mul_f32s neg_f32s mul_add_f32s], $($rest)*);
    };
    ($name:ident, f64, $($rest:tt)*) => {
        lanes!(@ $name, f64, f64s, [splat_f64s add_f64s sub_f64s mul_f64s neg_f64s mul_add_f64s], $($rest)*);
    };
    (@ $name:ident, $real:ty, $vector:ident,
     [$splat:ident $add:ident $sub:ident $mul:ident $neg:ident $mul_add:ident],
     $simd:ty, $token:expr, $interleave:expr, $unpair:expr) => {
        #[derive(Clone, Copy, Pod, Zeroable)]
        #[repr(transparent)]
        struct $name(<$simd as Simd>::$vector);

        impl $name {
            #[inline(always)]
            fn simd() -> $simd {
                $token
            }

            fn enter(simd: $simd, kernel: impl Kernel<$real>) {
                struct Entry<K>(K);
                impl<K: Kernel<$real>> pulp::WithSimd for Entry<K> {
                    type Output = ();
                    #[inline(always)]
                    fn with_simd<S: Simd>(self, _: S) {
                        self.0.run::<$name>();
                    }
                }
                Simd::vectorize(simd, Entry(kernel));
            }
        }

        binary_operator!($name, Add, add, $add);
        binary_operator!($name, Sub, sub, $sub);
        binary_operator!($name, Mul, mul, $mul);

        impl Neg for $name {
            type Output = Self;
            #[inline(always)]
            fn neg(self) -> Self {
                Self(Self::simd().$neg(self.0))
            }
        }

        impl Lanes for $name {
            type Real = $real;
            const WIDTH: usize = size_of::<Self>() / size_of::<$real>();
            #[inline(always)]
            fn splat(value: $real) -> Self {
                Self(Self::simd().$splat(value))
            }
            #[inline(always)]
            fn plus_product(self, a: Self, b: Self) -> Self {
                Self(Self::simd().$mul_add(a.0, b.0, self.0))
            }
            #[inline(always)]
            fn minus_product(self, a: Self, b: Self) -> Self {
                self.plus_product(-a, b)
            }
            #[inline(always)]
            fn interleave(a: Self, b: Self, round: u32) -> [Self; 2] {
                $interleave(a, b, round)
            }
            #[inline(always)]
            fn unpair(self) -> [Self; 2] {
                $unpair(self)
            }
        }
    };
}

#[inline(always)]
fn interleave_by_lane<V: Lanes>(a: V, b: V, _: u32) -> [V; 2] {
    let sources = [a, b];
    let mut result = sources;
    let from: &[V::Real] = bytemuck::cast_slice(&sources);
    let to: &mut [V::Real] = bytemuck::cast_slice_mut(&mut result);
    for lane in 0..V::WIDTH {
        to[2 * lane] = from[lane];
        to[2 * lane + 1] = from[V::WIDTH + lane];
    }
    result
}

#[inline(always)]
fn unpair_by_lane<V: Lanes>(vector: V) -> [V; 2] {
    let mut result = [vector; 2];
    let lanes: &mut [V::Real] = bytemuck::cast_slice_mut(&mut result);
    for even in (0..V::WIDTH).step_by(2) {
        lanes[even + 1] = lanes[even];
        lanes[V::WIDTH + even] = lanes[V::WIDTH + even + 1];
    }
    result
}

lanes!(PortableF32, f32, pulp::Scalar128b, pulp::Scalar128b, interleave_by_lane, unpair_by_lane);
lanes!(PortableF64, f64, pulp::Scalar128b, pulp::Scalar128b, interleave_by_lane, unpair_by_lane);

#[cfg(target_arch = "x86_64")]
use x86::*;
#[cfg(target_arch = "x86_64")]
mod x86 {
    use super::*;
    use bytemuck::cast;
    pub use pulp::x86::{V3, V4};

    #[inline(always)]
    pub fn avx512() -> V4 {
        // SAFETY: only the private vector types call this, and they reach a kernel only through
        // `enter`, whose argument proves that the processor has the instructions.
        unsafe { V4::new_unchecked() }
    }

    #[inline(always)]
    pub fn avx2() -> V3 {
        // SAFETY: as for `avx512`.
        unsafe { V3::new_unchecked() }
    }

    #[inline(always)]
    pub fn interleave_16_f32<V: Pod>(a: V, b: V, _: u32) -> [V; 2] {
        let low = [0, 16, 1, 17, 2, 18, 3, 19, 4, 20, 5, 21, 6, 22, 7, 23_i32];
        let high = [8, 24, 9, 25, 10, 26, 11, 27, 12, 28, 13, 29, 14, 30, 15, 31_i32];
        let (simd, a, b) = (avx512().avx512f, cast(a), cast(b));
        cast([
            simd._mm512_permutex2var_ps(a, cast(low), b),
            simd._mm512_permutex2var_ps(a, cast(high), b),
        ])
    }

    #[inline(always)]
    pub fn interleave_8_f64<V: Pod>(a: V, b: V, _: u32) -> [V; 2] {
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
}

#[cfg(target_arch = "x86_64")]
lanes!(Avx512F32, f32, V4, avx512(), interleave_16_f32, unpair_16_f32);
#[cfg(target_arch = "x86_64")]
lanes!(Avx512F64, f64, V4, avx512(), interleave_8_f64, unpair_8_f64);
#[cfg(target_arch = "x86_64")]
lanes!(Avx2F32, f32, V3, avx2(), interleave_8_f32, unpair_8_f32);
#[cfg(target_arch = "x86_64")]
lanes!(Avx2F64, f64, V3, avx2(), interleave_4_f64, unpair_4_f64);

#[cfg(target_arch = "aarch64")]
use pulp::aarch64::Neon;
#[cfg(target_arch = "aarch64")]
#[inline(always)]
fn neon() -> Neon {
    // SAFETY: only the private vector types call this, and they reach a kernel only through
    // `enter`, whose argument proves that the processor has the instructions.
    unsafe { Neon::new_unchecked() }
}
#[cfg(target_arch = "aarch64")]
lanes!(NeonF32, f32, Neon, neon(), interleave_by_lane, unpair_by_lane);
#[cfg(target_arch = "aarch64")]
lanes!(NeonF64, f64, Neon, neon(), interleave_by_lane, unpair_by_lane);

macro_rules! real {
    ($real:ty, $avx512:ident, $avx2:ident, $neon:ident, $portable:ident) => {
        impl Real for $real {
            #[inline(always)]
            fn from_f64(value: f64) -> Self {
                value as Self
            }

            fn dispatch(set: InstructionSet, kernel: impl Kernel<Self>) {
                const CHECKED: &str = "`Flow::new` checks the instruction set";
                match set {
                    #[cfg(target_arch = "x86_64")]
                    InstructionSet::Avx512 => $avx512::enter(V4::try_new().expect(CHECKED), kernel),
                    #[cfg(target_arch = "x86_64")]
                    InstructionSet::Avx2 => $avx2::enter(V3::try_new().expect(CHECKED), kernel),
                    #[cfg(target_arch = "aarch64")]
                    InstructionSet::Neon => $neon::enter(Neon::try_new().expect(CHECKED), kernel),
                    InstructionSet::Portable => $portable::enter(pulp::Scalar128b, kernel),
                    _ => unreachable!("{CHECKED}"),
                }
            }
        }
    };
}

real!(f32, Avx512F32, Avx2F32, NeonF32, PortableF32);
real!(f64, Avx512F64, Avx2F64, NeonF64, PortableF64);
