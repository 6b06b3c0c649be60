//! The beating of a real section, learned from a held note: Kahlin and Ternström's
//! cross-synthesis. An imprint is the complex envelope of each of the note's partials, with the
//! vowel and the swell normalised away.

mod envelopes;
mod format;
mod held_note;
mod playback;
#[cfg(test)]
mod simulation;

pub use playback::Route;

use realfft::num_complex::Complex32;
use std::sync::LazyLock;

/// Higher partials of a section overlap too much to be told apart.
pub const PARTIALS: usize = 32;
/// A partial owns the band halfway to its neighbours, so one sample a period would just do. Two
/// let playback draw straight lines between them.
const SAMPLES_PER_PERIOD: f32 = 2.0;
const ENVELOPE_SAMPLES: std::ops::RangeInclusive<usize> = 64..=4096;
const PITCHES_HZ: std::ops::RangeInclusive<f32> = 29.0..=2100.0;
/// A note is looked for from here up first, since hum and rumble can pass for a lower one.
const USUAL_LOWEST_HZ: f32 = 50.0;
/// From half a cent to a semitone.
const WIDTHS: std::ops::RangeInclusive<f32> = 0.0003..=0.06;

#[derive(Clone, Debug, PartialEq)]
pub struct Imprint {
    name: String,
    pitch_hz: f32,
    width: f32,
    /// For each partial that could be measured, its envelope as it is stored.
    envelopes: Vec<Option<Box<[[i16; 2]]>>>,
    /// For each third of an octave with such a partial, its smoothed level.
    band_levels: Vec<Option<Box<[f32]>>>,
}

/// Why a recording or a stored imprint was refused, as a phrase that can follow a file's name.
#[derive(Debug, thiserror::Error, PartialEq)]
pub enum ImprintError {
    #[error("it is not an imprint")]
    NotAnImprint,
    #[error("it is an imprint of version {0}, and this Ripieno reads up to version {v}", v = format::VERSION)]
    TooNew(u16),
    #[error("it is larger than any imprint, which is under 1 MB")]
    TooLarge,
    #[error("the imprint is damaged: {0}")]
    Damaged(&'static str),
    #[error("it is silent")]
    Silent,
    #[error(
        "it has no held note: an imprint needs one pitch from 30 Hz to 2 kHz, held for a second or more"
    )]
    NoHeldNote,
    #[error(
        "its held note is a chord, or too noisy: an imprint needs a unison whose partials stand clear"
    )]
    NoClearPartials,
    #[error(
        "its held note is as steady as one performer's: an imprint needs several players in unison"
    )]
    NoBeating,
}

impl Imprint {
    /// No imprint is larger, so a reader can stop here.
    pub const MAX_BYTES: usize = 1_000_000;
    /// [`Imprint::learn`] looks no further into a recording.
    pub const MAX_RECORDING_SECONDS: usize = 30;

    /// Learned from a simulated section, which a test repeats. The first call allocates, so make
    /// it off the audio thread.
    pub fn built_in() -> &'static Imprint {
        static BUILT_IN: LazyLock<Imprint> = LazyLock::new(|| {
            Imprint::from_bytes(include_bytes!("built-in.imprint")).expect("a test reads it")
        });
        &BUILT_IN
    }

    /// Learns from one channel of a recording. Slow: never call it on the audio thread.
    pub fn learn(name: &str, samples: &[f32], sample_rate: f32) -> Result<Self, ImprintError> {
        let kept = samples
            .iter()
            .take((Self::MAX_RECORDING_SECONDS as f32 * sample_rate) as usize);
        let mut samples: Vec<f32> = kept
            .map(|&sample| if sample.abs() <= 1e3 { sample } else { 0.0 })
            .collect();
        let peak = samples
            .iter()
            .fold(0.0, |peak, sample| sample.abs().max(peak));
        if peak < 1e-6 {
            return Err(ImprintError::Silent);
        }
        samples.iter_mut().for_each(|sample| *sample /= peak);
        let measure_from = |lowest_hz: f32| {
            let note = held_note::find(&samples, sample_rate, lowest_hz)
                .ok_or(ImprintError::NoHeldNote)?;
            envelopes::measure(&samples[note.frames], sample_rate, note.pitch_hz)
        };
        let measured = measure_from(USUAL_LOWEST_HZ)
            .or_else(|error| measure_from(*PITCHES_HZ.start()).or(Err(error)))?;
        let envelopes = measured
            .envelopes
            .iter()
            .map(|envelope| envelope.as_deref().map(format::quantise))
            .collect();
        Ok(Self::assemble(
            format::fit_name(name),
            measured.pitch_hz,
            measured.width,
            envelopes,
        ))
    }

    fn assemble(
        name: String,
        pitch_hz: f32,
        width: f32,
        envelopes: Vec<Option<Box<[[i16; 2]]>>>,
    ) -> Self {
        let band_levels = playback::band_levels(&envelopes, pitch_hz);
        Self {
            name,
            pitch_hz,
            width,
            envelopes,
            band_levels,
        }
    }

    pub fn name(&self) -> &str {
        &self.name
    }

    /// The pitch of the note that it was learned from.
    pub fn pitch_hz(&self) -> f32 {
        self.pitch_hz
    }

    /// The SD of a partial's line, as a share of its frequency.
    pub(super) fn width(&self) -> f32 {
        self.width
    }

    /// How much of that note it holds.
    pub fn seconds(&self) -> f32 {
        self.length() as f32 / (SAMPLES_PER_PERIOD * self.pitch_hz)
    }

    /// How many of the note's partials were strong enough to measure.
    pub fn measured_partials(&self) -> usize {
        self.envelopes.iter().flatten().count()
    }

    /// The samples in each envelope.
    fn length(&self) -> usize {
        self.envelopes
            .iter()
            .flatten()
            .next()
            .map_or(0, |envelope| envelope.len())
    }
}

/// A stored sample as a number; an envelope's RMS is 1.
#[inline]
fn widen([real, imaginary]: [i16; 2]) -> Complex32 {
    Complex32::new(real.into(), imaginary.into()) / format::UNIT
}

#[cfg(test)]
mod tests;
