//! A random stream of its own for each purpose, so that no draw depends on the order of the work.

use rand::{RngExt, SeedableRng};
use rand_chacha::ChaCha8Rng;

/// The random numbers that `seed` gives for one purpose.
pub fn stream(seed: u64, purpose: &str) -> ChaCha8Rng {
    // FNV-1a: unlike the standard library's hash, it is the same in every release.
    let hash = (purpose.bytes()).fold(0xcbf2_9ce4_8422_2325_u64, |hash, byte| {
        (hash ^ u64::from(byte)).wrapping_mul(0x100_0000_01b3)
    });
    let mut rng = ChaCha8Rng::seed_from_u64(seed);
    rng.set_stream(hash);
    rng
}

/// The seed of the `index`th thing of one purpose.
pub fn derive_seed(seed: u64, purpose: &str, index: usize) -> u64 {
    let mut rng = stream(seed, purpose);
    rng.set_word_pos(2 * index as u128);
    rng.random()
}
