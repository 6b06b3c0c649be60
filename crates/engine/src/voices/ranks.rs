//! Depth: the voices after the twelfth stand in ranks behind and around the first.
//!
//! More voices at the same desks and in the same span of time add up to the same noise. A real
//! section takes up more room as it grows, so each rank is more scattered in time, and has desks that
//! are further out and duller. The manual calls them rows; here a row is eight voices in one vector.

use super::desks::{BACK_DESKS, FRONT_DESKS};
use crate::octaves::Roster;
use crate::parts::simd::*;
use crate::parts::{Block, OnePole, Ramp, db_to_gain};
use crate::{Id, Motion, Octave, Settings};

pub const RANKS: usize = 4;
/// The sizes at which a rank is full. Each is 1.75 times the last, so that the section grows evenly
/// as it doubles.
pub const FULL_VOICES: [usize; RANKS - 1] = [12, 21, 37];
/// Where each octave starts to fill the front desks: at a mirrored pair that the others get to late.
const FIRST_DESKS: [usize; 3] = [0, 7, 11];
/// The pairs of back desks that each later rank fills, from the innermost. Their ranges overlap, so
/// that no rank is two lumps.
const PAIRS: [std::ops::Range<usize>; RANKS - 1] = [0..3, 0..4, 1..4];

/// The rest is at the usual Depth. Each rank has this much more of Time Spread than the last.
const SPREAD_SHARE: f32 = 0.3;
/// A player who is further away is heard more by way of the room, whose air and walls take the
/// treble. This is for each pair of back desks.
const TREBLE_DB: [f32; BACK_DESKS / 2] = [-3.0, -5.0, -7.0, -9.0];
const TREBLE_HZ: f32 = 3000.0;

/// For the voices of one octave: the places from which each later rank starts.
#[derive(Clone, Copy, PartialEq)]
pub struct Ranks([usize; RANKS - 1]);

impl Ranks {
    pub const ALL_IN_FRONT: Self = Self([usize::MAX; _]);

    /// Each octave has its share of every rank. Its first voice is always in front, so that one is
    /// left while others change places.
    pub fn of(roster: &Roster) -> [Self; 3] {
        let counts = FULL_VOICES.map(|voices| roster.counts(voices));
        Octave::ALL.map(|octave| Self(counts.map(|counts| counts[octave as usize].max(1))))
    }

    pub fn rank(&self, place: usize) -> usize {
        self.0.iter().filter(|&&first| place >= first).count()
    }
}

/// Of the voice with this place in its octave.
pub fn desk(octave: Octave, place: usize, rank: usize) -> usize {
    let Some(pairs) = rank.checked_sub(1).and_then(|rank| PAIRS.get(rank)) else {
        return (FIRST_DESKS[octave as usize] + place) % FRONT_DESKS;
    };
    let pair = pairs.start + (place / 2 + octave as usize) % pairs.len();
    // Throats are taken in turn. With sides in the order of Thue and Morse, none keeps to one side.
    let side = (place.count_ones() as usize + octave as usize) % 2;
    FRONT_DESKS + 2 * pair + side
}

/// 1 at the usual Depth, and 0 under the papers' motions.
pub fn depth(settings: &Settings) -> f32 {
    const DEEPEST: f32 = 1.5;
    f32::from(settings.motion() == Motion::Players)
        * super::lifelike(settings.share(Id::Depth), DEEPEST)
}

/// The length of a rank's span over that of the first.
pub fn spread_ratio(rank: usize, depth: f32) -> f32 {
    1.0 + SPREAD_SHARE * depth * rank as f32
}

/// How long the last rank is scattered over, with 64 voices.
pub fn widest_spread_ms(settings: &Settings) -> f32 {
    let ratio = spread_ratio(RANKS - 1, depth(settings));
    (ratio * settings.get(Id::Spread)).min(Id::Spread.parameter().max)
}

/// A shelf for each back desk.
pub struct Distance {
    /// For the mid and the side.
    low_passes: [[OnePole; BACK_DESKS]; 2],
    depth: f32,
    /// What each pair keeps of its treble over the present step.
    gains: [Ramp; BACK_DESKS / 2],
}

impl Distance {
    pub fn new(sample_rate: f32) -> Self {
        let mut low_pass = OnePole::default();
        low_pass.tune((-std::f32::consts::TAU * TREBLE_HZ / sample_rate).exp());
        Self {
            low_passes: [[low_pass; _]; _],
            depth: 0.0,
            gains: [Ramp::steady(1.0); _],
        }
    }

    pub fn reset(&mut self) {
        self.low_passes
            .as_flattened_mut()
            .iter_mut()
            .for_each(|low_pass| low_pass.output = 0.0);
    }

    /// Call once a step.
    pub fn prepare(&mut self, depth: f32, at_once: bool) {
        let has_changed = std::mem::replace(&mut self.depth, depth) != depth;
        for (gain, db) in self.gains.iter_mut().zip(TREBLE_DB) {
            let to = if has_changed {
                db_to_gain(depth * db)
            } else {
                gain.to
            };
            *gain = Ramp {
                from: if at_once { to } else { gain.to },
                to,
            };
        }
    }

    /// Filters one component of the back desks.
    #[inline(always)]
    pub fn dull<S: Simd>(&mut self, simd: S, component: usize, sounds: &mut [Block]) {
        for (desk, (sound, low_pass)) in sounds
            .iter_mut()
            .zip(&mut self.low_passes[component])
            .enumerate()
        {
            let Ramp { from, to } = self.gains[desk / 2];
            let mut lows = [splat(simd, 0.0); CHUNKS];
            for (chunk, low) in lows.iter_mut().enumerate() {
                *low = load(simd, &sound.0, chunk * LANES);
            }
            low_pass.filter(simd, &mut lows);
            for (chunk, low) in lows.into_iter().enumerate() {
                let gain = load(simd, &Block::PROGRESS.0, chunk * LANES).mul_add(to - from, from);
                let treble = load(simd, &sound.0, chunk * LANES) - low;
                store(treble.mul_add(gain, low), &mut sound.0, chunk * LANES);
            }
        }
    }
}
