//! Turns the input into what the section plays from: mid and side, de-essed, and with no offset.

use super::listen::{Attention, Listener};
use super::parts::simd::*;
use super::parts::{Block, DcBlocker, STEP, Source};
use super::tone::DeEsser;

/// A side counts as dither, and is left out, if it is both under -84 dBFS and 50 dB under the
/// loudest sound so far. Carrying it would cost half as much again.
const DITHER_POWER: f32 = 4e-9;
const DITHER_POWER_RATIO: f32 = 1e-5;

pub struct Feed {
    instructions: Instructions,
    /// Frames for which the stages must still carry the side.
    side_frames: u32,
    loudest_power: f32,
    dc_blockers: [DcBlocker; 2],
    pub de_esser: DeEsser,
    /// The newest step. Then the same without any offset, and its power.
    pub source: Source,
    pub centred: Source,
    pub power: f32,
}

impl Feed {
    pub fn new(sample_rate: f32, instructions: Instructions) -> Self {
        Self {
            instructions,
            side_frames: 0,
            loudest_power: 0.0,
            dc_blockers: [DcBlocker::new(sample_rate); _],
            de_esser: DeEsser::new(sample_rate),
            source: Source::SILENCE,
            centred: Source::SILENCE,
            power: 0.0,
        }
    }

    pub fn reset(&mut self) {
        (self.side_frames, self.loudest_power) = (0, 0.0);
        self.dc_blockers.iter_mut().for_each(DcBlocker::reset);
        self.de_esser.reset();
    }

    /// Takes in a step, and lets the listener hear it as it came. A difference between the channels
    /// is carried for `memory_frames`.
    pub fn take(
        &mut self,
        input: &[Block; 2],
        memory_frames: u32,
        de_ess: f32,
        listener: &mut Listener,
        attention: Attention,
    ) {
        dispatch!(self.instructions, _simd => self.split(input, memory_frames));
        let raw = self.source;
        let gain = self
            .de_esser
            .apply(de_ess, listener.latest().confidence, &mut self.source);
        dispatch!(self.instructions, simd => {
            self.centred = self.source;
            self.dc_blockers[0].filter(simd, &mut self.centred.mid);
            match &mut self.centred.side {
                Some(side) => self.dc_blockers[1].filter(simd, side),
                None => self.dc_blockers[1].reset(),
            }
            self.power = self.centred.power();
        });
        self.loudest_power = self.loudest_power.max(self.power);
        listener.hear(&raw, self.power / (gain * gain), attention);
    }

    #[inline(always)]
    fn split(&mut self, [left, right]: &[Block; 2], memory_frames: u32) {
        let mut side = Block::SILENCE;
        for frame in 0..STEP {
            self.source.mid[frame] = 0.5 * (left[frame] + right[frame]);
            side[frame] = 0.5 * (left[frame] - right[frame]);
        }
        self.side_frames = self.side_frames.saturating_sub(STEP as u32);
        if side.mean_square() > DITHER_POWER.min(DITHER_POWER_RATIO * self.loudest_power) {
            self.side_frames = self.side_frames.max(memory_frames);
        }
        self.source.side = (self.side_frames > 0).then_some(side);
    }
}
