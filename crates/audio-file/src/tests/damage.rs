use super::samples::*;
use super::{decode, patched, places};
use proptest::prelude::*;
use proptest::sample::{Index, select};
use test_kit::meters::{difference, peak};
use test_kit::seeded;

/// Every frame of `tone.bare.mp3` is this long.
const MP3_FRAME_BYTES: usize = 192;

/// The damaged file gets a warning, and near its end it is what the whole one is.
#[track_caller]
fn assert_keeps_time(name: &str, bytes: &[u8]) {
    let (whole, decoded) = (decode(&tone(name)).unwrap(), decode(bytes).unwrap());
    assert_eq!(decoded.frames(), whole.frames(), "{name}");
    assert!(decoded.warnings[0].contains("became silence"), "{name}");
    let end = whole.frames() * 17 / 20..whole.frames() * 9 / 10;
    let error = peak(&difference(
        &decoded.sides[0][end.clone()],
        &whole.sides[0][end],
    ));
    assert!(error < 0.05, "{name}: {error}");
}

#[test]
fn a_file_cut_short_is_read_as_far_as_it_goes_with_a_warning() {
    let long = wav(&format(1, 2, 44_100, 16), &data(&[1; 4 * 22_050]));
    let names = [
        "flac",
        "mp3",
        "bare.mp3",
        "ogg",
        "aac",
        "opus",
        "webm",
        "opus.mp4",
        "fragments.mp4",
    ];
    for (name, bytes) in names
        .map(|name| (name, tone(name)))
        .into_iter()
        .chain([("wav", long)])
    {
        let decoded = decode(&bytes[..bytes.len() * 4 / 5]).unwrap();
        assert!((8000..22_050).contains(&decoded.frames()), "{name}");
        assert!(decoded.warnings[0].contains("cut short"), "{name}");
    }
}

#[test]
fn a_lost_packet_becomes_silence_and_the_rest_stays_in_time() {
    let mut bytes = tone("flac");
    let place = bytes.len() * 3 / 4;
    bytes[place] ^= 0xff;
    let decoded = decode(&bytes).unwrap();
    assert!(decoded.warnings[0].contains("became silence"));
    assert!(decoded.error_against_tone(20_000..22_050, 0) < 1e-4);

    // The first frame, with none before it to tell the time by.
    let mut bytes = tone("flac");
    let place = places(&bytes, &[0xff, 0xf8])[0] + 100;
    bytes[place] ^= 0xff;
    assert_keeps_time("flac", &bytes);

    let mut bytes = tone("m4a");
    let place = bytes.len() / 3;
    bytes[place..][..400].fill(0xff);
    assert_keeps_time("m4a", &bytes);
}

#[test]
fn a_damaged_block_size_adds_no_silence_to_flac() {
    for size in [[0xff; 4], [0, 16, 0, 16], [0x12, 1, 0x12, 1]] {
        let decoded = decode(&patched(tone("flac"), b"fLaC", 8, &size)).unwrap();
        assert!(decoded.sides == decode(&tone("flac")).unwrap().sides);
        assert_eq!(decoded.warnings, [""; 0]);
    }
    // In a frame's own header.
    for code in 0..16 {
        let mut bytes = tone("flac");
        let header = places(&bytes, &[0xff, 0xf8, 0x59])[2];
        bytes[header + 2] = code << 4 | 9;
        assert_eq!(decode(&bytes).unwrap().frames(), 22_050, "code {code}");
    }
}

#[test]
fn an_mp3_that_states_no_length_keeps_it_all_the_same() {
    let mut wiped = tone("bare.mp3");
    wiped[5 * MP3_FRAME_BYTES + 50..][..3 * MP3_FRAME_BYTES].fill(0);
    assert_keeps_time("bare.mp3", &wiped);
    // From 64 to 128 kbit/s, so that the frame swallows the next.
    let mut doubled = tone("bare.mp3");
    doubled[5 * MP3_FRAME_BYTES + 2] ^= 0xc0;
    assert_keeps_time("bare.mp3", &doubled);
}

