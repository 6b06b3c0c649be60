//! Audio that is not read gets a warning, and what is merely beside the audio does not.

use super::samples::*;
use super::{assert_reads_as, decode, decode_with_warning};

const MUCH_BYTES: usize = 20_000;

#[test]
fn a_recording_that_is_joined_to_another_kind_is_mentioned() {
    let other = wav(&format(1, 1, 48_000, 16), &data(&[1; MUCH_BYTES]));
    for name in [
        "wav", "caf", "flac", "mp3", "bare.mp3", "aac", "ogg", "opus", "webm",
    ] {
        let decoded = decode_with_warning(&[&tone(name)[..], &other].concat(), "not read");
        assert!(
            decoded.sides == decode(&tone(name)).unwrap().sides,
            "{name}"
        );
    }
    decode_with_warning(&tone("m4a").repeat(2), "not read");
}

#[test]
fn a_little_junk_after_audio_of_a_known_length_costs_nothing() {
    for name in ["wav", "caf", "flac", "mp3", "ogg", "opus", "webm", "m4a"] {
        assert_reads_as(name, &[tone(name), vec![0xde; 3000]].concat());
    }
}

#[test]
fn samples_that_no_header_leads_to_are_mentioned() {
    let (format, more) = (format(1, 1, 48_000, 16), [b'x'; MUCH_BYTES]);
    for bytes in [
        wav(&format, &[data(&[0; 8]), data(&more)].concat()),
        // The first that are left out pass for the name of a chunk.
        wav(&format, &[&data(&[0; 8])[..], &more].concat()),
        [&au(8)[..], &more].concat(),
        aiff(b"AIFF", b"", &more),
    ] {
        assert_eq!(decode_with_warning(&bytes, "not read").frames(), 4);
    }
}
