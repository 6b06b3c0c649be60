//! Cuts a file into the packets that a decoder takes.

use super::ReadError;
use super::container::Container;
use super::header::{Encoding, Samples};
use super::preamble::Preamble;
use std::fs::File;
use std::io::{self, Cursor, ErrorKind, Read, Seek, SeekFrom, Take};
use std::vec;
use symphonia::core::audio::Channels;
use symphonia::core::codecs::audio::{AudioCodecParameters, well_known::CODEC_ID_ALAC};
use symphonia::core::errors::Error;
use symphonia::core::formats::{FormatReader, Track, TrackType, probe::Hint};
use symphonia::core::io::{MediaSourceStream, ReadOnlySource};
use symphonia::core::packet::Packet;
use symphonia::core::units::{Duration, Timestamp};

/// For uncompressed samples, and also what Apple Lossless uses.
const PACKET_FRAMES: u64 = 4096;

pub(super) struct Packets {
    source: Source,
    pub(super) parameters: AudioCodecParameters,
    /// How long the file says that it is, if it says.
    pub(super) claimed_frames: Option<u64>,
    /// Whether each packet knows its time, so that a lost one shows.
    pub(super) is_timed: bool,
}

enum Source {
    Pcm {
        bytes: Take<File>,
        frame_bytes: u64,
    },
    Alac {
        bytes: Take<File>,
        packet_sizes: vec::IntoIter<u8>,
    },
    Symphonia {
        format: Box<dyn FormatReader>,
        track: Box<Track>,
    },
}

pub(super) enum Next {
    Packet(Packet),
    /// Another stream follows in a chained Ogg file, and has its own parameters.
    NewStream,
    End,
    /// The file stops, or stops making sense, where it should go on.
    BrokenOff,
}

impl Packets {
    /// For samples that a header has been read for.
    pub(super) fn at(mut file: File, samples: Samples) -> Result<Self, ReadError> {
        let channels = u16::try_from(samples.channels)
            .ok()
            .filter(|&count| count > 0);
        let channels = channels.ok_or(ReadError::Channels(samples.channels))?;
        let mut parameters = AudioCodecParameters::new();
        parameters
            .with_sample_rate(samples.sample_rate)
            .with_channels(Channels::Discrete(channels));
        file.seek(SeekFrom::Start(samples.start_byte))?;
        let bytes = file.take(samples.claimed_bytes.unwrap_or(u64::MAX));
        let (source, claimed_frames) = match samples.encoding {
            Encoding::Pcm(pcm) => {
                parameters.for_codec(pcm.codec);
                let frame_bytes = (pcm.sample_bytes * samples.channels) as u64;
                let frames = samples.claimed_bytes.map(|bytes| bytes / frame_bytes);
                (Source::Pcm { bytes, frame_bytes }, frames)
            }
            Encoding::Alac {
                cookie,
                packet_sizes,
            } => {
                parameters
                    .for_codec(CODEC_ID_ALAC)
                    .with_extra_data(cookie.into());
                let packet_sizes = packet_sizes.into_iter();
                (
                    Source::Alac {
                        bytes,
                        packet_sizes,
                    },
                    None,
                )
            }
        };
        Ok(Self {
            source,
            parameters,
            claimed_frames,
            is_timed: false,
        })
    }

    /// For a file that Symphonia finds its own way through.
    pub(super) fn probe(mut file: File, container: Container) -> Result<Self, ReadError> {
        let Preamble { bytes, is_untimed } = Preamble::skip(&mut file)?;
        // If it could seek, it would guess an MP3's length and drop what lies beyond its guess,
        // and refuse an Ogg file whose end is missing.
        let source = ReadOnlySource::new(Cursor::new(bytes).chain(file));
        let stream = MediaSourceStream::new(Box::new(source), Default::default());
        let format = symphonia::default::get_probe()
            .probe(&Hint::new(), stream, Default::default(), Default::default())
            .map_err(|error| match (error, container) {
                (Error::Unsupported(_), Container::Mpeg) => ReadError::UnknownFormat,
                (error, _) => error.into(),
            })?;
        let (track, parameters) = audio_track(format.as_ref())?;
        Ok(Self {
            claimed_frames: track.num_frames,
            is_timed: !is_untimed,
            source: Source::Symphonia { format, track },
            parameters,
        })
    }

