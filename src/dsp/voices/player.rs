//! What a real player has and a delayed copy lacks: their own intonation, timing and vibrato.
//!
//! Each of these needs one clear pitch. Where the audio under the tap has none, they fade out and
//! leave Drift.

use super::cue::Cue;
use super::drift::{Drift, Leash, SD_PER_MAX, Wobble, to_cents};
use super::splice;
use super::tap::{Tap, speed_for};
use crate::dsp::parts::{Random, smoothstep};
use std::f32::consts::TAU;

/// How the SD of the detuning is shared out. The squares add up to a little over 1, because
/// smoothing takes some away.
const HELD_SHARE: f32 = 0.75;
const WANDER_SHARE: f32 = 0.58;
const FLUTTER_SHARE: f32 = 0.48;
const WANDER_HZ: f32 = 1.0;
/// A long note is tuned afresh about as often as a player breathes or changes bow.
const RETUNING_HZ: f32 = 0.2;

/// Lateness runs from 0 to 1 across Time Spread, and the habits fill all of it. At 80 ms the
/// section scatters by an SD of 24 ms; real players do by 17 to 35.
const HABIT_SHARE: f32 = 1.15;
const LATENESS_SD: f32 = 0.15;

#[derive(Clone, Copy, Default)]
pub struct Player {
    /// The listener's count for the note that the tap is in.
    note: u32,
    /// From 0 to 1: how far the audio under the tap has a pitch to hold.
    pitched: f32,
    /// This note's offset in standard deviations, and the glide to it.
    intonation: Wobble,
    held: f32,
    wander: Wobble,
    vibrato: OwnVibrato,
    timing: splice::Timing,
}

impl Player {
    pub fn new(habit: f32, note: u32, random: &mut Random) -> Self {
        let intonation = Wobble::fresh(random);
        Self {
            note,
            pitched: 0.0,
            intonation,
            held: intonation.value(),
            wander: Wobble::new(random),
            vibrato: OwnVibrato::new(random),
            timing: splice::Timing::new(draw_lateness(habit, random)),
        }
    }

    #[inline]
    pub fn lateness(&self) -> f32 {
        self.timing.lateness()
    }

    /// Steers the tap, and returns the gain that evens out the soloist's tremolo.
    #[inline]
    pub fn steer(
        &mut self,
        tap: &mut Tap,
        drift: &mut Drift,
        habit: f32,
        cue: &Cue,
        random: &mut Random,
    ) -> f32 {
        let (clock, listener) = (cue.clock, cue.listener);
        let moment = listener.at(tap.head.delay_frames());
        // A jump back can lead into an earlier note, which is no onset.
        if moment.note.wrapping_sub(self.note).cast_signed() > 0 {
            self.note = moment.note;
            self.intonation = Wobble::fresh(random);
            self.timing.plan(draw_lateness(habit, random));
        }
        self.timing.splice_if_due(tap, cue);

        self.pitched += clock.follow(0.03) * (moment.confidence - self.pitched);
        let intonation = self.intonation.tick(RETUNING_HZ, clock, random);
        self.held += clock.follow(0.03) * (intonation - self.held);
        let leash = Leash::new(tap.head.delay_frames(), cue.span.at(self.lateness()), clock);
        let strain = leash.strain();
        // A splice is due well before the leash is tight. If none was possible, give way to Drift.
        let holding = self.pitched * smoothstep(3.0 * (1.0 - strain.abs()));
        let wobble = drift.wobble(cue, random);
        let wander = self.wander.tick(WANDER_HZ, clock, random);
        // A vibrato is the regular form of a player's flutter, and takes its place.
        let vibrato_share =
            moment.extent_cents / (SD_PER_MAX * cue.max_detune_cents + f32::EPSILON);
        let flutter_share = (FLUTTER_SHARE.powi(2) - 0.5 * vibrato_share.powi(2))
            .max(0.0)
            .sqrt();
        let own = HELD_SHARE * self.held + WANDER_SHARE * wander + flutter_share * wobble;
        let deviations = holding * own + (1.0 - holding) * (wobble + strain);
        let cents =
            to_cents(deviations, cue) + drift.floating_cents(wobble, moment.flux, cue, random);

        let speed = leash.limit(speed_for(cents), clock);
        let vibrato_cents = self.vibrato.tick(moment.extent_cents, cue, random);
        let tick_frames = clock.frames(clock.tick_seconds);
        // Each head cancels the vibrato that it will be reading by the next tick, so during a
        // splice the two agree in pitch.
        tap.steer(clock, |delay_frames| {
            let swap_cents = vibrato_cents - listener.swing_at(delay_frames - tick_frames).0;
            speed + speed_for(cue.own_vibrato * swap_cents)
        });
        let log_gain =
            -cue.own_vibrato * listener.swing_at(tap.head.delay_frames() - tick_frames).1;
        1.0 + log_gain * (1.0 + 0.5 * log_gain)
    }
}

fn draw_lateness(habit: f32, random: &mut Random) -> f32 {
    let lateness = 0.5 + HABIT_SHARE * (habit - 0.5) + LATENESS_SD * random.normal();
    // Reflect at the ends, since clipping would pile voices up there.
    (1.0 - (1.0 - lateness.abs()).abs()).clamp(0.0, 1.0)
}

#[derive(Clone, Copy, Default)]
struct OwnVibrato {
    /// The phase, as a point that turns on the unit circle.
    sine: f32,
    cosine: f32,
    usual_hz: f32,
    pace: Wobble,
    extent_ratio: f32,
    extent_cents: f32,
}

impl OwnVibrato {
    fn new(random: &mut Random) -> Self {
        let (sine, cosine) = (TAU * random.share()).sin_cos();
        Self {
            sine,
            cosine,
            usual_hz: random.between(4.95, 6.35),
            pace: Wobble::new(random),
            extent_ratio: random.between(0.5, 1.1),
            extent_cents: 0.0,
        }
    }

    #[inline]
    fn tick(&mut self, soloist_extent_cents: f32, cue: &Cue, random: &mut Random) -> f32 {
        let hz = (self.usual_hz + 0.25 * self.pace.tick(1.3, cue.clock, random)).clamp(4.8, 6.5);
        // This order of updates (the "magic circle") neither grows nor decays.
        let turn = TAU * hz * cue.clock.tick_seconds;
        self.sine += turn * self.cosine;
        self.cosine -= turn * self.sine;
        self.extent_cents += cue.clock.follow(0.01) * (soloist_extent_cents - self.extent_cents);
        self.extent_ratio * self.extent_cents * self.sine
    }
}
