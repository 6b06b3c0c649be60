//! Tracks one pitch from 55 Hz to 2 kHz, after de Cheveigné and Kawahara's YIN.
//!
//! The difference function is summed hop by hop, so each sample is compared once and the work is
//! the same in every hop.

use crate::dsp::simd::*;
use crate::dsp::{LOG_RATIO_PER_CENT, Ring, smoothstep, vertex};

/// Lags are compared this many at a time, which keeps four sums in flight.
const BATCH: usize = 4 * LANES;
/// Enough for the lowest pitch at the highest rate that the decimator gives, 18 kHz.
const MAX_LAGS: usize = 11 * BATCH;
/// The window, 21 ms: a little more than the longest period.
const WINDOW_HOPS: usize = 4;

#[derive(Clone, Copy, Debug)]
pub struct Pitch {
    /// In samples at the tracker's rate.
    pub period: f32,
    /// From an arbitrary zero, and without the tracker's slips of an octave or a twelfth.
    pub cents: f32,
    pub confidence: f32,
    /// The share of the power that does not repeat after the period.
    pub aperiodicity: f32,
    /// How far whatever does not repeat in the sound could have pushed the pitch.
    pub doubt_cents: f32,
    /// How long before the end of the last hop the audio had this pitch.
    pub lag_hops: f32,
}

pub struct PitchTracker {
    hop: usize,
    lags: usize,
    shortest_lag: usize,
    /// The input with its treble softened, so that a dip is wide enough to be seen at whole lags.
    softened: Ring,
    softening: f32,
    soft_sample: f32,
    /// Each hop's squared differences, longest lag first.
    hop_differences: [[f32; MAX_LAGS]; WINDOW_HOPS],
    /// Which of those was written last, from 1; 0 at rest.
    hops: usize,
    last: Option<Pitch>,
}

impl PitchTracker {
    /// About how late the tracker is, for uses that need not be exact.
    pub const LAG_HOPS: f32 = 2.5;
    pub const LOWEST_HZ: f32 = 53.0;
    const HIGHEST_HZ: f32 = 2100.0;
    const SOFTENING_HZ: f32 = 900.0;
    /// The aperiodic share of the power at which confidence is full, and at which it is gone.
    const CLEAR: f32 = 0.08;
    const UNCLEAR: f32 = 0.3;
    /// Every multiple of the period dips as well, so the first dip within this of the deepest is
    /// taken. The pitch of a moment ago gets more leeway, which stops a flicker between octaves.
    const LEEWAY: f32 = 0.04;
    const HELD_LEEWAY: f32 = 0.1;
    /// How far a period can change in a hop, as a share of it: most of a semitone.
    const HELD_CHANGE: f32 = 0.05;
    /// How near to a whole ratio a change must be to count as a slip: a quarter tone.
    const SLIP_TOLERANCE: f32 = 0.03;
    /// The highest pitch has 40 periods within the longest lag.
    const MAX_DIPS: usize = 48;

    pub fn new(rate: f32, hop: usize, lowest_hz: f32) -> Self {
        let lags = ((rate / lowest_hz) as usize + 2)
            .next_multiple_of(BATCH)
            .min(MAX_LAGS);
        Self {
            hop,
            lags,
            shortest_lag: ((rate / Self::HIGHEST_HZ) as usize).max(2),
            softened: Ring::new(lags + hop, lags + hop),
            softening: 1.0 - (-std::f32::consts::TAU * Self::SOFTENING_HZ / rate).exp(),
            soft_sample: 0.0,
            hop_differences: [[0.0; MAX_LAGS]; WINDOW_HOPS],
            hops: 0,
            last: None,
        }
    }

    pub fn reset(&mut self) {
        if self.hops == 0 {
            return;
        }
        self.softened.reset();
        self.soft_sample = 0.0;
        self.hop_differences = [[0.0; MAX_LAGS]; WINDOW_HOPS];
        (self.hops, self.last) = (0, None);
    }

