//! Opus, through `rusty-opus`, the closest to libopus of the decoders in Rust. Its vector kernels
//! are `unsafe`. `opus-decoder` 0.1 and `ruopus` 0.1 decode without that, but turn stereo speech
//! with error correction into noise.

use crate::ReadError;
use rusty_opus::OpusDecoder;
use rusty_opus::repacketizer::parse_packet;

/// Opus keeps its time at this rate, whatever went into the encoder.
pub const SAMPLE_RATE: u32 = 48_000;
/// 120 ms.
const MAX_PACKET_FRAMES: usize = 5760;

pub struct Opus {
    /// Two channels are one stream or two. The crate's decoder of several at once gives noise.
    streams: Vec<Stream>,
    /// For each channel, its place among those of all the streams. With none, it is silent.
    mapping: Vec<u8>,
    gain: f32,
    pub delay_frames: u64,
}

impl Opus {
    /// From the header that Ogg calls `OpusHead`.
    pub fn new(head: &[u8]) -> Result<Self, ReadError> {
        const MISSING: ReadError = ReadError::Damaged("its decoder's settings are missing");
        let fields = head.strip_prefix(b"OpusHead");
        let (fields, layout) = (fields.and_then(<[u8]>::split_first_chunk::<10>)).ok_or(MISSING)?;
        let number = |at: usize| [fields[at], fields[at + 1]];
        let (channels, delay, gain) = (usize::from(fields[1]), number(2), number(8));
        // The mapping family, and in all but the first a table.
        let (count, stereo_count, mapping) = match layout {
            _ if !(1..=2).contains(&channels) => return Err(ReadError::MANY_OPUS_CHANNELS),
            [0, ..] => (1, u8::from(channels == 2), &[0, 1][..]),
            [1 | 2 | 255, count @ 1..=2, stereo_count, mapping @ ..] => {
                (*count, *stereo_count, mapping)
            }
            _ => return Err(ReadError::UNUSUAL_ENCODING),
        };
        let streams = (0..count).map(|index| Stream::new(1 + usize::from(index < stereo_count)));
        Ok(Self {
            streams: streams.collect::<Option<_>>().ok_or(MISSING)?,
            mapping: mapping.get(..channels).ok_or(MISSING)?.to_vec(),
            gain: 10f32.powf(f32::from(i16::from_le_bytes(gain)) / 256.0 / 20.0),
            delay_frames: u16::from_le_bytes(delay).into(),
        })
    }

    /// Returns whether the packet was sound.
    pub fn decode(&mut self, packet: &[u8], planes: &mut Vec<Vec<f32>>) -> bool {
        let Some(sides) = self.decode_streams(packet) else {
            return false;
        };
        let plane = |&place: &u8| match sides.get(usize::from(place)) {
            Some(side) => side.iter().map(|sample| sample * self.gain).collect(),
            None => vec![0.0; sides[0].len()],
        };
        *planes = self.mapping.iter().map(plane).collect();
        true
    }

    fn decode_streams(&mut self, mut packet: &[u8]) -> Option<Vec<Vec<f32>>> {
        /// The bits of a packet's first byte that count its frames. Without them it has one.
        const COUNT_BITS: u8 = 3;
        let (last, others) = self.streams.split_last_mut()?;
        let mut sides = Vec::new();
        // These state their length, in a form that the decoder does not take.
        for stream in others {
            let (kind, frames, end) = parse_packet(packet, true).ok()?;
            let alone = |(start, size)| [&[kind & !COUNT_BITS], &packet[start..][..size]].concat();
            sides.extend(stream.decode(frames.into_iter().map(alone))?);
            packet = packet.get(end..)?;
        }
        sides.extend(last.decode([packet])?);
        (sides.iter().all(|side| side.len() == sides[0].len())).then_some(sides)
    }

    pub fn reset(&mut self) {
        for stream in &mut self.streams {
            if let Some(fresh) = Stream::new(stream.channels) {
                *stream = fresh;
            }
        }
    }
}

struct Stream {
    decoder: OpusDecoder,
    channels: usize,
    interleaved: Vec<f32>,
}

impl Stream {
    fn new(channels: usize) -> Option<Self> {
        Some(Self {
            decoder: OpusDecoder::new(SAMPLE_RATE as i32, channels).ok()?,
            channels,
            interleaved: vec![0.0; MAX_PACKET_FRAMES * channels],
        })
    }

    /// A vector for each channel.
    fn decode(&mut self, packets: impl IntoIterator<Item: AsRef<[u8]>>) -> Option<Vec<Vec<f32>>> {
        let mut sides = vec![Vec::new(); self.channels];
        for packet in packets {
            // For an empty one, the decoder would make up as many frames as there is room for.
            let packet = Some(packet.as_ref()).filter(|bytes| !bytes.is_empty())?;
            let decoded = (self.decoder).decode(packet, MAX_PACKET_FRAMES, &mut self.interleaved);
            let frames = decoded.ok()?;
            for (channel, side) in sides.iter_mut().enumerate() {
                let samples = self.interleaved[channel..].iter().step_by(self.channels);
                side.extend(samples.take(frames));
            }
        }
        Some(sides)
    }
}
