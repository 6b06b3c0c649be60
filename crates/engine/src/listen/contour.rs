//! Tells the melody from the soloist's wavering around it, regular or not.
//!
//! The melody is the running median of the pitch over one cycle of a vibrato. A median passes steps
//! and slides whole and takes out what goes to and fro, from a note's first cycle on. It wants to see
//! half a cycle ahead, so the newest findings are a guess, and are put right hop by hop. A tap reads
//! the best that there is at its lateness: under On Beat, that is the final word.
//!
//! A slow wavering of 3 or 4 Hz gets through such a median. So while the median stays near one pitch,
//! the melody follows it only through a low-pass.

use super::HOP_SECONDS;
use super::pitch::Pitch;
use super::vibrato::{self, Vibrato};
use crate::parts::between;

const MEMORY: usize = vibrato::MEMORY;
/// A swing that is this much wider than the soloist's usual one is an ornament or a new note. With no
/// vibrato at all, that leaves a quarter tone.
const LEEWAY_CENTS: f32 = 50.0;
const LEEWAY_RATIO: f32 = 1.4;
/// A swing is judged by its widest within this many hops either way, so that an ornament stays whole.
const NEIGHBOURS: usize = 4;
/// About a cycle.
const USUAL_SECONDS: f32 = 0.15;
/// The shortest stretch of pitch whose median means anything, and one that is trusted in full.
const YOUNG_HOPS: [f32; 2] = [6.0, 18.0];
/// The middle half of a sine's values spans 0.71 of its range. That of two flat notes, as in a
/// trill, spans all of it.
const TWO_NOTES_SPAN: [f32; 2] = [0.8, 0.9];
/// Added to the range, so that no wavering much under a semitone counts as two notes.
const TWO_NOTES_CENTS: f32 = 5.0;
const TRUST_SECONDS: f32 = 0.015;
/// That low-pass leaves a fifth of a wavering at 3 Hz.
const SETTLED_SECONDS: f32 = 0.25;
/// It opens as the median gets this far from it, or moves this fast in cents a second. A wavering of
/// 20 cents at 4 Hz stays under both, and a slide of a semitone in a tenth of a second does not.
const ASTRAY_CENTS: [f32; 2] = [22.0, 50.0];
const SLIDING: [f32; 2] = [500.0, 1100.0];
const SLIDING_SECONDS: f32 = 0.02;
/// A straight tone wavers by less than the tracker's doubt. So a swing counts as this much wider, if it
/// is slow, and so narrow that a mistake would be smaller than the players' own errors of pitch.
const STRAIGHT_RATIO: f32 = 3.0;
const STRAIGHT_CENTS: [f32; 2] = [26.0, 16.0];
/// The power of a swing's change over this many hops, against its own, tells its rate. The bounds
/// are those of 11 Hz and 8 Hz. The notes of a chord mostly beat faster.
const CHANGE_HOPS: usize = 4;
const SLOW_CHANGE: [f32; 2] = [1.8, 1.05];
const MEAN_ROOT_OF_SINE: f32 = 0.763;
/// Sorting whole numbers is several times as fast.
const UNITS_PER_CENT: f32 = 4096.0;

#[derive(Clone, Copy, Default)]
pub struct Waver {
    pub cents: f32,
    /// From 0 to 1: how sure it is that this is no part of the melody.
    pub trust: f32,
}

#[derive(Default)]
pub struct Findings<'a> {
    /// Those that are new or have changed, newest first.
    pub wavers: &'a [Waver],
    /// The peak extent of the wavering around them.
    pub extent_cents: f32,
    /// From 0 to 1: how far the pitch is a player's, and not the beating of a chord.
    pub realness: f32,
}

pub struct Contour {
    /// The pitch, newest first, and how many of those are from the present stretch of clear pitch.
    track: [f32; MEMORY],
    confidences: [f32; MEMORY],
    known: usize,
    /// The soloist's cycle and peak extent, which are kept from note to note.
    cycle_hops: usize,
    usual_cents: f32,
    change_power: f32,
    trust: f32,
    /// The last median, its speed in cents a second, and the melody that has been made of it.
    median_cents: f32,
    median_speed: f32,
    melody_cents: f32,
    wavers: [Waver; MEMORY],
}

impl Contour {
    pub fn new() -> Self {
        Self {
            track: [0.0; _],
            confidences: [0.0; _],
            known: 0,
            cycle_hops: vibrato::USUAL_CYCLE,
            usual_cents: 0.0,
            change_power: 0.0,
            trust: 0.0,
            median_cents: 0.0,
            median_speed: 0.0,
            melody_cents: 0.0,
            wavers: [Waver::default(); _],
        }
    }

    /// Call once a hop.
    pub fn update(&mut self, pitch: Option<Pitch>, vibrato: &Vibrato) -> Findings<'_> {
        let Some(pitch) = pitch else {
            self.known = 0;
            return Findings::default();
        };
        self.remember(pitch, vibrato);
        let length = self.known.min(self.cycle_hops);
        let (median, span) = median_and_span(&self.track[..length]);
        let melody_cents = self.settle(median);
        // The start of a note is never in the middle of a cycle, so it goes by the first whole one.
        let changed = if self.known > length {
            length / 2 + 1
        } else {
            length
        };

