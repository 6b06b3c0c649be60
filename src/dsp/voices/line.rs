//! A delay line that many voices read, between its samples.
//!
//! The costly half of interpolation is done once, on the way in: a half-band filter, a sinc of 16
//! points, finds the waveform midway between the samples. At twice the rate, a polynomial through five
//! points is as good. It holds well past the midpoints to its neighbours, so eight frames of a moving
//! tap can share one whole delay and be loaded side by side, with no gather.

use crate::dsp::parts::simd::*;
use crate::dsp::parts::{Block, STEP, windowed_sinc, zeroed};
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

/// How far each frame of a chunk lies from its middle.
const FROM_MIDDLE: Lanes = Lanes([-3.5, -2.5, -1.5, -0.5, 0.5, 1.5, 2.5, 3.5]);

/// Eight places on a line, and how they are moving, in frames.
#[derive(Clone, Copy, Default)]
pub struct Heads {
    /// The delay is `whole + fraction`. In one `f32`, a long one would move in audible steps.
    pub whole: Lanes,
    pub fraction: Lanes,
    pub speed: Lanes,
    pub acceleration: Lanes,
}

/// What eight heads read over one step.
#[derive(Clone, Copy, Default)]
pub struct Paths {
    wholes: [i32; LANES],
    /// For each chunk, in half frames: where in the window it starts, how far past those points it
    /// reads in its middle, and how that changes from frame to frame.
    starts: [[i32; LANES]; CHUNKS],
    offsets: [Lanes; CHUNKS],
    slopes: [Lanes; CHUNKS],
    /// Half the gain before the step, and half its rise over the step.
    gain: Lanes,
    rise: Lanes,
}

impl Paths {
    /// `gains` are those before the step and at its end.
    #[inline(always)]
    pub fn plot<S: Simd>(&mut self, simd: S, heads: &Heads, [from, to]: [Lanes; 2]) {
        self.wholes = heads.whole.load(simd).to_int::<i32x8<S>>().to_array();
        let (speed, acceleration) = (heads.speed.load(simd), heads.acceleration.load(simd));
        let from_window = splat(simd, PLAY as f32) - heads.fraction.load(simd);
        let [from_window, speed, acceleration] =
            [from_window * 2.0, speed * 2.0, acceleration * 2.0];
        for chunk in 0..CHUNKS {
            let middle = (chunk * LANES) as f32 + 0.5 * (LANES - 1) as f32;
            let place = acceleration
                .mul_add(0.5 * middle, speed)
                .mul_add(-middle, from_window);
            let starts: i32x8<S> = (place + 0.5).to_int();
            self.starts[chunk] = starts.to_array();
            self.offsets[chunk].store(place - starts.to_float::<Vector<S>>());
            self.slopes[chunk].store(acceleration.mul_sub(-middle, speed));
        }
        (self.gain, self.rise) = (0.5 * from, 0.5 * (to - from));
    }

    /// How far back the samples lie that have any part in what a head reads.
    #[inline(always)]
    pub fn oldest_frames(&self, lane: usize) -> usize {
        self.wholes[lane] as u32 as usize + PLAY + 3 * REACH
    }
}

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
    rings: Box<[f32]>,
    /// Where the first starts, so that every step is written to whole lines of the cache.
    origin: usize,
    ring_frames: usize,
    write: usize,
}

impl Line {
    const SEAM_FRAMES: usize = WINDOW.next_multiple_of(STEP);

