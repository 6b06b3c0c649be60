//! Listens to the soloist once, for all the voices: flux, onsets, gaps, pitch and its wavering.
//!
//! Findings are kept as a history. A tap reads audio from the past, and asks what was found about
//! that audio, so the analysis adds no latency.

mod bass;
mod chords;
mod contour;
mod decimator;
mod flux;
mod gaps;
mod matching;
mod melody;
mod moments;
mod notes;
mod onsets;
mod pitch;
mod root;
mod strokes;
mod tremolo;
mod vibrato;
mod waveform;

pub use matching::Search;
pub use moments::{Ear, Moment, Swing};
pub use notes::Phrase;
pub use root::Single;
pub use strokes::Stroke;
pub use waveform::{Splice, Waveform};

use super::parts::simd::*;
use super::parts::{Block, STEP, Source};
use bass::BassTracker;
use chords::Chords;
use flux::Flux;
use gaps::Gaps;
use melody::Melody;
use onsets::Onsets;
use pitch::PitchTracker;
use root::Root;
use strokes::Strokes;
use tremolo::Tremolo;
use vibrato::VibratoTracker;

/// The time between findings, before it is rounded to whole samples.
const HOP_SECONDS: f32 = 0.016 / 3.0;
/// Hops remembered: more than the longest delay of a tap.
const MEMORY: usize = 128;

/// Over this the tracker has one clear pitch.
const CLEAR_CONFIDENCE: f32 = 0.5;

/// What to listen for, besides onsets and gaps. The others need the first.
#[derive(Clone, Copy)]
pub struct Attention {
    pub pitch: bool,
    pub contour: bool,
    pub strokes: bool,
    pub root: bool,
}