        let mut swings = [0.0; MEMORY];
        for (age, swing) in swings[..length].iter_mut().enumerate() {
            // Two hops are averaged, as for the vibrato, to keep the tracker's jitter out.
            *swing = 0.5 * (self.track[age] + self.track[(age + 1).min(length - 1)]) - melody_cents;
        }
        let power = 2.0 * swings[length / 2].powi(2);
        let usual_power = self.usual_cents.powi(2);
        let widest_power = vibrato::WIDEST_CENTS.powi(2);
        self.usual_cents = (usual_power
            + HOP_SECONDS / USUAL_SECONDS * (power.min(widest_power) - usual_power))
            .sqrt();

        let change = swings[length / 2] - swings[(length / 2 + CHANGE_HOPS).min(length - 1)];
        self.change_power += HOP_SECONDS / USUAL_SECONDS
            * ((2.0 * change * change).min(widest_power) - self.change_power);
        let is_slow = between(
            self.change_power / (usual_power + f32::EPSILON),
            SLOW_CHANGE,
        );
        let is_straight = is_slow * between(self.usual_cents, STRAIGHT_CENTS);
        let credited_cents = self.usual_cents * (1.0 + (STRAIGHT_RATIO - 1.0) * is_straight);
        let is_real = vibrato::is_real(credited_cents, vibrato.doubt_cents);
        let deserved = between(self.known as f32, YOUNG_HOPS)
            * (1.0 - between(span, TWO_NOTES_SPAN))
            * is_real;
        self.trust += HOP_SECONDS / TRUST_SECONDS * (deserved - self.trust);
        let limit_cents =
            (LEEWAY_CENTS + LEEWAY_RATIO * self.usual_cents).min(vibrato::WIDEST_CENTS);
        for age in 0..changed {
            let near = &swings[age.saturating_sub(NEIGHBOURS)..length.min(age + NEIGHBOURS + 1)];
            let widest = near.iter().fold(0.0, |widest, swing| {
                if swing.abs() > widest {
                    swing.abs()
                } else {
                    widest
                }
            });
            let fits = between(widest / limit_cents, [1.0, 0.7]);
            self.wavers[age] = Waver {
                cents: swings[age],
                trust: self.trust * fits * self.confidences[age],
            };
        }
        // The mean of the roots makes little of the corner of a slide or the dip of a consonant. What
        // only the low-pass takes out is left to the players' own wander.
        let slow_cents = median - melody_cents;
        let mut roots = 0.0;
        for (waver, swing) in self.wavers.iter().zip(&swings[..length]) {
            roots += (waver.trust * (swing - slow_cents)).abs().sqrt();
        }
        Findings {
            wavers: &self.wavers[..changed],
            extent_cents: (roots / length as f32 / MEAN_ROOT_OF_SINE).powi(2),
            realness: is_real.max(is_slow),
        }
    }

    fn settle(&mut self, median_cents: f32) -> f32 {
        let rise_cents = median_cents - std::mem::replace(&mut self.median_cents, median_cents);
        if self.known <= self.cycle_hops / 2 {
            (self.melody_cents, self.median_speed) = (median_cents, 0.0);
            return median_cents;
        }
        self.median_speed += (rise_cents - HOP_SECONDS * self.median_speed) / SLIDING_SECONDS;
        let error_cents = median_cents - self.melody_cents;
        let openness =
            between(error_cents.abs(), ASTRAY_CENTS).max(between(self.median_speed.abs(), SLIDING));
        self.melody_cents += (HOP_SECONDS / SETTLED_SECONDS).max(openness * openness) * error_cents;
        self.melody_cents
    }

    fn remember(&mut self, pitch: Pitch, vibrato: &Vibrato) {
        if self.known == 0 {
            self.trust = 0.0;
        }
        self.track.copy_within(..MEMORY - 1, 1);
        self.confidences.copy_within(..MEMORY - 1, 1);
        self.wavers.copy_within(..MEMORY - 1, 1);
        (self.track[0], self.confidences[0]) = (pitch.cents, pitch.confidence);
        self.known = (self.known + 1).min(MEMORY);
        if vibrato.trust > 0.5 && vibrato.extent_cents > vibrato::CLEAR_CENTS {
            // A hop at a time, so that the median does not jump.
            self.cycle_hops = vibrato
                .cycle_hops
                .clamp(self.cycle_hops - 1, self.cycle_hops + 1);
        }
    }
}

/// The median, and the share of the range that the middle half spans.
fn median_and_span(cents: &[f32]) -> (f32, f32) {
    let mut sorted = [0; MEMORY];
    let sorted = &mut sorted[..cents.len()];
    for (units, value) in sorted.iter_mut().zip(cents) {
        *units = ((value - cents[0]) * UNITS_PER_CENT) as i32;
    }
    sorted.sort_unstable();
    let last = sorted.len() - 1;
    let at = |rank: usize| sorted[rank] as f32 / UNITS_PER_CENT;
    let median = cents[0] + 0.5 * (at(last / 2) + at(last - last / 2));
    (
        median,
        (at(last - last / 4) - at(last / 4)) / (at(last) - at(0) + TWO_NOTES_CENTS),
    )
}
