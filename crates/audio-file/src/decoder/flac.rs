//! The extra handling that Symphonia's FLAC decoder needs.

use crate::span::big_endian;
use flac_codec::stream::FrameHeader;
use symphonia::core::codecs::audio::AudioCodecParameters;

/// Where the stream's description has 20 bits of sample rate, and then 3 of channels less one.
const FORMAT_BYTES: std::ops::Range<usize> = 10..13;

#[derive(Clone, Copy)]
pub struct Format {
    pub sample_rate: u32,
    channels: u8,
}

impl Format {
    /// Also gives the parameters a low rate. Symphonia calls one over 655,350 Hz damaged, though
    /// decoding does not depend on it.
    pub fn take_from(parameters: &mut AudioCodecParameters) -> Option<Self> {
        let bytes = parameters.extra_data.as_mut()?.get_mut(FORMAT_BYTES)?;
        let fields = big_endian(bytes);
        bytes[0] = 1;
        Some(Self {
            sample_rate: (fields >> 4) as u32,
            channels: (fields >> 1 & 7) as u8 + 1,
        })
    }

    /// Symphonia would play such a frame at the wrong speed, or with a channel of the one before.
    pub fn is_left_by(self, mut frame: &[u8]) -> bool {
        FrameHeader::read_subset(&mut frame).is_ok_and(|header| {
            u32::from(header.sample_rate) != self.sample_rate
                || header.channel_assignment.count() != self.channels
        })
    }
}
