//! Turns packets into samples: through Symphonia, or another crate where that falls short.

mod aac;
mod flac;
mod mpeg;
mod opus;
mod vorbis;

use super::ReadError;
use super::packets::{Packet, Track};
use crate::SAMPLE_RATES_HZ;
use mpeg::Mpeg;
use opus::Opus;
use std::panic::{AssertUnwindSafe, catch_unwind};
use symphonia::core::codecs::audio::well_known::{
    CODEC_ID_AAC, CODEC_ID_FLAC, CODEC_ID_MP3, CODEC_ID_OPUS, CODEC_ID_VORBIS,
};
use symphonia::core::codecs::audio::{AudioCodecParameters, AudioDecoder};
use symphonia::core::packet::PacketRef;
use symphonia::core::units::{Duration, Timestamp};
use vorbis::Vorbis;

/// AAC, MP3 and Opus have no checksum, and damage can decode to any level. No recording is 18 dB
/// over full scale.
const MAX_LOSSY_LEVEL: f32 = 8.0;

pub struct Decoder {
    codec: Codec,
    pub sample_rate: u32,
    /// The encoder's delay, for a file that does not state it.
    pub usual_delay_frames: u64,
    warning: Option<&'static str>,
    max_level: Option<f32>,
    flac: Option<flac::Format>,
}

enum Codec {
    Mpeg(Box<Mpeg>),
    Opus(Box<Opus>),
    Vorbis(Box<Vorbis>),
    Symphonia(Box<dyn AudioDecoder>),
}

impl Decoder {
    pub fn new(track: &Track) -> Result<Self, ReadError> {
        let parameters = &track.parameters;
        let settings = parameters.extra_data.as_deref().unwrap_or_default();
        let decoder = match parameters.codec {
            CODEC_ID_OPUS => {
                let opus = Opus::new(settings)?;
                Self {
                    sample_rate: opus::SAMPLE_RATE,
                    usual_delay_frames: opus.delay_frames,
                    codec: Codec::Opus(Box::new(opus)),
                    warning: None,
                    max_level: Some(MAX_LOSSY_LEVEL),
                    flac: None,
                }
            }
            CODEC_ID_AAC => {
                let core = aac::Core::read(settings, parameters.sample_rate)?;
                Self {
                    usual_delay_frames: aac::LEAST_DELAY_FRAMES,
                    warning: core.is_high_efficiency.then_some(aac::HIGH_EFFICIENCY),
                    max_level: Some(MAX_LOSSY_LEVEL),
                    ..Self::symphonia(&core.parameters)?
                }
            }
            // For all three layers, which containers do not always tell apart.
            CODEC_ID_MP3 => {
                let sample_rate = parameters.sample_rate.unwrap_or(0);
                Self {
                    codec: Codec::Mpeg(Box::new(Mpeg::new(sample_rate, track.is_partly_stereo))),
                    sample_rate,
                    usual_delay_frames: 0,
                    warning: None,
                    max_level: Some(MAX_LOSSY_LEVEL),
                    flac: None,
                }
            }
            CODEC_ID_VORBIS => match vorbis::identify(settings)? {
                None => Self::symphonia(parameters)?,
                Some(identification) => {
                    // Symphonia refuses codebooks of an absurd size, which `lewton` would allocate.
                    let checked = Self::symphonia(parameters)?;
                    let codec = Codec::Vorbis(Box::new(Vorbis::new(identification, settings)?));
                    Self { codec, ..checked }
                }
            },
            CODEC_ID_FLAC => {
                let mut parameters = parameters.clone();
                let flac = flac::Format::take_from(&mut parameters);
                Self {
                    sample_rate: flac.map_or(0, |format| format.sample_rate),
                    flac,
                    ..Self::symphonia(&parameters)?
                }
            }
            _ => Self::symphonia(parameters)?,
        };
        if !SAMPLE_RATES_HZ.contains(&decoder.sample_rate) {
            return Err(ReadError::SampleRate(decoder.sample_rate));
        }
        Ok(decoder)
    }

    fn symphonia(parameters: &AudioCodecParameters) -> Result<Self, ReadError> {
        let codecs = symphonia::default::get_codecs();
        let decoder = codecs.make_audio_decoder(parameters, &Default::default())?;
        Ok(Self {
            sample_rate: decoder.codec_params().sample_rate.unwrap_or(0),
            codec: Codec::Symphonia(decoder),
            usual_delay_frames: 0,
            warning: None,
            max_level: None,
            flac: None,
        })
    }

    /// About the packets so far, as a phrase to follow the file's name.
    pub fn warning(&self) -> Option<&'static str> {
        match &self.codec {
            Codec::Mpeg(mpeg) => mpeg.warning,
            _ => self.warning,
        }
    }

    /// Whether the packet says that it has another rate or other channels than the track.
    pub fn is_foreign(&self, packet: &Packet) -> bool {
        (self.flac).is_some_and(|format| format.is_left_by(&packet.bytes))
    }

    /// Leaves a vector for each channel in `planes`. Returns whether the packet was sound.
    pub fn decode(&mut self, packet: &Packet, planes: &mut Vec<Vec<f32>>) -> bool {
        // A packet that makes a decoder panic is damaged like any other.
        let work = AssertUnwindSafe(|| match &mut self.codec {
            Codec::Mpeg(mpeg) => mpeg.decode(&packet.bytes, planes),
            Codec::Opus(opus) => opus.decode(&packet.bytes, planes),
            Codec::Vorbis(vorbis) => vorbis.decode(packet, planes),
            Codec::Symphonia(decoder) => {
                let frames = Duration::new(packet.frames.unwrap_or(0));
                let packet = PacketRef::new(0, Timestamp::ZERO, frames, &packet.bytes);
                let sample_rate = decoder.codec_params().sample_rate;
                let audio = decoder.decode_ref(&packet).ok();
                let audio = audio.filter(|audio| Some(audio.spec().rate()) == sample_rate);
                (audio.map(|audio| audio.copy_to_vecs_planar(planes))).is_some()
            }
        });
        catch_unwind(work).unwrap_or(false)
            && (self.max_level).is_none_or(|most| planes.iter().flatten().all(|x| x.abs() <= most))
    }

    /// Forgets the packets so far, which the next one does not follow on from.
    pub fn reset(&mut self) {
        match &mut self.codec {
            Codec::Mpeg(mpeg) => mpeg.reset(),
            Codec::Opus(opus) => opus.reset(),
            Codec::Vorbis(vorbis) => vorbis.reset(),
            Codec::Symphonia(decoder) => decoder.reset(),
        }
    }
}
