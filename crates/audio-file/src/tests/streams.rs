//! Ogg and WebM as recorders and relays write them: with a clock that wavers, or headers again.

use super::samples::tone;
use super::{assert_reads_as, decode, decode_with_warning, patched, places};
use symphonia::core::checksum::Crc32;
use symphonia::core::io::Monitor;
use test_kit::meters::{difference, peak};

fn pages(name: &str) -> Vec<Vec<u8>> {
    let bytes = tone(name);
    let bounds = [places(&bytes, b"OggS"), vec![bytes.len()]].concat();
    (bounds
        .windows(2)
        .map(|page| bytes[page[0]..page[1]].to_vec()))
    .collect()
}

/// With true checksums.
fn sealed(mut pages: Vec<Vec<u8>>) -> Vec<u8> {
    for page in &mut pages {
        page[22..26].fill(0);
        let mut checksum = Crc32::new(0);
        checksum.process_buf_bytes(page);
        page[22..26].copy_from_slice(&checksum.crc().to_le_bytes());
    }
    pages.concat()
}

fn delay_page(page: &mut [u8], frames: i64) {
    let granule = i64::from_le_bytes(page[6..14].try_into().unwrap());
    page[6..14].copy_from_slice(&(granule + frames).to_le_bytes());
}

/// Where the track's number is in each of `tone.webm`'s blocks, with the block's time after it.
fn blocks(bytes: &[u8]) -> Vec<usize> {
    let is_block = |&at: &usize| (bytes[at - 3..at - 1].iter()).any(|id| matches!(id, 0xa1 | 0xa3));
    let blocks: Vec<_> = (places(bytes, &[0x81, 0]).into_iter().filter(is_block)).collect();
    assert_eq!(blocks.len(), 26);
    blocks
}

/// `tone.webm` with no stated length, and with each block this late.
fn late_webm(late_ms: impl Fn(usize) -> i16) -> Vec<u8> {
    let mut bytes = patched(tone("webm"), b"\x44\x89\x88", 3, &[0; 8]);
    for (block, at) in blocks(&bytes).into_iter().enumerate() {
        let time_ms = i16::from(bytes[at + 2]) + late_ms(block);
        bytes[at + 1..at + 3].copy_from_slice(&time_ms.to_be_bytes());
    }
    bytes
}

#[test]
fn a_webm_whose_clock_catches_up_has_no_holes() {
    let late_ms = |block| [0, 0, 150, 130, 110, 90, 70, 50, 30, 10, 0][block % 11];
    assert_reads_as("webm", &late_webm(late_ms));
}

#[test]
fn an_ogg_page_whose_time_is_off_neither_gains_nor_loses_a_frame() {
    for name in ["ogg", "opus"] {
        for frames in [1, -1, 6000, -2000] {
            let mut pages = pages(name);
            delay_page(&mut pages[4], frames);
            assert_reads_as(name, &sealed(pages));
        }
    }
}

#[test]
fn a_gap_that_lasts_becomes_silence() {
    let mut late_pages = pages("opus");
    (late_pages[3..].iter_mut()).for_each(|page| delay_page(page, 14_400));
    let webm = late_webm(|block| if block < 5 { 0 } else { 300 });
    for (name, bytes) in [("opus", sealed(late_pages)), ("webm", webm)] {
        let whole = decode(&tone(name)).unwrap();
        let decoded = decode_with_warning(&bytes, "0.300 s of silence was put in");
        let late = &decoded.sides[0][14_400..];
        assert!(late[12_000..24_000] == whole.sides[0][12_000..], "{name}");
    }
}

#[test]
fn repeated_opus_headers_are_no_damage() {
    let pages = pages("opus");
    for (place, repeated) in [(1, 0..1), (2, 0..2), (2, 1..2), (5, 0..2), (5, 1..2)] {
        let mut pages = [&pages[..place], &pages[repeated], &pages[place..]].concat();
        assert_reads_as("opus", &pages.concat());
        // Counted with the other pages, and then also not marked as the start of a stream.
        (pages.iter_mut().enumerate()).for_each(|(number, page)| page[18] = number as u8);
        assert_reads_as("opus", &sealed(pages.clone()));
        pages[place][5] = 0;
        assert_reads_as("opus", &sealed(pages));
    }

    let mut webm = tone("webm");
    let (at, head) = (blocks(&webm)[10] - 3, &pages[0][28..]);
    let at = at + usize::from(webm[at] != 0xa3);
    let opening = [0xa3, 0x84 + head.len() as u8, 0x81, 0, 0, 0x80];
    webm.splice(at..at, [&opening, head].concat());
    assert_reads_as("webm", &webm);
}

#[test]
fn a_link_of_headers_alone_is_passed_over_and_one_that_is_cut_off_is_not() {
    let vorbis = pages("ogg");
    assert_reads_as("ogg", &[&vorbis[..2], &vorbis].concat().concat());
    let opus = pages("opus");
    let decoded = decode(&[&opus[..5], &opus].concat().concat()).unwrap();
    assert!(decoded.warnings[0].contains("may be missing"));
    assert!(decoded.sides[0].ends_with(&decode(&tone("opus")).unwrap().sides[0]));
}

#[test]
fn a_second_stream_in_an_ogg_is_mentioned_even_if_its_opening_is_lost() {
    let (first, mut second) = (pages("ogg"), pages("opus"));
    second.iter_mut().for_each(|page| page[14] += 1);
    let woven = [
        &first[..1],
        &second[..1],
        &first[1..2],
        &second[1..2],
        &first[2..],
        &second[2..],
    ];
    let orphans = [&first[..], &second[1..]];
    for (pages, words) in [
        (woven.concat(), "2 audio tracks"),
        (orphans.concat(), "not read"),
    ] {
        let decoded = decode_with_warning(&sealed(pages), words);
        assert!(decoded.sides == decode(&tone("ogg")).unwrap().sides);
    }
}

#[test]
fn an_ogg_that_cannot_be_read_is_not_called_damaged() {
    for (offset, new, cause) in [
        (9, &[16][..], "other than mono or stereo"),
        (18, &[3], "unusual encoding"),
        (0, b"PCM     ", "unusual encoding"),
        (0, b"\x80theora", "no audio"),
    ] {
        let mut pages = pages("dual.opus");
        pages[0] = patched(pages[0].clone(), b"OpusHead", offset, new);
        let message = decode(&sealed(pages)).unwrap_err().to_string();
        assert!(message.contains(cause), "{cause}: {message}");
    }
}

#[test]
fn surround_vorbis_is_read_in_the_order_of_a_wav() {
    let decoded = decode(&tone("surround.ogg")).unwrap();
    assert_eq!((decoded.frames(), decoded.warnings.len()), (22_050, 0));
    assert!(decoded.error_against_tone(1000..21_000, 0) < 0.03);
    for (channel, source, gain) in [(2, 0, -1.0), (3, 0, 0.0), (4, 1, -1.0), (5, 0, 0.5)] {
        let expected: Vec<_> = decoded.sides[source].iter().map(|x| gain * x).collect();
        let error = difference(&decoded.sides[channel], &expected);
        assert!(peak(&error[1000..21_000]) < 0.05, "channel {channel}");
    }
}
