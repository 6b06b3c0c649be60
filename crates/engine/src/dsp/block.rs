//! Blocks of 64 frames, in which the whole engine works, and gains that ramp over one block.

use super::simd::*;
use std::ops::{Deref, DerefMut};

/// Frames in a step. Control values move once a step, whatever blocks the host sends.
pub const STEP: usize = 64;

/// One step of one channel.
#[derive(Clone, Copy, Debug, PartialEq, bytemuck::Pod, bytemuck::Zeroable)]
#[repr(C, align(64))]
pub struct Block(pub [f32; STEP]);

impl Block {
    pub const SILENCE: Self = Self([0.0; STEP]);

    /// The share of the step that has passed at the end of each frame.
    pub const PROGRESS: Self = {
        let mut shares = [0.0; STEP];
        let mut frame = 0;
        while frame < STEP {
            shares[frame] = (frame + 1) as f32 / STEP as f32;
            frame += 1;
        }
        Self(shares)
    };

    #[inline(always)]
    pub fn from_fn(mut sample: impl FnMut(usize) -> f32) -> Self {
        let mut block = Self::SILENCE;
        for frame in 0..STEP {
            block[frame] = sample(frame);
        }
        block
    }

    #[inline(always)]
    pub fn scaled(&self, gain: Ramp) -> Self {
        if gain.from == gain.to {
            Self::from_fn(|frame| self[frame] * gain.to)
        } else {
            Self::from_fn(|frame| self[frame] * gain.at(frame))
        }
    }

    #[inline(always)]
    pub fn add(&mut self, other: &[f32; STEP], gain: Ramp) {
        if gain.from == gain.to {
            for frame in 0..STEP {
                self[frame] += other[frame] * gain.to;
            }
        } else {
            for frame in 0..STEP {
                self[frame] += other[frame] * gain.at(frame);
            }
        }
    }

    #[inline(always)]
    pub fn mean_square<S: Simd>(&self, simd: S) -> f32 {
        products(simd, self, self).reduce_sum() / STEP as f32
    }

    #[inline(always)]
    pub fn is_silent(&self) -> bool {
        // Without an early exit, this is done in vectors.
        self.iter().fold(0, |bits, sample| bits | sample.to_bits()) << 1 == 0
    }
}

impl Default for Block {
    fn default() -> Self {
        Self::SILENCE
    }
}

impl Deref for Block {
    type Target = [f32; STEP];

    #[inline(always)]
    fn deref(&self) -> &Self::Target {
        &self.0
    }
}

impl DerefMut for Block {
    #[inline(always)]
    fn deref_mut(&mut self) -> &mut Self::Target {
        &mut self.0
    }
}

/// A value that moves in a straight line over one step.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct Ramp {
    pub from: f32,
    pub to: f32,
}

impl Ramp {
    pub const fn steady(value: f32) -> Self {
        Self {
            from: value,
            to: value,
        }
    }

    #[inline(always)]
    pub fn at(self, frame: usize) -> f32 {
        self.from + (self.to - self.from) * Block::PROGRESS[frame]
    }

    pub fn is_zero(self) -> bool {
        self.from == 0.0 && self.to == 0.0
    }

    #[inline]
    pub fn map(self, change: impl Fn(f32) -> f32) -> Self {
        let to = change(self.to);
        Self {
            from: if self.from == self.to {
                to
            } else {
                change(self.from)
            },
            to,
        }
    }

    pub fn plus(self, other: Self) -> Self {
        Self {
            from: self.from + other.from,
            to: self.to + other.to,
        }
    }

    pub fn times(self, other: Self) -> Self {
        Self {
            from: self.from * other.from,
            to: self.to * other.to,
        }
    }
}

/// How one of the section's two stages is to play over a step.
#[derive(Clone, Copy, Default)]
pub struct Fader {
    /// Includes Mix and Blend, and is zero under Bypass.
    pub gain: Ramp,
    /// From 0 to 1, and from -1, far left, to 1.
    pub width: f32,
    pub position: f32,
}

impl Fader {
    /// The width that is left at this position.
    pub fn narrowed_width(&self) -> f32 {
        self.width * (1.0 - self.position.abs())
    }
}

/// One step of input, as two components. Left is `mid + side` and right is `mid - side`. Every stage
/// treats both alike, so nothing is lost this way, and an input with the same sound on both channels
/// costs one pass.
#[derive(Clone, Copy)]
pub struct Source {
    pub mid: Block,
    /// `None` when both channels have been the same, dither aside, for longer than any stage remembers.
    pub side: Option<Block>,
}

impl Source {
    pub const SILENCE: Self = Self {
        mid: Block::SILENCE,
        side: None,
    };

    /// That of one channel, on average.
    #[inline(always)]
    pub fn power<S: Simd>(&self, simd: S) -> f32 {
        let [mid, side] = self.powers(simd);
        mid + side
    }

    #[inline(always)]
    pub fn powers<S: Simd>(&self, simd: S) -> [f32; 2] {
        match &self.side {
            Some(side) => [self.mid.mean_square(simd), side.mean_square(simd)],
            None => [self.mid.mean_square(simd), 0.0],
        }
    }

    /// Unlike an assignment, this copies in registers, and only what is present.
    #[inline(always)]
    pub fn copy_from(&mut self, other: &Self) {
        self.mid = other.mid;
        match (&mut self.side, &other.side) {
            (Some(own), Some(side)) => *own = *side,
            (None, None) => {}
            _ => self.side = other.side,
        }
    }

    #[inline(always)]
    pub fn components_mut(&mut self) -> impl Iterator<Item = (usize, &mut Block)> {
        std::iter::once(&mut self.mid)
            .chain(&mut self.side)
            .enumerate()
    }

    #[inline(always)]
    pub fn scaled(&self, gain: Ramp) -> Self {
        let mut scaled = *self;
        for (_, block) in scaled.components_mut() {
            *block = block.scaled(gain);
        }
        scaled
    }

    /// Adds the components that both have.
    #[inline(always)]
    pub fn add(&mut self, other: &Self, gain: Ramp) {
        for ((_, own), (_, block, _)) in self.components_mut().zip(other.components()) {
            own.add(block, gain);
        }
    }

    /// Each component that is present, with its index and the sign that it has on the right.
    pub fn components(&self) -> impl Iterator<Item = (usize, &Block, f32)> {
        std::iter::once((0, &self.mid, 1.0)).chain(self.side.as_ref().map(|side| (1, side, -1.0)))
    }
}
