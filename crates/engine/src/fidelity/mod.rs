//! Property tests on generated melodies, which check that the output has no wrong notes and no
//! bursts in level. `marks.rs` says what is a miss, and `tally.rs` how many a run may have.
//! `faults.rs` has regression tests for faults of those kinds.

mod faults;
mod limits;
mod marks;
mod octave;
mod off_pitch;
mod scenes;
mod straying;
mod tally;
mod tuner;

use crate::dsp::STEP;
use crate::octaves::steady_tests::methods;
use crate::testing::*;
use crate::{Id, ON_BEAT_SECONDS, Settings};
use marks::*;
use octave::shifted_share;
use off_pitch::Demand;
use proptest::prelude::*;
use proptest::sample::select;
use scenes::{Recording, Scene, scenes, steady_notes};
use straying::Performance;
use tally::{Count, Misses};

/// A few voices, so that no fault hides among them.
fn players() -> impl Strategy<Value = Settings> {
    (
        1..=999,
        0..2,
        1..=3,
        select(vec![0, 30, 60, 60, 100]),
        select(vec![0, 80, 200]),
    )
        .prop_map(|(take, timing, voices, phrasing, spread)| {
            let words = format!(
                "mix=100 blend=0 take={take} voices={voices} phrasing={phrasing} spread={spread}"
            );
            patch(&words).with(Id::Timing, timing as f32)
        })
}

/// The most by which 50 ms of the output lie over the loudest 50 ms of the input that it could be made of.
fn loudest_db(scene: &Scene, settings: &Settings) -> f32 {
    let input = Recording::of(scene).sides;
    let output = render_stereo(scene.sample_rate, &input, settings);
    let [input, output] = [input, output].map(|[left, right]| {
        let powers: Vec<f32> = left.iter().zip(right).map(|(a, b)| a * a + b * b).collect();
        let slots: Vec<f32> = powers.chunks_exact(scene.frames(0.01)).map(mean).collect();
        Vec::from_iter(slots.windows(5).map(mean))
    });
    let floor = 1e-4 * peak(&input);
    let over = |(slot, power): (usize, &f32)| {
        power / peak(&input[slot.saturating_sub(30)..=slot]).max(floor)
    };
    10.0 * peak(&Vec::from_iter(output.iter().enumerate().map(over))).log10()
}

/// Whether the output of a lone voice is the soloist's melody, in the octave with this ratio. Returns
/// what was asked of each note.
fn judge_octave(
    recording: &Recording,
    output: &[f32],
    ratio: f32,
    misses: &mut Misses,
) -> Vec<Demand> {
    let scene = recording.scene;
    let notes = off_pitch::reports(recording, output, ratio);
    let mut wrong_seconds = 0.0;
    for note in &notes {
        let mark = match note.demand {
            Demand::Usual => OFF_PITCH,
            Demand::Scattered => SCATTERED,
            Demand::Exempt => continue,
        };
        let share = note.off_pitch_share - scene.bleed_gain.powi(2);
        misses.judge(share, mark);
        wrong_seconds += (share - mark.mild).max(0.0) * note.seconds;
    }
    misses.judge(wrong_seconds, WRONG_NOTES);
    if let Some(shifted) = shifted_share(recording, output, ratio) {
        misses.judge(1.0 - shifted, unshifted(scene));
    }
    notes.iter().map(|note| note.demand).collect()
}

/// One voice, with the latency taken out.
fn lone_voice(Recording { scene, sides, .. }: &Recording, words: &str) -> Vec<f32> {
    let settings = patch(&format!(
        "mix=100 blend=0 voices=1 detune=0 spread=0 timing=OnBeat {words}"
    ));
    let [mut left, _] = render_stereo(scene.sample_rate, sides, &settings);
    left.split_off(scene.frames(ON_BEAT_SECONDS))
}

#[test]
fn a_voice_passes_for_its_own_octave_and_for_no_other() {
    let octaves = [("below=100", 0.5), ("above=100", 2.0)];
    for hz in [65.0, 98.0, 440.0, 1000.0] {
        let scene = Scene::held(hz, &[0.0]);
        let recording = Recording::of(&scene);
        for played in ["", "below=100", "above=100"] {
            let output = lone_voice(&recording, played);
            for (wanted, ratio) in octaves {
                let mut misses = Misses::default();
                judge_octave(&recording, &output, ratio, &mut misses);
                assert_eq!(
                    misses.is_empty(),
                    played == wanted,
                    "{hz} Hz, '{played}' for '{wanted}': {misses:?}"
                );
            }
        }
    }
}

