//! Gives each desk a tone colour of its own.
//!
//! Each filter is a bell whose zeros are mirrored across the unit circle. So one biquad gives a
//! few dB of gain, as another instrument's body would, and the full turn of phase of an all-pass.
//! The phase matters most: a delay leaves the partials of a copy locked in the soloist's waveform,
//! and dispersion unlocks them.

use super::desks::DESKS;
use crate::parts::simd::*;
use crate::parts::{
    Biquad, Block, Cascade, Glide, Panned, Ramp, Random, STEP, Shape, Stream, db_to_gain,
};

const BELLS: usize = 6;
/// The bells' usual centres run up from here, from the lowest fundamentals to the singer's formant.
const LOWEST_HZ: f32 = 170.0;
const OCTAVES_APART: f32 = 0.95;
/// Bandwidth over centre. The lowest bell delays its centre by 7 ms.
const BANDWIDTH: f32 = 0.5;
/// Before the levelling in [`Colour::bells`], which leaves +2.7 and -9 dB of it.
const MAX_DB: f32 = 6.0;

/// A desk's colour at full Timbre Spread.
#[derive(Clone, Copy, Default)]
struct Colour {
    shifts_octaves: [f32; BELLS],
    gains_db: [f32; BELLS],
    /// Brings the desk's overall level back to where it was.
    trim_db: f32,
}

impl Colour {
    /// Bells alternate between boost and cut, and neighbouring desks do the opposite, so neither
    /// one desk nor the section as a whole leans anywhere.
    fn draw(desk: usize, random: &mut Random) -> Self {
        let sign = |bell: usize| {
            if (bell + desk).is_multiple_of(2) {
                1.0
            } else {
                -1.0
            }
        };
        let mut colour = Self {
            shifts_octaves: std::array::from_fn(|_| random.between(-0.6, 0.6)),
            gains_db: std::array::from_fn(|bell| sign(bell) * MAX_DB * random.between(0.5, 1.0)),
            trim_db: 0.0,
        };
        let bells = colour.bells(1.0);
        let power_at = |hz: f32| {
            let powers = bells.iter().map(|(centre_hz, gain)| {
                let distance = (hz / centre_hz - centre_hz / hz) / BANDWIDTH;
                1.0 + (gain * gain - 1.0) / (1.0 + distance * distance)
            });
            powers.product::<f32>()
        };
        let thirds = std::iter::successors(Some(LOWEST_HZ), |hz| Some(hz * 1.26)).take(16);
        colour.trim_db = -10.0 * (thirds.map(power_at).sum::<f32>() / 16.0).log10();
        colour
    }

    /// Each bell's centre in hertz and its gain.
    fn bells(&self, spread: f32) -> [(f32, f32); BELLS] {
        std::array::from_fn(|bell| {
            // The root lets the phases part early, while the gains are still small.
            let octaves = OCTAVES_APART * bell as f32 + spread.sqrt() * self.shifts_octaves[bell];
            // A boost and a cut of the same size must average to a power of 1, or the whole
            // section would gain where the bells are.
            let power = db_to_gain(2.0 * spread * self.gains_db[bell]);
            (
                LOWEST_HZ * octaves.exp2(),
                (2.0 * power / (power + power.recip())).sqrt(),
            )
        })
    }

    fn biquads(&self, spread: f32, sample_rate: f32) -> [Biquad; BELLS] {
        let trim = f64::from(db_to_gain(spread * self.trim_db / BELLS as f32));
        self.bells(spread).map(|(hz, gain)| {
            let centre = Biquad::warp(hz.min(0.45 * sample_rate).into(), sample_rate);
            let width = f64::from(BANDWIDTH) * centre;
            Biquad::bell(trim, -f64::from(gain) * width, [width, centre * centre])
        })
    }
}

pub struct Timbre {
    sample_rate: f32,
    colours: [Colour; DESKS],
    /// The spread that `targets` are tuned for.
    spread: Option<f32>,
    targets: [Cascade<BELLS>; DESKS / LANES],
    filters: [Cascade<BELLS>; DESKS / LANES],
    /// Steps until the filters have reached their targets.
    steps_to_go: u32,
    presence: Glide,
    /// How many of the filters ran in the last step.
    running: usize,
}

impl Timbre {
    pub fn new(sample_rate: f32) -> Self {
        Self {
            sample_rate,
            colours: Default::default(),
            spread: None,
            targets: [Cascade::new(); _],
            filters: [Cascade::new(); _],
            steps_to_go: 0,
            presence: Glide::new(sample_rate),
            running: 0,
        }
    }

    pub fn begin_take(&mut self, take: u32) {
        self.colours = std::array::from_fn(|desk| {
            Colour::draw(desk, &mut Random::new(take, Stream::Timbre, desk))
        });
        self.spread = None;
    }

    pub fn reset(&mut self) {
        self.presence.reset();
        self.running = 0;
    }

    /// Call once a step. Returns the filtered sound's share over it. At a spread of 0 the filters fade out, and then cost nothing.
    pub fn prepare(&mut self, spread: f32, desks: usize) -> Ramp {
        let share = self.presence.toward(if spread > 0.0 { 1.0 } else { 0.0 });
        self.steps_to_go = self.steps_to_go.saturating_sub(1);
        // Under automation, retuning once a glide is often enough.
        if spread > 0.0
            && self.spread != Some(spread)
            && (self.steps_to_go == 0 || self.running == 0)
        {
            self.spread = Some(spread);
            for (desk, colour) in self.colours.iter().enumerate() {
                self.targets[desk / LANES]
                    .tune(desk % LANES, colour.biquads(spread, self.sample_rate));
            }
            self.steps_to_go = (Glide::USUAL_SECONDS * self.sample_rate / STEP as f32) as u32;
        }
        let needed = if share.is_zero() {
            0
        } else {
            desks.div_ceil(LANES)
        };
        for starting in self.running..needed {
            self.filters[starting] = self.targets[starting];
        }
        self.running = needed;
        share
    }

    /// Filters one component of the desks into the frames of `outputs`, eight desks to each. The
    /// side must follow the mid.
    #[inline(always)]
    pub fn colour<S: Simd>(
        &mut self,
        simd: S,
        component: usize,
        is_last_component: bool,
        desks: &[Block; DESKS],
        outputs: &mut [Panned],
    ) {
        let filters = self.filters.iter_mut().zip(&self.targets);
        let groups = desks.as_chunks::<LANES>().0.iter().zip(outputs);
        for ((filter, target), (desks, Panned { frames, .. })) in filters.zip(groups) {
            let mut rows = [splat(simd, 0.0); LANES];
            for (chunk, frames) in frames.as_chunks_mut::<LANES>().0.iter_mut().enumerate() {
                for (row, desk) in rows.iter_mut().zip(desks) {
                    *row = load(simd, &desk.0, chunk * LANES);
                }
                for (frame, row) in frames.iter_mut().zip(transpose(simd, rows)) {
                    frame.store(row);
                }
            }
            if self.steps_to_go == 0 {
                filter.filter(simd, Shape::Bell, component, frames);
                continue;
            }
            let before = *filter;
            // While gliding, retune every other frame: once a step would leave a zipper.
            for (index, pair) in frames.chunks_mut(2).enumerate() {
                let pairs_to_go = self.steps_to_go as usize * STEP / 2 - index;
                filter.approach(target, (pairs_to_go as f32).recip());
                filter.filter(simd, Shape::Bell, component, pair);
            }
            if !is_last_component {
                // The side has the same stretch of the glide to go through.
                filter.approach(&before, 1.0);
            }
        }
    }
}
