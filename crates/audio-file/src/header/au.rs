//! Sun and NeXT's AU.

use super::{ByteOrder, Encoding, Header, Number, Pcm, Samples};
use crate::ReadError;
use crate::span::Span;

const UNKNOWN_SIZE: u64 = u32::MAX as u64;

pub fn read(mut bytes: Span) -> Result<Header, ReadError> {
    let start_byte = bytes.skip(4).number(4)?;
    let size = bytes.number(4)?;
    let (number, sample_bytes) = match bytes.number(4)? as usize {
        1 => (Number::MuLaw, 1),
        code @ 2..=5 => (Number::Signed, code - 1),
        6 => (Number::Float, 4),
        7 => (Number::Float, 8),
        27 => (Number::ALaw, 1),
        _ => return Err(ReadError::UnknownEncoding("compressed AU")),
    };
    let samples = Samples {
        sample_rate: bytes.number(4)? as u32,
        channels: bytes.number(4)? as usize,
        encoding: Encoding::Pcm(Pcm::new(number, sample_bytes, ByteOrder::Big)?),
        start_byte,
        claimed_bytes: (size != UNKNOWN_SIZE && size != 0).then_some(size),
    };
    let end_byte = (samples.claimed_bytes).map_or(u64::MAX, |size| start_byte + size);
    Ok(Header {
        stray_bytes: bytes.end().saturating_sub(end_byte),
        samples: Some(samples),
        ..Header::default()
    })
}
