//! The present step, on the song's clock or on a free one.

/// Events this close together draw the same numbers, so one that is found a hop later seldom differs.
const EVENTS_HZ: f64 = 24.0;

#[derive(Clone, Copy, Default)]
pub struct Time {
    /// The number of the step that is being worked out. A free clock counts from the engine's waking.
    pub step: i64,
    pub step_seconds: f64,
    pub is_locked: bool,
    /// Whether it is locked, and does not follow on from the last step.
    pub has_jumped: bool,
    /// What the draws for an event are keyed by, if not by the present.
    pub event: Option<i64>,
}

impl Time {
    /// The cycles at this rate since the start of the song.
    #[inline]
    pub fn cycles(&self, hz: impl Into<f64>) -> f64 {
        self.step as f64 * self.step_seconds * hz.into()
    }

    /// The same without the whole cycles, if it is locked.
    #[inline]
    pub fn phase(&self, hz: impl Into<f64>) -> Option<f64> {
        self.is_locked
            .then(|| self.cycles(hz))
            .map(|cycles| cycles - floor(cycles) as f64)
    }

    /// The song's count of steps if it is locked, or else a stage's own.
    #[inline(always)]
    pub fn count_or(&self, own_steps: usize) -> i64 {
        if self.is_locked {
            self.step
        } else {
            own_steps as i64
        }
    }

    /// For something that recurs every `period` steps and starts now: by how many steps it is early
    /// for the song's grid, which is shifted by `offset`.
    #[inline]
    pub fn steps_early(&self, period: usize, offset: usize) -> usize {
        (offset as i64 - self.count_or(offset)).rem_euclid(period as i64) as usize
    }

    /// The number of the present stretch of the song, of so many a second, if it is locked. Otherwise
    /// the count of something that happens about as often.
    #[inline]
    pub fn stretch_or(&self, count: u32, hz: f64, offset: f64) -> u32 {
        if self.is_locked {
            floor(self.cycles(hz) + offset) as u32
        } else {
            count
        }
    }

    /// The same for something that is happening now.
    #[inline]
    pub fn event_or(&self, count: u32) -> u32 {
        match self.event {
            Some(event) => event as u32,
            None => self.stretch_or(count, EVENTS_HZ, 0.0),
        }
    }
}

/// `f64::floor` is a slow call on the oldest processors that the code is compiled for.
#[inline(always)]
pub fn floor(cycles: f64) -> i64 {
    let whole = cycles as i64;
    whole - i64::from(whole as f64 > cycles)
}
