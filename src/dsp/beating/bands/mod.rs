//! The filter-bank models: each third of an octave is multiplied by a noise of its own.

mod design;
mod modulators;

pub use design::Plan;

use super::Cue;
use crate::dsp::BandView;
use crate::dsp::parts::simd::*;
use crate::dsp::parts::{Block, Cascade, Ramp, Random, STEP, Source, Stream};
use design::SECTIONS;
use modulators::{Modulators, Tuning};

/// Eight neighbouring bands.
#[derive(Clone)]
struct Group {
    /// Zero in a lane that is not in use.
    centres_hz: [f32; LANES],
    filters: Cascade<SECTIONS>,
    tuning: Tuning,
    modulators: [Modulators; 2],
    /// The left's and the right's gains at the start of each chunk of the step, and at its end.
    gains: [[Lanes; CHUNKS + 1]; 2],
}

pub struct Bank {
    level: Level,
    sample_rate: f32,
    groups: Vec<Group>,
    random: Random,
    /// The Beating Scale that the modulators are tuned for; `None` at rest.
    scale: Option<f32>,
    /// The gain on the way in, which rises after a rest.
    opening: f32,
}

impl Bank {
    /// Filters that start in the middle of a note would ring with the click of its edge.
    const OPENING_SECONDS: f32 = 0.02;

    pub fn new(plan: &Plan, sample_rate: f32, level: Level) -> Self {
        let group = |bands: &[design::Band]| {
            let mut group = Group {
                centres_hz: [0.0; LANES],
                filters: Cascade::new(),
                tuning: Tuning::default(),
                modulators: Default::default(),
                gains: Default::default(),
            };
            for (lane, band) in bands.iter().enumerate() {
                group.centres_hz[lane] = band.centre_hz;
                group.filters.tune(lane, band.sections);
            }
            group
        };
        let groups = plan.bands(sample_rate).chunks(LANES).map(group).collect();
        Self {
            level,
            sample_rate,
            groups,
            random: Random::new(0, Stream::Bands, 0),
            scale: None,
            opening: 0.0,
        }
    }

    /// Takes hold the next time the bank starts from rest.
    pub fn begin_take(&mut self, take: u32) {
        self.random = Random::new(take, Stream::Bands, self.groups.len());
    }

    pub fn rest(&mut self) {
        self.scale = None;
    }

    pub fn play(&mut self, source: &Source, cue: &Cue, gain: Ramp, output: &mut [Block; 2]) {
        let is_starting = self.scale.is_none();
        if is_starting {
            self.opening = if cue.history.is_blank() { 1.0 } else { 0.0 };
            for group in &mut self.groups {
                group.filters.clear();
                group.modulators = std::array::from_fn(|_| Modulators::new(&mut self.random));
            }
        }
        if self.scale.replace(cue.scale) != Some(cue.scale) {
            self.tune(cue.scale);
        }
        let from = self.opening;
        self.opening = (from + STEP as f32 / (Self::OPENING_SECONDS * self.sample_rate)).min(1.0);
        let opening = Ramp {
            from,
            to: self.opening,
        };

        let [(even_shared, even_own), (odd_shared, odd_own)] = cue.image.weights;
        let alternate = |pair: [f32; 2]| Lanes(std::array::from_fn(|lane| pair[lane % 2]));
        let weights = [
            alternate([even_shared, odd_shared]),
            alternate([even_own, odd_own]),
        ];
        dispatch!(self.level, simd => {
            for group in &mut self.groups {
                group.modulate(simd, &weights, is_starting);
            }
        });
        for (channel, block, right_sign) in source.channels() {
            let gains = [gain, gain.times(Ramp::steady(right_sign))];
            let input = block.scaled(opening);
            dispatch!(self.level, simd => filter_and_mix(simd, &mut self.groups, channel, &input, gains, output));
        }
    }

    fn tune(&mut self, scale: f32) {
        let updates_per_second = f64::from(self.sample_rate) / LANES as f64;
        for group in &mut self.groups {
            for (lane, &centre_hz) in group
                .centres_hz
                .iter()
                .enumerate()
                .filter(|(_, hz)| **hz > 0.0)
            {
                group
                    .tuning
                    .set(lane, f64::from(scale * centre_hz) / updates_per_second);
            }
        }
    }

    pub fn view(&self, views: &mut [BandView]) {
        let bands = self.groups.iter().flat_map(|group| {
            group
                .centres_hz
                .into_iter()
                .zip(group.modulators[0].values.0)
        });
        for (view, (hz, gain)) in views.iter_mut().zip(bands.filter(|(hz, _)| *hz > 0.0)) {
            *view = BandView {
                hz,
                gain: gain.abs(),
            };
        }
    }
}

impl Group {
    /// Works out the gains for the coming step. The modulators update once a chunk.
    #[inline(always)]
    fn modulate<S: Simd>(&mut self, simd: S, [shared, own]: &[Lanes; 2], is_starting: bool) {
        let [left, right] = &mut self.gains;
        let [mut first, mut second] = self.modulators;
        (left[0], right[0]) = (left[CHUNKS], right[CHUNKS]);
        for chunk in 1..=CHUNKS {
            let values = [
                first.update(simd, &self.tuning),
                second.update(simd, &self.tuning),
            ];
            left[chunk].store(values[0]);
            right[chunk].store(values[0].mul_add(shared.load(simd), values[1] * own.load(simd)));
        }
        self.modulators = [first, second];
        if is_starting {
            (left[0], right[0]) = (left[1], right[1]);
        }
    }
}

#[inline(always)]
fn filter_and_mix<S: Simd>(
    simd: S,
    groups: &mut [Group],
    channel: usize,
    input: &Block,
    gains: [Ramp; 2],
    output: &mut [Block; 2],
) {
    // Each side's sum over the groups, still spread over the lanes.
    let mut sums = [[Lanes::default(); STEP]; 2];
    let mut bands = [Lanes::default(); STEP];
    for group in groups {
        for (frame, &sample) in bands.iter_mut().zip(input.iter()) {
            frame.store(splat(simd, sample));
        }
        group.filters.filter(simd, channel, &mut bands);
        for (sums, knots) in sums.iter_mut().zip(&group.gains) {
            for chunk in 0..CHUNKS {
                let from = knots[chunk].load(simd);
                let rise = (knots[chunk + 1].load(simd) - from) * (1.0 / LANES as f32);
                let mut gain = from;
                for frame in chunk * LANES..(chunk + 1) * LANES {
                    gain += rise;
                    sums[frame].store(
                        bands[frame]
                            .load(simd)
                            .mul_add(gain, sums[frame].load(simd)),
                    );
                }
            }
        }
    }
    let mut rows = [splat(simd, 0.0); LANES];
    for ((sums, gain), output) in sums.iter().zip(gains).zip(output) {
        for (chunk, frames) in sums.as_chunks::<LANES>().0.iter().enumerate() {
            for (row, frame) in rows.iter_mut().zip(frames) {
                *row = frame.load(simd);
            }
            accumulate(simd, row_sums(rows), gain, output, chunk * LANES);
        }
    }
}

#[cfg(test)]
mod tests;
