//! Which files are recordings, by their names or their first bytes.

use super::ReadError;
use super::container::Container;
use super::span::Span;
use std::path::Path;

pub const WAV_EXTENSIONS: &[&str] = &["wav", "wave", "bwf", "rf64"];

/// For a file dialog.
pub const READ_EXTENSIONS: &[&str] = &[
    "3gp", "aac", "aif", "aifc", "aiff", "au", "bwf", "caf", "flac", "m4a", "m4b", "m4r", "m4v",
    "mka", "mkv", "mov", "mp1", "mp2", "mp3", "mp4", "oga", "ogg", "opus", "qta", "rf64", "snd",
    "w64", "wav", "wave", "weba", "webm",
];

/// Recordings that may not be readable, and must not go missing from a folder without a word.
const OTHER_EXTENSIONS: &[&str] = &[
    "3g2", "3ga", "ac3", "amr", "ape", "asf", "avi", "awb", "dff", "dsf", "dss", "dts", "dv",
    "eac3", "ec3", "flv", "gsm", "m2ts", "m4p", "mpc", "mpeg", "mpg", "mts", "mxf", "ogv", "ra",
    "rm", "rx2", "sd2", "shn", "spx", "tak", "ts", "tta", "vob", "voc", "wma", "wmv", "wv",
];

/// Beside WAV's, those of [`Kind::Essential`]. Scripts rest on this list, so it never grows.
const ESSENTIAL_EXTENSIONS: &[&str] = &[
    "aac", "aif", "aifc", "aiff", "caf", "flac", "m4a", "mp3", "oga", "ogg", "opus", "w64", "wma",
    "wv",
];

/// How much a recording that is found in a folder counts.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Kind {
    /// The folder is not done without it.
    Essential,
    /// Such as a video beside the tracks. A script that was written for release 1.0, which left
    /// these alone, must keep its exit status and the names of its outputs.
    Extra,
}

impl Kind {
    /// `None` if neither the name nor the contents say that this is a recording.
    pub fn of(path: &Path) -> Option<Self> {
        if files::has_extension(path, WAV_EXTENSIONS)
            || files::has_extension(path, ESSENTIAL_EXTENSIONS)
        {
            return Some(Self::Essential);
        }
        let bytes = files::open(path).and_then(Span::whole);
        match (bytes.map_err(ReadError::Io)).and_then(|mut bytes| Container::of(&mut bytes, path)) {
            Ok(
                Container::Au
                | Container::OtherMpeg
                | Container::Adts
                | Container::Mp4
                | Container::Matroska,
            )
            | Err(ReadError::UnknownEncoding(_)) => Some(Self::Extra),
            Ok(_) => Some(Self::Essential),
            Err(_) => has_media_extension(path).then_some(Self::Extra),
        }
    }
}

pub fn has_media_extension(path: &Path) -> bool {
    files::has_extension(path, READ_EXTENSIONS) || files::has_extension(path, OTHER_EXTENSIONS)
}
