//! The choice of vector instructions, which is made at run time.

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
    /// The sets that this processor has, fastest first.
    pub fn available() -> Vec<Self> {
        let mut sets = Vec::new();
        #[cfg(target_arch = "x86_64")]
        if pulp::x86::V4::try_new().is_some() {
            sets.push(Self::Avx512);
        }
        #[cfg(target_arch = "x86_64")]
        if pulp::x86::V3::try_new().is_some() {
            sets.push(Self::Avx2);
        }
        #[cfg(target_arch = "aarch64")]
        if pulp::aarch64::Neon::try_new().is_some() {
            sets.push(Self::Neon);
        }
        sets.push(Self::Portable);
        sets
    }

    /// The fastest set that this processor has.
    pub fn fastest() -> Self {
        Self::available()[0]
    }

    /// The number of lanes in a vector of `T`.
    pub(crate) fn width<T>(self) -> usize {
        let bytes = match self {
            Self::Avx512 => 64,
            Self::Avx2 => 32,
            Self::Neon | Self::Portable => 16,
        };
        bytes / size_of::<T>()
    }
}
