//! Vector arithmetic for any solver's kernels, with the instruction set chosen at run time.
//!
//! A kernel is written once, over [`lanes::Lanes`], and works on a [`buffer::Buffer`].

pub mod buffer;
pub mod butterfly;
pub mod fft_layout;
pub mod instruction_set;
pub mod lanes;
