//! Finds the samples in a WAV, AIFF or CAF file. No size that the file gives is trusted with memory.

pub mod aiff;
pub mod caf;
mod chunks;
pub mod wav;

use super::{Origin, ReadError};
use symphonia::core::codecs::audio::{AudioCodecId, well_known as codecs};

#[derive(Default)]
pub struct Header {
    /// `None` if Symphonia is to find them.
    pub samples: Option<Samples>,
    pub origin: Option<Origin>,
    /// How much at the end of the file belongs to no chunk.
    pub stray_bytes: u64,
}

pub struct Samples {
    pub sample_rate: u32,
    pub channels: usize,
    pub encoding: Encoding,
    pub start_byte: u64,
    /// `None` in a stream that runs to the end of the file.
    pub claimed_bytes: Option<u64>,
}

#[derive(Clone, Copy, PartialEq)]
pub enum ByteOrder {
    Little,
    Big,
}

#[derive(Clone, Copy)]
enum Number {
    Signed,
    Unsigned,
    Float,
    ALaw,
    MuLaw,
}

pub enum Encoding {
    Pcm(Pcm),
    Alac {
        /// The decoder's settings.
        cookie: Vec<u8>,
        /// As they are stored, in a varying number of bytes each.
        packet_sizes: Vec<u8>,
    },
}

pub struct Pcm {
    pub codec: AudioCodecId,
    pub sample_bytes: usize,
}

impl Pcm {
    /// Samples of 12 or 20 bits sit at the top of their bytes, and read as the wider kind.
    fn new(number: Number, sample_bytes: usize, order: ByteOrder) -> Result<Self, ReadError> {
        let [little, big] = match (number, sample_bytes) {
            (Number::Unsigned, 1) => [codecs::CODEC_ID_PCM_U8; 2],
            (Number::Signed, 1) => [codecs::CODEC_ID_PCM_S8; 2],
            (Number::Signed, 2) => [codecs::CODEC_ID_PCM_S16LE, codecs::CODEC_ID_PCM_S16BE],
            (Number::Signed, 3) => [codecs::CODEC_ID_PCM_S24LE, codecs::CODEC_ID_PCM_S24BE],
            (Number::Signed, 4) => [codecs::CODEC_ID_PCM_S32LE, codecs::CODEC_ID_PCM_S32BE],
            (Number::Float, 4) => [codecs::CODEC_ID_PCM_F32LE, codecs::CODEC_ID_PCM_F32BE],
            (Number::Float, 8) => [codecs::CODEC_ID_PCM_F64LE, codecs::CODEC_ID_PCM_F64BE],
            (Number::ALaw, 1) => [codecs::CODEC_ID_PCM_ALAW; 2],
            (Number::MuLaw, 1) => [codecs::CODEC_ID_PCM_MULAW; 2],
            _ => return Err(ReadError::UnknownEncoding("of an unusual bit depth")),
        };
        let codec = match order {
            ByteOrder::Little => little,
            ByteOrder::Big => big,
        };
        Ok(Self {
            codec,
            sample_bytes,
        })
    }
}
