//! A fractional delay line that many voices read.
//!
//! The input is upsampled by two, once, with a 16-point half-band filter. Each voice then needs
//! only five-point polynomial interpolation. The polynomial stays accurate well beyond half a
//! sample from its centre. So eight frames of a moving tap can share one integer delay, and be read
//! with contiguous SIMD loads instead of a gather.

mod paths;
mod reading;

pub use paths::{Heads, Paths};
pub use reading::Reading;

use crate::dsp::simd::*;
use crate::dsp::{Block, STEP, Samples, windowed_sinc};
use std::sync::LazyLock;

/// The samples on each side that a midpoint is made from.
const REACH: usize = 8;
/// How far the whole delay may stray either way within a step.
const PLAY: usize = 16;
/// What a step may read, with a sample to spare at each end.
const WINDOW: usize = STEP + 2 * PLAY + 2;

/// A step is worked out before it is played, so the nearest a tap can be is a little over a step.
pub const MIN_DELAY_FRAMES: f32 = (STEP + REACH + 4) as f32;
/// In frames of delay a frame: about three semitones.
pub const MAX_SPEED: f32 = 0.18;

/// For the pairs of samples around a midpoint, nearest first.
static WEIGHTS: LazyLock<[f32; REACH]> = LazyLock::new(|| {
    /// The Kaiser window's shape: an error under -80 dB up to a third of the sample rate.
    const BETA: f64 = 8.0;
    std::array::from_fn(|pair| windowed_sinc(pair as f64 + 0.5, 0.5, REACH as f64, BETA) as f32)
});

#[repr(align(64))]
struct Input([f32; 2 * REACH + STEP]);

pub struct Line {
    weights: [f32; REACH],
    /// The last step's end, and then the newest step.
    input: Input,
    /// A ring of the samples, and then one of the midpoints that follow them. The start of each is
    /// repeated after its end, so that a window is one slice.
    rings: Samples,
    ring_frames: usize,
    write: usize,
}

impl Line {
    const SEAM_FRAMES: usize = WINDOW.next_multiple_of(STEP);

    pub fn new(max_delay_frames: usize) -> Self {
        let ring_frames = (max_delay_frames + WINDOW).next_multiple_of(STEP);
        Self {
            weights: *WEIGHTS,
            input: Input([0.0; _]),
            rings: Samples::silent(2 * (ring_frames + Self::SEAM_FRAMES)),
            ring_frames,
            write: 0,
        }
    }

    pub fn reset(&mut self) {
        self.input.0.fill(0.0);
        self.rings.fill(0.0);
    }

    #[inline(never)]
    pub fn push(&mut self, instructions: Instructions, block: &Block) {
        dispatch!(instructions, simd => Self::push_each(simd, std::slice::from_mut(self), std::slice::from_ref(block)));
    }

    /// A step for each line. All are copied in first, since a load that straddles two fresh stores stalls.
    #[inline(always)]
    pub fn push_each<S: Simd>(simd: S, lines: &mut [Self], blocks: &[Block]) {
        for (line, block) in lines.iter_mut().zip(blocks) {
            line.input.0.copy_within(STEP.., 0);
            line.input.0[2 * REACH..].copy_from_slice(&block.0);
        }
        for line in lines {
            line.write_step(simd);
        }
    }

