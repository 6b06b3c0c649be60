//! What every voice is told at each step: the settings, in the units that steering needs.

use super::classic::Sweep;
use super::line::MIN_DELAY_FRAMES;
use crate::dsp::listen::Listener;
use crate::dsp::parts::STEP;
use crate::dsp::{Motion, ON_BEAT_SECONDS};

/// The time base of the voices. A voice is steered once a tick, which is a few steps.
#[derive(Clone, Copy)]
pub struct Clock {
    pub sample_rate: f32,
    pub steps_per_tick: usize,
    pub tick_seconds: f32,
    pub ticks_per_frame: f32,
    /// The speed allowed toward a limit, for each frame of distance from it.
    pub braking: f32,
    pub max_delay_frames: f32,
}

impl Clock {
    /// Speed moves in straight lines between ticks. Players cannot use them any finer than the
    /// listener's findings come, while an LFO at 10 Hz can.
    pub fn new(sample_rate: f32, motion: Motion) -> Self {
        let seconds = if motion == Motion::Players {
            0.0055
        } else {
            0.003
        };
        let steps_per_tick = (seconds * sample_rate / STEP as f32).round().max(1.0);
        let tick_frames = steps_per_tick * STEP as f32;
        Self {
            sample_rate,
            steps_per_tick: steps_per_tick as usize,
            tick_seconds: tick_frames / sample_rate,
            ticks_per_frame: tick_frames.recip(),
            braking: (4.0 * tick_frames).recip(),
            max_delay_frames: super::MAX_DELAY_SECONDS * sample_rate,
        }
    }

    #[inline]
    pub fn frames(&self, seconds: f32) -> f32 {
        seconds * self.sample_rate
    }

    /// The share of the way that a one-pole filter with this time constant goes in a tick.
    #[inline]
    pub fn follow(&self, seconds: f32) -> f32 {
        (self.tick_seconds * seconds.recip()).min(1.0)
    }

    /// The shortest home that leaves a tap room to move, and is `seconds` where the rate allows.
    pub fn earliest_frames(&self, seconds: f32) -> f32 {
        self.frames(seconds)
            .max(MIN_DELAY_FRAMES + self.frames(0.5 * seconds))
    }
}

/// The stretch of the line over which the voices have their homes.
#[derive(Clone, Copy)]
pub struct Span {
    pub first_frames: f32,
    pub length_frames: f32,
}

impl Span {
    /// Taps on one spot would add up as one loud voice, so they stay this far spread out.
    pub const SHORTEST_SECONDS: f32 = 0.008;
    /// How far a tap may wander from home.
    pub const WANDER_SECONDS: f32 = 0.02;
    const EARLIEST_SECONDS: f32 = 0.012;

    /// Where Drift and Players live when there is no latency.
    pub fn live(spread_seconds: f32, clock: &Clock) -> Self {
        Self {
            first_frames: clock.earliest_frames(Self::EARLIEST_SECONDS),
            length_frames: clock.frames(spread_seconds.max(Self::SHORTEST_SECONDS)),
        }
    }

    /// The same length, centred on the delayed soloist.
    pub fn on_beat(self, clock: &Clock) -> Self {
        Self {
            first_frames: clock.frames(ON_BEAT_SECONDS) - 0.5 * self.length_frames,
            ..self
        }
    }

    /// The delay for a lateness from 0, the earliest, to 1.
    #[inline]
    pub fn at(&self, lateness: f32) -> f32 {
        self.first_frames + lateness * self.length_frames
    }
}

pub struct Cue<'a> {
    pub clock: &'a Clock,
    pub listener: &'a Listener,
    pub motion: Motion,
    pub span: Span,
    pub max_detune_cents: f32,
    pub rate_hz: f32,
    pub flux_scale: f32,
    pub own_vibrato: f32,
    pub sweep: &'a Sweep,
    /// Searches for a splice that may still be made in this step. When every voice wants one at
    /// once they take turns, and the load stays even.
    pub searches_left: std::cell::Cell<u32>,
}

impl Cue<'_> {
    pub fn may_search(&self) -> bool {
        let left = self.searches_left.get();
        self.searches_left.set(left.saturating_sub(1));
        left > 0
    }
}
