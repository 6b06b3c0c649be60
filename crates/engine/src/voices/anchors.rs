//! Under Song Lock, lets each voice start afresh in the soloist's rests.
//!
//! A tap's delay is the sum of all its detuning so far, so two passes that once differ never meet again.
//! In a rest the tap therefore cross-fades to a whole number of frames that is drawn for that rest, and
//! stands still there. As the rest ends, the player begins the next phrase with draws for it too.
//!
//! A consonant is seldom long enough for that jump, and a compressed vocal has few other rests. So the tap
//! first goes to the nearest point of a grid through that delay. Two passes are seldom more than a period
//! apart, and so mostly meet there.
//!
//! Legato playing has no rests. Anchoring before strong bow strokes instead brings two passes together for
//! only about a third of the time, and makes plucks click, so it is not done.

use super::context::Context;
use super::taps::Taps;
use crate::dsp::line::MIN_DELAY_FRAMES;
use crate::dsp::{LANES, LaneMask};
use crate::song::Time;

const FADE_SECONDS: f32 = 0.008;
/// A jump forward leaves this much of the rest to come, so that two syllables do not run together.
const KEPT_SECONDS: f32 = 0.02;
/// Wider than most periods, and narrow enough that no consonant is shortened much.
const GRID_SECONDS: f32 = 0.012;

/// What a voice has to do about the rests.
pub enum Duty {
    /// Draw a home with this time, and call [`Anchors::drop_at`] with it.
    Anchor(Time),
    BeginPhrase(Time),
    /// The same after a rest in which the tap has not reached its home.
    GoOn(Time),
}

/// For eight voices.
#[derive(Default)]
pub struct Anchors {
    /// The name of the rest that each is standing still in.
    rests: [Option<i32>; LANES],
    /// Those that stand at their home there, and not at another point of the grid.
    at_home: LaneMask,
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
        let is_home = self.at_home.has(lane);
        match context
            .findings
            .articulation
            .rest_at(taps.delay_frames(lane))
        {
            Some(name) if (held != Some(name) || !is_home) && !taps.jumping().has(lane) => {
                Some(Duty::Anchor(time_of(name)))
            }
            Some(_) => None,
            None => held.map(|name| {
                taps.let_go(lane);
                if is_home {
                    Duty::BeginPhrase(time_of(name))
                } else {
                    Duty::GoOn(time_of(name))
                }
            }),
        }
    }

    /// Moves the tap to its home, or else to the nearest point of the grid, if that would neither drop nor
    /// repeat any sound.
    pub fn drop_at(
        &mut self,
        lane: usize,
        home_frames: f32,
        time: &Time,
        taps: &mut Taps,
        context: &Context,
    ) {
        let (from, home) = (taps.delay_frames(lane), home_frames.round());
        let [fade_frames, kept_frames, grid_frames] =
            [FADE_SECONDS, KEPT_SECONDS, GRID_SECONDS].map(|seconds| context.clock.frames(seconds));
        let is_safe = |to: f32, kept_frames: f32| {
            (context.findings.articulation)
                .is_calm_rest(from.max(to), from.min(to - kept_frames) - fade_frames)
                && context.findings.pitch.has_one_key([from, to])
        };
        let name = time.event.map(|name| name as i32);
        let to = if is_safe(home, kept_frames) {
            home
        } else if taps.is_held(lane) && self.rests[lane] == name {
            return;
        } else {
            let near = (home + ((from - home) / grid_frames).round() * grid_frames).round();
            let line = MIN_DELAY_FRAMES + 1.0..context.clock.max_delay_frames;
            if !(line.contains(&near) && is_safe(near, 0.0)) {
                return;
            }
            near
        };
        taps.jump_and_hold(lane, to, fade_frames);
        self.rests[lane] = name;
        self.at_home.set(lane, to == home);
    }
}
