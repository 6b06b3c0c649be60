//! Apple's Core Audio Format, uncompressed, in Apple Lossless or in AAC.

use super::chunks::{Chunks, Dialect, Fields};
use super::{ByteOrder, Encoding, Header, Number, Pcm, Samples};
use crate::ReadError;
use std::fs::File;
use symphonia::core::codecs::audio::well_known::{CODEC_ID_AAC, CODEC_ID_ALAC};

const IS_FLOAT: u64 = 1;
const IS_LITTLE_ENDIAN: u64 = 2;
const UNKNOWN_SIZE: u64 = u64::MAX;
/// The audio chunk opens with a count of edits.
const EDIT_COUNT_BYTES: u64 = 4;

pub fn read(file: &mut File) -> Result<Header, ReadError> {
    let mut chunks = Chunks::new(file, Dialect::Caf)?;
    let (mut description, mut data, mut cookie, mut table) = (None, None, None, None);
    while let Some(chunk) = chunks.next()? {
        match &chunk.id {
            b"desc" => description = description.or(Some(chunk)),
            b"data" => data = data.or(Some(chunk)),
            b"kuki" => cookie = Some(chunk),
            b"pakt" => table = Some(chunk),
            _ => {}
        }
    }
    let description = description.ok_or(ReadError::Damaged("it has no description chunk"))?;
    let description = chunks.fields(description)?;
    let data = data.ok_or(ReadError::Damaged("its chunks lead to no audio"))?;
    let channels = description.number(24, 4)? as usize;
    let tabled = |codec| match cookie.zip(table) {
        Some((cookie, table)) => Ok(Encoding::Tabled {
            codec,
            cookie: cookie.range(),
            table: table.range(),
        }),
        None => Err(ReadError::Damaged("it has no table of packets")),
    };
    let encoding = match &description.array(8)? {
        b"alac" => tabled(CODEC_ID_ALAC)?,
        b"aac " => tabled(CODEC_ID_AAC)?,
        b"ac-3" | b"ec-3" => return Err(ReadError::DOLBY_DIGITAL),
        b"samr" => return Err(ReadError::UnknownEncoding("AMR")),
        name => Encoding::Pcm(read_pcm(name, &description, channels)?),
    };
    let samples = Samples {
        sample_rate: f64::from_bits(description.number(0, 8)?).round() as u32,
        channels,
        encoding,
        start_byte: data.start_byte + EDIT_COUNT_BYTES,
        claimed_bytes: (data.bytes != UNKNOWN_SIZE)
            .then(|| data.bytes.saturating_sub(EDIT_COUNT_BYTES)),
    };
    Ok(Header {
        samples: Some(samples),
        stray_bytes: chunks.stray_bytes(),
        ..Header::default()
    })
}

fn read_pcm(name: &[u8; 4], description: &Fields, channels: usize) -> Result<Pcm, ReadError> {
    let flags = description.number(12, 4)?;
    let number = match name {
        b"lpcm" if flags & IS_FLOAT != 0 => Number::Float,
        b"lpcm" => Number::Signed,
        b"alaw" => Number::ALaw,
        b"ulaw" => Number::MuLaw,
        _ => return Err(ReadError::UnknownEncoding("compressed CAF")),
    };
    let order = match flags & IS_LITTLE_ENDIAN {
        0 => ByteOrder::Big,
        _ => ByteOrder::Little,
    };
    let frame_bytes = description.number(16, 4)? as usize;
    Pcm::new(number, frame_bytes / channels.max(1), order)
}
