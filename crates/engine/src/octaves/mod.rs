//! The soloist an octave below and an octave above. Each is shifted once, ahead of the throats and
//! the delay lines, for all the voices that play there and for the beating.
//!
//! A shifter has to hear a little ahead, so its sound is late by a fixed lag. Its voices read their
//! lines that much sooner, and neither Timing's latency changes.

mod grains;
mod past;
mod shares;
mod shifter;
mod tape;

pub use past::lag_frames;
pub use shares::{Octave, Roster};
pub use shifter::Shifter;

use crate::listen::Listener;
use crate::parts::simd::*;
use crate::parts::{Glide, Ramp, STEP, Source, between, equal_power};
use crate::{Id, ON_BEAT_SECONDS, Settings, Timing};
use past::Past;

/// Time for the tracker to be sure of a note, and for two periods of a cello's lowest.
pub const LAG_SECONDS: f32 = 0.04;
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

pub struct Octaves {
    instructions: Instructions,
    step_seconds: f32,
    past: Past,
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

    /// The shifter of another octave, while it runs.
    pub fn shifter(&self, octave: Octave) -> Option<&Shifter> {
        let index = (octave as usize).checked_sub(1)?;
        (!matches!(self.runs[index], Run::Resting)).then(|| &self.shifters[index])
    }

    /// Shifts a step. Before any sound, `is_blank`, there is nothing to wait for.
    #[inline(always)]
    pub fn play(
        &mut self,
        settings: &Settings,
        source: &Source,
        listener: &Listener,
        is_blank: bool,
    ) {
        if self.is_running() || Self::is_wanted(settings) {
            self.shift(settings, source, listener, is_blank);
        }
    }

    #[inline(never)]
    fn shift(&mut self, settings: &Settings, source: &Source, listener: &Listener, is_blank: bool) {
        self.past.push(self.instructions, source, listener);
        let mut shares = Octave::shares(settings);
        for index in 0..2 {
            let run = self.next_run(
                self.runs[index],
                shares[index + 1] > 0.0,
                settings,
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
            dispatch!(self.instructions, simd => self.shifters[index].play(simd, &self.past, listener, gain));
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

    fn next_run(&self, run: Run, is_wanted: bool, settings: &Settings, is_blank: bool) -> Run {
        let spread_seconds = settings.get(Id::Spread) / 1000.0;
        let latest_seconds = match settings.timing() {
            Timing::Live => spread_seconds,
            Timing::OnBeat => ON_BEAT_SECONDS - LAG_SECONDS + 0.5 * spread_seconds,
        };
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

    /// For the beating, while any runs: the gain of the unison, and the other octaves at their shares.
    #[inline(always)]
    pub fn mix(&self) -> Option<(Ramp, &Source)> {
        self.is_running()
            .then_some((self.unison_gain, &self.others))
    }
}

#[cfg(test)]
mod tests;
