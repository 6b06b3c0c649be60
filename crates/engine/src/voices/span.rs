//! The range of delays over which the voices are spread, as set by Time Spread and Timing.

use super::clock::Clock;
use crate::ON_BEAT_SECONDS;
use std::ops::{Add, Mul};

#[derive(Clone, Copy, Default)]
pub struct Span {
    pub first_frames: f32,
    pub length_frames: f32,
}

impl Span {
    /// Taps on one spot would add up as one loud voice, so they stay this far spread out.
    pub const SHORTEST_SECONDS: f32 = 0.008;
    /// How far a tap may wander from home.
    pub const WANDER_SECONDS: f32 = 0.02;
    /// The widest Time Spread. There is no more room before the beat, and more after it would be an echo.
    const LONGEST_SECONDS: f32 = 0.2;
    const EARLIEST_SECONDS: f32 = 0.012;

    /// Where Drift and Players live when there is no latency.
    pub fn live(spread_seconds: f32, clock: &Clock) -> Self {
        Self {
            first_frames: clock.earliest_frames(Self::EARLIEST_SECONDS),
            length_frames: clock.frames(spread_seconds.max(Self::SHORTEST_SECONDS)),
        }
    }

    /// From the same start, and longer by this ratio as far as there is room.
    pub fn stretched(self, ratio: f32, clock: &Clock) -> Self {
        Self {
            length_frames: (ratio * self.length_frames)
                .min(clock.frames(Self::LONGEST_SECONDS).max(self.length_frames)),
            ..self
        }
    }

    /// The same length, centred on the delayed soloist.
    pub fn on_beat(self, clock: &Clock) -> Self {
        Self {
            first_frames: clock.frames(ON_BEAT_SECONDS) - 0.5 * self.length_frames,
            ..self
        }
    }

    /// The same times on a line that is itself late. Where that would be too near the present, the
    /// span starts at `nearest_frames` and is squeezed, by half at most.
    pub fn behind(self, lag_frames: f32, nearest_frames: f32, clock: &Clock) -> Self {
        let first_frames = (self.first_frames - lag_frames).max(nearest_frames);
        let shortest_frames = (0.5 * self.length_frames).max(clock.frames(Self::SHORTEST_SECONDS));
        Self {
            first_frames,
            length_frames: (self.at(1.0) - lag_frames - first_frames).max(shortest_frames),
        }
    }

    /// The delay for a lateness from 0, the earliest, to 1.
    #[inline(always)]
    pub fn at<T: Add<f32, Output = T> + Mul<f32, Output = T>>(&self, lateness: T) -> T {
        lateness * self.length_frames + self.first_frames
    }
}
