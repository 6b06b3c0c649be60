//! Fills the holes in held notes.
//!
//! Where one partial carries most of a note, copies that are nearly in tune can cancel it for half a
//! second at a time. Real players never hold their phases so still. So when the mix stays well under
//! the level that its parts should add up to, the stronger of the section and the soloist is raised.
//! Quicker beats pass, and so does the beating of one partial among many.

use super::mixer::Faders;
use super::parts::simd::*;
use super::parts::{Block, Ramp, STEP, between};

/// The share of its due power under which the mix has a hole. A real double's deepest was -2.6 dB.
/// Slow, deep swings are what the Beating models are for, so they get more room.
const VOICES_FLOOR: f32 = 0.55;
const BEATING_FLOOR: f32 = 0.4;
/// A dip starts to count, and counts in full, when it has lasted this long. The beats of a section
/// are mostly over sooner.
const LASTING_SECONDS: [f32; 2] = [0.04, 0.16];
/// Powers and lifts are smoothed over this: no ripple of a low note, and no bump after a hole.
const SMOOTHING_SECONDS: f32 = 0.025;
const MAX_LIFT: f32 = 5.0;
/// The input's power is remembered in slots, for longer than the latest voice is late. A slot is
/// long enough not to ripple with the lowest note.
const SLOTS: usize = 9;
const SLOT_SECONDS: f32 = 0.032;

/// Of the left and the right together.
#[derive(Clone, Copy, Default)]
struct Powers {
    dry: f32,
    section: f32,
    /// The mean product of those two sounds, which is negative where they cancel.
    shared: f32,
    /// The section's before Low Cut and High Cut, and what that would be if no voices cancelled.
    uncut: f32,
    due: f32,
}

impl Powers {
    #[inline(always)]
    fn follow(&mut self, now: &Self, share: f32) {
        self.dry += share * (now.dry - self.dry);
        self.section += share * (now.section - self.section);
        self.shared += share * (now.shared - self.shared);
        self.uncut += share * (now.uncut - self.uncut);
        self.due += share * (now.due - self.due);
    }

    /// The gain on the soloist, or else on the section, that brings the mix up to `floor`.
    #[inline(always)]
    fn lift(&self, floor: f32, raises_dry: bool) -> f32 {
        let due_section = self.section * (self.due / (self.uncut + f32::MIN_POSITIVE)).max(1.0);
        let wanted = floor * (self.dry + due_section);
        if self.dry + self.section + 2.0 * self.shared >= wanted {
            return 1.0;
        }
        let (raised, other) = if raises_dry {
            (self.dry, self.section)
        } else {
            (self.section, self.dry)
        };
        // The larger root of raised · gain² + 2 · shared · gain + other = wanted.
        let (half, rest) = (-self.shared / raised, (wanted - other) / raised);
        let lift = half + (half * half + rest).sqrt();
        // In silence that is no number.
        if lift > 1.0 { lift.min(MAX_LIFT) } else { 1.0 }
    }
}

pub struct HoleFiller {
    step_seconds: f32,
    steps_per_slot: usize,
    /// The section's last step, without any lift.
    section: [Block; 2],
    state: State,
}

#[derive(Default)]
struct State {
    slots: [f32; SLOTS],
    /// The sum for the slot that is being filled, and its steps so far.
    filling: (f32, usize),
    /// The power that every voice must have by now, however late it is: that of a held note, and
    /// next to none just after an entry.
    held_power: f32,
    now: Powers,
    smoothed: Powers,
    /// How long the mix has lately been in a dip.
    dip_seconds: f32,
    /// By how much the soloist's gain and the section's are over 1.
    lifts: [f32; 2],
}

/// In each step: `measure`, `expect` and `fill`.
impl HoleFiller {
    pub fn new(sample_rate: f32) -> Self {
        let step_seconds = STEP as f32 / sample_rate;
        Self {
            step_seconds,
            steps_per_slot: (SLOT_SECONDS / step_seconds).ceil() as usize,
            section: [Block::SILENCE; 2],
            state: State::default(),
        }
    }

    pub fn reset(&mut self) {
        (self.section, self.state) = ([Block::SILENCE; 2], State::default());
    }

    /// Takes in the dry sound of the step that has just been played.
    #[inline(always)]
    pub fn measure<S: Simd>(&mut self, simd: S, dry: [&[f32; STEP]; 2], dry_gain: f32) {
        let State { now, smoothed, .. } = &mut self.state;
        let section = [&self.section[0].0, &self.section[1].0];
        now.dry = dry_gain * dry_gain * product(simd, dry, dry);
        now.shared = dry_gain * product(simd, dry, section);
        now.section = product(simd, section, section);
        smoothed.follow(now, self.step_seconds / SMOOTHING_SECONDS);
    }

