//! Splits a stretch into its partials' complex envelopes, and finds where an envelope's power lies.

use crate::recording::Recording;
use rustfft::{FftPlanner, num_complex::Complex64};
use std::f64::consts::PI;

/// How many partials are measured, from the fundamental up.
pub const COUNT: usize = 8;
/// Enough for a band as wide as the highest pitch that is tracked.
pub const ENVELOPE_RATE: f64 = 2000.0;
/// Read on each side of a stretch and then dropped, for the band filters to settle.
pub const GUARD_SECONDS: f64 = 0.1;
/// The share of a band, which is one fundamental wide, that its two skirts take.
const SKIRT_SHARE: f64 = 0.3;

/// A steady part of one note.
#[derive(Clone, Debug)]
pub struct Stretch {
    pub seconds: std::ops::Range<f64>,
    pub pitch_hz: f64,
}

pub type Envelope = Vec<Complex64>;

/// Partial `k` is shifted down by `k` times one frequency, so their relative phases are kept.
pub fn envelopes(recording: &Recording, stretch: &Stretch) -> [Envelope; COUNT] {
    let frame_at = |seconds: f64| (seconds * recording.sample_rate) as usize;
    let end = frame_at(stretch.seconds.end + GUARD_SECONDS).min(recording.samples.len());
    let piece = &recording.samples[frame_at(stretch.seconds.start - GUARD_SECONDS)..end];
    let seconds = piece.len() as f64 / recording.sample_rate;

    let mut planner = FftPlanner::new();
    let window = tukey_window(piece.len(), GUARD_SECONDS / seconds);
    let mut spectrum: Vec<Complex64> = (piece.iter().zip(window))
        .map(|(&sample, weight)| (f64::from(sample) * weight).into())
        .collect();
    planner.plan_fft_forward(piece.len()).process(&mut spectrum);

    let length = (ENVELOPE_RATE * seconds) as usize;
    let inverse_fft = planner.plan_fft_inverse(length);
    let spacing = (stretch.pitch_hz * seconds).round() as usize;
    let (reach, guard) = (spacing / 2, (GUARD_SECONDS * ENVELOPE_RATE) as usize);
    std::array::from_fn(|index| {
        let centre = (index + 1) * spacing;
        let band = &spectrum[centre - reach..=centre + reach];
        let mut envelope: Envelope = (band.iter().zip(tukey_window(band.len(), SKIRT_SHARE)))
            .map(|(bin, weight)| bin * weight)
            .collect();
        envelope.resize(length, Complex64::ZERO);
        envelope.rotate_left(reach);
        inverse_fft.process(&mut envelope);
        envelope[guard..length - guard].to_vec()
    })
}

/// Flat, with cosine ends that together take `taper_share` of it. At 1 it is a Hann window.
pub fn tukey_window(length: usize, taper_share: f64) -> impl Iterator<Item = f64> {
    let taper = taper_share * (length - 1) as f64 / 2.0;
    (0..length).map(move |at| {
        let from_end = at.min(length - 1 - at) as f64;
        0.5 - 0.5 * (PI * (from_end / taper).min(1.0)).cos()
    })
}

/// The power spectrum of an envelope, from the most negative frequency to the most positive.
pub struct Periodogram(Vec<f64>);

impl Periodogram {
    /// Padded to steps of a quarter of a hertz, finer than the narrowest line.
    const BINS: usize = 8192;

    pub fn of(envelope: &[Complex64]) -> Self {
        let mut bins: Vec<_> = (envelope.iter().zip(tukey_window(envelope.len(), 0.5)))
            .map(|(value, weight)| value * weight)
            .collect();
        let length = envelope.len().max(Self::BINS);
        bins.resize(length, Complex64::ZERO);
        (FftPlanner::new().plan_fft_forward(length)).process(&mut bins);
        bins.rotate_right(length / 2);
        Self(bins.iter().map(Complex64::norm_sqr).collect())
    }

    /// The frequency under which this share of the power lies.
    pub fn quantile_hz(&self, share: f64) -> f64 {
        let mut wanted = share * self.0.iter().sum::<f64>();
        for (bin, &power) in self.0.iter().enumerate() {
            if power > wanted {
                let from_zero = bin as f64 - (self.0.len() / 2) as f64 + wanted / power - 0.5;
                return from_zero * ENVELOPE_RATE / self.0.len() as f64;
            }
            wanted -= power;
        }
        0.0
    }
}
