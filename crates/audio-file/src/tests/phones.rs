//! What phones, cameras and browsers record.

use super::samples::tone;
use super::{decode, decode_with_warning, patched, places};

fn atom(name: &[u8], contents: &[u8]) -> Vec<u8> {
    [&(8 + contents.len() as u32).to_be_bytes(), name, contents].concat()
}

/// `tone.m4a`, whose movie comes last, with no edit list and with this in place of its tags.
fn with_tag(text: &str) -> Vec<u8> {
    let name = atom(b"name", b"\0\0\0\0iTunSMPB");
    let value = atom(b"data", &[&[0; 8], text.as_bytes()].concat());
    let list = atom(b"ilst", &atom(b"----", &[name, value].concat()));
    let tags = atom(b"udta", &atom(b"meta", &[vec![0; 4], list].concat()));
    let bytes = patched(tone("m4a"), b"edts", 0, b"free");
    let [movie, old_tags] = [b"moov", b"udta"].map(|name| places(&bytes, name)[0] - 4);
    let contents = [&bytes[movie + 8..old_tags], &tags].concat();
    [&bytes[..movie], &atom(b"moov", &contents)].concat()
}

/// `tone.m4a` with other settings for its decoder, of the five bytes that it has room for.
fn with_settings(settings: [u8; 5]) -> Vec<u8> {
    patched(tone("m4a"), &[0x12, 0x10, 0x56, 0xe5, 0], 0, &settings)
}

#[test]
fn each_starts_and_ends_with_its_source() {
    for (name, frames, tolerance) in [
        ("m4a", 22_050, 0.03),
        ("mov", 22_050, 1e-4),
        ("pcm.mov", 2205, 1e-6),
        ("fragments.mp4", 22_050, 0.03),
        ("opus", 24_000, 0.03),
        ("dual.opus", 24_000, 0.03),
        // SILK keeps a waveform poorly: the reference decoder is 0.117 off too.
        ("silk.opus", 24_000, 0.125),
        ("webm", 24_000, 0.03),
        ("opus.mp4", 24_000, 0.03),
        // These two do not say where in their last packet the sound ends.
        ("mka", 22_208, 0.02),
        ("aac", 22 * 1024, 0.03),
    ] {
        let decoded = decode(&tone(name)).unwrap_or_else(|error| panic!("{name}: {error}"));
        assert_eq!(decoded.frames(), frames, "{name}");
        let error = decoded.error_against_tone(frames / 10..frames * 9 / 10, 0);
        assert!(error < tolerance, "{name}: {error}");
        assert_eq!(decoded.warnings, [""; 0], "{name}");
    }
}

#[test]
fn an_edit_list_trims_both_ends() {
    // 200 ms by the movie's clock, from 3000 frames after the delay.
    let edit = [200, 1024 + 3000].map(u32::to_be_bytes).concat();
    let decoded = decode(&patched(tone("m4a"), b"elst", 12, &edit)).unwrap();
    assert_eq!(decoded.frames(), 8820);
    assert!(decoded.error_against_tone(0..8820, 3000) < 0.03);
}

#[test]
fn a_pause_between_two_packets_is_kept_and_is_no_damage() {
    const PAUSE_FRAMES: u32 = 13_230;
    let durations = [2, 1, 1024 + PAUSE_FRAMES, 22, 1024].map(u32::to_be_bytes);
    let bytes = patched(with_tag(""), b"stts", 8, &durations.concat());
    let bytes = patched(
        bytes,
        b"mdhd",
        20,
        &(23 * 1024 + PAUSE_FRAMES).to_be_bytes(),
    );
    let decoded = decode_with_warning(&bytes, "show a pause, and 0.300 s");
    assert!(decoded.error_against_tone(15_000..34_000, -(PAUSE_FRAMES as isize)) < 0.03);
}

#[test]
fn a_track_that_cannot_be_decoded_is_mentioned_beside_one_that_can() {
    let bytes = patched(tone("mov"), b"vide", 0, b"soun");
    let decoded = decode_with_warning(&bytes, "2 audio tracks, and only track 2");
    assert!(decoded.error_against_tone(0..22_050, 0) < 1e-4);
}

#[test]
fn apples_tag_gives_the_delay_and_the_length() {
    let decoded = decode(&with_tag(" 00000000 00000840 000001CA 0000000000004000")).unwrap();
    assert_eq!(decoded.frames(), 0x4000);
    assert!(decoded.error_against_tone(1000..0x4000, 0x840 - 1024) < 0.03);
}

#[test]
fn an_unstated_delay_is_one_packet_or_what_quicktime_assumes() {
    let unstated = with_tag("no numbers");
    assert!(decode(&unstated).unwrap().sides == decode(&tone("m4a")).unwrap().sides);
    let quicktime = patched(patched(unstated, b"ftyp", 4, b"qt  "), b"sgpd", 0, b"free");
    let decoded = decode(&quicktime).unwrap();
    assert!(decoded.error_against_tone(1000..20_000, 2112 - 1024) < 0.03);
}

#[test]
fn he_aac_gives_its_core_and_says_so() {
    let plain = decode(&tone("m4a")).unwrap();
    // Named before the core, and after it.
    for settings in [[0x2a, 0x10, 0x88, 0, 0], [0x12, 0x10, 0x56, 0xe5, 0x88]] {
        let decoded = decode(&with_settings(settings)).unwrap();
        assert!(decoded.sides == plain.sides);
        assert!(decoded.warnings[0].contains("HE-AAC"));
    }
}

#[test]
fn a_browsers_recording_of_unknown_size_is_read() {
    let mut bytes = tone("webm");
    let unknown = [1, 0xff, 0xff, 0xff, 0xff, 0xff, 0xff, 0xff];
    bytes = patched(bytes, b"\x18\x53\x80\x67", 4, &unknown);
    for cluster in places(&bytes, b"\x1f\x43\xb6\x75") {
        let width = bytes[cluster + 4].leading_zeros() as usize + 1;
        bytes[cluster + 4..][..width].fill(0xff);
        bytes[cluster + 4] >>= width - 1;
    }
    let decoded = decode(&bytes).unwrap();
    assert!(decoded.sides == decode(&tone("webm")).unwrap().sides);
    assert_eq!(decoded.warnings, [""; 0]);
}

#[test]
fn what_cannot_be_read_is_refused_by_name() {
    for (bytes, cause) in [
        (tone("m4a")[..4000].to_vec(), "no index"),
        (patched(tone("m4a"), b"mp4a", 0, b"ec-3"), "Dolby Digital"),
        (patched(tone("m4a"), b"mp4a", 0, b"drms"), "copy-protected"),
        (patched(tone("mov"), b"soun", 0, b"text"), "no audio"),
        (
            with_settings([0x12, 0x30, 0, 0, 0]),
            "other than mono or stereo",
        ),
        (with_settings([0x0a, 0x10, 0, 0, 0]), "rare kind of AAC"),
    ] {
        let message = decode(&bytes).unwrap_err().to_string();
        assert!(message.contains(cause), "{cause}: {message}");
    }
}
