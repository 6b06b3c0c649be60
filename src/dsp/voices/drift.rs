//! Nam's random detuning, which Players builds on.

use super::cue::{Clock, Cue, Span};
use super::line::MIN_DELAY_FRAMES;
use crate::dsp::parts::Random;

/// Max Detune is three standard deviations.
pub const SD_PER_MAX: f32 = 1.0 / 3.0;

/// A normal random number that is held for a while and smoothed.
#[derive(Clone, Copy, Default)]
pub struct Wobble {
    phase: f32,
    drawn: f32,
    value: f32,
}

impl Wobble {
    /// Starts in mid-hold, so that voices draw at different moments.
    pub fn new(random: &mut Random) -> Self {
        let drawn = random.normal();
        Self {
            phase: random.share(),
            drawn,
            value: drawn,
        }
    }

    /// Starts with at least half of its hold to come.
    pub fn fresh(random: &mut Random) -> Self {
        let wobble = Self::new(random);
        Self {
            phase: 0.5 * wobble.phase,
            ..wobble
        }
    }

    pub fn value(&self) -> f32 {
        self.value
    }

    #[inline]
    pub fn tick(&mut self, rate_hz: f32, clock: &Clock, random: &mut Random) -> f32 {
        let cycles = rate_hz * clock.tick_seconds;
        self.phase += cycles;
        if self.phase >= 1.0 {
            self.phase -= 1.0;
            self.drawn = random.normal();
        }
        // A time constant of a fifth of the hold rounds the corners and keeps the peaks.
        self.value += (5.0 * cycles).min(1.0) * (self.drawn - self.value);
        self.value
    }
}

#[derive(Clone, Copy, Default)]
pub struct Drift {
    wobble: Wobble,
    /// The floating term's sign, and the time until it turns over.
    sign: f32,
    seconds_to_turn: f32,
    /// Flux Scale × flux × sign, smoothed.
    float: f32,
}

impl Drift {
    pub fn new(random: &mut Random) -> Self {
        let sign = 1f32.copysign(random.between(-1.0, 1.0));
        Self {
            wobble: Wobble::new(random),
            sign,
            seconds_to_turn: random.between(0.0, 0.3),
            float: 0.0,
        }
    }

    /// The random detuning, in standard deviations.
    #[inline]
    pub fn wobble(&mut self, cue: &Cue, random: &mut Random) -> f32 {
        self.wobble.tick(cue.rate_hz, cue.clock, random)
    }

    /// The floating term in cents: `wobble` deepened by the flux of the audio that the tap reads.
    /// It acts on the speed, because in the position it would throw the pitch at every onset.
    #[inline]
    pub fn floating_cents(
        &mut self,
        wobble: f32,
        flux: f32,
        cue: &Cue,
        random: &mut Random,
    ) -> f32 {
        self.seconds_to_turn -= cue.clock.tick_seconds;
        if self.seconds_to_turn < 0.0 {
            self.seconds_to_turn = random.between(0.15, 0.45);
            self.sign = -self.sign;
        }
        self.float += cue.clock.follow(0.015) * (cue.flux_scale * flux * self.sign - self.float);
        to_cents(self.float * wobble.abs(), cue)
    }
}

/// Standard deviations as cents, clipped at Max Detune.
#[inline]
pub fn to_cents(deviations: f32, cue: &Cue) -> f32 {
    (deviations * SD_PER_MAX).clamp(-1.0, 1.0) * cue.max_detune_cents
}

/// Keeps a tap near its home.
pub struct Leash {
    /// How far the tap is from home, and how far it may go each way.
    offset_frames: f32,
    early_frames: f32,
    late_frames: f32,
}

impl Leash {
    #[inline]
    pub fn new(delay_frames: f32, home_frames: f32, clock: &Clock) -> Self {
        let late_frames = clock.frames(Span::WANDER_SECONDS);
        let early_frames = late_frames.min(home_frames - MIN_DELAY_FRAMES);
        Self {
            offset_frames: delay_frames - home_frames,
            early_frames,
            late_frames,
        }
    }

    /// How much of the leash is used, from -1 (early) to 1 (late). Added to the detuning as
    /// standard deviations, it is the gentle pull toward home.
    #[inline]
    pub fn strain(&self) -> f32 {
        self.offset_frames
            / if self.offset_frames < 0.0 {
                self.early_frames
            } else {
                self.late_frames
            }
    }

    /// Slows a tap that nears the end of its leash. It never pushes, which would be a detuning
    /// that nobody asked for.
    #[inline]
    pub fn limit(&self, speed: f32, clock: &Clock) -> f32 {
        let braking = 0.5 * clock.braking;
        let slowest = ((-self.early_frames - self.offset_frames) * braking).min(0.0);
        let fastest = ((self.late_frames - self.offset_frames) * braking).max(0.0);
        speed.max(slowest).min(fastest)
    }
}
