//! Follows the notes and their contour hop by hop, and puts right what was guessed about earlier moments.

use super::chords::Chords;
use super::contour::Contour;
use super::moments::{Moment, Swing};
use super::notes::{Notes, Phrase};
use super::vibrato::{self, Vibrato};

pub struct Melody {
    notes: Notes,
    /// The length of the soloist's vibrato, which is kept from note to note.
    cycle_hops: usize,
    /// The last hop's, if that was in a note.
    contour: Option<Contour>,
    /// How far it is one note that moves so.
    belief: f32,
}

impl Melody {
    pub fn new() -> Self {
        Self {
            notes: Notes::new(),
            cycle_hops: vibrato::USUAL_CYCLE,
            contour: None,
            belief: 1.0,
        }
    }

    /// Call once a hop. `moments` are the last ones, newest first.
    pub fn update<'a>(
        &mut self,
        cents: Option<f32>,
        vibrato: &Vibrato,
        chords: &Chords,
        moments: impl Iterator<Item = &'a mut Moment>,
    ) {
        if vibrato.trust > 0.5 && vibrato.extent_cents > vibrato::CLEAR_CENTS {
            // A hop at a time, so that the median does not jump.
            self.cycle_hops = (vibrato.cycle_hops).clamp(self.cycle_hops - 1, self.cycle_hops + 1);
        }
        let earlier = self.contour.take();
        let shown_cents = earlier
            .as_ref()
            .map_or(0.0, |contour| contour.extent_cents)
            .max(vibrato.extent_cents);
        self.notes.update(cents, shown_cents);
        let (phrase, note) = (self.notes.phrase, self.notes.note_cents());
        let is_one_note = chords.judge(&mut self.belief, Chords::movement_cents(note));
        match phrase {
            Phrase::Unclear => {}
            Phrase::Transition => {
                for moment in moments.take(Notes::LAG_HOPS) {
                    (moment.phrase, moment.waver) = (phrase, Swing::default());
                }
            }
            Phrase::Note { .. } => {
                let cycle = &note[..note.len().min(self.cycle_hops)];
                let is_settled = note.len() > cycle.len();
                let contour = self
                    .contour
                    .insert(Contour::of(cycle, earlier.as_ref().filter(|_| is_settled)));
                // The start of a note is never in the middle of a cycle, so it goes by the first whole one.
                let changed_hops = if is_settled {
                    cycle.len() / 2 + 1
                } else {
                    cycle.len()
                };
                for (age, moment) in moments.take(changed_hops).enumerate() {
                    let swing = contour
                        .swing(cycle, age)
                        .scaled(is_one_note * moment.confidence);
                    (moment.phrase, moment.waver) = (phrase, swing);
                }
            }
        }
    }
}
