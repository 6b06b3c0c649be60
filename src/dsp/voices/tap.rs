//! A place on the line that glides to change pitch, and jumps by cross-fading.

use super::cue::Clock;
use super::line::{MAX_SPEED, MIN_DELAY_FRAMES, Read};
use crate::dsp::parts::{LOG_RATIO_PER_CENT, Ramp, STEP, smoothstep};

/// The rate of change of delay that detunes by `cents`: a growing delay lowers the pitch.
#[inline]
pub fn speed_for(cents: f32) -> f32 {
    let log_ratio = cents * LOG_RATIO_PER_CENT;
    -log_ratio * (1.0 + 0.5 * log_ratio)
}

const FRACTION_BITS: u32 = 24;
const UNITS_PER_FRAME: f32 = (1 << FRACTION_BITS) as f32;

#[inline]
fn to_units(frames: f32) -> i64 {
    (frames * UNITS_PER_FRAME) as i64
}

#[derive(Clone, Copy, Default)]
pub struct Head {
    /// In [`UNITS_PER_FRAME`]. In `f32`, a long delay would move in audible steps.
    delay: i64,
    speed: f32,
    acceleration: f32,
}

impl Head {
    #[inline]
    pub fn delay_frames(&self) -> f32 {
        self.delay as f32 / UNITS_PER_FRAME
    }

    pub fn cents(&self) -> f32 {
        (1.0 - self.speed).ln() / LOG_RATIO_PER_CENT
    }

    /// Reaches `speed` by the next tick, but slows to a stop at either end of the line.
    #[inline]
    pub fn steer(&mut self, speed: f32, clock: &Clock) {
        let delay = self.delay_frames();
        let slowest = ((MIN_DELAY_FRAMES + 1.0 - delay) * clock.braking).max(-MAX_SPEED);
        let fastest = ((clock.max_delay_frames - delay) * clock.braking).min(MAX_SPEED);
        self.acceleration = (speed.max(slowest).min(fastest) - self.speed) * clock.ticks_per_frame;
    }

    #[inline]
    fn advance(&mut self, gain: Ramp, output: u8) -> Read {
        let delay = self.delay.max(to_units(MIN_DELAY_FRAMES));
        let whole = (delay >> FRACTION_BITS) as u32;
        let fraction = (delay & ((1 << FRACTION_BITS) - 1)) as f32 / UNITS_PER_FRAME;
        let read = Read {
            whole,
            fraction,
            speed: self.speed,
            acceleration: self.acceleration,
            gain,
            output,
        };
        let gained = self.acceleration * STEP as f32;
        self.delay = delay + to_units((self.speed + 0.5 * gained) * STEP as f32);
        self.speed += gained;
        read
    }
}

/// The head that is being left, and how far the cross-fade has come.
#[derive(Clone, Copy)]
struct Fade {
    head: Head,
    progress: f32,
    progress_per_step: f32,
    likeness: f32,
}

impl Fade {
    /// The gains of the new head and the old. Like waveforms add by amplitude and unlike ones by
    /// power, so the curve follows their likeness and the level holds either way.
    fn gains(&self) -> (f32, f32) {
        let new = smoothstep(self.progress);
        let old = 1.0 - new;
        let scale = (new * new + old * old + 2.0 * self.likeness * new * old)
            .sqrt()
            .recip();
        (new * scale, old * scale)
    }
}

#[derive(Clone, Copy, Default)]
pub struct Tap {
    pub head: Head,
    fade: Option<Fade>,
}

impl Tap {
    pub fn at(delay_frames: f32) -> Self {
        Self {
            head: Head {
                delay: to_units(delay_frames),
                ..Head::default()
            },
            fade: None,
        }
    }

    /// A tap makes one jump at a time.
    #[inline]
    pub fn is_jumping(&self) -> bool {
        self.fade.is_some()
    }

    /// `likeness` is the correlation of the sound here and there.
    pub fn jump(&mut self, frames: f32, likeness: f32, fade_frames: f32) {
        self.fade = Some(Fade {
            head: self.head,
            progress: 0.0,
            progress_per_step: STEP as f32 / fade_frames,
            likeness: likeness.clamp(0.0, 1.0),
        });
        self.head.delay += to_units(frames);
    }

    /// Steers each head to the speed that `speed_at` gives for its delay.
    #[inline]
    pub fn steer(&mut self, clock: &Clock, speed_at: impl Fn(f32) -> f32) {
        self.head.steer(speed_at(self.head.delay_frames()), clock);
        if let Some(Fade { head, .. }) = &mut self.fade {
            head.steer(speed_at(head.delay_frames()), clock);
        }
    }

    /// Moves on by one step, and hands over what to read for it.
    #[inline]
    pub fn advance(&mut self, gain: Ramp, output: u8, mut read: impl FnMut(Read)) {
        let Some(fade) = &mut self.fade else {
            return read(self.head.advance(gain, output));
        };
        let before = fade.gains();
        fade.progress += fade.progress_per_step;
        let after = fade.gains();
        read(self.head.advance(
            gain.times(Ramp {
                from: before.0,
                to: after.0,
            }),
            output,
        ));
        read(fade.head.advance(
            gain.times(Ramp {
                from: before.1,
                to: after.1,
            }),
            output,
        ));
        if fade.progress >= 1.0 {
            self.fade = None;
        }
    }
}
