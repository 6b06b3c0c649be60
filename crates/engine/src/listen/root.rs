//! Tells a note's own period from the one that the notes of a chord have in common.
//!
//! The tracker finds either, and for a splice either will do. But a shifter that takes a chord's for
//! a note's sounds all the harmonics of a root that nobody played.

use super::Moment;
use super::pitch::Pitch;
use crate::parts::{Lanes, Ring};
use std::f32::consts::TAU;

/// The tracker's window.
const WINDOW_HOPS: usize = 4;
/// The first eight partials count as having at least this share of all the power. Those of a root far
/// under a high chord have only leakage.
const LOW_SHARE: f32 = 0.3;
/// Of their power. A fundamental that is 18 dB down still sounds.
const FUNDAMENTAL_SHARE: f32 = 0.015;
/// Without one, a note has its second, third and fifth partial. Two notes a third, a fourth, a fifth
/// or a sixth apart lack one of those.
const PARTIAL_SHARE: f32 = 0.005;
/// In the window: under 330 Hz. Only low notes lose their fundamental, to a small body or a Low Cut.
const LOW_PERIODS: f32 = 7.0;
/// A note that goes on, within this share of its period, needs only this much of those shares. A loud
/// open vowel can all but lose its fundamental.
const SAME_NOTE: f32 = 0.03;
const GOING_ON: f32 = 0.05;
/// Whatever does not repeat leaks into every partial. Those shares double at this aperiodicity.
const LEAKING: f32 = 0.03;

/// Whether the newest samples are those of one note with this pitch. `factor` is the frames in a sample.
#[inline(always)]
pub fn sounds(
    recent: &Ring,
    &Pitch {
        period,
        aperiodicity,
        ..
    }: &Pitch,
    hop: usize,
    earlier: &Moment,
    factor: f32,
) -> bool {
    // Over whole periods, no partial leaks into another.
    let periods = ((WINDOW_HOPS * hop) as f32 / period).floor().max(1.0);
    let length = (periods * period + 0.5) as usize;
    let (first_sine, first_cosine) = (TAU / period).sin_cos();
    let (mut cosine, mut sine) = (Lanes::from(first_cosine), Lanes::from(first_sine));
    for lane in 1..cosine.0.len() {
        cosine[lane] = cosine[lane - 1] * first_cosine - sine[lane - 1] * first_sine;
        sine[lane] = sine[lane - 1] * first_cosine + cosine[lane - 1] * first_sine;
    }
    // Goertzel's algorithm, a partial in each lane.
    let (mut last, mut before) = (Lanes::ZERO, Lanes::ZERO);
    let mut energy = 0.0;
    for &sample in recent.read(length, length) {
        energy += sample * sample;
        (last, before) = (2.0 * cosine * last + (sample - before), last);
    }
    let (real, imaginary) = (last - cosine * before, sine * before);
    let powers = real * real + imaginary * imaginary;
    let total =
        powers.sum().max(LOW_SHARE * 0.5 * length as f32 * energy) * (1.0 + aperiodicity / LEAKING);
    let goes_on = earlier.single.is_some()
        && (period * factor / earlier.period_frames - 1.0).abs() < SAME_NOTE;
    let total = if goes_on { GOING_ON * total } else { total };
    powers[0] > FUNDAMENTAL_SHARE * total
        || periods < LOW_PERIODS && powers[1].min(powers[2]).min(powers[4]) > PARTIAL_SHARE * total
}
