//! Gives the grains the level of their input.
//!
//! Overlapping grains cancel some partials, and which depends on where the marks fall in the waveform.
//! That differs between two microphones, so left and right are each matched by themselves.

use crate::parts::simd::*;
use crate::parts::{Block, Ramp, STEP, Source, follow};

/// About a period of the lowest note.
const FOLLOW_SECONDS: f32 = 0.025;
const MOST_GAIN: f32 = 4.0;

pub struct Level {
    share: f32,
    /// For each channel, the running powers of the input and of the grains, and the gain that matches them.
    powers: [[f32; 2]; 2],
    gains: [f32; 2],
}

impl Level {
    pub fn new(sample_rate: f32) -> Self {
        Self {
            share: STEP as f32 / (FOLLOW_SECONDS * sample_rate),
            powers: Default::default(),
            gains: [1.0; 2],
        }
    }

    pub fn reset(&mut self) {
        (self.powers, self.gains) = (Default::default(), [1.0; 2]);
    }

    #[inline(always)]
    pub fn match_to<S: Simd>(&mut self, simd: S, input: &Source, sound: &Source) -> Source {
        let (Some(input_side), Some(side)) = (&input.side, &sound.side) else {
            let gain = self.gain(0, [input.power(simd), sound.power(simd)]);
            (self.powers[1], self.gains[1]) = (self.powers[0], self.gains[0]);
            return sound.scaled(gain);
        };
        let mut halves = sum_and_difference(&sound.mid, side);
        for (channel, input) in sum_and_difference(&input.mid, input_side)
            .iter()
            .enumerate()
        {
            let gain = self.gain(
                channel,
                [input.mean_square(simd), halves[channel].mean_square(simd)],
            );
            halves[channel] = halves[channel].scaled(gain.times(Ramp::steady(0.5)));
        }
        let [mid, side] = sum_and_difference(&halves[0], &halves[1]);
        Source {
            mid,
            side: Some(side),
        }
    }

    /// Both powers include the present step, so a loud one turns the gain down at once.
    #[inline(always)]
    fn gain(&mut self, channel: usize, present_powers: [f32; 2]) -> Ramp {
        let [input, own] = follow(&mut self.powers[channel], present_powers, self.share);
        let to = (input / (own + f32::MIN_POSITIVE)).sqrt().min(MOST_GAIN);
        Ramp {
            from: std::mem::replace(&mut self.gains[channel], to),
            to,
        }
    }
}

#[inline(always)]
fn sum_and_difference(a: &Block, b: &Block) -> [Block; 2] {
    [
        Block::from_fn(|frame| a[frame] + b[frame]),
        Block::from_fn(|frame| a[frame] - b[frame]),
    ]
}
