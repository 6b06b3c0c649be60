//! The vocal tract: a chain of formant resonators, as in Klatt's cascade synthesiser.

use std::f64::consts::{PI, TAU};

/// The three lowest formants, in hertz.
pub type Vowel = [f32; 3];

pub const AH: Vowel = [800.0, 1180.0, 2800.0];
pub const EH: Vowel = [520.0, 1850.0, 2700.0];
pub const EE: Vowel = [350.0, 2150.0, 2850.0];
pub const OH: Vowel = [480.0, 840.0, 2830.0];
pub const OO: Vowel = [350.0, 740.0, 2600.0];

/// The higher formants belong to the singer and not to the vowel, and are evenly spaced as in any
/// tube. Each holds up the treble of those below it, so there are many.
const FOURTH_FORMANT_HZ: f32 = 3600.0;
const FORMANT_SPACING_HZ: f32 = 1100.0;
const FORMANTS: usize = 20;

/// A two-pole filter that passes 0 Hz unchanged. In 32 bits, the high ones of a chain would lift
/// the rounding noise of the low ones into a hiss.
#[derive(Clone, Copy, Default)]
pub struct Resonator([f64; 2]);

impl Resonator {
    /// The frequency and the bandwidth are shares of the sample rate.
    pub fn next(&mut self, input: f64, frequency: f32, bandwidth: f32) -> f64 {
        let radius = (-PI * f64::from(bandwidth)).exp();
        let (first, second) = (
            2.0 * radius * (TAU * f64::from(frequency)).cos(),
            -radius * radius,
        );
        let output = (1.0 - first - second) * input + first * self.0[0] + second * self.0[1];
        self.0 = [output, self.0[0]];
        output
    }
}

#[derive(Default)]
pub struct Tract([Resonator; FORMANTS]);

impl Tract {
    pub fn next(&mut self, source: f32, vowel: Vowel, sample_rate: f32) -> f32 {
        let upper = (0..).map(|index| FOURTH_FORMANT_HZ + index as f32 * FORMANT_SPACING_HZ);
        let formants = vowel.into_iter().chain(upper);
        let output =
            (self.0.iter_mut().zip(formants)).fold(source.into(), |sound, (resonator, hz)| {
                // Losses in the walls and at the lips widen the higher formants.
                let bandwidth_hz = 70.0 + 0.06 * hz;
                resonator.next(sound, hz / sample_rate, bandwidth_hz / sample_rate)
            });
        output as f32
    }
}
