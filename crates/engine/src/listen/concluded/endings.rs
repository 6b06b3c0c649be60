//! Finds where a held note dies away.

use crate::listen::HOP_SECONDS;

/// A note has ended when it is 15 dB under its recent level, whose memory fades by 40 dB a second.
/// No diminuendo or vibrato gets there.
const ENDING_POWER_RATIO: f32 = 0.03;
const NOTE_KEPT_PER_HOP: f32 = 1.0 - 9.0 * HOP_SECONDS;
/// Shorter notes are left together, as they are entered.
const SHORTEST_HELD_SECONDS: f32 = 0.25;
/// A sound that goes on for longer after the pitch has gone is a consonant, and is left alone.
const UNPITCHED_SECONDS: f32 = 0.04;

#[derive(Default)]
pub struct Endings {
    note_power: f32,
    pitched_seconds: f32,
    unpitched_seconds: f32,
}

impl Endings {
    /// Call once a hop. Whether a held note has just died away.
    pub fn update(&mut self, power: f32, is_pitched: bool) -> bool {
        self.note_power = (self.note_power * NOTE_KEPT_PER_HOP).max(power);
        if is_pitched {
            (self.pitched_seconds, self.unpitched_seconds) =
                (self.pitched_seconds + HOP_SECONDS, 0.0);
        } else {
            self.unpitched_seconds += HOP_SECONDS;
        }
        let has_fallen = power < ENDING_POWER_RATIO * self.note_power;
        let was_held = self.pitched_seconds > SHORTEST_HELD_SECONDS;
        if has_fallen || self.unpitched_seconds > UNPITCHED_SECONDS {
            self.pitched_seconds = 0.0;
        }
        has_fallen && was_held
    }
}
