//! Tells the melody of a note from the soloist's wavering around it, regular or not.
//!
//! The melody is the running median of the pitch over one cycle of a vibrato. A median passes steps
//! and slides whole and takes out what goes to and fro. It wants to see half a cycle ahead, so the
//! newest findings are a guess, and are put right hop by hop. A tap reads the best that there is at
//! its lateness: under On Beat, that is the final word.

use super::moments::Swing;
use super::vibrato::{self, MEMORY};
use crate::parts::between;

/// A sine's quartiles lie at this share of its peak extent.
const QUARTILE_OF_SINE: f32 = std::f32::consts::FRAC_1_SQRT_2;
/// A vibrato on its way to another note may be this much wider than its narrower side.
const LOPSIDED: f32 = 2.5;
/// The middle half of a sine's values spans 0.71 of its range. That of two flat notes, as in a
/// trill, spans all of it.
const TWO_NOTES_SPAN: [f32; 2] = [0.8, 0.9];
/// Added to the range, so that no wavering much under a semitone counts as two notes.
const TWO_NOTES_CENTS: f32 = 5.0;
/// An irregular wavering peaks this far beyond its usual extent. What goes further is an ornament.
const CREST: f32 = 2.0;
/// A player's vibrato may be wider than the soloist's by this share.
const WIDER_SHARE: f32 = 0.25;

/// What one cycle of a note shows.
#[derive(Clone, Copy, Default)]
pub struct Contour {
    melody_cents: f32,
    lowest_cents: f32,
    highest_cents: f32,
    /// The peak extent of the wavering.
    pub extent_cents: f32,
}

impl Contour {
    /// `cents` is the last cycle's pitch, or as much of it as lies in the note.
    pub fn of(cents: &[f32]) -> Self {
        let [lowest, lower, median, upper, highest] = quartiles(cents);
        // A wavering lies on both sides of the melody, which a dip or a mordent does not.
        let narrower = (upper - median).min(median - lower);
        let two_sided = (0.5 * (upper - lower)).min(LOPSIDED * narrower) / QUARTILE_OF_SINE;
        let span = (upper - lower) / (highest - lowest + TWO_NOTES_CENTS);
        let is_trill = between(span, TWO_NOTES_SPAN);
        Self {
            melody_cents: median,
            lowest_cents: lowest,
            highest_cents: highest,
            extent_cents: two_sided
                .min(return_cents(cents))
                .min(vibrato::WIDEST_CENTS)
                * (1.0 - is_trill),
        }
    }

    /// The wavering's part in a pitch from this cycle. A voice has the room that the soloist took.
    pub fn swing(&self, cents: f32) -> Swing {
        let (most, margin) = (CREST * self.extent_cents, WIDER_SHARE * self.extent_cents);
        Swing {
            cents: (cents - self.melody_cents).max(-most).min(most),
            extent_cents: self.extent_cents,
            room_cents: [
                self.lowest_cents - margin - cents,
                self.highest_cents + margin - cents,
            ],
        }
    }
}

/// How far the pitch has come back on itself. Over a cycle of a vibrato that is about twice the peak
/// extent, and over a slide nothing.
fn return_cents(cents: &[f32]) -> f32 {
    let (mut rises, mut falls) = (0.0, 0.0);
    // Over two hops, which keeps the tracker's jitter out.
    for (newer, older) in cents.iter().zip(cents.iter().skip(2)) {
        let change = 0.5 * (newer - older);
        rises += change.max(0.0);
        falls -= change.min(0.0);
    }
    f32::min(rises, falls)
}

/// From the lowest value to the highest.
fn quartiles(cents: &[f32]) -> [f32; 5] {
    /// Sorting whole numbers is several times as fast.
    const UNITS_PER_CENT: f32 = 4096.0;
    let mut sorted = [0; MEMORY];
    let sorted = &mut sorted[..cents.len()];
    for (units, value) in sorted.iter_mut().zip(cents) {
        *units = ((value - cents[0]) * UNITS_PER_CENT) as i32;
    }
    sorted.sort_unstable();
    let last = sorted.len() - 1;
    let at = |rank: usize| cents[0] + sorted[rank] as f32 / UNITS_PER_CENT;
    let median = 0.5 * (at(last / 2) + at(last - last / 2));
    [at(0), at(last / 4), median, at(last - last / 4), at(last)]
}