    pub(super) fn next(&mut self) -> Result<Next, ReadError> {
        let untimed = |frames, data| {
            Next::Packet(Packet::new(0, Timestamp::ZERO, Duration::new(frames), data))
        };
        match &mut self.source {
            Source::Pcm { bytes, frame_bytes } => {
                let data = read_up_to(bytes, PACKET_FRAMES * *frame_bytes)?;
                Ok(match data.len() as u64 / *frame_bytes {
                    0 => Next::End,
                    frames => untimed(frames, data),
                })
            }
            Source::Alac {
                bytes,
                packet_sizes,
            } => {
                let size = next_packet_size(packet_sizes);
                let data = read_up_to(bytes, size)?;
                Ok(match data.len() as u64 {
                    _ if size == 0 => Next::End,
                    found if found < size => Next::BrokenOff,
                    _ => untimed(PACKET_FRAMES, data),
                })
            }
            Source::Symphonia { format, track } => loop {
                return match format.next_packet() {
                    Ok(Some(packet)) if packet.track_id != track.id => continue,
                    Ok(Some(packet)) => Ok(Next::Packet(keep_if_past_padding(packet, track))),
                    Ok(None) => Ok(Next::End),
                    Err(Error::ResetRequired) => {
                        (*track, self.parameters) = audio_track(format.as_ref())?;
                        Ok(Next::NewStream)
                    }
                    Err(Error::IoError(error)) if error.kind() != ErrorKind::UnexpectedEof => {
                        Err(error.into())
                    }
                    Err(_) => Ok(Next::BrokenOff),
                };
            },
        }
    }
}

fn read_up_to(bytes: &mut impl Read, count: u64) -> io::Result<Vec<u8>> {
    let mut data = Vec::with_capacity(count as usize);
    bytes.take(count).read_to_end(&mut data)?;
    Ok(data)
}

/// Seven bits a byte, with the top bit set on all but the last. Three bytes make 2 MiB, which no
/// packet comes near. Zero after the last packet.
fn next_packet_size(table: &mut impl Iterator<Item = u8>) -> u64 {
    let mut size = 0;
    for byte in table.take(3) {
        size = size << 7 | u64::from(byte & 0x7f);
        if byte < 0x80 {
            break;
        }
    }
    size
}

/// MP3s that were joined give the length of the first alone, and Symphonia marks all that follows
/// as padding.
fn keep_if_past_padding(mut packet: Packet, track: &Track) -> Packet {
    if let (Some(frames), Some(padding)) = (track.num_frames, track.padding)
        && u64::try_from(packet.pts.get()).is_ok_and(|start| start >= frames + u64::from(padding))
    {
        packet.dur = packet.block_dur();
        packet.trim_end = Duration::ZERO;
    }
    packet
}

fn audio_track(format: &dyn FormatReader) -> Result<(Box<Track>, AudioCodecParameters), ReadError> {
    let track = format
        .default_track(TrackType::Audio)
        .ok_or(ReadError::Empty)?;
    let parameters = track.codec_params.as_ref().and_then(|codec| codec.audio());
    Ok((
        Box::new(track.clone()),
        parameters.ok_or(ReadError::Empty)?.clone(),
    ))
}

impl From<Error> for ReadError {
    fn from(error: Error) -> Self {
        match error {
            Error::IoError(error) => error.into(),
            Error::DecodeError(cause) | Error::LimitError(cause) => Self::Damaged(cause),
            _ => Self::UnknownEncoding("in an unusual encoding"),
        }
    }
}
