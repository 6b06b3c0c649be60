//! Moves a player's tap without its being heard, to a new lateness or back from where a held
//! detuning has walked it.
//!
//! A splice is made only inside a gap or inside one steady note, and never across an onset, so no
//! syllable is doubled or dropped. An onset is known too late for the early voices to act on. So
//! at each onset a player draws their lateness for the *next* one, and has the whole note and the
//! gap after it to get there.

use super::cue::{Cue, Span};
use super::line::MIN_DELAY_FRAMES;
use super::tap::Tap;

const FADE_SECONDS: f32 = 0.025;
const GAP_FADE_SECONDS: f32 = 0.008;
/// A longer jump would change the length of a note noticeably; the rest waits for a gap.
const LONGEST_IN_NOTE_SECONDS: f32 = 0.028;
/// How far a held detuning may walk the tap before it is spliced back.
const WALK_SECONDS: f32 = 0.4 * Span::WANDER_SECONDS;
const RETRY_SECONDS: f32 = 0.03;

/// What the two sides of a splice inside a note must have in common.
const MIN_LIKENESS: f32 = 0.9;
const MAX_POWER_RATIO: f32 = 1.6;
const MAX_PITCH_STEP_CENTS: f32 = 15.0;

#[derive(Clone, Copy, Default)]
pub struct Timing {
    /// Where the player is now, and where they want to be by the next onset.
    lateness: f32,
    planned: f32,
    may_move_in_note: bool,
    wait_seconds: f32,
}

impl Timing {
    pub fn new(lateness: f32) -> Self {
        Self {
            lateness,
            planned: lateness,
            ..Self::default()
        }
    }

    #[inline]
    pub fn lateness(&self) -> f32 {
        self.lateness
    }

    pub fn plan(&mut self, lateness: f32) {
        self.planned = lateness;
        self.may_move_in_note = true;
    }

    #[inline]
    pub fn splice_if_due(&mut self, tap: &mut Tap, cue: &Cue) {
        self.wait_seconds -= cue.clock.tick_seconds;
        if self.wait_seconds <= 0.0 && !tap.is_jumping() {
            // Looking every other tick is enough to catch a gap or the turn of a vibrato.
            self.wait_seconds = 0.008;
            if !self.move_in_gap(tap, cue) {
                self.move_in_note(tap, cue);
            }
        }
    }

    fn move_in_gap(&mut self, tap: &mut Tap, cue: &Cue) -> bool {
        let (from, to) = (tap.head.delay_frames(), cue.span.at(self.planned));
        let fade_frames = cue.clock.frames(GAP_FADE_SECONDS);
        let is_due = self.planned != self.lateness
            && cue
                .listener
                .is_gap(from.max(to), from.min(to) - fade_frames);
        if is_due {
            tap.jump(to - from, 0.0, fade_frames);
            self.lateness = self.planned;
        }
        is_due
    }

    fn move_in_note(&mut self, tap: &mut Tap, cue: &Cue) {
        let (clock, listener) = (cue.clock, cue.listener);
        let from = tap.head.delay_frames();
        let period = listener.at(from).period_frames;
        let home = cue.span.at(self.lateness);
        let walk = clock.frames(WALK_SECONDS);
        let has_walked =
            from > home + walk || from < home - walk.min(0.45 * (home - MIN_DELAY_FRAMES));
        if !has_walked && !self.may_move_in_note {
            return;
        }

        // When the tap must go home anyway, the shortest jump has the best chance.
        let longest = clock.frames(LONGEST_IN_NOTE_SECONDS) / cue.span.length_frames;
        let change = if has_walked {
            0.0
        } else {
            (self.planned - self.lateness).clamp(-longest, longest)
        };
        let new_home = cue.span.at(self.lateness + change);
        if !has_walked && (new_home - from).abs() < 0.6 * period {
            // No whole period would bring the tap nearer.
            self.lateness += change;
            self.may_move_in_note = false;
            return;
        }
        let reach = 0.55 * period;
        let distance = (new_home - from)
            .abs()
            .max(period)
            .copysign(new_home - from);
        let to = (from + distance).max(MIN_DELAY_FRAMES + reach + clock.frames(0.002));
        let fade_frames = clock.frames(FADE_SECONDS);
        let is_safe = (to - from).abs() > reach
            && listener.is_steady(from.max(to + reach), from.min(to - reach) - fade_frames)
            && (pitch_played(from, cue) - pitch_played(to, cue)).abs() < MAX_PITCH_STEP_CENTS;
        if !is_safe || !cue.may_search() {
            return;
        }

        let found = listener.best_match(from, to, reach);
        if found.likeness > MIN_LIKENESS
            && found.power_ratio.max(found.power_ratio.recip()) < MAX_POWER_RATIO
        {
            tap.jump(found.jump, found.likeness, fade_frames);
            self.lateness += change;
            self.may_move_in_note &= has_walked;
        } else {
            self.wait_seconds = RETRY_SECONDS;
        }
    }
}

/// The pitch that a head at this delay passes on, once it has cancelled the soloist's vibrato.
fn pitch_played(delay_frames: f32, cue: &Cue) -> f32 {
    let moment = cue.listener.at(delay_frames);
    moment.cents - cue.own_vibrato * moment.vibrato_cents
}