#[test]
fn the_loss_of_any_ogg_page_is_told() {
    for name in ["ogg", "surround.ogg", "opus"] {
        let bytes = tone(name);
        let pages = [places(&bytes, b"OggS"), vec![bytes.len()]].concat();
        for (number, page) in pages.windows(2).enumerate().skip(2) {
            let without = [&bytes[..page[0]], &bytes[page[1]..]].concat();
            let mut flawed = bytes.clone();
            flawed[page[1] - 1] ^= 1;
            for damaged in [without, flawed] {
                let decoded = decode(&damaged).unwrap();
                assert!(!decoded.warnings.is_empty(), "{name}, page {number}");
                if number < 5 {
                    assert_keeps_time(name, &damaged);
                } else if page[1] < bytes.len() {
                    assert_eq!(decoded.frames(), decode(&bytes).unwrap().frames(), "{name}");
                }
            }
        }
    }
}

#[test]
fn webm_goes_on_from_the_next_cluster() {
    let mut bytes = tone("webm");
    let cluster = places(&bytes, b"\x1f\x43\xb6\x75")[1];
    bytes[cluster..][..20].fill(0);
    assert_keeps_time("webm", &bytes);
}

/// The header of every kind, and not only the first bytes, is worth damaging.
fn with_a_wrong_word() -> impl Strategy<Value = Vec<u8>> {
    let word = prop_oneof![any::<u32>(), 0..3u32, Just(u32::MAX), Just(1 << 31)];
    (select(&TONES[..]), any::<bool>(), 4..900usize, word).prop_map(
        |(name, at_end, depth, word)| {
            let mut bytes = tone(name);
            let at = if at_end { bytes.len() - depth } else { depth };
            bytes[at..][..4].copy_from_slice(&word.to_be_bytes());
            bytes
        },
    )
}

proptest! {
    #![proptest_config(seeded::config())]

    #[test]
    fn a_damaged_header_is_refused_or_gives_no_more_than_the_file_holds(
        bytes in seeded::damaged(uncompressed_files()),
    ) {
        match decode(&bytes) {
            Ok(decoded) => prop_assert!(decoded.frames() < bytes.len()),
            Err(error) => prop_assert!(!error.to_string().contains("gave up")),
        }
    }

    #[test]
    fn a_damaged_compressed_file_is_refused_or_ends(
        bytes in seeded::damaged(["flac", "caf", "mp3", "ogg"].map(tone).into()),
    ) {
        if let Ok(decoded) = decode(&bytes) {
            prop_assert!(decoded.frames() < 44_100);
        }
    }

    #[test]
    fn no_damaged_container_panics_or_grows_beyond_its_limit(
        bytes in prop_oneof![seeded::damaged(TONES.map(tone).into()), with_a_wrong_word()],
    ) {
        match decode(&bytes) {
            Ok(decoded) => {
                // A false clock cannot be told from a gap, which is filled for up to a minute.
                let gap = 60 * decoded.stream.sample_rate as usize;
                let most = 44_100 + if decoded.warnings.is_empty() { 0 } else { gap };
                prop_assert!(decoded.frames() < most);
            }
            Err(error) => prop_assert!(!error.to_string().contains("gave up")),
        }
    }

    #[test]
    fn a_damaged_mp3_or_ogg_is_never_shorter_without_a_warning(
        name in select(&["mp3", "bare.mp3", "aac", "ogg", "opus"][..]),
        (place, count, byte) in (any::<Index>(), 1..1500usize, any::<u8>()),
    ) {
        let mut bytes = tone(name);
        let whole = decode(&bytes).unwrap().frames();
        let at = place.index(bytes.len());
        bytes[at..].iter_mut().take(count).for_each(|old| *old = byte);
        if let Ok(decoded) = decode(&bytes) {
            prop_assert!(decoded.frames() >= whole || !decoded.warnings.is_empty());
        }
    }
}
