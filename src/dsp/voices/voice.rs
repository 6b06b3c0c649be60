//! One member of the section: a tap, the motion that steers it, and its entrances and exits.

use super::MOVE_SECONDS;
use super::classic::Phase;
use super::cue::Cue;
use super::desks::DESKS;
use super::drift::{Drift, Leash, to_cents};
use super::line::{MIN_DELAY_FRAMES, Read};
use super::player::Player;
use super::tap::{Tap, speed_for};
use crate::dsp::Motion;
use crate::dsp::parts::{Ramp, Random, STEP, Stream, equal_power, smoothstep};

pub struct Voice {
    index: usize,
    random: Random,
    /// Its usual lateness, from 0 to 1.
    habit: f32,
    phase: Phase,
    /// Copies in one polarity pile up in the bass, where their delays hardly matter.
    polarity: f32,
    /// How far its entrance has come, from 0 to 1, and the gain for that.
    entrance: f32,
    gain: f32,
    /// The gain that its motion asks for, and the change in that a step.
    level: f32,
    level_change: f32,
    tap: Tap,
    /// What the tap was last placed for: the motion, and the homes of the earliest and latest.
    placed_for: (Motion, f32, f32),
    drift: Drift,
    player: Player,
}

impl Voice {
    pub fn new(index: usize, take: u32) -> Self {
        // The signs of Rudin and Shapiro, of which any first few have a nearly flat spectrum.
        let is_flipped = (index & (index >> 1)).count_ones() % 2 == 1;
        let mut voice = Self {
            index,
            random: Random::new(take, Stream::Voice, index),
            habit: 0.5,
            phase: Phase::of_voice(index),
            polarity: if is_flipped { -1.0 } else { 1.0 },
            entrance: 0.0,
            gain: 0.0,
            level: 1.0,
            level_change: 0.0,
            tap: Tap::default(),
            placed_for: (Motion::Drift, 0.0, 0.0),
            drift: Drift::default(),
            player: Player::default(),
        };
        voice.begin_take(take);
        voice
    }

    /// Changes what the voice draws from now on. A tap that is playing goes on from where it is.
    pub fn begin_take(&mut self, take: u32) {
        self.random = Random::new(take, Stream::Voice, self.index);
        // Steps of the golden ratio spread any first few evenly, and the jitter keeps the spacing
        // from being regular enough to make a comb. The first voice is in the middle.
        let even = (0.5 + 0.618_034 * self.index as f32).fract();
        let jitter = if self.index == 0 {
            0.0
        } else {
            self.random.between(-0.025, 0.025)
        };
        self.habit = 0.025 + 0.95 * even + jitter;
    }

    #[inline]
    pub fn gain(&self) -> f32 {
        self.gain
    }

    #[inline]
    pub fn desk(&self) -> usize {
        self.index % DESKS
    }

    pub fn tap(&self) -> &Tap {
        &self.tap
    }

    /// Leaves at once; for when nothing is being heard anyway.
    pub fn leave(&mut self) {
        (self.entrance, self.gain) = (0.0, 0.0);
    }

    /// Moves `change` further onto the stage, or off it, and hands over what to read for the step.
    #[inline]
    pub fn play(&mut self, change: f32, is_tick: bool, cue: &Cue, read: impl FnMut(Read)) {
        if self.entrance == 0.0 {
            self.enter(cue);
            // At the very start there is nothing to fade in from.
            self.gain = if change >= 1.0 { 1.0 } else { 0.0 };
        }
        if is_tick {
            // No faster than a deep tremolo, so that the step at a splice is smooth.
            let most = 15.0 * cue.clock.tick_seconds;
            let change = (self.steer(cue) - self.level).max(-most).min(most);
            self.level_change = change * cue.clock.ticks_per_frame * STEP as f32;
        }
        let from = self.gain * self.level * self.polarity;
        if self.entrance < 1.0 || change < 0.0 {
            self.entrance = (self.entrance + change).clamp(0.0, 1.0);
            self.gain = equal_power(smoothstep(self.entrance));
        }
        self.level += self.level_change;
        let to = self.gain * self.level * self.polarity;
        self.tap.advance(Ramp { from, to }, self.desk() as u8, read);
    }

    #[inline(never)]
    fn enter(&mut self, cue: &Cue) {
        (self.level, self.level_change) = (1.0, 0.0);
        self.drift = Drift::new(&mut self.random);
        self.player = Player::new(self.habit, cue.listener.latest().note, &mut self.random);
        self.tap = Tap::at(self.place_frames(cue));
        self.placed_for = (cue.motion, cue.span.at(0.0), cue.span.at(1.0));
    }

    /// Where the settings want the tap.
    fn place_frames(&self, cue: &Cue) -> f32 {
        match cue.motion {
            Motion::Players => cue.span.at(self.player.lateness()),
            Motion::Drift => cue.span.at(self.habit),
            Motion::Classic => cue.span.at(self.habit) + cue.sweep.offset_frames(self.phase),
        }
    }

    /// Steers the tap, and returns the level to play at.
    #[inline]
    fn steer(&mut self, cue: &Cue) -> f32 {
        match cue.motion {
            Motion::Players => {
                self.follow_settings(cue);
                return self.player.steer(
                    &mut self.tap,
                    &mut self.drift,
                    self.habit,
                    cue,
                    &mut self.random,
                );
            }
            Motion::Drift => {
                self.follow_settings(cue);
                let delay_frames = self.tap.head.delay_frames();
                let leash = Leash::new(delay_frames, cue.span.at(self.habit), cue.clock);
                let wobble = self.drift.wobble(cue, &mut self.random);
                let flux = cue.listener.at(delay_frames).flux;
                let floating_cents = self
                    .drift
                    .floating_cents(wobble, flux, cue, &mut self.random);
                let speed = leash.limit(
                    speed_for(to_cents(wobble + leash.strain(), cue) + floating_cents),
                    cue.clock,
                );
                self.tap.steer(cue.clock, |_| speed);
            }
            Motion::Classic => {
                self.placed_for.0 = Motion::Classic;
                let centre_frames = cue.span.at(self.habit);
                let astray = cue
                    .sweep
                    .steer(&mut self.tap, centre_frames, self.phase, cue.clock);
                if astray.is_some() && cue.may_search() {
                    self.move_to_place(0.0, cue);
                }
            }
        }
        1.0
    }

    /// Cross-fades to a new home when a setting has moved it. Sliding there would be a swoop.
    #[inline]
    fn follow_settings(&mut self, cue: &Cue) {
        let wanted = (cue.motion, cue.span.at(0.0), cue.span.at(1.0));
        let (motion, first, last) = self.placed_for;
        let has_moved = motion != wanted.0
            || (first - wanted.1).abs() + (last - wanted.2).abs() > cue.clock.frames(0.002);
        if has_moved && !self.tap.is_jumping() && cue.may_search() {
            // Half a period of 200 Hz: room enough to land in phase on most notes.
            self.move_to_place(cue.clock.frames(0.0025), cue);
            self.placed_for = wanted;
        }
    }

    #[inline(never)]
    fn move_to_place(&mut self, reach_frames: f32, cue: &Cue) {
        let from = self.tap.head.delay_frames();
        let to = self.place_frames(cue).max(MIN_DELAY_FRAMES + reach_frames);
        let found = cue.listener.best_match(from, to, reach_frames);
        self.tap
            .jump(found.jump, found.likeness, cue.clock.frames(MOVE_SECONDS));
    }
}
