//! A player's own rise and fall in level. Their throat adds a swell that also brightens them.

use crate::parts::{LANES, LOG_GAIN_PER_DB, Lanes, Random};
use crate::voices::clock::Tick;
use crate::voices::cue::Cue;
use crate::voices::wobble::Wobble;

/// With the throat's share, this makes the 1.3 dB by which a singer's second take differs.
const SWELL_DB: f32 = 1.35;
/// About once a note.
pub const SWELL_HZ: f32 = 1.2;
/// Swells carry on through a consonant, and are gone from the noise between phrases.
pub const SINGING_SECONDS: f32 = 0.15;

#[derive(Default)]
pub struct Swell {
    pub randoms: [Random; LANES],
    wobble: Wobble,
    singing: Lanes,
}

impl Swell {
    pub fn enter(&mut self, lane: usize) {
        self.wobble.start(lane, &mut self.randoms[lane]);
        self.singing[lane] = 0.0;
    }

    /// `confidence` is that in a pitch under each tap.
    #[inline(always)]
    pub fn log_gain(&mut self, confidence: Lanes, tick: &Tick, cue: &Cue) -> Lanes {
        let singing = self.singing.follow(confidence, tick.share(SINGING_SECONDS));
        let depth = SWELL_DB * LOG_GAIN_PER_DB * cue.phrasing * singing;
        // Taking off the variance keeps the mean power.
        depth * (self.wobble.tick(SWELL_HZ, tick, &mut self.randoms) - depth)
    }
}
