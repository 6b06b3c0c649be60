//! What the voices read.

use super::clock::Clock;
use super::line::Line;
use crate::dsp::parts::simd::*;
use crate::dsp::parts::{Block, STEP};

pub struct Sources {
    /// The mid and the side.
    plain: [Line; 2],
    has_used_side: bool,
}

impl Sources {
    pub fn new(clock: &Clock) -> Self {
        Self {
            plain: std::array::from_fn(|_| Line::new(clock.max_delay_frames as usize + STEP)),
            has_used_side: false,
        }
    }

    pub fn reset(&mut self) {
        let used = 1 + usize::from(std::mem::take(&mut self.has_used_side));
        self.plain[..used].iter_mut().for_each(Line::reset);
    }

    #[inline(always)]
    pub fn record<S: Simd>(&mut self, simd: S, component: usize, block: &Block) {
        self.has_used_side |= component == 1;
        self.plain[component].push(simd, block);
    }

    #[inline(always)]
    pub fn line(&self, component: usize) -> &Line {
        &self.plain[component]
    }
}
