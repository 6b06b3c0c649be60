//! Eight chains of second-order filters, side by side.
//!
//! Each is Chamberlin's state-variable filter: two integrators in a loop. Its poles take three
//! operations, and unlike a direct form it keeps a low pole in `f32` at a high sample rate.

use super::simd::*;

/// Which of a filter's outputs it passes on. `D` is the denominator, with a leading 1.
#[derive(Clone, Copy)]
pub enum Shape {
    /// `(1 - z⁻¹) / D`
    Band,
    /// The same, or `1 / D` for a [`Biquad::low`].
    BandOrLow,
    /// That of a [`Biquad::bell`].
    Bell,
}

/// One second-order filter, from an analog one by the bilinear transform. In all of these a
/// frequency is [`Biquad::warp`] of its hertz, and the poles are those of `s² + d₁s + d₀`.
#[derive(Clone, Copy, Debug)]
pub struct Biquad {
    gain: f64,
    /// What the band's integrator keeps, what the low one takes from it, and the output's weight.
    coefficients: [f64; 3],
}

impl Biquad {
    pub fn warp(hz: f64, sample_rate: f32) -> f64 {
        (std::f64::consts::PI * hz / f64::from(sample_rate)).tan()
    }

    /// `numerator · s` over the poles, if the caller adds a zero at half the sample rate.
    /// With a zero at 0 Hz in its place, it is `numerator · s²`.
    pub fn band(numerator: f64, [d1, d0]: [f64; 2]) -> Self {
        let scale = 1.0 / (1.0 + d1 + d0);
        let stiffness = 4.0 * d0 * scale;
        Self {
            gain: numerator * scale,
            coefficients: [1.0 - 2.0 * d1 * scale - stiffness, stiffness, 0.0],
        }
    }

    /// `d₀` over the poles, if the caller adds two zeros at half the sample rate.
    pub fn low(poles: [f64; 2]) -> Self {
        let mut low = Self::band(poles[1], poles);
        low.coefficients[2] = low.coefficients[1].recip();
        low
    }

    /// `gain · (s² + n₁s + d₀)` over the poles.
    pub fn bell(gain: f64, n1: f64, poles: [f64; 2]) -> Self {
        let mut bell = Self::band(n1 - poles[0], poles);
        let direct = 1.0 + bell.gain;
        bell.coefficients[2] = bell.gain / direct;
        bell.gain = gain * direct;
        bell
    }
}

/// `DEPTH` biquads in series, in each of eight lanes. A lane that was never tuned is silent.
#[derive(Clone, Copy, PartialEq)]
pub struct Cascade<const DEPTH: usize> {
    coefficients: [[Lanes; 3]; DEPTH],
    /// The root of the biquads' gains together. A narrow band needs it applied on the way in and again
    /// on the way out, because in one go it can be too small for `f32`.
    pub root_gain: Lanes,
    /// The two integrators of each biquad, for the mid and the side.
    states: [[[Lanes; 2]; DEPTH]; 2],
}

impl<const DEPTH: usize> Cascade<DEPTH> {
    pub fn new() -> Self {
        Self {
            coefficients: [Default::default(); DEPTH],
            root_gain: Lanes::ZERO,
            states: [[Default::default(); DEPTH]; 2],
        }
    }

    /// The biquads' gains must have a positive product.
    pub fn tune(&mut self, lane: usize, biquads: [Biquad; DEPTH]) {
        let gain: f64 = biquads.iter().map(|biquad| biquad.gain).product();
        self.root_gain[lane] = gain.sqrt() as f32;
        for (coefficients, biquad) in self.coefficients.iter_mut().zip(biquads) {
            for (lanes, value) in coefficients.iter_mut().zip(biquad.coefficients) {
                lanes[lane] = value as f32;
            }
        }
    }

    /// Moves the tuning `share` of the way to that of `other`.
    #[inline(always)]
    pub fn approach(&mut self, other: &Self, share: f32) {
        let own = self.coefficients.as_flattened_mut();
        for (lanes, &target) in own.iter_mut().zip(other.coefficients.as_flattened()) {
            lanes.follow(target, share);
        }
        self.root_gain.follow(other.root_gain, share);
    }

    pub fn reset(&mut self) {
        self.states = Self::new().states;
    }

    /// Filters an even number of frames of one component in place.
    #[inline(always)]
    pub fn filter<S: Simd>(
        &mut self,
        simd: S,
        shape: Shape,
        component: usize,
        frames: &mut [Lanes],
    ) {
        let gain = self.root_gain.load(simd);
        self.filter_from(
            simd,
            shape,
            component,
            frames,
            #[inline(always)]
            |_, frame| frame.load(simd) * (gain * gain),
        );
    }

