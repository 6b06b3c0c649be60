//! Tells one note from two. A tap bends all that it reads, so cancelling one note's vibrato would give
//! its inverse to an open string, or to the last note as it rings in a room.
//!
//! The partials of one note move together. So a movement of the pitch is believed only if no strong
//! partial stands still meanwhile. Noise can only make a partial seem to move, so a breathy voice passes.

use super::HOP_SECONDS;
use super::flux::Flux;
use crate::parts::{LOG_RATIO_PER_CENT, between};

/// Of the flux's frames, 21 ms apart. Over so many, a vibrato shows most of its extent at any phase.
const FRAMES: usize = 6;
/// Up to 3 kHz.
const BINS: usize = 128;
/// A partial counts if its peak has this share of the power: about 15 dB under the whole.
const STRONG_SHARE: f32 = 0.02;
/// Two bins either side of a steady partial lies less than this of its peak. One that sweeps is wider.
const SKIRTS: f32 = 0.35;
/// The share of the pitch's movement under which a partial stands still, and over which it follows.
const FOLLOWING_SHARE: [f32; 2] = [0.12, 0.3];
/// Belief goes and comes over these times, so that it does not flicker within a cycle.
const BELIEF_SECONDS: [f32; 2] = [0.02, 0.08];

pub struct Chords {
    magnitudes: [[f32; BINS]; FRAMES],
    newest: usize,
    /// Half the range of the strong partial that has moved least.
    stillest_cents: f32,
}

impl Chords {
    pub fn new() -> Self {
        Self {
            magnitudes: [[0.0; _]; _],
            newest: 0,
            stillest_cents: f32::MAX,
        }
    }

    /// Takes in the magnitudes of a frame through a Hann window.
    pub fn hear(&mut self, magnitudes: &[f32]) {
        self.newest = (self.newest + 1) % FRAMES;
        self.magnitudes[self.newest].copy_from_slice(&magnitudes[..BINS]);
        let frame = &self.magnitudes[self.newest];
        let power: f32 = frame.iter().map(|magnitude| magnitude * magnitude).sum();
        let least = (STRONG_SHARE * power).sqrt();
        let is_strong_peak =
            |&bin: &usize| frame[bin] > least && frame[bin] >= frame[bin - 1].max(frame[bin + 1]);
        // The lowest bins hold rumble, and cannot part two partials.
        self.stillest_cents = (3..BINS - 2)
            .filter(is_strong_peak)
            .map(|bin| self.half_range_cents(bin))
            .fold(f32::MAX, f32::min);
    }

    /// Half the range of a note's pitch, newest first, over the time of the frames.
    pub fn movement_cents(note_cents: &[f32]) -> f32 {
        let span = note_cents.iter().take(FRAMES * Flux::HOPS_PER_FRAME);
        let (lowest, highest) = span.fold((f32::MAX, f32::MIN), |(low, high), &cents| {
            (low.min(cents), high.max(cents))
        });
        (0.5 * (highest - lowest)).max(0.0)
    }

    fn half_range_cents(&self, bin: usize) -> f32 {
        let (mut lowest, mut highest) = (f32::MAX, f32::MIN);
        for frame in &self.magnitudes {
            let [under, middle, over] = [frame[bin - 1], frame[bin], frame[bin + 1]];
            if frame[bin - 2] + frame[bin + 2] >= SKIRTS * middle {
                return f32::MAX;
            }
            // Under a Hann window this is exact for a steady partial within a bin.
            let offset = 2.0 * (over - under) / (under + 2.0 * middle + over + f32::MIN_POSITIVE);
            (lowest, highest) = (lowest.min(offset), highest.max(offset));
        }
        0.5 * (highest - lowest) / (bin as f32 * LOG_RATIO_PER_CENT)
    }

    /// Call once a hop for each `belief`: from 0 to 1, how far the whole sound follows a movement of
    /// this peak extent.
    pub fn judge(&self, belief: &mut f32, extent_cents: f32) -> f32 {
        let share = (self.stillest_cents / (extent_cents + f32::EPSILON)).min(1.0);
        let deserved = between(share, FOLLOWING_SHARE);
        let seconds = BELIEF_SECONDS[usize::from(deserved > *belief)];
        *belief += HOP_SECONDS / seconds * (deserved - *belief);
        *belief
    }
}
