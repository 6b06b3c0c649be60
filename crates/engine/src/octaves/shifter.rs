//! The soloist in one other octave, by the best way that cannot give a wrong note.
//!
//! | The input is | It gets |
//! | --- | --- |
//! | One clear note | Grains, with another person's formants |
//! | Something else that repeats | The tape |
//! | Noise, or a note that would leave the range | Nothing: it stays where it is |

use super::Octave;
use super::grains::Grains;
use super::past::Past;
use super::tape::Tape;
use crate::listen::{Listener, Waveform};
use crate::parts::simd::*;
use crate::parts::{DcBlocker, Ramp, STEP, Source, equal_power};

/// Halfway between the B flat and the B whose lower octaves lie either side of 30 Hz.
const LOWEST_BELOW_HZ: f32 = 60.0;
/// A grain and its mark must have been heard within the lag.
const LOWEST_GRAINS_HZ: f32 = 56.0;
/// The shortest period that grains are spaced by, in frames. Shorter grains alias.
const SHORTEST_FRAMES: f32 = 10.0;
/// Where the listener hears less than this share of the power, the rest is an s, and any pitch is
/// the room's. That is judged over the time that follows.
const HEARD_SHARE: f32 = 0.2;
const HEARD_SECONDS: f32 = 0.008;
/// Grains force all that sounds onto one note's harmonics. Under this aperiodicity there is nothing else.
const PURE: f32 = 0.02;
/// Over this nobody sings, and a note has too few partials to carry formants. It gets grains only if pure.
const HIGHEST_SUNG_HZ: f32 = 1100.0;
/// When it is not pure, the rest is breath or a second note. Only a second note repeats better after a long splice
/// than after one period. The tape takes over at the first of these ratios, and keeps on to the second.
const BETTER_RATIOS: [f32; 2] = [0.6, 1.2];
/// A second note lasts. The edge of a vowel is unclear only for a moment.
const LASTING_SECONDS: f32 = 0.06;
/// With more of a mismatch, over a tenth of the tape's power would be off its pitch.
const MOST_MISMATCH: f32 = 0.2;
/// From one way to another: about as quick as the start of a vowel.
const CHANGE_SECONDS: f32 = 0.012;

#[derive(Clone, Copy, PartialEq)]
enum Way {
    Grains,
    Tape,
    Unshifted,
}

pub struct Shifter {
    octave: Octave,
    sample_rate: f32,
    grains: Grains,
    tape: Tape,
    /// That of the notes, as far as it has lasted.
    aperiodicity: f32,
    /// Each way's share of the power.
    shares: [f32; 3],
    /// Running powers of the component that is listened to, and of what the listener hears of it.
    powers: [f32; 2],
    /// A grain need not average to nothing.
    dc_blockers: [DcBlocker; 2],
    /// The present step, its pitch if that is clear, and its past for the splices of its voices.
    pub sound: Source,
    pub pitch_hz: Option<f32>,
    pub waveform: Waveform,
}

impl Shifter {
    const AT_REST: [f32; 3] = [0.0, 0.0, 1.0];

    pub fn new(octave: Octave, sample_rate: f32, instructions: Instructions) -> Self {
        Self {
            octave,
            sample_rate,
            grains: Grains::new(octave, sample_rate),
            tape: Tape::new(octave, sample_rate),
            aperiodicity: 0.0,
            shares: Self::AT_REST,
            powers: [0.0; 2],
            dc_blockers: [DcBlocker::new(sample_rate); _],
            sound: Source::SILENCE,
            pitch_hz: None,
            waveform: Waveform::new(sample_rate, instructions),
        }
    }

    pub fn reset(&mut self) {
        self.grains.reset();
        self.tape.reset();
        self.dc_blockers.iter_mut().for_each(DcBlocker::reset);
        self.waveform.reset();
        (self.shares, self.powers, self.aperiodicity) = (Self::AT_REST, [0.0; 2], 0.0);
    }

