//! The soloist an octave below and an octave above. Each is shifted once, ahead of the throats and
//! the delay lines, for all the voices that play there and for the beating.
//!
//! A shifter has to hear a little ahead, so its sound is late by a fixed lag. Its voices read their
//! lines that much sooner, and neither Timing's latency changes.

mod due;
mod grains;
mod held;
mod level;
mod past;
mod shares;
mod shifter;
mod tape;
mod way;

pub use shares::{Octave, Roster};

use crate::listen::{Ear, Listener};
use crate::parts::simd::*;
use crate::parts::{Glide, Ramp, STEP, Source, between, equal_power};
use crate::{Id, ON_BEAT_SECONDS, Settings, Timing};
use due::Due;
use past::Past;
use shifter::Shifter;

/// Time for the tracker to be sure of a note, and for two periods of a cello's lowest.
pub const LAG_SECONDS: f32 = 0.04;
/// Over this nobody sings, and a note has too few partials to carry formants.
const HIGHEST_SUNG_HZ: f32 = 1100.0;
/// An octave that starts in the middle of a sound fades in over this part of its age, once the edge
/// of that start has passed.
const FADE_IN_SECONDS: [f32; 2] = [0.08, 0.1];
/// For the last of its voices to fade out.
const LINGER_SECONDS: f32 = 0.15;

#[derive(Clone, Copy)]
enum Run {
    Resting,
    /// Its voices stay in unison until its sound has reached the latest of them.
    Filling {
        age_seconds: f32,
    },
    Playing,
    Lingering {
        seconds_left: f32,
    },
}

/// What the voices of one octave play from.
#[derive(Clone, Copy)]
pub struct Part<'a> {
    /// The present step, and its pitch if that is clear.
    pub sound: &'a Source,
    pub pitch_hz: Option<f32>,
    pub ear: Ear<'a>,
}

/// What the beating plays from.
pub struct Blend<'a> {
    pub unison_gain: Ramp,
    /// The other octaves at their shares, and how late they are.
    pub others: &'a Source,
    pub lag_frames: usize,
}

pub struct Octaves {
    instructions: Instructions,
    step_seconds: f32,
    past: Past,
    due: Due,
    /// Below and above.
    shifters: Box<[Shifter; 2]>,
    runs: [Run; 2],
    /// Each octave's share of the section, for as many as are ready, and the same on its way.
    pub shares: [f32; 3],
    glides: [Glide; 3],
    unison_gain: Ramp,
    others: Source,
}

impl Octaves {
    pub fn new(sample_rate: f32, instructions: Instructions) -> Self {
        Self {
            instructions,
            step_seconds: STEP as f32 / sample_rate,
            past: Past::new(sample_rate),
            due: Due::new(sample_rate),
            shifters: Box::new(
                [Octave::Below, Octave::Above]
                    .map(|octave| Shifter::new(octave, sample_rate, instructions)),
            ),
            runs: [Run::Resting; 2],
            shares: [1.0, 0.0, 0.0],
            glides: [Glide::new(sample_rate); _],
            unison_gain: Ramp::default(),
            others: Source::SILENCE,
        }
    }

    pub fn reset(&mut self) {
        (0..2).for_each(|index| self.rest(index));
    }

    fn rest(&mut self, index: usize) {
        if matches!(
            std::mem::replace(&mut self.runs[index], Run::Resting),
            Run::Resting
        ) {
            return;
        }
        self.shifters[index].reset();
        if !self.is_running() {
            self.past.reset();
            self.due.reset();
            self.glides.iter_mut().for_each(Glide::reset);
            self.shares = [1.0, 0.0, 0.0];
        }
    }

    pub fn is_wanted(settings: &Settings) -> bool {
        settings.get(Id::Below) + settings.get(Id::Above) > 0.0
    }

    pub fn is_running(&self) -> bool {
        !matches!(self.runs, [Run::Resting, Run::Resting])
    }

    /// By how much an octave is later than the input.
    pub fn lag_frames(&self, octave: Octave) -> f32 {
        self.past.lag_frames as f32 * f32::from(octave != Octave::Unison)
    }

