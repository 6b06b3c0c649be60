//! The section as separate voices: taps on one delay line, each steered by a motion.
//!
//! ```text
//! line ─▶ voice (tap, steered by drift, classic or player) ─▶ desk ─▶ timbre ─▶ seat
//! ```

mod classic;
mod cue;
mod desks;
mod drift;
mod feedback;
mod line;
mod player;
mod splice;
mod tap;
mod timbre;
mod voice;

use super::listen::Listener;
use super::mixer::Fader;
use super::parts::simd::{LANES, Level};
use super::parts::{Block, Glide, Ramp, STEP, Source};
use super::{Id, MAX_VOICES, Motion, ON_BEAT_SECONDS, Settings, Timing, VoiceView};
use classic::Sweep;
use cue::{Clock, Cue, Span};
use desks::{DESKS, Desks};
use feedback::Feedback;
use line::{Line, Read};
use timbre::Timbre;
use voice::Voice;

/// The latest home under On Beat, with room to wander.
const MAX_DELAY_SECONDS: f32 = 0.26;
/// The cross-fade to a place that a setting has moved.
const MOVE_SECONDS: f32 = 0.04;
/// Quick enough to land on a beat, slow enough not to click on a low cello note.
const ENTRANCE_SECONDS: f32 = 0.06;
const SEARCHES_PER_STEP: u32 = 3;

pub struct Voices {
    level: Level,
    /// The motion that the clock is set for.
    motion: Motion,
    clock: Clock,
    /// The mid and the side.
    lines: [Line; 2],
    has_used_side: bool,
    feedback: Feedback,
    sweep: Sweep,
    voices: Box<[Voice; MAX_VOICES]>,
    /// No voice from this one on is sounding.
    on_stage: usize,
    /// A voice reads twice while it jumps.
    reads: Box<[Read; 2 * MAX_VOICES]>,
    /// What each desk plays in one channel of the present step.
    sounds: Box<[Block; DESKS]>,
    desks: Desks,
    /// The desks that are sounding, and the steps that the last of them still needs to ring out.
    desks_in_use: usize,
    steps_to_ring: u32,
    timbre: Timbre,
    max_detune: Glide,
    own_vibrato: Glide,
    /// Counts steps since the voices last rested.
    step: usize,
}

impl Voices {
    pub fn new(sample_rate: f32, level: Level) -> Self {
        let clock = Clock::new(sample_rate, Motion::Players);
        Self {
            level,
            motion: Motion::Players,
            clock,
            lines: std::array::from_fn(|_| Line::new(clock.max_delay_frames as usize + STEP)),
            has_used_side: false,
            feedback: Feedback::new(sample_rate),
            sweep: Sweep::default(),
            voices: Box::new(std::array::from_fn(|index| Voice::new(index, 0))),
            on_stage: 0,
            reads: Box::new([Read::default(); _]),
            sounds: Box::new([Block::SILENCE; _]),
            desks: Desks::new(),
            desks_in_use: 0,
            steps_to_ring: 0,
            timbre: Timbre::new(sample_rate),
            max_detune: Glide::new(sample_rate),
            own_vibrato: Glide::new(sample_rate),
            step: 0,
        }
    }

    pub fn tail_seconds(settings: &Settings) -> f32 {
        // The rest is for the timbre filters and a fading voice.
        MAX_DELAY_SECONDS + 0.1 + Feedback::tail_seconds(feedback_amount(settings))
    }

    pub fn begin_take(&mut self, take: u32) {
        self.voices
            .iter_mut()
            .for_each(|voice| voice.begin_take(take));
        self.timbre.begin_take(take);
    }

    pub fn clear(&mut self) {
        self.lines[..=usize::from(self.has_used_side)]
            .iter_mut()
            .for_each(Line::clear);
        self.has_used_side = false;
        self.sweep = Sweep::default();
        self.feedback.clear();
        self.leave();
    }

    /// Call in every step, playing or not. The line is cheap to keep, and lets the voices come
    /// back at once with the present sound instead of after their delay.
    pub fn record(&mut self, source: &Source) {
        self.has_used_side |= source.side.is_some();
        for (channel, block, _) in source.channels() {
            self.feedback
                .write(self.level, channel, block, &mut self.lines[channel]);
        }
    }

    /// Call instead of [`Voices::play`] in a step where they are faded out.
    pub fn rest(&mut self, settings: &Settings, source: &Source) {
        self.leave();
        // Cutting the loop would leave an edge in the line.
        self.feed_back(0.0, settings, source);
    }

    fn leave(&mut self) {
        if std::mem::take(&mut self.step) > 0 {
            self.voices.iter_mut().for_each(Voice::leave);
            self.timbre.clear();
            self.max_detune.forget();
            self.own_vibrato.forget();
            self.desks_in_use = 0;
        }
    }

