//! All the voices that play in one group, and the delay lines that they read.
//!
//! A voice changes group by fading out of one of these while another voice fades into the next.

use super::batch::Batch;
use super::clock::Clock;
use super::conductor::Conductor;
use super::context::Context;
use super::desks::{DESKS, Desks, FRONT_DESKS, desk};
use super::feedback::Feedback;
use super::group::{Cast, GroupSound};
use super::rows::Rows;
use super::sources::Sources;
use super::throats::{Amounts, Design, Singing, Throats};
use crate::dsp::line::Reading;
use crate::dsp::simd::*;
use crate::dsp::{Block, LaneMask, Ramp};
use crate::song::Time;
use crate::{MAX_VOICES, VoiceView};
use std::sync::Arc;

const BATCHES: usize = MAX_VOICES / LANES;

pub struct GroupVoices {
    pub cast: Cast,
    /// The power of its voices in the last step, and the gain that they had.
    pub power: f32,
    gain: Option<f32>,
    /// By how much its sound is later than the input.
    lag_frames: f32,
    instructions: Instructions,
    sources: Sources,
    feedback: Feedback,
    batches: Box<[Batch]>,
    /// No batch from this one on is sounding.
    batches_on_stage: usize,
    is_blank: bool,
}

impl GroupVoices {
    pub fn new(
        cast: Cast,
        clock: &Clock,
        design: &Arc<Design>,
        instructions: Instructions,
    ) -> Self {
        Self {
            cast,
            power: 0.0,
            gain: None,
            lag_frames: 0.0,
            instructions,
            sources: Sources::new(
                clock,
                Throats::new(clock.sample_rate, cast, design.clone()),
                instructions,
            ),
            feedback: Feedback::new(clock.sample_rate, instructions),
            batches: (0..BATCHES)
                .map(|batch| Batch::new(cast, batch * LANES))
                .collect(),
            batches_on_stage: 0,
            is_blank: true,
        }
    }

    pub fn begin_take(&mut self, take: u32) {
        self.batches
            .iter_mut()
            .for_each(|batch| batch.begin_take(take));
        self.sources.begin_take(take);
    }

    /// Cheap to repeat, as in every step in which its group does not run.
    #[inline]
    pub fn reset(&mut self) {
        if !std::mem::replace(&mut self.is_blank, true) {
            self.sources.reset();
            self.feedback.reset();
            self.leave_stage();
        }
    }

    pub fn leave_stage(&mut self) {
        self.batches.iter_mut().for_each(Batch::reset);
        (self.batches_on_stage, self.power, self.gain) = (0, 0.0, None);
    }

    pub fn line_up(&mut self, rows: Rows) {
        self.batches
            .iter_mut()
            .for_each(|batch| batch.line_up(rows));
    }

    pub fn record(&mut self, input: &GroupSound, amounts: Amounts, time: &Time) {
        (self.is_blank, self.lag_frames) = (false, input.lag_frames);
        let singing = Singing {
            time,
            pitch_hz: input.pitch_hz,
            confidence: input.findings.pitch.at(0.0).confidence,
        };
        let source = self.feedback.add_to(input.source);
        self.sources.record(source, singing, amounts);
    }

    pub fn feed_back(&mut self, amount: f32, spread_seconds: f32, conductor: &Conductor) {
        let Conductor {
            sweep, clock, time, ..
        } = conductor;
        let (lines, centre_frames) = (
            self.sources.plain(),
            sweep.span(spread_seconds, clock).at(0.5),
        );
        (self.feedback).read(amount, sweep, centre_frames, (clock, time), lines);
    }

    /// Moves the first `wanted` voices onto the stage by `pace`, the others off it, and all on by a
    /// step. `turns` has a bit for each that is to be steered. Adds their power to that of the desks.
    pub fn advance(
        &mut self,
        wanted: usize,
        pace: f32,
        turns: u64,
        gain: f32,
        context: &Context,
        desk_powers: &mut [f32; DESKS],
    ) {
        let wanted_bits = u64::MAX.unbounded_shr((MAX_VOICES - wanted) as u32);
        let mask = |bits: u64, batch: usize| LaneMask((bits >> (batch * LANES)) as u8);
        let count = std::mem::take(&mut self.batches_on_stage).max(wanted.div_ceil(LANES));
        let batches = &mut self.batches[..count];
        // All that is done voice by voice comes first. A vector cannot be loaded straight after
        // one of its lanes has been stored.
        for (index, batch) in batches.iter_mut().enumerate() {
            batch.attend(mask(wanted_bits, index), pace, mask(turns, index), context);
        }
        let gain = Ramp {
            from: self.gain.replace(gain).unwrap_or(gain),
            to: gain,
        };
        let mut total = Lanes::ZERO;
        let mut powers = [Lanes::ZERO; FRONT_DESKS / LANES];
        dispatch!(self.instructions, simd => {
            for (index, batch) in batches.iter_mut().enumerate() {
                batch.advance(simd, mask(turns, index), gain, context);
                let power = batch.presence * batch.presence;
                total += power;
                powers[index % powers.len()] += power * (1.0 - batch.behind.ones());
                for lane in batch.behind {
                    desk_powers[usize::from(batch.desks[lane]) % DESKS] += power[lane];
                }
                if batch.is_on_stage() {
                    self.batches_on_stage = index + 1;
                }
            }
        });
        self.power = total.sum();
        for voice in 0..FRONT_DESKS {
            desk_powers[desk(&self.cast, voice, 0)] += powers[voice / LANES][voice % LANES];
        }
    }

    #[inline(always)]
    pub fn is_on_stage(&self) -> bool {
        self.batches_on_stage > 0
    }

    /// Adds one component of every voice to the sound of its desk.
    #[inline(always)]
    pub fn read<S: Simd>(&self, simd: S, component: usize, sounds: &mut [Block; DESKS]) {
        // Each is read when the next is known.
        let mut waiting: Option<(Reading, usize)> = None;
        for (index, batch) in self.batches.iter().enumerate().take(self.batches_on_stage) {
            for (paths, lanes) in batch.taps.reads() {
                for lane in lanes {
                    let voice = index * LANES + lane;
                    let next = self
                        .sources
                        .line(component, voice, paths)
                        .reading(paths, lane);
                    if let Some((reading, desk)) = waiting.replace((next, batch.desks[lane].into()))
                    {
                        reading.add_to(simd, &next, &mut sounds[desk % DESKS]);
                    }
                }
            }
        }
        if let Some((reading, desk)) = waiting {
            reading.add_to(simd, &reading, &mut sounds[desk % DESKS]);
        }
    }

    /// `soloist` is the delay of the dry sound, in frames.
    pub fn view(&self, voice: usize, desks: &Desks, soloist: f32, clock: &Clock) -> VoiceView {
        let (batch, lane) = (&self.batches[voice / LANES], voice % LANES);
        VoiceView {
            presence: batch.presence[lane] * f32::from(self.gain != Some(0.0)),
            seat: desks.seat(batch.desks[lane].into()),
            distance: desks.depth() * f32::from(batch.rows[lane]),
            lateness_ms: (batch.taps.delay_frames(lane) - (soloist - self.lag_frames))
                / clock.frames(0.001),
            detune_cents: batch.detune_cents(lane, clock.motion),
            build: self.sources.build(voice),
            ..VoiceView::default()
        }
    }
}
