//! Apple's Core Audio Format.

use super::chunks::Chunks;
use super::{ByteOrder, Encoding, Header, Number, Samples};
use crate::audio_file::ReadError;
use std::fs::File;

const IS_FLOAT: u64 = 1;
const IS_LITTLE_ENDIAN: u64 = 2;
const UNKNOWN_SIZE: u64 = u64::MAX;
/// The audio chunk opens with a count of edits.
const EDIT_COUNT_BYTES: u64 = 4;

pub fn read(file: &mut File) -> Result<Header, ReadError> {
    let mut chunks = Chunks::new(file, 8, 8, ByteOrder::Big)?;
    let (mut description, mut data) = (None, None);
    while let Some(chunk) = chunks.next()? {
        match &chunk.id {
            b"desc" if description.is_none() => description = Some(chunks.fields(chunk)?),
            b"data" if data.is_none() => data = Some(chunk),
            _ => {}
        }
    }
    let description = description.ok_or(ReadError::Damaged("it has no description chunk"))?;
    let data = data.ok_or(ReadError::Damaged("its chunks lead to no audio"))?;
    let flags = description.number(12, 4)?;
    let number = match &description.array(8)? {
        b"lpcm" if flags & IS_FLOAT != 0 => Number::Float,
        b"lpcm" => Number::Signed,
        b"alaw" => Number::ALaw,
        b"ulaw" => Number::MuLaw,
        _ => return Ok(Header::default()),
    };
    let order = match flags & IS_LITTLE_ENDIAN {
        0 => ByteOrder::Big,
        _ => ByteOrder::Little,
    };
    let channels = description.number(24, 4)? as usize;
    let sample_bytes = description.number(16, 4)? as usize / channels.max(1);
    let samples = Samples {
        sample_rate: f64::from_bits(description.number(0, 8)?).round() as u32,
        channels,
        encoding: Encoding::new(number, sample_bytes, order)?,
        start_byte: data.start_byte + EDIT_COUNT_BYTES,
        claimed_bytes: (data.bytes != UNKNOWN_SIZE)
            .then(|| data.bytes.saturating_sub(EDIT_COUNT_BYTES)),
        stray_bytes: chunks.stray_bytes(),
    };
    Ok(Header {
        samples: Some(samples),
        origin: None,
    })
}
