//! Looks up the analysis results for the past audio that a tap is reading. Each detector is late by
//! its own amount, which is allowed for here.

use super::measured::{Gaps, PitchTracker};
use super::{Listener, MEMORY, Moment, PitchTrack, SAME_NOTE_SHARE, SingleNote, Stroke, Waveform};

/// What is known about the sound on one delay line. All times are delays on that line.
#[derive(Clone, Copy)]
pub struct Findings<'a> {
    pub articulation: Articulation<'a>,
    pub pitch: PitchTrack<'a>,
    pub waveform: &'a Waveform,
}

/// The soloist's gaps, strokes, endings and loudness, which a shifted sound has too.
#[derive(Clone, Copy)]
pub struct Articulation<'a> {
    listener: &'a Listener,
    moments: &'a [Moment; MEMORY],
    /// The delay at which the newest moment was found; negative on a line that is itself late.
    age_frames: f32,
}

impl Listener {
    #[inline(always)]
    pub fn findings(&self) -> Findings<'_> {
        Findings {
            articulation: self.articulation(0.0),
            pitch: self.pitch_track(0.0, 1.0),
            waveform: &self.waveform,
        }
    }

    /// For a line that is so much later than the input.
    #[inline(always)]
    pub fn articulation(&self, lag_frames: f32) -> Articulation<'_> {
        Articulation {
            listener: self,
            moments: &self.state.detectors.moments,
            age_frames: self.state.age_frames - lag_frames,
        }
    }

    /// The note in the input from `frames_ago`, if it is a single one, or else the nearest within so
    /// many hops.
    pub fn single_note(&self, frames_ago: f32, reach_hops: isize) -> Option<SingleNote> {
        let input = self.articulation(0.0);
        let hops = (input.hops_for(frames_ago, self.meters.pitch_lag_hops)).max(0.0);
        let at = |hops: usize| input.hops_back(hops).single_note;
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
}

impl<'a> Articulation<'a> {
    pub fn latest(&self) -> &'a Moment {
        self.hops_back(0)
    }

    #[inline(always)]
    fn hops_back(&self, hops: usize) -> &'a Moment {
        &self.moments[hops % MEMORY]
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

    /// The power of the audio from `frames_ago`.
    pub fn power_at(&self, frames_ago: f32) -> f32 {
        self.hops_back(self.hops_for(frames_ago, Gaps::LAG_HOPS) as u8 as usize)
            .power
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

    /// Whether any rest is remembered. There is none without Song Lock.
    #[inline(always)]
    pub fn has_rest(&self) -> bool {
        self.listener.state.detectors.rest_kept_hops > 0
    }

    /// The name of the rest that the audio from `frames_ago` lies in.
    #[inline]
    pub fn rest_at(&self, frames_ago: f32) -> Option<i32> {
        let rest = self
            .hops_back(self.hops_for(frames_ago, 1.0) as u8 as usize)
            .rest;
        (rest.hops > 0).then_some(rest.name)
    }

    /// Whether all the audio between two times lies in one rest, and no consonant starts or ends in it.
    /// The burst of a t or a k can be too short to raise the power over the room's, but shows in the treble.
    pub fn is_calm_rest(&self, oldest_frames_ago: f32, newest_frames_ago: f32) -> bool {
        /// 6 dB.
        const MOST_POWER_RATIO: f32 = 4.0;
        let newest = self.hops_for(newest_frames_ago, 1.0) as u8 as usize;
        let oldest = self.hops_for(oldest_frames_ago, 0.0) as u8 as usize;
        let is_level = |band: usize| {
            let powers = || (newest..=oldest).map(|hops| self.hops_back(hops).rest.powers[band]);
            powers().fold(0.0, f32::max) < MOST_POWER_RATIO * powers().fold(f32::MAX, f32::min)
        };
        usize::from(self.hops_back(newest).rest.hops) > oldest.saturating_sub(newest)
            && (0..2).all(is_level)
    }

    /// Whether all the audio between two times lies in one gap.
    pub fn is_gap(&self, oldest_frames_ago: f32, newest_frames_ago: f32) -> bool {
        let newest = self.hops_for(newest_frames_ago, 1.0).max(0.0);
        let needed = self.hops_for(oldest_frames_ago, 0.0) - newest + 1.0;
        f32::from(self.hops_back(newest as usize).quiet_hops) > needed
    }
}
