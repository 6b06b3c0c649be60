//! Under Song Lock, the noise that drives the modulators is a function of the song's clock.
//!
//! A slow resonator remembers its noise for many seconds, so after a start it has to be run in advance.
//! To make that quick, each lane holds its noise for up to an eighth of its cycle. Any resonator is then
//! caught up in the same few strides.

use super::modulators::{Modulators, Tuning, pole};
use crate::dsp::Random;
use crate::dsp::simd::*;
use realfft::num_complex::Complex64;

const MOST_CYCLES_PER_HOLD: f64 = 0.125;
/// At least eight cycles, over which a resonator forgets all but 0.7 % of its state.
const STRIDES: u32 = 128;

/// For how many updates each lane holds its noise: a power of two.
#[derive(Clone, Copy, Default)]
pub struct Holds {
    updates: [u32; LANES],
    /// Those of the resonators.
    poles: [Complex64; LANES],
}

impl Holds {
    /// Returns the gain that gives the held noise the power of white noise at the resonance.
    pub fn set(&mut self, lane: usize, cycles_per_update: f64) -> f64 {
        let updates = 1u32
            << ((MOST_CYCLES_PER_HOLD / cycles_per_update) as u32)
                .max(1)
                .ilog2();
        (self.updates[lane], self.poles[lane]) = (updates, pole(cycles_per_update));
        let [one, held] = [1.0, f64::from(updates)]
            .map(|count| (std::f64::consts::PI * cycles_per_update * count).sin());
        f64::from(updates).sqrt() * one / held
    }

    /// For each lane, the number of the update at which the present hold began.
    #[inline(always)]
    fn starts<S: Simd>(&self, simd: S, update: u32) -> u32x8<S> {
        u32x8::load_array(simd, self.updates.map(u32::wrapping_neg)) & update
    }
}

#[derive(Clone, Copy, Default)]
pub struct KeyedNoise {
    keys: [u32; LANES],
}

impl KeyedNoise {
    pub fn new(random: &mut Random) -> Self {
        Self {
            keys: std::array::from_fn(|_| random.bits()),
        }
    }

    /// Uniform over the range of an `i32`, for the update with this number.
    #[inline(always)]
    pub fn at<S: Simd>(&self, simd: S, holds: &Holds, update: u32) -> Vector<S> {
        self.hash(simd, holds.starts(simd, update))
    }

    /// Two rounds of xorshift and multiplication, with the constants of Wellons's `lowbias32`.
    #[inline(always)]
    fn hash<S: Simd>(&self, simd: S, counts: u32x8<S>) -> Vector<S> {
        let mut bits = counts ^ u32x8::load_array(simd, self.keys);
        bits = (bits ^ (bits >> 16)) * 0x7feb_352d;
        bits = (bits ^ (bits >> 15)) * 0x846c_a68b;
        bits.bitcast::<i32x8<S>>().to_float()
    }
}

/// Puts the modulators where their noise would have taken them before the update with this number.
#[inline(always)]
pub fn catch_up<S: Simd>(
    simd: S,
    modulators: &mut [Modulators; 2],
    noises: &[KeyedNoise; 2],
    holds: &Holds,
    tuning: &Tuning,
    update: u32,
) {
    let [whole, present] = Stride::whole_and_present(holds, tuning, update);
    let lengths = u32x8::load_array(simd, holds.updates);
    let mut states = [[splat(simd, 0.0); 2]; 2];
    for back in (0..=STRIDES).rev() {
        let stride = if back > 0 { &whole } else { &present };
        for (state, noise) in states.iter_mut().zip(noises) {
            let value = noise.hash(simd, holds.starts(simd, update) - lengths * back);
            *state = stride.apply(simd, *state, value);
        }
    }
    for (modulators, [driven, values]) in modulators.iter_mut().zip(states) {
        modulators.driven.store(driven);
        modulators.values.store(values);
    }
}

/// Many updates with one value of the noise. Each pair is a real and an imaginary part.
#[derive(Default)]
struct Stride {
    turn: [Lanes; 2],
    drive: [Lanes; 2],
}

impl Stride {
    /// Over a whole hold, and over as much of the present one as has passed before this update.
    fn whole_and_present(holds: &Holds, tuning: &Tuning, update: u32) -> [Self; 2] {
        let mut strides: [Self; 2] = Default::default();
        for lane in (0..LANES).filter(|&lane| holds.updates[lane] > 0) {
            let (pole, whole) = (holds.poles[lane], holds.updates[lane]);
            for (stride, updates) in strides.iter_mut().zip([whole, update & (whole - 1)]) {
                let turn = pole.powu(updates);
                let drive = f64::from(tuning.drive[lane]) * (Complex64::ONE - turn)
                    / (Complex64::ONE - pole);
                for (parts, value) in [(&mut stride.turn, turn), (&mut stride.drive, drive)] {
                    (parts[0][lane], parts[1][lane]) = (value.re as f32, value.im as f32);
                }
            }
        }
        strides
    }

    #[inline(always)]
    fn apply<S: Simd>(
        &self,
        simd: S,
        [real, imaginary]: [Vector<S>; 2],
        noise: Vector<S>,
    ) -> [Vector<S>; 2] {
        let (cosine, sine) = (self.turn[0].load(simd), self.turn[1].load(simd));
        [
            noise.mul_add(self.drive[0].load(simd), real * cosine - imaginary * sine),
            noise.mul_add(self.drive[1].load(simd), real * sine + imaginary * cosine),
        ]
    }
}
