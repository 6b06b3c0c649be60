//! Listens to the soloist once, for all the voices: flux, onsets, gaps, pitch and its wavering.
//!
//! Findings are kept as a history. A tap reads audio from the past, and asks what was found about
//! that audio, so the analysis adds no latency.

mod contour;
mod decimator;
mod flux;
mod gaps;
mod matching;
mod moments;
mod onsets;
mod pitch;
mod tremolo;
mod vibrato;

pub use matching::Match;
pub use moments::Moment;

use super::parts::simd::Instructions;
use super::parts::{Block, Ring, STEP, Source};
use contour::{Contour, Findings};
use decimator::Decimator;
use flux::Flux;
use gaps::Gaps;
use moments::Swing;
use onsets::Onsets;
use pitch::PitchTracker;
use tremolo::Tremolo;
use vibrato::VibratoTracker;

/// The time between findings, before it is rounded to whole samples.
const HOP_SECONDS: f32 = 0.016 / 3.0;
/// Hops remembered: more than the longest delay of a tap.
const MEMORY: usize = 128;

/// Over this the tracker has one clear pitch.
const CLEAR_CONFIDENCE: f32 = 0.5;

/// How closely to listen. Each costs more than the one before.
#[derive(Clone, Copy, PartialEq, PartialOrd)]
pub enum Attention {
    Onsets,
    Pitch,
    Contour,
}

pub struct Listener {
    instructions: Instructions,
    sample_rate: f32,
    decimator: Decimator,
    /// The input at about 12 kHz.
    recent: Ring,
    hop: usize,
    hops_per_frame: f32,
    samples_since_hop: usize,
    /// Running powers of the mid and the side, to tell which is worth listening to.
    powers: [f32; 2],
    hears_side: bool,
    hop_power: f32,
    gaps: Gaps,
    contour: Contour,
    flux: Flux,
    pitch: PitchTracker,
    vibrato: VibratoTracker,
    tremolo: Tremolo,
    onsets: Onsets,
    moments: [Moment; MEMORY],
    newest: usize,
    /// How long ago the newest moment was found.
    age_frames: f32,
}

impl Listener {
    pub fn new(sample_rate: f32, instructions: Instructions) -> Self {
        let decimator = Decimator::new(sample_rate);
        let low_rate = sample_rate / decimator.factor() as f32;
        let hop = (low_rate * HOP_SECONDS / 4.0).round() as usize * 4;
        Self {
            instructions,
            sample_rate,
            recent: Ring::new(MEMORY * hop, 16 * hop),
            hop,
            hops_per_frame: 1.0 / (hop * decimator.factor()) as f32,
            decimator,
            samples_since_hop: 0,
            powers: [0.0; 2],
            hears_side: false,
            hop_power: 0.0,
            gaps: Gaps::default(),
            contour: Contour::new(),
            flux: Flux::new(hop),
            pitch: PitchTracker::new(low_rate, hop),
            vibrato: VibratoTracker::new(),
            tremolo: Tremolo::new(hop),
            onsets: Onsets::default(),
            moments: [Moment::default(); MEMORY],
            newest: 0,
            age_frames: 0.0,
        }
    }

    pub fn reset(&mut self) {
        self.decimator.reset();
        self.recent.reset();
        self.flux.reset();
        self.pitch.reset();
        self.tremolo.reset();
        self.vibrato = VibratoTracker::new();
        self.onsets = Onsets::default();
        self.moments.fill(Moment::default());
        (self.samples_since_hop, self.age_frames) = (0, 0.0);
        (self.powers, self.hears_side) = ([0.0; 2], false);
        (self.hop_power, self.gaps, self.contour) = (0.0, Gaps::default(), Contour::new());
    }

    /// Hears one step. `powers` are those of its components, and `sound_power` is what is left of
    /// them without any offset.
    pub fn hear(
        &mut self,
        source: &Source,
        powers: [f32; 2],
        sound_power: f32,
        attention: Attention,
    ) {
        self.weigh_components(powers);
        let mut power = powers[0] + powers[1];
        if attention == Attention::Contour {
            // An offset hides gaps too. But a little rumble is in most recordings, and leaving it out
            // would change old performances. The filter rings on after a note, hence the margin.
            power = power.min(2.0 * sound_power);
        }
        let heard = self.choose(source);
        let mut buffer = [0.0; STEP];
        let mut samples = self
            .decimator
            .process(self.instructions, heard, &mut buffer);
        while !samples.is_empty() {
            let (part, rest) =
                samples.split_at(samples.len().min(self.hop - self.samples_since_hop));
            self.recent.push(part);
            self.hop_power = self.hop_power.max(power);
            self.samples_since_hop += part.len();
            if self.samples_since_hop == self.hop {
                self.analyse_hop(attention);
                (self.samples_since_hop, self.hop_power) = (0, 0.0);
            }
            samples = rest;
        }
        self.age_frames =
            (self.samples_since_hop * self.decimator.factor()) as f32 + self.decimator.lag_frames();
    }

