//! What is concluded from the measurements: notes, and how the soloist moves within them.

mod chord_sieve;
mod coherence;
mod contour;
mod endings;
mod loudness;
mod melody;
mod notes;
mod onsets;
mod rests;
mod strokes;
mod vibrato;

pub use notes::Notes;
pub use strokes::{Stroke, Strokes};
pub use vibrato::VibratoTracker;

use super::measured::Measured;
use super::recent::Recent;
use super::{
    Attention, CLEAR_CONFIDENCE, MEMORY, Moment, PitchMoment, PitchMoments, Rest, Waveform,
};
use crate::song::Time;

/// A rest of 80 ms is a breath. What is known of the soloist's vibrato is forgotten there, since it would
/// depend on where playback began.
const BREATH_HOPS: u16 = 15;
/// The pitch tracker finds nothing until it has run for this long.
const TRACKER_HOPS: u16 = 8;

#[derive(Default)]
pub struct Detectors {
    pub moments: Recent<Moment, MEMORY>,
    pub pitches: PitchMoments,
    /// The last clear pitches, in cents.
    track: Recent<f32, { vibrato::MEMORY }>,
    vibrato: VibratoTracker,
    coherence: coherence::Coherence,
    loudness: loudness::Loudness,
    onsets: onsets::Onsets,
    endings: endings::Endings,
    chord_sieve: chord_sieve::ChordSieve,
    melody: melody::Melody,
    pub rests: rests::Rests,
    /// For how many more hops the last rest is among the moments.
    pub rest_kept_hops: usize,
}

impl Detectors {
    /// Call once a hop. Adds its moment, and puts right what was guessed about the last ones.
    #[inline(always)]
    pub fn conclude(
        &mut self,
        measured: &Measured,
        waveform: &Waveform,
        attention: Attention,
        time: &Time,
    ) {
        let (last, last_pitch, pitch) = (self.moments[0], self.pitches[0], measured.pitch);
        let cents = pitch
            .map(|pitch| pitch.cents)
            .inspect(|&cents| self.track.push(cents));
        let clear = pitch.filter(|pitch| pitch.confidence > CLEAR_CONFIDENCE);

        let may_have_pitch =
            pitch.is_some() || !attention.pitch && self.rests.low_hops < TRACKER_HOPS;
        let rest = match attention.rests {
            true => self.rests.update(
                [measured.power, waveform.slope_power()],
                may_have_pitch,
                time,
            ),
            false => Rest::default(),
        };
        self.rest_kept_hops = match rest.hops {
            0 => self.rest_kept_hops.saturating_sub(1),
            _ => MEMORY,
        };
        if rest.hops == BREATH_HOPS {
            self.vibrato.forget_rate();
            self.melody.forget_rate();
        }

        let vibrato = self.vibrato.update(pitch, &self.track[..]);
        let is_one_note = self
            .coherence
            .judge(measured.stillest_cents, vibrato.extent_cents);
        let log_amplitude = pitch.map(|_| waveform.log_amplitude());
        let loudness =
            log_amplitude.map_or(0.0, |now| self.loudness.update(now, vibrato.cycle_hops));
        let is_onset = self.onsets.update(measured, cents, vibrato.is_moving);
        let has_ended = self.endings.update(measured.power, clear.is_some());
        let count = |hops: u16, holds: bool| if holds { hops.saturating_add(1) } else { 0 };
        self.moments.push(Moment {
            rest,
            flux: measured.flux,
            power: measured.power,
            quiet_hops: count(last.quiet_hops, measured.is_gap),
            endings: last.endings.wrapping_add(has_ended.into()),
            single_note: self
                .chord_sieve
                .note(waveform, clear.filter(|_| attention.single_note)),
        });
        self.pitches.push(PitchMoment {
            confidence: pitch.map_or(0.0, |pitch| pitch.confidence),
            period_frames: pitch.map_or(last_pitch.period_frames, |pitch| {
                pitch.period * waveform.factor()
            }),
            cents: self.track[0],
            vibrato: vibrato.swing().scaled(is_one_note),
            loudness_swing: is_one_note * vibrato.trust * loudness,
            note: last_pitch.note.wrapping_add(is_onset.into()),
            steady_hops: count(last_pitch.steady_hops, clear.is_some() && !is_onset),
            ..PitchMoment::default()
        });
        let track = (pitch.is_some() && attention.contour).then_some(&self.track[..]);
        self.melody.update(
            track,
            &vibrato,
            measured.stillest_cents,
            &mut self.pitches[..],
        );
    }
}
