//! Detects silence between notes, as a level far under the recent peak. A steady hum or whine is
//! learned, so that it does not hide the silence.

use crate::listen::HOP_SECONDS;
use crate::listen::recent::Recent;

/// A gap is 35 dB under the recent peak, whose memory fades by 3 dB a second.
const GAP_POWER_RATIO: f32 = 3e-4;
const PEAK_KEPT_PER_HOP: f32 = 1.0 - 0.7 * HOP_SECONDS;
/// Hum or a whine gives itself away by keeping its pitch and its power for this long in a gap, which
/// the tail of a note does not. Unless it has the pitch of mains, it must be 50 dB under the peak.
const STEADY_SECONDS: f32 = 0.15;
const STEADY_POWER_RATIO: f32 = 1.4;
const WHINE_POWER_RATIO: f32 = 1e-5;
/// Mains and its first harmonics. The nearest notes, at A = 440 Hz, are 2 % away.
const HUM_HZ: [f32; 6] = [50.0, 60.0, 100.0, 120.0, 150.0, 180.0];
const PITCH_TOLERANCE: f32 = 0.012;
/// Hops that the pitch tracker's window and its longest lag cover together.
const PITCH_HOPS: usize = 8;
/// Hops that cover a period of the lowest pitch.
const PERIOD_HOPS: usize = 3;

#[derive(Default)]
pub struct Gaps {
    powers: Recent<f32, PITCH_HOPS>,
    peak_power: f32,
    /// The pitch and the power of what may be the background, and for how long it has kept them.
    suspect: (f32, f32, f32),
    background_hz: f32,
}

impl Gaps {
    /// How late [`Gaps::envelope_power`] is.
    pub const LAG_HOPS: f32 = 0.5 * PERIOD_HOPS as f32;

    /// Call first in each hop.
    pub fn hear(&mut self, power: f32) {
        self.powers.push(power);
        self.peak_power = (self.peak_power * PEAK_KEPT_PER_HOP).max(power);
    }

    pub fn is_quiet(&self) -> bool {
        self.powers[0] <= self.peak_power * GAP_POWER_RATIO
    }

    /// Call for each pitch that is found. Whether it is hum or a whine, and not the player.
    pub fn is_background(&mut self, hz: f32) -> bool {
        let is_near = |other_hz: f32| (hz - other_hz).abs() < PITCH_TOLERANCE * hz;
        let power = self.loudest(PITCH_HOPS);
        let ratio = if HUM_HZ.into_iter().any(is_near) {
            GAP_POWER_RATIO
        } else {
            WHINE_POWER_RATIO
        };
        let is_faint = power <= self.peak_power * ratio;
        let (suspect_hz, suspect_power, seconds) = self.suspect;
        let is_level = power.max(suspect_power) < STEADY_POWER_RATIO * power.min(suspect_power);
        self.suspect = if is_faint && is_level && is_near(suspect_hz) {
            (suspect_hz, suspect_power, seconds + HOP_SECONDS)
        } else {
            (hz, power, 0.0)
        };
        if self.suspect.2 > STEADY_SECONDS {
            self.background_hz = hz;
        }
        self.is_quiet() && is_near(self.background_hz)
    }

    /// The power without the ripple of a low pitch.
    pub fn envelope_power(&self) -> f32 {
        self.loudest(PERIOD_HOPS)
    }

    fn loudest(&self, hops: usize) -> f32 {
        self.powers[..hops].iter().copied().fold(0.0, f32::max)
    }
}
