//! Vectors of real numbers on each instruction set. All of the solver's `unsafe` is here.
//!
//! Every operation acts lane by lane with the same rounding, so all instruction sets give the
//! same bits.
#![allow(unsafe_code)]

#[cfg(target_arch = "x86_64")]
mod x86;

use std::ops::{Add, Mul, Neg, Sub};

use bytemuck::{Pod, Zeroable};
use pulp::Simd;
#[cfg(target_arch = "x86_64")]
use pulp::x86::{V3, V4};

use super::instruction_set::InstructionSet;

/// The most lanes that any vector has.
pub const MAX_WIDTH: usize = 16;

/// The length of a cache line, in bytes.
pub const CACHE_LINE: usize = 64;

/// Asks the processor to bring this address into its cache. The address need not be valid.
#[inline(always)]
pub fn prefetch(_address: *const u8) {
    #[cfg(target_arch = "x86_64")]
    // SAFETY: a prefetch reads nothing, so any address will do, and every x86-64 has it.
    unsafe {
        std::arch::x86_64::_mm_prefetch::<{ std::arch::x86_64::_MM_HINT_T1 }>(_address.cast())
    };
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
    /// Does the work on vectors of the type `V`.
    fn run<V: Lanes<Real = T>>(self);
}

/// A vector register.
pub trait Lanes:
    Pod + Add<Output = Self> + Sub<Output = Self> + Mul<Output = Self> + Neg<Output = Self>
{
    type Real: Real;
    /// The number of lanes.
    const WIDTH: usize;
    /// Whether each lane's fused multiply-add is a call to the maths library. It is so for the
    /// portable vectors on x86-64, which are the only ones there of 16 bytes.
    const CALLS_FOR_FMA: bool = cfg!(target_arch = "x86_64") && size_of::<Self>() == 16;
    /// A vector with `value` in every lane.
    fn splat(value: Self::Real) -> Self;
    /// `self + a * b`, rounded once.
    fn plus_product(self, a: Self, b: Self) -> Self;
    /// `self - a * b`, rounded once.
    fn minus_product(self, a: Self, b: Self) -> Self;
    /// One round of [`Self::transpose`]. The lanes `a0 b0 a1 b1 …` will do in every round.
    fn interleave(a: Self, b: Self, round: u32) -> [Self; 2];
    /// The lanes `0 0 2 2 …`, and the lanes `1 1 3 3 …`.
    fn unpair(self) -> [Self; 2];

    /// A vector with `value`, rounded to its precision, in every lane.
    #[inline(always)]
    fn constant(value: f64) -> Self {
        Self::splat(Real::from_f64(value))
    }

    /// Transposes the square in `rows[..WIDTH]` into the first `WIDTH` vectors of the result.
    #[inline(always)]
    fn transpose(rows: &[Self]) -> [Self; MAX_WIDTH] {
        // Squares are read from many buffers in turn, a pattern that the processor cannot foresee.
        let next_square = rows.as_ptr().wrapping_add(Self::WIDTH).cast::<u8>();
        for line in 0..Self::WIDTH * size_of::<Self>() / CACHE_LINE {
            prefetch(next_square.wrapping_add(CACHE_LINE * line));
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

/// Gives a vector type an arithmetic operator, from one of pulp's instructions.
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

/// Defines a vector type and its [`Lanes`]. The arguments are its name, its real type, pulp's type
/// for the instruction set and a value of it, and the two shuffles.
/// It is a macro because pulp names each instruction after its precision.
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

            /// Runs `kernel` inside a function that is compiled for these instructions.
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

/// [`Lanes::interleave`] in plain Rust, from which the compiler makes its own shuffles.
#[inline(always)]
fn interleave_by_lane<V: Lanes>(a: V, b: V, _round: u32) -> [V; 2] {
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

/// [`Lanes::unpair`] in plain Rust.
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
lanes!(Avx512F32, f32, V4, x86::avx512(), x86::interleave_16_f32, x86::unpair_16_f32);
#[cfg(target_arch = "x86_64")]
lanes!(Avx512F64, f64, V4, x86::avx512(), x86::interleave_8_f64, x86::unpair_8_f64);
#[cfg(target_arch = "x86_64")]
lanes!(Avx2F32, f32, V3, x86::avx2(), x86::interleave_8_f32, x86::unpair_8_f32);
#[cfg(target_arch = "x86_64")]
lanes!(Avx2F64, f64, V3, x86::avx2(), x86::interleave_4_f64, x86::unpair_4_f64);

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

/// Implements [`Real`] for a real type, given its vector type on each instruction set.
macro_rules! real {
    ($real:ty, $avx512:ident, $avx2:ident, $neon:ident, $portable:ident) => {
        impl Real for $real {
            #[inline(always)]
            fn from_f64(value: f64) -> Self {
                value as Self
            }

            fn dispatch(set: InstructionSet, kernel: impl Kernel<Self>) {
                const CHECKED: &str = "a solver checks its instruction set when it is made";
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
