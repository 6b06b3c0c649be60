//! Tells a note's own period from the one that the notes of a chord have in common.
//!
//! The tracker finds either, and for a splice either will do. But a shifter that takes a chord's for
//! a note's sounds all the harmonics of a root that nobody played.

use crate::parts::{Lanes, Ring};
use std::f32::consts::TAU;

/// The tracker's window.
const WINDOW_HOPS: usize = 4;
/// Of the first eight partials' power. A fundamental that is 18 dB down still sounds.
const FUNDAMENTAL_SHARE: f32 = 0.015;
/// Without one, a note has its second, third and fifth partial. Two notes a third, a fourth, a fifth
/// or a sixth apart lack one of those.
const PARTIAL_SHARE: f32 = 0.005;

/// Whether the newest samples are those of one note with this period.
#[inline(always)]
pub fn sounds(recent: &Ring, period: f32, hop: usize) -> bool {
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
    for &sample in recent.read(length, length) {
        (last, before) = (2.0 * cosine * last + (sample - before), last);
    }
    let (real, imaginary) = (last - cosine * before, sine * before);
    let powers = real * real + imaginary * imaginary;
    let total = powers.sum();
    powers[0] > FUNDAMENTAL_SHARE * total
        || powers[1].min(powers[2]).min(powers[4]) > PARTIAL_SHARE * total
}
