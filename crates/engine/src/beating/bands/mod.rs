//! The filter-bank models: each third of an octave is multiplied by a noise of its own.

mod design;
mod filters;
mod keyed_noise;
mod modulators;

pub use design::Plan;

use super::Conditions;
use crate::BandView;
use crate::dsp::simd::*;
use crate::dsp::{Block, Panned, Ramp, Random, STEP, Stream, mix_down};
use filters::Filters;
use keyed_noise::{Holds, KeyedNoise, catch_up};
use modulators::{Modulators, Tuning};

/// The modulators of eight neighbouring bands.
#[derive(Default)]
struct Group {
    /// Zero in a lane that is not in use.
    centres_hz: [f32; LANES],
    tuning: Tuning,
    modulators: [Modulators; 2],
    /// For Song Lock.
    noises: [KeyedNoise; 2],
    holds: Holds,
    /// By how much each channel's gains would have jumped with the song. It is faded out.
    carried: [Lanes; 2],
}

pub struct Bank {
    instructions: Instructions,
    sample_rate: f32,
    filters: Filters,
    groups: Vec<Group>,
    sounds: Vec<Panned>,
    random: Random,
    /// The Beating Scale that the modulators are tuned for, and whether under Song Lock.
    scale: Option<(f32, bool)>,
    is_resting: bool,
    /// The share of the carried gains that is left, and whether the noise has changed with the Take.
    carried_share: f32,
    has_new_keys: bool,
    /// The gain on the way in, which rises after a rest.
    opening: f32,
}

impl Bank {
    /// Filters that start in the middle of a note would ring with the click of its edge.
    const OPENING_SECONDS: f32 = 0.02;

    pub fn new(plan: &Plan, sample_rate: f32, instructions: Instructions) -> Self {
        let group = |bands: &[design::Band]| {
            let mut group = Group::default();
            for (centre_hz, band) in group.centres_hz.iter_mut().zip(bands) {
                *centre_hz = band.centre_hz;
            }
            group
        };
        let bands = plan.bands(sample_rate);
        Self {
            instructions,
            sample_rate,
            filters: Filters::new(&bands),
            groups: bands.chunks(LANES).map(group).collect(),
            sounds: vec![Panned::SILENCE; bands.len().div_ceil(LANES)],
            random: Random::new(0, Stream::Bands, 0),
            scale: None,
            is_resting: true,
            carried_share: 0.0,
            has_new_keys: false,
            opening: 0.0,
        }
    }

    /// With a free clock, this takes hold the next time the bank starts from rest.
    pub fn begin_take(&mut self, take: u32) {
        self.random = Random::new(take, Stream::Bands, self.groups.len());
        let mut random = Random::for_event(take, Stream::Bands, self.groups.len(), 0);
        for group in &mut self.groups {
            group.noises = std::array::from_fn(|_| KeyedNoise::new(&mut random));
        }
        self.has_new_keys = true;
    }

    pub fn reset(&mut self) {
        self.is_resting = true;
    }

