use super::samples::*;
use super::{Decoded, decode};
use crate::seeded;
use proptest::prelude::*;
use std::f64::consts::TAU;

fn error_against_tone(decoded: &Decoded, frames: std::ops::Range<usize>) -> f64 {
    let errors = decoded
        .sides
        .iter()
        .zip([440.0, 660.0])
        .flat_map(|(side, hz)| {
            let exact = move |frame| 0.5 * (TAU * hz * frame as f64 / 44_100.0).sin();
            frames
                .clone()
                .map(move |frame| (f64::from(side[frame]) - exact(frame)).abs())
        });
    errors.fold(0.0, f64::max)
}

#[test]
fn every_uncompressed_form_gives_the_same_samples() {
    for (index, bytes) in uncompressed_files().iter().enumerate() {
        let decoded = decode(bytes).unwrap_or_else(|error| panic!("file {index}: {error}"));
        assert_eq!(decoded.sides[0], SAMPLES, "file {index}");
        assert_eq!(
            (decoded.stream.sample_rate, decoded.stream.channels),
            (48_000, 1)
        );
        assert_eq!(decoded.warnings, [""; 0], "file {index}");
    }
}

#[test]
fn compressed_files_line_up_with_their_source() {
    for (extension, tolerance) in [("flac", 1e-4), ("caf", 1e-4), ("mp3", 0.02), ("ogg", 0.02)] {
        let decoded = decode(&tone(extension)).unwrap();
        assert_eq!(decoded.sides[0].len(), 22_050, "{extension}");
        assert!(
            error_against_tone(&decoded, 1000..21_000) < tolerance,
            "{extension}"
        );
        assert_eq!(decoded.warnings, [""; 0], "{extension}");
    }
}

#[test]
fn flawed_tags_and_block_sizes_do_not_keep_flac_from_being_read() {
    let flac = tone("flac");
    let tagged = [&b"ID3\x04\0\0\0\0\x01\0"[..], &[0xee; 128], &flac].concat();
    let with_bad_picture = [&flac[..42], b"\x06\0\0\x08", &[0xff; 8], &flac[42..]].concat();
    let with_small_least_block = [&flac[..8], &[0, 16], &flac[10..]].concat();
    for bytes in [tagged, with_bad_picture, with_small_least_block] {
        assert!(decode(&bytes).unwrap().sides == decode(&flac).unwrap().sides);
    }
}

#[test]
fn joined_files_are_read_to_their_end() {
    for extension in ["mp3", "ogg"] {
        let decoded = decode(&tone(extension).repeat(2)).unwrap();
        assert!(decoded.sides[0].len() >= 44_100, "{extension}");
    }
}

#[test]
fn a_file_cut_short_is_read_as_far_as_it_goes_with_a_warning() {
    let long = wav(&format(1, 2, 44_100, 16), &data(&[1; 4 * 22_050]));
    for bytes in [long, tone("flac"), tone("mp3"), tone("ogg")] {
        let decoded = decode(&bytes[..bytes.len() * 4 / 5]).unwrap();
        assert!((8000..22_050).contains(&decoded.sides[0].len()));
        assert!(decoded.warnings[0].contains("cut short"));
    }
}

#[test]
fn a_lost_packet_becomes_silence_and_the_rest_stays_in_time() {
    let mut bytes = tone("flac");
    let place = bytes.len() * 3 / 4;
    bytes[place] ^= 0xff;
    let decoded = decode(&bytes).unwrap();
    assert!(decoded.warnings[0].contains("became silence"));
    assert!(error_against_tone(&decoded, 20_000..22_050) < 1e-4);
}

#[test]
fn audio_that_the_header_leaves_out_is_mentioned() {
    let stale = wav(
        &format(1, 1, 48_000, 16),
        &little(b"data", 100, &[0; 50_000]),
    );
    assert!(decode(&stale).unwrap().warnings[0].contains("49900 bytes"));
}

#[test]
fn what_cannot_be_read_is_refused_by_name() {
    let with_format = |format: Vec<u8>| wav(&format, &data(&[0; 48]));
    for (bytes, cause) in [
        (with_format(format(1, 6, 48_000, 16)), "6 channels"),
        (with_format(format(1, 0, 48_000, 16)), "0 channels"),
        (with_format(format(1, 1, 4000, 16)), "4000 Hz"),
        (with_format(format(1, 1, 768_000, 16)), "768000 Hz"),
        (with_format(format(1, 1, 48_000, 0)), "bit depth"),
        (
            wav(
                &format(1, 1, 48_000, 16),
                &little(b"LIST", 0xffff_fff0, b""),
            ),
            "damaged",
        ),
        (wav(&format(1, 1, 48_000, 16), &data(&[])), "no audio"),
        (rf64(1 << 60), "more than a week"),
        (caf(i64::MAX), "more than a week"),
        (b"Lyrics, first verse".to_vec(), "not audio"),
        (Vec::new(), "no audio"),
    ] {
        let message = decode(&bytes).unwrap_err().to_string();
        assert!(message.contains(cause), "{cause}: {message}");
    }
}

proptest! {
    #![proptest_config(seeded::config())]

    #[test]
    fn a_damaged_header_is_refused_or_gives_no_more_than_the_file_holds(
        bytes in seeded::damaged(uncompressed_files()),
    ) {
        match decode(&bytes) {
            Ok(decoded) => prop_assert!(decoded.sides[0].len() < bytes.len()),
            Err(error) => prop_assert!(!error.to_string().contains("gave up")),
        }
    }

    #[test]
    fn a_damaged_compressed_file_is_refused_or_does_not_grow_unremarked(
        bytes in seeded::damaged(["flac", "caf", "mp3", "ogg"].map(tone).into()),
    ) {
        if let Ok(decoded) = decode(&bytes) {
            prop_assert!(decoded.sides[0].len() < 30_000 || !decoded.warnings.is_empty());
        }
    }
}
