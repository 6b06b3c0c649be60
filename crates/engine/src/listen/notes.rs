//! Cuts the pitch into notes, and the transitions between them.
//!
//! All that is found later is a fact about one note, so a leap cannot be taken for a vibrato. A slide
//! that is no quicker than a vibrato stays inside the note, where the contour passes it whole.

use super::HOP_SECONDS;
use super::vibrato::MEMORY;

/// The tracker's window, over which it spreads even the hardest step.
const STEP_HOPS: usize = 4;
/// Most of a semitone. Over those hops a vibrato at 7.5 Hz moves by its whole peak extent besides.
const STEP_CENTS: f32 = 60.0;
/// A soloist is taken to keep their vibrato for a few notes.
const SHOWN_SECONDS: f32 = 1.0;

/// What the soloist is doing. Only a note has a wavering to replace.
#[derive(Clone, Copy, Default, PartialEq)]
pub enum Phrase {
    /// A rest, a consonant or a chord.
    #[default]
    Unclear,
    Transition,
    Note {
        count: u32,
    },
}

pub struct Notes {
    pub phrase: Phrase,
    count: u32,
    /// The pitch, newest first. So many of those are clear, and so many in the present note.
    track: [f32; MEMORY],
    clear_hops: usize,
    note_hops: usize,
    /// The widest peak extent that the soloist has lately been shown to have.
    shown_cents: f32,
}

impl Notes {
    /// How long a transition has been under way when it is found.
    pub const LAG_HOPS: usize = STEP_HOPS + 1;

    pub fn new() -> Self {
        Self {
            phrase: Phrase::Unclear,
            count: 0,
            track: [0.0; _],
            clear_hops: 0,
            note_hops: 0,
            shown_cents: 0.0,
        }
    }

    /// Call once a hop, with the peak extent of any wavering that has been found.
    pub fn update(&mut self, cents: Option<f32>, extent_cents: f32) {
        self.shown_cents = extent_cents.max(self.shown_cents * (1.0 - HOP_SECONDS / SHOWN_SECONDS));
        let Some(cents) = cents else {
            // As a sound starts or stops, the tracker's window is half empty and its pitch is off.
            let has_stopped = std::mem::take(&mut self.clear_hops) > 0;
            self.phrase = if has_stopped {
                Phrase::Transition
            } else {
                Phrase::Unclear
            };
            self.note_hops = 0;
            return;
        };
        self.track.copy_within(..MEMORY - 1, 1);
        self.track[0] = cents;
        self.clear_hops = self.clear_hops.saturating_add(1);
        let is_step = (cents - self.track[STEP_HOPS]).abs() > STEP_CENTS + self.shown_cents;
        if self.clear_hops <= STEP_HOPS || is_step {
            (self.phrase, self.note_hops) = (Phrase::Transition, 0);
            return;
        }
        self.count = self.count.wrapping_add((self.note_hops == 0).into());
        self.note_hops = (self.note_hops + 1).min(MEMORY);
        self.phrase = Phrase::Note { count: self.count };
    }

    /// The pitch of the present note as far back as it is remembered, newest first.
    pub fn note_cents(&self) -> &[f32] {
        &self.track[..self.note_hops]
    }
}
