//! EBML: the nested elements, each with an ID and a size, that a Matroska file is made of.

use crate::ReadError;
use crate::span::Span;

pub mod id {
    pub const SEGMENT: u32 = 0x1853_8067;
    pub const INFO: u32 = 0x1549_a966;
    pub const TIMESTAMP_SCALE: u32 = 0x2a_d7b1;
    pub const DURATION: u32 = 0x4489;
    pub const TRACKS: u32 = 0x1654_ae6b;
    pub const TRACK_ENTRY: u32 = 0xae;
    pub const TRACK_NUMBER: u32 = 0xd7;
    pub const CODEC_ID: u32 = 0x86;
    pub const CODEC_PRIVATE: u32 = 0x63a2;
    pub const CODEC_DELAY: u32 = 0x56aa;
    pub const CONTENT_ENCODINGS: u32 = 0x6d80;
    pub const AUDIO: u32 = 0xe1;
    pub const SAMPLING_FREQUENCY: u32 = 0xb5;
    pub const CHANNELS: u32 = 0x9f;
    pub const BIT_DEPTH: u32 = 0x6264;
    pub const CLUSTER: u32 = 0x1f43_b675;
    pub const TIMESTAMP: u32 = 0xe7;
    pub const SIMPLE_BLOCK: u32 = 0xa3;
    pub const BLOCK_GROUP: u32 = 0xa0;
    pub const BLOCK: u32 = 0xa1;
    pub const DISCARD_PADDING: u32 = 0x75a2;
    /// All else that may lie in or between clusters, so that anything other is damage.
    pub const SOUNDLESS: [u32; 12] = [
        0xec,        // Void
        0xbf,        // CRC-32
        0xa7,        // Position
        0xab,        // PrevSize
        0x5854,      // SilentTracks
        0x114d_9b74, // SeekHead
        0x1c53_bb6b, // Cues
        0x1254_c367, // Tags
        0x1043_a770, // Chapters
        0x1941_a469, // Attachments
        INFO,
        TRACKS,
    ];
}

const FLAWED: ReadError = ReadError::Damaged("its elements do not fit together");

pub struct Element {
    pub id: u32,
    /// `None` if the writer did not know.
    pub bytes: Option<u64>,
}

impl Element {
    /// Stops before the contents.
    pub fn read(bytes: &mut Span) -> Result<Self, ReadError> {
        let (id, most) = read_varying(bytes)?;
        // An ID is known with the bit that marks its width.
        let id = u32::try_from(id + most + 1).map_err(|_| FLAWED)?;
        let (size, unknown) = read_varying(bytes)?;
        Ok(Self {
            id,
            bytes: (size != unknown).then_some(size),
        })
    }

    pub fn contents(&self, bytes: &mut Span) -> Result<Span, ReadError> {
        let size = self.bytes.filter(|&size| size <= bytes.len());
        Ok(bytes.split_off(size.ok_or(FLAWED)?))
    }
}

/// A number whose leading zeros give its width, and the greatest number of that width.
pub fn read_varying(bytes: &mut Span) -> Result<(u64, u64), ReadError> {
    let first = bytes.peek(1)?.first().filter(|&&byte| byte != 0);
    let width = first.ok_or(FLAWED)?.leading_zeros() as usize + 1;
    let most = (1 << (7 * width)) - 1;
    Ok((bytes.number(width)? & most, most))
}

/// The contents of the next element with this ID.
pub fn next_child(parent: &mut Span, id: u32) -> Result<Option<Span>, ReadError> {
    while !parent.is_empty() {
        let element = Element::read(parent)?;
        let contents = element.contents(parent)?;
        if element.id == id {
            return Ok(Some(contents));
        }
    }
    Ok(None)
}

pub fn child(parent: &Span, id: u32) -> Result<Option<Span>, ReadError> {
    next_child(&mut parent.clone(), id)
}

pub fn unsigned(mut contents: Span) -> Result<u64, ReadError> {
    Ok(contents.number(contents.len().min(8) as usize)?)
}

pub fn number(parent: &Span, id: u32) -> Result<Option<u64>, ReadError> {
    child(parent, id)?.map(unsigned).transpose()
}

pub fn float(parent: &Span, id: u32) -> Result<Option<f64>, ReadError> {
    let read = |contents: Span| match contents.len() {
        4 => Ok(f32::from_bits(unsigned(contents)? as u32).into()),
        _ => unsigned(contents).map(f64::from_bits),
    };
    child(parent, id)?.map(read).transpose()
}
