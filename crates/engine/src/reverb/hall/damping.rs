//! What the network's lines lose in one pass: the decay, and more of the treble.

use crate::parts::LOG_GAIN_PER_DB;
use crate::parts::simd::*;
use crate::reverb::Room;
use std::f32::consts::PI;

/// A loss in dB that grows with the square of the frequency, as in air, is a Gaussian filter. So
/// many like poles in a row come near enough to it.
const POLES: usize = 3;
/// Where the filters are exact, between the two octaves that matter most.
const REFERENCE_HZ: f32 = 5600.0;
/// At Damping 50 %, that treble falls by this many dB a second faster than the bass, which is the
/// mean of ten responses of real halls and churches. They decay in about the usual time.
const TREBLE_DB_PER_SECOND: f32 = 20.0;
const USUAL_DECAY_SECONDS: f32 = 1.8;
/// To be exact at the reference, a long line's filter must take too much of what lies lower. It may
/// take no more than this many times too much, or Damping would shorten the middle of the range.
const MOST_EXCESS: f32 = 2.5;

/// For eight lines.
#[derive(Clone, Copy, Default)]
pub struct Losses {
    gain: Lanes,
    pole: Lanes,
}

impl Losses {
    /// `scales` are multiplied into the gains.
    pub fn new(room: Room, lengths_seconds: Lanes, scales: Lanes, sample_rate: f32) -> Self {
        let hz = REFERENCE_HZ.min(0.35 * sample_rate);
        // Half of the loss is the air's, which is the same in any room, and half is the walls'.
        let room_ratio = 0.5 + 0.5 * USUAL_DECAY_SECONDS / room.decay_seconds;
        let treble_db_per_second =
            TREBLE_DB_PER_SECOND * room_ratio * (2.0 * room.damping * hz / REFERENCE_HZ).powi(2);
        let mut losses = Self::default();
        for lane in 0..LANES {
            let seconds = lengths_seconds[lane];
            losses.gain[lane] = scales[lane] * 1e-3f32.powf(seconds / room.decay_seconds);
            // A pole p divides the power by 1 + p / (1 - p)² · (2 sin(π · hz / rate))².
            let log_loss = 2.0 * LOG_GAIN_PER_DB * treble_db_per_second * seconds / POLES as f32;
            let loss = log_loss.exp_m1().min(MOST_EXCESS * log_loss);
            let spread = loss / (2.0 * (PI * hz / sample_rate).sin()).powi(2);
            losses.pole[lane] = 2.0 * spread / (1.0 + 2.0 * spread + (1.0 + 4.0 * spread).sqrt());
        }
        losses
    }
}

/// The filters of eight lines, side by side.
#[derive(Clone, Copy, Default)]
pub struct Damper {
    lows: [Lanes; POLES],
    losses: Losses,
}

impl Damper {
    pub fn starting_with(losses: Losses) -> Self {
        Self {
            losses,
            ..Self::default()
        }
    }

    /// Filters a step, over which it moves to these losses.
    #[inline(always)]
    pub fn filter<S: Simd>(&mut self, simd: S, losses: &Losses, frames: &mut Frames) {
        let share = (frames.len() as f32).recip();
        let (mut gain, mut pole) = (self.losses.gain.load(simd), self.losses.pole.load(simd));
        let gain_rise = (losses.gain.load(simd) - gain) * share;
        let pole_rise = (losses.pole.load(simd) - pole) * share;
        let mut lows = [splat(simd, 0.0); POLES];
        for (low, kept) in lows.iter_mut().zip(&self.lows) {
            *low = kept.load(simd);
        }
        for frame in frames {
            (gain, pole) = (gain + gain_rise, pole + pole_rise);
            let (mut sound, weight) = (frame.load(simd) * gain, splat(simd, 1.0) - pole);
            for low in &mut lows {
                *low = low.mul_add(pole, sound * weight);
                sound = *low;
            }
            frame.store(sound);
        }
        for (low, kept) in lows.into_iter().zip(&mut self.lows) {
            kept.store(low);
        }
        self.losses = *losses;
    }
}
