//! Starts each note with a random pitch error that dies away within half a second.
//!
//! In Frieler's annotations of the ensemble Cut Circle, a singer's pitch scatters by 23 cents on
//! notes under 0.3 s, by 16 cents up to 0.6 s, by 11 cents up to 1.2 s, and by 8 cents on longer
//! notes. Those figures include errors of annotation, so this model stays a little under them.

use crate::dsp::{LaneMask, Lanes};
use crate::song::{Chance, Draw};
use crate::voices::clock::Tick;
use crate::voices::context::Context;

/// In the standard deviations that Max Detune sets: 26 cents at its default.
const ERROR_SD: f32 = 2.2;
const SETTLING_SECONDS: f32 = 0.16;
/// The share of that standard deviation that is left in a settled player: 8 cents at the default.
const SETTLED_SHARE: f32 = 0.88;
/// As fast as a note change, so that the error comes with it.
const GLIDE_SECONDS: f32 = 0.015;

#[derive(Default)]
pub struct Landing {
    pub chance: Chance,
    error: Lanes,
    smoothed: Lanes,
    /// Those whose next note is the first of a phrase.
    entering: LaneMask,
}

impl Landing {
    pub fn enter(&mut self, lane: usize) {
        (self.error[lane], self.smoothed[lane]) = (0.0, 0.0);
        self.entering.set(lane, true);
    }

    /// Makes the next note one inside a phrase.
    pub fn go_on(&mut self, lane: usize) {
        self.entering.set(lane, false);
    }

    pub fn begin_note(&mut self, lane: usize, context: &Context) {
        let ratio = if self.entering.has(lane) {
            context.edition.entry
        } else {
            1.0
        };
        self.entering.set(lane, false);
        self.error[lane] = ratio
            * ERROR_SD
            * self
                .chance
                .of_event(lane, Draw::Landing, context.time)
                .normal();
    }

    /// Takes a detuning that is the same all through a note, and moves some of it to the start.
    #[inline(always)]
    pub fn shape(&mut self, deviations: Lanes, tick: &Tick, context: &Context) -> Lanes {
        self.error.follow(0.0, tick.share(SETTLING_SECONDS));
        let error = self.smoothed.follow(self.error, tick.share(GLIDE_SECONDS));
        (1.0 - (1.0 - SETTLED_SHARE) * context.own_pitch) * deviations + context.phrasing * error
    }
}
