//! A random stream of its own for each purpose, so that no draw depends on the order of the work.

use rand::{RngExt, SeedableRng};
use rand_chacha::ChaCha8Rng;

/// The random numbers that `seed` gives for one purpose.
pub fn stream(seed: u64, purpose: &str) -> ChaCha8Rng {
    let mut rng = ChaCha8Rng::seed_from_u64(seed);
    rng.set_stream(fnv1a(purpose));
    rng
}

/// The seed of the `index`th thing of one purpose.
pub fn derive_seed(seed: u64, purpose: &str, index: usize) -> u64 {
    let mut rng = stream(seed, purpose);
    // Each seed takes two of the stream's 32-bit words.
    rng.set_word_pos(2 * index as u128);
    rng.random()
}

/// The FNV-1a hash. Unlike the standard library's hash, it is the same in every release of Rust.
fn fnv1a(text: &str) -> u64 {
    const OFFSET_BASIS: u64 = 0xcbf2_9ce4_8422_2325;
    const PRIME: u64 = 0x100_0000_01b3;
    let mut hash = OFFSET_BASIS;
    for byte in text.bytes() {
        hash = (hash ^ u64::from(byte)).wrapping_mul(PRIME);
    }
    hash
}
