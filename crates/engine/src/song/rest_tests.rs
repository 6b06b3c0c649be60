//! What the voices do in rests that are only consonants.

use super::tests::{engine, last_line_db, play};
use crate::testing::*;

#[test]
fn a_consonant_in_a_rest_is_played_once() {
    // The bursts are 15 and 25 dB softer than the vowels. The second raises only the treble's power much.
    for (vowel_hz, gain, threshold_db) in [(220.0, 0.6, -36.0), (110.0, 0.15, -48.0)] {
        // Vowels, and between them a burst of 12 ms, at another time in each rest.
        let syllable = |index: usize| {
            let mut rest = scaled(&noise(0.2), 0.02);
            let start = frames(0.03 + 0.012 * (index % 11) as f32);
            rest[start..][..frames(0.012)].copy_from_slice(&scaled(&noise(0.012), gain));
            [sine(vowel_hz, 0.25), rest].concat()
        };
        let solo: Vec<f32> = (0..22).flat_map(syllable).collect();
        let bursts = |sound: &[f32]| {
            let treble = difference(&sound[1..], sound);
            let pieces = treble.chunks(frames(0.004));
            let is_loud = Vec::from_iter(pieces.map(|piece| level_db(piece) > threshold_db));
            is_loud
                .windows(2)
                .filter(|pair| !pair[0] && pair[1])
                .count()
        };
        assert_eq!(bursts(&solo), 22);
        for take in 1..=4 {
            let words = format!(
                "blend=0 voices=1 spread=120 timbre=0 formant=0 phrasing=0 timing=OnBeat take={take}"
            );
            let padded = [solo.clone(), vec![0.0; frames(0.3)]].concat();
            assert_eq!(
                bursts(&play(&mut engine(RATE, &words), &padded, Some(0), 512)),
                22,
                "gain {gain}, take {take}"
            );
        }
    }
}

#[test]
fn passes_meet_in_a_line_whose_only_rests_are_consonants() {
    let syllable = |index: usize| {
        let hz = [220.0, 247.0, 294.0, 262.0, 330.0][index % 5];
        // Too short for most taps to reach their homes.
        let consonant = noise(0.025 + 0.005 * (index % 3) as f32);
        [tone(hz, 8, 0.3, |_| 0.0), scaled(&consonant, 0.2)].concat()
    };
    let line: Vec<f32> = (0..45).flat_map(syllable).collect();
    for take in 1..=4 {
        let pass = |start: usize| {
            let mut engine = engine(RATE, &format!("take={take}"));
            play(&mut engine, &line[start..], Some(start as i64), 512)
        };
        let difference_db = last_line_db(&pass(0), &pass(frames(2.1) + 17), RATE);
        assert_within(&format!("take {take}"), difference_db, -400.0..=-60.0);
    }
}