    #[inline(always)]
    fn write_step<S: Simd>(&mut self, simd: S) {
        let (input, length) = (&self.input.0, self.ring_frames + Self::SEAM_FRAMES);
        let (samples, midpoints) = self.rings[self.write..].split_at_mut(length);
        let (samples, midpoints) = (&mut samples[..STEP], &mut midpoints[..STEP]);
        // The samples after one chunk's midpoints are those before the next one's, so each is loaded once.
        const _: () = assert!(REACH == LANES);
        let mut earlier = [splat(simd, 0.0); REACH];
        for (index, vector) in earlier.iter_mut().enumerate() {
            *vector = load(simd, input, 1 + index);
        }
        for start in (0..STEP).step_by(LANES) {
            let (mut sum, before) = (splat(simd, 0.0), earlier);
            for (distance, &weight) in self.weights.iter().enumerate() {
                earlier[distance] = load(simd, input, start + REACH + 1 + distance);
                sum = (before[REACH - 1 - distance] + earlier[distance]).mul_add(weight, sum);
            }
            store(sum, midpoints, start);
        }
        samples.copy_from_slice(&input[REACH..][..STEP]);
        for start in [0, length].map(|ring| ring + self.write) {
            if self.write < Self::SEAM_FRAMES {
                self.rings
                    .copy_within(start..start + STEP, start + self.ring_frames);
            }
            for frame in (STEP..2 * STEP).step_by(CACHE_LINE) {
                prefetch(&self.rings, start + frame);
            }
        }
        self.write += STEP;
        if self.write == self.ring_frames {
            self.write = 0;
        }
    }

    /// What the head in `lane` reads over the coming step.
    #[inline(always)]
    pub fn reading<'a>(&'a self, paths: &'a Paths, lane: usize) -> Reading<'a> {
        let ago = (paths.wholes[lane] as u32 as usize + PLAY + 1 - REACH).min(self.ring_frames);
        let wrap = if ago > self.write {
            self.ring_frames
        } else {
            0
        };
        let first = self.write + wrap - ago;
        let window = |start: usize| self.rings[start..].first_chunk().unwrap_or(&[0.0; WINDOW]);
        Reading {
            windows: [
                window(first),
                window(first + self.ring_frames + Self::SEAM_FRAMES),
            ],
            paths,
            lane,
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::dsp::Ramp;
    use crate::testing::peak;
    use std::f64::consts::TAU;

    /// The worst error in dB of a moving tap on a sine, against the sine's own formula.
    fn error_db(instructions: Instructions, hz: f64, speed: f32) -> f32 {
        let sine = |frame: f64| (TAU * hz / 48_000.0 * frame).sin();
        let mut line = Line::new(1000);
        let mut errors = Vec::new();
        for step in 0..60 {
            let input = Block::from_fn(|frame| sine((step * STEP + frame) as f64) as f32);
            let gain = Ramp { from: 0.5, to: 1.0 };
            let fraction = (step as f32 * 0.618).fract() - 0.5;
            let heads = Heads {
                whole: 90.0.into(),
                fraction: fraction.into(),
                speed: speed.into(),
                acceleration: 1e-5.into(),
            };
            let (mut paths, mut output) = (Paths::default(), Block::SILENCE);
            line.push(instructions, &input);
            dispatch!(instructions, simd => {
                paths.plot(simd, &heads, [gain.from.into(), gain.to.into()]);
                let reading = line.reading(&paths, step % LANES);
                reading.add_to(simd, &reading, &mut output);
            });
            for (frame, &sample) in output.iter().enumerate().filter(|_| step > 4) {
                let time = frame as f64;
                let delay =
                    90.0 + f64::from(fraction) + f64::from(speed) * time + 0.5e-5 * time * time;
                let plain =
                    sine(((step + 1) * STEP) as f64 + time - delay) * f64::from(gain.at(frame));
                errors.push((f64::from(sample) - plain) as f32);
            }
        }
        20.0 * peak(&errors).log10()
    }

    #[test]
    fn a_moving_tap_reads_the_true_waveform_on_every_instruction_set() {
        for instructions in available_instructions() {
            for (hz, speed, bound_db) in [
                (5e3, 0.03, -76.0),
                (5e3, -0.12, -70.0),
                (5e3, MAX_SPEED, -60.0),
                (15e3, 0.03, -48.0),
            ] {
                let error_db = error_db(instructions, hz, speed);
                assert!(
                    error_db < bound_db,
                    "{instructions:?}, {hz} Hz at {speed}: {error_db:.1} dB"
                );
            }
        }
    }
}
