use super::decode;
use super::samples::*;
use super::writing::written_as;
use crate::{Depth, Format, ixml};
use proptest::prelude::*;
use test_kit::seeded;

const IXML: &str = "<BWFXML><SCENE>12</SCENE><FILE_UID>A</FILE_UID>\
    <SPEED><AUDIO_BIT_DEPTH>16</AUDIO_BIT_DEPTH><TIMECODE_RATE>25/1</TIMECODE_RATE></SPEED>\
    <TRACK_LIST><TRACK><NAME>Boom</NAME></TRACK></TRACK_LIST>\
    <ATTR><NAME>MediaDuration</NAME></ATTR><ATTR><NAME>AudioTempo</NAME></ATTR></BWFXML>\0\0";
const MARKERS: [(&[u8; 4], &[u8]); 5] = [
    (b"cue ", b"points"),
    (b"LIST", b"adtlnames"),
    (b"smpl", b"loop"),
    (b"inst", b"7 bytes"),
    (b"acid", b"tempo."),
];

fn marked_file() -> Vec<u8> {
    let others = [(b"LIST", &b"INFOtags"[..]), (b"iXML", IXML.as_bytes())];
    let chunks = MARKERS.into_iter().chain(others).map(|(id, contents)| {
        let padded = [contents, &[0][..contents.len() % 2]].concat();
        little(id, contents.len() as u32, &padded)
    });
    let mut chunks: Vec<_> = chunks.collect();
    chunks.insert(2, data(&[0; 6]));
    wav(&format(1, 1, 48_000, 16), &chunks.concat())
}

/// Three frames of 24 bits, so that the samples need a pad.
fn rewritten(bytes: &[u8]) -> Option<Vec<u8>> {
    let mut stream = decode(bytes).ok()?.stream;
    stream.channels = 1;
    Some(written_as(&[0.0; 3], &stream, Format::Wav, Depth::Integer24).0)
}

#[test]
fn markers_are_kept_as_they_are_and_ixml_as_far_as_it_is_true() {
    let bytes = rewritten(&marked_file()).unwrap();
    assert_eq!(bytes[4..8], (bytes.len() as u32 - 8).to_le_bytes());
    assert_eq!(hound::WavReader::new(&bytes[..]).unwrap().duration(), 3);
    let annotations = decode(&bytes).unwrap().stream.annotations;
    assert_eq!(
        annotations.markers,
        MARKERS.map(|(id, it)| (*id, it.to_vec()))
    );
    assert_eq!(
        String::from_utf8(annotations.ixml.unwrap()).unwrap(),
        "<BWFXML><SCENE>12</SCENE><SPEED><TIMECODE_RATE>25/1</TIMECODE_RATE></SPEED>\
         <ATTR><NAME>AudioTempo</NAME></ATTR></BWFXML>"
    );
}

#[test]
fn flawed_ixml_is_left_out() {
    for text in ["notes", "<BWFXML><TRACK_LIST></BWFXML>"] {
        assert_eq!(ixml::still_true(text.as_bytes()), None);
    }
}

#[test]
fn markers_that_cannot_be_kept_get_a_warning() {
    for cues in [
        little(b"cue ", 5 << 20, &vec![0; 5 << 20]),
        little(b"cue ", 100, b"cut"),
    ] {
        let decoded = decode(&wav(
            &format(1, 1, 48_000, 16),
            &[data(&[0; 2]), cues].concat(),
        ));
        assert!(decoded.unwrap().warnings[0].contains("markers"));
    }
}

proptest! {
    #![proptest_config(seeded::config())]

    #[test]
    fn damaged_markers_never_spoil_the_output(bytes in seeded::damaged(vec![marked_file()])) {
        if let Some(output) = rewritten(&bytes) {
            let decoded = decode(&output).unwrap();
            prop_assert_eq!((decoded.frames(), decoded.warnings.len()), (3, 0));
        }
    }
}
