//! Seeded test signals.

use rand_xoshiro::Xoshiro256PlusPlus;
use rand_xoshiro::rand_core::{Rng, SeedableRng};

pub struct Dice(Xoshiro256PlusPlus);

impl Dice {
    pub fn new(seed: u64) -> Self {
        Self(Xoshiro256PlusPlus::seed_from_u64(seed))
    }

    /// From 0 to 1.
    pub fn share(&mut self) -> f64 {
        f64::from(self.0.next_u32()) / f64::from(u32::MAX)
    }

    pub fn below(&mut self, limit: usize) -> usize {
        self.0.next_u32() as usize % limit
    }

    pub fn pick<'a, T>(&mut self, options: &'a [T]) -> &'a T {
        &options[self.below(options.len())]
    }
}

/// Noise with most of its power under 2 kHz, at any rate.
pub fn noise(frames: usize, sample_rate: usize, seed: u64) -> Vec<f32> {
    let mut dice = Dice::new(seed);
    let pull = 1.0 - (-12_000.0 / sample_rate as f32).exp();
    let mut poles = [0.0; 2];
    let sample = |_| {
        poles[0] += pull * (dice.share() as f32 - 0.5 - poles[0]);
        poles[1] += pull * (poles[0] - poles[1]);
        poles[1]
    };
    (0..frames).map(sample).collect()
}

/// Bright notes with vibrato, some joined and some apart, so that Players has all its work to do.
pub fn melody(frames: usize, sample_rate: usize, seed: u64) -> Vec<f32> {
    use std::f32::consts::TAU;
    let mut dice = Dice::new(seed);
    let (mut sound, mut phase) = (Vec::with_capacity(frames), 0.0);
    while sound.len() < frames {
        let hz = 110.0 * 2f32.powf(dice.below(25) as f32 / 12.0);
        let level = *dice.pick(&[0.0, 0.05, 0.1, 0.1]);
        for frame in 0..sample_rate / 8 + dice.below(sample_rate / 2) {
            let vibrato = (TAU * 5.5 * frame as f32 / sample_rate as f32).sin();
            phase = (phase + hz * (1.0 + 0.02 * vibrato) / sample_rate as f32) % 1.0;
            let partial = |number: f32| (TAU * number * phase).sin() / number;
            sound.push(level * [1.0, 2.0, 3.0, 4.0, 5.0].map(partial).iter().sum::<f32>());
        }
    }
    sound.truncate(frames);
    sound
}

/// Of all the sides. It fails on a sample that is not finite.
#[track_caller]
pub fn peak(sides: &[Vec<f32>]) -> f32 {
    test_kit::meters::peak(&sides.concat())
}
