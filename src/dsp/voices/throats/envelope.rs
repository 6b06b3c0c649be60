//! The soloist's spectral envelope, as fine as the pitch allows.
//!
//! Power is summed in bands that are a whole number of harmonics wide, as in Morise's CheapTrick, so
//! no ripple of the partials is left at any pitch. Between the harmonics it is interpolated in dB.

use super::scale::{POINTS, hz_at};
use crate::dsp::parts::{Block, Ring, Spectrum};

/// Three periods of a bass's low notes, and short enough to follow a vowel.
const FRAME_SECONDS: f32 = 0.03;
/// The spacing that is taken where there is no pitch: wide enough to even out noise.
const UNPITCHED_HZ: f32 = 300.0;
/// The share of the way to a new frame that the envelope goes. Noise differs from frame to frame by
/// chance alone, which would make a hiss flutter.
const PITCHED_SHARE: f32 = 0.7;
const UNPITCHED_SHARE: f32 = 0.3;
/// What lies 70 dB under the whole is no formant.
const FLOOR: f64 = 1e-7;

/// No formant's skirt is steeper than this from point to point, as the logarithm of a gain: 7 dB. The
/// gaps beside a chord's partials or a whistle are, and no filter could follow them.
const STEEPEST: f32 = 0.8;

pub struct Envelope {
    input: Ring,
    spectrum: Spectrum,
    bins_per_hz: f32,
    /// The power under the lower edge of each bin.
    sums: Box<[f64]>,
    /// Each point, and the lower edge of the stretch that it stands for, in bins.
    points: [(f32, f32); POINTS + 1],
    /// The logarithm of the amplitude at each point, over that of the whole.
    pub log_gains: [f32; POINTS],
    /// Each point's share of the power.
    pub shares: [f32; POINTS],
    is_blank: bool,
}

impl Envelope {
    pub fn new(sample_rate: f32) -> Self {
        // Transforms are quickest at a power of two, or three times one.
        let wanted = (0.85 * FRAME_SECONDS * sample_rate) as usize;
        let length = wanted
            .next_power_of_two()
            .min(3 * wanted.div_ceil(3).next_power_of_two());
        let bins_per_hz = length as f32 / sample_rate;
        let bins = |point: f32| hz_at(point) * bins_per_hz;
        let bin_count = (bins(POINTS as f32) as usize).min(length / 2);
        Self {
            input: Ring::new(length, length),
            spectrum: Spectrum::new(length),
            bins_per_hz,
            sums: vec![0.0; bin_count + 1].into(),
            points: std::array::from_fn(|point| {
                let edge = if point == 0 {
                    -0.5
                } else {
                    bins(point as f32 - 0.5)
                };
                (bins(point as f32), edge)
            }),
            log_gains: [0.0; _],
            shares: [(POINTS as f32).recip(); _],
            is_blank: true,
        }
    }

    pub fn reset(&mut self) {
        self.input.reset();
        (self.log_gains, self.shares) = ([0.0; _], [(POINTS as f32).recip(); _]);
        self.is_blank = true;
    }

    #[inline(always)]
    pub fn hear(&mut self, block: &Block) {
        self.input.push(&block.0);
    }

    /// Takes in the newest frame. In silence the envelope stays as it is.
    pub fn update(&mut self, pitch_hz: Option<f32>) {
        let mut total = 0.0;
        for (sum, bin) in self.sums[1..]
            .iter_mut()
            .zip(self.spectrum.of_newest(&self.input))
        {
            total += f64::from(bin.norm_sqr());
            *sum = total;
        }
        if total < f64::from(f32::MIN_POSITIVE) / FLOOR {
            return;
        }
        let share = match pitch_hz {
            _ if std::mem::take(&mut self.is_blank) => 1.0,
            Some(_) => PITCHED_SHARE,
            None => UNPITCHED_SHARE,
        };
        let spacing = pitch_hz.unwrap_or(UNPITCHED_HZ) * self.bins_per_hz;
        let (per_spacing, per_total) = (spacing.recip(), total.recip());
        let mut log_gains = [0.0f32; POINTS];
        for (point, log_gain) in log_gains.iter_mut().enumerate() {
            let ((centre, lower), (_, upper)) = (self.points[point], self.points[point + 1]);
            self.shares[point] = (self.power(lower, upper) * per_total) as f32;
            let count = (((upper - lower) * per_spacing + 0.5) as u16).max(1);
            let reach = 0.5 * f32::from(count) * spacing;
            // Under the fundamental there is nothing to go by, so the envelope is level.
            let harmonic = (centre * per_spacing).max(1.0);
            let below = f32::from(harmonic as u16);
            let [low, high] = [below, below + 1.0].map(|harmonic| {
                let power = self.power(harmonic * spacing - reach, harmonic * spacing + reach);
                ((power * per_total / f64::from(count) + FLOOR) as f32).ln()
            });
            *log_gain = 0.5 * (low + (high - low) * (harmonic - below));
        }
        for point in 1..POINTS {
            log_gains[point] = log_gains[point].max(log_gains[point - 1] - STEEPEST);
        }
        for point in (1..POINTS).rev() {
            log_gains[point - 1] = log_gains[point - 1].max(log_gains[point] - STEEPEST);
        }
        for (smoothed, log_gain) in self.log_gains.iter_mut().zip(log_gains) {
            *smoothed += share * (log_gain - *smoothed);
        }
    }

    /// Between two frequencies in bins.
    #[inline(always)]
    fn power(&self, from: f32, to: f32) -> f64 {
        let under = |place: f32| {
            let edge = (place + 0.5).clamp(0.0, (self.sums.len() - 1) as f32);
            let bin = usize::from(edge as u16).min(self.sums.len() - 2);
            self.sums[bin] + (self.sums[bin + 1] - self.sums[bin]) * f64::from(edge - bin as f32)
        };
        under(to) - under(from)
    }
}
