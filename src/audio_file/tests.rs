use super::*;
use crate::seeded;
use proptest::prelude::*;
use std::f64::consts::TAU;
use std::fs;
use std::path::Path;

/// Four samples that 8 bits hold exactly, and then the same in 16.
const SAMPLES: [f32; 4] = [0.5, -0.25, -1.0, 0.0];
const LITTLE_16: [u8; 8] = [0, 0x40, 0, 0xe0, 0, 0x80, 0, 0];
const BIG_16: [u8; 8] = [0x40, 0, 0xe0, 0, 0x80, 0, 0, 0];

#[derive(Debug)]
struct Decoded {
    stream: Stream,
    sides: [Vec<f32>; 2],
    warnings: Vec<String>,
}

fn decode(bytes: &[u8]) -> Result<Decoded, ReadError> {
    let file = tempfile::NamedTempFile::new().unwrap();
    fs::write(&file, bytes).unwrap();
    let mut reader = Reader::open(file.path())?;
    let mut sides = [Vec::new(), Vec::new()];
    let mut block = [[0.0; 1000]; 2];
    loop {
        let [left, right] = &mut block;
        let frames = reader.read(left, right)?;
        for (side, block) in sides.iter_mut().zip(&block) {
            side.extend(&block[..frames]);
        }
        if frames < 1000 {
            let (stream, warnings) = (reader.stream().clone(), reader.warnings());
            return Ok(Decoded {
                stream,
                sides,
                warnings,
            });
        }
    }
}

fn little(id: &[u8], size: u32, contents: &[u8]) -> Vec<u8> {
    [id, &size.to_le_bytes(), contents].concat()
}

fn big(id: &[u8], contents: &[u8]) -> Vec<u8> {
    [id, &(contents.len() as u32).to_be_bytes(), contents].concat()
}

fn format(tag: u16, channels: u16, rate: u32, bits: u16) -> Vec<u8> {
    let frame_bytes = channels.wrapping_mul(bits.div_ceil(8));
    let words = [
        tag,
        channels,
        rate as u16,
        (rate >> 16) as u16,
        0,
        0,
        frame_bytes,
        bits,
    ];
    words.map(u16::to_le_bytes).concat()
}

fn wav(format: &[u8], rest: &[u8]) -> Vec<u8> {
    [
        b"RIFF\0\0\0\0WAVE",
        &little(b"fmt ", format.len() as u32, format)[..],
        rest,
    ]
    .concat()
}

fn data(contents: &[u8]) -> Vec<u8> {
    little(b"data", contents.len() as u32, contents)
}

fn rf64(data_bytes: u64) -> Vec<u8> {
    let sizes = [0, data_bytes, 0].map(u64::to_le_bytes).concat();
    let format = little(b"fmt ", 16, &format(1, 1, 48_000, 16));
    let data = little(b"data", u32::MAX, &LITTLE_16);
    [
        &b"RF64\xff\xff\xff\xffWAVE"[..],
        &little(b"ds64", 24, &sizes),
        &format,
        &data,
        b"iXML\0\0\0\0",
    ]
    .concat()
}

fn aiff(form: &[u8], encoding: &[u8], samples: &[u8]) -> Vec<u8> {
    let common = [
        b"\0\x01\0\0\0\x04\0\x10\x40\x0e\xbb\x80\0\0\0\0\0\0",
        encoding,
    ]
    .concat();
    let sound = [b"\0\0\0\x02\0\0\0\0--", samples].concat();
    [
        b"FORM\0\0\0\0",
        form,
        &big(b"SSND", &sound),
        &big(b"COMM", &common),
    ]
    .concat()
}

fn caf(data_size: i64) -> Vec<u8> {
    let description = [0, 2, 1, 1, 16].map(u32::to_be_bytes).concat();
    let opening = [
        &b"caff\0\x01\0\0desc"[..],
        &32u64.to_be_bytes(),
        &48_000f64.to_be_bytes(),
    ]
    .concat();
    [
        &opening[..],
        b"lpcm",
        &description,
        b"data",
        &data_size.to_be_bytes(),
        &[0; 4],
        &BIG_16,
    ]
    .concat()
}

fn wave64() -> Vec<u8> {
    let chunk = |id: &[u8], contents: &[u8]| {
        let mut chunk = [
            id,
            &[0; 12],
            &(24 + contents.len() as u64).to_le_bytes(),
            contents,
        ]
        .concat();
        chunk.resize(chunk.len().next_multiple_of(8), 0);
        chunk
    };
    let opening = b"riff\x2e\x91\xcf\x11\xa5\xd6\x28\xdb".to_vec();
    let format = chunk(b"fmt ", &format(1, 1, 48_000, 16));
    [
        opening,
        vec![0; 28],
        format,
        chunk(b"junk", b"odd"),
        chunk(b"data", &LITTLE_16),
    ]
    .concat()
}