    pub fn new(max_delay_frames: usize) -> Self {
        let ring_frames = (max_delay_frames + WINDOW).next_multiple_of(STEP);
        let rings = zeroed(2 * (ring_frames + Self::SEAM_FRAMES) + STEP);
        Self {
            weights: *WEIGHTS,
            input: Input([0.0; _]),
            origin: rings.as_ptr().align_offset(align_of::<Block>()) % STEP,
            rings,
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
        dispatch!(instructions, simd => self.write_step(simd, block));
    }

    #[inline(always)]
    fn write_step<S: Simd>(&mut self, simd: S, block: &Block) {
        let input = &mut self.input.0;
        input.copy_within(STEP.., 0);
        input[2 * REACH..].copy_from_slice(&block.0);
        let mut steps = [Block::SILENCE; 2];
        for start in (0..STEP).step_by(LANES) {
            let mut sum = splat(simd, 0.0);
            for (distance, &weight) in self.weights.iter().enumerate() {
                let pair = load(simd, input, start + REACH - distance)
                    + load(simd, input, start + REACH + 1 + distance);
                sum = pair.mul_add(weight, sum);
            }
            store(load(simd, input, start + REACH), &mut steps[0].0, start);
            store(sum, &mut steps[1].0, start);
        }
        for (index, step) in steps.iter().enumerate() {
            let start = self.origin + index * (self.ring_frames + Self::SEAM_FRAMES) + self.write;
            self.rings[start..][..STEP].copy_from_slice(&step.0);
            if self.write < Self::SEAM_FRAMES {
                self.rings[start + self.ring_frames..][..STEP].copy_from_slice(&step.0);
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
        let first = self.origin + self.write + wrap - ago;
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

#[derive(Clone, Copy)]
pub struct Reading<'a> {
    /// Of the samples and of the midpoints.
    windows: [&'a [f32; WINDOW]; 2],
    paths: &'a Paths,
    lane: usize,
}

impl Reading<'_> {
    /// Adds it to `output`. A section reads more than the nearest cache holds, so the `next` one's
    /// samples are sent for meanwhile.
    #[inline(always)]
    pub fn add_to<S: Simd>(&self, simd: S, next: &Self, output: &mut Block) {
        let (paths, lane, [samples, midpoints]) = (self.paths, self.lane % LANES, self.windows);
        // Each of these lies half a frame after the one before.
        let phases: [&[f32; WINDOW - 1]; 3] =
            [phase(samples), phase(midpoints), phase(&samples[1..])];
        let rise = paths.rise[lane];
        let mut gain = load(simd, &Block::PROGRESS.0, 0).mul_add(rise, paths.gain[lane]);
        for chunk in 0..CHUNKS {
            if chunk <= STEP / CACHE_LINE {
                prefetch(next.windows[0], PLAY + chunk * CACHE_LINE);
                prefetch(next.windows[1], PLAY + chunk * CACHE_LINE);
            }
            let half_frames = paths.starts[chunk][lane] as usize % (4 * PLAY);
            let (own, other) = (phases[half_frames % 2], phases[half_frames % 2 + 1]);
            let start = chunk * LANES + half_frames / 2;
            let points = [
                load(simd, own, start),
                load(simd, other, start),
                load(simd, own, start + 1),
                load(simd, other, start + 1),
                load(simd, own, start + 2),
            ];
            let offset = FROM_MIDDLE
                .load(simd)
                .mul_add(paths.slopes[chunk][lane], paths.offsets[chunk][lane]);
            let sound = doubled_at(points, offset);
            store(
                sound.mul_add(gain, load(simd, &output.0, chunk * LANES)),
                &mut output.0,
                chunk * LANES,
            );
            gain += rise / CHUNKS as f32;
        }
    }
}

#[inline(always)]
fn phase(window: &[f32]) -> &[f32; WINDOW - 1] {
    window.first_chunk().unwrap_or(&[0.0; _])
}

/// Twice the waveform at `offset` points after the middle one of five, which saves a multiplication.
///
/// It is Stirling's formula, with its third difference tuned: at 48 kHz its error vanishes near 4.5
/// and 12.5 kHz, in place of being needlessly small in the bass.
#[inline(always)]
fn doubled_at<S: Simd>([a, b, c, d, e]: [Vector<S>; 5], offset: Vector<S>) -> Vector<S> {
    /// Stirling has -2 and the root of 1/6.
    const NEAR_WEIGHT: f32 = -1.98957;
    const ROOT_WEIGHT: f32 = 0.43806;
    let (twice, first) = (c + c, d - b);
    let second = d + b - twice;
    let third = first.mul_add(NEAR_WEIGHT, e - a);
    let fourth = second.mul_add(-4.0, e + a - twice);
    let scaled = offset * ROOT_WEIGHT;
    let outer = scaled.mul_sub(scaled, ROOT_WEIGHT * ROOT_WEIGHT);
    let slope = outer.mul_add(scaled.mul_add(fourth, third), offset.mul_add(second, first));
    slope.mul_add(offset, twice)
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::dsp::parts::Ramp;
    use crate::dsp::testing::peak;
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
