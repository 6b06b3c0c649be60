//! The audio of a file whose header has been read: uncompressed, or in the packets of a CAF file.

use super::padding::{self, Alignment};
use super::{BROKEN_OFF, Next, Opened, PCM_PACKET_FRAMES, Packet, Packets, Track};
use super::{mp4, mpeg, parameters, read_whole};
use crate::ReadError;
use crate::header::{Encoding, Padding, Samples};
use crate::span::Span;
use symphonia::core::codecs::audio::well_known::CODEC_ID_AAC;

pub fn open(file: &Span, samples: Samples) -> Result<Opened, ReadError> {
    let mut bytes = file.part(samples.start_byte..u64::MAX);
    let bytes = bytes.split_off(samples.claimed_bytes.unwrap_or(u64::MAX));
    let track = |codec| parameters(codec, samples.sample_rate, samples.channels).map(Track::new);
    match samples.encoding {
        Encoding::Pcm(pcm) => {
            let mut track = track(pcm.codec)?;
            let frame_bytes = (pcm.sample_bytes * samples.channels) as u64;
            track.claimed_frames = samples.claimed_bytes.map(|bytes| bytes / frame_bytes);
            let mut high_padding = None;
            if let Some(padding) = pcm.padding {
                let alignment = Alignment::find(bytes.clone(), padding)?;
                track.warnings.extend(alignment.warning(padding));
                high_padding = (alignment == Alignment::Low).then_some(padding);
            }
            let packets = Uncompressed {
                bytes,
                frame_bytes,
                high_padding,
            };
            Ok((track, Box::new(packets)))
        }
        Encoding::Mpeg => mpeg::open(bytes, mpeg::Codec::Mpeg),
        Encoding::Tabled {
            codec,
            cookie,
            table,
        } => {
            let (mut track, mut cookie) = (track(codec)?, file.part(cookie));
            let mut sizes = file.part(table);
            // After the counts of packets and of frames.
            track.delay_ticks = Some(sizes.skip(16).number(4)?);
            let padding_frames = sizes.number(4)?;
            if codec == CODEC_ID_AAC {
                cookie = mp4::read_descriptor(cookie)?.1;
            }
            track.parameters.with_extra_data(read_whole(cookie)?.into());
            let packets = Tabled {
                bytes,
                sizes,
                // The last packet of Apple Lossless knows its own length.
                padding_frames: if codec == CODEC_ID_AAC {
                    padding_frames
                } else {
                    0
                },
            };
            Ok((track, Box::new(packets)))
        }
    }
}

struct Uncompressed {
    bytes: Span,
    frame_bytes: u64,
    /// Padding that lies above the samples, where the decoder expects it below.
    high_padding: Option<Padding>,
}

impl Packets for Uncompressed {
    fn next(&mut self) -> Result<Next, ReadError> {
        let frames = PCM_PACKET_FRAMES.min(self.bytes.len() / self.frame_bytes);
        if frames == 0 {
            return Ok(Next::End);
        }
        let mut bytes = (self.bytes).read_bytes((frames * self.frame_bytes) as usize)?;
        if let Some(padding) = self.high_padding {
            padding::align_high(&mut bytes, padding);
        }
        Ok(Next::Packet(Packet::new(bytes)))
    }
}

struct Tabled {
    bytes: Span,
    sizes: Span,
    padding_frames: u64,
}

impl Packets for Tabled {
    fn next(&mut self) -> Result<Next, ReadError> {
        // Three bytes make 2 MiB, which no packet comes near.
        let size = mp4::read_septets(&mut self.sizes, 3).unwrap_or(0);
        if size == 0 {
            return (self.bytes.is_empty().then_some(Next::End)).ok_or(BROKEN_OFF);
        }
        let mut packet = Packet::new(self.bytes.read_bytes(size as usize)?);
        if self.bytes.is_empty() {
            packet.trim_end_frames = self.padding_frames;
        }
        Ok(Next::Packet(packet))
    }
}
