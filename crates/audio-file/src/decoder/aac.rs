//! Reads an AAC stream's configuration, so that the error can name a variant that Symphonia cannot
//! decode. Symphonia rejects HE-AAC, so it is given the configuration of that stream's AAC-LC core.

use crate::ReadError;
use symphonia::core::audio::layouts::{CHANNEL_LAYOUT_MONO, CHANNEL_LAYOUT_STEREO};
use symphonia::core::codecs::audio::AudioCodecParameters;
use symphonia::core::codecs::audio::well_known::CODEC_ID_AAC;
use symphonia::core::io::{BitReaderLtr, ReadBitsLtr};

/// The transform overlaps by one packet, so no encoder has less, and taking it out loses no sound.
pub const LEAST_DELAY_FRAMES: u64 = 1024;
pub const HIGH_EFFICIENCY: &str = "it is HE-AAC, of which Ripieno decodes only the core, at half \
                                   the sample rate; convert it to WAV to keep its top octave";

const LOW_COMPLEXITY: u32 = 2;
const BAND_REPLICATION: u32 = 5;
const PARAMETRIC_STEREO: u32 = 29;

pub struct Core {
    pub parameters: AudioCodecParameters,
    pub is_high_efficiency: bool,
}

impl Core {
    /// From an `AudioSpecificConfig`, and the rate that the container gives.
    pub fn read(settings: &[u8], stated_rate: Option<u32>) -> Result<Self, ReadError> {
        const EXTENSION_MARK: u32 = 0x2b7;
        let mut bits = BitReaderLtr::new(settings);
        let mut object_type = bits.read_bits_leq32(5)?;
        let sample_rate = read_sample_rate(&mut bits)?;
        let layout = bits.read_bits_leq32(4)?;
        let is_wrapped = matches!(object_type, BAND_REPLICATION | PARAMETRIC_STEREO);
        if is_wrapped {
            read_sample_rate(&mut bits)?;
            object_type = bits.read_bits_leq32(5)?;
        }
        // Three flags follow, for a shorter packet and for tools that ordinary AAC lacks.
        if object_type != LOW_COMPLEXITY || bits.read_bits_leq32(3)? != 0 {
            return Err(ReadError::RARE_AAC);
        }
        let channels = match layout {
            1 => CHANNEL_LAYOUT_MONO,
            2 => CHANNEL_LAYOUT_STEREO,
            _ => return Err(ReadError::UnknownEncoding("AAC other than mono or stereo")),
        };
        let extension = bits.read_bits_leq32(17).ok();
        let is_extended = extension == Some(EXTENSION_MARK << 6 | BAND_REPLICATION << 1 | 1);
        let mut parameters = AudioCodecParameters::new();
        parameters
            .for_codec(CODEC_ID_AAC)
            .with_sample_rate(sample_rate)
            .with_channels(channels);
        Ok(Self {
            parameters,
            is_high_efficiency: is_wrapped || is_extended || stated_rate == Some(2 * sample_rate),
        })
    }
}

fn read_sample_rate(bits: &mut BitReaderLtr) -> Result<u32, ReadError> {
    const RATES_HZ: [u32; 13] = [
        96_000, 88_200, 64_000, 48_000, 44_100, 32_000, 24_000, 22_050, 16_000, 12_000, 11_025,
        8000, 7350,
    ];
    match bits.read_bits_leq32(4)? {
        15 => Ok(bits.read_bits_leq32(24)?),
        index => (RATES_HZ.get(index as usize).copied()).ok_or(ReadError::UNUSUAL_ENCODING),
    }
}
