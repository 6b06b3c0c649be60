//! What real players have and delayed copies lack, a file for each trait.
//!
//! Most need one clear pitch. Where the audio under a tap has none, they fade out and leave Drift.

mod bound;
mod intonation;
mod landing;
mod lateness;
mod release;
mod rhythm;
mod slides;
mod swell;
mod vibrato;
mod wavering;

pub use swell::{SINGING_SECONDS, SWELL};

use super::clock::Tick;
use super::context::Context;
use super::drift::Drift;
use super::leash::Leash;
use super::span::Span;
use super::taps::Taps;
use crate::dsp::{LANES, Lanes, Stream};
use crate::listen::PitchMoment;
use crate::song::{Chance, Draw, Time};
use bound::Bound;
use intonation::Intonation;
use landing::Landing;
use lateness::Lateness;
use release::Release;
use rhythm::Rhythm;
use slides::Slides;
use swell::Swell;
use vibrato::OwnVibrato;
use wavering::Wavering;

/// Eight players.
#[derive(Default)]
pub struct Players {
    /// The listener's count for the note that each tap is in.
    notes: [u32; LANES],
    latenesses: [Lateness; LANES],
    rhythms: [Rhythm; LANES],
    homes_frames: Lanes,
    periods_frames: Lanes,
    intonation: Intonation,
    vibrato: OwnVibrato,
    bound: Bound,
    /// The traits of Own Phrasing, each with its own chance.
    wavering: Wavering,
    slides: Slides,
    landing: Landing,
    swell: Swell,
    release: Release,
}

impl Players {
    /// Changes what the traits draw from now on.
    pub fn begin_take(&mut self, take: u32, first_voice: usize) {
        self.wavering.chance = Chance::new(take, Stream::Wavering, first_voice);
        self.slides.chance = Chance::new(take, Stream::Slides, first_voice);
        self.landing.chance = Chance::new(take, Stream::Landing, first_voice);
        self.swell.chance = Chance::new(take, Stream::Swell, first_voice);
        self.release.chance = Chance::new(take, Stream::Release, first_voice);
        for (voice, rhythm) in (first_voice..).zip(&mut self.rhythms) {
            rhythm.begin_take(take, voice);
        }
    }

    pub fn enter(&mut self, lane: usize, habit: f32, context: &Context, chance: &mut Chance) {
        self.begin_phrase(
            lane,
            habit,
            context.findings.pitch.latest(),
            chance,
            context.time,
        );
        self.swell.enter(lane, context.time);
        self.resume(lane, context);
    }

    /// Starts everything afresh that moves the tap. `moment` is the one before the player's first note.
    pub fn begin_phrase(
        &mut self,
        lane: usize,
        habit: f32,
        moment: &PitchMoment,
        chance: &mut Chance,
        time: &Time,
    ) {
        self.notes[lane] = moment.note;
        self.intonation.enter(lane, chance, time);
        self.vibrato.enter(lane, chance, time);
        self.latenesses[lane] = Self::first_lateness(lane, habit, chance, time);
        self.wavering.enter(lane, time);
        self.slides.enter(lane, time);
        self.landing.enter(lane);
        self.rhythms[lane].begin_phrase();
    }

    /// Call after [`Players::begin_phrase`] if the rest was only a consonant, and left the tap here.
    pub fn go_on_from(&mut self, lane: usize, delay_frames: f32, span: Span) {
        let lateness = &mut self.latenesses[lane];
        lateness.span = span;
        lateness.move_to(delay_frames);
        lateness.come_back();
        self.landing.go_on(lane);
    }

    /// That with which a player begins a phrase.
    pub fn first_lateness(lane: usize, habit: f32, chance: &mut Chance, time: &Time) -> Lateness {
        Lateness::new(habit, chance.of_event(lane, Draw::Lateness, time))
    }

    /// Call when a voice that is playing turns to this motion.
    pub fn resume(&mut self, lane: usize, context: &Context) {
        self.release.enter(lane, context);
        self.rhythms[lane].enter(context);
    }

    /// Call when a setting has moved the homes.
    pub fn come_back(&mut self, lane: usize) {
        self.latenesses[lane].come_back();
    }

    pub fn lateness(&self, lane: usize) -> f32 {
        self.latenesses[lane].now()
    }

    pub fn cancelled_cents(&self, lane: usize) -> f32 {
        self.vibrato.cancelled_cents[lane]
    }

