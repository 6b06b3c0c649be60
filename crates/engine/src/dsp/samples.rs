//! The memory of the rings and the delay lines.

use super::{Block, STEP};
use std::ops::{Deref, DerefMut};

/// Samples on the heap. Each step of them fills whole lines of the cache, so it is quick to write and to read.
pub struct Samples(Box<[Block]>);

impl Samples {
    /// At least `length` samples of silence, in whole steps.
    pub fn silent(length: usize) -> Self {
        let mut samples = Self(vec![Block::SILENCE; length.div_ceil(STEP)].into());
        // The system maps zeroed memory when it is first written, which must not fall to the audio thread.
        std::hint::black_box(&mut samples).fill(0.0);
        samples
    }
}

impl Deref for Samples {
    type Target = [f32];

    #[inline(always)]
    fn deref(&self) -> &[f32] {
        bytemuck::must_cast_slice(&self.0)
    }
}

impl DerefMut for Samples {
    #[inline(always)]
    fn deref_mut(&mut self) -> &mut [f32] {
        bytemuck::must_cast_slice_mut(&mut self.0)
    }
}