    pub fn update(&mut self, instructions: Instructions, hop: &[f32]) -> Option<Pitch> {
        for part in hop.chunks(32) {
            let mut softened = [0.0; 32];
            for (soft, sample) in softened.iter_mut().zip(part) {
                self.soft_sample =
                    self.soft_sample * (1.0 - self.softening) + self.softening * sample;
                *soft = self.soft_sample;
            }
            self.softened.push(&softened[..part.len()]);
        }
        self.hops = self.hops % WINDOW_HOPS + 1;
        let samples = self
            .softened
            .read(self.lags + self.hop, self.lags + self.hop);
        let row = &mut self.hop_differences[self.hops - 1][..self.lags];
        dispatch!(instructions, simd => squared_differences(simd, samples, row));

        let mut differences = [0.0; MAX_LAGS + 1];
        let [a, b, c, d] = &self.hop_differences;
        for (index, sum) in differences[1..=self.lags].iter_mut().rev().enumerate() {
            *sum = a[index] + b[index] + c[index] + d[index];
        }
        self.last = self.pick(&differences[..=self.lags]);
        self.last
    }

    fn pick(&self, differences: &[f32]) -> Option<Pitch> {
        // Every dip that could be the period: its lag, and its depth against the mean so far.
        let mut dips = [(0.0, 0.0); Self::MAX_DIPS];
        let (mut count, mut total, mut summed, mut best) = (0, 0.0, 1, f32::MAX);
        for lag in minima(differences, self.shortest_lag) {
            for difference in &differences[summed..=lag] {
                total += difference;
            }
            summed = lag + 1;
            let [before, middle, after] = [lag - 1, lag, lag + 1].map(|lag| differences[lag]);
            if middle * (lag as f32) < 2.0 * Self::UNCLEAR * total && count < dips.len() {
                let (offset, depth) = vertex(before, middle, after);
                let aperiodicity = depth.max(0.0) * lag as f32 / total;
                dips[count] = (lag as f32 + offset, aperiodicity);
                count += 1;
                best = best.min(aperiodicity);
            }
        }

        let &(lag, aperiodicity) = dips[..count].iter().find(|(lag, aperiodicity)| {
            let is_held = self
                .last
                .is_some_and(|last| (lag / last.period - 1.0).abs() < Self::HELD_CHANGE);
            *aperiodicity
                <= best
                    + if is_held {
                        Self::HELD_LEEWAY
                    } else {
                        Self::LEEWAY
                    }
        })?;
        let confidence = smoothstep((Self::UNCLEAR - aperiodicity) / (Self::UNCLEAR - Self::CLEAR));
        (confidence > 0.0).then(|| {
            let (period, doubt_cents, lag_hops) = self.refine(differences, lag);
            Pitch {
                period,
                cents: self.cents(period),
                confidence,
                aperiodicity,
                doubt_cents,
                lag_hops,
            }
        })
    }

    /// Nobody leaps to a harmonic within one hop. When the period does, a partial has merely faded
    /// or come back, and the note and its vibrato go on.
    fn cents(&self, period: f32) -> f32 {
        let Some(last) = self.last else {
            return -period.ln() / LOG_RATIO_PER_CENT;
        };
        let ratio = last.period / period;
        let slip = [2.0, 3.0, 0.5, 1.0 / 3.0]
            .into_iter()
            .find(|slip| (ratio / slip - 1.0).abs() < Self::SLIP_TOLERANCE);
        last.cents + (ratio / slip.unwrap_or(1.0)).ln() / LOG_RATIO_PER_CENT
    }