    /// Fills `frames` with the filtered `input` for each. That leaves the gain to the caller.
    #[inline(always)]
    pub fn filter_from<S: Simd>(
        &mut self,
        simd: S,
        shape: Shape,
        component: usize,
        frames: &mut [Lanes],
        input: impl Fn(usize, &Lanes) -> Vector<S>,
    ) {
        let resting = &mut self.states[component & 1];
        let mut states = [[splat(simd, 0.0); 2]; DEPTH];
        for (state, rest) in states.iter_mut().zip(&*resting) {
            *state = [rest[0].load(simd), rest[1].load(simd)];
        }
        // With one frame to a round, the compiler copies every state to another register, runs out of
        // them, and leaves a state in memory. That doubles the time.
        for (pair, frames) in frames.as_chunks_mut::<2>().0.iter_mut().enumerate() {
            let [first, second] = frames;
            first.store(pass(
                simd,
                shape,
                &self.coefficients,
                &mut states,
                input(2 * pair, first),
            ));
            second.store(pass(
                simd,
                shape,
                &self.coefficients,
                &mut states,
                input(2 * pair + 1, second),
            ));
        }
        for (state, rest) in states.iter().zip(resting) {
            rest[0].store(state[0]);
            rest[1].store(state[1]);
        }
    }
}

/// Takes one frame through all the biquads.
#[inline(always)]
fn pass<S: Simd, const DEPTH: usize>(
    simd: S,
    shape: Shape,
    coefficients: &[[Lanes; 3]; DEPTH],
    states: &mut [[Vector<S>; 2]; DEPTH],
    mut sound: Vector<S>,
) -> Vector<S> {
    for (state, [kept, stiffness, weight]) in states.iter_mut().zip(coefficients) {
        let [band, low] = *state;
        // Only one operation lies on the way from biquad to biquad.
        let ringing = kept.load(simd).mul_sub(band, low);
        *state = [sound + ringing, stiffness.load(simd).mul_add(band, low)];
        sound = match shape {
            Shape::Band => state[0],
            Shape::BandOrLow => sound + weight.load(simd).mul_add(state[1], ringing),
            Shape::Bell => weight.load(simd).mul_add(ringing + band, sound),
        };
    }
    sound
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::testing::{difference, noise, peak};

    #[test]
    fn every_instruction_set_matches_a_direct_form() {
        let poles = [0.03, 0.002];
        let bilinear = |[s2, s1, s0]: [f64; 3]| [s2 + s1 + s0, 2.0 * (s0 - s2), s2 - s1 + s0];
        let a = bilinear([1.0, poles[0], poles[1]]);
        let input = noise(0.02);
        for (shape, biquad, b) in [
            (Shape::Band, Biquad::band(0.03, poles), [0.03, -0.03, 0.0]),
            (
                Shape::BandOrLow,
                Biquad::band(0.03, poles),
                [0.03, -0.03, 0.0],
            ),
            (Shape::BandOrLow, Biquad::low(poles), [0.002, 0.0, 0.0]),
            (
                Shape::Bell,
                Biquad::bell(0.7, -0.02, poles),
                bilinear([0.7, -0.014, 0.0014]),
            ),
        ] {
            let (mut x, mut y) = ([0.0; 3], [0.0; 2]);
            let direct_form = |&sample: &f32| {
                x = [f64::from(sample), x[0], x[1]];
                let fed = b[0] * x[0] + b[1] * x[1] + b[2] * x[2];
                y = [(fed - a[1] * y[0] - a[2] * y[1]) / a[0], y[0]];
                y[0] as f32
            };
            let plain: Vec<f32> = input.iter().map(direct_form).collect();
            for instructions in available_instructions() {
                let mut cascade = Cascade::<1>::new();
                cascade.tune(3, [biquad]);
                let mut frames: Vec<Lanes> = input.iter().copied().map(Lanes::from).collect();
                dispatch!(instructions, simd => cascade.filter(simd, shape, 0, &mut frames));
                let lane = |lane: usize| frames.iter().map(|frame| frame[lane]).collect::<Vec<_>>();
                assert!(
                    peak(&difference(&lane(3), &plain)) < 1e-6,
                    "{instructions:?}"
                );
                assert_eq!(peak(&lane(0)), 0.0);
            }
        }
    }
}
