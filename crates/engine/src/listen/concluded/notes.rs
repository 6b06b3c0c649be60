//! Divides the pitch track into notes and the transitions between them.
//!
//! Wavering is looked for only inside one note, so a leap cannot be taken for a vibrato. A slide
//! that is no quicker than a vibrato stays inside its note.

use super::vibrato::MEMORY;
use crate::listen::recent::half_range;
use crate::listen::{HOP_SECONDS, NoteState};

/// The tracker's window, over which it spreads even the hardest step.
const STEP_HOPS: usize = 4;
/// Most of a semitone. Over those hops a vibrato at 7.5 Hz moves by its whole peak extent besides.
const STEP_CENTS: f32 = 60.0;
/// A soloist is taken to keep their vibrato for a few notes.
const SHOWN_SECONDS: f32 = 1.0;

#[derive(Default)]
pub struct Notes {
    pub note_state: NoteState,
    count: u32,
    /// So many hops of the pitch's track are clear, and so many in the present note.
    clear_hops: usize,
    note_hops: usize,
    /// The widest peak extent that the soloist has lately been shown to have.
    shown_cents: f32,
}

impl Notes {
    /// How long a transition has been under way when it is found.
    pub const LAG_HOPS: usize = STEP_HOPS + 1;

    /// Call once a hop, with the track if its newest pitch is this hop's, and the peak extent of any
    /// wavering that has been found. Returns as much of the track as lies in the present note.
    pub fn update<'a>(&mut self, track: Option<&'a [f32]>, extent_cents: f32) -> &'a [f32] {
        self.shown_cents = extent_cents.max(self.shown_cents * (1.0 - HOP_SECONDS / SHOWN_SECONDS));
        let Some(track) = track else {
            // As a sound starts or stops, the tracker's window is half empty and its pitch is off.
            let has_stopped = std::mem::take(&mut self.clear_hops) > 0;
            self.note_state = if has_stopped {
                NoteState::Transition
            } else {
                NoteState::Unclear
            };
            self.note_hops = 0;
            return &[];
        };
        self.clear_hops = self.clear_hops.saturating_add(1);
        let is_step = (track[0] - track[STEP_HOPS]).abs() > STEP_CENTS + self.shown_cents;
        // The vibrato is over, and must not hide the next steps of a trill or a run as well.
        let has_hidden_step = ends_in_a_step(&track[..self.note_hops]);
        if has_hidden_step {
            self.shown_cents = 0.0;
        }
        if self.clear_hops <= STEP_HOPS || is_step || has_hidden_step {
            (self.note_state, self.note_hops) = (NoteState::Transition, 0);
            return &[];
        }
        self.count = self.count.wrapping_add((self.note_hops == 0).into());
        self.note_hops = (self.note_hops + 1).min(MEMORY);
        self.note_state = NoteState::Note { count: self.count };
        &track[..self.note_hops]
    }
}

/// Whether the pitch has just rested, stepped and rested again, which no vibrato does.
fn ends_in_a_step(note: &[f32]) -> bool {
    const REST_HOPS: usize = 4;
    /// A pitch rests if it stays within this share of the step.
    const REST_SHARE: f32 = 0.01;
    let Some(recent) = note.get(..2 * REST_HOPS + STEP_HOPS) else {
        return false;
    };
    let (after, before) = (&recent[..REST_HOPS], &recent[REST_HOPS + STEP_HOPS..]);
    let step_cents = (after[0] - before[0]).abs();
    step_cents > STEP_CENTS && half_range(after).max(half_range(before)) < REST_SHARE * step_cents
}
