//! FLAC streams that are whole, and unlike what today's encoders write.

use super::samples::tone;
use super::writing::written_as;
use super::{assert_reads_as, decode, decode_with_warning, places};
use crate::{Depth, Format, Stream};
use flac_codec::stream::{Frame, FrameIterator};
use test_kit::meters::{difference, peak};

const BLOCK_FRAMES: usize = 4608;

fn frames_of(bytes: &[u8]) -> Vec<Frame> {
    let frames = FrameIterator::new(bytes).unwrap();
    frames.map(|frame| frame.unwrap().0).collect()
}

/// These frames behind the description of `tone.flac`, with no stated length.
fn stream_of<'a>(frames: impl IntoIterator<Item = &'a Frame>) -> Vec<u8> {
    let mut bytes = tone("flac")[..42].to_vec();
    bytes[4] |= 0x80;
    bytes[22..26].fill(0);
    (frames.into_iter()).for_each(|frame| frame.write_subset(&mut bytes).unwrap());
    bytes
}

fn encoded(sample_rate: u32, channels: usize, depth: Depth) -> Vec<u8> {
    let stream = Stream {
        sample_rate,
        channels,
        annotations: Default::default(),
    };
    let samples = vec![0.25; sample_rate as usize / 100];
    written_as(&samples, &stream, Format::Flac, depth).0
}

#[test]
fn blocks_of_varying_size_may_be_numbered_in_the_old_way_or_the_new() {
    for is_marked in [false, true] {
        let mut frames = frames_of(&tone("flac"));
        frames.rotate_right(1);
        let mut start = 0;
        for Frame { header, .. } in &mut frames {
            (header.blocking_strategy, header.frame_number.0) = (is_marked, start);
            start += u64::from(u16::from(header.block_size));
        }
        let with_least_size = |frames: &[Frame]| {
            let mut bytes = stream_of(frames);
            bytes[8..10].copy_from_slice(&3618u16.to_be_bytes());
            decode(&bytes).unwrap()
        };
        let whole = with_least_size(&frames);
        assert_eq!((whole.frames(), whole.warnings.len()), (22_050, 0));
        assert!(whole.error_against_tone(3618..22_050, -3618) < 1e-4);

        frames.remove(2);
        let damaged = with_least_size(&frames);
        assert!(damaged.warnings[0].contains("damaged, and 0.104 s"));
        assert!(damaged.error_against_tone(13_000..22_050, -3618) < 1e-4);
    }
}

#[test]
fn a_part_of_another_rate_or_other_channels_becomes_silence_with_a_warning() {
    let usual = frames_of(&tone("flac"));
    for (sample_rate, channels) in [(48_000, 2), (44_100, 1)] {
        let other = frames_of(&encoded(sample_rate, channels, Depth::Integer16));
        let at_the_end = stream_of(usual.iter().chain(&other));
        let decoded = decode_with_warning(&at_the_end, "change part of the way");
        assert!(decoded.error_against_tone(0..22_050, 0) < 1e-4);

        let between = stream_of(usual.iter().chain(&other).chain(&usual));
        let middle = encoded(sample_rate, channels, Depth::Integer16);
        for bytes in [between, [tone("flac"), middle, tone("flac")].concat()] {
            let decoded = decode_with_warning(&bytes, "change part of the way");
            assert!(decoded.error_against_tone(22_491..44_541, -22_491) < 1e-4);
        }
    }
}

#[test]
fn such_a_part_is_not_played_in_another_container_either() {
    let mut other = Vec::new();
    frames_of(&encoded(48_000, 2, Depth::Integer16))[0]
        .write_subset(&mut other)
        .unwrap();
    let mut bytes = tone("flac.mka");
    let last = places(&bytes, &[0xff, 0xf8, 0x79])[0];
    bytes[last..][..other.len()].copy_from_slice(&other);
    let decoded = decode_with_warning(&bytes, "change part of the way");
    assert!(decoded.error_against_tone(0..BLOCK_FRAMES, 0) < 1e-4);
    assert_eq!(decoded.frames(), BLOCK_FRAMES);
}

#[test]
fn a_change_of_bit_depth_is_followed() {
    let deeper = frames_of(&encoded(44_100, 2, Depth::Integer24));
    let decoded = decode(&stream_of(frames_of(&tone("flac")).iter().chain(&deeper))).unwrap();
    assert_eq!((decoded.frames(), decoded.warnings.len()), (22_491, 0));
    assert!(peak(&difference(&decoded.sides[1][22_050..], &[0.25; 441])) < 1e-6);
}

#[test]
fn a_stream_may_start_anywhere_and_have_junk_between_its_frames() {
    let frames = frames_of(&tone("flac"));
    let late = decode(&stream_of(&frames[2..])).unwrap();
    assert_eq!(late.warnings, [""; 0]);
    assert!(late.error_against_tone(0..late.frames(), 2 * BLOCK_FRAMES as isize) < 1e-4);

    let parts = [
        &stream_of(&frames[..2])[..],
        &[0xde; 5000],
        &stream_of(&frames[2..])[42..],
    ];
    assert_reads_as("flac", &parts.concat());
}

#[test]
fn the_highest_rate_is_read() {
    let decoded = decode(&encoded(768_000, 1, Depth::Integer16)).unwrap();
    assert_eq!(
        (decoded.stream.sample_rate, decoded.frames()),
        (768_000, 7680)
    );
}
