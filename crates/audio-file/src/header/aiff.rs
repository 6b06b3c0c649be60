//! AIFF, and AIFC with its named encodings.

use super::ByteOrder::{self, Big, Little};
use super::chunks::{Chunks, Dialect, Fields};
use super::{Encoding, Header, Number, Pcm, Samples};
use crate::ReadError;
use std::fs::File;

pub fn read(file: &mut File) -> Result<Header, ReadError> {
    let mut chunks = Chunks::new(file, Dialect::Iff(Big))?;
    let names_encoding = &chunks.fields_at(8, 4)?.array(0)? == b"AIFC";
    let (mut common, mut sound) = (None, None);
    while let Some(chunk) = chunks.next()? {
        match &chunk.id {
            b"COMM" if common.is_none() => common = Some(chunks.fields(chunk)?),
            b"SSND" if sound.is_none() => {
                // An offset and a block size come first, and then as many bytes as the offset says.
                let skipped = 8 + chunks.fields_at(chunk.start_byte, 4)?.number(0, 4)?;
                let bytes = chunks.audio_bytes(chunk)?;
                let bytes = bytes.map(|bytes| bytes.saturating_sub(skipped));
                sound = Some((chunk.start_byte + skipped, bytes));
            }
            _ => {}
        }
    }
    let common = common.ok_or(ReadError::Damaged("it has no COMM chunk"))?;
    let (start_byte, sound_bytes) =
        sound.ok_or(ReadError::Damaged("its chunks lead to no audio"))?;
    let name = if names_encoding {
        common.array(18)?
    } else {
        *b"NONE"
    };
    let pcm = read_pcm(name, common.number(6, 2)? as usize, Big)?;
    let pcm = pcm.ok_or(ReadError::UnknownEncoding("compressed AIFC"))?;
    let channels = common.number(0, 2)? as usize;
    // The count of frames leaves out any padding at the end of the sound.
    let counted_bytes = common.number(2, 4)? * (channels * pcm.sample_bytes) as u64;
    let samples = Samples {
        sample_rate: read_sample_rate(&common)?,
        channels,
        encoding: Encoding::Pcm(pcm),
        start_byte,
        claimed_bytes: sound_bytes.map(|bytes| match counted_bytes {
            0 => bytes,
            _ => bytes.min(counted_bytes),
        }),
    };
    let uncounted_bytes = sound_bytes.unwrap_or(0) - samples.claimed_bytes.unwrap_or(0);
    Ok(Header {
        samples: Some(samples),
        stray_bytes: chunks.stray_bytes() + uncounted_bytes,
        ..Header::default()
    })
}

/// QuickTime has the same names, and may state the `order` apart. `None` if the audio is compressed.
pub fn read_pcm(
    mut name: [u8; 4],
    bits: usize,
    order: ByteOrder,
) -> Result<Option<Pcm>, ReadError> {
    name.make_ascii_lowercase();
    let (number, sample_bytes, order) = match &name {
        b"none" | b"twos" => (Number::Signed, bits.div_ceil(8), Big),
        b"sowt" => (Number::Signed, bits.div_ceil(8), Little),
        b"raw " => (Number::Unsigned, 1, Big),
        b"in24" => (Number::Signed, 3, order),
        b"42ni" | b"42n1" => (Number::Signed, 3, Little),
        b"in32" => (Number::Signed, 4, order),
        b"23ni" => (Number::Signed, 4, Little),
        b"fl32" => (Number::Float, 4, order),
        b"fl64" => (Number::Float, 8, order),
        b"alaw" => (Number::ALaw, 1, Big),
        b"ulaw" => (Number::MuLaw, 1, Big),
        _ => return Ok(None),
    };
    Pcm::new(number, sample_bytes, order).map(Some)
}

/// An 80-bit float: a sign, 15 bits of exponent, and 64 of mantissa with its leading one.
fn read_sample_rate(common: &Fields) -> Result<u32, ReadError> {
    const EXPONENT_BIAS: i32 = 16_383 + 63;
    let exponent = common.number(8, 2)? as i32 - EXPONENT_BIAS;
    Ok((common.number(10, 8)? as f64 * 2f64.powi(exponent)).round() as u32)
}
