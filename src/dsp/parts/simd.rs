//! Vectors of eight samples, on whatever instructions the processor has.
//!
//! Every kernel is written once, generic over [`Simd`], and picked at run time by [`dispatch`].
//! The width is eight on every level (two registers on SSE and NEON), so all levels do the same
//! sums in the same order and differ only in whether a multiply and an add round once or twice.
//! Kernels are `#[inline(always)]` and use loops where closures would be neater, because only code
//! that is inlined into the dispatch gets the level's instructions.

pub use fearless_simd::prelude::*;
pub use fearless_simd::{Level, dispatch, f32x8 as Vector, i32x8, u32x8};

use super::{Block, Ramp, STEP};

pub const LANES: usize = 8;
/// Vectors in a step.
pub const CHUNKS: usize = STEP / LANES;

/// A vector at rest: one value for each of eight bands or desks.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
#[repr(align(32))]
pub struct Lanes(pub [f32; LANES]);

impl Lanes {
    #[inline(always)]
    pub fn load<S: Simd>(&self, simd: S) -> Vector<S> {
        Vector::load_array_ref(simd, &self.0)
    }

    #[inline(always)]
    pub fn store<S: Simd>(&mut self, vector: Vector<S>) {
        vector.store_array(&mut self.0);
    }
}

#[inline(always)]
pub fn splat<S: Simd>(simd: S, value: f32) -> Vector<S> {
    Vector::splat(simd, value)
}

/// The eight samples from `start`.
#[inline(always)]
pub fn load<S: Simd>(simd: S, samples: &[f32], start: usize) -> Vector<S> {
    Vector::from_slice(simd, &samples[start..start + LANES])
}

#[inline(always)]
pub fn store<S: Simd>(vector: Vector<S>, samples: &mut [f32], start: usize) {
    vector.store_slice(&mut samples[start..start + LANES]);
}

/// Adds `sound` times `gain` to the eight frames from `start`.
#[inline(always)]
pub fn accumulate<S: Simd>(simd: S, sound: Vector<S>, gain: Ramp, sum: &mut Block, start: usize) {
    let progress = load(simd, &Block::PROGRESS.0, start);
    let gain = progress.mul_add(gain.to - gain.from, gain.from);
    store(
        sound.mul_add(gain, load(simd, &sum.0, start)),
        &mut sum.0,
        start,
    );
}

/// Turns eight frames of eight lanes into eight lanes of eight frames, or back.
#[inline(always)]
pub fn transpose<S: Simd>(mut rows: [Vector<S>; LANES]) -> [Vector<S>; LANES] {
    for _ in 0..3 {
        let before = rows;
        for pair in 0..LANES / 2 {
            (rows[2 * pair], rows[2 * pair + 1]) =
                before[pair].interleave(before[pair + LANES / 2]);
        }
    }
    rows
}

/// The sum of each row's lanes.
#[inline(always)]
pub fn row_sums<S: Simd>(mut rows: [Vector<S>; LANES]) -> Vector<S> {
    for count in [4, 2, 1] {
        for pair in 0..count {
            let (even, odd) = rows[2 * pair].deinterleave(rows[2 * pair + 1]);
            rows[pair] = even + odd;
        }
    }
    rows[0]
}

/// Every level that this processor can run.
#[cfg(test)]
pub fn available_levels() -> Vec<Level> {
    let best = Level::new();
    #[allow(unused_mut)]
    let mut levels = vec![Level::baseline(), best];
    #[cfg(target_arch = "x86_64")]
    {
        levels.extend(best.as_sse4_2().map(Level::Sse4_2));
        levels.extend(best.as_avx2().map(Level::Avx2));
    }
    levels
}
