//! A request to stop is heard in the middle of any long reading.

use super::samples::{TONES, data, format, tone, wav};
use crate::{ReadError, Reader};
use std::cell::Cell;

thread_local! {
    static QUESTIONS_LEFT: Cell<u32> = const { Cell::new(0) };
}

/// Asks to stop after the reader has gone to the disk this many times.
fn open(file: &tempfile::NamedTempFile, readings: u32) -> Result<Reader, ReadError> {
    QUESTIONS_LEFT.set(readings);
    Reader::open_until(file.path(), || {
        QUESTIONS_LEFT.replace(QUESTIONS_LEFT.get().saturating_sub(1)) == 0
    })
}

fn on_disk(bytes: &[u8]) -> tempfile::NamedTempFile {
    let file = tempfile::NamedTempFile::new().unwrap();
    std::fs::write(&file, bytes).unwrap();
    file
}

#[test]
fn the_searches_that_opening_takes_can_be_stopped() {
    let mut padded = format(1, 1, 48_000, 32);
    padded[14] = 24;
    let mono = tone("mono.mp3");
    let long_mono = mono.repeat((2 << 20) / mono.len());
    for bytes in [wav(&padded, &data(&vec![0; 2 << 20])), long_mono] {
        let file = on_disk(&bytes);
        assert!(open(&file, u32::MAX).is_ok());
        let message = open(&file, 20).err().unwrap().to_string();
        assert_eq!(message, "it was interrupted");
    }
}

#[test]
fn every_format_comes_to_an_end_wherever_it_is_stopped() {
    let count_blocks = |reader: Result<Reader, ReadError>| {
        reader.map_or(0, |mut reader| {
            std::iter::from_fn(|| reader.next_block().ok()?.map(drop)).count()
        })
    };
    for name in TONES {
        let file = on_disk(&tone(name));
        let whole = count_blocks(open(&file, u32::MAX));
        let needed = u32::MAX - QUESTIONS_LEFT.get();
        assert_eq!(count_blocks(open(&file, 0)), 0, "{name}");
        for readings in 1..needed {
            assert!(count_blocks(open(&file, readings)) <= whole, "{name}");
        }
    }
}