    /// Adds the coming step to `output`.
    pub fn play(
        &mut self,
        settings: &Settings,
        listener: &Listener,
        source: &Source,
        fader: Fader,
        output: &mut [Block; 2],
    ) {
        let Fader { gain, width } = fader;
        let (desk_powers, reads) = self.move_voices(settings, listener);
        self.feed_back(feedback_amount(settings), settings, source);
        self.desks.arrange(width, &desk_powers, self.step == 0);
        self.count_desks(&desk_powers);
        let is_players = settings.motion() == Motion::Players;
        let timbre = f32::from(is_players) * settings.share(Id::Timbre);
        self.timbre.prepare(timbre, self.desks_in_use);

        for (channel, _, right_sign) in source.channels() {
            let sounds = &mut *self.sounds;
            // Timbre filters eight desks at a time, so whole eights must be silent.
            sounds[..self.desks_in_use.next_multiple_of(LANES)]
                .iter_mut()
                .for_each(|sound| sound.fill(0.0));
            self.lines[channel].read(self.level, &self.reads[..reads], sounds);
            let is_last = channel == 1 || source.side.is_none();
            self.timbre.colour(self.level, channel, is_last, sounds);
            let gains = [gain, gain.times(Ramp::steady(right_sign))];
            self.desks
                .mix(self.level, &sounds[..self.desks_in_use], gains, output);
        }
        self.step = self.step.wrapping_add(1).max(1);
    }

    /// Moves every sounding voice on by a step. Returns the power at each desk, and how many reads
    /// there are.
    fn move_voices(&mut self, settings: &Settings, listener: &Listener) -> ([f32; DESKS], usize) {
        if std::mem::replace(&mut self.motion, settings.motion()) != self.motion {
            self.clock = Clock::new(self.clock.sample_rate, self.motion);
        }
        let clock = &self.clock;
        let max_detune_cents = self.max_detune.toward(settings.get(Id::Detune)).to;
        let spread_seconds = settings.get(Id::Spread) / 1000.0;
        let span = if settings.motion() == Motion::Classic {
            self.sweep
                .advance(settings.get(Id::LfoRate), settings.get(Id::Detune), clock);
            self.sweep.span(spread_seconds, clock)
        } else {
            Span::live(spread_seconds, clock)
        };

        let cue = Cue {
            clock,
            listener,
            motion: settings.motion(),
            span: if settings.timing() == Timing::OnBeat {
                span.on_beat(clock)
            } else {
                span
            },
            max_detune_cents,
            rate_hz: settings.get(Id::Rate),
            flux_scale: settings.share(Id::Flux),
            own_vibrato: self.own_vibrato.toward(settings.share(Id::Vibrato)).to,
            sweep: &self.sweep,
            searches_left: SEARCHES_PER_STEP.into(),
        };
        let entrance = if self.step == 0 {
            1.0
        } else {
            STEP as f32 / clock.frames(ENTRANCE_SECONDS)
        };
        let wanted = settings.get(Id::Voices) as usize;
        let (mut desk_powers, mut reads) = ([0.0; DESKS], 0);
        // Voices tick in turn, which spreads their work over the steps.
        let mut turn = self.step % clock.steps_per_tick;
        let on_stage = std::mem::take(&mut self.on_stage).max(wanted);
        for (index, voice) in self.voices.iter_mut().enumerate().take(on_stage) {
            if index < wanted || voice.gain() > 0.0 {
                let change = if index < wanted { entrance } else { -entrance };
                voice.play(change, turn == 0, &cue, |read| {
                    self.reads[reads % self.reads.len()] = read;
                    reads += 1;
                });
                self.on_stage = index + 1;
                desk_powers[voice.desk()] += voice.gain() * voice.gain();
            }
            turn = if turn + 1 == clock.steps_per_tick {
                0
            } else {
                turn + 1
            };
        }
        (desk_powers, reads)
    }

    fn feed_back(&mut self, amount: f32, settings: &Settings, source: &Source) {
        let lines = &self.lines[..source.channels().count()];
        let centre_frames = self
            .sweep
            .span(settings.get(Id::Spread) / 1000.0, &self.clock)
            .at(0.5);
        self.feedback.read(
            self.level,
            amount,
            &self.sweep,
            centre_frames,
            &self.clock,
            lines,
        );
    }

    fn count_desks(&mut self, desk_powers: &[f32; DESKS]) {
        let occupied = desk_powers
            .iter()
            .rposition(|&power| power > 0.0)
            .map_or(0, |desk| desk + 1);
        if occupied >= self.desks_in_use || self.steps_to_ring == 0 {
            self.desks_in_use = occupied;
            self.steps_to_ring = (self.clock.frames(0.1) / STEP as f32) as u32;
        } else {
            self.steps_to_ring -= 1;
        }
    }

    pub fn views(&self, timing: Timing) -> [VoiceView; MAX_VOICES] {
        let soloist_seconds = if timing == Timing::OnBeat {
            ON_BEAT_SECONDS
        } else {
            0.0
        };
        self.voices.each_ref().map(|voice| VoiceView {
            presence: voice.gain(),
            seat: self.desks.seat(voice.desk()),
            lateness_ms: 1000.0
                * (voice.tap().head.delay_frames() / self.clock.sample_rate - soloist_seconds),
            detune_cents: voice.tap().head.cents(),
            build: 0.0,
        })
    }
}

fn feedback_amount(settings: &Settings) -> f32 {
    if settings.motion() == Motion::Classic {
        settings.share(Id::Feedback)
    } else {
        0.0
    }
}

#[cfg(test)]
mod tests;
