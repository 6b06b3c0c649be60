//! How the two channels hear each desk.
//!
//! A desk is panned by level, and may also reach the further channel a little later, as it would
//! reach the further microphone of a spaced pair.

use super::layout::DESKS;
use super::seats::{LONGEST_LAG_SECONDS, SeatingPlan};
use crate::dsp::simd::*;
use crate::dsp::{Block, Ramp, Ring, STEP, read_moving};
use crate::placement::{pan, place};

/// A lag moves by this much in a step. That detunes the further channel by 3 cents, and takes half
/// a second from no lag to the longest.
const LAG_FRAMES_PER_STEP: f32 = 0.125;

/// How one channel hears one desk over the present step.
#[derive(Clone, Copy, Default)]
struct Pickup {
    gain: Ramp,
    lag_frames: Ramp,
}

pub struct Pickups {
    sample_rate: f32,
    pub plan: SeatingPlan,
    /// From -1, far left, to 1.
    pub seats: [f32; DESKS],
    /// By how much the left is to be later than the right, in whole frames.
    wanted_lags_frames: [f32; DESKS],
    /// The left's and the right's.
    pickups: [[Pickup; DESKS]; 2],
    /// Whether they are all steady over the present step.
    is_settled: bool,
    /// What each desk has lately played, for the mid and the side.
    pasts: [[Ring; DESKS]; 2],
    /// While no desk has a lag, only the end of each step is kept. A lag grows too slowly to need more.
    has_lags: bool,
    ends: [[Lanes; DESKS]; 2],
}

impl Pickups {
    pub fn new(sample_rate: f32) -> Self {
        let frames = (LONGEST_LAG_SECONDS * sample_rate).ceil() as usize + STEP + 3;
        Self {
            sample_rate,
            plan: SeatingPlan::default(),
            seats: [0.0; DESKS],
            wanted_lags_frames: [0.0; DESKS],
            pickups: Default::default(),
            is_settled: false,
            has_lags: false,
            ends: Default::default(),
            pasts: std::array::from_fn(|_| std::array::from_fn(|_| Ring::new(frames, STEP + 3))),
        }
    }

    pub fn reset(&mut self) {
        self.pasts.iter_mut().flatten().for_each(Ring::reset);
        self.ends = Default::default();
    }

    /// Sets the gains and the lags for the coming step. `has_moved` says that the powers are new.
    pub fn arrange(
        &mut self,
        plan: SeatingPlan,
        powers: &[f32; DESKS],
        has_moved: bool,
        at_once: bool,
    ) {
        let has_changed = plan != self.plan || has_moved || at_once;
        if self.is_settled && !has_changed {
            return;
        }
        for pickup in self.pickups.as_flattened_mut() {
            pickup.gain.from = pickup.gain.to;
        }
        if has_changed {
            self.plan = plan;
            self.seat(powers);
        }
        self.is_settled = !has_changed;
        let [lefts, rights] = &mut self.pickups;
        for ((left, right), wanted) in lefts.iter_mut().zip(rights).zip(self.wanted_lags_frames) {
            let from = if at_once {
                (left.gain.from, right.gain.from) = (left.gain.to, right.gain.to);
                wanted
            } else {
                left.lag_frames.to - right.lag_frames.to
            };
            let to = wanted.clamp(from - LAG_FRAMES_PER_STEP, from + LAG_FRAMES_PER_STEP);
            left.lag_frames = Ramp { from, to }.map(|frames| frames.max(0.0));
            right.lag_frames = Ramp { from, to }.map(|frames| (-frames).max(0.0));
            self.is_settled &= from == to;
        }
        let has_lags =
            (self.pickups.as_flattened().iter()).any(|pickup| !pickup.lag_frames.is_zero());
        if !std::mem::replace(&mut self.has_lags, has_lags) && has_lags {
            let ends = self.ends.as_flattened();
            for (past, end) in self.pasts.as_flattened_mut().iter_mut().zip(ends) {
                past.push_step(&Block::from_fn(|frame| end[frame % LANES]));
            }
        }
    }

