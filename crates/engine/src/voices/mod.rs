//! The section as separate voices: taps on a delay line, each steered by a motion.
//!
//! ```text
//! source ─▶ throat ─▶ line ─▶ tap (steered by drift, classic or players) ─▶ desk ─▶ timbre ─▶ seat
//! ```

mod classic;
mod clock;
mod cue;
mod desks;
mod drift;
mod feedback;
mod leash;
mod line;
mod players;
mod row;
mod sources;
mod span;
mod taps;
mod throats;
mod timbre;
mod wobble;

use super::listen::Listener;
use super::parts::simd::*;
use super::parts::{Block, Fader, Glide, Panned, Picks, Ramp, STEP, Source, mix_down};
use super::{Id, MAX_VOICES, Motion, ON_BEAT_SECONDS, Settings, Timing, VoiceView};
use classic::Sweep;
use clock::{Clock, MAX_DELAY_SECONDS};
use cue::Cue;
use desks::{DESKS, Desks};
use feedback::Feedback;
use line::Reading;
use row::Row;
use sources::Sources;
use span::Span;
use throats::Depths;
use timbre::Timbre;

const ROWS: usize = MAX_VOICES / LANES;
/// Quick enough to land on a beat, slow enough not to click on a low cello note.
const ENTRANCE_SECONDS: f32 = 0.06;
const SEARCHES_PER_STEP: u32 = 3;
/// The share of Formant Spread, Own Phrasing and Own Rhythm at which players differ as real people do.
const LIFELIKE: f32 = 0.6;
/// The share of Own Phrasing from which none of the soloist's wavering is left.
const OWN_PITCH: f32 = 0.5;

pub struct Voices {
    instructions: Instructions,
    /// The motion that the clock is set for.
    motion: Motion,
    clock: Clock,
    sources: Sources,
    feedback: Feedback,
    sweep: Sweep,
    rows: Box<[Row; ROWS]>,
    /// No row from this one on is sounding.
    rows_on_stage: usize,
    /// What each desk plays in one component of the present step, and the same with its timbre.
    sounds: Box<[Block; DESKS]>,
    coloured: Box<[Panned; DESKS / LANES]>,
    desks: Desks,
    /// The desks that are sounding, and the steps that the last of them still needs to ring out.
    desks_in_use: usize,
    steps_to_ring: u32,
    timbre: Timbre,
    max_detune: Glide,
    own_vibrato: Glide,
    phrasing: Glide,
    /// Counts steps since the voices last rested.
    step: usize,
}

impl Voices {
    pub fn new(sample_rate: f32, instructions: Instructions) -> Self {
        let clock = Clock::new(sample_rate, Motion::Players);
        Self {
            instructions,
            motion: Motion::Players,
            clock,
            sources: Sources::new(&clock),
            feedback: Feedback::new(sample_rate),
            sweep: Sweep::default(),
            rows: Box::new(std::array::from_fn(|row| Row::new(row * LANES))),
            rows_on_stage: 0,
            sounds: Box::new([Block::SILENCE; _]),
            coloured: Box::new([Panned::SILENCE; _]),
            desks: Desks::new(),
            desks_in_use: 0,
            steps_to_ring: 0,
            timbre: Timbre::new(sample_rate),
            max_detune: Glide::new(sample_rate),
            own_vibrato: Glide::new(sample_rate),
            phrasing: Glide::new(sample_rate),
            step: 0,
        }
    }

    pub fn tail_seconds(settings: &Settings) -> f32 {
        // The rest is for the timbre filters and a fading voice.
        MAX_DELAY_SECONDS + 0.1 + Feedback::tail_seconds(feedback_amount(settings))
    }

    pub fn begin_take(&mut self, take: u32) {
        self.rows.iter_mut().for_each(|row| row.begin_take(take));
        self.timbre.begin_take(take);
        self.sources.begin_take(take);
    }

    pub fn reset(&mut self) {
        self.sources.reset();
        self.sweep = Sweep::default();
        self.feedback.reset();
        self.reset_stage();
    }

    /// Call in every step, playing or not. The line is cheap to keep, and lets the voices come
    /// back at once with the present sound instead of after their delay.
    pub fn record(
        &mut self,
        settings: &Settings,
        listener: &Listener,
        source: &Source,
        is_players: bool,
    ) {
        let depths = if is_players {
            depths(settings)
        } else {
            Depths::default()
        };
        let source = self.feedback.add_to(source);
        self.sources
            .record(self.instructions, source, listener, depths);
    }

    /// Call instead of [`Voices::play`] in a step where they are faded out.
    pub fn skip(&mut self, settings: &Settings, source: &Source) {
        self.reset_stage();
        // Cutting the loop would leave an edge in the line.
        self.feed_back(0.0, settings, source);
    }

