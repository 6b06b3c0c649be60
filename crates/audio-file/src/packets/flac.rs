//! Hands Symphonia a FLAC file's frames and nothing else. It would hold tags and pictures in
//! memory, refuse the audio over a flaw in one, and take a tag at the end for part of the last frame.

use super::{Opened, probed};
use crate::span::{Span, big_endian};
use crate::{ReadError, tags};
use std::io::{Cursor, Read};
use symphonia::core::checksum::Crc8Ccitt;
use symphonia::core::io::Monitor;

const IS_LAST_BLOCK: u8 = 0x80;
/// The marker, and the first block, which describes the stream.
const OPENING_BYTES: usize = 42;
const MAX_FRAME_HEADER_BYTES: usize = 16;

pub fn open(mut bytes: Span) -> Result<Opened, ReadError> {
    let mut opening = bytes.clone().read_bytes(OPENING_BYTES)?;
    opening[4] |= IS_LAST_BLOCK;
    bytes.skip(4);
    loop {
        let (kind, size) = (bytes.number(1)? as u8, bytes.number(3)?);
        bytes.skip(size);
        if kind & IS_LAST_BLOCK != 0 {
            break;
        }
    }
    // A frame's time is its number times the size of a block. The opening states the least and the
    // greatest size with no checksum, and some old encoders state them wrongly.
    if let Some(frames) = fixed_block_frames(bytes.peek(MAX_FRAME_HEADER_BYTES)?) {
        opening[8..12].copy_from_slice([frames.to_be_bytes(); 2].as_flattened());
    }
    let frames = tags::without_trailing(bytes)?;
    let (mut track, packets) = probed::open(Cursor::new(opening).chain(frames))?;
    track.has_exact_clock = true;
    // A stream of unknown length may have been joined in its middle.
    track.first_tick = track.claimed_frames.map(|_| 0);
    Ok((track, Box::new(packets)))
}

/// The size that a sound header of frame 0 gives, in a stream whose blocks are all of one size.
fn fixed_block_frames(header: &[u8]) -> Option<u16> {
    const LEAST_BLOCK_FRAMES: u64 = 16;
    let [0xff, 0xf8, codes, _, 0, rest @ ..] = header else {
        return None;
    };
    let (frames, size_bytes) = match codes >> 4 {
        1 => (192, 0),
        code @ 2..=5 => (144 << code, 0),
        6 => (big_endian(rest.get(..1)?) + 1, 1),
        7 => (big_endian(rest.get(..2)?) + 1, 2),
        code => (1 << code, 0),
    };
    let rate_bytes = match codes & 0xf {
        12 => 1,
        13 | 14 => 2,
        _ => 0,
    };
    let mut checksum = Crc8Ccitt::new(0);
    checksum.process_buf_bytes(header.get(..6 + size_bytes + rate_bytes)?);
    // Only a file of one frame has a first block under the least size.
    (u16::try_from(frames.max(LEAST_BLOCK_FRAMES)).ok()).filter(|_| checksum.crc() == 0)
}
