//! The headers of MPEG audio and ADTS frames.

use crate::span::big_endian;

/// Enough for the header of either kind.
pub const HEADER_BYTES: usize = 7;
/// A frame of ADTS may hold up to four packets, and nearly always holds one.
pub const AAC_PACKET_FRAMES: u64 = 1024;

#[derive(Clone, Copy, PartialEq)]
pub enum Codec {
    /// Layer I, II or III.
    Mpeg,
    Aac,
}

/// What all the frames of a stream have in common.
#[derive(Clone, Copy, PartialEq)]
pub enum Form {
    Mpeg {
        layer: usize,
        sample_rate: u32,
    },
    /// The decoder's settings, as an `AudioSpecificConfig`.
    Aac([u8; 2]),
}

#[derive(Clone, Copy)]
pub struct Header {
    pub form: Form,
    /// MPEG audio may change between mono and stereo at any frame.
    pub is_stereo: bool,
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
            Self::Mpeg => mpeg_header(field)?,
            Self::Aac => adts_header(field)?,
        };
        (header.bytes > header.payload_byte).then_some(header)
    }
}

/// `field` gives some bits by their place and their count.
fn mpeg_header(field: impl Fn(u32, u32) -> usize) -> Option<Header> {
    const MONO: usize = 3;
    #[rustfmt::skip]
    const RATES_KBPS: [[usize; 14]; 5] = [
        [32, 64, 96, 128, 160, 192, 224, 256, 288, 320, 352, 384, 416, 448], // MPEG-1, Layer I
        [32, 48, 56, 64, 80, 96, 112, 128, 160, 192, 224, 256, 320, 384],    // Layer II
        [32, 40, 48, 56, 64, 80, 96, 112, 128, 160, 192, 224, 256, 320],     // Layer III
        [32, 48, 56, 64, 80, 96, 112, 128, 144, 160, 176, 192, 224, 256],    // MPEG-2, Layer I
        [8, 16, 24, 32, 40, 48, 56, 64, 80, 96, 112, 128, 144, 160],         // Layers II and III
    ];
    let layer = 4 - field(13, 2);
    let (row, frames, divisor) = match (field(0, 11), field(11, 2), layer) {
        (0x7ff, 3, 1) => (0, 384, 1),
        (0x7ff, 3, 2) => (1, 1152, 1),
        (0x7ff, 3, 3) => (2, 1152, 1),
        (0x7ff, 2, 1) => (3, 384, 2),
        (0x7ff, 2, 2) => (4, 1152, 2),
        (0x7ff, 2, 3) => (4, 576, 2),
        (0x7ff, 0, 3) => (4, 576, 4),
        _ => return None,
    };
    let kbps = RATES_KBPS[row].get(field(16, 4).checked_sub(1)?)?;
    let sample_rate = [44_100, 48_000, 32_000].get(field(20, 2))? / divisor;
    let slot_bytes = if layer == 1 { 4 } else { 1 };
    Some(Header {
        form: Form::Mpeg {
            layer,
            sample_rate: sample_rate as u32,
        },
        is_stereo: field(24, 2) != MONO,
        frames: frames as u64,
        payload_byte: 0,
        bytes: (frames * 125 * kbps / sample_rate / slot_bytes + field(22, 1)) * slot_bytes,
    })
}

fn adts_header(field: impl Fn(u32, u32) -> usize) -> Option<Header> {
    let settings = (field(16, 2) + 1) << 11 | field(18, 4) << 7 | field(23, 3) << 3;
    let has_checksum = field(15, 1) == 0;
    (field(0, 12) == 0xfff && field(13, 2) == 0).then_some(Header {
        form: Form::Aac((settings as u16).to_be_bytes()),
        is_stereo: field(23, 3) == 2,
        frames: AAC_PACKET_FRAMES * (1 + field(54, 2) as u64),
        payload_byte: if has_checksum { 9 } else { 7 },
        bytes: field(30, 13),
    })
}
