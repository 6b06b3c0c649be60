//! Finds the soloist's rests, in which Song Lock lets the voices start afresh.
//!
//! A rest is far shallower than a gap, since a compressed vocal with bleed has no silence. It has no
//! pitch, and lies well under the recent peak. The level must have fallen quickly, or the decay of a
//! plucked chord would count.

use crate::listen::{HOP_SECONDS, Rest};
use crate::song::Time;

/// A rest is 12 dB under the peak. At 30 dB under it, or under -70 dBFS, it need not have fallen quickly.
const REST_POWER_RATIO: f32 = 0.063;
const DEEP_POWER_RATIO: f32 = 1e-3;
const SILENT_POWER: f32 = 1e-7;
/// The peak's memory fades by 3 dB a second. A quick fall is measured from one that fades by 30.
const KEPT_PER_HOP: f32 = 1.0 - 0.7 * HOP_SECONDS;
const QUICKLY_KEPT_PER_HOP: f32 = 1.0 - 7.0 * HOP_SECONDS;
/// Under these no sound matters: 25 dB under the peak, and 35 dB under that of the treble. The weakest
/// consonants are nearly 30 dB softer than a vowel, and show in the treble alone.
const FAINT_POWER_RATIOS: [f32; 2] = [3e-3, 3e-4];
/// A rest is named by the stretch of the song in which it starts, of so many a second. A long and deep
/// one takes the name of each stretch in turn, so that playback can start inside it.
const STRETCHES_HZ: f64 = 4.0;
const LONG_HOPS: u16 = 64;

#[derive(Default)]
pub struct Rests {
    /// The slow peak, the quick one, and a slow one of the treble.
    peak_powers: [f32; 3],
    /// For how many hops the level has been that of a rest.
    pub low_hops: u16,
    rest: Rest,
}

impl Rests {
    /// Call once a hop, with the power of the envelope and that of the hop's treble.
    pub fn update(&mut self, [power, treble]: [f32; 2], may_have_pitch: bool, time: &Time) -> Rest {
        let [peak, quick_peak, treble_peak] = &mut self.peak_powers;
        *peak = (*peak * KEPT_PER_HOP).max(power);
        *quick_peak = (*quick_peak * QUICKLY_KEPT_PER_HOP).max(power);
        *treble_peak = (*treble_peak * KEPT_PER_HOP).max(treble);
        let [peak, quick_peak, treble_peak] = self.peak_powers;
        let is_deep = power < (DEEP_POWER_RATIO * peak).max(SILENT_POWER);
        let is_low =
            is_deep || power < REST_POWER_RATIO * if self.low_hops > 0 { peak } else { quick_peak };
        self.low_hops = if is_low {
            self.low_hops.saturating_add(1)
        } else {
            0
        };
        let hops = if is_low && !may_have_pitch {
            self.rest.hops.saturating_add(1)
        } else {
            0
        };
        let is_renamed = hops == 1 || hops > LONG_HOPS && is_deep;
        let stretch = time.cycles(STRETCHES_HZ).floor() as i32;
        self.rest = Rest {
            hops,
            name: if is_renamed { stretch } else { self.rest.name },
            powers: [
                power.max(FAINT_POWER_RATIOS[0] * peak),
                treble.max(FAINT_POWER_RATIOS[1] * treble_peak),
            ]
            .map(|power| power.max(SILENT_POWER)),
        };
        self.rest
    }
}
