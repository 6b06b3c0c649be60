//! The one bound on all that steering adds to the soloist's pitch.
//!
//! A voice may be out of tune by Max Detune, and by as much again through Flux Scale. Beyond that it
//! has only the room that the listener gives it: the range that the soloist's own pitch took in this
//! cycle of this note. In a transition or a chord there is none, and the voice copies the soloist.

use crate::listen::Swing;
use crate::parts::Lanes;
use crate::voices::cue::Cue;
use crate::voices::leash::Leash;
use crate::voices::taps::speed_for;

#[derive(Default)]
pub struct Bound {
    /// Down and up, for the heads and for those that are being left.
    rooms_cents: [[Lanes; 2]; 2],
}

impl Bound {
    #[inline(always)]
    pub fn attend(&mut self, head: usize, lane: usize, swing: &Swing) {
        let [down, up] = &mut self.rooms_cents[head];
        [down[lane], up[lane]] = swing.room_cents;
    }

    /// The speeds of both heads, for a detuning and for each one's movement within the note.
    #[inline(always)]
    pub fn speeds(
        &self,
        detune_cents: Lanes,
        [now, leaving]: [Lanes; 2],
        leash: &Leash,
        cue: &Cue,
    ) -> [Lanes; 2] {
        let most = 2.0 * cue.max_detune_cents;
        let speed = leash.limit(speed_for(detune_cents.clamp(-most, most)), cue.clock);
        let [room, leaving_room] = self.rooms_cents;
        [
            speed + speed_for(now.clamp(room[0], room[1])),
            speed + speed_for(leaving.clamp(leaving_room[0], leaving_room[1])),
        ]
    }
}
