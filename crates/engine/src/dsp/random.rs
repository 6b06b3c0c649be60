//! Seeded random numbers. The same Take always draws the same ones.

use std::f32::consts::TAU;

/// Each user of chance has a stream of its own, so that turning one on leaves the others alone.
/// The order is part of every saved Take: add new ones at the end.
#[derive(Clone, Copy)]
pub enum Stream {
    Voice,
    Timbre,
    Bands,
    Partials,
    Noise,
    Landing,
    Swell,
    Release,
    Wavering,
    Anatomy,
    Effort,
    Slides,
    Rhythm,
    Tremolo,
    Hall,
}

/// Blackman and Vigna's xoshiro128++, seeded by SplitMix64. The `rand_xoshiro` crate gives the same
/// numbers, but seeds byte by byte. Under Song Lock every draw is seeded, and that would make the
/// first block slow.
#[derive(Clone)]
pub struct Random([u32; 4]);

/// Holds the place until a take begins.
impl Default for Random {
    fn default() -> Self {
        Self::new(0, Stream::Voice, 0)
    }
}

impl Random {
    pub fn new(take: u32, stream: Stream, index: usize) -> Self {
        let seed = u64::from(take) << 32 | (stream as u64) << 16 | index as u64;
        Self::keyed(seed, 0)
    }

    /// For one event of one voice. Unlike with a running stream, an event more or less leaves the
    /// others' draws alone, so new traits draw this way.
    pub fn for_event(take: u32, stream: Stream, voice: usize, count: u32) -> Self {
        Self::keyed(Self::key(take, stream, voice), count.into())
    }

    /// Stands for one voice in one stream of a take.
    pub fn key(take: u32, stream: Stream, voice: usize) -> u64 {
        let mut random = Self::new(take, stream, voice);
        u64::from(random.bits()) | u64::from(random.bits()) << 32
    }

    /// One of the generators that a key stands for.
    #[inline]
    pub fn keyed(key: u64, number: u64) -> Self {
        let (low, high) = (split_mix(key ^ number, 1), split_mix(key ^ number, 2));
        Self([
            low as u32,
            (low >> 32) as u32,
            high as u32,
            (high >> 32) as u32,
        ])
    }

    #[inline]
    pub fn bits(&mut self) -> u32 {
        let [a, b, c, d] = self.0;
        self.0 = [
            a ^ b ^ d,
            a ^ b ^ c,
            a ^ c ^ b << 9,
            (b ^ d).rotate_left(11),
        ];
        a.wrapping_add(d).rotate_left(7).wrapping_add(a)
    }

    /// Uniform from 0 up to 1.
    #[inline]
    pub fn share(&mut self) -> f32 {
        (self.bits() >> 8) as f32 / (1 << 24) as f32
    }

    pub fn between(&mut self, low: f32, high: f32) -> f32 {
        low + (high - low) * self.share()
    }

    /// 1 or -1.
    pub fn sign(&mut self) -> f32 {
        if self.share() < 0.5 { 1.0 } else { -1.0 }
    }

    /// One share from each of `COUNT` equal parts of the range from 0 to 1, in a random order.
    pub fn stratified<const COUNT: usize>(&mut self) -> [f32; COUNT] {
        let mut shares = std::array::from_fn(|part| (part as f32 + self.share()) / COUNT as f32);
        for last in 1..COUNT {
            shares.swap(last, self.bits() as usize % (last + 1));
        }
        shares
    }

    /// Gaussian with an SD of 1 (Box and Muller's method).
    #[inline]
    pub fn normal(&mut self) -> f32 {
        (-2.0 * (1.0 - self.share()).ln()).sqrt() * (TAU * self.share()).cos()
    }
}

/// A share from 0 up to 1 that looks random but depends on `key` alone.
pub fn scramble(key: u64) -> f32 {
    (split_mix(key, 1) >> 40) as f32 / (1 << 24) as f32
}

/// The number with this count, from 1, that Steele, Lea and Flood's SplitMix64 gives.
#[inline(always)]
fn split_mix(seed: u64, count: u64) -> u64 {
    let mut bits = seed.wrapping_add(count.wrapping_mul(0x9e37_79b9_7f4a_7c15));
    bits = (bits ^ bits >> 30).wrapping_mul(0xbf58_476d_1ce4_e5b9);
    bits = (bits ^ bits >> 27).wrapping_mul(0x94d0_49bb_1331_11eb);
    bits ^ bits >> 31
}

#[cfg(test)]
mod tests {
    use super::*;
    use rand_xoshiro::Xoshiro128PlusPlus;
    use rand_xoshiro::rand_core::{Rng, SeedableRng};

    #[test]
    fn it_gives_the_numbers_of_the_reference_generator() {
        for key in [0, 1, 0xdead_beef << 20, u64::MAX] {
            let (mut own, mut reference) = (
                Random::keyed(key, 0),
                Xoshiro128PlusPlus::seed_from_u64(key),
            );
            assert!(
                (0..100).all(|_| own.bits() == reference.next_u32()),
                "{key}"
            );
        }
    }
}
