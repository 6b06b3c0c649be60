//! A source-filter singing synthesiser for the demo and the tests. A glottal source and breath
//! noise pass through formant resonators, and the pitch, level and vowel follow a fixed score.
//!
//! This crate is a part of Ripieno, and its API is not promised.

mod score;
mod tract;

use rand_xoshiro::Xoshiro256PlusPlus;
use rand_xoshiro::rand_core::{Rng, SeedableRng};
use score::{Event, SONG};
use std::f32::consts::TAU;
use tract::{AH, Resonator, Tract, Vowel};

/// Leaves room for the peaks of a section.
const PEAK: f32 = 0.25;
const VIBRATO_HZ: f32 = 5.6;
const VIBRATO_SEMITONES: f32 = 0.45;
/// A note that starts from silence is approached from below.
const SCOOP_SEMITONES: f32 = 0.7;

/// The demo's song. The frozen performances rest on these samples, so they must never change.
pub fn solo(sample_rate: f32) -> Vec<f32> {
    let mut singer = Singer::new(sample_rate);
    let mut samples = Vec::new();
    for &(event, seconds) in SONG {
        if let Event::Note(key, ..) = event {
            singer.prepare(key.into());
        }
        let frames = (seconds * sample_rate) as usize;
        samples.extend(
            (0..frames).map(|frame| singer.next(event, frame as f32 / sample_rate, seconds)),
        );
    }
    let peak = samples
        .iter()
        .fold(f32::MIN_POSITIVE, |peak, sample| sample.abs().max(peak));
    samples.iter().map(|sample| sample * PEAK / peak).collect()
}

/// A mass on a spring, which is how pitch, breath and tongue all reach their targets.
#[derive(Clone, Copy)]
struct Muscle {
    position: f32,
    speed: f32,
    radians_per_frame: f32,
    /// Under 1, it overshoots.
    damping: f32,
}

impl Muscle {
    fn toward(&mut self, target: f32) -> f32 {
        let pull = target - self.position - 2.0 * self.damping * self.speed;
        self.speed += self.radians_per_frame * pull;
        self.position += self.radians_per_frame * self.speed;
        self.position
    }
}

struct Singer {
    sample_rate: f32,
    random: Xoshiro256PlusPlus,
    key: f32,
    vowel: Vowel,
    pitch: Muscle,
    tongue: [Muscle; 3],
    effort: Muscle,
    vibrato: Muscle,
    inhaling: Muscle,
    hissing: Muscle,
    /// Slow and fast unsteadiness, driven by noise.
    wander: Muscle,
    flutter: Muscle,
    /// The power that goes into the tract, and that comes out.
    ear: [Muscle; 2],
    /// In cycles.
    vibrato_phase: f32,
    glottal_phase: f32,
    last_noise: f32,
    teeth: Resonator,
    tract: Tract,
}

impl Singer {
    fn new(sample_rate: f32) -> Self {
        let muscle = |position, hz: f32, damping| Muscle {
            position,
            speed: 0.0,
            radians_per_frame: TAU * hz / sample_rate,
            damping,
        };
        Self {
            sample_rate,
            random: Xoshiro256PlusPlus::seed_from_u64(1),
            key: 60.0,
            vowel: AH,
            pitch: muscle(60.0, 6.0, 0.62),
            tongue: AH.map(|hz| muscle(hz, 7.0, 1.0)),
            effort: muscle(0.0, 12.0, 1.0),
            vibrato: muscle(0.0, 1.5, 1.0),
            inhaling: muscle(0.0, 8.0, 1.0),
            hissing: muscle(0.0, 25.0, 1.0),
            wander: muscle(0.0, 1.0, 0.7),
            flutter: muscle(0.0, 25.0, 0.7),
            ear: [muscle(0.0, 10.0, 1.0); 2],
            vibrato_phase: 0.0,
            glottal_phase: 0.0,
            last_noise: 0.0,
            teeth: Resonator::default(),
            tract: Tract::default(),
        }
    }

    fn prepare(&mut self, key: f32) {
        self.key = key;
        if self.effort.position < 0.05 {
            self.pitch.position = key - SCOOP_SEMITONES;
        }
    }

