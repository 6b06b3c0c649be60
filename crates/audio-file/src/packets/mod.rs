//! Cuts a file into the packets that a decoder takes.

pub mod flac;
pub mod matroska;
pub mod mp4;
pub mod mpeg;
pub mod ogg;
mod padding;
pub mod plain;
pub mod probed;

use super::span::Span;
use super::{MAX_CHANNELS, NOTABLE_STRAY_BYTES, ReadError};
use std::io;
use symphonia::core::audio::Channels;
use symphonia::core::codecs::audio::{AudioCodecId, AudioCodecParameters};

/// How many uncompressed frames make a packet.
const PCM_PACKET_FRAMES: u64 = 4096;
/// No packet comes near this, and nor do a decoder's settings.
const MAX_PACKET_BYTES: u64 = 8 << 20;
const OPUS_HEADERS: [[u8; 8]; 2] = [*b"OpusHead", *b"OpusTags"];
const BROKEN_OFF: ReadError = ReadError::Damaged("it is cut short");

pub trait Packets {
    /// [`ReadError::Damaged`] means that the file stops, or stops making sense, where it should
    /// go on.
    fn next(&mut self) -> Result<Next, ReadError>;

    /// Whether a file that may start in mono is stereo anywhere. This can take a reading of it all.
    fn is_partly_stereo(&self) -> io::Result<bool> {
        Ok(false)
    }
}

pub type Opened = (Track, Box<dyn Packets>);

/// What a file says about the audio that is read from it.
#[derive(Default)]
pub struct Track {
    pub parameters: AudioCodecParameters,
    /// For a file with a clock of its own. Without one, a tick is a frame.
    pub ticks_per_second: Option<u64>,
    /// Known to be stereo somewhere, even if it starts in mono, as MPEG audio may.
    pub is_partly_stereo: bool,
    /// What comes before the sound: the encoder's delay, and whatever an edit has cut off. `None`
    /// if the file does not say.
    pub delay_ticks: Option<u64>,
    /// When the first packet is due, if that is known, so that its loss shows.
    pub first_tick: Option<i64>,
    /// How long the file says that it is, if it says.
    pub claimed_frames: Option<u64>,
    /// A length that is too loose to hold the file to, and good enough to show progress by.
    pub rough_ticks: Option<u64>,
    /// As phrases to follow the file's name.
    pub warnings: Vec<String>,
}

impl Track {
    fn new(parameters: AudioCodecParameters) -> Self {
        Self {
            parameters,
            ..Self::default()
        }
    }

    /// The first track that can be read, or else why the first of them all cannot.
    fn choose<T>(
        candidates: impl Iterator<Item = Result<(Self, T), ReadError>>,
    ) -> Result<(Self, T), ReadError> {
        let (mut chosen, mut refusal, mut count) = (None, None, 0);
        for candidate in candidates {
            // One that is damaged may not be audio at all.
            count += usize::from(!matches!(candidate, Err(ReadError::Damaged(_))));
            match candidate {
                Ok(readable) => chosen = chosen.or(Some((readable, count))),
                Err(error) => refusal = refusal.or(Some(error)),
            }
        }
        let ((mut track, rest), number) = chosen.ok_or(refusal.unwrap_or(ReadError::Empty))?;
        if count > 1 {
            let warning = format!("it has {count} audio tracks, and only track {number} was read");
            track.warnings.push(warning);
        }
        Ok((track, rest))
    }
}

pub enum Next {
    Packet(Packet),
    /// Something was lost here. It lasted about this many frames, or the next packet's time tells.
    Loss {
        frames: u64,
    },
    /// A whole packet of another sample rate, count of channels or codec than the first.
    OtherFormat {
        frames: u64,
    },
    /// These are no packets, and nothing shows whether they once were.
    Stray {
        bytes: u64,
    },
    /// Another stream follows in a chained Ogg file.
    NewTrack(Box<Track>),
    End,
}

impl Next {
    /// For bytes beside audio that is known to be whole.
    fn notable_stray(bytes: u64) -> Option<Self> {
        (bytes >= NOTABLE_STRAY_BYTES).then_some(Self::Stray { bytes })
    }

    /// For bytes where packets of about this size could have been.
    fn stray_among(packet_bytes: u64, bytes: u64) -> Option<Self> {
        (2 * bytes > packet_bytes).then_some(Self::Stray { bytes })
    }
}

#[derive(Default)]
pub struct Packet {
    pub bytes: Vec<u8>,
    /// When its first kept frame is due, so that a lost packet before it shows.
    pub start_tick: Option<i64>,
    /// How long it is before any trimming, if that is known without decoding it.
    pub frames: Option<u64>,
    pub trim_start_frames: u64,
    pub trim_end_frames: u64,
    /// The most of it that is sound, for the last packet of an MP4.
    pub kept_ticks: Option<u64>,
}

impl Packet {
    fn new(bytes: Vec<u8>) -> Self {
        Self {
            bytes,
            ..Self::default()
        }
    }

    /// Some recorders and relays repeat these among the audio, which can never start so.
    pub fn is_opus_header(&self) -> bool {
        self.bytes
            .first_chunk()
            .is_some_and(|it| OPUS_HEADERS.contains(it))
    }
}

fn parameters(
    codec: AudioCodecId,
    sample_rate: u32,
    channels: usize,
) -> Result<AudioCodecParameters, ReadError> {
    if !(1..=MAX_CHANNELS).contains(&channels) {
        return Err(ReadError::Channels(channels));
    }
    let mut parameters = AudioCodecParameters::new();
    parameters
        .for_codec(codec)
        .with_sample_rate(sample_rate)
        .with_channels(Channels::Discrete(channels as u16));
    Ok(parameters)
}

/// All of a span that should be small: a packet, or a decoder's settings.
fn read_whole(mut bytes: Span) -> Result<Vec<u8>, ReadError> {
    if bytes.len() > MAX_PACKET_BYTES {
        return Err(ReadError::Damaged("a part of it is far too large"));
    }
    Ok(bytes.read_bytes(bytes.len() as usize)?)
}
