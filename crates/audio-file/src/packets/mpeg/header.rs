//! The headers of MP3 and ADTS frames.

use crate::span::big_endian;

/// Enough for the header of either kind.
pub const HEADER_BYTES: usize = 7;

#[derive(Clone, Copy, PartialEq)]
pub enum Codec {
    Mp3,
    Aac,
}

/// What all the frames of a stream have in common.
#[derive(Clone, Copy, PartialEq)]
pub enum Form {
    Mp3 {
        sample_rate: u32,
        channels: usize,
    },
    /// The decoder's settings, as an `AudioSpecificConfig`.
    Aac([u8; 2]),
}

#[derive(Clone, Copy)]
pub struct Header {
    pub form: Form,
    pub frames: u64,
    /// Where the part that the decoder takes starts.
    pub payload_byte: usize,
    pub bytes: usize,
}

impl Codec {
    pub fn header(self, bytes: &[u8]) -> Option<Header> {
        let bits = big_endian(bytes.get(..HEADER_BYTES)?);
        let field = |first: u32, count: u32| (bits >> (56 - first - count)) as usize % (1 << count);
        let header = match self {
            Self::Mp3 => mp3_header(field)?,
            Self::Aac => adts_header(field)?,
        };
        (header.bytes > header.payload_byte).then_some(header)
    }
}

/// `field` gives some bits by their place and their count.
fn mp3_header(field: impl Fn(u32, u32) -> usize) -> Option<Header> {
    const LAYER_3: usize = 1;
    const MPEG_1_KBPS: [usize; 14] = [
        32, 40, 48, 56, 64, 80, 96, 112, 128, 160, 192, 224, 256, 320,
    ];
    const MPEG_2_KBPS: [usize; 14] = [8, 16, 24, 32, 40, 48, 56, 64, 80, 96, 112, 128, 144, 160];
    let (rates_kbps, frames, divisor) = match (field(0, 11), field(11, 2), field(13, 2)) {
        (0x7ff, 3, LAYER_3) => (MPEG_1_KBPS, 1152, 1),
        (0x7ff, 2, LAYER_3) => (MPEG_2_KBPS, 576, 2),
        (0x7ff, 0, LAYER_3) => (MPEG_2_KBPS, 576, 4),
        _ => return None,
    };
    let kbps = rates_kbps.get(field(16, 4).checked_sub(1)?)?;
    let sample_rate = [44_100, 48_000, 32_000].get(field(20, 2))? / divisor;
    Some(Header {
        form: Form::Mp3 {
            sample_rate: sample_rate as u32,
            channels: if field(24, 2) == 3 { 1 } else { 2 },
        },
        frames: frames as u64,
        payload_byte: 0,
        bytes: frames * 125 * kbps / sample_rate + field(22, 1),
    })
}

fn adts_header(field: impl Fn(u32, u32) -> usize) -> Option<Header> {
    let settings = (field(16, 2) + 1) << 11 | field(18, 4) << 7 | field(23, 3) << 3;
    let has_checksum = field(15, 1) == 0;
    (field(0, 12) == 0xfff && field(13, 2) == 0).then_some(Header {
        form: Form::Aac((settings as u16).to_be_bytes()),
        frames: 1024,
        payload_byte: if has_checksum { 9 } else { 7 },
        bytes: field(30, 13),
    })
}
