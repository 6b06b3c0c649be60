//! A delay line that many voices read, between its samples.
//!
//! The costly half of interpolation is done once, on the way in. For each sample the line stores
//! a polynomial that follows the band-limited waveform around it (Farrow's structure). A tap then
//! pays four multiplications a frame for the quality of a 16-point sinc. Each polynomial holds
//! well past the midpoints to its neighbours, so eight frames of a moving tap can share one whole
//! delay and be loaded side by side, with no gather.

use crate::dsp::parts::simd::*;
use crate::dsp::parts::{Block, STEP, windowed_sinc, zeroed};
use std::sync::LazyLock;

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
    /// For each chunk: where in the window it starts, how far past those samples it reads in its
    /// middle, and how that changes from frame to frame.
    starts: [[i32; LANES]; CHUNKS],
    offsets: [Lanes; CHUNKS],
    slopes: [Lanes; CHUNKS],
    /// The gain before the step, and its rise over the step.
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
        (self.gain, self.rise) = (from, to - from);
    }

    /// How far back the samples lie that have any part in what a head reads.
    #[inline(always)]
    pub fn oldest_frames(&self, lane: usize) -> usize {
        self.wholes[lane] as u32 as usize + PLAY + 3 * REACH
    }
}

/// Each term's weights for the pairs of samples 0 to `REACH` away. Odd terms weigh the difference of
/// a pair, and even terms its sum.
type Weights = [[f32; TERMS - 1]; REACH + 1];
static WEIGHTS: LazyLock<Weights> = LazyLock::new(|| std::array::from_fn(fit_weights));

#[repr(align(64))]
struct Input([f32; 2 * REACH + STEP]);

pub struct Line {
    weights: &'static Weights,
    /// The last step's end, and then the newest step.
    input: Input,
    /// A ring for each term, one after the other. The start of each is repeated after its end, so
    /// that a window is one slice.
    terms: Box<[f32]>,
    /// Where the first ring starts, so that every step is written to whole lines of the cache.
    origin: usize,
    ring_frames: usize,
    write: usize,
}

impl Line {
    const SEAM_FRAMES: usize = WINDOW.next_multiple_of(STEP);

    pub fn new(max_delay_frames: usize) -> Self {
        let ring_frames = (max_delay_frames + WINDOW).next_multiple_of(STEP);
        let terms = zeroed(TERMS * (ring_frames + Self::SEAM_FRAMES) + STEP);
        Self {
            weights: &WEIGHTS,
            input: Input([0.0; _]),
            origin: terms.as_ptr().align_offset(align_of::<Block>()) % STEP,
            terms,
            ring_frames,
            write: 0,
        }
    }

    pub fn reset(&mut self) {
        self.input.0.fill(0.0);
        self.terms.fill(0.0);
    }

    #[inline(never)]
    pub fn push(&mut self, instructions: Instructions, block: &Block) {
        dispatch!(instructions, simd => self.write_step(simd, block));
    }

