//! Fills long dips in the level of a held note.
//!
//! Where one partial carries most of a note, copies that are nearly in tune can cancel it for half
//! a second at a time. Real players never hold their phases so still. So when the mix stays well
//! under the level that its parts should add up to, the stronger of the section and the soloist is
//! raised. Quicker beats pass, and so does the beating of one partial among many.
//!
//! That gain is computed from past audio, and a dip can end suddenly. So the lift is taken back
//! when a step would get louder than the note has been.

mod note;

use super::dsp::simd::*;
use super::dsp::{Block, Ramp, STEP, between, smoothstep};
use super::mixer::Faders;
use super::song::Time;
use note::{NoteLevel, SLOT_SECONDS};

/// The share of its due power under which the mix has a long dip. A real double's deepest was -2.6 dB.
/// Slow, deep swings are what the Beating models are for, so they get more room.
const VOICES_FLOOR: f32 = 0.55;
const BEATING_FLOOR: f32 = 0.4;
/// A dip starts to count, and counts in full, when it has lasted this long. The beats of a section
/// are mostly over sooner.
const LASTING_SECONDS: [f32; 2] = [0.04, 0.16];
/// Powers and lifts are smoothed over this: no ripple of a low note, and no bump after a long dip.
const SMOOTHING_SECONDS: f32 = 0.025;
const MAX_LIFT: f32 = 5.0;
/// A section's waveform is not the soloist's, so its loudest step may have this much more power.
const HEADROOM: f32 = 1.2;
/// The corners of a ramp that falls by this much in one step are 60 dB under a pure note.
const SILENT_FALL: f32 = 0.12;
/// A step with this many times the ceiling's power shows that a dip has ended suddenly.
const SUDDEN_RATIO: f32 = 2.0;

/// Of the left and the right together.
#[derive(Clone, Copy, Default)]
struct Powers {
    dry: f32,
    section: f32,
    /// The mean product of those two sounds, which is negative where they cancel.
    shared: f32,
}

impl Powers {
    /// The gain on the soloist, or else on the section, that gives the mix this power; 1 at least.
    #[inline(always)]
    fn gain_for(&self, wanted: f32, raises_dry: bool) -> f32 {
        if self.dry + self.section + 2.0 * self.shared >= wanted {
            return 1.0;
        }
        self.largest_gain_for(wanted, raises_dry)
    }

    /// A mix that is over that power comes down to it too, if the raised sound cancels the other.
    #[inline(always)]
    fn largest_gain_for(&self, wanted: f32, raises_dry: bool) -> f32 {
        let (raised, other) = if raises_dry {
            (self.dry, self.section)
        } else {
            (self.section, self.dry)
        };
        // The larger root of raised · gain² + 2 · shared · gain + other = wanted.
        let (half, rest) = (-self.shared / raised, (wanted - other) / raised);
        let gain = half + (half * half + rest).sqrt();
        // In silence that is no number.
        if gain > 1.0 { gain.min(MAX_LIFT) } else { 1.0 }
    }

    /// What the ceiling leaves of a lift, if the section's next step has this power.
    #[inline(always)]
    fn limited(&self, lift: f32, coming_power: f32, ceiling: f32, raises_dry: bool) -> f32 {
        let forecast = Self {
            section: self.section.max(coming_power),
            ..*self
        };
        let limited = lift.min(forecast.gain_for(ceiling, raises_dry) - 1.0);
        if !raises_dry {
            return limited;
        }
        // The soloist's next step is not known, so that forecast has none of the section's growth
        // cancelled. On a low note, whose steps follow its waveform, it is far too high twice in every
        // period. So it may only ease the lift down, and a quicker fall waits for what was really played.
        let played = self.largest_gain_for(SUDDEN_RATIO * ceiling, raises_dry) - 1.0;
        limited.max(played.min(lift - SILENT_FALL))
    }
}

