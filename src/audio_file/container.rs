//! Tells what a file is from its first bytes, whatever it is called.

use super::ReadError;
use crate::files;
use std::fs::File;
use std::io::{Read, Seek};
use std::path::Path;

pub const WAV_EXTENSIONS: &[&str] = &["wav", "wave", "bwf", "rf64"];
/// Some of these cannot be read. In a folder they get a message, so that none goes missing.
pub const OTHER_EXTENSIONS: &[&str] = &[
    "aac", "aif", "aifc", "aiff", "caf", "flac", "m4a", "mp3", "oga", "ogg", "opus", "w64", "wma",
    "wv",
];

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Container {
    Wav,
    Aiff,
    Caf,
    Flac,
    Ogg,
    /// An MP3, or anything else that starts with a tag.
    Mpeg,
}

impl Container {
    /// Leaves the file at its start.
    pub(super) fn of(file: &mut File, path: &Path) -> Result<Self, ReadError> {
        let mut start = Vec::new();
        file.take(12).read_to_end(&mut start)?;
        file.rewind()?;
        let word = |at: usize| start.get(at..at + 4).unwrap_or_default();
        match (word(0), word(8)) {
            _ if start.is_empty() => Err(ReadError::Empty),
            (b"RIFF" | b"RIFX" | b"RF64" | b"BW64", b"WAVE") => Ok(Self::Wav),
            (b"riff", [0xa5, 0xd6, 0x28, 0xdb]) => Ok(Self::Wav),
            (b"FORM", b"AIFF" | b"AIFC") => Ok(Self::Aiff),
            (b"caff", _) if word(4).starts_with(&[0, 1]) => Ok(Self::Caf),
            (b"fLaC", _) => Ok(Self::Flac),
            (b"OggS", _) => Ok(Self::Ogg),
            ([b'I', b'D', b'3', 2..=4], _) => Ok(Self::Mpeg),
            // The sync word of a frame of layer III.
            ([0xff, second, ..], _) if second & 0xe6 == 0xe2 => Ok(Self::Mpeg),
            _ if word(4) == b"ftyp" => Err(ReadError::UnknownEncoding("in an MP4 or M4A file")),
            // An MP3 may start with junk. Searching any file for frames would find false ones.
            _ if files::has_extension(path, &["mp3"]) => Ok(Self::Mpeg),
            _ => Err(ReadError::UnknownFormat),
        }
    }
}

/// Whether the name or the contents say that this is audio.
pub fn looks_like_audio(path: &Path) -> bool {
    files::has_extension(path, WAV_EXTENSIONS)
        || files::has_extension(path, OTHER_EXTENSIONS)
        || files::open(path).is_ok_and(|mut file| Container::of(&mut file, path).is_ok())
}