    /// In the middle of the stage, each channel is scaled to the power of one voice. That holds both
    /// the loudness and the balance for any number of them. Position then keeps the power of the two.
    fn seat(&mut self, powers: &[f32; DESKS]) {
        let plan = self.plan;
        let channel_powers = |pans: &[[f32; 2]; DESKS]| {
            [0, 1].map(|channel| {
                let desks = pans.iter().zip(powers);
                desks
                    .map(|(pan, power)| pan[channel].powi(2) * power)
                    .sum::<f32>()
            })
        };
        self.seats = plan.centred_seats(powers);
        let mut pans = self.seats.map(pan);
        let mut power_ratios = channel_powers(&pans).map(f32::recip);
        if plan.position != 0.0 {
            self.seats = self.seats.map(|seat| place(seat, plan.position));
            pans = self.seats.map(pan);
            let [left, right] = channel_powers(&pans);
            let mean_power = 0.5 * (left * power_ratios[0] + right * power_ratios[1]);
            power_ratios = power_ratios.map(|ratio| ratio / mean_power);
        }
        for (channel, pickups) in self.pickups.iter_mut().enumerate() {
            let scale = power_ratios[channel].sqrt();
            for (pickup, pan) in pickups.iter_mut().zip(&pans) {
                pickup.gain.to = pan[channel] * scale;
            }
        }
        self.wanted_lags_frames = (plan.lags_seconds(&self.seats, powers))
            .map(|seconds| (seconds * self.sample_rate).round());
    }

    /// Adds one component of the desks' sound to the left with `gains[0]`, and to the right with
    /// `gains[1]`.
    #[inline(always)]
    pub fn mix<S: Simd>(
        &mut self,
        simd: S,
        component: usize,
        sounds: &[Block],
        gains: [Ramp; 2],
        output: &mut [Block; 2],
    ) {
        let pasts = &mut self.pasts[component][..sounds.len()];
        for ((past, end), sound) in pasts.iter_mut().zip(&mut self.ends[component]).zip(sounds) {
            end.store(load(simd, &sound.0, STEP - LANES));
            if self.has_lags {
                past.push_step(sound);
            }
        }
        for (channel, output) in output.iter_mut().enumerate() {
            let mut sums = [splat(simd, 0.0); CHUNKS];
            for ((sound, past), pickup) in sounds.iter().zip(&*pasts).zip(&self.pickups[channel]) {
                if self.is_settled {
                    let sound = pickup.delayed(sound, past);
                    for (chunk, sum) in sums.iter_mut().enumerate() {
                        *sum = load(simd, sound, chunk * LANES).mul_add(pickup.gain.to, *sum);
                    }
                } else {
                    pickup.add_moving(simd, sound, past, &mut sums);
                }
            }
            for (sum, start) in sums.into_iter().zip((0..STEP).step_by(LANES)) {
                accumulate(simd, sum, gains[channel], output, start);
            }
        }
    }
}

impl Pickup {
    /// For a lag that rests. The nearer channel has none, and reading the ring for it would be slower.
    #[inline(always)]
    fn delayed<'a>(&self, sound: &'a Block, past: &'a Ring) -> &'a [f32; STEP] {
        match self.lag_frames.to {
            0.0 => &sound.0,
            frames => past.window(STEP + frames as u32 as usize),
        }
    }

    #[inline(always)]
    fn add_moving<S: Simd>(
        &self,
        simd: S,
        sound: &Block,
        past: &Ring,
        sums: &mut [Vector<S>; CHUNKS],
    ) {
        let Ramp { from, to } = self.lag_frames;
        let mut chunks = [splat(simd, 0.0); CHUNKS];
        // A lag rests only on a whole frame.
        if from == to {
            let sound = self.delayed(sound, past);
            for (chunk, delayed) in chunks.iter_mut().enumerate() {
                *delayed = load(simd, sound, chunk * LANES);
            }
        } else {
            // The four samples lie around the lag, but none can be newer than the present.
            let second = (from.min(to) as usize + 1).max(2);
            let offsets = [second as f32 - from, second as f32 - to];
            chunks = read_moving(simd, past.window(STEP + second + 1), offsets);
        }
        let Ramp { from, to } = self.gain;
        let mut gain = load(simd, &Block::PROGRESS.0, 0).mul_add(to - from, from);
        for (sum, sound) in sums.iter_mut().zip(chunks) {
            *sum = sound.mul_add(gain, *sum);
            gain += (to - from) / CHUNKS as f32;
        }
    }
}
