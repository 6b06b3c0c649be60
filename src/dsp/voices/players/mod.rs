//! What real players have and delayed copies lack, a file for each trait.
//!
//! Most need one clear pitch. Where the audio under a tap has none, they fade out and leave Drift.

mod intonation;
mod lateness;
mod vibrato;

use super::clock::Tick;
use super::cue::Cue;
use super::drift::Drift;
use super::leash::Leash;
use super::taps::{Taps, speed_for};
use crate::dsp::listen::Moment;
use crate::dsp::parts::{LANES, Lanes, Random};
use intonation::Intonation;
use lateness::Lateness;
use vibrato::OwnVibrato;

/// Eight players.
#[derive(Default)]
pub struct Players {
    /// The listener's count for the note that each tap is in.
    notes: [u32; LANES],
    latenesses: [Lateness; LANES],
    homes: Lanes,
    intonation: Intonation,
    vibrato: OwnVibrato,
}

impl Players {
    pub fn enter(&mut self, lane: usize, habit: f32, cue: &Cue, random: &mut Random) {
        self.notes[lane] = cue.listener.latest().note;
        self.intonation.enter(lane, random);
        self.vibrato.enter(lane, random);
        self.latenesses[lane] = Lateness::new(habit, random);
    }

    pub fn lateness(&self, lane: usize) -> f32 {
        self.latenesses[lane].now()
    }

    /// One player takes in what was found about the audio under their tap, and splices if it is time.
    #[inline(always)]
    pub fn attend(
        &mut self,
        lane: usize,
        moment: &Moment,
        taps: &mut Taps,
        habit: f32,
        cue: &Cue,
        random: &mut Random,
    ) {
        // A jump back can lead into an earlier note, which is no onset.
        if moment.note.wrapping_sub(self.notes[lane]).cast_signed() > 0 {
            self.notes[lane] = moment.note;
            self.intonation.begin_note(lane, random);
            self.latenesses[lane].plan(habit, random);
        }
        self.latenesses[lane].splice_if_due(taps, lane, cue);
        self.homes[lane] = self.lateness(lane);
        self.intonation.confidence[lane] = moment.confidence;
        self.vibrato.attend(lane, moment, taps, cue);
    }

    /// Steers the taps, and returns their gains.
    #[inline(always)]
    pub fn steer(
        &mut self,
        taps: &mut Taps,
        drift: &mut Drift,
        tick: &Tick,
        cue: &Cue,
        randoms: &mut [Random; LANES],
    ) -> Lanes {
        let leash = Leash::new(taps.delays_frames(), cue.span.at(self.homes), cue.clock);
        let extent_cents = self.vibrato.soloist_extent_cents;
        let deviations =
            self.intonation
                .deviations(drift, leash.strain(), extent_cents, tick, cue, randoms);
        let cents = cue.cents(deviations) + drift.floating_cents(tick, cue, randoms);
        let speed = leash.limit(speed_for(cents), cue.clock);
        let [swap, leaving_swap] = self.vibrato.swaps_cents(tick, cue, randoms);
        taps.steer(
            [speed + speed_for(swap), speed + speed_for(leaving_swap)],
            tick,
            cue.clock,
        );
        let log_gain = self.vibrato.log_gain(cue);
        1.0 + log_gain * (1.0 + 0.5 * log_gain)
    }
}
