//! The delay line that all voices read, between its samples.
//!
//! The costly half of interpolation is done once, on the way in. For each sample the line stores
//! a polynomial that follows the band-limited waveform around it (Farrow's structure). A tap then
//! pays four multiplications a frame for the quality of a 16-point sinc. Each polynomial holds
//! well past the midpoints to its neighbours, so eight frames of a moving tap can share one whole
//! delay and be loaded side by side, with no gather.

use crate::dsp::parts::simd::*;
use crate::dsp::parts::{Block, Ramp, Ring, STEP, windowed_sinc};

/// The terms of each polynomial.
const TERMS: usize = 5;
/// The samples on each side that a polynomial is made from.
const REACH: usize = 8;
/// How far the whole delay may stray either way within a step.
const PLAY: usize = 16;
const WINDOW: usize = STEP + 2 * PLAY;

/// A step is worked out before it is played, so the nearest a tap can be is a little over a step.
pub const MIN_DELAY_FRAMES: f32 = (STEP + REACH + 4) as f32;
/// In frames of delay a frame: about three semitones.
pub const MAX_SPEED: f32 = 0.18;

/// One tap's path over one step.
#[derive(Clone, Copy, Default)]
pub struct Read {
    /// The delay at the first frame is `whole + fraction`.
    pub whole: u32,
    pub fraction: f32,
    pub speed: f32,
    pub acceleration: f32,
    pub gain: Ramp,
    /// Which of the outputs it is added to.
    pub output: u8,
}

/// How far each frame of a chunk lies from its middle.
const FROM_MIDDLE: Lanes = Lanes([-3.5, -2.5, -1.5, -0.5, 0.5, 1.5, 2.5, 3.5]);

/// For each chunk of a [`Read`]: where in the window it starts, how far past those samples it reads
/// in its middle, and how that changes from frame to frame.
#[derive(Clone, Copy, Default)]
struct Path {
    starts: [i32; CHUNKS],
    offsets: Lanes,
    slopes: Lanes,
}

impl Path {
    #[inline(always)]
    fn plot<S: Simd>(&mut self, simd: S, read: &Read) {
        let middles = FROM_MIDDLE
            .load(simd)
            .mul_add(LANES as f32, 0.5 * (STEP - 1) as f32);
        let delays = middles.mul_add(
            middles.mul_add(0.5 * read.acceleration, read.speed),
            read.fraction,
        );
        let starts: i32x8<S> = (splat(simd, PLAY as f32 + 0.5) - delays).to_int();
        self.starts = starts.to_array();
        self.offsets
            .store(splat(simd, PLAY as f32) - starts.to_float::<Vector<S>>() - delays);
        self.slopes
            .store(-middles.mul_add(read.acceleration, read.speed));
    }
}

pub struct Line {
    /// Each term's weights for the pairs of samples 0 to `REACH` away. Odd terms weigh the
    /// difference of a pair, and even terms its sum.
    weights: [[f32; TERMS - 1]; REACH + 1],
    input: [f32; 2 * REACH + STEP],
    terms: [Ring; TERMS],
}

impl Line {
    pub fn new(max_delay_frames: usize) -> Self {
        Self {
            weights: std::array::from_fn(fit_weights),
            input: [0.0; 2 * REACH + STEP],
            terms: std::array::from_fn(|_| Ring::new(max_delay_frames + WINDOW, WINDOW)),
        }
    }

    pub fn clear(&mut self) {
        self.input.fill(0.0);
        self.terms.iter_mut().for_each(Ring::clear);
    }

    pub fn push(&mut self, level: Level, block: &Block) {
        self.input.copy_within(STEP.., 0);
        self.input[2 * REACH..].copy_from_slice(&block.0);
        dispatch!(level, simd => self.expand(simd));
    }

    #[inline(always)]
    fn expand<S: Simd>(&mut self, simd: S) {
        let mut blocks = [Block::SILENCE; TERMS - 1];
        for start in (0..STEP).step_by(LANES) {
            let centre = load(simd, &self.input, start + REACH);
            let [_, square, _, fourth] = self.weights[0];
            let mut sums = [
                splat(simd, 0.0),
                centre * square,
                splat(simd, 0.0),
                centre * fourth,
            ];
            for distance in 1..=REACH {
                let later = load(simd, &self.input, start + REACH + distance);
                let earlier = load(simd, &self.input, start + REACH - distance);
                let pairs = [later - earlier, later + earlier];
                for (term, sum) in sums.iter_mut().enumerate() {
                    *sum = pairs[term % 2].mul_add(self.weights[distance][term], *sum);
                }
            }
            for (sum, block) in sums.into_iter().zip(&mut blocks) {
                store(sum, &mut block.0, start);
            }
        }
        self.terms[0].push(&self.input[REACH..REACH + STEP]);
        for (ring, block) in self.terms[1..].iter_mut().zip(&blocks) {
            ring.push(&block.0);
        }
    }

