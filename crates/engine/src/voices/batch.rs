//! Eight voices that are processed together, one in each lane of a vector: their taps, the motion
//! that steers them, and their fades in and out.
//!
//! A step has two halves. [`Batch::attend`] goes voice by voice, for what branches: entrances, looking
//! things up and splices. [`Batch::advance`] does the arithmetic on all eight at once.

use super::anchors::{Anchors, Duty};
use super::classic::Leads;
use super::context::Context;
use super::desks::desk;
use super::drift::Drift;
use super::group::Cast;
use super::players::Players;
use super::rows::{ROWS, Rows};
use super::span::Span;
use super::taps::{MOVE_SECONDS, Taps};
use crate::dsp::line::MIN_DELAY_FRAMES;
use crate::dsp::simd::*;
use crate::dsp::{LaneMask, Ramp, STEP, Stream, equal_power, smoothstep};
use crate::song::Chance;
use crate::{MAX_VOICES, Motion};

/// An onset that is found this long before a rest ends belongs to the next phrase.
const ONSET_LEAD_SECONDS: f32 = 0.03;
/// A voice changes row by leaving and coming back. So many of a batch leave at once.
const MOST_MOVING: usize = 2;

/// What a tap was last put down for: the motion, and the homes of the earliest and the latest.
type Homes = (Motion, f32, f32);

pub struct Batch {
    /// Its first voice's number in its group, and among the voices of all the groups.
    first_number: usize,
    first_voice: usize,
    cast: Cast,
    /// For all the traits that release 1.0 had.
    chance: Chance,
    anchors: Anchors,
    /// Each one's usual lateness, from 0 to 1.
    habits: Lanes,
    leads: Leads,
    /// Copies in one polarity pile up in the bass, where their delays hardly matter.
    polarity: Lanes,
    /// Each one's row and desk, those that are behind the first row, and those that should be in another.
    pub rows: [u8; LANES],
    pub desks: [u8; LANES],
    pub behind: LaneMask,
    in_wrong_row: LaneMask,
    wanted_rows: Rows,
    /// Those that sound in this step, and those that are fully in.
    playing: LaneMask,
    seated: LaneMask,
    /// How far each entrance has come, from 0 to 1, and the gain for that now and a step ago.
    entrance: Lanes,
    pub presence: Lanes,
    earlier_presence: Lanes,
    /// The gain that the motion asks for, slew-limited, and the fade of an early release. Then the
    /// tap's own gain, and its change a step.
    slewed_gain: Lanes,
    fade: Lanes,
    gain: Lanes,
    gain_change: Lanes,
    pub taps: Taps,
    homes: [Homes; LANES],
    drift: Drift,
    players: Players,
}

impl Batch {
    pub fn new(cast: Cast, first_number: usize) -> Self {
        // The signs of Rudin and Shapiro, of which any first few have a nearly flat spectrum.
        let sign = |voice: usize| 1.0 - 2.0 * ((voice & (voice >> 1)).count_ones() % 2) as f32;
        Self {
            first_number,
            first_voice: cast.seed * MAX_VOICES + first_number,
            cast,
            chance: Chance::default(),
            anchors: Anchors::default(),
            habits: Lanes::ZERO,
            leads: Leads::from_voice(first_number),
            polarity: Lanes(std::array::from_fn(|lane| sign(first_number + lane))),
            rows: [0; _],
            desks: [0; _],
            behind: LaneMask(0),
            in_wrong_row: LaneMask(0),
            wanted_rows: Rows::ALL_IN_FRONT,
            playing: LaneMask(0),
            seated: LaneMask(0),
            entrance: Lanes::ZERO,
            presence: Lanes::ZERO,
            earlier_presence: Lanes::ZERO,
            slewed_gain: Lanes::ZERO,
            fade: Lanes::ZERO,
            gain: Lanes::ZERO,
            gain_change: Lanes::ZERO,
            taps: Taps::default(),
            homes: [(Motion::Drift, 0.0, 0.0); _],
            drift: Drift::default(),
            players: Players::default(),
        }
    }

    /// Changes what the voices draw from now on. A tap that is playing goes on from where it is.
    pub fn begin_take(&mut self, take: u32) {
        self.players.begin_take(take, self.first_voice);
        self.chance = Chance::new(take, Stream::Voice, self.first_voice);
        for lane in 0..LANES {
            // Steps of the golden ratio spread any first few evenly, and the jitter keeps the
            // spacing from being regular enough to make a comb. The first voice is in the middle.
            let number = self.first_number + lane;
            let even = (self.cast.first_habit + 0.618_034 * number as f32).fract();
            let jitter = if number == 0 {
                0.0
            } else {
                self.chance.at_start(lane).between(-0.025, 0.025)
            };
            self.habits[lane] = 0.025 + 0.95 * even + jitter;
        }
    }

