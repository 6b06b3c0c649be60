//! The soloist's spectral envelope, as fine as the pitch allows.
//!
//! Power is summed in bands that are a whole number of harmonics wide, as in Morise's CheapTrick, so
//! no ripple of the partials is left at any pitch. Between the harmonics it is interpolated in dB.

use super::scale::{POINTS, hz_at};
use crate::dsp::{Ring, Source, Spectrum};

/// Three periods of a bass's low notes, and short enough to follow a vowel.
const FRAME_SECONDS: f32 = 0.03;
/// The spacing that is taken where there is no pitch: wide enough to even out noise.
const UNPITCHED_HZ: f32 = 300.0;
/// The share of the way to a new frame that the envelope goes. Noise differs from frame to frame by
/// chance alone, which would make a hiss flutter.
const PITCHED_SHARE: f32 = 0.7;
const UNPITCHED_SHARE: f32 = 0.3;
/// What lies 70 dB under the whole is no formant.
const FLOOR: f32 = 1e-7;

/// No formant's skirt is steeper than this from point to point, as the logarithm of a gain: 7 dB. The
/// gaps beside a chord's partials or a whistle are, and no filter could follow them.
const STEEPEST: f32 = 0.8;

/// In bins. A point stands for the stretch from its lower edge to the next one's.
#[derive(Clone, Copy)]
struct Point {
    centre: f32,
    lower_edge: f32,
}

