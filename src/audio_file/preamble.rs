//! Steps over the tags and pictures before the audio of an MP3 or a FLAC file. Symphonia would hold
//! them all in memory, and refuse the audio over a flaw in one of them.

use super::ReadError;
use std::fs::File;
use std::io::{Read, Seek};

/// What Symphonia reads in place of all that was skipped.
#[derive(Default)]
pub(super) struct Preamble {
    pub(super) bytes: Vec<u8>,
    /// The numbers of the frames do not tell their times.
    pub(super) is_untimed: bool,
}

impl Preamble {
    /// Leaves the file where its audio starts.
    pub(super) fn skip(file: &mut File) -> Result<Self, ReadError> {
        file.rewind()?;
        loop {
            match peek::<10>(file)? {
                [b'I', b'D', b'3', _, _, flags, size @ ..] => {
                    const HAS_FOOTER: u8 = 0x10;
                    let bytes = size
                        .iter()
                        .fold(0, |bytes, &byte| bytes << 7 | i64::from(byte & 0x7f));
                    file.seek_relative(bytes + if flags & HAS_FOOTER == 0 { 10 } else { 20 })?;
                }
                [b'f', b'L', b'a', b'C', ..] => return Self::skip_flac_blocks(file),
                _ => return Ok(Self::default()),
            }
        }
    }

    fn skip_flac_blocks(file: &mut File) -> Result<Self, ReadError> {
        const IS_LAST: u8 = 0x80;
        const FIXED_BLOCK_SYNC: [u8; 2] = [0xff, 0xf8];
        // The marker, and the first block, which describes the stream.
        let mut bytes = peek::<42>(file)?;
        file.seek_relative(4)?;
        loop {
            let [kind, high, middle, low] = peek(file)?;
            file.seek_relative(4 + i64::from(u32::from_be_bytes([0, high, middle, low])))?;
            if kind & IS_LAST != 0 {
                break;
            }
        }
        bytes[4] |= IS_LAST;
        // Some old encoders mark their blocks as fixed in size, and yet give a least size that is
        // not the greatest. Symphonia would find no frame at all.
        let is_untimed = peek(file)? == FIXED_BLOCK_SYNC && bytes[8..10] != bytes[10..12];
        if is_untimed {
            bytes.copy_within(10..12, 8);
        }
        Ok(Self {
            bytes: bytes.into(),
            is_untimed,
        })
    }
}

fn peek<const COUNT: usize>(file: &mut File) -> Result<[u8; COUNT], ReadError> {
    let mut bytes = [0; COUNT];
    file.read_exact(&mut bytes)?;
    file.seek_relative(-(COUNT as i64))?;
    Ok(bytes)
}
