//! The pre-delay and the early reflections.

use crate::Id;
use crate::parts::simd::*;
use crate::parts::{Block, Glide, Ramp, Ring, STEP, equal_power};

/// Moorer's simulation of Boston's Symphony Hall: milliseconds and gains.
#[rustfmt::skip]
pub const REFLECTIONS: [(f32, f32); 18] = [
    (4.3, 0.841), (21.5, 0.504), (22.5, 0.491), (26.8, 0.379), (27.0, 0.380), (29.8, 0.346),
    (45.8, 0.289), (48.5, 0.272), (57.2, 0.192), (58.7, 0.193), (59.5, 0.217), (61.2, 0.181),
    (70.7, 0.180), (70.8, 0.181), (72.6, 0.176), (74.1, 0.142), (75.3, 0.167), (79.7, 0.134),
];

pub struct Early {
    input: Ring,
    taps: [(usize, f32); REFLECTIONS.len()],
}

impl Early {
    /// The left has Moorer's times. On the right each is a little earlier or later.
    pub fn new(channel: usize, sample_rate: f32) -> Self {
        let power: f32 = REFLECTIONS.iter().map(|(_, gain)| gain * gain).sum();
        let taps = std::array::from_fn(|index| {
            let (ms, gain) = REFLECTIONS[index];
            let shift_ms = channel as f32 * [0.7, -1.9, 1.3, -2.3, 1.7][index % 5];
            // The input is a step old by the time it gets here, and so is the nearest tap.
            let frames = ((ms + shift_ms) / 1000.0 * sample_rate).round() as usize;
            (frames.max(STEP), gain / power.sqrt())
        });
        Self {
            input: Ring::new((0.085 * sample_rate) as usize + STEP, STEP),
            taps,
        }
    }

    pub fn reset(&mut self) {
        self.input.reset();
    }

    pub fn process(&mut self, instructions: Instructions, input: &Block) -> Block {
        self.input.push_step(input);
        dispatch!(instructions, simd => self.reflect(simd))
    }

    #[inline(always)]
    fn reflect<S: Simd>(&self, simd: S) -> Block {
        let mut sums = [splat(simd, 0.0); CHUNKS];
        for &(frames, gain) in &self.taps {
            let window = self.input.window::<STEP>(frames);
            for (chunk, sum) in sums.iter_mut().enumerate() {
                *sum = load(simd, window, chunk * LANES).mul_add(gain, *sum);
            }
        }
        let mut output = Block::SILENCE;
        for (chunk, sum) in sums.into_iter().enumerate() {
            store(sum, &mut output.0, chunk * LANES);
        }
        output
    }
}

/// A delay that changes by cross-fading, since sliding would bend the pitch.
pub struct PreDelay {
    sample_rate: f32,
    channels: [Ring; 2],
    /// The delay that is being left, and the one that is being reached; `None` at the start.
    frames: Option<(usize, usize)>,
    progress: f32,
}

impl PreDelay {
    pub fn new(sample_rate: f32) -> Self {
        let longest = (Id::Predelay.parameter().max / 1000.0 * sample_rate).ceil() as usize;
        let channels = std::array::from_fn(|_| Ring::new(longest + STEP, STEP));
        Self {
            sample_rate,
            channels,
            frames: None,
            progress: 1.0,
        }
    }

    pub fn reset(&mut self) {
        self.channels.iter_mut().for_each(Ring::reset);
        (self.frames, self.progress) = (None, 1.0);
    }

    pub fn process(&mut self, seconds: f32, input: &[Block; 2]) -> [Block; 2] {
        let wanted = (seconds * self.sample_rate).round() as usize;
        let (old, new) = self.frames.get_or_insert((wanted, wanted));
        if self.progress == 1.0 && wanted != *new {
            (*old, *new, self.progress) = (*new, wanted, 0.0);
        }
        let from = self.progress;
        self.progress = (from + STEP as f32 / (Glide::USUAL_SECONDS * self.sample_rate)).min(1.0);
        let fade = Ramp {
            from,
            to: self.progress,
        };
        [0, 1].map(|channel| {
            let ring = &mut self.channels[channel];
            ring.push_step(&input[channel]);
            let mut output = Block(*ring.window(*new + STEP));
            if from < 1.0 {
                output = output.scaled(fade.map(equal_power));
                output.add(
                    ring.window(*old + STEP),
                    fade.map(|share| equal_power(1.0 - share)),
                );
            }
            output
        })
    }
}
