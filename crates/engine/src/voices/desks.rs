//! Seats the section. As in an orchestra the players share desks, each with a place on the stage and
//! a timbre. So these cost little more for 64 voices than for 16.

use crate::parts::simd::*;
use crate::parts::{Block, Panned, Ramp, STEP};
use std::f32::consts::FRAC_PI_4;

pub const FRONT_DESKS: usize = 16;
/// For the ranks behind the first, under Depth.
pub const BACK_DESKS: usize = 8;
pub const DESKS: usize = FRONT_DESKS + BACK_DESKS;

/// From -1, far left, to 1. The first is in the middle, and the rest come in mirrored pairs.
const SEATS: [f32; DESKS] = [
    0.0, -0.8, 0.8, 0.45, -0.45, -1.0, 1.0, 0.62, -0.62, -0.25, 0.25, 0.9, -0.9, -0.7, 0.7, 0.0,
    -0.27, 0.3, -0.5, 0.46, -0.7, 0.74, -1.0, 1.0,
];
/// At the usual Depth, a back desk's way to the edge is raised to this much higher a power.
const OUTWARD: f32 = 2.0;

#[derive(Clone, Copy, Default, PartialEq)]
pub struct Seating {
    pub width: f32,
    pub depth: f32,
}

impl Seating {
    /// From -1, far left, to 1.
    pub fn seat(self, desk: usize) -> f32 {
        let seat = SEATS[desk] * self.width;
        if desk < FRONT_DESKS {
            return seat;
        }
        (1.0 - (1.0 - seat.abs()).powf(1.0 + OUTWARD * self.depth)).copysign(seat)
    }

    fn pans(self) -> [[f32; 2]; DESKS] {
        std::array::from_fn(|desk| {
            let seat = self.seat(desk);
            [-seat, seat].map(|toward| (FRAC_PI_4 * (1.0 + toward)).sin())
        })
    }
}

pub struct Desks {
    pub seating: Seating,
    powers: [f32; DESKS],
    /// Whether the gains are steady over the present step.
    pub is_settled: bool,
    /// Each desk's share of the left and the right, in that seating.
    pans: [[f32; 2]; DESKS],
    /// The same with the level held, over the present step.
    gains: [[Ramp; 2]; DESKS],
}

impl Desks {
    pub fn new() -> Self {
        Self {
            seating: Seating::default(),
            powers: [0.0; DESKS],
            is_settled: false,
            pans: Seating::default().pans(),
            gains: Default::default(),
        }
    }

    /// Sets the gains that the coming step ends on. Each channel is scaled to the power of one voice,
    /// which holds both the loudness and the balance for any number of them. The sounds that Timbre leaves in
    /// `coloured` get the same gains.
    pub fn arrange(
        &mut self,
        seating: Seating,
        desk_powers: &[f32; DESKS],
        at_once: bool,
        coloured: &mut [Panned; DESKS / LANES],
    ) {
        let is_settled = seating == self.seating && *desk_powers == self.powers && !at_once;
        self.powers = *desk_powers;
        // Once more after the last change, to level the ramps.
        if std::mem::replace(&mut self.is_settled, is_settled) && is_settled {
            return;
        }
        if seating != self.seating {
            (self.seating, self.pans) = (seating, seating.pans());
        }
        for channel in 0..2 {
            let power: f32 = self
                .pans
                .iter()
                .zip(desk_powers)
                .map(|(pan, power)| pan[channel].powi(2) * power)
                .sum();
            let scale = power.sqrt().recip();
            for (desk, (gains, pan)) in self.gains.iter_mut().zip(&self.pans).enumerate() {
                let to = pan[channel] * scale;
                gains[channel] = Ramp {
                    from: if at_once { to } else { gains[channel].to },
                    to,
                };
                let from = gains[channel].from;
                for (chunk, knot) in coloured[desk / LANES].gains[channel].iter_mut().enumerate() {
                    knot[desk % LANES] = from + (to - from) * chunk as f32 / CHUNKS as f32;
                }
            }
        }
    }

    /// Adds the desks' sound to the left with `gains[0]` and to the right with `gains[1]`.
    #[inline(always)]
    pub fn mix<S: Simd>(
        &self,
        simd: S,
        sounds: &[Block],
        gains: [Ramp; 2],
        output: &mut [Block; 2],
    ) {
        for (channel, output) in output.iter_mut().enumerate() {
            let mut sums = [splat(simd, 0.0); CHUNKS];
            for (sound, desk_gains) in sounds.iter().zip(&self.gains) {
                let Ramp { from, to } = desk_gains[channel];
                if self.is_settled {
                    for (chunk, sum) in sums.iter_mut().enumerate() {
                        *sum = load(simd, &sound.0, chunk * LANES).mul_add(to, *sum);
                    }
                    continue;
                }
                let mut gain = load(simd, &Block::PROGRESS.0, 0).mul_add(to - from, from);
                for (chunk, sum) in sums.iter_mut().enumerate() {
                    *sum = load(simd, &sound.0, chunk * LANES).mul_add(gain, *sum);
                    gain += (to - from) / CHUNKS as f32;
                }
            }
            for (sum, start) in sums.into_iter().zip((0..STEP).step_by(LANES)) {
                accumulate(simd, sum, gains[channel], output, start);
            }
        }
    }
}

/// Eight frames of eight desks, a vector for each frame.
#[inline(always)]
pub fn side_by_side<S: Simd>(simd: S, sounds: &[Block], chunk: usize) -> [Vector<S>; LANES] {
    let mut rows = [splat(simd, 0.0); LANES];
    for (row, sound) in rows.iter_mut().zip(&sounds[..LANES]) {
        *row = load(simd, &sound.0, chunk * LANES);
    }
    transpose(simd, rows)
}
