//! Each cue, and the distance, against what theory gives.

use super::*;
use crate::cues::Cues;
use crate::distance::Summary;
use crate::partials::Stretch;

const SECONDS: f64 = 2.0;

fn cues_of(samples: Vec<f32>, pitch_hz: f64) -> Cues {
    let seconds = 0.25..1.75;
    Cues::of(&recording(samples), &Stretch { seconds, pitch_hz })
}

fn summary_of_sections(players: usize, seed: u64) -> Summary {
    let dice = &mut Rng::with_seed(seed);
    let pitches_hz = (0..16).map(|step| 260.0 + 25.0 * f64::from(step));
    let all = pitches_hz.map(|hz| cues_of(section(players, hz, SECONDS, dice), hz));
    Summary::of(&all.collect::<Vec<_>>()).unwrap()
}

#[test]
fn one_player_is_level_united_and_locked_wherever_the_pitch_falls_between_bins() {
    let dice = &mut Rng::with_seed(1);
    for hz in (0..8).map(|step| 220.0 + 0.08 * f64::from(step)) {
        let vibrato = vibrato(40.0, dice);
        let cues = cues_of(player(hz, SECONDS, dice, vibrato), hz);
        assert_within("depth", cues.depth, 0.0..=0.01);
        assert_within("unity", cues.unity, 0.99..=1.001);
        assert_within("lock", cues.lock, 0.99..=1.001);
        // The line is a row of sidebands, so its edge falls between the vibrato's RMS and its peak.
        assert_within("width", cues.width_cents, 28.3..=40.0);
    }
}

#[test]
fn two_players_beat_at_their_difference() {
    let dice = &mut Rng::with_seed(2);
    let [flat, sharp] = [-15.0, 15.0].map(|cents| player(440.0, SECONDS, dice, |_| cents));
    let cues = cues_of(together(flat, sharp), 440.0);
    // The amplitude is a rectified sine, whose deviation is √(π²/8 - 1) of its mean.
    assert_within("depth", cues.depth, 0.475..=0.49);
    assert_within("width", cues.width_cents, 15.0..=15.5);
    // 30 cents are 1.73 %.
    assert_within("rate", cues.rate_percent, 1.71..=1.75);
}

#[test]
fn many_players_swing_as_rayleigh_says_and_lose_unity_and_lock() {
    let [depth, _, _, unity, lock] = summary_of_sections(16, 3).medians;
    // √(4/π - 1) is 0.523.
    assert_within("depth", depth, 0.48..=0.55);
    assert_within("unity", unity, -0.1..=0.2);
    assert_within("lock", lock, 0.0..=0.35);
}

#[test]
fn a_swell_and_the_gain_are_not_taken_for_beating() {
    let dice = &mut Rng::with_seed(4);
    let mut samples = player(330.0, SECONDS, dice, |_| 0.0);
    for (frame, sample) in samples.iter_mut().enumerate() {
        let from_crest_seconds = frame as f64 / SAMPLE_RATE - 1.3;
        *sample *= 1e-3 * (-2.0 * from_crest_seconds.powi(2)).exp() as f32;
    }
    assert_within("depth", cues_of(samples, 330.0).depth, 0.0..=0.01);
}

#[test]
fn a_bare_sine_and_silence_have_finite_cues() {
    for gain in [0.5, 0.0] {
        let phases = (0..(SECONDS * SAMPLE_RATE) as usize).map(|at| at as f64 / SAMPLE_RATE);
        let sine = phases.map(|seconds| gain * (TAU * 441.0 * seconds).sin() as f32);
        let cues = cues_of(sine.collect(), 441.0);
        assert!(
            cues.to_array().iter().all(|cue| cue.is_finite()),
            "{cues:?}"
        );
    }
}

#[test]
fn the_distance_shrinks_as_players_join() {
    let real = summary_of_sections(8, 5);
    let [solo, duet, section] = [1, 2, 8].map(|players| {
        let offsets = summary_of_sections(players, 6).offsets_from(&real);
        offsets.unwrap().distance()
    });
    assert!(
        solo > 2.0 * duet && duet > 2.0 * section,
        "{solo}, {duet}, {section}"
    );
    assert_within("another section's distance", section, 0.0..=0.8);
}

#[test]
fn the_distance_is_the_rms_of_the_medians_offsets_in_the_sections_spreads() {
    let alike = |value: f64| Cues {
        depth: value,
        width_cents: value,
        rate_percent: value,
        unity: value,
        lock: value,
    };
    let steps: Vec<_> = (0..=100).map(|step| alike(step.into())).collect();
    let section = Summary::of(&steps).unwrap();
    let tested = Cues {
        depth: 50.0 + 34.0,
        lock: 50.0 - 2.0 * 34.0,
        ..alike(50.0)
    };
    let tested = Summary::of(&[tested]).unwrap();
    let distance = tested.offsets_from(&section).unwrap().distance();
    assert_within("distance", distance, 0.9999..=1.0001);

    for (all, cause) in [
        (&steps[..4], "needs 5 stretches"),
        (&[alike(1.0); 9], "the same"),
    ] {
        let refusal = tested.offsets_from(&Summary::of(all).unwrap());
        assert!(refusal.is_err_and(|error| error.to_string().contains(cause)));
    }
}
