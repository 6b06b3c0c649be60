//! Under Song Lock, lets each voice start afresh in the soloist's rests.
//!
//! A tap's delay is the sum of all its detuning so far, so two passes that once differ never meet again.
//! In a rest the tap therefore cross-fades to a whole number of frames that is drawn for that rest, and
//! stands still there. As the rest ends, the player begins the next phrase with draws for it too.
//!
//! Legato playing has no rests. Anchoring before strong bow strokes instead brings two passes together for
//! only about a third of the time, and makes plucks click, so it is not done.

use super::context::Context;
use super::taps::Taps;
use crate::dsp::LANES;
use crate::song::Time;

const FADE_SECONDS: f32 = 0.008;
/// A jump forward leaves this much of the rest to come, so that two syllables do not run together.
const KEPT_SECONDS: f32 = 0.02;

/// What a voice has to do about the rests.
pub enum Duty {
    /// Draw a home with this time, and call [`Anchors::drop_at`] with it.
    Anchor(Time),
    BeginPhrase(Time),
}

/// For eight voices.
#[derive(Default)]
pub struct Anchors {
    /// The name of the rest that each is standing still in.
    rests: [Option<i32>; LANES],
}

impl Anchors {
    /// Call once a tick.
    #[inline(always)]
    pub fn duty(&mut self, lane: usize, taps: &mut Taps, context: &Context) -> Option<Duty> {
        if !context.findings.articulation.has_rest() && !taps.is_held(lane) {
            return None;
        }
        let time_of = |name: i32| Time {
            event: Some(name.into()),
            ..*context.time
        };
        // Something else may have moved the tap.
        let held = self.rests[lane].filter(|_| taps.is_held(lane));
        match context
            .findings
            .articulation
            .rest_at(taps.delay_frames(lane))
        {
            Some(name) if held != Some(name) && !taps.jumping().has(lane) => {
                Some(Duty::Anchor(time_of(name)))
            }
            Some(_) => None,
            None => held.map(|name| {
                taps.let_go(lane);
                Duty::BeginPhrase(time_of(name))
            }),
        }
    }

    /// Moves the tap there, if that would neither drop nor repeat any sound.
    pub fn drop_at(
        &mut self,
        lane: usize,
        home_frames: f32,
        time: &Time,
        taps: &mut Taps,
        context: &Context,
    ) {
        let (from, to) = (taps.delay_frames(lane), home_frames.round());
        let [fade_frames, kept_frames] =
            [FADE_SECONDS, KEPT_SECONDS].map(|seconds| context.clock.frames(seconds));
        let is_safe = (context.findings.articulation)
            .is_calm_rest(from.max(to), from.min(to - kept_frames) - fade_frames)
            && context.findings.pitch.has_one_key([from, to]);
        if is_safe {
            taps.jump_and_hold(lane, to, fade_frames);
            self.rests[lane] = time.event.map(|name| name as i32);
        }
    }
}
