//! All the voices that play in one octave, and the delay lines that they read.
//!
//! A voice that changes octave leaves one choir as another enters the next, so it fades as any does.

use super::classic::Sweep;
use super::clock::Clock;
use super::cue::Cue;
use super::desks::{DESKS, Desks, FRONT_DESKS};
use super::feedback::Feedback;
use super::ranks::{self, Ranks};
use super::row::Row;
use super::sources::Sources;
use super::throats::{Depths, Singing};
use crate::octaves::Part;
use crate::parts::line::Reading;
use crate::parts::simd::*;
use crate::parts::{Block, Picks};
use crate::{MAX_VOICES, Octave, VoiceView};

const ROWS: usize = MAX_VOICES / LANES;

pub struct Choir {
    pub octave: Octave,
    instructions: Instructions,
    sources: Sources,
    feedback: Feedback,
    rows: Box<[Row]>,
    /// No row from this one on is sounding.
    rows_on_stage: usize,
    is_blank: bool,
}

impl Choir {
    pub fn new(octave: Octave, clock: &Clock, instructions: Instructions) -> Self {
        Self {
            octave,
            instructions,
            sources: Sources::new(clock, instructions),
            feedback: Feedback::new(clock.sample_rate, instructions),
            rows: (0..ROWS).map(|row| Row::new(octave, row * LANES)).collect(),
            rows_on_stage: 0,
            is_blank: true,
        }
    }

    pub fn begin_take(&mut self, take: u32) {
        self.rows.iter_mut().for_each(|row| row.begin_take(take));
        self.sources.begin_take(take, self.octave);
    }

    /// Cheap to repeat, as in every step in which its octave does not run.
    #[inline]
    pub fn reset(&mut self) {
        if !std::mem::replace(&mut self.is_blank, true) {
            self.sources.reset();
            self.feedback.reset();
            self.leave_stage();
        }
    }

    pub fn leave_stage(&mut self) {
        self.rows.iter_mut().for_each(Row::reset);
        self.rows_on_stage = 0;
    }

    pub fn line_up(&mut self, ranks: Ranks) {
        self.rows.iter_mut().for_each(|row| row.line_up(ranks));
    }

    pub fn record(&mut self, part: &Part, depths: Depths) {
        self.is_blank = false;
        let singing = Singing {
            pitch_hz: part.pitch_hz,
            confidence: part.ear.at(0.0).confidence,
        };
        let source = self.feedback.add_to(part.sound);
        self.sources.record(source, singing, depths);
    }

    pub fn feed_back(&mut self, amount: f32, sweep: &Sweep, spread_seconds: f32, clock: &Clock) {
        let (lines, centre_frames) = (
            self.sources.plain(),
            sweep.span(spread_seconds, clock).at(0.5),
        );
        (self.feedback).read(amount, sweep, centre_frames, clock, lines);
    }

    /// Moves the first `wanted` voices onto the stage by `pace`, the others off it, and all on by a
    /// step. `turns` has a bit for each that is to be steered. Adds their power to that of the desks.
    pub fn advance(
        &mut self,
        wanted: usize,
        pace: f32,
        turns: u64,
        cue: &Cue,
        desk_powers: &mut [f32; DESKS],
    ) {
        let wanted_bits = u64::MAX.unbounded_shr((MAX_VOICES - wanted) as u32);
        let picks = |bits: u64, row: usize| Picks((bits >> (row * LANES)) as u8);
        let count = std::mem::take(&mut self.rows_on_stage).max(wanted.div_ceil(LANES));
        let rows = &mut self.rows[..count];
        // All that is done voice by voice comes first. A vector cannot be loaded straight after
        // one of its lanes has been stored.
        for (index, row) in rows.iter_mut().enumerate() {
            row.attend(picks(wanted_bits, index), pace, picks(turns, index), cue);
        }
        let mut powers = [Lanes::ZERO; FRONT_DESKS / LANES];
        dispatch!(self.instructions, simd => {
            for (index, row) in rows.iter_mut().enumerate() {
                row.advance(simd, picks(turns, index), cue);
                let power = row.presence * row.presence;
                powers[index % powers.len()] += power * (1.0 - row.behind.ones());
                for lane in row.behind {
                    desk_powers[usize::from(row.desks[lane]) % DESKS] += power[lane];
                }
                if row.is_on_stage() {
                    self.rows_on_stage = index + 1;
                }
            }
        });
        for voice in 0..FRONT_DESKS {
            desk_powers[ranks::desk(self.octave, voice, 0)] += powers[voice / LANES][voice % LANES];
        }
    }

    /// Adds one component of every voice to the sound of its desk.
    #[inline(always)]
    pub fn read<S: Simd>(&self, simd: S, component: usize, sounds: &mut [Block; DESKS]) {
        // Each is read when the next is known.
        let mut waiting: Option<(Reading, usize)> = None;
        for (index, row) in self.rows.iter().enumerate().take(self.rows_on_stage) {
            for (paths, lanes) in row.taps.reads() {
                for lane in lanes {
                    let voice = index * LANES + lane;
                    let next = self
                        .sources
                        .line(component, voice, paths)
                        .reading(paths, lane);
                    if let Some((reading, desk)) = waiting.replace((next, row.desks[lane].into())) {
                        reading.add_to(simd, &next, &mut sounds[desk % DESKS]);
                    }
                }
            }
        }
        if let Some((reading, desk)) = waiting {
            reading.add_to(simd, &reading, &mut sounds[desk % DESKS]);
        }
    }

    /// `soloist` is the delay in frames on these lines that is in time with the dry sound.
    pub fn view(&self, voice: usize, desks: &Desks, soloist: f32, clock: &Clock) -> VoiceView {
        let (row, lane) = (&self.rows[voice / LANES], voice % LANES);
        VoiceView {
            presence: row.presence[lane],
            seat: desks.seats[usize::from(row.desks[lane]) % DESKS],
            distance: desks.stage.depth * f32::from(row.ranks[lane]),
            lateness_ms: (row.taps.delay_frames(lane) - soloist) / clock.frames(0.001),
            detune_cents: row.detune_cents(lane, clock.motion),
            build: self.sources.build(voice),
            octave: self.octave,
        }
    }
}
