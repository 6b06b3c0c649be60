//! Vectors of eight samples, on whatever instructions the processor has.
//!
//! Every kernel is written once, generic over [`Simd`], and picked at run time by [`dispatch`].
//! The width is eight on every level (two registers on SSE and NEON), so all levels do the same
//! sums in the same order and differ only in whether a multiply and an add round once or twice.
//! Kernels are `#[inline(always)]` and use loops where closures would be neater, because only code
//! that is inlined into the dispatch gets the level's instructions.

pub use fearless_simd::prelude::*;
pub use fearless_simd::{Level, f32x8 as Vector, i32x8, u32x8};

use super::{Block, Ramp, STEP};

/// Runs `$work` with `$simd` bound to the level's instructions. On x86-64 there are two versions,
/// AVX2 with FMA and the SSE2 that every such processor has. The levels between and above would
/// double the code for no gain worth having: `docs/performance.md` has the figures.
#[cfg(target_arch = "x86_64")]
macro_rules! dispatch {
    ($level:expr, $simd:ident => $work:expr) => {
        match ($level.as_avx2(), Level::baseline().as_sse2()) {
            (Some($simd), _) => $simd.vectorize(
                #[inline(always)]
                || $work,
            ),
            (None, Some($simd)) => $simd.vectorize(
                #[inline(always)]
                || $work,
            ),
            (None, None) => unreachable!("SSE2 is part of x86-64"),
        }
    };
}
#[cfg(target_arch = "x86_64")]
pub(crate) use dispatch;
#[cfg(not(target_arch = "x86_64"))]
pub use fearless_simd::dispatch;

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

/// The versions of each kernel that this processor can run.
#[cfg(test)]
pub fn available_levels() -> [Level; 2] {
    [Level::baseline(), Level::new()]
}
