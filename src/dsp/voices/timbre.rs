//! Gives each desk a tone colour of its own.
//!
//! Each filter is a bell whose zeros are mirrored across the unit circle. So one section gives a
//! few dB of gain, as another instrument's body would, and the full turn of phase of an all-pass.
//! The phase matters most: a delay leaves the partials of a copy locked in the soloist's waveform,
//! and dispersion unlocks them.

use super::desks::DESKS;
use crate::dsp::parts::simd::*;
use crate::dsp::parts::{Block, Cascade, Glide, Ramp, Random, STEP, Section, Stream, db_to_gain};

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

    fn sections(&self, spread: f32, sample_rate: f32) -> [Section; BELLS] {
        let trim = f64::from(db_to_gain(spread * self.trim_db / BELLS as f32));
        self.bells(spread).map(|(hz, gain)| {
            let centre = Section::warp(hz.min(0.45 * sample_rate).into(), sample_rate);
            let width = f64::from(BANDWIDTH) * centre;
            let numerator =
                [1.0, -f64::from(gain) * width, centre * centre].map(|term| term * trim);
            Section::from_analog(numerator, [width, centre * centre])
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
    /// The filtered sound's share over the present step.
    share: Ramp,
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
            share: Ramp::default(),
            running: 0,
        }
    }

    pub fn begin_take(&mut self, take: u32) {
        self.colours = std::array::from_fn(|desk| {
            Colour::draw(desk, &mut Random::new(take, Stream::Timbre, desk))
        });
        self.spread = None;
    }

    pub fn clear(&mut self) {
        self.presence.forget();
        self.running = 0;
    }

    /// Call once a step. At a spread of 0 the filters fade out, and then cost nothing.
    pub fn prepare(&mut self, spread: f32, desks: usize) {
        self.share = self.presence.toward(if spread > 0.0 { 1.0 } else { 0.0 });
        self.steps_to_go = self.steps_to_go.saturating_sub(1);
        // Under automation, retuning once a glide is often enough.
        if spread > 0.0
            && self.spread != Some(spread)
            && (self.steps_to_go == 0 || self.running == 0)
        {
            self.spread = Some(spread);
            for (desk, colour) in self.colours.iter().enumerate() {
                self.targets[desk / LANES]
                    .tune(desk % LANES, colour.sections(spread, self.sample_rate));
            }
            self.steps_to_go = (Glide::USUAL_SECONDS * self.sample_rate / STEP as f32) as u32;
        }
        let needed = if self.share.is_zero() {
            0
        } else {
            desks.div_ceil(LANES)
        };
        for starting in self.running..needed {
            self.filters[starting] = self.targets[starting];
        }
        self.running = needed;
    }

    /// Filters one channel of every desk in place. The side must follow the mid.
    pub fn colour(
        &mut self,
        level: Level,
        channel: usize,
        is_last_channel: bool,
        desks: &mut [Block; DESKS],
    ) {
        let groups = desks.as_chunks_mut::<LANES>().0;
        for ((filter, target), group) in self
            .filters
            .iter_mut()
            .zip(&self.targets)
            .zip(groups)
            .take(self.running)
        {
            let glide = (self.steps_to_go > 0).then_some((target, self.steps_to_go as usize));
            let before = (glide.is_some() && !is_last_channel).then_some(*filter);
            dispatch!(level, simd => {
                filter_group(simd, filter, channel, glide, self.share, group);
                if let Some(before) = &before {
                    // The other channel has the same stretch of the glide to go through.
                    filter.approach(simd, before, 1.0);
                }
            });
        }
    }
}

#[inline(always)]
fn filter_group<S: Simd>(
    simd: S,
    filter: &mut Cascade<BELLS>,
    channel: usize,
    glide: Option<(&Cascade<BELLS>, usize)>,
    share: Ramp,
    desks: &mut [Block; LANES],
) {
    let mut frames = [Lanes::default(); STEP];
    let mut rows = [splat(simd, 0.0); LANES];
    for (chunk, frames) in frames.as_chunks_mut::<LANES>().0.iter_mut().enumerate() {
        for (row, desk) in rows.iter_mut().zip(&*desks) {
            *row = load(simd, &desk.0, chunk * LANES);
        }
        for (frame, row) in frames.iter_mut().zip(transpose(rows)) {
            frame.store(row);
        }
    }
    // While gliding, retune every other frame: once a step would leave a zipper.
    let piece = if glide.is_some() { 2 } else { STEP };
    for (index, frames) in frames.chunks_mut(piece).enumerate() {
        if let Some((target, steps)) = glide {
            filter.approach(simd, target, ((steps * STEP / 2 - index) as f32).recip());
        }
        filter.filter(simd, channel, frames);
    }
    for (chunk, frames) in frames.as_chunks::<LANES>().0.iter().enumerate() {
        for (row, frame) in rows.iter_mut().zip(frames) {
            *row = frame.load(simd);
        }
        let share = load(simd, &Block::PROGRESS.0, chunk * LANES)
            .mul_add(share.to - share.from, share.from);
        for (desk, coloured) in desks.iter_mut().zip(transpose(rows)) {
            let plain = load(simd, &desk.0, chunk * LANES);
            store(
                (coloured - plain).mul_add(share, plain),
                &mut desk.0,
                chunk * LANES,
            );
        }
    }
}
