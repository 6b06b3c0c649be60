//! Opus, through `rusty-opus`, the closest to libopus of the decoders in Rust. Its vector kernels
//! are `unsafe`. `opus-decoder` 0.1 and `ruopus` 0.1 decode without that, but turn stereo speech
//! with error correction into noise.

use crate::ReadError;
use rusty_opus::OpusDecoder;

/// Opus keeps its time at this rate, whatever went into the encoder.
pub const SAMPLE_RATE: u32 = 48_000;
/// 120 ms.
const MAX_PACKET_FRAMES: usize = 5760;

pub struct Opus {
    decoder: OpusDecoder,
    channels: usize,
    gain: f32,
    interleaved: Vec<f32>,
    pub delay_frames: u64,
}

impl Opus {
    /// From the header that Ogg calls `OpusHead`.
    pub fn new(head: &[u8]) -> Result<Self, ReadError> {
        let fields = head.strip_prefix(b"OpusHead");
        let (fields, layout) = (fields.and_then(<[u8]>::split_first_chunk::<10>))
            .ok_or(ReadError::Damaged("its decoder's settings are missing"))?;
        let number = |at: usize| [fields[at], fields[at + 1]];
        let (channels, delay, gain) = (usize::from(fields[1]), number(2), number(8));
        // The crate's decoder of several streams at once gives noise, so there must be only one:
        // in mapping family 0, or in a table of one stream whose channels are in order.
        let is_one_stream = matches!(layout, [0, ..] | [_, 1, 0, 0] | [_, 1, 1, 0, 1]);
        let decoder = OpusDecoder::new(SAMPLE_RATE as i32, channels).ok();
        Ok(Self {
            decoder: (decoder.filter(|_| is_one_stream))
                .ok_or(ReadError::UnknownEncoding("Opus other than mono or stereo"))?,
            channels,
            gain: 10f32.powf(f32::from(i16::from_le_bytes(gain)) / 256.0 / 20.0),
            interleaved: vec![0.0; MAX_PACKET_FRAMES * channels],
            delay_frames: u16::from_le_bytes(delay).into(),
        })
    }

    /// Returns whether the packet was sound.
    pub fn decode(&mut self, packet: &[u8], planes: &mut Vec<Vec<f32>>) -> bool {
        // The decoder would make up as many frames as there is room for.
        if packet.is_empty() {
            return false;
        }
        let Ok(frames) = (self.decoder).decode(packet, MAX_PACKET_FRAMES, &mut self.interleaved)
        else {
            return false;
        };
        planes.resize_with(self.channels, Vec::new);
        for (channel, plane) in planes.iter_mut().enumerate() {
            let samples = self.interleaved[channel..].iter().step_by(self.channels);
            plane.clear();
            plane.extend(samples.take(frames).map(|sample| sample * self.gain));
        }
        true
    }

    pub fn reset(&mut self) {
        if let Ok(fresh) = OpusDecoder::new(SAMPLE_RATE as i32, self.channels) {
            self.decoder = fresh;
        }
    }
}
