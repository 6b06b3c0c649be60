//! A player takes the soloist's slides and scoops whole, but a little earlier or later in the
//! syllable. Nobody repeats that timing, not even in their own second take.

use crate::listen::Moment;
use crate::parts::{LANES, Lanes, Random};
use crate::voices::clock::Tick;
use crate::voices::cue::Cue;
use crate::voices::wobble::Wobble;

/// A standard deviation: a third of the 70 to 100 ms that a singer's change of note takes.
const SHIFT_SECONDS: f32 = 0.03;
/// About once a note.
const CHANGES_HZ: f32 = 2.0;
/// A difference that grows from a semitone to a tone is a leap or a slip of the tracker, and fades out.
const WIDEST_CENTS: f32 = 100.0;
/// Smooths the steps between the listener's findings.
const GLIDE_SECONDS: f32 = 0.008;

#[derive(Default)]
pub struct Slides {
    pub randoms: [Random; LANES],
    shift: Wobble,
    /// The melody at the shifted time less that under the tap, and how sure both pitches are.
    difference_cents: Lanes,
    confidence: Lanes,
    cents: Lanes,
}

impl Slides {
    pub fn enter(&mut self, lane: usize) {
        self.shift.start(lane, &mut self.randoms[lane]);
        self.cents[lane] = 0.0;
    }

    /// `here` is what was found about the audio under the tap.
    #[inline(always)]
    pub fn attend(&mut self, lane: usize, here: &Moment, delay_frames: f32, cue: &Cue) {
        let shift_frames = cue.clock.frames(SHIFT_SECONDS) * cue.phrasing * self.shift.value[lane];
        let there = cue.listener.at(delay_frames + shift_frames);
        self.difference_cents[lane] = there.cents_without(1.0, 1.0) - here.cents_without(1.0, 1.0);
        self.confidence[lane] = there.contour_confidence.min(here.contour_confidence);
    }

    #[inline(always)]
    pub fn cents(&mut self, tick: &Tick, cue: &Cue) -> Lanes {
        self.shift.tick(CHANGES_HZ, tick, &mut self.randoms);
        let is_slide = (2.0 - self.difference_cents.abs() * WIDEST_CENTS.recip()).smoothstep();
        let wanted = self.difference_cents * is_slide * self.confidence;
        cue.own_vibrato * self.cents.follow(wanted, tick.share(GLIDE_SECONDS))
    }
}