/// What the filler is told at each step.
pub struct Sounds<'a> {
    /// The dry sound of the step that has just been played, and its gain.
    pub dry: ([&'a [f32; STEP]; 2], f32),
    /// Of one channel of the input, and of both of the section before Low Cut and High Cut.
    pub input_power: f32,
    pub uncut_power: f32,
    pub time: &'a Time,
}

#[derive(Default)]
pub struct DipFiller {
    step_seconds: f32,
    steps_per_slot: usize,
    note: NoteLevel,
    /// The section's last step, without any lift.
    section: [Block; 2],
    smoothed: Powers,
    /// The section's power before the cuts, and what that would be if no voices cancelled.
    uncut_power: f32,
    due_power: f32,
    /// How long the mix has lately been in a dip.
    dip_seconds: f32,
    /// By how much the soloist's gain and the section's are over 1.
    lifts: [f32; 2],
}

impl DipFiller {
    pub fn new(sample_rate: f32) -> Self {
        let step_seconds = STEP as f32 / sample_rate;
        Self {
            step_seconds,
            steps_per_slot: (SLOT_SECONDS / step_seconds).ceil() as usize,
            ..Self::default()
        }
    }

    pub fn reset(&mut self) {
        *self = Self {
            step_seconds: self.step_seconds,
            steps_per_slot: self.steps_per_slot,
            ..Self::default()
        };
    }

    /// Raises the section's coming step, or returns the share by which to raise the soloist.
    #[inline(always)]
    pub fn fill<S: Simd>(
        &mut self,
        simd: S,
        sounds: Sounds,
        faders: &Faders,
        section: &mut [Block; 2],
    ) -> Ramp {
        /// A lift under -100 dB is over.
        const NONE: f32 = 1e-5;
        /// So that rounding does not decide at a Mix of 50 %.
        const MARGIN: f32 = 1.01;
        let share = self.step_seconds / SMOOTHING_SECONDS;
        let (dry_share, section_share) = (faders.dry.to.powi(2), faders.section_power());
        let now = self.measure(simd, &sounds, section_share, share);
        // One at a time, they are copied in registers.
        self.section[0] = section[0];
        self.section[1] = section[1];

        let raises_dry =
            MARGIN * dry_share > section_share || self.smoothed.dry > self.smoothed.section;
        let wanted = self.lasting_lift(faders.beating.gain.to.powi(2), raises_dry);
        let ceiling = HEADROOM * 2.0 * (dry_share + section_share) * self.note.loudest_power;
        // A weak section can take little away, and one that is faded out leaves the soloist alone.
        let most = [MAX_LIFT * section_share.sqrt(), MAX_LIFT];
        let mut lifts = [Ramp::default(); 2];
        for (part, is_dry) in [true, false].into_iter().enumerate() {
            let from = self.lifts[part];
            let mut to = from + share * (f32::from(is_dry == raises_dry) * wanted - from);
            if to >= NONE {
                // The section's coming step is known already.
                let coming = [&section[0].0, &section[1].0];
                let coming_power = product(simd, coming, coming);
                to = now.limited(to.min(most[part]), coming_power, ceiling, is_dry);
            }
            self.lifts[part] = if to < NONE { 0.0 } else { to };
            lifts[part] = Ramp {
                from,
                to: self.lifts[part],
            };
        }
        let [dry_lift, section_lift] = lifts;
        if !section_lift.is_zero() {
            raise(section, section_lift);
        }
        dry_lift
    }

    /// Takes in the step that has just been played, and returns its powers.
    #[inline(always)]
    fn measure<S: Simd>(
        &mut self,
        simd: S,
        sounds: &Sounds,
        section_share: f32,
        share: f32,
    ) -> Powers {
        let ((dry, dry_gain), section) = (sounds.dry, [&self.section[0].0, &self.section[1].0]);
        let now = Powers {
            dry: dry_gain * dry_gain * product(simd, dry, dry),
            section: product(simd, section, section),
            shared: dry_gain * product(simd, dry, section),
        };
        self.note
            .hear(sounds.input_power, self.steps_per_slot, sounds.time);
        for (smoothed, value) in [
            (&mut self.smoothed.dry, now.dry),
            (&mut self.smoothed.section, now.section),
            (&mut self.smoothed.shared, now.shared),
            (&mut self.uncut_power, sounds.uncut_power),
            (
                &mut self.due_power,
                2.0 * section_share * self.note.held_power,
            ),
        ] {
            *smoothed += share * (value - *smoothed);
        }
        now
    }

    /// The lift that brings the mix up to its floor, as far as the dip has lasted.
    #[inline(always)]
    fn lasting_lift(&mut self, beating_share: f32, raises_dry: bool) -> f32 {
        let floor = VOICES_FLOOR + (BEATING_FLOOR - VOICES_FLOOR) * beating_share;
        let cancelled = (self.due_power / (self.uncut_power + f32::MIN_POSITIVE)).max(1.0);
        let due = self.smoothed.dry + self.smoothed.section * cancelled;
        let lift = self.smoothed.gain_for(floor * due, raises_dry) - 1.0;
        let passed_seconds = self.step_seconds * if lift > 0.0 { 1.0 } else { -2.0 };
        self.dip_seconds = (self.dip_seconds + passed_seconds).clamp(0.0, LASTING_SECONDS[1]);
        lift * between(self.dip_seconds, LASTING_SECONDS)
    }
}

/// Whatever the lift falls by beyond [`SILENT_FALL`] follows a curve that has no corners.
#[inline(always)]
fn raise(section: &mut [Block; 2], lift: Ramp) {
    let (gain, sudden_fall) = (
        lift.map(|lift| 1.0 + lift),
        lift.from - lift.to - SILENT_FALL,
    );
    for channel in section {
        *channel = if sudden_fall > 0.0 {
            Block::from_fn(|frame| {
                let progress = Block::PROGRESS[frame];
                channel[frame] * (gain.at(frame) + sudden_fall * (progress - smoothstep(progress)))
            })
        } else {
            channel.scaled(gain)
        };
    }
}

/// The mean product of two sounds, summed over the left and the right.
#[inline(always)]
fn product<S: Simd>(simd: S, a: [&[f32; STEP]; 2], b: [&[f32; STEP]; 2]) -> f32 {
    (products(simd, a[0], b[0]) + products(simd, a[1], b[1])).reduce_sum() / STEP as f32
}

#[cfg(test)]
mod tests;