    /// Takes in the input's power, the section's power gain, and its coming step before the cuts.
    #[inline(always)]
    pub fn expect<S: Simd>(
        &mut self,
        simd: S,
        input_power: f32,
        power_gain: f32,
        [left, right]: &[Block; 2],
    ) {
        let State {
            slots,
            filling: (sum, steps),
            held_power,
            now,
            ..
        } = &mut self.state;
        (*sum, *steps) = (*sum + input_power, *steps + 1);
        if *steps == self.steps_per_slot {
            slots.rotate_right(1);
            slots[0] = std::mem::take(sum) / std::mem::take(steps) as f32;
            let least = slots.iter().copied().fold(f32::MAX, f32::min);
            // A tremolo's troughs may lie 3 dB under its mean.
            *held_power = (slots.iter().sum::<f32>() / SLOTS as f32).min(2.0 * least);
        }
        now.due = 2.0 * power_gain * *held_power;
        now.uncut = product(simd, [left, right], [left, right]);
    }

    /// Raises the section's coming step, or returns the share by which to raise the soloist.
    #[inline(always)]
    pub fn fill(&mut self, faders: &Faders, section: &mut [Block; 2]) -> Ramp {
        /// A lift under -100 dB is over.
        const NONE: f32 = 1e-5;
        /// So that rounding does not decide at a Mix of 50 %.
        const MARGIN: f32 = 1.01;
        self.section[0] = section[0];
        self.section[1] = section[1];
        let State {
            smoothed,
            dip_seconds,
            lifts,
            ..
        } = &mut self.state;
        let [dry, beating] = [faders.dry.to, faders.beating.gain.to].map(|gain| gain * gain);
        let power_gain = faders.section_power();
        let raises_dry = MARGIN * dry > power_gain || smoothed.dry > smoothed.section;
        let floor = VOICES_FLOOR + (BEATING_FLOOR - VOICES_FLOOR) * beating;
        let lift = smoothed.lift(floor, raises_dry) - 1.0;
        let passed_seconds = if lift > 0.0 {
            self.step_seconds
        } else {
            -2.0 * self.step_seconds
        };
        *dip_seconds = (*dip_seconds + passed_seconds).clamp(0.0, LASTING_SECONDS[1]);
        let lift = lift * between(*dip_seconds, LASTING_SECONDS);
        // A weak section can take little away, and one that is faded out leaves the soloist alone.
        let most = [MAX_LIFT * power_gain.sqrt(), MAX_LIFT];
        let [dry_lift, section_lift] = [0, 1].map(|part| {
            let wanted = if (part == 0) == raises_dry { lift } else { 0.0 };
            let from = lifts[part];
            let to =
                (from + self.step_seconds / SMOOTHING_SECONDS * (wanted - from)).min(most[part]);
            lifts[part] = if to < NONE { 0.0 } else { to };
            Ramp {
                from,
                to: lifts[part],
            }
        });
        if !section_lift.is_zero() {
            for channel in section {
                *channel = channel.scaled(section_lift.map(|lift| 1.0 + lift));
            }
        }
        dry_lift
    }
}

/// The mean product of two sounds, summed over the left and the right.
#[inline(always)]
fn product<S: Simd>(simd: S, a: [&[f32; STEP]; 2], b: [&[f32; STEP]; 2]) -> f32 {
    (products(simd, a[0], b[0]) + products(simd, a[1], b[1])).reduce_sum() / STEP as f32
}

#[cfg(test)]
mod tests {
    use crate::testing::*;

    /// The levels of both channels together against the soloist's, in windows of `seconds`.
    fn levels_db(solo: &[f32], words: &str, seconds: f32) -> Vec<f32> {
        let [left, right] = render(solo, words);
        let starts = (frames(0.7)..solo.len() - frames(0.5)).step_by(frames(0.05));
        let level = |start: usize| {
            let part = start..start + frames(seconds);
            level_db(&[&left[part.clone()], &right[part.clone()]].concat()) - level_db(&solo[part])
        };
        starts.map(level).collect()
    }

    #[test]
    fn a_note_that_is_nearly_one_partial_has_no_holes_and_still_beats() {
        let solo = sine(110.0, 12.0);
        for words in [
            "voices=1 blend=0 mix=40 width=0",
            "voices=2 blend=0 mix=50",
            "",
            "mix=100",
            "mix=100 blend=100 model=Partials",
        ] {
            for take in 1..=3 {
                let words = format!("{words} take={take}");
                let slow = levels_db(&solo, &words, 0.4);
                assert_within(
                    &words,
                    slow.iter().copied().fold(f32::MAX, f32::min),
                    -6.0..=0.0,
                );
                assert_within(
                    &words,
                    deviation(&levels_db(&solo, &words, 0.05)),
                    1.0..=6.0,
                );
            }
        }
    }
}
