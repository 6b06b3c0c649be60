//! Mixes all the groups down to two channels. As in an orchestra the players share desks, each with
//! a seat and a timbre. So these cost little more for 64 voices than for 16.

mod distance;
mod layout;
pub(super) mod pickups;
pub(super) mod seats;
mod timbre;

pub use layout::{DESKS, FRONT_DESKS, desk};

use super::rows;
use crate::dsp::simd::*;
use crate::dsp::{Block, Fader, Glide, Ramp, STEP};
use crate::{Id, Motion, Seating, Settings};
use distance::Distance;
use pickups::Pickups;
use seats::SeatingPlan;
use timbre::Timbre;

/// For the filters of a desk that has been left.
const RINGING_SECONDS: f32 = 0.1;

/// The seats and the level follow the section's power down by at most this share in a step. Otherwise the
/// last voice of a large section would jump to its lone seat and level within a few steps.
const MOST_FALL: f32 = 0.1;

pub struct Desks {
    instructions: Instructions,
    /// What each desk plays in one component of the present step.
    sounds: [Block; DESKS],
    /// The same for the eight desks that are being filtered.
    frames: Frames,
    /// The desks that are sounding, and the steps that the last of them still needs to ring out.
    in_use: usize,
    steps_to_ring: u32,
    ringing_steps: u32,
    distance: Distance,
    timbre: Timbre,
    pickups: Pickups,
    evenness: Glide,
    depth: Glide,
    /// The power at each desk, as the seats go by it.
    powers: [f32; DESKS],
    /// Over the present step: the gain of the whole, and the share of it that has the desks' timbre.
    gain: Ramp,
    coloured_share: Ramp,
}

impl Desks {
    pub fn new(sample_rate: f32, instructions: Instructions) -> Self {
        Self {
            instructions,
            sounds: [Block::SILENCE; _],
            frames: [Lanes::ZERO; _],
            in_use: 0,
            steps_to_ring: 0,
            ringing_steps: (RINGING_SECONDS * sample_rate / STEP as f32) as u32,
            distance: Distance::new(sample_rate),
            timbre: Timbre::new(sample_rate),
            pickups: Pickups::new(sample_rate),
            evenness: Glide::new(sample_rate),
            depth: Glide::new(sample_rate),
            powers: [0.0; _],
            gain: Ramp::default(),
            coloured_share: Ramp::default(),
        }
    }

    pub fn begin_take(&mut self, take: u32) {
        self.timbre.begin_take(take);
    }

    pub fn reset(&mut self) {
        self.pickups.reset();
        self.evenness.reset();
        self.distance.reset();
        self.timbre.reset();
        self.depth.reset();
        self.in_use = 0;
    }

    /// From -1, far left, to 1.
    pub fn seat(&self, desk: usize) -> f32 {
        self.pickups.seats[desk % DESKS]
    }

    /// 1 at the usual Depth.
    pub fn depth(&self) -> f32 {
        self.pickups.plan.depth
    }

    /// Call once a step, with the power of the voices at each desk.
    pub fn arrange(
        &mut self,
        settings: &Settings,
        fader: Fader,
        powers: &[f32; DESKS],
        at_once: bool,
    ) {
        self.count(powers);
        // Empty rows have no depth, so that it cannot unsettle the desks of the first.
        let depth =
            self.depth.toward(rows::depth(settings)).to * f32::from(self.in_use > FRONT_DESKS);
        self.gain = fader
            .gain
            .times(self.distance.prepare(depth, powers, at_once));
        let is_even = settings.seating() == Seating::Even;
        let plan = SeatingPlan {
            width: fader.width,
            position: fader.position,
            depth,
            evenness: self.evenness.toward(is_even.into()).to,
        };
        // Projects from before release 1.5 have no Song Lock, and must keep their samples.
        let has_moved = self.follow(powers, at_once || !settings.is_song_locked());
        self.pickups.arrange(plan, &self.powers, has_moved, at_once);
        let timbre = f32::from(settings.motion() == Motion::Players) * settings.share(Id::Timbre);
        self.coloured_share = self.timbre.prepare(timbre, self.in_use);
    }

    /// Returns whether the powers that the seats go by have changed.
    fn follow(&mut self, powers: &[f32; DESKS], at_once: bool) -> bool {
        // Without a short circuit, they are compared in vectors.
        let pairs = self.powers.iter().zip(powers);
        if pairs.fold(true, |are_same, (own, power)| are_same & (own == power)) {
            return false;
        }
        let [before, now] = [&self.powers, powers].map(|powers| powers.iter().sum::<f32>());
        if at_once || before - now <= MOST_FALL * before {
            self.powers = *powers;
            return true;
        }
        let share = MOST_FALL * before / (before - now);
        for (own, power) in self.powers.iter_mut().zip(powers) {
            *own += share * (power - *own);
        }
        true
    }

    fn count(&mut self, powers: &[f32; DESKS]) {
        let occupied = powers
            .iter()
            .rposition(|&power| power > 0.0)
            .map_or(0, |desk| desk + 1);
        if occupied >= self.in_use || self.steps_to_ring == 0 {
            (self.in_use, self.steps_to_ring) = (occupied, self.ringing_steps);
        } else {
            self.steps_to_ring -= 1;
        }
    }

    /// Silence, for the voices to add one component to.
    #[inline(always)]
    pub fn cleared(&mut self) -> &mut [Block; DESKS] {
        // The filters take eight desks at a time, so whole eights must be silent.
        for sound in &mut self.sounds[..self.in_use.next_multiple_of(LANES)] {
            *sound = Block::SILENCE;
        }
        &mut self.sounds
    }

    /// Adds that component to `output`, with this sign on the right. The side must follow the mid.
    pub fn mix(
        &mut self,
        component: usize,
        is_last: bool,
        right_sign: f32,
        output: &mut [Block; 2],
    ) {
        self.filter(component, is_last);
        let gains = [self.gain, self.gain.times(Ramp::steady(right_sign))];
        let sounds = &self.sounds[..self.in_use];
        dispatch!(self.instructions, simd => self.pickups.mix(simd, component, sounds, gains, output));
    }

    /// Gives the back desks their distance, and all the desks their share of their timbre.
    fn filter(&mut self, component: usize, is_last: bool) {
        let coloured_share = self.coloured_share;
        let eights = &mut self.sounds.as_chunks_mut().0[..self.in_use.div_ceil(LANES)];
        let frames = &mut self.frames;
        dispatch!(self.instructions, simd => {
            for (eight, sounds) in eights.iter_mut().enumerate() {
                let is_back = eight == FRONT_DESKS / LANES;
                if coloured_share.is_zero() && !is_back {
                    continue;
                }
                for chunk in 0..CHUNKS {
                    store_frames(load_each(simd, sounds, chunk), frames, chunk);
                }
                if is_back {
                    self.distance.dull(simd, component, frames);
                }
                if coloured_share == Ramp::steady(1.0) {
                    self.timbre.colour(simd, eight, component, is_last, frames);
                } else if !coloured_share.is_zero() {
                    let plain = *frames;
                    self.timbre.colour(simd, eight, component, is_last, frames);
                    for (index, (frame, plain)) in frames.iter_mut().zip(plain).enumerate() {
                        frame.follow(plain, 1.0 - coloured_share.at(index));
                    }
                }
                for chunk in 0..CHUNKS {
                    for (sound, row) in sounds.iter_mut().zip(load_frames(simd, frames, chunk)) {
                        store(row, &mut sound.0, chunk * LANES);
                    }
                }
            }
        });
    }
}