    /// A short period is only a few samples long, so measure as many as fill a hop. Returns the
    /// period, the doubt about it and its lateness.
    fn refine(&self, differences: &[f32], period: f32) -> (f32, f32, f32) {
        let (mut lag, mut periods) = (period, 1.0);
        loop {
            let guess = (lag + 0.5) as usize;
            let Some(&[before, middle, after]) = differences[guess - 1..].first_chunk() else {
                return (period, f32::MAX, Self::LAG_HOPS);
            };
            let (offset, depth) = vertex(before, middle, after);
            lag = guess as f32 + offset;
            if 1.5 * period * periods >= self.hop as f32 {
                let lag_hops = 0.5 * (WINDOW_HOPS as f32 + lag / self.hop as f32);
                // The error of lag that would by itself account for what is left in the dip.
                let doubt = (2.0 * depth.max(0.0)
                    / (before - 2.0 * middle + after).abs().max(f32::MIN_POSITIVE))
                .sqrt();
                return (lag / periods, doubt / lag / LOG_RATIO_PER_CENT, lag_hops);
            }
            // Doubling keeps each guess within a sample of its dip.
            (lag, periods) = (2.0 * lag, 2.0 * periods);
        }
    }
}

/// The places from `first` on that are lower than the one before, and no higher than the one after.
fn minima(values: &[f32], first: usize) -> impl Iterator<Item = usize> {
    // Marked in one pass, which runs in vectors, and then passed over eight at a time.
    let mut marks = [0u8; MAX_LAGS];
    let neighbours = values[first - 1..]
        .iter()
        .zip(&values[first..])
        .zip(&values[first + 1..]);
    for (mark, ((before, middle), after)) in marks.iter_mut().zip(neighbours) {
        *mark = u8::from((middle < before) & (middle <= after));
    }
    (0..MAX_LAGS).step_by(8).flat_map(move |start| {
        let bits = u64::from_le_bytes(marks[start..].first_chunk().copied().unwrap_or_default());
        std::iter::successors(Some(bits), |bits| Some(bits & bits.wrapping_sub(1)))
            .take_while(|&bits| bits != 0)
            .map(move |bits| first + start + bits.trailing_zeros() as usize / 8)
    })
}

/// `samples` holds as many old samples as there are `sums`, then the new ones. Each sum compares
/// the new ones with those that start at its own index.
#[inline(always)]
fn squared_differences<S: Simd>(simd: S, samples: &[f32], sums: &mut [f32]) {
    let new = &samples[sums.len()..];
    // Two batches at a time keep twice as many sums in flight.
    let (pairs, rest) = sums.as_chunks_mut::<{ 2 * BATCH }>();
    for (pair, sums) in pairs.iter_mut().enumerate() {
        compare::<S, { 2 * BATCH / LANES }>(simd, new, &samples[pair * 2 * BATCH..], sums);
    }
    if !rest.is_empty() {
        compare::<S, { BATCH / LANES }>(simd, new, &samples[pairs.len() * 2 * BATCH..], rest);
    }
}

/// The same for so many vectors of lags.
#[inline(always)]
fn compare<S: Simd, const VECTORS: usize>(simd: S, new: &[f32], old: &[f32], sums: &mut [f32]) {
    let mut totals = [splat(simd, 0.0); VECTORS];
    for (&sample, old) in new.iter().zip(old.windows(VECTORS * LANES)) {
        for (index, total) in totals.iter_mut().enumerate() {
            let difference = load(simd, old, index * LANES) - sample;
            *total = difference.mul_add(difference, *total);
        }
    }
    for (index, total) in totals.into_iter().enumerate() {
        store(total, sums, index * LANES);
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn every_instruction_set_matches_the_plain_difference_function() {
        let samples = &crate::testing::noise(0.1)[..96 + 60];
        for instructions in available_instructions() {
            let mut sums = [0.0; 96];
            dispatch!(instructions, simd => squared_differences(simd, samples, &mut sums));
            for (start, sum) in sums.into_iter().enumerate() {
                let plain: f32 = (0..60)
                    .map(|n| (samples[96 + n] - samples[start + n]).powi(2))
                    .sum();
                assert!((sum / plain - 1.0).abs() < 1e-5, "{instructions:?}");
            }
        }
    }
}
