//! Simulated players, whose cues are known from theory.

mod command;
mod cues;
mod notes;

use crate::recording::Recording;
use fastrand::Rng;
use std::f64::consts::TAU;
use std::ops::RangeInclusive;

const SAMPLE_RATE: f64 = 22_050.0;

/// Ten partials at random phases, `cents(seconds)` from `hz`.
fn player(hz: f64, seconds: f64, dice: &mut Rng, cents: impl Fn(f64) -> f64) -> Vec<f32> {
    let offsets = [(); 10].map(|()| dice.f64());
    let mut cycles = 0.0;
    let sample = |frame: usize| {
        cycles += hz * (cents(frame as f64 / SAMPLE_RATE) / 1200.0).exp2() / SAMPLE_RATE;
        let partials = (1..).zip(offsets).map(|(number, offset)| {
            (TAU * (f64::from(number) * cycles + offset)).sin() / f64::from(number)
        });
        0.05 * partials.sum::<f64>() as f32
    };
    (0..(seconds * SAMPLE_RATE) as usize).map(sample).collect()
}

/// A vibrato of this extent at a rate and a phase of its own.
fn vibrato(extent_cents: f64, dice: &mut Rng) -> impl Fn(f64) -> f64 + use<> {
    let (hz, offset) = (5.0 + 1.5 * dice.f64(), dice.f64());
    move |seconds| extent_cents * (TAU * (hz * seconds + offset)).sin()
}

/// Players in unison, each within 20 cents and with a vibrato of 15.
fn section(players: usize, hz: f64, seconds: f64, dice: &mut Rng) -> Vec<f32> {
    let parts = (0..players).map(|_| {
        let (detune, vibrato) = (40.0 * dice.f64() - 20.0, vibrato(15.0, dice));
        player(hz, seconds, dice, |seconds| detune + vibrato(seconds))
    });
    parts.reduce(together).unwrap()
}

fn together(one: Vec<f32>, other: Vec<f32>) -> Vec<f32> {
    one.iter().zip(other).map(|(a, b)| a + b).collect()
}

fn recording(samples: Vec<f32>) -> Recording {
    Recording {
        samples,
        sample_rate: SAMPLE_RATE,
    }
}

#[track_caller]
fn assert_within(what: &str, value: f64, range: RangeInclusive<f64>) {
    assert!(
        range.contains(&value),
        "{what} is {value:.3}, outside {range:?}"
    );
}
