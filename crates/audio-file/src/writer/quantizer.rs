//! Meters the samples of a file, and dithers them where they become integers.

use rand_xoshiro::Xoshiro256PlusPlus;
use rand_xoshiro::rand_core::{Rng, SeedableRng};

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Depth {
    Integer16,
    Integer24,
    Float32,
}

impl Depth {
    pub fn bytes(self) -> usize {
        match self {
            Self::Integer16 => 2,
            Self::Integer24 => 3,
            Self::Float32 => 4,
        }
    }
}

/// How loud a file was before any clipping.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct Peak {
    pub level: f32,
    /// Always zero in floats, which hold any level.
    pub clipped_samples: u64,
}

impl Peak {
    pub fn dbfs(self) -> f32 {
        20.0 * self.level.log10()
    }
}

pub(super) struct Quantizer {
    depth: Depth,
    noise: Xoshiro256PlusPlus,
    pub(super) peak: Peak,
}

impl Quantizer {
    pub(super) fn new(depth: Depth, dither_seed: u64) -> Self {
        Self {
            depth,
            noise: Xoshiro256PlusPlus::seed_from_u64(dither_seed),
            peak: Peak::default(),
        }
    }

    pub(super) fn meter(&mut self, samples: &[f32]) {
        self.peak.level = (samples.iter()).fold(self.peak.level, |peak, x| peak.max(x.abs()));
    }

    /// Triangular dither two steps wide makes the error's mean and power independent of the sound.
    pub(super) fn round(&mut self, sample: f32) -> i32 {
        self.peak.clipped_samples += u64::from(sample.abs() > 1.0);
        let full_scale = f64::from(1u32 << (8 * self.depth.bytes() - 1));
        let mut uniform = || f64::from(self.noise.next_u32()) / f64::from(u32::MAX);
        let dithered = f64::from(sample) * full_scale + uniform() - uniform();
        dithered.round().clamp(-full_scale, full_scale - 1.0) as i32
    }
}
