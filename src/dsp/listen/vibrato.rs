//! Tells the soloist's vibrato from the rest of the pitch.
//!
//! Vibrato is what repeats. The mean over exactly one cycle has none of it, so the pitch minus
//! that mean is the vibrato, with no error of phase. And a pitch that differs from the one a cycle
//! ago is a note change, a slide or an ornament, and is left alone.

use super::HOP_SECONDS;
use super::pitch::Pitch;
use crate::dsp::parts::smoothstep;
use std::f32::consts::TAU;

/// The cycles looked for, in hops: 8.5 Hz down to 3.7 Hz.
const SHORTEST_CYCLE: usize = 22;
const CYCLES: usize = 30;
pub const MEMORY: usize = SHORTEST_CYCLE + CYCLES;

#[derive(Clone, Copy, Default)]
pub struct Vibrato {
    pub cents: f32,
    pub extent_cents: f32,
    /// Whether the pitch is on its way to another note.
    pub is_moving: bool,
    pub cycle_hops: usize,
    /// From 0 to 1: how far it has been faded in.
    pub trust: f32,
}

pub struct VibratoTracker {
    /// The pitch, newest first.
    track: [f32; MEMORY],
    /// How many of those are from the present stretch of clear pitch.
    known: usize,
    /// For each cycle length, how badly the pitch has lately failed to repeat after it.
    mismatches: [f32; CYCLES],
    was_moving: bool,
    /// Hops until the last note change has left the cycle that is being averaged.
    wait: usize,
    trust: f32,
    doubt_cents: f32,
    /// The last finding before trust was applied, and the deviation a hop before that.
    found: Vibrato,
    earlier_cents: f32,
}

impl VibratoTracker {
    /// The delay of averaging two hops, which keeps the tracker's jitter out of the voices.
    pub const LAG_HOPS: f32 = 0.5;
    /// A swing wider than this is a trill.
    const WIDEST_CENTS: f32 = 160.0;

    pub fn new() -> Self {
        Self {
            track: [0.0; MEMORY],
            known: 0,
            mismatches: [0.0; CYCLES],
            was_moving: false,
            wait: 0,
            trust: 0.0,
            doubt_cents: 0.0,
            found: Vibrato::default(),
            earlier_cents: 0.0,
        }
    }

    pub fn update(&mut self, pitch: Option<Pitch>) -> Vibrato {
        let deserved = match pitch {
            Some(pitch) => pitch.confidence * self.analyse(pitch),
            None => {
                (self.known, self.wait, self.found.is_moving) = (0, 0, false);
                0.0
            }
        };
        let seconds = if deserved < self.trust { 0.015 } else { 0.05 };
        self.trust += HOP_SECONDS / seconds * (deserved - self.trust);
        let cents = 0.5 * (self.found.cents + self.earlier_cents);
        self.earlier_cents = self.found.cents;
        Vibrato {
            cents: self.trust * cents,
            extent_cents: self.trust * self.found.extent_cents,
            trust: self.trust,
            ..self.found
        }
    }

    /// Takes in the newest pitch, and returns how far the finding deserves trust.
    fn analyse(
        &mut self,
        Pitch {
            cents, doubt_cents, ..
        }: Pitch,
    ) -> f32 {
        self.doubt_cents += HOP_SECONDS / 0.1 * (doubt_cents.min(100.0) - self.doubt_cents);
        self.track.copy_within(..MEMORY - 1, 1);
        self.track[0] = cents;
        self.known = (self.known + 1).min(MEMORY);
        let length = self.cycle_length();
        self.found.cycle_hops = length;
        if self.known <= length {
            // Too young a note for a vibrato, but it may already be leaving for the next.
            self.found.is_moving = true;
            return 0.0;
        }
        let cycle = &self.track[..length];
        let mean = cycle.iter().sum::<f32>() / length as f32;
        let variance = cycle
            .iter()
            .map(|cents| (cents - mean).powi(2))
            .sum::<f32>()
            / length as f32;
        // A slide has a variance too, of a twelfth of its square.
        let slide_cents = cents - self.track[length];
        let extent = (2.0 * (variance - slide_cents * slide_cents / 12.0))
            .max(0.0)
            .sqrt();

        // No singer repeats a cycle exactly, and the wider the swing the larger the difference.
        let change = slide_cents.abs() / (35.0 + 0.6 * extent);
        let is_moving = change > 1.0;
        if is_moving && !self.was_moving {
            self.wait = length;
        }
        (self.was_moving, self.found.is_moving) = (is_moving, is_moving);
        self.wait = self.wait.saturating_sub(1);
        if is_moving || self.wait > 0 {
            return 0.0;
        }
        let is_narrow = smoothstep((Self::WIDEST_CENTS - extent) / 30.0);
        // The notes of a chord beat with each other, which shakes the tracker though no pitch moves.
        let is_real = smoothstep(2.0 * (extent / (self.doubt_cents + f32::EPSILON) - 0.5));
        let deserved =
            smoothstep(3.0 * (1.0 - change)) * is_narrow * is_real * roundness(cycle, extent);
        // Trust takes a moment to fade, and must not pass on a glitch in the meantime.
        if deserved > 0.0 {
            (self.found.cents, self.found.extent_cents) = (cents - mean, extent);
        }
        deserved
    }

    fn cycle_length(&mut self) -> usize {
        if self.known == MEMORY {
            for (mismatch, then) in self
                .mismatches
                .iter_mut()
                .zip(&self.track[SHORTEST_CYCLE..])
            {
                // The cap keeps a note change from outweighing what the vibrato has shown.
                let difference = (self.track[0] - then).abs().min(60.0);
                *mismatch += HOP_SECONDS / 0.2 * (difference - *mismatch);
            }
        }
        // Until there is evidence, take the commonest rate, 5.5 Hz.
        let mut best = 34 - SHORTEST_CYCLE;
        for (index, &mismatch) in self.mismatches.iter().enumerate() {
            if mismatch < self.mismatches[best] {
                best = index;
            }
        }
        SHORTEST_CYCLE + best
    }
}

/// 1 for a cycle that swings like a sine, and 0 for one that steps between notes as a trill does,
/// shakes faster than 9 to 12 Hz, or has a glitch of the tracker in it.
fn roundness(cycle: &[f32], extent_cents: f32) -> f32 {
    let slopes = || cycle.windows(3).map(|three| (three[0] - three[2]).abs());
    let steepest = slopes().fold(0.0, f32::max);
    // Over two hops, from the slopes' power against the swing's.
    let radians = (2.0 * slopes().map(|slope| slope * slope).sum::<f32>() / cycle.len() as f32)
        .sqrt()
        / (extent_cents + f32::EPSILON);
    let is_slow = smoothstep((12.0 - radians / (2.0 * TAU * HOP_SECONDS)) / 3.0);
    let of_a_sine = 2.0 * TAU / cycle.len() as f32 * extent_cents;
    // A sine peaks at its extent. Two flat notes with the same power reach only 0.7 of that.
    let (lowest, highest) = cycle
        .iter()
        .fold((f32::MAX, f32::MIN), |(low, high), &cents| {
            (low.min(cents), high.max(cents))
        });
    let crest = (0.5 * (highest - lowest) + 1.0) / (extent_cents + 1.0);
    is_slow
        * smoothstep(2.0 * (2.2 - steepest / (of_a_sine + 8.0)))
        * smoothstep(10.0 * (crest - 0.82))
}
