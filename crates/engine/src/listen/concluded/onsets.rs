//! Picks the starts of notes: from the flux, and from the pitch where the playing is legato.

use crate::listen::HOP_SECONDS;
use crate::listen::measured::Measured;

#[derive(Default)]
pub struct Onsets {
    usual_flux: f32,
    /// The pitch of the present note, once it has one.
    note_cents: Option<f32>,
    /// Hops until another onset may count.
    wait: u32,
}

impl Onsets {
    /// An attack and the pitch that settles after it are one onset.
    const SHORTEST_NOTE_SECONDS: f32 = 0.09;
    /// Most of a semitone.
    const NEW_NOTE_CENTS: f32 = 70.0;
    /// Noise and wide vibrato have a high flux all the time, so an attack must stand out from the
    /// usual by this ratio. It must also bring this share of new sound, which a steady note never does.
    const ATTACK_RATIO: f32 = 1.4;
    const ATTACK_FLUX: f32 = 0.15;
    /// The usual flux and a note's pitch are averaged over most of a vibrato's cycle.
    const AVERAGE_SECONDS: f32 = 0.15;

    /// Call once a hop.
    pub fn update(
        &mut self,
        measured: &Measured,
        cents: Option<f32>,
        pitch_is_moving: bool,
    ) -> bool {
        let (flux, is_gap) = (measured.attack, measured.is_gap);
        let is_attack = !is_gap && flux > Self::ATTACK_FLUX + Self::ATTACK_RATIO * self.usual_flux;
        let usual = if is_gap { 0.0 } else { flux };
        self.usual_flux += HOP_SECONDS / Self::AVERAGE_SECONDS * (usual - self.usual_flux);

        let mut is_new_pitch = false;
        if let Some(cents) = cents {
            let note_cents = self.note_cents.get_or_insert(cents);
            if self.wait > 0 {
                *note_cents = cents;
            } else if pitch_is_moving {
                is_new_pitch = (cents - *note_cents).abs() > Self::NEW_NOTE_CENTS;
            } else {
                *note_cents += HOP_SECONDS / Self::AVERAGE_SECONDS * (cents - *note_cents);
            }
        }

        self.wait = self.wait.saturating_sub(1);
        let is_onset = self.wait == 0 && (is_attack || is_new_pitch);
        if is_onset {
            self.wait = (Self::SHORTEST_NOTE_SECONDS / HOP_SECONDS) as u32;
            self.note_cents = None;
        }
        is_onset
    }
}
