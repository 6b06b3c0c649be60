//! Looks up the pitch of the past audio that a tap is reading. The listener keeps the soloist's
//! track, which serves the octaves too, and each part of a harmony keeps a track of what it sang.

use super::concluded::{Notes, VibratoTracker};
use super::measured::PitchTracker;
use super::recent::Recent;
use super::{Listener, MEMORY, PitchMoment, Swing};

pub type PitchMoments = Recent<PitchMoment, MEMORY>;

/// All times are delays on the line whose pitch this is.
#[derive(Clone, Copy)]
pub struct PitchTrack<'a> {
    moments: &'a [PitchMoment; MEMORY],
    /// The delay at which the newest moment was stored; negative on a line that is itself late.
    age_frames: f32,
    hops_per_frame: f32,
    /// The line's periods over those in the moments.
    period_ratio: f32,
    /// How late a pitch is found, and a swing.
    lag_hops: f32,
    swing_lag_hops: f32,
    /// So many of the newest moments may yet turn out to be a transition.
    unsettled_hops: u8,
}

impl Listener {
    /// For a line that is so much later than the input, and has periods so much longer.
    #[inline(always)]
    pub fn pitch_track(&self, lag_frames: f32, period_ratio: f32) -> PitchTrack<'_> {
        PitchTrack {
            moments: &self.state.detectors.pitches,
            age_frames: self.state.age_frames - lag_frames,
            hops_per_frame: self.hops_per_frame,
            period_ratio,
            lag_hops: PitchTracker::LAG_HOPS,
            swing_lag_hops: self.meters.pitch_lag_hops + VibratoTracker::LAG_HOPS,
            unsettled_hops: Notes::LAG_HOPS as u8,
        }
    }
}

impl<'a> PitchTrack<'a> {
    /// For moments that were not measured but stored by the singer, and so are not late.
    #[inline(always)]
    pub fn as_sung(moments: &'a PitchMoments, age_frames: f32, hop_frames: f32) -> Self {
        Self {
            moments,
            age_frames,
            hops_per_frame: hop_frames.recip(),
            period_ratio: 1.0,
            lag_hops: 0.0,
            swing_lag_hops: 0.0,
            unsettled_hops: 0,
        }
    }

    pub fn latest(&self) -> &'a PitchMoment {
        self.hops_back(0)
    }

    #[inline(always)]
    fn hops_back(&self, hops: usize) -> &'a PitchMoment {
        &self.moments[hops % MEMORY]
    }

    /// How many hops before the newest moment the audio from `frames_ago` was analysed; negative
    /// if it has yet to be.
    #[inline(always)]
    fn hops_for(&self, frames_ago: f32, lag_hops: f32) -> f32 {
        (frames_ago - self.age_frames) * self.hops_per_frame - lag_hops
    }

    /// What was found about the audio from `frames_ago`, or the nearest to that so far.
    #[inline]
    pub fn at(&self, frames_ago: f32) -> &'a PitchMoment {
        self.hops_back(self.hops_for(frames_ago, self.lag_hops) as u8 as usize)
    }

    /// The same, but no newer than what is known not to be the start of a transition.
    #[inline]
    pub fn settled_at(&self, frames_ago: f32) -> &'a PitchMoment {
        let hops = self.hops_for(frames_ago, self.lag_hops) as u8;
        self.hops_back(hops.max(self.unsettled_hops).into())
    }

    /// The last clear period in the audio from `frames_ago`.
    #[inline(always)]
    pub fn period_frames(&self, frames_ago: f32) -> f32 {
        self.period_ratio * self.at(frames_ago).period_frames
    }

    /// The swings of pitch and loudness in the audio from `frames_ago`. To cancel them the phase must
    /// be right, so this reads between moments, and a little beyond the newest for the earliest taps.
    #[inline]
    pub fn swing_at(&self, frames_ago: f32, wavering: f32) -> (Swing, f32) {
        /// Any further, a straight line no longer follows a vibrato.
        const MOST_HOPS_AHEAD: f32 = 3.0;
        let hops = (self.hops_for(frames_ago, self.swing_lag_hops)).max(-MOST_HOPS_AHEAD);
        let whole = hops as u8;
        let (newer, older) = (
            self.hops_back(whole.into()),
            self.hops_back(usize::from(whole) + 1),
        );
        let share = hops - f32::from(whole);
        let [new, old] = [newer, older].map(|moment| moment.swing(wavering));
        let swing = Swing {
            room_cents: new.toward(old, share.max(0.0)).room_cents,
            ..new.toward(old, share)
        };
        (
            swing,
            newer.loudness_swing + (older.loudness_swing - newer.loudness_swing) * share,
        )
    }

    /// Whether a part has the same key in the audio at both times. The soloist has no keys.
    pub fn has_one_key(&self, [one, other]: [f32; 2]) -> bool {
        self.at(one).key_changes == self.at(other).key_changes
    }

    /// Whether all the audio between two times lies in one held note, as far as is known.
    pub fn is_steady(&self, oldest_frames_ago: f32, newest_frames_ago: f32) -> bool {
        let newest = (self.hops_for(newest_frames_ago, 2.0 * self.lag_hops)).max(0.0);
        let needed = self.hops_for(oldest_frames_ago, self.lag_hops) - newest + 1.0;
        f32::from(self.hops_back(newest as usize).steady_hops) > needed.max(0.0)
    }
}
