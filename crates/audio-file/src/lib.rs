//! Audio files in and out, a block at a time.
//!
//! `container` tells what a file is, `packets` cuts it up, `decoder` turns packets into samples,
//! and `reader` keeps those in time by the `clock` and notes their `faults`. Every codec is a
//! crate's. Symphonia's readers and decoders are used where they suffice; each of the others says
//! what it is there for.
//!
//! This crate is a part of Ripieno, and its API is not promised.

mod clock;
mod container;
mod decoder;
mod faults;
mod header;
mod ixml;
mod kind;
mod packets;
mod reader;
mod span;
mod tags;
mod writer;

pub use kind::{Kind, READ_EXTENSIONS, WAV_EXTENSIONS, has_media_extension};
pub use reader::Reader;
pub use writer::{Depth, Format, Peak, Writer};

use std::io::{self, ErrorKind};

/// Those that the engine plays at.
pub const SAMPLE_RATES_HZ: std::ops::RangeInclusive<u32> = 8_000..=768_000;

/// More than any recorder has, and few enough that a block of them all is small.
const MAX_CHANNELS: usize = 256;
/// Tags and padding around whole audio are smaller. More may be audio that was not read.
const NOTABLE_STRAY_BYTES: u64 = 16 * 1024;

/// Asked often during long work. Once it has returned true, it must go on doing so.
pub type ShouldStop = fn() -> bool;

/// What a file that is read has in common with one that is written.
#[derive(Clone, Debug, PartialEq)]
pub struct Stream {
    pub sample_rate: u32,
    /// One or two in a file that is written.
    pub channels: usize,
    pub annotations: Annotations,
}

/// What a WAV file says about its sound that stays true when the sound is changed.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Annotations {
    pub origin: Option<Origin>,
    /// Markers, regions, loops, tempo and root note: the ID and contents of each chunk, as stored.
    /// They count in frames, and every frame keeps its place.
    pub markers: Vec<([u8; 4], Vec<u8>)>,
    pub ixml: Option<Vec<u8>>,
}

/// The part of a Broadcast WAV chunk that stays true when the sound is changed.
#[derive(Clone, Debug, PartialEq)]
pub struct Origin {
    /// The description, the originator and its reference, the date and the time, as stored.
    pub text: [u8; Self::TEXT_BYTES],
    /// The time reference: where on the timeline the first frame belongs.
    pub start_frame: u64,
}

impl Origin {
    pub const TEXT_BYTES: usize = 338;
}

/// Why a file cannot be read, as a phrase that can follow its name.
#[derive(Debug, thiserror::Error)]
pub enum ReadError {
    #[error("{}", files::describe(.0))]
    Io(io::Error),
    #[error(
        "it is not audio in a format that Ripieno reads (WAV, AIFF, CAF, AU, FLAC, MP3, MP2, AAC, \
         Ogg, MP4, MOV, WebM)"
    )]
    UnknownFormat,
    #[error("its audio is {0}, which Ripieno cannot decode; convert it to WAV or FLAC")]
    UnknownEncoding(&'static str),
    #[error("it is damaged ({0})")]
    Damaged(&'static str),
    #[error("it holds no audio")]
    Empty,
    #[error("it has {0} channels, and Ripieno reads 1 to {MAX_CHANNELS}")]
    Channels(usize),
    #[error(
        "its sample rate is {0} Hz, and Ripieno takes {low} to {high} Hz",
        low = SAMPLE_RATES_HZ.start(),
        high = SAMPLE_RATES_HZ.end()
    )]
    SampleRate(u32),
    #[error("its sample rate or its number of channels changes part of the way through")]
    Inconsistent,
}

impl ReadError {
    const UNUSUAL_ENCODING: Self = Self::UnknownEncoding("in an unusual encoding");
    const DOLBY_DIGITAL: Self = Self::UnknownEncoding("Dolby Digital");
    const MANY_OPUS_CHANNELS: Self = Self::UnknownEncoding("Opus other than mono or stereo");
    const RARE_AAC: Self = Self::UnknownEncoding("a rare kind of AAC");
}

impl From<io::Error> for ReadError {
    fn from(error: io::Error) -> Self {
        match error.kind() {
            ErrorKind::UnexpectedEof => Self::Damaged("its header is cut short"),
            _ => Self::Io(error),
        }
    }
}

impl From<symphonia::core::errors::Error> for ReadError {
    fn from(error: symphonia::core::errors::Error) -> Self {
        use symphonia::core::errors::Error;
        match error {
            Error::IoError(error) => error.into(),
            Error::DecodeError(cause) | Error::LimitError(cause) => Self::Damaged(cause),
            _ => Self::UNUSUAL_ENCODING,
        }
    }
}

#[cfg(test)]
mod tests;
