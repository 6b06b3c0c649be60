//! The building blocks of signal processing that the stages share.

mod block;
mod butterworth;
mod cascade;
mod cubic;
mod dc_blocker;
mod glide;
mod lanes;
pub mod line;
mod one_pole;
mod pan;
mod random;
mod ring;
mod samples;
pub mod simd;
mod spectrum;

pub use block::{Block, Fader, Ramp, STEP, Source};
pub use butterworth::{Butterworth, Cut};
pub use cascade::{Biquad, Cascade, Shape};
pub use cubic::read_moving;
pub use dc_blocker::DcBlocker;
pub use glide::{Glide, between, equal_power, follow, smoothstep};
pub use lanes::{LANES, LaneMask, Lanes};
pub use one_pole::OnePole;
pub use pan::{Panned, mix_down};
pub use random::{Random, Stream, scramble};
pub use ring::Ring;
pub use samples::Samples;
pub use spectrum::Spectrum;

/// For assertions about the audio thread, which must not panic in a host.
macro_rules! in_tests {
    ($check:expr) => {
        if cfg!(test) {
            $check
        }
    };
}
pub(crate) use in_tests;

/// A number of cents times this is the natural logarithm of the ratio of frequencies.
pub const LOG_RATIO_PER_CENT: f32 = std::f32::consts::LN_2 / 1200.0;

/// A number of decibels times this is the natural logarithm of the gain.
pub const LOG_GAIN_PER_DB: f32 = std::f32::consts::LN_10 / 20.0;

/// Builds a large stage in a stack frame of its own, and moves it to the heap. A host may call on a
/// thread with little stack, where all the stages at once would not fit.
#[inline(never)]
pub fn boxed<T>(build: impl FnOnce() -> T) -> Box<T> {
    Box::new(build())
}

pub fn db_to_gain(db: f32) -> f32 {
    (db * LOG_GAIN_PER_DB).exp()
}

/// The Hann window, in the periodic form that overlaps to a constant.
pub fn hann(length: usize) -> Box<[f32]> {
    let turn = std::f64::consts::TAU / length as f64;
    (0..length)
        .map(|index| (0.5 - 0.5 * (turn * index as f64).cos()) as f32)
        .collect()
}

/// The vertex of the parabola through three evenly spaced values: its offset from the middle one,
/// and its height.
pub fn vertex(before: f32, middle: f32, after: f32) -> (f32, f32) {
    let curvature = before - 2.0 * middle + after;
    if curvature == 0.0 {
        return (0.0, middle);
    }
    let offset = (0.5 * (before - after) / curvature).clamp(-1.0, 1.0);
    (offset, middle - 0.25 * (before - after) * offset)
}

/// A low-pass at `cutoff` cycles a sample under a Kaiser window that ends at `reach` samples,
/// `time` samples from its centre.
pub fn windowed_sinc(time: f64, cutoff: f64, reach: f64, beta: f64) -> f64 {
    let bessel = |x: f64| {
        let terms = (1..24).scan(1.0, |term, k| {
            *term *= (0.5 * x / f64::from(k)).powi(2);
            Some(*term)
        });
        1.0 + terms.sum::<f64>()
    };
    if time.abs() >= reach {
        return 0.0;
    }
    let angle = std::f64::consts::TAU * cutoff * time;
    let sinc = if angle == 0.0 {
        1.0
    } else {
        angle.sin() / angle
    };
    2.0 * cutoff * sinc * bessel(beta * (1.0 - (time / reach).powi(2)).sqrt()) / bessel(beta)
}