    /// The mid will do, unless the two inputs are so opposed that they cancel in it.
    fn weigh_components(&mut self, powers: [f32; 2]) {
        /// About a short note.
        const SECONDS: f32 = 0.1;
        /// 9 dB of hysteresis, since each change upsets the tracker.
        const SIDE_MARGIN: f32 = 8.0;
        let follow = STEP as f32 / (SECONDS * self.sample_rate);
        for (running, power) in self.powers.iter_mut().zip(powers) {
            *running += follow * (power - *running);
        }
        let margin = if self.hears_side { 1.0 } else { SIDE_MARGIN };
        self.hears_side = self.powers[1] > margin * self.powers[0];
    }

    /// The component that is being listened to.
    #[inline(always)]
    pub fn choose<'a>(&self, source: &'a Source) -> &'a Block {
        source
            .side
            .as_ref()
            .filter(|_| self.hears_side)
            .unwrap_or(&source.mid)
    }

    fn analyse_hop(&mut self, attention: Attention) {
        let last = *self.latest();
        let flux = self.flux.update(&self.recent);
        self.gaps.hear(self.hop_power);
        let pitch = if attention >= Attention::Pitch {
            self.pitch
                .update(self.instructions, self.recent.read(self.hop, self.hop))
        } else {
            self.pitch.reset();
            None
        };
        let low_rate = self.sample_rate / self.decimator.factor() as f32;
        let pitch = pitch.filter(|pitch| !self.gaps.is_background(low_rate / pitch.period));
        let cents = pitch.map(|pitch| pitch.cents);
        let confidence = pitch.map_or(0.0, |pitch| pitch.confidence);
        let vibrato = self.vibrato.update(pitch);
        let tremolo = pitch.map_or(0.0, |_| {
            self.tremolo.update(&self.recent, vibrato.cycle_hops)
        });

        let quiet = self.gaps.is_quiet() && pitch.is_none();
        let has_ended = self.gaps.has_ended(confidence > CLEAR_CONFIDENCE);
        let swing = Swing {
            cents: vibrato.cents,
            extent_cents: vibrato.extent_cents,
        };
        let onset = self.onsets.update(flux, cents, vibrato.is_moving, quiet);
        let count = |hops: u16, holds: bool| if holds { hops.saturating_add(1) } else { 0 };
        self.newest = (self.newest + 1) % MEMORY;
        self.moments[self.newest] = Moment {
            flux,
            note: last.note.wrapping_add(onset.into()),
            endings: last.endings.wrapping_add(has_ended.into()),
            power: self.gaps.envelope_power(),
            confidence,
            period_frames: pitch.map_or(last.period_frames, |pitch| {
                pitch.period * self.decimator.factor() as f32
            }),
            cents: cents.unwrap_or(last.cents),
            vibrato: swing,
            waver: swing,
            contour_confidence: 0.0,
            tremolo: vibrato.trust * tremolo,
            quiet_hops: count(last.quiet_hops, quiet),
            steady_hops: count(last.steady_hops, confidence > CLEAR_CONFIDENCE && !onset),
        };
        let pitch = pitch.filter(|_| attention == Attention::Contour);
        let Findings {
            wavers,
            extent_cents,
            realness,
        } = self.contour.update(pitch, &vibrato);
        for (age, waver) in wavers.iter().enumerate() {
            let moment = &mut self.moments[self.newest.wrapping_sub(age) % MEMORY];
            let known = moment.vibrato;
            moment.contour_confidence = moment.confidence * realness;
            moment.waver = Swing {
                cents: known.cents + waver.trust * (waver.cents - known.cents),
                extent_cents: extent_cents.max((1.0 - waver.trust) * known.extent_cents),
            };
        }
    }

    pub fn latest(&self) -> &Moment {
        self.hops_back(0)
    }

    pub fn pitch_hz(&self) -> Option<f32> {
        let latest = self.latest();
        (latest.confidence > CLEAR_CONFIDENCE).then(|| self.sample_rate / latest.period_frames)
    }

    fn hops_back(&self, hops: usize) -> &Moment {
        &self.moments[self.newest.wrapping_sub(hops) % MEMORY]
    }

    /// Within `reach_frames` of `near_frames_ago`, the place whose waveform best continues that at
    /// `frames_ago`.
    pub fn best_match(&self, frames_ago: f32, near_frames_ago: f32, reach_frames: f32) -> Match {
        let factor = self.decimator.factor() as f32;
        let period = self.at(frames_ago).period_frames / factor;
        let search = matching::Search {
            from: ((frames_ago - self.decimator.lag_frames()) / factor) as usize,
            jump: ((near_frames_ago - frames_ago) / factor).round() as isize,
            reach: (reach_frames / factor).ceil() as usize,
            length: (period as usize).clamp(2 * self.hop, 4 * self.hop),
        };
        let found = search.run(self.instructions, &self.recent);
        Match {
            jump: found.jump * factor,
            ..found
        }
    }
}

#[cfg(test)]
mod tests;