    /// Works out the present step, with this gain.
    #[inline(always)]
    pub fn play<S: Simd>(&mut self, simd: S, past: &Past, listener: &Listener, gain: Ramp) {
        let (ear, unshifted) = (listener.ear(), past.lagged());
        let delay_frames = (past.lag_frames + STEP / 2) as f32;
        let may_shift = self.may_shift(simd, past, listener, &unshifted);
        let is_in_range = |period: &f32| {
            may_shift
                && *period < self.sample_rate / LOWEST_GRAINS_HZ
                && period * self.octave.period_ratio().min(1.0) > SHORTEST_FRAMES
        };
        let note = ear
            .single(delay_frames)
            .filter(|note| is_in_range(&note.period_frames))
            .filter(|note| {
                note.aperiodicity < PURE || note.period_frames > self.sample_rate / HIGHEST_SUNG_HZ
            });
        let period = note.map(|note| note.period_frames);
        if let Some(note) = note {
            let rise = STEP as f32 / (LASTING_SECONDS * self.sample_rate);
            self.aperiodicity = note
                .aperiodicity
                .min(self.aperiodicity + rise * (note.aperiodicity - self.aperiodicity));
        }
        let wants_tape = may_shift && (note.is_none() || self.aperiodicity > PURE);
        let is_tape_heard = self.shares[Way::Tape as usize] > 0.0;
        let mut mismatch = 1.0;
        if wants_tape || is_tape_heard {
            mismatch -= f32::from(wants_tape) * self.tape.advance(past, &ear, is_tape_heard);
        }
        let way = match note {
            Some(_) if mismatch < BETTER_RATIOS[usize::from(is_tape_heard)] * self.aperiodicity => {
                Way::Tape
            }
            Some(_) => Way::Grains,
            None if mismatch < MOST_MISMATCH => Way::Tape,
            None => Way::Unshifted,
        };
        self.grains.period = period.unwrap_or(self.grains.period);
        self.pitch_hz =
            period.map(|period| self.sample_rate / (period * self.octave.period_ratio()));

        let [of_grains, of_tape, of_unshifted] = self
            .turn_to(way)
            .map(|share| share.map(equal_power).times(gain));
        self.sound = unshifted.scaled(of_unshifted);
        if of_grains.is_zero() {
            self.grains.reset();
        } else {
            let grains = self.grains.play(simd, past, &ear, unshifted.power(simd));
            self.sound.add(&grains, of_grains);
        }
        if !of_tape.is_zero() {
            self.sound.add(&self.tape.play(past), of_tape);
        } else if !wants_tape {
            self.tape.reset();
        }
        for (component, block) in self.sound.components_mut() {
            self.dc_blockers[component].filter(simd, block);
        }
        self.waveform.hear(listener.choose(&self.sound));
    }

    #[inline(always)]
    fn may_shift<S: Simd>(
        &mut self,
        simd: S,
        past: &Past,
        listener: &Listener,
        unshifted: &Source,
    ) -> bool {
        let delay_frames = (past.lag_frames + STEP) as f32;
        let whole = unshifted.powers(simd)[past.heard];
        let heard = listener.waveform.power(delay_frames, STEP as f32);
        let share = (STEP as f32 / (HEARD_SECONDS * self.sample_rate)).min(1.0);
        for (running, now) in self.powers.iter_mut().zip([whole, heard]) {
            *running += share * (now - *running);
        }
        let moment = listener.ear().at(delay_frames);
        let is_too_low = self.octave == Octave::Below
            && moment.confidence > 0.0
            && moment.period_frames > self.sample_rate / LOWEST_BELOW_HZ;
        self.powers[1] > HEARD_SHARE * self.powers[0] && moment.quiet_hops == 0 && !is_too_low
    }

    /// Moves the shares on by a step. They always add up to 1.
    fn turn_to(&mut self, way: Way) -> [Ramp; 3] {
        let (before, own) = (self.shares, self.shares[way as usize]);
        let to = (own + STEP as f32 / (CHANGE_SECONDS * self.sample_rate)).min(1.0);
        self.shares = before.map(|share| share * (1.0 - to) / (1.0 - own + f32::EPSILON));
        self.shares[way as usize] = to;
        [0, 1, 2].map(|way| Ramp {
            from: before[way],
            to: self.shares[way],
        })
    }
}
