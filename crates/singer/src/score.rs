//! What the demo's singer sings: three lines in D minor, for an alto.

use super::tract::{AH, EE, EH, OH, OO, Vowel};
use Event::{Breath, Hiss, Note, Rest};

#[derive(Clone, Copy)]
pub enum Event {
    /// A MIDI note number, a vowel, and a dynamic from 0 to 1. Notes in a row are slurred.
    Note(u8, Vowel, f32),
    /// The consonant "s".
    Hiss,
    Rest,
    /// A rest in which the singer breathes in.
    Breath,
}

/// Events with their lengths in seconds.
pub const SONG: &[(Event, f32)] = &[
    (Rest, 0.2),
    // Slurred, on changing vowels.
    (Note(62, AH, 0.6), 0.9),
    (Note(65, AH, 0.7), 0.45),
    (Note(67, EH, 0.75), 0.45),
    (Note(69, AH, 0.85), 1.9),
    (Rest, 0.15),
    (Breath, 0.4),
    // Detached, and then down to a held note.
    (Hiss, 0.12),
    (Note(69, OH, 0.8), 0.3),
    (Rest, 0.15),
    (Note(67, AH, 0.75), 0.3),
    (Rest, 0.15),
    (Note(65, EH, 0.7), 0.33),
    (Hiss, 0.12),
    (Note(64, EE, 0.7), 0.7),
    (Note(62, EH, 0.65), 0.25),
    (Note(57, OO, 0.65), 1.5),
    (Rest, 0.15),
    (Breath, 0.45),
    // A leap to the top, a turn, and home.
    (Note(65, OH, 0.75), 0.45),
    (Note(72, AH, 1.0), 1.5),
    (Note(70, AH, 0.9), 0.22),
    (Note(69, AH, 0.9), 0.22),
    (Note(67, OH, 0.85), 0.45),
    (Note(64, EH, 0.8), 0.6),
    (Note(62, AH, 0.75), 2.4),
    (Rest, 0.4),
];
