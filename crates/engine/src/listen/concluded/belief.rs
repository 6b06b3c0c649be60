//! Tells one note from two. A tap bends all that it reads, so cancelling one note's vibrato would give
//! its inverse to an open string, or to the last note as it rings in a room.
//!
//! The partials of one note move together. So a movement of the pitch is believed only if no strong
//! partial stands still meanwhile. Noise can only make a partial seem to move, so a breathy voice passes.

use crate::listen::HOP_SECONDS;
use crate::parts::between;

/// The share of the pitch's movement under which a partial stands still, and over which it follows.
const FOLLOWING_SHARE: [f32; 2] = [0.12, 0.3];
/// Belief goes and comes over these times, so that it does not flicker within a cycle.
const BELIEF_SECONDS: [f32; 2] = [0.02, 0.08];

pub struct Belief(f32);

impl Default for Belief {
    fn default() -> Self {
        Self(1.0)
    }
}

impl Belief {
    /// Call once a hop. From 0 to 1: how far the whole sound follows a movement of this peak extent.
    pub fn judge(&mut self, stillest_cents: f32, extent_cents: f32) -> f32 {
        let share = (stillest_cents / (extent_cents + f32::EPSILON)).min(1.0);
        let deserved = between(share, FOLLOWING_SHARE);
        self.0 +=
            HOP_SECONDS / BELIEF_SECONDS[usize::from(deserved > self.0)] * (deserved - self.0);
        self.0
    }
}