    /// One player takes in what was found about the audio under their tap, and splices if it is time.
    #[inline(always)]
    pub fn attend(
        &mut self,
        lane: usize,
        moment: &PitchMoment,
        taps: &mut Taps,
        (habit, span): (f32, Span),
        context: &Context,
        chance: &mut Chance,
    ) {
        (self.latenesses[lane].habit, self.latenesses[lane].span) = (habit, span);
        self.periods_frames[lane] = context
            .findings
            .pitch
            .period_frames(taps.delay_frames(lane));
        // A jump back can lead into an earlier note, which is no onset.
        if moment.note.wrapping_sub(self.notes[lane]).cast_signed() > 0 {
            self.notes[lane] = moment.note;
            self.intonation.begin_note(lane, chance, context.time);
            self.latenesses[lane].plan(chance.of_event(lane, Draw::NextLateness, context.time));
            if context.phrasing > 0.0 {
                self.landing.begin_note(lane, context);
            }
        }
        if context.phrasing > 0.0 {
            self.slides
                .attend(lane, moment, taps.delay_frames(lane), context);
            self.release
                .attend(lane, &mut self.latenesses[lane], taps, context);
        }
        let lateness = &mut self.latenesses[lane];
        if !(context.rhythm > 0.0 && self.rhythms[lane].attend(lane, lateness, taps, context)) {
            lateness.splice_if_due(taps, lane, context);
        }
        self.homes_frames[lane] = self.latenesses[lane].span.at(self.lateness(lane));
        self.intonation.confidence[lane] = moment.confidence;
        self.vibrato.soloist_extent_cents[lane] = moment.swing(context.own_pitch).extent_cents;
        self.attend_head(0, lane, taps.delay_frames(lane), context);
        if taps.jumping().has(lane) {
            self.attend_head(1, lane, taps.leaving_frames(lane), context);
        }
    }

    /// Each head cancels the vibrato that it will be reading by the next tick, so during a splice
    /// the two agree in pitch.
    #[inline(always)]
    fn attend_head(&mut self, head: usize, lane: usize, delay_frames: f32, context: &Context) {
        let next_frames = delay_frames - context.clock.frames(context.clock.tick_seconds);
        let (swing, loudness_swing) = context
            .findings
            .pitch
            .swing_at(next_frames, context.own_pitch);
        self.vibrato.attend(head, lane, &swing, loudness_swing);
        self.bound.attend(head, lane, &swing);
    }

    /// Steers the taps. Returns their gains, and the quicker fades of those that leave a note early.
    #[inline(always)]
    pub fn steer(
        &mut self,
        taps: &mut Taps,
        drift: &mut Drift,
        tick: &Tick,
        context: &Context,
        chance: &mut Chance,
    ) -> [Lanes; 2] {
        let leash = Leash::new(
            taps.delays_frames(),
            self.homes_frames,
            self.periods_frames,
            context.clock,
        );
        let extent_cents = self.vibrato.soloist_extent_cents;
        let mut deviations =
            self.intonation
                .deviations(drift, leash.strain(), extent_cents, tick, context, chance);
        let (mut log_gain, mut fade) = (self.vibrato.log_gain(context), Lanes::from(1.0));
        let mut slide_cents = Lanes::ZERO;
        let mut irregularity = (Lanes::ZERO, Lanes::from(1.0));
        if context.phrasing > 0.0 {
            deviations = self.landing.shape(deviations, tick, context);
            irregularity = self.wavering.tick(context.own_pitch, extent_cents, tick);
            slide_cents = self.slides.cents(tick, context);
            log_gain += self
                .swell
                .log_gain(self.intonation.confidence, tick, context);
            fade.follow(self.release.gain(tick), context.own_pitch);
        }
        let cents = context.cents(deviations) + drift.floating_cents(tick, context, chance);
        let [swap, leaving_swap] = self
            .vibrato
            .swaps_cents(irregularity, tick, context, chance);
        let movements = [swap + slide_cents, leaving_swap + slide_cents];
        taps.steer(
            self.bound.speeds(cents, movements, &leash, context),
            tick,
            context.clock,
        );
        [1.0 + log_gain * (1.0 + 0.5 * log_gain), fade]
    }
}

#[cfg(test)]
mod string_tests;
#[cfg(test)]
mod tests;
