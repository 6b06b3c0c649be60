use super::simulation::{SAMPLE_RATE, section};
use super::*;
use crate::testing::{
    RATE, assert_within, correlation, deviation, envelope, line_width_cents, mean, noise, patch,
    peak, sizes, tone,
};
use crate::{Engine, Layout};

fn simulated() -> Imprint {
    Imprint::learn("Built-in", &section(196.0, 13.0, 11.0), SAMPLE_RATE).unwrap()
}

#[test]
#[ignore = "rewrites the built-in imprint, which changes the sound of saved projects"]
fn write_the_built_in_imprint() {
    let path = concat!(env!("CARGO_MANIFEST_DIR"), "/src/imprint/built-in.imprint");
    std::fs::write(path, simulated().to_bytes()).unwrap();
}

/// Four seconds of a section that scatters by 12 cents.
fn recording() -> Vec<f32> {
    section(220.0, 12.0, 4.0)
}

fn play(imprint: &Imprint, solo: &[f32], words: &str) -> Vec<f32> {
    let mut samples = solo.to_vec();
    let settings = patch(&format!("mix=100 blend=100 model=Imprint {words}"));
    Engine::new(RATE, Layout::Mono, &settings).process(&mut samples, &mut [], imprint);
    samples
}

#[test]
fn the_built_in_imprint_is_what_the_simulated_section_gives() {
    let (stored, learned) = (Imprint::built_in(), simulated());
    assert_eq!(stored.measured_partials(), learned.measured_partials());
    let real_parts = |imprint: &Imprint| {
        imprint.envelopes[3]
            .iter()
            .flatten()
            .map(|&value| widen(value).re)
            .collect::<Vec<_>>()
    };
    assert_within(
        "correlation",
        correlation(&real_parts(stored), &real_parts(&learned)),
        0.99..=1.001,
    );
}

#[test]
fn the_held_note_is_found_among_other_sounds_at_any_pitch() {
    for hz in [58.0, 220.0, 1400.0] {
        let samples = [
            section(1.26 * hz, 10.0, 0.6),
            noise(0.2),
            section(hz, 10.0, 2.0),
            vec![0.0; 8000],
        ]
        .concat();
        let imprint = Imprint::learn("", &samples, SAMPLE_RATE).unwrap();
        assert_within("pitch", imprint.pitch_hz() / hz, 0.995..=1.005);
        assert_within("length", imprint.seconds(), 1.4..=2.05);
    }
}

#[test]
fn a_solo_takes_on_the_width_of_the_recording_at_another_pitch_and_scale() {
    let solo = tone(370.0, 6, 30.0, |_| 0.0);
    for (cents, scale) in [(6.0, 1.0), (18.0, 1.0), (6.0, 2.0)] {
        let imprint = Imprint::learn("", &section(220.0, cents, 6.0), SAMPLE_RATE).unwrap();
        let output = play(&imprint, &solo, &format!("beating={scale}"));
        assert_within(
            "width",
            line_width_cents(&output, 4.0 * 370.0, 150.0) / (cents * scale),
            0.75..=1.25,
        );
    }
}

#[test]
fn the_three_transfers_beat_and_never_loop() {
    let imprint = Imprint::learn("", &recording(), SAMPLE_RATE).unwrap();
    for (transfer, depths) in [
        ("Complex", 0.42..=0.6),
        ("Magnitude", 0.42..=0.6),
        ("Bands", 0.2..=0.5),
    ] {
        let levels = sizes(&envelope(
            &play(
                &imprint,
                &tone(220.0, 6, 40.0, |_| 0.0),
                &format!("transfer={transfer}"),
            ),
            880.0,
            0.012,
        ));
        assert_within(transfer, deviation(&levels) / mean(&levels), depths);
        let repeats: Vec<f32> = (400..4000)
            .step_by(4)
            .map(|lag| correlation(&levels[lag..], &levels))
            .collect();
        assert_within("repetition after 1 to 10 s", peak(&repeats), 0.0..=0.3);
    }
}

