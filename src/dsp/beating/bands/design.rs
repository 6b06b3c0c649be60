//! The filters of the two banks: third-octave Butterworth bands of order 10.

use crate::dsp::parts::Section;
use realfft::num_complex::Complex64;
use std::f64::consts::PI;

pub const SECTIONS: usize = 5;

pub struct Plan {
    lowest_centre_hz: f64,
    bands: usize,
}

pub struct Band {
    pub centre_hz: f32,
    pub sections: [Section; SECTIONS],
}

impl Plan {
    /// 100 Hz to 16 kHz, on the thirds of an octave that pass through 1 kHz.
    pub const FU_AND_NAZERIHA: Self = Self {
        lowest_centre_hz: 99.212_566,
        bands: 23,
    };
    /// 500 Hz to 6.4 kHz.
    pub const KAHLIN_AND_TERNSTROM: Self = Self {
        lowest_centre_hz: 500.0,
        bands: 12,
    };

    /// The bands that the sample rate can hold. The first is a low-pass and the last a high-pass,
    /// or cellos would lose their fundamental and voices their air.
    pub fn bands(&self, sample_rate: f32) -> Vec<Band> {
        let hz = |band: f64| self.lowest_centre_hz * (band / 3.0).exp2();
        let count = (0..self.bands)
            .take_while(|&band| hz(band as f64 - 0.5) < 0.42 * f64::from(sample_rate))
            .count();
        let design = |band: usize| {
            let [low, high] =
                [-0.5, 0.5].map(|edge| Section::warp(hz(band as f64 + edge), sample_rate));
            let sections = match band {
                0 => end_band([0.0, 0.0, high * high], high),
                _ if band + 1 == count => end_band([1.0, 0.0, 0.0], low),
                _ => band_pass(low, high),
            };
            Band {
                centre_hz: hz(band as f64) as f32,
                sections,
            }
        };
        (0..count).map(design).collect()
    }
}

/// The poles of a Butterworth low-pass with a cutoff of 1, from the top one round the left half.
fn pole(index: usize, order: usize) -> Complex64 {
    Complex64::cis(PI * (0.5 + (index as f64 + 0.5) / order as f64))
}

fn end_band(numerator: [f64; 3], cutoff: f64) -> [Section; SECTIONS] {
    std::array::from_fn(|index| {
        Section::from_analog(
            numerator,
            [
                -2.0 * cutoff * pole(index, 2 * SECTIONS).re,
                cutoff * cutoff,
            ],
        )
    })
}

/// Each pole of the low-pass of order 5 becomes two, of which the upper stands for its pair.
fn band_pass(low: f64, high: f64) -> [Section; SECTIONS] {
    std::array::from_fn(|index| {
        let half = pole(index, SECTIONS) * 0.5 * (high - low);
        let root = (half * half - low * high).sqrt();
        let moved = half + root * root.im.signum();
        Section::from_analog([0.0, high - low, 0.0], [-2.0 * moved.re, moved.norm_sqr()])
    })
}
