//! Audio files in and out, a block at a time.
//!
//! Symphonia decodes every encoding. Its readers of WAV, AIFF and CAF lack RF64, RIFX and the
//! Broadcast WAV chunk, and give up on files cut short, so `header` finds the samples in those.

mod container;
mod header;
mod packets;
mod preamble;
mod quantizer;
mod reader;
mod writer;

pub use container::{OTHER_EXTENSIONS, WAV_EXTENSIONS, looks_like_audio};
pub use quantizer::{Depth, Peak};
pub use reader::Reader;
pub use writer::Writer;

use crate::files;
use std::io::{self, ErrorKind};

/// What a file that is read has in common with one that is written.
#[derive(Clone, Debug, PartialEq)]
pub struct Stream {
    pub sample_rate: u32,
    /// One or two.
    pub channels: usize,
    pub origin: Option<Origin>,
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
    #[error("it is not audio in a format that Ripieno reads (WAV, AIFF, CAF, FLAC, MP3, Ogg)")]
    UnknownFormat,
    #[error("its audio is {0}, which Ripieno cannot decode; convert it to WAV or FLAC")]
    UnknownEncoding(&'static str),
    #[error("it is damaged ({0})")]
    Damaged(&'static str),
    #[error("it holds no audio")]
    Empty,
    #[error("it has {0} channels, and Ripieno takes 1 or 2")]
    Channels(usize),
    #[error("its sample rate is {0} Hz, and Ripieno takes 8000 to 384000 Hz (8 to 384 kHz)")]
    SampleRate(u32),
    #[error("its sample rate or its number of channels changes part of the way through")]
    Inconsistent,
}

impl From<io::Error> for ReadError {
    fn from(error: io::Error) -> Self {
        match error.kind() {
            ErrorKind::UnexpectedEof => Self::Damaged("its header is cut short"),
            _ => Self::Io(error),
        }
    }
}

#[cfg(test)]
mod tests;