pub struct Listener {
    instructions: Instructions,
    sample_rate: f32,
    pub waveform: Waveform,
    hops_per_frame: f32,
    samples_since_hop: usize,
    /// Running powers of the mid and the side, to tell which is worth listening to.
    powers: [f32; 2],
    pub hears_side: bool,
    hop_power: f32,
    gaps: Gaps,
    melody: Melody,
    chords: Chords,
    /// How far it is one note that has the vibrato.
    belief: f32,
    flux: Flux,
    pitch: PitchTracker,
    bass: BassTracker,
    root: Root,
    /// That of the last pitch.
    pitch_lag_hops: f32,
    strokes: Strokes,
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
        let waveform = Waveform::new(sample_rate, instructions);
        let (hop, factor) = (waveform.hop(), waveform.decimator().factor());
        let low_rate = sample_rate / factor as f32;
        Self {
            instructions,
            sample_rate,
            waveform,
            hops_per_frame: 1.0 / (hop * factor) as f32,
            samples_since_hop: 0,
            powers: [0.0; 2],
            hears_side: false,
            hop_power: 0.0,
            gaps: Gaps::default(),
            melody: Melody::new(),
            chords: Chords::new(),
            belief: 1.0,
            flux: Flux::new(hop),
            pitch: PitchTracker::new(low_rate, hop, PitchTracker::LOWEST_HZ),
            bass: BassTracker::new(low_rate, hop),
            root: Root::default(),
            pitch_lag_hops: PitchTracker::LAG_HOPS,
            strokes: Strokes::new(low_rate, (hop * factor) as f32),
            vibrato: VibratoTracker::new(),
            tremolo: Tremolo::new(hop),
            onsets: Onsets::default(),
            moments: [Moment::default(); MEMORY],
            newest: 0,
            age_frames: 0.0,
        }
    }

    pub fn reset(&mut self) {
        self.waveform.reset();
        self.flux.reset();
        self.pitch.reset();
        self.bass.reset();
        self.root = Root::default();
        self.pitch_lag_hops = PitchTracker::LAG_HOPS;
        self.strokes.reset();
        self.tremolo.reset();
        self.vibrato = VibratoTracker::new();
        self.onsets = Onsets::default();
        self.moments.fill(Moment::default());
        (self.samples_since_hop, self.age_frames) = (0, 0.0);
        (self.powers, self.hears_side) = ([0.0; 2], false);
        (self.hop_power, self.gaps) = (0.0, Gaps::default());
        (self.melody, self.chords, self.belief) = (Melody::new(), Chords::new(), 1.0);
    }

    pub fn begin_take(&mut self) {
        self.strokes.reset();
        self.strokes.count = 0;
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
        if attention.contour {
            // An offset hides gaps too. But a little rumble is in most recordings, and leaving it out
            // would change 1.0's performances. The filter rings on after a note, hence the margin.
            power = power.min(2.0 * sound_power);
        }
        let mut buffer = [0.0; STEP];
        // Only splices inside a note need the other component.
        let (heard, other) = self.choose(source);
        let components = (heard, other.filter(|_| attention.pitch));
        let mut samples = self.waveform.decimate(components, &mut buffer);
        let hop = self.waveform.hop();
        while !samples.is_empty() {
            let (part, rest) = samples.split_at(samples.len().min(hop - self.samples_since_hop));
            self.waveform.push(part);
            self.hop_power = self.hop_power.max(power);
            self.samples_since_hop += part.len();
            if self.samples_since_hop == hop {
                self.analyse_hop(attention);
                (self.samples_since_hop, self.hop_power) = (0, 0.0);
            }
            samples = rest;
        }
        let decimator = self.waveform.decimator();
        self.age_frames =
            (self.samples_since_hop * decimator.factor()) as f32 + decimator.lag_frames();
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

    /// The component that is being listened to, and the other.
    #[inline(always)]
    pub fn choose<'a>(&self, source: &'a Source) -> (&'a Block, Option<&'a Block>) {
        match &source.side {
            Some(side) if self.hears_side => (side, Some(&source.mid)),
            side => (&source.mid, side.as_ref()),
        }
    }

    fn analyse_hop(&mut self, attention: Attention) {
        let (last, recent) = (*self.latest(), self.waveform.recent());
        let (hop, factor) = (
            self.waveform.hop(),
            self.waveform.decimator().factor() as f32,
        );
        let flux = self.flux.update(recent);
        self.gaps.hear(self.hop_power);
        let pitch = if attention.pitch {
            if let Some(magnitudes) = self.flux.new_frame() {
                self.chords.hear(magnitudes);
                self.bass.hear(magnitudes, self.gaps.is_quiet());
            }
            let pitch = self.pitch.update(self.instructions, recent.read(hop, hop));
            self.bass.update(self.instructions, recent, hop, pitch)
        } else {
            self.pitch.reset();
            self.bass.reset();
            None
        };
        self.pitch_lag_hops = pitch.map_or(self.pitch_lag_hops, |pitch| pitch.lag_hops);
        let low_rate = self.sample_rate / factor;
        let pitch = pitch.filter(|pitch| !self.gaps.is_background(low_rate / pitch.period));
        let cents = pitch.map(|pitch| pitch.cents);
        let confidence = pitch.map_or(0.0, |pitch| pitch.confidence);
        let vibrato = self.vibrato.update(pitch);
        let tremolo = pitch.map_or(0.0, |_| self.tremolo.update(recent, vibrato.cycle_hops));

        let quiet = self.gaps.is_quiet() && pitch.is_none();
        let has_ended = self.gaps.has_ended(confidence > CLEAR_CONFIDENCE);
        let swing = Swing {
            cents: vibrato.cents,
            extent_cents: vibrato.extent_cents,
            room_cents: [-vibrato.reach_cents, vibrato.reach_cents],
        };
        let is_one_note = self.chords.judge(&mut self.belief, vibrato.extent_cents);
        // The flux's frame is about one period of the lowest notes, and ripples with them.
        let attack = if self.bass.is_sure() { 0.0 } else { flux };
        let onset = self.onsets.update(attack, cents, vibrato.is_moving, quiet);
        let tracked = pitch
            .filter(|pitch| attention.root && pitch.confidence > CLEAR_CONFIDENCE)
            .map(|pitch| Single {
                period: pitch.period,
                aperiodicity: pitch.aperiodicity,
            });
        let single = dispatch!(self.instructions, _simd => self.root.note(recent, hop, tracked));
        let count = |hops: u16, holds: bool| if holds { hops.saturating_add(1) } else { 0 };
        self.newest = (self.newest + 1) % MEMORY;
        self.moments[self.newest] = Moment {
            flux,
            note: last.note.wrapping_add(onset.into()),
            endings: last.endings.wrapping_add(has_ended.into()),
            power: self.gaps.envelope_power(),
            confidence,
            period_frames: pitch.map_or(last.period_frames, |pitch| pitch.period * factor),
            cents: cents.unwrap_or(last.cents),
            vibrato: swing.scaled(is_one_note),
            waver: Swing::default(),
            phrase: Phrase::Unclear,
            single: single.map(|note| Single {
                period: note.period * factor,
                ..note
            }),
            tremolo: is_one_note * vibrato.trust * tremolo,
            quiet_hops: count(last.quiet_hops, quiet),
            steady_hops: count(last.steady_hops, confidence > CLEAR_CONFIDENCE && !onset),
        };
        if attention.strokes {
            let moment = &self.moments[self.newest];
            dispatch!(self.instructions, _simd => self.strokes.update(recent.read(hop, hop), moment));
        } else {
            self.strokes.reset();
        }
        let (newer, older) = self.moments.split_at_mut(self.newest + 1);
        let moments = newer.iter_mut().rev().chain(older.iter_mut().rev());
        let cents = cents.filter(|_| attention.contour);
        self.melody.update(cents, &vibrato, &self.chords, moments);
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
}

#[cfg(test)]
mod tests;
