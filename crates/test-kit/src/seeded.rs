//! What the property tests share: a fixed seed, and ways to damage a good file.

use proptest::prelude::*;
use proptest::sample::Index;
use proptest::test_runner::RngSeed;

/// The same cases on every run. `PROPTEST_CASES` and `PROPTEST_RNG_SEED` ask for more and others.
pub fn config() -> ProptestConfig {
    let mut config = ProptestConfig {
        failure_persistence: None,
        max_shrink_time: 20_000,
        ..ProptestConfig::default()
    };
    if config.rng_seed == RngSeed::Random {
        config.rng_seed = RngSeed::Fixed(1);
    }
    config
}

/// The same with fewer cases by default, for tests that render audio.
pub fn cases(cases: u32) -> ProptestConfig {
    match std::env::var_os("PROPTEST_CASES") {
        Some(_) => config(),
        None => ProptestConfig { cases, ..config() },
    }
}

/// One of the files with a few bytes changed, added or removed, or with its end cut off.
pub fn damaged(files: Vec<Vec<u8>>) -> impl Strategy<Value = Vec<u8>> {
    /// Headers are where a wrong byte does the most harm.
    const HEADER_BYTES: usize = 128;
    let byte = prop_oneof![any::<u8>(), Just(0), Just(0x7f), Just(0xff)];
    let edits = prop::collection::vec((0..6, any::<bool>(), any::<Index>(), byte), 1..5);
    (prop::sample::select(files), edits).prop_map(|(mut bytes, edits)| {
        for (kind, in_header, place, byte) in edits {
            let reach = if in_header { HEADER_BYTES } else { usize::MAX };
            if bytes.is_empty() {
                break;
            }
            let at = place.index(bytes.len().min(reach));
            match kind {
                0 => bytes.truncate(at),
                1 => bytes.insert(at, byte),
                2 => drop(bytes.remove(at)),
                3 => bytes[at..].iter_mut().take(4).for_each(|old| *old = byte),
                _ => bytes[at] = byte,
            }
        }
        bytes
    })
}