/// Each holds `SAMPLES`, in one channel at 48 kHz.
fn uncompressed_files() -> Vec<Vec<u8>> {
    let plain = format(1, 1, 48_000, 16);
    let samples = data(&LITTLE_16);
    let extensible = [
        &format(0xfffe, 1, 48_000, 32)[..],
        &[22, 0, 32, 0, 4, 0, 0, 0, 3],
        &[0; 15],
    ]
    .concat();
    let big_format = b"\0\x01\0\x01\0\0\xbb\x80\0\0\0\0\0\x02\0\x10";
    let widened = |zeros: usize| -> Vec<u8> {
        LITTLE_16
            .chunks(2)
            .flat_map(|pair| [&[0; 2][..zeros], pair].concat())
            .collect()
    };
    vec![
        wav(&plain, &samples),
        wav(&format(1, 1, 48_000, 8), &data(&[0xc0, 0x60, 0, 0x80])),
        wav(&format(1, 1, 48_000, 20), &data(&widened(1))),
        wav(&format(1, 1, 48_000, 32), &data(&widened(2))),
        wav(
            &format(3, 1, 48_000, 64),
            &data(&SAMPLES.map(|x| f64::from(x).to_le_bytes()).concat()),
        ),
        wav(&extensible, &data(&SAMPLES.map(f32::to_le_bytes).concat())),
        // A chunk of odd size, with its pad and without.
        wav(
            &plain,
            &[&little(b"iXML", 3, b"odd\0")[..], &samples].concat(),
        ),
        wav(
            &plain,
            &[&little(b"iXML", 3, b"odd")[..], &samples].concat(),
        ),
        wav(&plain, &[&samples[..], &little(b"LIST", 2, b"..")].concat()),
        // Lengths that were never filled in.
        wav(&plain, &little(b"data", u32::MAX, &LITTLE_16)),
        wav(&plain, &little(b"data", 0x7fff_f000, &LITTLE_16)),
        wav(&plain, &little(b"data", 0, &LITTLE_16)),
        [
            &b"RIFX\0\0\0\0WAVE"[..],
            &big(b"fmt ", big_format),
            &big(b"data", &BIG_16),
        ]
        .concat(),
        rf64(8),
        wave64(),
        aiff(b"AIFF", b"", &BIG_16),
        aiff(b"AIFC", b"sowt", &LITTLE_16),
        aiff(b"AIFC", b"FL32", &SAMPLES.map(f32::to_be_bytes).concat()),
        caf(12),
        caf(-1),
    ]
}

fn tone(extension: &str) -> Vec<u8> {
    let folder = Path::new(env!("CARGO_MANIFEST_DIR")).join("tests/audio");
    fs::read(folder.join("tone").with_extension(extension)).unwrap()
}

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

fn broadcast_stream(channels: usize) -> Stream {
    let origin = Origin {
        text: [b'x'; Origin::TEXT_BYTES],
        start_frame: 5 << 32 | 7,
    };
    Stream {
        sample_rate: 96_000,
        channels,
        origin: Some(origin),
    }
}

fn written(samples: &[f32], channels: usize, depth: Depth) -> (Vec<u8>, Peak) {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("out.wav");
    let mut writer = Writer::create(&path, broadcast_stream(channels), depth).unwrap();
    writer.write(samples, samples).unwrap();
    let (file, peak) = writer.finish().unwrap();
    file.commit(false).unwrap();
    (fs::read(path).unwrap(), peak)
}

#[test]
fn what_is_written_reads_back_here_and_in_another_reader() {
    let samples = [0.1, -0.7, 0.999];
    for (depth, step) in [
        (Depth::Integer16, 3.1e-5),
        (Depth::Integer24, 1.2e-7),
        (Depth::Float32, 0.0),
    ] {
        for channels in [1, 2] {
            let (bytes, _) = written(&samples, channels, depth);
            assert_eq!(bytes[4..8], (bytes.len() as u32 - 8).to_le_bytes());
            assert_eq!(hound::WavReader::new(&bytes[..]).unwrap().duration(), 3);
            let decoded = decode(&bytes).unwrap();
            assert_eq!(decoded.stream, broadcast_stream(channels));
            for (read, sample) in decoded.sides[channels - 1].iter().zip(samples) {
                assert!((read - sample).abs() <= 1.5 * step);
            }
        }
    }
}

#[test]
fn dither_keeps_a_level_under_one_step_and_adds_a_quarter_step_of_power() {
    for level in [0.0, 0.3] {
        let (bytes, _) = written(&[level / 32_768.0; 50_000], 1, Depth::Integer16);
        let [steps, _] = decode(&bytes).unwrap().sides;
        let errors = steps.iter().map(|sample| sample * 32_768.0 - level);
        let mean = errors.clone().sum::<f32>() / 50_000.0;
        let power = errors.map(|error| error * error).sum::<f32>() / 50_000.0;
        assert!(
            mean.abs() < 0.01 && (power - 0.25).abs() < 0.01,
            "{mean} {power}"
        );
    }
}

#[test]
fn integers_clip_and_count_it_and_floats_do_not() {
    let (bytes, peak) = written(&[2.0, -1.5, 0.5], 1, Depth::Integer24);
    assert_eq!((peak.level, peak.clipped_samples), (2.0, 2));
    assert_eq!(
        decode(&bytes).unwrap().sides[0][..2],
        [1.0 - 0.5f32.powi(23), -1.0]
    );
    assert_eq!(written(&[2.0], 1, Depth::Float32).1.clipped_samples, 0);
}

#[test]
fn past_4_gib_the_header_becomes_rf64_in_the_same_room() {
    let header = |frames| writer::header(&broadcast_stream(2), Depth::Float32, frames);
    let (small, large) = (header((1 << 29) - 100), header(96_000 * 7200));
    assert_eq!((&small[..4], &large[..4]), (&b"RIFF"[..], &b"RF64"[..]));
    assert_eq!(small.len(), large.len());
    let decoded = decode(&[large, vec![0; 8]].concat()).unwrap();
    assert!(decoded.warnings[0].contains("of the 7200.000 s"));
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