    /// That of an octave, while it runs. The unison always does, and plays the `source`.
    #[inline(always)]
    pub fn part<'a>(
        &'a self,
        octave: Octave,
        source: &'a Source,
        listener: &'a Listener,
    ) -> Option<Part<'a>> {
        let Some(index) = (octave as usize).checked_sub(1) else {
            return Some(Part {
                sound: source,
                pitch_hz: listener.pitch_hz(),
                ear: listener.ear(),
            });
        };
        let shifter = &self.shifters[index];
        (!matches!(self.runs[index], Run::Resting)).then(|| Part {
            sound: &shifter.sound,
            pitch_hz: shifter.pitch_hz,
            ear: listener.ear_for(
                &shifter.waveform,
                self.lag_frames(octave),
                octave.period_ratio(),
            ),
        })
    }

    /// Shifts a step. An octave that comes in waits for voices that are spread over `spread_ms`.
    /// Before any sound, `is_blank`, there is nothing to wait for.
    #[inline(always)]
    pub fn play(
        &mut self,
        settings: &Settings,
        source: &Source,
        listener: &Listener,
        spread_ms: f32,
        is_blank: bool,
    ) {
        if self.is_running() || Self::is_wanted(settings) {
            let latest_seconds = match settings.timing() {
                Timing::Live => spread_ms / 1000.0,
                Timing::OnBeat => ON_BEAT_SECONDS - LAG_SECONDS + 0.5 * (spread_ms / 1000.0),
            };
            self.shift(settings, source, listener, latest_seconds, is_blank);
        }
    }

    #[inline(never)]
    fn shift(
        &mut self,
        settings: &Settings,
        source: &Source,
        listener: &Listener,
        latest_seconds: f32,
        is_blank: bool,
    ) {
        self.past.push(self.instructions, source, listener);
        dispatch!(self.instructions, simd => self.due.advance(simd, &self.past, listener));
        let mut shares = Octave::shares(settings);
        for index in 0..2 {
            let run = self.next_run(
                self.runs[index],
                shares[index + 1] > 0.0,
                latest_seconds,
                is_blank,
            );
            let gain = match run {
                Run::Resting => {
                    self.rest(index);
                    continue;
                }
                Run::Filling { age_seconds } => {
                    shares[0] += std::mem::take(&mut shares[index + 1]);
                    let ages = Ramp {
                        from: age_seconds - self.step_seconds,
                        to: age_seconds,
                    };
                    ages.map(|seconds| between(seconds, FADE_IN_SECONDS))
                }
                Run::Playing | Run::Lingering { .. } => Ramp::steady(1.0),
            };
            self.runs[index] = run;
            dispatch!(self.instructions, simd => self.shifters[index].play(simd, &self.past, &self.due, listener, gain));
        }
        if !self.is_running() {
            return;
        }
        self.shares = shares;
        // The root of a share would start with an edge, so what glides is the angle of a fade.
        let angles = shares.map(|share| share.sqrt().asin() / std::f32::consts::FRAC_PI_2);
        let gains =
            [0, 1, 2].map(|octave| self.glides[octave].toward(angles[octave]).map(equal_power));
        (self.unison_gain, self.others) = (gains[0], self.past.silence());
        dispatch!(self.instructions, _simd => {
            for index in (0..2).filter(|&index| !matches!(self.runs[index], Run::Resting)) {
                self.others.add(&self.shifters[index].sound, gains[index + 1]);
            }
        });
    }

    fn next_run(&self, run: Run, is_wanted: bool, latest_seconds: f32, is_blank: bool) -> Run {
        match run {
            Run::Resting if !is_wanted => Run::Resting,
            Run::Resting if is_blank => Run::Playing,
            Run::Resting => Run::Filling { age_seconds: 0.0 },
            Run::Filling { age_seconds } if age_seconds < FADE_IN_SECONDS[1] + latest_seconds => {
                Run::Filling {
                    age_seconds: age_seconds + self.step_seconds,
                }
            }
            _ if is_wanted => Run::Playing,
            Run::Lingering {
                seconds_left: ..0.0,
            } => Run::Resting,
            Run::Lingering { seconds_left } => Run::Lingering {
                seconds_left: seconds_left - self.step_seconds,
            },
            _ => Run::Lingering {
                seconds_left: LINGER_SECONDS,
            },
        }
    }

    /// While any other octave runs.
    #[inline(always)]
    pub fn blend(&self) -> Option<Blend<'_>> {
        self.is_running().then_some(Blend {
            unison_gain: self.unison_gain,
            others: &self.others,
            lag_frames: self.past.lag_frames,
        })
    }
}

#[cfg(test)]
mod fault_tests;
#[cfg(test)]
pub mod steady_tests;
#[cfg(test)]
mod tests;