    /// Empties the stage at once; for when nothing is being heard anyway.
    fn reset_stage(&mut self) {
        if std::mem::take(&mut self.step) > 0 {
            self.rows.iter_mut().for_each(Row::reset);
            self.rows_on_stage = 0;
            self.timbre.reset();
            self.max_detune.reset();
            self.own_vibrato.reset();
            self.phrasing.reset();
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
        let desk_powers = self.move_voices(settings, listener);
        self.feed_back(feedback_amount(settings), settings, source);
        self.desks
            .arrange(width, &desk_powers, self.step == 0, &mut self.coloured);
        self.count_desks(&desk_powers);
        let is_players = settings.motion() == Motion::Players;
        let timbre = f32::from(is_players) * settings.share(Id::Timbre);
        let coloured_share = self.timbre.prepare(timbre, self.desks_in_use);
        let plain_share = coloured_share.map(|share| 1.0 - share);

        for (component, _, right_sign) in source.components() {
            self.read(component);
            let gains = [gain, gain.times(Ramp::steady(right_sign))];
            if !plain_share.is_zero() {
                let gains = gains.map(|gain| gain.times(plain_share));
                let sounds = &self.sounds[..self.desks_in_use];
                dispatch!(self.instructions, simd => self.desks.mix(simd, sounds, gains, output));
            }
            if !coloured_share.is_zero() {
                let gains = gains.map(|gain| gain.times(coloured_share));
                let is_last = component == 1 || source.side.is_none();
                let coloured = &mut self.coloured[..self.desks_in_use.div_ceil(LANES)];
                dispatch!(self.instructions, simd => {
                    self.timbre.colour(simd, component, is_last, &self.sounds, coloured);
                    if self.desks.is_settled {
                        mix_down(simd, true, coloured, gains, output);
                    } else {
                        mix_down(simd, false, coloured, gains, output);
                    }
                });
            }
        }
        self.step = self.step.wrapping_add(1).max(1);
    }

    /// Reads one component of every voice into the sound of its desk.
    fn read(&mut self, component: usize) {
        dispatch!(self.instructions, simd => {
            // Timbre filters eight desks at a time, so whole eights must be silent.
            for sound in &mut self.sounds[..self.desks_in_use.next_multiple_of(LANES)] {
                *sound = Block::SILENCE;
            }
            // Each is read when the next is known.
            let mut waiting: Option<(Reading, usize)> = None;
            for (index, row) in self.rows.iter().enumerate().take(self.rows_on_stage) {
                for (paths, lanes) in row.taps.reads() {
                    for lane in lanes {
                        let voice = index * LANES + lane;
                        let next = self.sources.line(component, voice, paths).reading(paths, lane);
                        if let Some((reading, voice)) = waiting.replace((next, voice)) {
                            reading.add_to(simd, &next, &mut self.sounds[voice % DESKS]);
                        }
                    }
                }
            }
            if let Some((reading, voice)) = waiting {
                reading.add_to(simd, &reading, &mut self.sounds[voice % DESKS]);
            }
        });
    }

    /// Moves every sounding voice on by a step, and returns the power at each desk.
    fn move_voices(&mut self, settings: &Settings, listener: &Listener) -> [f32; DESKS] {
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

        let phrasing = self.phrasing.toward(settings.share(Id::Phrasing)).to;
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
            phrasing: phrasing / LIFELIKE,
            own_pitch: (phrasing / OWN_PITCH).min(1.0),
            rhythm: settings.share(Id::Rhythm) / LIFELIKE,
            sweep: &self.sweep,
            searches_left: SEARCHES_PER_STEP.into(),
        };
        let entrance = if self.step == 0 {
            1.0
        } else {
            STEP as f32 / clock.frames(ENTRANCE_SECONDS)
        };
        let wanted = settings.get(Id::Voices) as usize;
        // A bit for each voice.
        let wanted_bits = u64::MAX >> (MAX_VOICES - wanted);
        let turns = clock.turns(self.step, phrasing > 0.0 && self.motion == Motion::Players);
        let picks = |bits: u64, row: usize| Picks((bits >> (row * LANES)) as u8);
        let count = std::mem::take(&mut self.rows_on_stage).max(wanted.div_ceil(LANES));
        let rows = &mut self.rows[..count];
        // All that is done voice by voice comes first. A vector cannot be loaded straight after
        // one of its lanes has been stored.
        for (index, row) in rows.iter_mut().enumerate() {
            row.attend(
                picks(wanted_bits, index),
                entrance,
                picks(turns, index),
                &cue,
            );
        }
        let mut desk_powers = [Lanes::ZERO; DESKS / LANES];
        dispatch!(self.instructions, simd => {
            for (index, row) in rows.iter_mut().enumerate() {
                row.advance(simd, picks(turns, index), &cue);
                desk_powers[index % desk_powers.len()] += row.presence * row.presence;
                if row.is_on_stage() {
                    self.rows_on_stage = index + 1;
                }
            }
        });
        std::array::from_fn(|desk| desk_powers[desk / LANES][desk % LANES])
    }

    fn feed_back(&mut self, amount: f32, settings: &Settings, source: &Source) {
        let lines = source
            .components()
            .map(|(component, ..)| self.sources.plain(component));
        let spread_seconds = settings.get(Id::Spread) / 1000.0;
        self.feedback.read(
            self.instructions,
            amount,
            &self.sweep,
            spread_seconds,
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
        std::array::from_fn(|voice| {
            let (row, lane) = (&self.rows[voice / LANES], voice % LANES);
            VoiceView {
                presence: row.presence[lane],
                seat: self.desks.seat(voice % DESKS),
                lateness_ms: 1000.0
                    * (row.taps.delay_frames(lane) / self.clock.sample_rate - soloist_seconds),
                detune_cents: row.detune_cents(lane, self.motion),
                build: self.sources.build(voice),
            }
        })
    }
}

fn depths(settings: &Settings) -> Depths {
    /// At full Formant Spread. Much beyond it a throat would be no adult's.
    const DEEPEST: f32 = 1.4;
    // The parabola through 0, `LIFELIKE` and full.
    let (spread, bend) = (
        settings.share(Id::Formant),
        (LIFELIKE.recip() - DEEPEST) / (1.0 - LIFELIKE),
    );
    Depths {
        formants: spread * (DEEPEST + bend * (1.0 - spread)),
        phrasing: settings.share(Id::Phrasing) / LIFELIKE,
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