#[test]
fn noise_and_a_wrong_note_are_off_pitch_however_low_the_note() {
    for hz in [62.0, 98.0, 440.0] {
        let scene = Scene::held(hz, &[0.0]);
        let wrong = tone(0.5 * hz, 3, 1.0, |_| 600.0);
        let rumble = (1..40)
            .map(|step| sine(hz * (0.3 + 0.07 * step as f32), 1.0))
            .reduce(|sum, sine| difference(&sum, &sine));
        for output in [wrong, rumble.unwrap()] {
            let notes = off_pitch::reports(&Recording::of(&scene), &output, 0.5);
            assert_within(
                "share",
                notes[0].off_pitch_share,
                5.0 * OFF_PITCH.mild..=1.0,
            );
        }
    }
}

#[test]
fn no_voice_leaves_the_soloists_notes() {
    let detunes_cents = prop_oneof![3 => Just(0.0), 1 => 0.0f32..100.0];
    let octaves = select(vec![None, None, Some(Id::Below), Some(Id::Above)]);
    let settings = (players(), detunes_cents, octaves).prop_map(|(settings, cents, octave)| {
        (octave.map_or(settings, |id| settings.with(id, 100.0))).with(Id::Detune, cents)
    });
    let mut pitchless = Count::default();
    let cases = (scenes(-2.0..1.0), settings);
    tally::run(cases, |(scene, settings), misses| {
        let detuned_cents = 2.0 * settings.get(Id::Detune);
        let recording = Recording::of(scene);
        let performance = Performance::new(&recording, settings);
        misses.judge(performance.tap_cents() - detuned_cents, tap_strays(scene));
        if settings.get(Id::Voices) == 1.0 {
            let cents = performance.heard_cents(&mut pitchless);
            misses.judge(cents - detuned_cents, sound_strays(scene));
        }
    });
    pitchless.assert_at_most("moments in which only the soloist has a clear pitch", 0.2);
}

#[test]
fn no_octave_is_a_wrong_note() {
    let (mut exempt, mut scattered) = (Count::default(), Count::default());
    let cases = (
        scenes(-3.0..2.5),
        select(vec![("below", 0.5), ("above", 2.0)]),
        1..=999,
    );
    tally::run(cases, |(scene, (octave, ratio), take), misses| {
        let recording = Recording::of(scene);
        let output = lone_voice(&recording, &format!("take={take} {octave}=100"));
        for demand in judge_octave(&recording, &output, *ratio, misses) {
            exempt.add(demand == Demand::Exempt);
            scattered.add(demand == Demand::Scattered);
        }
    });
    // In a long run, the shares are 0.07 and 0.48.
    exempt.assert_at_most("exempt notes", 0.15);
    scattered.assert_at_most("notes with the looser mark", 0.62);
}

#[test]
fn a_steady_note_keeps_one_way_of_shifting() {
    let notes = steady_notes().prop_filter("it is the sound of a fifth", |scene| {
        !limits::is_a_fifth(scene)
    });
    tally::run(notes, |scene, misses| {
        let methods = methods(scene.sample_rate, &Recording::of(scene).sides[0]);
        let methods = &methods[scene.frames(0.1) / STEP..scene.frames(0.95) / STEP];
        let changes = methods.windows(2).filter(|pair| pair[0] != pair[1]).count();
        let in_unison = methods
            .iter()
            .map(|methods| f32::from(methods.contains(&Default::default())));
        misses.judge(changes as f32, SWITCHES);
        misses.judge(mean(&Vec::from_iter(in_unison)), STEADY_UNSHIFTED);
    });
}

#[test]
fn nothing_is_far_louder_than_the_input_around_it() {
    let settings = (
        players(),
        select(vec![0.0, 0.0, 1.0, 2.0]),
        select(vec![40.0, 80.0, 100.0]),
        select(vec![0.0, 10.0, 35.0]),
        select(vec![
            (0.0, 0.0),
            (0.0, 0.0),
            (100.0, 0.0),
            (0.0, 100.0),
            (33.0, 33.0),
        ]),
    )
        .prop_map(|(settings, motion, mix, detune_cents, (below, above))| {
            let settings = settings.with(Id::Below, below).with(Id::Above, above);
            settings
                .with(Id::Motion, motion)
                .with(Id::Mix, mix)
                .with(Id::Detune, detune_cents)
        });
    tally::run(
        (scenes(-3.0..2.0), settings),
        |(scene, settings), misses| {
            let db = loudest_db(scene, settings);
            misses.judge(db, RISE);
        },
    );
}