    /// Adds what each tap reads over the coming step to its output.
    pub fn read<const OUTPUTS: usize>(
        &self,
        level: Level,
        reads: &[Read],
        outputs: &mut [Block; OUTPUTS],
    ) {
        // Plotting several paths before reading any keeps the loads from waiting on their addresses.
        let mut paths = [Path::default(); 8];
        dispatch!(level, simd => {
            for reads in reads.chunks(paths.len()) {
                for (path, read) in paths.iter_mut().zip(reads) {
                    path.plot(simd, read);
                }
                for (path, read) in paths.iter().zip(reads) {
                    self.read_one(simd, read, path, &mut outputs[usize::from(read.output) % OUTPUTS]);
                }
            }
        });
    }

    #[inline(always)]
    fn read_one<S: Simd>(&self, simd: S, read: &Read, path: &Path, output: &mut Block) {
        let ago = (read.whole as usize + PLAY).saturating_sub(REACH);
        let [constant, linear, square, cube, fourth] = &self.terms;
        let windows: [&[f32; WINDOW]; TERMS] = [
            constant.window(ago),
            linear.window(ago),
            square.window(ago),
            cube.window(ago),
            fourth.window(ago),
        ];
        let rise = read.gain.to - read.gain.from;
        let mut gain = load(simd, &Block::PROGRESS.0, 0).mul_add(rise, read.gain.from);
        for chunk in 0..CHUNKS {
            let start = chunk * LANES + path.starts[chunk] as usize % (2 * PLAY);
            let offset = FROM_MIDDLE
                .load(simd)
                .mul_add(path.slopes.0[chunk], path.offsets.0[chunk]);
            let mut sound = load(simd, windows[TERMS - 1], start);
            for window in windows[..TERMS - 1].iter().rev() {
                sound = sound.mul_add(offset, load(simd, *window, start));
            }
            store(
                sound.mul_add(gain, load(simd, &output.0, chunk * LANES)),
                &mut output.0,
                chunk * LANES,
            );
            gain += rise / CHUNKS as f32;
        }
    }
}

/// The terms in `u` to `u⁴` of the polynomial that equals a windowed sinc's weight for the sample
/// `distance` ahead, at the five Chebyshev nodes of the range of offsets `u` in use.
fn fit_weights(distance: usize) -> [f32; TERMS - 1] {
    const RANGE: f64 = 0.68;
    let weight = |offset: f64| windowed_sinc(distance as f64 - offset, 0.5, REACH as f64, 8.0);
    let [near, far] = [54f64, 18f64].map(|degrees| RANGE * degrees.to_radians().cos());
    // Both the odd part over u and the even part over u² are straight lines in u².
    let line = |part: &dyn Fn(f64) -> f64| {
        let slope = (part(far) - part(near)) / (far * far - near * near);
        (part(near) - slope * near * near, slope)
    };
    let (linear, cube) = line(&|u| 0.5 * (weight(u) - weight(-u)) / u);
    let (square, fourth) = line(&|u| (0.5 * (weight(u) + weight(-u)) - weight(0.0)) / (u * u));
    [linear, square, cube, fourth].map(|weight| weight as f32)
}

#[cfg(test)]
mod tests {
    use super::*;
    use std::f64::consts::TAU;

    /// The worst error in dB of a moving tap on a sine, against the sine's own formula.
    fn error_db(level: Level, hz: f64, speed: f32) -> f64 {
        let sine = |frame: f64| (TAU * hz / 48_000.0 * frame).sin();
        let mut line = Line::new(1000);
        let mut worst: f64 = 0.0;
        for step in 0..60 {
            line.push(
                level,
                &Block::from_fn(|frame| sine((step * STEP + frame) as f64) as f32),
            );
            let gain = Ramp { from: 0.5, to: 1.0 };
            let fraction = (step as f32 * 0.618).fract();
            let read = Read {
                whole: 90,
                fraction,
                speed,
                acceleration: 1e-5,
                gain,
                output: 0,
            };
            let mut output = [Block::SILENCE];
            line.read(level, &[read], &mut output);
            for (frame, &sample) in output[0].iter().enumerate().filter(|_| step > 4) {
                let time = frame as f64;
                let delay =
                    90.0 + f64::from(fraction) + f64::from(speed) * time + 0.5e-5 * time * time;
                let plain =
                    sine(((step + 1) * STEP) as f64 + time - delay) * f64::from(gain.at(frame));
                worst = worst.max((f64::from(sample) - plain).abs());
            }
        }
        20.0 * worst.log10()
    }

    #[test]
    fn a_moving_tap_reads_the_true_waveform_on_every_level() {
        for level in available_levels() {
            for (hz, speed, bound_db) in [
                (5e3, 0.03, -76.0),
                (5e3, -0.12, -70.0),
                (5e3, MAX_SPEED, -60.0),
                (15e3, 0.03, -48.0),
            ] {
                let error_db = error_db(level, hz, speed);
                assert!(
                    error_db < bound_db,
                    "{level:?}, {hz} Hz at {speed}: {error_db:.1} dB"
                );
            }
        }
    }
}