#[test]
fn partials_lost_in_noise_borrow_from_the_model() {
    let dull = (0..3).fold(recording(), |values, _| {
        values.windows(6).map(mean).collect()
    });
    let noisy: Vec<f32> = dull
        .iter()
        .zip(noise(2.0))
        .map(|(sample, noise)| sample + 0.05 * noise)
        .collect();
    let imprint = Imprint::learn("", &noisy, SAMPLE_RATE).unwrap();
    assert_within("measured", imprint.measured_partials() as f32, 4.0..=10.0);
    let output = play(&imprint, &tone(220.0, 16, 20.0, |_| 0.0), "");
    assert_within(
        "width",
        line_width_cents(&output, 14.0 * 220.0, 100.0),
        9.0..=16.0,
    );
}

#[test]
fn a_recording_without_a_beating_unison_is_refused_with_the_reason() {
    let learn = |samples: &[f32]| Imprint::learn("", samples, RATE).unwrap_err();
    assert_eq!(learn(&[]), ImprintError::Silent);
    assert_eq!(learn(&[f32::NAN; 100_000]), ImprintError::Silent);
    assert_eq!(learn(&noise(3.0)), ImprintError::NoHeldNote);
    assert_eq!(
        learn(&tone(220.0, 8, 0.5, |_| 0.0)),
        ImprintError::NoHeldNote
    );
    assert_eq!(
        learn(&tone(220.0, 8, 4.0, |time| 300.0 * time)),
        ImprintError::NoHeldNote
    );
    assert_eq!(
        learn(&tone(220.0, 8, 4.0, |_| 0.0)),
        ImprintError::NoBeating
    );
    let [a, b, c] = [400.0, 500.0, 600.0].map(|hz| section(hz, 4.0, 3.0));
    let chord: Vec<f32> = (0..a.len())
        .map(|frame| a[frame] + b[frame] + c[frame])
        .collect();
    assert_eq!(
        Imprint::learn("", &chord, SAMPLE_RATE),
        Err(ImprintError::NoClearPartials)
    );
}

#[test]
fn an_imprint_survives_being_stored_and_damage_is_named() {
    let imprint = Imprint::learn(&"Chœur\n".repeat(60), &recording(), SAMPLE_RATE).unwrap();
    let bytes = imprint.to_bytes();
    assert_eq!(Imprint::from_bytes(&bytes).as_ref(), Ok(&imprint));
    let changed = |index: usize| {
        let mut bytes = bytes.clone();
        bytes[index] ^= 2;
        Imprint::from_bytes(&bytes).unwrap_err()
    };
    assert_eq!(changed(0), ImprintError::NotAnImprint);
    assert_eq!(changed(8), ImprintError::TooNew(3));
    assert_eq!(
        changed(5000),
        ImprintError::Damaged("its checksum does not match")
    );
    assert_eq!(
        Imprint::from_bytes(&bytes[..bytes.len() - 1]),
        Err(ImprintError::Damaged("it is cut short"))
    );
    assert_eq!(
        Imprint::from_bytes(&[bytes.as_slice(), &[0; Imprint::MAX_BYTES]].concat()),
        Err(ImprintError::TooLarge)
    );
}

#[test]
fn an_imprint_from_the_first_release_loads_whole_and_plays() {
    let bytes = include_bytes!("../../../../tests/frozen/imprint-v1.imprint");
    let imprint = Imprint::from_bytes(bytes).unwrap();
    assert_eq!(
        (
            imprint.name(),
            imprint.measured_partials(),
            imprint.length()
        ),
        ("Simulated section", 6, 1011)
    );
    assert_within("pitch", imprint.pitch_hz(), 220.5..=220.51);
    assert_eq!(imprint.to_bytes(), bytes);
    let output = play(&imprint, &tone(330.0, 4, 20.0, |_| 0.0), "");
    assert_within("width", line_width_cents(&output, 990.0, 100.0), 5.0..=9.0);
}

#[test]
fn the_lowest_notes_of_a_bass_section_can_be_learned_and_stored() {
    for hz in [31.0, 41.2] {
        let imprint = Imprint::learn("Basses", &section(hz, 12.0, 5.0), SAMPLE_RATE).unwrap();
        assert_within("pitch", imprint.pitch_hz() / hz, 0.99..=1.01);
        assert_eq!(Imprint::from_bytes(&imprint.to_bytes()), Ok(imprint));
    }
}
