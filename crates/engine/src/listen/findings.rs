//! Looks up the analysis results for the past audio that a tap is reading. Each detector is late by
//! its own amount, which is allowed for here.

use super::concluded::{Notes, VibratoTracker};
use super::measured::{Gaps, PitchTracker};
use super::{Listener, Moment, SAME_NOTE_SHARE, SingleNote, Stroke, Swing, Waveform};

/// The listener as the taps of one delay line hear it. All times are delays on that line.
#[derive(Clone, Copy)]
pub struct Findings<'a> {
    listener: &'a Listener,
    /// The delay at which the newest moment was found; negative on a line that is itself late.
    age_frames: f32,
    period_ratio: f32,
    pub waveform: &'a Waveform,
}

impl Listener {
    pub fn findings(&self) -> Findings<'_> {
        self.findings_for(&self.waveform, 0.0, 1.0)
    }

    /// For a line of this waveform, which is so much later than the input and has periods so much longer.
    pub fn findings_for<'a>(
        &'a self,
        waveform: &'a Waveform,
        lag_frames: f32,
        period_ratio: f32,
    ) -> Findings<'a> {
        Findings {
            listener: self,
            age_frames: self.state.age_frames - lag_frames,
            period_ratio,
            waveform,
        }
    }
}

impl<'a> Findings<'a> {
    pub fn latest(&self) -> &'a Moment {
        self.listener.latest()
    }

    #[inline(always)]
    fn hops_back(&self, hops: usize) -> &'a Moment {
        &self.listener.state.detectors.moments[hops % super::MEMORY]
    }

    /// The last clear period of the line's own sound, in the audio from `frames_ago`.
    #[inline(always)]
    pub fn period_frames(&self, frames_ago: f32) -> f32 {
        self.period_ratio * self.at(frames_ago).period_frames
    }

    /// The note in the audio from `frames_ago`, if it is a single one, or else the nearest within so
    /// many hops.
    pub fn single_note(&self, frames_ago: f32, reach_hops: isize) -> Option<SingleNote> {
        let hops = (self.hops_for(frames_ago, self.listener.meters.pitch_lag_hops)).max(0.0);
        let at = |hops: usize| self.hops_back(hops).single_note;
        (0..=reach_hops)
            .flat_map(|away| [-away, away])
            .skip(1)
            .find_map(|away| {
                let near = usize::from(hops as u8).saturating_add_signed(away);
                // One hop alone may have been fooled.
                let (newer, older) = (at(near)?, at(near + 1)?);
                let change = older.period - newer.period;
                (change.abs() < SAME_NOTE_SHARE * newer.period).then(|| SingleNote {
                    period: newer.period + change * (hops - near as f32).clamp(0.0, 1.0),
                    ..newer
                })
            })
    }

    /// How many hops before the newest moment the audio from `frames_ago` was analysed; negative
    /// if it has yet to be. A window finds out about its middle `lag_hops` late.
    fn hops_for(&self, frames_ago: f32, lag_hops: f32) -> f32 {
        (frames_ago - self.age_frames) * self.listener.hops_per_frame - lag_hops
    }

    /// What was found about the audio from `frames_ago`, or the nearest to that so far.
    #[inline]
    pub fn at(&self, frames_ago: f32) -> &'a Moment {
        self.hops_back(self.hops_for(frames_ago, PitchTracker::LAG_HOPS) as u8 as usize)
    }

    /// The same, but no newer than what is known not to be the start of a transition.
    #[inline]
    pub fn settled_at(&self, frames_ago: f32) -> &'a Moment {
        let hops = self.hops_for(frames_ago, PitchTracker::LAG_HOPS) as u8;
        self.hops_back(usize::from(hops).max(Notes::LAG_HOPS))
    }

    /// The power of the audio from `frames_ago`.
    pub fn power_at(&self, frames_ago: f32) -> f32 {
        self.hops_back(self.hops_for(frames_ago, Gaps::LAG_HOPS) as u8 as usize)
            .power
    }

    /// The soloist's swings of pitch and loudness in the audio from `frames_ago`. To cancel them
    /// the phase must be right, so this reads between moments, and a little beyond the newest for
    /// the earliest taps.
    #[inline]
    pub fn swing_at(&self, frames_ago: f32, wavering: f32) -> (Swing, f32) {
        /// Any further, a straight line no longer follows a vibrato.
        const MOST_HOPS_AHEAD: f32 = 3.0;
        let lag_hops = self.listener.meters.pitch_lag_hops + VibratoTracker::LAG_HOPS;
        let hops = self.hops_for(frames_ago, lag_hops).max(-MOST_HOPS_AHEAD);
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

    /// The count of the last stroke that has been found.
    #[inline]
    pub fn last_stroke(&self) -> u32 {
        self.listener.strokes.count
    }

    /// The stroke with this count, if it is known, and how many frames ago it started.
    pub fn stroke(&self, count: u32) -> Option<(Stroke, f32)> {
        let (stroke, frames) = self.listener.strokes.get(count)?;
        Some((stroke, frames + self.age_frames))
    }

    /// Whether all the audio between two times lies in one gap.
    pub fn is_gap(&self, oldest_frames_ago: f32, newest_frames_ago: f32) -> bool {
        let newest = self.hops_for(newest_frames_ago, 1.0).max(0.0);
        let needed = self.hops_for(oldest_frames_ago, 0.0) - newest + 1.0;
        f32::from(self.hops_back(newest as usize).quiet_hops) > needed
    }

    /// Whether all the audio between two times lies in one held note, as far as is known.
    pub fn is_steady(&self, oldest_frames_ago: f32, newest_frames_ago: f32) -> bool {
        let newest = self
            .hops_for(newest_frames_ago, 2.0 * PitchTracker::LAG_HOPS)
            .max(0.0);
        let needed = self.hops_for(oldest_frames_ago, PitchTracker::LAG_HOPS) - newest + 1.0;
        f32::from(self.hops_back(newest as usize).steady_hops) > needed.max(0.0)
    }
}
