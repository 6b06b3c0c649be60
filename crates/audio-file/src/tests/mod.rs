mod damage;
mod flac;
mod markers;
mod mpeg;
mod padding;
mod phones;
mod reading;
mod samples;
mod stopping;
mod streams;
mod unread;
mod writing;

use super::{ReadError, Reader, Stream};
use samples::tone;
use std::f64::consts::TAU;
use std::fs;
use std::ops::Range;
use test_kit::meters::{difference, peak};

#[derive(Debug)]
struct Decoded {
    stream: Stream,
    /// One for each channel.
    sides: Vec<Vec<f32>>,
    warnings: Vec<String>,
}

impl Decoded {
    fn frames(&self) -> usize {
        self.sides[0].len()
    }

    /// The largest difference from what was encoded in `tests/audio`, whose first `cut_frames` are
    /// not expected.
    fn error_against_tone(&self, frames: Range<usize>, cut_frames: isize) -> f32 {
        let rate = f64::from(self.stream.sample_rate);
        let errors = self.sides.iter().zip([440.0, 660.0]).map(|(side, hz)| {
            let exact = |frame| 0.5 * (TAU * hz * (frame as f64 + cut_frames as f64) / rate).sin();
            let exact: Vec<_> = frames.clone().map(|frame| exact(frame) as f32).collect();
            peak(&difference(&side[frames.clone()], &exact))
        });
        errors.fold(0.0, f32::max)
    }
}

fn decode(bytes: &[u8]) -> Result<Decoded, ReadError> {
    let file = tempfile::NamedTempFile::new().unwrap();
    fs::write(&file, bytes).unwrap();
    let mut reader = Reader::open(file.path())?;
    let mut sides = vec![Vec::new(); reader.stream().channels];
    while let Some(planes) = reader.next_block()? {
        (sides.iter_mut().zip(planes)).for_each(|(side, plane)| side.extend(plane));
    }
    Ok(Decoded {
        stream: reader.stream().clone(),
        sides,
        warnings: reader.warnings(),
    })
}

#[track_caller]
fn assert_reads_as(name: &str, bytes: &[u8]) {
    let decoded = decode(bytes).unwrap();
    assert_eq!(decoded.warnings, [""; 0], "{name}");
    assert!(
        decoded.sides == decode(&tone(name)).unwrap().sides,
        "{name}"
    );
}

/// The file gets one warning, which has these words and does not blame damage.
#[track_caller]
fn decode_with_warning(bytes: &[u8], words: &str) -> Decoded {
    let decoded = decode(bytes).unwrap();
    let is_right = |it: &str| it.contains(words) && !it.contains("damaged");
    let warnings = &decoded.warnings;
    assert!(
        matches!(&warnings[..], [one] if is_right(one)),
        "{words}: {warnings:?}"
    );
    decoded
}

/// Where each occurrence of `mark` starts.
fn places(bytes: &[u8], mark: &[u8]) -> Vec<usize> {
    (0..bytes.len())
        .filter(|&at| bytes[at..].starts_with(mark))
        .collect()
}

/// With `new` written `offset` bytes after where `mark` first occurs.
fn patched(mut bytes: Vec<u8>, mark: &[u8], offset: usize, new: &[u8]) -> Vec<u8> {
    let at = places(&bytes, mark)[0] + offset;
    bytes[at..][..new.len()].copy_from_slice(new);
    bytes
}