pub struct Envelope {
    /// The mid and the side. Spaced microphones can put a partial in either.
    inputs: [Ring; 2],
    has_side: bool,
    /// Whether anything but silence has come since the last reset.
    has_sound: bool,
    spectrum: Spectrum,
    bins_per_hz: f32,
    /// The power under the lower edge of each bin.
    sums: Box<[f64]>,
    points: [Point; POINTS + 1],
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
        // It ends with the last point's stretch, so that the shares add up to 1.
        let bin_count = (bins(POINTS as f32 - 0.5) as usize).min(length / 2);
        Self {
            inputs: std::array::from_fn(|_| Ring::new(length, length)),
            has_side: false,
            has_sound: false,
            spectrum: Spectrum::new(length),
            bins_per_hz,
            sums: vec![0.0; bin_count + 1].into(),
            points: std::array::from_fn(|point| {
                let lower_edge = if point == 0 {
                    -0.5
                } else {
                    bins(point as f32 - 0.5)
                };
                Point {
                    centre: bins(point as f32),
                    lower_edge,
                }
            }),
            log_gains: [0.0; _],
            shares: [(POINTS as f32).recip(); _],
            is_blank: true,
        }
    }

    pub fn reset(&mut self) {
        self.inputs.iter_mut().for_each(Ring::reset);
        (self.log_gains, self.shares) = ([0.0; _], [(POINTS as f32).recip(); _]);
        (self.has_sound, self.is_blank) = (false, true);
    }

    #[inline(always)]
    pub fn hear(&mut self, source: &Source) {
        for (component, block, _) in source.components() {
            self.inputs[component].push_step(block);
            self.has_sound = self.has_sound || !block.is_silent();
        }
        self.has_side = source.side.is_some();
    }

    /// Takes in the newest frame. In silence the envelope stays as it is.
    #[inline(always)]
    pub fn update(&mut self, pitch_hz: Option<f32>) {
        // The engine wakes on a silent step, in which every group asks for its first shape at once.
        if !self.has_sound {
            return;
        }
        self.sums.fill(0.0);
        for input in &self.inputs[..1 + usize::from(self.has_side)] {
            let mut total = 0.0;
            for (sum, bin) in self.sums[1..]
                .iter_mut()
                .zip(self.spectrum.of_newest(input))
            {
                total += f64::from(bin.norm_sqr());
                *sum += total;
            }
        }
        let total = self.sums[self.sums.len() - 1];
        if total < f64::from(f32::MIN_POSITIVE / FLOOR) {
            return;
        }
        let share = match pitch_hz {
            _ if std::mem::take(&mut self.is_blank) => 1.0,
            Some(_) => PITCHED_SHARE,
            None => UNPITCHED_SHARE,
        };
        let spacing = pitch_hz.unwrap_or(UNPITCHED_HZ) * self.bins_per_hz;
        let per_total = total.recip();
        let mut under_lower = 0.0;
        for point in 0..POINTS {
            let under_upper = self.power_under(self.points[point + 1].lower_edge);
            self.shares[point] = ((under_upper - under_lower) * per_total) as f32;
            under_lower = under_upper;
        }
        let [mut lows, mut highs, mut ways] = [[0.0; POINTS]; 3];
        for point in 0..POINTS {
            [lows[point], highs[point], ways[point]] =
                self.harmonics_around(point, spacing, per_total);
        }
        let mut log_gains = [0.0; POINTS];
        for point in 0..POINTS {
            let (low, high) = (
                rough_log(lows[point] + FLOOR),
                rough_log(highs[point] + FLOOR),
            );
            log_gains[point] = 0.5 * (low + (high - low) * ways[point]);
        }
        let larger = |a: f32, b: f32| if a > b { a } else { b };
        for point in 1..POINTS {
            log_gains[point] = larger(log_gains[point], log_gains[point - 1] - STEEPEST);
        }
        for point in (1..POINTS).rev() {
            log_gains[point - 1] = larger(log_gains[point - 1], log_gains[point] - STEEPEST);
        }
        for (smoothed, log_gain) in self.log_gains.iter_mut().zip(log_gains) {
            *smoothed += share * (log_gain - *smoothed);
        }
    }

    /// The share of the power in the harmonic under a point and in the one over it, and how far the
    /// point lies from the first to the second. Each is the mean of a band that is centred on that
    /// harmonic, and as many whole harmonics wide as the point's own stretch. With three:
    ///
    /// ```text
    /// harmonics     ┃     ┃  •  ┃     ┃      • is the point
    /// low band   └─────────────────┘
    /// high band        └─────────────────┘
    /// ```
    #[inline(always)]
    fn harmonics_around(&self, point: usize, spacing_bins: f32, per_total: f64) -> [f32; 3] {
        let (own, next) = (self.points[point], self.points[point + 1]);
        let per_spacing = spacing_bins.recip();
        let stretch_harmonics = (next.lower_edge - own.lower_edge) * per_spacing;
        let width = f32::from(((stretch_harmonics + 0.5) as u16).max(1));
        // Under the fundamental there is nothing to go by, so the envelope is level.
        let harmonic = (own.centre * per_spacing).max(1.0);
        let below = f32::from(harmonic as u16);
        let mut under = [0.0; 4];
        for (index, under) in under.iter_mut().enumerate() {
            let harmonics = (index / 2) as f32 + width * ((index % 2) as f32 - 0.5);
            *under = self.power_under((below + harmonics) * spacing_bins);
        }
        let [low, high] = [under[1] - under[0], under[3] - under[2]];
        [
            (low * per_total) as f32 / width,
            (high * per_total) as f32 / width,
            harmonic - below,
        ]
    }

    /// `bins` is a frequency.
    #[inline(always)]
    fn power_under(&self, bins: f32) -> f64 {
        let edge = (bins + 0.5).max(0.0).min((self.sums.len() - 1) as f32);
        let bin = usize::from(edge as u16).min(self.sums.len() - 2);
        self.sums[bin] + (self.sums[bin + 1] - self.sums[bin]) * f64::from(edge - bin as f32)
    }
}

/// The natural logarithm to 0.006, in a form that runs in vectors. The bits of a float are a
/// straight line between the logarithms of the powers of two, and a parabola makes up the rest.
#[inline(always)]
fn rough_log(value: f32) -> f32 {
    const FRACTION_BITS: u32 = f32::MANTISSA_DIGITS - 1;
    const BULGE: f32 = 0.346;
    let scaled = |bits: u32| bits.cast_signed() as f32 / (1 << FRACTION_BITS) as f32;
    let fraction = scaled(value.to_bits() % (1 << FRACTION_BITS));
    let line = scaled(value.to_bits().wrapping_sub(1f32.to_bits()));
    std::f32::consts::LN_2 * (line + BULGE * fraction * (1.0 - fraction))
}
