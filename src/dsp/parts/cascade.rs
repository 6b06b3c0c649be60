//! Eight chains of second-order filters, side by side.

use super::simd::*;

/// One second-order filter in delta form, with δ = z - 1:
///
/// `H = gain · (δ² + band δ + low · stiffness) / (δ² + damping δ + stiffness)`
///
/// A direct form stores numbers next to 1 and 2, and in `f32` loses a low pole at a high sample
/// rate. This form stores their small distances from there instead.
#[derive(Clone, Copy, Debug)]
pub struct Section {
    gain: f64,
    /// Minus the damping, the stiffness, the band and the low.
    coefficients: [f32; 4],
}

impl Section {
    /// The bilinear transform of `(n₂s² + n₁s + n₀) / (s² + d₁s + d₀)`, in which a frequency is
    /// [`Section::warp`] of its hertz.
    pub fn from_analog([n2, n1, n0]: [f64; 3], [d1, d0]: [f64; 2]) -> Self {
        let scale = 1.0 / (1.0 + d1 + d0);
        let gain = (n2 + n1 + n0) * scale;
        let damping = (2.0 * d1 + 4.0 * d0) * scale;
        let stiffness = 4.0 * d0 * scale;
        let band = (2.0 * n1 + 4.0 * n0) * scale / gain;
        Self {
            gain,
            coefficients: [-damping, stiffness, band, n0 / d0 / gain].map(|value| value as f32),
        }
    }

    pub fn warp(hz: f64, sample_rate: f32) -> f64 {
        (std::f64::consts::PI * hz / f64::from(sample_rate)).tan()
    }
}

/// `DEPTH` sections in series, in each of eight lanes. A lane that was never tuned is silent.
#[derive(Clone, Copy, PartialEq)]
pub struct Cascade<const DEPTH: usize> {
    coefficients: [[Lanes; 4]; DEPTH],
    /// The root of the sections' gains together. It is applied on the way in and again on the way
    /// out, because in one go it can be too small for `f32`.
    root_gain: Lanes,
    /// The two integrators of each section, for the mid and the side.
    states: [[[Lanes; 2]; DEPTH]; 2],
}

impl<const DEPTH: usize> Cascade<DEPTH> {
    pub fn new() -> Self {
        Self {
            coefficients: [Default::default(); DEPTH],
            root_gain: Lanes::default(),
            states: [[Default::default(); DEPTH]; 2],
        }
    }

    /// The sections' gains must have a positive product.
    pub fn tune(&mut self, lane: usize, sections: [Section; DEPTH]) {
        self.root_gain.0[lane] = sections
            .iter()
            .map(|section| section.gain)
            .product::<f64>()
            .sqrt() as f32;
        for (coefficients, section) in self.coefficients.iter_mut().zip(sections) {
            for (lanes, value) in coefficients.iter_mut().zip(section.coefficients) {
                lanes.0[lane] = value;
            }
        }
    }

    /// Moves the tuning `share` of the way to that of `other`.
    #[inline(always)]
    pub fn approach<S: Simd>(&mut self, simd: S, other: &Self, share: f32) {
        let own = self
            .coefficients
            .as_flattened_mut()
            .iter_mut()
            .chain([&mut self.root_gain]);
        for (lanes, target) in own.zip(
            other
                .coefficients
                .as_flattened()
                .iter()
                .chain([&other.root_gain]),
        ) {
            let now = lanes.load(simd);
            lanes.store((target.load(simd) - now).mul_add(share, now));
        }
    }

    pub fn clear(&mut self) {
        self.states = Self::new().states;
    }

    /// Filters frames of one channel in place.
    #[inline(always)]
    pub fn filter<S: Simd>(&mut self, simd: S, channel: usize, frames: &mut [Lanes]) {
        let resting = &mut self.states[channel & 1];
        let mut states = [[splat(simd, 0.0); 2]; DEPTH];
        for (state, rest) in states.iter_mut().zip(&*resting) {
            *state = [rest[0].load(simd), rest[1].load(simd)];
        }
        for frame in frames {
            let mut sound = frame.load(simd) * self.root_gain.load(simd);
            for (state, coefficients) in states.iter_mut().zip(&self.coefficients) {
                let [minus_damping, stiffness, band, low] = coefficients;
                let [first, second] = *state;
                // Only one addition lies on the way from section to section.
                let pull = minus_damping.load(simd).mul_sub(first, second);
                let change = sound + pull;
                sound += band
                    .load(simd)
                    .mul_add(first, low.load(simd).mul_add(second, pull));
                *state = [first + change, stiffness.load(simd).mul_add(first, second)];
            }
            frame.store(sound * self.root_gain.load(simd));
        }
        for (state, rest) in states.iter().zip(resting) {
            rest[0].store(state[0]);
            rest[1].store(state[1]);
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::dsp::testing::noise;

    #[test]
    fn every_level_matches_a_plain_biquad() {
        let (numerator, denominator) = ([0.7, -0.02, 0.001], [0.03, 0.002]);
        let bilinear = |[s2, s1, s0]: [f64; 3]| [s2 + s1 + s0, 2.0 * (s0 - s2), s2 - s1 + s0];
        let (b, a) = (
            bilinear(numerator),
            bilinear([1.0, denominator[0], denominator[1]]),
        );
        let input = noise(0.02);
        for level in available_levels() {
            let mut cascade = Cascade::<1>::new();
            cascade.tune(3, [Section::from_analog(numerator, denominator)]);
            let mut frames: Vec<Lanes> =
                input.iter().map(|&sample| Lanes([sample; LANES])).collect();
            dispatch!(level, simd => cascade.filter(simd, 0, &mut frames));
            let (mut x, mut y) = ([0.0; 3], [0.0; 2]);
            for (&sample, frame) in input.iter().zip(&frames) {
                x = [f64::from(sample), x[0], x[1]];
                let fed = b[0] * x[0] + b[1] * x[1] + b[2] * x[2];
                y = [(fed - a[1] * y[0] - a[2] * y[1]) / a[0], y[0]];
                assert!((f64::from(frame.0[3]) - y[0]).abs() < 1e-6, "{level:?}");
                assert_eq!(frame.0[0], 0.0);
            }
        }
    }
}
