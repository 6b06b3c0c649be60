//! Brings the input down to about 12 kHz, which is all that the analysis needs.

use crate::dsp::simd::*;
use crate::dsp::{Block, Ring, STEP, windowed_sinc};

pub struct Decimator {
    pub factor: usize,
    kernel: Box<[f32]>,
    input: Ring,
    /// Frames of the next step that pass before a sample is due.
    wait: usize,
    /// An offset or rumble would make any two stretches look alike, so a high-pass takes it out.
    rumble: f32,
    rumble_follow: f32,
}

impl Decimator {
    const TARGET_HZ: f32 = 12_000.0;
    const RUMBLE_HZ: f32 = 25.0;

    pub fn new(sample_rate: f32) -> Self {
        let factor = (sample_rate / Self::TARGET_HZ).round().max(1.0) as usize;
        let taps = LANES * factor;
        let reach = taps as f64 / 2.0;
        let tap = |index| {
            windowed_sinc(index as f64 + 0.5 - reach, 0.33 / factor as f64, reach, 5.0) as f32
        };
        Self {
            factor,
            kernel: (0..taps).map(tap).collect(),
            input: Ring::new(taps + STEP, taps + STEP),
            wait: 0,
            rumble: 0.0,
            rumble_follow: std::f32::consts::TAU * Self::RUMBLE_HZ * factor as f32 / sample_rate,
        }
    }

    /// The age of the newest sample.
    pub fn lag_frames(&self) -> f32 {
        (self.kernel.len() / 2 + self.factor - 1 - self.wait) as f32
    }

    pub fn reset(&mut self) {
        self.input.reset();
        (self.wait, self.rumble) = (0, 0.0);
    }

    /// Makes the samples fall on multiples of the factor, given the frame at which the next step starts.
    /// Returns the number of the next sample.
    pub fn align(&mut self, frame: i64) -> i64 {
        self.wait = (-frame).rem_euclid(self.factor as i64) as usize;
        (frame + self.wait as i64) / self.factor as i64
    }

    /// Makes the next samples fall on the same frames as another's.
    pub fn fall_in_with(&mut self, other: &Self) {
        self.wait = other.wait;
    }

    pub fn process<'a>(
        &mut self,
        instructions: Instructions,
        block: &Block,
        output: &'a mut [f32; STEP],
    ) -> &'a [f32] {
        let count = dispatch!(instructions, simd => self.filter(simd, block, output));
        for sample in &mut output[..count] {
            *sample -= self.rumble;
            self.rumble += self.rumble_follow * *sample;
        }
        &output[..count]
    }

    #[inline(always)]
    fn filter<S: Simd>(&mut self, simd: S, block: &Block, output: &mut [f32; STEP]) -> usize {
        self.input.push_step(block);
        let span = self.kernel.len() + STEP - 1;
        let input = self.input.read(span, span);
        let mut count = 0;
        while self.wait < STEP {
            // Eight samples at a time, of which the last may be beyond the step and unused.
            let mut sums = [splat(simd, 0.0); LANES];
            for (index, weights) in self.kernel.as_chunks::<LANES>().0.iter().enumerate() {
                let samples = &input[index * LANES..][..STEP - 1 + LANES];
                for (sample, sum) in sums.iter_mut().enumerate() {
                    let start = (self.wait + sample * self.factor) % STEP;
                    *sum = load(simd, weights, 0).mul_add(load(simd, samples, start), *sum);
                }
            }
            store(reduce_sums(simd, sums), output, count);
            for _ in 0..LANES {
                if self.wait < STEP {
                    (count, self.wait) = (count + 1, self.wait + self.factor);
                }
            }
        }
        self.wait -= STEP;
        count
    }
}