    pub fn reset(&mut self) {
        (self.playing, self.seated) = (LaneMask(0), LaneMask(0));
        (self.entrance, self.presence) = (Lanes::ZERO, Lanes::ZERO);
    }

    pub fn line_up(&mut self, rows: Rows) {
        self.wanted_rows = rows;
        for lane in 0..LANES {
            self.in_wrong_row.set(
                lane,
                rows.row(self.first_number + lane) != usize::from(self.rows[lane]),
            );
        }
    }

    #[inline(always)]
    pub fn is_on_stage(&self) -> bool {
        !self.playing.is_empty()
    }

    pub fn detune_cents(&self, lane: usize, motion: Motion) -> f32 {
        self.taps.cents(lane)
            + f32::from(motion == Motion::Players) * self.players.cancelled_cents(lane)
    }

    /// Moves those that are `wanted` onto the stage by `pace`, and the others off it, and prepares
    /// those whose turn it is for steering.
    #[inline(always)]
    pub fn attend(&mut self, mut wanted: LaneMask, pace: f32, turns: LaneMask, context: &Context) {
        self.earlier_presence = self.presence;
        for lane in self.in_wrong_row.and(self.playing).take(MOST_MOVING) {
            wanted.set(lane, false);
        }
        if self.playing != wanted || self.seated != wanted {
            self.come_and_go(wanted, pace, context);
        }
        for lane in turns.and(self.playing) {
            if context.clock.motion == Motion::Classic {
                self.homes[lane].0 = Motion::Classic;
                self.taps.let_go(lane);
                continue;
            }
            self.follow_settings(lane, context);
            if let Some(duty) = self.anchors.duty(lane, &mut self.taps, context) {
                self.take_rest(lane, duty, context);
            }
            let delay_frames = self.taps.delay_frames(lane);
            self.drift.flux[lane] = context.findings.articulation.at(delay_frames).flux;
            if context.clock.motion == Motion::Players {
                let habit = (self.habits[lane], self.span(lane, context));
                let moment = context.findings.pitch.at(delay_frames);
                self.players.attend(
                    lane,
                    moment,
                    &mut self.taps,
                    habit,
                    context,
                    &mut self.chance,
                );
            }
        }
    }

    #[inline(never)]
    fn take_rest(&mut self, lane: usize, duty: Duty, context: &Context) {
        let habit = self.habits[lane];
        match duty {
            Duty::Anchor(time) => {
                let home_frames = match context.clock.motion {
                    Motion::Players => self.span(lane, context).at(Players::first_lateness(
                        lane,
                        habit,
                        &mut self.chance,
                        &time,
                    )
                    .now()),
                    _ => context.spans[0].at(habit),
                };
                self.anchors
                    .drop_at(lane, home_frames, &time, &mut self.taps, context);
            }
            Duty::BeginPhrase(time) | Duty::GoOn(time) => {
                let moment = context
                    .findings
                    .pitch
                    .at(self.taps.delay_frames(lane) + context.clock.frames(ONSET_LEAD_SECONDS));
                self.drift
                    .enter(lane, context.rate_hz, &mut self.chance, &time);
                self.players
                    .begin_phrase(lane, habit, moment, &mut self.chance, &time);
                if matches!(duty, Duty::GoOn(_)) {
                    self.players.go_on_from(
                        lane,
                        self.taps.delay_frames(lane),
                        self.span(lane, context),
                    );
                }
            }
        }
    }

    #[inline(never)]
    fn come_and_go(&mut self, wanted: LaneMask, pace: f32, context: &Context) {
        for lane in 0..LANES {
            let is_wanted = wanted.has(lane);
            self.playing
                .set(lane, is_wanted || self.presence[lane] > 0.0);
            if is_wanted && self.entrance[lane] == 0.0 {
                self.enter(lane, context);
                // At the very start there is nothing to fade in from.
                self.earlier_presence[lane] = f32::from(pace >= 1.0);
            }
            let entrance =
                (self.entrance[lane] + if is_wanted { pace } else { -pace }).clamp(0.0, 1.0);
            self.entrance[lane] = entrance;
            self.presence[lane] = equal_power(smoothstep(entrance));
            self.seated.set(lane, entrance == 1.0);
        }
    }

