//! Yang and Yu's chorus: a sine LFO a voice.

use super::cue::{Clock, Span};
use super::tap::Tap;
use crate::dsp::parts::{LOG_RATIO_PER_CENT, STEP};
use std::f32::consts::TAU;

/// Longer delays are heard as an echo.
const SHORTEST_SECONDS: f32 = 0.01;
pub const LONGEST_SECONDS: f32 = 0.05;

/// The LFO that all voices share, each at a phase of its own.
#[derive(Clone, Copy, Default)]
pub struct Sweep {
    /// In cycles. At 0.05 Hz a step is too small for `f32` to add up truly.
    phase: f64,
    /// The sine and cosine of the phase now, and at the next tick.
    now: (f32, f32),
    next: (f32, f32),
    depth_frames: f32,
    peak_speed: f32,
}

/// A voice's lead on the LFO, as its sine and cosine.
#[derive(Clone, Copy)]
pub struct Phase(f32, f32);

impl Phase {
    /// Each voice halves the widest gap that is left, so any first few are well spread.
    pub fn of_voice(index: usize) -> Self {
        let (sine, cosine) = (TAU * f32::from((index as u8).reverse_bits()) / 256.0).sin_cos();
        Self(sine, cosine)
    }
}

impl Sweep {
    /// Moves on by one step.
    pub fn advance(&mut self, rate_hz: f32, peak_cents: f32, clock: &Clock) {
        self.phase += f64::from(rate_hz * STEP as f32 / clock.sample_rate);
        self.phase -= f64::from(self.phase >= 1.0);
        self.now = (TAU * self.phase as f32).sin_cos();
        self.next = (TAU * (self.phase as f32 + rate_hz * clock.tick_seconds)).sin_cos();
        let radians_per_frame = TAU * rate_hz / clock.sample_rate;
        let deepest =
            0.5 * clock.frames(LONGEST_SECONDS - SHORTEST_SECONDS - Span::SHORTEST_SECONDS);
        self.depth_frames = (peak_cents * LOG_RATIO_PER_CENT / radians_per_frame).min(deepest);
        self.peak_speed = self.depth_frames * radians_per_frame;
    }

    /// Spreads the sweeps' centres as far as asked, within the room that their depth leaves.
    pub fn span(&self, spread_seconds: f32, clock: &Clock) -> Span {
        let room = clock.frames(LONGEST_SECONDS - SHORTEST_SECONDS) - 2.0 * self.depth_frames;
        Span {
            first_frames: clock.earliest_frames(SHORTEST_SECONDS) + self.depth_frames,
            length_frames: clock
                .frames(spread_seconds.max(Span::SHORTEST_SECONDS))
                .min(room),
        }
    }

    /// Where the sweep puts a tap now, from its centre.
    #[inline]
    pub fn offset_frames(&self, Phase(sine, cosine): Phase) -> f32 {
        self.depth_frames * (self.now.0 * cosine + self.now.1 * sine)
    }

    /// Steers a tap along the sweep, and returns how far off it is if that calls for a jump.
    /// Small errors, as from a slow turn of a control, are made up at a few cents.
    #[inline]
    pub fn steer(
        &self,
        tap: &mut Tap,
        centre_frames: f32,
        phase: Phase,
        clock: &Clock,
    ) -> Option<f32> {
        let place = centre_frames + self.offset_frames(phase);
        let speed = self.peak_speed * (self.next.1 * phase.1 - self.next.0 * phase.0);
        let error = place - tap.head.delay_frames();
        let correction = (error * 0.1 * clock.braking).clamp(-0.002, 0.002);
        tap.steer(clock, |_| speed + correction);
        (error.abs() > clock.frames(0.001) && !tap.is_jumping()).then_some(error)
    }
}
