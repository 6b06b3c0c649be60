//! Packets from a container that Symphonia detects and reads by itself.

use super::{BROKEN_OFF, Next, Packet, Packets, Track};
use crate::ReadError;
use std::io::Read;
use symphonia::core::errors::Error;
use symphonia::core::formats::{FormatReader, probe::Hint};
use symphonia::core::io::{MediaSourceStream, ReadOnlySource};

pub struct Probed {
    format: Box<dyn FormatReader>,
    pub track_id: u32,
}

pub fn open(bytes: impl Read + Send + Sync + 'static) -> Result<(Track, Probed), ReadError> {
    let (hint, probe) = (Hint::new(), symphonia::default::get_probe());
    let format = probe.probe(&hint, stream(bytes), Default::default(), Default::default())?;
    let (track, track_id) = Track::choose(format.tracks().iter().filter_map(|found| {
        let track = Track {
            claimed_frames: found.num_frames,
            ..Track::new(found.codec_params.as_ref()?.audio()?.clone())
        };
        Some(Ok((track, found.id)))
    }))?;
    Ok((track, Probed { format, track_id }))
}

/// If it could seek, Symphonia would guess at lengths, and refuse a file whose end is missing.
pub fn stream(bytes: impl Read + Send + Sync + 'static) -> MediaSourceStream<'static> {
    MediaSourceStream::new(Box::new(ReadOnlySource::new(bytes)), Default::default())
}

impl Packets for Probed {
    fn next(&mut self) -> Result<Next, ReadError> {
        loop {
            return match self.format.next_packet() {
                Ok(Some(packet)) if packet.track_id != self.track_id => continue,
                Ok(Some(packet)) => Ok(Next::Packet(Packet {
                    start_tick: (packet.pts.get()).checked_add_unsigned(packet.trim_start.get()),
                    frames: Some(packet.block_dur().get()),
                    trim_start_frames: packet.trim_start.get(),
                    trim_end_frames: packet.trim_end.get(),
                    ..Packet::new(packet.data.into())
                })),
                Ok(None) => Ok(Next::End),
                Err(Error::IoError(error)) => Err(error.into()),
                Err(_) => Err(BROKEN_OFF),
            };
        }
    }
}