    /// The next sample, `elapsed` seconds into an event that lasts for `seconds`.
    fn next(&mut self, event: Event, elapsed: f32, seconds: f32) -> f32 {
        let arch = (0.5 * TAU * elapsed / seconds).sin();
        let (mut effort, mut vibrato, mut inhaling, mut hissing) = (0.0, 0.0, 0.0, 0.0);
        match event {
            Event::Note(_, vowel, dynamic) => {
                self.vowel = vowel;
                // A long note swells and tapers, and its vibrato blooms once it has settled.
                effort = dynamic * (1.0 - (0.15 * seconds).min(0.3) * (1.0 - arch));
                vibrato = if elapsed > 0.22 { 1.0 } else { 0.15 };
            }
            Event::Breath => (self.vowel, inhaling) = (AH, arch),
            Event::Hiss => hissing = arch,
            Event::Rest => {}
        }
        let hz = self.pitch_hz(vibrato);
        let mut vowel: Vowel =
            std::array::from_fn(|index| self.tongue[index].toward(self.vowel[index]));
        // On high notes a singer opens the jaw, to keep the first formant above the pitch.
        vowel[0] = vowel[0].max(1.3 * hz);

        let effort = self.effort.toward(effort).max(0.0);
        let noise = self.noise();
        // Air rushes through the folds mostly while they are open.
        let opening = 0.6 + 0.4 * (TAU * self.glottal_phase).cos();
        let air = 0.035 * effort * opening + 0.02 * self.inhaling.toward(inhaling);
        let source = effort * self.buzz(hz, effort) + air * noise;

        let treble = noise - std::mem::replace(&mut self.last_noise, noise);
        let [centre, width] = [7000.0, 2500.0].map(|hz| hz / self.sample_rate);
        let sibilance = self.teeth.next(treble.into(), centre, width) as f32;
        let hiss = 0.12 * self.hissing.toward(hissing) * sibilance;
        let voice = self.tract.next(source, vowel, self.sample_rate);
        voice * self.even_out(source, voice) + hiss
    }

    /// A formant that meets a harmonic makes a note leap out. A singer hears that, and eases off.
    fn even_out(&mut self, source: f32, voice: f32) -> f32 {
        const QUIET: f32 = 1e-4;
        let [sent, heard] = &mut self.ear;
        let ratio = (sent.toward(source * source) + QUIET) / (heard.toward(voice * voice) + QUIET);
        ratio.powf(0.35)
    }

    fn pitch_hz(&mut self, vibrato: f32) -> f32 {
        // Noise through a muscle shrinks with the root of its speed, so this gives an SD near 1.
        let unsteady = |muscle: &mut Muscle, noise: f32| {
            muscle.toward(3.0 * noise / muscle.radians_per_frame.sqrt())
        };
        let [slow, fast] = [self.noise(), self.noise()];
        let wander = unsteady(&mut self.wander, slow);
        let flutter = unsteady(&mut self.flutter, fast);
        let vibrato_hz = VIBRATO_HZ * (1.0 + 0.04 * wander);
        self.vibrato_phase = (self.vibrato_phase + vibrato_hz / self.sample_rate).fract();
        let extent = VIBRATO_SEMITONES * self.vibrato.toward(vibrato) * (1.0 - 0.12 * wander);
        let key = self.pitch.toward(self.key)
            + extent * (TAU * self.vibrato_phase).sin()
            + 0.05 * wander
            + 0.04 * flutter;
        440.0 * ((key - 69.0) / 12.0).exp2()
    }

    /// The slope of the flow through the folds, built from harmonics so that nothing aliases. It
    /// falls by 6 dB an octave, and by 12 above a corner that rises with effort.
    fn buzz(&mut self, hz: f32, effort: f32) -> f32 {
        const TOP_HZ: f32 = 12_000.0;
        self.glottal_phase = (self.glottal_phase + hz / self.sample_rate).fract();
        let corner_hz = 500.0 + 1500.0 * effort * effort;
        let harmonics = (1..=(TOP_HZ / hz) as u32).map(|number| {
            let number = number as f32;
            let fade = (4.0 * (1.0 - number * hz / TOP_HZ)).min(1.0);
            let level = fade / (number * (number * hz / corner_hz).hypot(1.0));
            level * (TAU * number * self.glottal_phase).sin()
        });
        harmonics.sum()
    }

    /// Uniform, from -1 to 1.
    fn noise(&mut self) -> f32 {
        self.random.next_u32() as i32 as f32 / i32::MAX as f32
    }
}
