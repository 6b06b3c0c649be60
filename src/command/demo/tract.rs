//! The vocal tract: a chain of formant resonators, as in Klatt's cascade synthesiser.

use std::f32::consts::{PI, TAU};

/// The three lowest formants, in hertz.
pub type Vowel = [f32; 3];

pub const AH: Vowel = [800.0, 1180.0, 2800.0];
pub const EH: Vowel = [520.0, 1850.0, 2700.0];
pub const EE: Vowel = [350.0, 2150.0, 2850.0];
pub const OH: Vowel = [480.0, 840.0, 2830.0];
pub const OO: Vowel = [350.0, 740.0, 2600.0];

/// These belong to the singer and not to the vowel. A tube has one about every 1.1 kHz, and
/// without the high ones the chain would fall away too steeply.
const UPPER_FORMANTS_HZ: [f32; 6] = [3600.0, 4700.0, 5900.0, 7100.0, 8400.0, 9800.0];

/// A two-pole filter that passes 0 Hz unchanged.
#[derive(Clone, Copy, Default)]
pub struct Resonator([f32; 2]);

impl Resonator {
    /// The frequency and the bandwidth are shares of the sample rate.
    pub fn next(&mut self, input: f32, frequency: f32, bandwidth: f32) -> f32 {
        let radius = (-PI * bandwidth).exp();
        let (first, second) = (2.0 * radius * (TAU * frequency).cos(), -radius * radius);
        let output = (1.0 - first - second) * input + first * self.0[0] + second * self.0[1];
        self.0 = [output, self.0[0]];
        output
    }
}

#[derive(Default)]
pub struct Tract([Resonator; 9]);

impl Tract {
    pub fn next(&mut self, source: f32, vowel: Vowel, sample_rate: f32) -> f32 {
        let formants = vowel.into_iter().chain(UPPER_FORMANTS_HZ);
        (self.0.iter_mut().zip(formants)).fold(source, |sound, (resonator, hz)| {
            // Losses in the walls and at the lips widen the higher formants.
            let bandwidth_hz = 100.0 + hz * hz / 70_000.0;
            resonator.next(sound, hz / sample_rate, bandwidth_hz / sample_rate)
        })
    }
}
