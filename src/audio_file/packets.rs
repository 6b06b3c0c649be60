//! Cuts a file into the packets that a decoder takes.

use super::ReadError;
use super::container::Container;
use super::header::Samples;
use std::fs::File;
use std::io::{ErrorKind, Read, Seek, SeekFrom, Take};
use symphonia::core::audio::Channels;
use symphonia::core::codecs::audio::AudioCodecParameters;
use symphonia::core::errors::Error;
use symphonia::core::formats::{FormatReader, TrackType, probe::Hint};
use symphonia::core::io::{MediaSource, MediaSourceStream, ReadOnlySource};
use symphonia::core::packet::Packet;
use symphonia::core::units::{Duration, Timestamp};

const PCM_PACKET_FRAMES: u64 = 4096;

pub(super) struct Packets {
    source: Source,
    pub(super) parameters: AudioCodecParameters,
    /// How long the file says that it is, if it says.
    pub(super) claimed_frames: Option<u64>,
}

enum Source {
    Uncompressed {
        bytes: Take<File>,
        frame_bytes: u64,
    },
    Compressed {
        format: Box<dyn FormatReader>,
        track_id: u32,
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
    pub(super) fn uncompressed(mut file: File, samples: &Samples) -> Result<Self, ReadError> {
        let channels = u16::try_from(samples.channels)
            .ok()
            .filter(|&count| count > 0);
        let channels = channels.ok_or(ReadError::Channels(samples.channels))?;
        let frame_bytes = (samples.encoding.sample_bytes * samples.channels) as u64;
        let mut parameters = AudioCodecParameters::new();
        parameters
            .for_codec(samples.encoding.codec)
            .with_sample_rate(samples.sample_rate)
            .with_channels(Channels::Discrete(channels));
        file.seek(SeekFrom::Start(samples.start_byte))?;
        let bytes = file.take(samples.claimed_bytes.unwrap_or(u64::MAX));
        Ok(Self {
            source: Source::Uncompressed { bytes, frame_bytes },
            parameters,
            claimed_frames: samples.claimed_bytes.map(|bytes| bytes / frame_bytes),
        })
    }

    pub(super) fn compressed(mut file: File, container: Container) -> Result<Self, ReadError> {
        file.rewind()?;
        // Where it can seek, Symphonia guesses an MP3's length from the first frames, and drops
        // whatever lies beyond its guess.
        let source: Box<dyn MediaSource> = match container {
            Container::Mpeg => Box::new(ReadOnlySource::new(file)),
            _ => Box::new(file),
        };
        let stream = MediaSourceStream::new(source, Default::default());
        let format = symphonia::default::get_probe()
            .probe(&Hint::new(), stream, Default::default(), Default::default())
            .map_err(|error| match (error, container) {
                (Error::Unsupported(_), Container::Mpeg) => ReadError::UnknownFormat,
                (error, _) => error.into(),
            })?;
        let (track_id, parameters, claimed_frames) = audio_track(format.as_ref())?;
        Ok(Self {
            source: Source::Compressed { format, track_id },
            parameters,
            claimed_frames,
        })
    }

    pub(super) fn next(&mut self) -> Result<Next, ReadError> {
        match &mut self.source {
            Source::Uncompressed { bytes, frame_bytes } => {
                let wanted = PCM_PACKET_FRAMES * *frame_bytes;
                let mut data = Vec::with_capacity(wanted as usize);
                bytes.take(wanted).read_to_end(&mut data)?;
                Ok(match data.len() as u64 / *frame_bytes {
                    0 => Next::End,
                    frames => {
                        Next::Packet(Packet::new(0, Timestamp::ZERO, Duration::new(frames), data))
                    }
                })
            }
            Source::Compressed { format, track_id } => loop {
                return match format.next_packet() {
                    Ok(Some(packet)) if packet.track_id != *track_id => continue,
                    Ok(Some(packet)) => Ok(Next::Packet(packet)),
                    Ok(None) => Ok(Next::End),
                    Err(Error::ResetRequired) => {
                        (*track_id, self.parameters, _) = audio_track(format.as_ref())?;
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

fn audio_track(
    format: &dyn FormatReader,
) -> Result<(u32, AudioCodecParameters, Option<u64>), ReadError> {
    let track = format.default_track(TrackType::Audio);
    let track = track.ok_or(ReadError::Empty)?;
    let parameters = track.codec_params.as_ref().and_then(|codec| codec.audio());
    let parameters = parameters.ok_or(ReadError::Empty)?.clone();
    Ok((track.id, parameters, track.num_frames))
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
