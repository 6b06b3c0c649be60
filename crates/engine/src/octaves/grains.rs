//! Shifts one clear note by an octave, and its formants by far less: TD-PSOLA (time-domain
//! pitch-synchronous overlap-add).
//!
//! A grain is one pulse of the voice or the string, with its ringing. Their spacing makes the pitch,
//! and the speed at which each is read makes the formants.
//!
//! ```text
//! input    ∧     ∧     ∧     ∧     ∧     marks, a period apart, drawn toward the pulses
//! above    ∧  ∧  ∧  ∧  ∧  ∧  ∧  ∧  ∧     each twice
//! below    ∧           ∧           ∧     every other one
//! ```
//!
//! All times are in frames from the start of the present step.

use super::Octave;
use super::past::Past;
use crate::listen::Ear;
use crate::parts::line::{Heads, Paths};
use crate::parts::simd::*;
use crate::parts::{Block, Ramp, STEP, Source};

/// Women's formants lie 15 to 20 % over men's (Hillenbrand).
const FORMANT_RATIO: f32 = 1.175;
/// How much of the input a grain takes on each side of its mark, in periods. Those above overlap
/// less for being shorter, and would otherwise cancel a note that is nearly one partial.
const REACH_PERIODS: [f32; 2] = [1.0, 0.75];
/// The most that a mark moves toward the pulse in a period, as a share of it. More would bend the partials.
const PULL: f32 = 0.03;
/// Enough for the highest pitch that a sample rate is shifted to.
const MOST_GRAINS: usize = 12;
/// The level follows the input's over this time, which is about a period of the lowest note.
const LEVEL_SECONDS: f32 = 0.025;
const MOST_GAIN: f32 = 4.0;

#[derive(Clone, Copy, Default)]
struct Grain {
    /// Its middle in the output, and in the input.
    centre: f32,
    mark: f32,
    /// Half its length in the output.
    reach: f32,
}

pub struct Grains {
    /// Of the input, in a frame of the output.
    speed: f32,
    period_ratio: f32,
    reach_periods: f32,
    level_share: f32,
    /// The next grain, which has yet to start; `None` at rest.
    next: Option<Grain>,
    /// The input's last period that was fit to be shifted.
    pub period: f32,
    playing: [Grain; MOST_GRAINS],
    count: usize,
    /// Running powers of the input and of the grains, and the gain that matches them.
    powers: [f32; 2],
    gain: f32,
}

impl Grains {
    pub fn new(octave: Octave, sample_rate: f32) -> Self {
        let is_above = octave == Octave::Above;
        Self {
            speed: if is_above {
                FORMANT_RATIO
            } else {
                FORMANT_RATIO.recip()
            },
            period_ratio: octave.period_ratio(),
            reach_periods: REACH_PERIODS[usize::from(is_above)],
            level_share: STEP as f32 / (LEVEL_SECONDS * sample_rate),
            next: None,
            period: STEP as f32,
            playing: Default::default(),
            count: 0,
            powers: [0.0; 2],
            gain: 1.0,
        }
    }

    pub fn reset(&mut self) {
        (self.next, self.count, self.powers, self.gain) = (None, 0, [0.0; 2], 1.0);
    }

    /// The present step, for an input of this power.
    #[inline(always)]
    pub fn play<S: Simd>(&mut self, simd: S, past: &Past, ear: &Ear, input_power: f32) -> Source {
        let mut next = self.next.unwrap_or_else(|| self.first(past));
        while next.centre - next.reach < STEP as f32 {
            if let Some(place) = self.playing.get_mut(self.count) {
                (*place, self.count) = (next, self.count + 1);
            }
            next = self.after(simd, next, past, ear);
        }
        let mut sound = past.silence();
        for grain in &self.playing[..self.count] {
            self.add(simd, grain, past, &mut sound);
        }
        let mut kept = 0;
        for index in 0..self.count {
            self.playing[kept] = self.playing[index].a_step_later();
            kept += usize::from(self.playing[kept].centre + self.playing[kept].reach > 0.0);
        }
        (self.next, self.count) = (Some(next.a_step_later()), kept);
        sound.scaled(self.level(input_power, sound.power(simd)))
    }

