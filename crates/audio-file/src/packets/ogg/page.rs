//! The header of an Ogg page.

use crate::ReadError;
use crate::span::Span;
use std::io;
use symphonia::core::checksum::Crc32;
use symphonia::core::io::Monitor;

const HEADER_BYTES: usize = 27;

pub struct Page {
    pub opens_stream: bool,
    pub closes_stream: bool,
    /// The time at its end: 0 in a header, and -1 if no packet ends in it.
    pub granule: i64,
    pub serial: u32,
    pub sequence: u32,
    /// How its packet starts, if it holds only one, as a page that names its codec does.
    pub mark: Option<[u8; 8]>,
    pub bytes: u64,
}

impl Page {
    /// Steps to the next page whose checksum is right.
    pub fn find(bytes: &mut Span) -> io::Result<Option<Self>> {
        const MAX_BYTES: usize = HEADER_BYTES + 255 + 255 * 255;
        while bytes.skip_to(b"OggS\0")? {
            if let Some(page) = Self::parse(bytes.peek(MAX_BYTES)?) {
                return Ok(Some(page));
            }
            bytes.skip(1);
        }
        Ok(None)
    }

    fn parse(bytes: &[u8]) -> Option<Self> {
        const OPENS_STREAM: u8 = 2;
        const CLOSES_STREAM: u8 = 4;
        let (header, rest) = bytes.split_first_chunk::<HEADER_BYTES>()?;
        let word = |at: usize| u32::from_le_bytes([0, 1, 2, 3].map(|byte| header[at + byte]));
        let sizes = rest.get(..header[26].into())?;
        let body_bytes = sizes.iter().map(|&size| usize::from(size)).sum::<usize>();
        let rest = rest.get(..sizes.len() + body_bytes)?;
        // A packet goes on for as long as its parts are of the greatest size.
        let is_one_packet = sizes.iter().rev().skip(1).all(|&size| size == u8::MAX);
        (checksum(&bytes[..HEADER_BYTES + rest.len()]) == word(22)).then(|| Self {
            opens_stream: header[5] & OPENS_STREAM != 0,
            closes_stream: header[5] & CLOSES_STREAM != 0,
            granule: i64::from(word(10) as i32) << 32 | i64::from(word(6)),
            serial: word(14),
            sequence: word(18),
            mark: (rest[sizes.len()..].first_chunk().copied()).filter(|_| is_one_packet),
            bytes: (HEADER_BYTES + rest.len()) as u64,
        })
    }
}

fn checksum(page: &[u8]) -> u32 {
    let mut checksum = Crc32::new(0);
    for part in [&page[..22], &[0; 4], &page[26..]] {
        checksum.process_buf_bytes(part);
    }
    checksum.crc()
}

/// Takes the page that opens an Opus stream. Symphonia passes over the mapping families 2 and 255,
/// so they become family 1, whose table is the same: only what the channels stand for differs.
pub fn admit_opus(page: &mut [u8]) -> Result<(), ReadError> {
    let head_byte = HEADER_BYTES + usize::from(page[26]);
    if let Some([channels, .., family]) = page.get_mut(head_byte + 9..head_byte + 19) {
        match (*channels, *family) {
            (3.., _) => return Err(ReadError::MANY_OPUS_CHANNELS),
            (_, 0) => {}
            (_, 1 | 2 | 255) => *family = 1,
            _ => return Err(ReadError::UNUSUAL_ENCODING),
        }
    }
    let checksum = checksum(page);
    page[22..26].copy_from_slice(&checksum.to_le_bytes());
    Ok(())
}
