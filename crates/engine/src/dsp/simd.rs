//! Vectors of eight samples, on whatever instructions the processor has.
//!
//! Every kernel is written once, generic over [`Simd`], and picked at run time by [`dispatch`].
//! The width is eight in every set (two registers on SSE and NEON), so all sets do the same
//! sums in the same order and differ only in whether a multiply and an add round once or twice.
//! Kernels are `#[inline(always)]` and use loops where closures would be neater, because only code
//! that is inlined into the dispatch gets those instructions.

pub use fearless_simd::prelude::*;
pub use fearless_simd::{Level as Instructions, f32x8 as Vector, i32x8, u32x8};

use super::{Block, Ramp, STEP};
pub use super::{LANES, Lanes};

/// Runs `$work` with `$simd` bound to an instruction set. On x86-64 there are two versions,
/// AVX2 with FMA and the SSE2 that every such processor has. The sets between and above would
/// double the code for no gain worth having: AVX-512 saved at most 5 % of the time.
#[cfg(target_arch = "x86_64")]
macro_rules! dispatch {
    ($instructions:expr, $simd:ident => $work:expr) => {
        match ($instructions.as_avx2(), Instructions::baseline().as_sse2()) {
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

/// Vectors in a step.
pub const CHUNKS: usize = STEP / LANES;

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

/// The products of two steps, frame by frame, summed down to one vector.
#[inline(always)]
pub fn products<S: Simd>(simd: S, a: &[f32; STEP], b: &[f32; STEP]) -> Vector<S> {
    let mut sums = [splat(simd, 0.0); 2];
    for chunk in 0..CHUNKS {
        let start = chunk * LANES;
        sums[chunk % 2] = load(simd, a, start).mul_add(load(simd, b, start), sums[chunk % 2]);
    }
    sums[0] + sums[1]
}

/// The sum of the squares.
#[inline(always)]
pub fn energy<S: Simd>(simd: S, samples: &[f32]) -> f32 {
    let (chunks, rest) = samples.as_chunks::<LANES>();
    let mut sums = splat(simd, 0.0);
    for chunk in chunks {
        let chunk = load(simd, chunk, 0);
        sums = chunk.mul_add(chunk, sums);
    }
    let mut sum = sums.reduce_sum();
    for sample in rest {
        sum += sample * sample;
    }
    sum
}

/// In samples.
pub const CACHE_LINE: usize = 16;

/// Asks for the cache line at `index`, which may lie past the end. Other processors go without.
#[inline(always)]
pub fn prefetch(samples: &[f32], index: usize) {
    let _address = samples.as_ptr().wrapping_add(index);
    #[cfg(target_arch = "x86_64")]
    // SAFETY: SSE is part of x86-64, and a prefetch reads nothing and cannot fault.
    unsafe {
        use std::arch::x86_64::{_MM_HINT_T0, _mm_prefetch};
        _mm_prefetch::<_MM_HINT_T0>(_address.cast());
    }
}

/// Turns eight frames of eight lanes into eight lanes of eight frames, or back. It works on halves
/// of vectors. With [`shuffle`] the compiler would move the samples between memory one by one.
#[inline(always)]
pub fn transpose<S: Simd>(mut rows: [Vector<S>; LANES]) -> [Vector<S>; LANES] {
    const HALF: usize = LANES / 2;
    // Two rounds transpose each quarter of the square.
    for _ in 0..2 {
        let before = rows;
        for first in [0, HALF] {
            for pair in 0..2 {
                [rows[first + 2 * pair], rows[first + 2 * pair + 1]] =
                    zip_halves(before[first + pair], before[first + pair + 2]);
            }
        }
    }
    for row in 0..HALF {
        let (a, b) = (rows[row].split(), rows[row + HALF].split());
        (rows[row], rows[row + HALF]) = (a.0.combine(b.0), a.1.combine(b.1));
    }
    rows
}

/// Interleaves the first two lanes in each half of `a` and `b`, and then the last two.
#[inline(always)]
fn zip_halves<S: Simd>(a: Vector<S>, b: Vector<S>) -> [Vector<S>; 2] {
    // AVX2 does both halves in one instruction, which the compiler does not find by itself.
    #[cfg(target_arch = "x86_64")]
    if let Some(avx2) = a.simd.level().as_avx2() {
        use std::arch::x86_64::{__m256, _mm256_unpackhi_ps, _mm256_unpacklo_ps};
        fearless_simd::kernel!(
            #[inline(always)]
            fn unpack(avx2: Avx2, a: __m256, b: __m256) -> [__m256; 2] {
                [_mm256_unpacklo_ps(a, b), _mm256_unpackhi_ps(a, b)]
            }
        );
        let native = |vector: Vector<S>| Vector::load_array(avx2, vector.to_array()).into();
        let generic =
            |native| Vector::load_array(a.simd, Vector::simd_from(avx2, native).to_array());
        let [low, high]: [__m256; 2] = unpack(avx2, native(a), native(b));
        return [generic(low), generic(high)];
    }
    let (a, b) = (a.split(), b.split());
    [
        a.0.zip_low(b.0).combine(a.1.zip_low(b.1)),
        a.0.zip_high(b.0).combine(a.1.zip_high(b.1)),
    ]
}

/// A step of eight sounds, a vector for each frame.
pub type Frames = [Lanes; STEP];

/// A chunk of each of eight sounds.
#[inline(always)]
pub fn load_each<S: Simd>(simd: S, sounds: &[Block; LANES], chunk: usize) -> [Vector<S>; LANES] {
    let mut rows = [splat(simd, 0.0); LANES];
    for (row, sound) in rows.iter_mut().zip(sounds) {
        *row = load(simd, &sound.0, chunk * LANES);
    }
    rows
}

/// Lays a chunk of eight sounds side by side, as a recursive filter needs them.
#[inline(always)]
pub fn store_frames<S: Simd>(rows: [Vector<S>; LANES], frames: &mut Frames, chunk: usize) {
    for (frame, sound) in frames[chunk * LANES..][..LANES]
        .iter_mut()
        .zip(transpose(rows))
    {
        frame.store(sound);
    }
}

/// The reverse of [`store_frames`].
#[inline(always)]
pub fn load_frames<S: Simd>(simd: S, frames: &Frames, chunk: usize) -> [Vector<S>; LANES] {
    let mut rows = [splat(simd, 0.0); LANES];
    for (row, frame) in rows.iter_mut().zip(&frames[chunk * LANES..][..LANES]) {
        *row = frame.load(simd);
    }
    transpose(rows)
}

/// Picks eight of the sixteen lanes of `a` and then `b`. With constant picks it is one instruction.
#[inline(always)]
fn shuffle<S: Simd>(simd: S, a: Vector<S>, b: Vector<S>, picks: [usize; LANES]) -> Vector<S> {
    let (both, mut picked) = ([a.to_array(), b.to_array()], [0.0; LANES]);
    for lane in 0..LANES {
        picked[lane] = both[picks[lane] / LANES][picks[lane] % LANES];
    }
    Vector::load_array(simd, picked)
}

/// Three rounds of these bring together the lanes of eight vectors. Only the last crosses the halves of a register,
/// which is slower.
const ROUNDS: [[[usize; LANES]; 2]; 3] = [
    [[0, 2, 8, 10, 4, 6, 12, 14], [1, 3, 9, 11, 5, 7, 13, 15]],
    [[0, 2, 8, 10, 4, 6, 12, 14], [1, 3, 9, 11, 5, 7, 13, 15]],
    [[0, 1, 2, 3, 8, 9, 10, 11], [4, 5, 6, 7, 12, 13, 14, 15]],
];

#[inline(always)]
fn pair_sums<S: Simd, const ROUND: usize>(simd: S, a: Vector<S>, b: Vector<S>) -> Vector<S> {
    shuffle(simd, a, b, ROUNDS[ROUND][0]) + shuffle(simd, a, b, ROUNDS[ROUND][1])
}

/// The sum of each row's lanes.
#[inline(always)]
pub fn row_sums<S: Simd>(simd: S, [a, b, c, d, e, f, g, h]: [Vector<S>; LANES]) -> Vector<S> {
    let low = pair_sums::<S, 1>(
        simd,
        pair_sums::<S, 0>(simd, a, b),
        pair_sums::<S, 0>(simd, c, d),
    );
    let high = pair_sums::<S, 1>(
        simd,
        pair_sums::<S, 0>(simd, e, f),
        pair_sums::<S, 0>(simd, g, h),
    );
    pair_sums::<S, 2>(simd, low, high)
}

/// The same, added in the order of `reduce_sum`, and so rounded exactly as that is.
#[inline(always)]
pub fn reduce_sums<S: Simd>(simd: S, [a, b, c, d, e, f, g, h]: [Vector<S>; LANES]) -> Vector<S> {
    let low = pair_sums::<S, 0>(
        simd,
        pair_sums::<S, 2>(simd, a, e),
        pair_sums::<S, 2>(simd, b, f),
    );
    let high = pair_sums::<S, 0>(
        simd,
        pair_sums::<S, 2>(simd, c, g),
        pair_sums::<S, 2>(simd, d, h),
    );
    pair_sums::<S, 1>(simd, low, high)
}

/// The versions of each kernel that this processor can run.
#[cfg(test)]
pub fn available_instructions() -> [Instructions; 2] {
    [Instructions::baseline(), Instructions::new()]
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn every_instruction_set_transposes_and_sums_rows() {
        let value = |row: usize, lane: usize| (row * row * LANES + lane) as f32;
        for instructions in available_instructions() {
            let (columns, sums) = dispatch!(instructions, simd => {
                let rows = std::array::from_fn(|row| Vector::from_fn(simd, |lane| value(row, lane)));
                (transpose(rows).map(|row| row.to_array()), row_sums(simd, rows).to_array())
            });
            for row in 0..LANES {
                assert!((0..LANES).all(|lane| columns[lane][row] == value(row, lane)));
                assert_eq!(
                    sums[row],
                    (0..LANES).map(|lane| value(row, lane)).sum::<f32>()
                );
            }
        }
    }
}
