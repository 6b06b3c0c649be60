//! The stretch of the line over which the voices have their homes.

use super::clock::Clock;
use crate::ON_BEAT_SECONDS;
use std::ops::{Add, Mul};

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
    #[inline(always)]
    pub fn at<T: Add<f32, Output = T> + Mul<f32, Output = T>>(&self, lateness: T) -> T {
        lateness * self.length_frames + self.first_frames
    }
}