    #[inline(always)]
    fn write_step<S: Simd>(&mut self, simd: S, block: &Block) {
        let (write, stride) = (self.write, self.ring_frames + Self::SEAM_FRAMES);
        let input = &mut self.input.0;
        input.copy_within(STEP.., 0);
        input[2 * REACH..].copy_from_slice(&block.0);
        let mut rings = self.terms[self.origin..].chunks_exact_mut(stride);
        let mut step = || rings.next()?[write..].first_chunk_mut::<STEP>();
        let (Some(a), Some(b), Some(c), Some(d), Some(e)) =
            (step(), step(), step(), step(), step())
        else {
            return;
        };
        fit(simd, self.weights, input, [a, b, c, d, e]);
        if write < Self::SEAM_FRAMES {
            for ring in self.terms[self.origin..].chunks_exact_mut(stride) {
                ring.copy_within(write..write + STEP, self.ring_frames + write);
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
        let ago = (paths.wholes[lane] as u32 as usize + PLAY - REACH).min(self.ring_frames);
        let wrap = if ago > self.write { self.ring_frames } else { 0 };
        Reading {
            terms: &self.terms[self.origin + self.write + wrap - ago..],
            stride: (self.ring_frames + Self::SEAM_FRAMES) as u32,
            paths,
            lane,
        }
    }
}

#[derive(Clone, Copy)]
pub struct Reading<'a> {
    /// From the start of the first term's window. Each of the others lies a stride further on.
    terms: &'a [f32],
    stride: u32,
    paths: &'a Paths,
    lane: usize,
}

impl Reading<'_> {
    /// Adds it to `output`. A section reads more than the nearest cache holds, so the `next` one's
    /// samples are sent for meanwhile.
    #[inline(always)]
    pub fn add_to<S: Simd>(&self, simd: S, next: &Self, output: &mut Block) {
        const CACHE_LINE: usize = 16;
        let (paths, lane, stride) = (self.paths, self.lane % LANES, self.stride as usize);
        let terms = &self.terms[..(TERMS - 1) * stride + WINDOW];
        let mut windows = [&[0.0; WINDOW]; TERMS];
        for (term, window) in windows.iter_mut().enumerate() {
            *window = terms[term * stride..][..WINDOW].first_chunk().unwrap_or(window);
        }
        let rise = paths.rise[lane];
        let mut gain = load(simd, &Block::PROGRESS.0, 0).mul_add(rise, paths.gain[lane]);
        for chunk in 0..CHUNKS {
            if chunk < TERMS {
                for line in 0..=STEP / CACHE_LINE {
                    prefetch(next.terms, chunk * stride + PLAY + line * CACHE_LINE);
                }
            }
            let start = chunk * LANES + paths.starts[chunk][lane] as usize % (2 * PLAY);
            let offset = FROM_MIDDLE.load(simd).mul_add(paths.slopes[chunk][lane], paths.offsets[chunk][lane]);
            let mut sound = load(simd, windows[TERMS - 1], start);
            for window in windows[..TERMS - 1].iter().rev() {
                sound = sound.mul_add(offset, load(simd, *window, start));
            }
            store(sound.mul_add(gain, load(simd, &output.0, chunk * LANES)), &mut output.0, chunk * LANES);
            gain += rise / CHUNKS as f32;
        }
    }
}

/// Works out a step of each term. Two chunks at a time share their weights, and still fit in registers.
#[inline(always)]
fn fit<S: Simd>(
    simd: S,
    weights: &Weights,
    input: &[f32; 2 * REACH + STEP],
    mut terms: [&mut [f32; STEP]; TERMS],
) {
    const PAIR: usize = 2 * LANES;
    for pair in 0..STEP / PAIR {
        let Some(input) = input[pair * PAIR..].first_chunk::<{ PAIR + 2 * REACH }>() else {
            return;
        };
        let zero = splat(simd, 0.0);
        let mut sums = [[zero; TERMS]; 2];
        for (chunk, sums) in sums.iter_mut().enumerate() {
            let centre = load(simd, input, chunk * LANES + REACH);
            *sums = [
                centre,
                zero,
                centre * weights[0][1],
                zero,
                centre * weights[0][3],
            ];
        }
        // Hiding the count keeps this a loop. Unrolled, its weights would be spilled to the stack.
        for distance in 1..=std::hint::black_box(REACH).min(REACH) {
            for (chunk, sums) in sums.iter_mut().enumerate() {
                let later = load(simd, input, chunk * LANES + REACH + distance);
                let earlier = load(simd, input, chunk * LANES + REACH - distance);
                let pairs = [later - earlier, later + earlier];
                for term in 0..TERMS - 1 {
                    sums[term + 1] =
                        pairs[term % 2].mul_add(weights[distance][term], sums[term + 1]);
                }
            }
        }
        for (term, samples) in terms.iter_mut().enumerate() {
            // The lines together are larger than a processor's near caches.
            prefetch(*samples, STEP + pair * PAIR);
            store(sums[0][term], *samples, pair * PAIR);
            store(sums[1][term], *samples, pair * PAIR + LANES);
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
