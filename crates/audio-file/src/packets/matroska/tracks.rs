//! What a Matroska file says about its tracks.

use super::NANOSECONDS_PER_SECOND;
use super::elements::{child, float, id, next_child, number};
use crate::ReadError;
use crate::header::{ByteOrder, Number, Pcm};
use crate::packets::{Track, parameters, read_whole};
use crate::span::Span;
use std::iter;
use symphonia::core::codecs::audio::{AudioCodecId, well_known as codecs};

/// Each with the number that its blocks carry.
pub fn audio_tracks(mut tracks: Span) -> impl Iterator<Item = Result<(Track, u64), ReadError>> {
    iter::from_fn(move || next_child(&mut tracks, id::TRACK_ENTRY).ok().flatten())
        .filter_map(|entry| read_track(&entry).transpose())
}

fn read_track(entry: &Span) -> Result<Option<(Track, u64)>, ReadError> {
    let Some(audio) = child(entry, id::AUDIO)? else {
        return Ok(None);
    };
    if child(entry, id::CONTENT_ENCODINGS)?.is_some() {
        return Err(ReadError::UnknownEncoding("packed or encrypted"));
    }
    let name = child(entry, id::CODEC_ID)?.map(read_whole).transpose()?;
    let bits = number(&audio, id::BIT_DEPTH)?.unwrap_or(0) as usize;
    let codec = codec_named(&name.unwrap_or_default(), bits)?;
    let sample_rate = match codec {
        // Whatever went into the encoder.
        codecs::CODEC_ID_OPUS => 48_000.0,
        _ => float(&audio, id::SAMPLING_FREQUENCY)?.unwrap_or(8000.0),
    };
    let channels = number(&audio, id::CHANNELS)?.unwrap_or(1) as usize;
    let mut track = Track::new(parameters(codec, sample_rate.round() as u32, channels)?);
    if let Some(mut settings) = child(entry, id::CODEC_PRIVATE)? {
        if codec == codecs::CODEC_ID_FLAC {
            // The marker, and the header of the block that describes the stream.
            settings.skip(8);
        }
        (track.parameters).with_extra_data(read_whole(settings)?.into());
    }
    track.ticks_per_second = Some(NANOSECONDS_PER_SECOND);
    // The Vorbis decoder takes its own delay out. Opus states its own too, and FFmpeg has misstated
    // it here for sources under 48 kHz.
    let knows_delay = [codecs::CODEC_ID_VORBIS, codecs::CODEC_ID_OPUS].contains(&codec);
    track.delay_ticks =
        (number(entry, id::CODEC_DELAY)?).filter(|&delay| delay > 0 && !knows_delay);
    Ok(number(entry, id::TRACK_NUMBER)?.map(|number| (track, number)))
}

fn codec_named(name: &[u8], bits: usize) -> Result<AudioCodecId, ReadError> {
    let pcm = |number, order| Pcm::new(number, bits.div_ceil(8), order).map(|pcm| pcm.codec);
    // A name may be padded with zeros.
    match name.split(|&byte| byte == 0).next().unwrap_or(name) {
        b"A_OPUS" => Ok(codecs::CODEC_ID_OPUS),
        b"A_VORBIS" => Ok(codecs::CODEC_ID_VORBIS),
        b"A_AAC" => Ok(codecs::CODEC_ID_AAC),
        b"A_FLAC" => Ok(codecs::CODEC_ID_FLAC),
        b"A_ALAC" => Ok(codecs::CODEC_ID_ALAC),
        b"A_MPEG/L1" | b"A_MPEG/L2" | b"A_MPEG/L3" => Ok(codecs::CODEC_ID_MP3),
        b"A_PCM/INT/LIT" | b"A_PCM/INT/BIG" if bits == 8 => pcm(Number::Unsigned, ByteOrder::Big),
        b"A_PCM/INT/LIT" => pcm(Number::Signed, ByteOrder::Little),
        b"A_PCM/INT/BIG" => pcm(Number::Signed, ByteOrder::Big),
        b"A_PCM/FLOAT/IEEE" => pcm(Number::Float, ByteOrder::Little),
        b"A_AC3" | b"A_EAC3" => Err(ReadError::DOLBY_DIGITAL),
        b"A_WAVPACK4" => Err(ReadError::UnknownEncoding("WavPack")),
        _ => Err(ReadError::UNUSUAL_ENCODING),
    }
}
