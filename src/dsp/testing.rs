//! Signals and meters for the tests.

use super::parts::{Random, Stream};

pub const RATE: f32 = 48_000.0;

pub fn noise(seconds: f32) -> Vec<f32> {
    let mut random = Random::new(7, Stream::Noise, 7);
    (0..(seconds * RATE) as usize)
        .map(|_| 0.05 * random.normal())
        .collect()
}