    fn enter(&mut self, lane: usize, context: &Context) {
        let number = self.first_number + lane;
        let row = self.wanted_rows.row(number);
        (self.rows[lane], self.desks[lane]) = (row as u8, desk(&self.cast, number, row) as u8);
        self.behind.set(lane, row > 0);
        self.in_wrong_row.set(lane, false);

        (
            self.slewed_gain[lane],
            self.gain[lane],
            self.gain_change[lane],
        ) = (1.0, 1.0, 0.0);
        self.fade[lane] = 1.0;
        self.drift
            .enter(lane, context.rate_hz, &mut self.chance, context.time);
        self.players
            .enter(lane, self.habits[lane], context, &mut self.chance);
        self.taps.put_down(lane, self.home_frames(lane, context));
        self.homes[lane] = self.wanted_homes(lane, context);
    }

    /// Steers those whose turn it is, and plots every tap's path over the coming step.
    #[inline(always)]
    pub fn advance<S: Simd>(
        &mut self,
        simd: S,
        turns: LaneMask,
        group_gain: Ramp,
        context: &Context,
    ) {
        let tick = context.clock.tick(turns.and(self.playing), context.time);
        if !tick.due.is_empty() {
            let (taps, chance) = (&mut self.taps, &mut self.chance);
            // Under the other motions, what is left of a fade goes as gently as a cross-fade.
            let (mut gain, mut fade) = (Lanes::from(1.0), self.fade);
            fade.follow(1.0, tick.share(0.5 * MOVE_SECONDS));
            match context.clock.motion {
                Motion::Players => {
                    [gain, fade] = self
                        .players
                        .steer(taps, &mut self.drift, &tick, context, chance)
                }
                Motion::Drift => self.drift.steer(taps, self.habits, &tick, context, chance),
                Motion::Classic => {
                    let centres_frames = context.spans[0].at(self.habits);
                    for lane in
                        context
                            .sweep
                            .steer(taps, centres_frames, &self.leads, &tick, context.clock)
                    {
                        if context.may_search() {
                            self.move_home(lane, 0.0, context);
                        }
                    }
                }
            }
            // No faster than a deep swing of loudness, so that the step at a splice is smooth.
            let most = 15.0 * tick.seconds;
            self.slewed_gain += (gain - self.slewed_gain).clamp(-most, most) * tick.is_due;
            self.fade = tick.choose(fade, self.fade);
            let change =
                (self.slewed_gain * fade - self.gain) * context.clock.ticks_per_frame * STEP as f32;
            self.gain_change = tick.choose(change, self.gain_change);
        }
        let from = self.earlier_presence * self.gain * self.polarity;
        self.gain += self.gain_change * self.playing.ones();
        let to = self.presence * self.gain * self.polarity;
        self.taps.advance(
            simd,
            self.playing,
            [from * group_gain.from, to * group_gain.to],
        );
    }

    /// Where the settings want a tap.
    fn home_frames(&self, lane: usize, context: &Context) -> f32 {
        let usual_frames = context.spans[0].at(self.habits[lane]);
        match context.clock.motion {
            Motion::Players => self.span(lane, context).at(self.players.lateness(lane)),
            Motion::Drift => usual_frames,
            Motion::Classic => usual_frames + context.sweep.offsets_frames(&self.leads)[lane],
        }
    }

    /// Cross-fades to a new home when a setting has moved it. Sliding there would be a swoop.
    #[inline(always)]
    fn follow_settings(&mut self, lane: usize, context: &Context) {
        let (wanted, (motion, first, last)) = (self.wanted_homes(lane, context), self.homes[lane]);
        let has_moved = motion != wanted.0
            || (first - wanted.1).abs() + (last - wanted.2).abs() > context.clock.frames(0.002);
        if has_moved && !self.taps.jumping().has(lane) && context.may_search() {
            self.players.come_back(lane);
            // Half a period of 200 Hz: room enough to land in phase on most notes.
            self.move_home(lane, context.clock.frames(0.0025), context);
            self.homes[lane] = wanted;
            if motion != wanted.0 {
                self.players.resume(lane, context);
            }
        }
    }

    #[inline(never)]
    fn move_home(&mut self, lane: usize, reach_frames: f32, context: &Context) {
        let from = self.taps.delay_frames(lane);
        let to = self
            .home_frames(lane, context)
            .max(MIN_DELAY_FRAMES + reach_frames);
        let period_frames = context.findings.pitch.period_frames(from);
        let found = (context.findings.waveform).best_match([from, to], reach_frames, period_frames);
        self.taps.jump(
            lane,
            found.jump,
            found.correlation,
            context.clock.frames(MOVE_SECONDS),
        );
    }

    #[inline(always)]
    fn span(&self, lane: usize, context: &Context) -> Span {
        context.spans[usize::from(self.rows[lane]) % ROWS]
    }

    #[inline(always)]
    fn wanted_homes(&self, lane: usize, context: &Context) -> Homes {
        let span = self.span(lane, context);
        (context.clock.motion, span.at(0.0), span.at(1.0))
    }
}