    /// Both powers include the present step and both components, so a loud one turns the gain down at once.
    #[inline(always)]
    fn level(&mut self, input_power: f32, power: f32) -> Ramp {
        for (running, now) in self.powers.iter_mut().zip([input_power, power]) {
            *running += self.level_share * (now - *running);
        }
        let to = (self.powers[0] / (self.powers[1] + f32::MIN_POSITIVE))
            .sqrt()
            .min(MOST_GAIN);
        Ramp {
            from: std::mem::replace(&mut self.gain, to),
            to,
        }
    }

    /// On the highest peak of the period that is due.
    fn first(&self, past: &Past) -> Grain {
        let start = past.lag_frames + (0.5 * self.period) as usize;
        let samples = past.rings[past.heard].read(start + STEP, self.period as usize);
        let sizes = samples.iter().map(|sample| sample.abs().to_bits());
        let peak = (0..)
            .zip(sizes)
            .max_by_key(|&(_, size)| size)
            .map_or(0, |(frame, _)| frame);
        self.grain(0.0, (peak - start as i32) as f32)
    }

    #[inline(always)]
    fn after<S: Simd>(&mut self, simd: S, last: Grain, past: &Past, ear: &Ear) -> Grain {
        let lag_frames = past.lag_frames as f32;
        let halfway = last.centre + 0.5 * self.period_ratio * self.period;
        let found = ear
            .single(STEP as f32 + lag_frames - halfway)
            .map(|note| note.period_frames);
        // Whoever plays this has seen to it that the period was in range.
        let is_near = |period: &f32| (period / self.period - 1.0).abs() < 0.1;
        let period = found.filter(is_near).unwrap_or(self.period);
        let (centre, mut mark) = (last.centre + self.period_ratio * period, last.mark);
        while mark + 0.5 * period < centre - lag_frames {
            mark += period;
            mark += PULL * period * lean(simd, past, mark, period);
        }
        self.grain(centre, mark)
    }

    fn grain(&self, centre: f32, mark: f32) -> Grain {
        Grain {
            centre,
            mark,
            reach: self.reach_periods * self.period / self.speed,
        }
    }

    #[inline(always)]
    fn add<S: Simd>(&self, simd: S, grain: &Grain, past: &Past, sound: &mut Source) {
        // A line is read a step ahead.
        let delay = STEP as f32 - grain.mark + self.speed * grain.centre;
        let whole = Lanes::from(delay).round();
        let heads = Heads {
            whole,
            fraction: delay - whole,
            speed: (1.0 - self.speed).into(),
            acceleration: Lanes::ZERO,
        };
        let mut paths = Paths::default();
        paths.plot(simd, &heads, [1.0.into(); 2]);
        // A smoothstep each way is within 1 % of Hann's window.
        let per_frame = grain.reach.recip();
        let window = Block::from_fn(|frame| {
            let from_middle = (Block::PROGRESS[frame] * STEP as f32 - 1.0 - grain.centre).abs();
            let rise = 1.0 - from_middle * per_frame;
            let rise = if rise > 0.0 { rise } else { 0.0 };
            rise * rise * (3.0 - 2.0 * rise)
        });
        for (component, sum) in sound.components_mut() {
            let (reading, mut read) = (past.lines[component].reading(&paths, 0), Block::SILENCE);
            reading.add_to(simd, &reading, &mut read);
            for frame in 0..STEP {
                sum[frame] += window[frame] * read[frame];
            }
        }
    }
}

impl Grain {
    fn a_step_later(self) -> Self {
        Self {
            centre: self.centre - STEP as f32,
            mark: self.mark - STEP as f32,
            ..self
        }
    }
}

/// From -1 to 1: how much more of the energy of the period around `mark` lies after it than before.
#[inline(always)]
fn lean<S: Simd>(simd: S, past: &Past, mark: f32, period: f32) -> f32 {
    let (half, ago) = ((0.5 * period) as usize, (STEP as f32 - mark) as usize);
    let (before, after) = past.rings[past.heard]
        .read(ago + half, 2 * half)
        .split_at(half);
    let (before, after) = (energy(simd, before), energy(simd, after));
    (after - before) / (after + before + f32::MIN_POSITIVE)
}