    pub fn play(&mut self, conditions: &Conditions, gain: Ramp, output: &mut [Block; 2]) {
        let is_starting = std::mem::take(&mut self.is_resting);
        if is_starting {
            self.opening = if conditions.history.is_blank() {
                1.0
            } else {
                0.0
            };
            self.filters.reset();
            for group in &mut self.groups {
                group.modulators = std::array::from_fn(|_| Modulators::new(&mut self.random));
            }
        }
        let (time, scale) = (
            conditions.time,
            (conditions.scale, conditions.time.is_locked),
        );
        if self.scale.replace(scale) != Some(scale) {
            self.tune(scale);
        }
        let update = time.is_locked.then(|| (time.step * CHUNKS as i64) as u32);
        let must_catch_up =
            std::mem::take(&mut self.has_new_keys) || is_starting || time.has_jumped;
        let catching_up = update.filter(|_| must_catch_up);
        let from = if catching_up.is_some() {
            f32::from(!is_starting)
        } else {
            f32::from(!is_starting) * self.carried_share
        };
        self.carried_share =
            (from - STEP as f32 / (Self::OPENING_SECONDS * self.sample_rate)).max(0.0);
        let carried_share = Ramp {
            from,
            to: self.carried_share,
        };
        let from = self.opening;
        self.opening = (from + STEP as f32 / (Self::OPENING_SECONDS * self.sample_rate)).min(1.0);
        let opening = Ramp {
            from,
            to: self.opening,
        };

        let weights = conditions.image.band_weights();
        let earlier_weights = conditions.earlier_image.map(|image| image.band_weights());
        dispatch!(self.instructions, simd => {
            for (index, (group, sound)) in self.groups.iter_mut().zip(&mut self.sounds).enumerate() {
                let gain = self.filters.gain(index);
                if let Some(update) = catching_up {
                    catch_up(simd, &mut group.modulators, &group.noises, &group.holds, &group.tuning, update);
                }
                // The usual cases get loops of their own, without branches.
                match (&earlier_weights, update) {
                    (None, None) => group.modulate(simd, gain, &weights, &None, None, &mut sound.gains),
                    (None, Some(update)) => group.modulate(simd, gain, &weights, &None, Some(update), &mut sound.gains),
                    _ => group.modulate(simd, gain, &weights, &earlier_weights, update, &mut sound.gains),
                }
                if is_starting {
                    sound.gains.iter_mut().for_each(|gains| gains[0] = gains[1]);
                } else if !carried_share.is_zero() {
                    group.carry(carried_share, catching_up.is_some(), &mut sound.gains);
                }
            }
            for (component, block, right_sign) in conditions.history.due().components() {
                self.filters.split(simd, component, &block.scaled(opening), &mut self.sounds);
                mix_down(simd, &self.sounds, [gain, gain.times(Ramp::steady(right_sign))], output);
            }
        });
    }

    fn tune(&mut self, (scale, is_locked): (f32, bool)) {
        let updates_per_second = f64::from(self.sample_rate) / LANES as f64;
        for group in &mut self.groups {
            for (lane, &centre_hz) in group
                .centres_hz
                .iter()
                .enumerate()
                .filter(|(_, hz)| **hz > 0.0)
            {
                let cycles_per_update = f64::from(scale * centre_hz) / updates_per_second;
                group.tuning.set(lane, cycles_per_update);
                if is_locked {
                    group.tuning.drive[lane] *= group.holds.set(lane, cycles_per_update) as f32;
                }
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
    /// Works out the gains for the coming step. The modulators update once a chunk. Under Song Lock,
    /// `update` is the number of the first.
    #[inline(always)]
    fn modulate<S: Simd>(
        &mut self,
        simd: S,
        gain: Lanes,
        [shared, own]: &[Lanes; 2],
        earlier_weights: &Option<[Lanes; 2]>,
        update: Option<u32>,
        [left, right]: &mut [[Lanes; CHUNKS + 1]; 2],
    ) {
        let (shared, own) = (*shared * gain, *own * gain);
        let [mut first, mut second] = self.modulators;
        (left[0], right[0]) = (left[CHUNKS], right[CHUNKS]);
        for chunk in 1..=CHUNKS {
            let noises = match update.map(|update| update.wrapping_add(chunk as u32 - 1)) {
                Some(update) => [
                    self.noises[0].at(simd, &self.holds, update),
                    self.noises[1].at(simd, &self.holds, update),
                ],
                None => [first.next_noise(simd), second.next_noise(simd)],
            };
            let values = [
                first.update(simd, &self.tuning, noises[0]),
                second.update(simd, &self.tuning, noises[1]),
            ];
            left[chunk].store(values[0] * gain.load(simd));
            let (shared, own) = match earlier_weights {
                None => (shared, own),
                // Weights that arrived within the first chunk would buzz at the rate of the steps.
                Some([earlier_shared, earlier_own]) => {
                    let remaining = (CHUNKS - chunk) as f32 / CHUNKS as f32;
                    (
                        shared + remaining * (*earlier_shared * gain - shared),
                        own + remaining * (*earlier_own * gain - own),
                    )
                }
            };
            right[chunk].store(values[0].mul_add(shared.load(simd), values[1] * own.load(simd)));
        }
        self.modulators = [first, second];
    }

    /// Leads from the gains before a jump to those after it.
    fn carry(&mut self, share: Ramp, has_jumped: bool, gains: &mut [[Lanes; CHUNKS + 1]; 2]) {
        for (carried, gains) in self.carried.iter_mut().zip(gains) {
            if has_jumped {
                *carried = gains[0] - gains[1];
            }
            for (chunk, gain) in gains[1..].iter_mut().enumerate() {
                *gain += *carried * share.at(chunk * LANES);
            }
        }
    }
}

#[cfg(test)]
mod tests;
