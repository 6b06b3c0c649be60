//! Finding the held notes and their pitch.

use super::*;
use crate::notes::held_stretches;

fn cents_between(hz: f64, other_hz: f64) -> f64 {
    1200.0 * (hz / other_hz).log2()
}

fn noise(seconds: f64, dice: &mut Rng) -> Vec<f32> {
    let frames = 0..(seconds * SAMPLE_RATE) as usize;
    frames.map(|_| 0.1 * (dice.f32() - 0.5)).collect()
}

#[test]
fn a_phrase_gives_the_middles_of_its_long_notes_alone() {
    let dice = &mut Rng::with_seed(1);
    let vibrato = vibrato(70.0, dice);
    // Legato: a held note, a run, a held note, then a semitone up and an octave down.
    let melody = |seconds: f64| match seconds {
        ..2.0 => 0.0,
        ..3.0 => 200.0 * (4.0 * (seconds - 2.0)).ceil(),
        ..4.6 => 500.0,
        ..6.4 => 600.0,
        _ => -600.0,
    };
    let samples = [
        player(220.0, 8.0, dice, |seconds| {
            melody(seconds) + vibrato(seconds)
        }),
        noise(0.2, dice),
        player(155.56, 1.5, dice, |_| 0.0),
        vec![0.0; SAMPLE_RATE as usize],
    ];
    let notes = [
        (0.0, 2.0, 0.0),
        (3.0, 4.6, 500.0),
        (4.6, 6.4, 600.0),
        (6.4, 8.0, -600.0),
        (8.2, 9.7, -600.0),
    ];
    let stretches = held_stretches(&recording(samples.concat()));
    assert_eq!(stretches.len(), notes.len(), "{stretches:#?}");
    for (stretch, (start, end, cents)) in stretches.iter().zip(notes) {
        assert_within(
            "the start",
            stretch.seconds.start,
            start + 0.1..=start + 0.6,
        );
        assert_within("the end", stretch.seconds.end, end - 0.4..=end - 0.05);
        let error_cents = cents_between(stretch.pitch_hz, 220.0) - cents;
        assert_within("the pitch's error", error_cents, -8.0..=8.0);
    }
}

#[test]
fn a_sections_long_note_is_found_whole_in_any_octave() {
    let dice = &mut Rng::with_seed(2);
    for players in [2, 4, 12] {
        for hz in [65.4, 130.8, 293.7, 587.3, 1046.5] {
            let stretches = held_stretches(&recording(section(players, hz, 5.45, dice)));
            assert_eq!(stretches.len(), 3, "{players} at {hz} Hz: {stretches:#?}");
            for stretch in stretches {
                assert_within(
                    "the error",
                    cents_between(stretch.pitch_hz, hz),
                    -20.0..=20.0,
                );
                let seconds = stretch.seconds.end - stretch.seconds.start;
                assert_within("the length", seconds, 1.4..=1.55);
            }
        }
    }
}

#[test]
fn an_operatic_vibrato_with_a_formant_on_one_partial_is_one_note() {
    let dice = &mut Rng::with_seed(5);
    let vibrato = vibrato(120.0, dice);
    let mut cycles = 0.0;
    let samples = player(260.0, 4.0, dice, &vibrato)
        .into_iter()
        .enumerate()
        .map(|(frame, rest)| {
            cycles += 260.0 * (vibrato(frame as f64 / SAMPLE_RATE) / 1200.0).exp2() / SAMPLE_RATE;
            rest + 0.2 * (TAU * 3.0 * cycles).sin() as f32
        });
    let stretches = held_stretches(&recording(samples.collect()));
    assert_eq!(stretches.len(), 2, "{stretches:#?}");
    assert_within(
        "the error",
        cents_between(stretches[0].pitch_hz, 260.0),
        -8.0..=8.0,
    );
}

#[test]
fn what_cannot_be_measured_has_no_held_note() {
    let dice = &mut Rng::with_seed(3);
    for (what, samples) in [
        ("nothing", Vec::new()),
        ("silence", vec![0.0; 50_000]),
        ("an offset", vec![0.3; 50_000]),
        ("noise", noise(3.0, dice)),
        ("a short note", player(220.0, 1.0, dice, |_| 0.0)),
        (
            "a slide",
            player(220.0, 3.0, dice, |seconds| 300.0 * seconds),
        ),
        (
            "a note whose eighth partial is past Nyquist",
            player(1470.0, 3.0, dice, |_| 0.0),
        ),
    ] {
        assert!(held_stretches(&recording(samples)).is_empty(), "{what}");
    }
}

#[test]
fn hum_in_a_rest_is_no_note() {
    let dice = &mut Rng::with_seed(4);
    let hum = player(60.0, 3.0, dice, |_| 0.0)
        .into_iter()
        .map(|sample| 1e-3 * sample);
    let samples = hum.chain(player(330.0, 2.0, dice, |_| 0.0)).collect();
    let stretches = held_stretches(&recording(samples));
    assert!(
        matches!(&stretches[..], [note] if note.seconds.start > 3.0),
        "{stretches:#?}"
    );
}
