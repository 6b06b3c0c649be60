//! The sample description: which codec a track is in, and the decoder's settings.

use super::atoms::{self, Name};
use crate::ReadError;
use crate::header::{ByteOrder, Number, Pcm, aiff};
use crate::packets::{parameters, read_whole};
use crate::span::Span;
use std::io;
use symphonia::core::codecs::audio::{AudioCodecId, AudioCodecParameters, well_known as codecs};

pub struct Description {
    pub parameters: AudioCodecParameters,
    /// For uncompressed audio.
    pub frame_bytes: Option<u64>,
}

/// The fields that every codec has, and the atoms that follow them.
struct Entry {
    name: Name,
    sample_rate: u32,
    channels: usize,
    bits: usize,
    /// Core Audio's, for the codec `lpcm`.
    flags: u64,
    extensions: Span,
}

pub fn read(descriptions: Span, ticks_per_second: u64) -> Result<Description, ReadError> {
    let entry = read_entry(descriptions, ticks_per_second)?;
    let parameters = |codec| parameters(codec, entry.sample_rate, entry.channels);
    if let Some(pcm) = entry.pcm()? {
        return Ok(Description {
            parameters: parameters(pcm.codec)?,
            frame_bytes: Some((pcm.sample_bytes * entry.channels) as u64),
        });
    }
    let (codec, settings) = entry.compressed()?;
    let mut parameters = parameters(codec)?;
    parameters.with_extra_data(settings.into());
    Ok(Description {
        parameters,
        frame_bytes: None,
    })
}

fn read_entry(mut descriptions: Span, ticks_per_second: u64) -> Result<Entry, ReadError> {
    // ISO's version 1 of an entry is not QuickTime's, and comes only in a version 1 of the list.
    let is_iso = descriptions.number(1)? == 1;
    let atom = atoms::next(descriptions.skip(7))?.ok_or(ReadError::Empty)?;
    let mut fields = atom.contents;
    let version = fields.skip(8).number(2)?;
    let (mut channels, mut bits) = (fields.skip(6).number(2)?, fields.number(2)?);
    let (mut sample_rate, mut flags) = (fields.skip(4).number(4)? >> 16, 0);
    // The field has no room for rates above 65535 Hz.
    if sample_rate == 0 || sample_rate == ticks_per_second % (1 << 16) {
        sample_rate = ticks_per_second;
    }
    if version == 1 && !is_iso {
        fields.skip(16);
    } else if version == 2 {
        sample_rate = f64::from_bits(fields.skip(4).number(8)?).round() as u64;
        channels = fields.number(4)?;
        (bits, flags) = (fields.skip(4).number(4)?, fields.number(4)?);
        fields.skip(8);
    }
    Ok(Entry {
        name: atom.name,
        sample_rate: sample_rate as u32,
        channels: channels as usize,
        bits: bits as usize,
        flags,
        extensions: fields,
    })
}

impl Entry {
    /// QuickTime wraps its extensions in one more atom.
    fn extension(&self, name: &Name) -> io::Result<Option<Span>> {
        let wrapped = atoms::find(&self.extensions, &[b"wave", name])?;
        Ok(wrapped.or(atoms::find(&self.extensions, &[name])?))
    }

    fn settings(&self, name: &Name) -> Result<Span, ReadError> {
        (self.extension(name)?).ok_or(ReadError::Damaged("its decoder's settings are missing"))
    }

    fn pcm(&self) -> Result<Option<Pcm>, ReadError> {
        const IS_FLOAT: u64 = 1;
        const IS_BIG_ENDIAN: u64 = 2;
        const IS_SIGNED: u64 = 4;
        let order = |is_little| match is_little {
            true => ByteOrder::Little,
            false => ByteOrder::Big,
        };
        let (number, bits, is_little) = match &self.name {
            b"lpcm" => {
                let number = match self.flags {
                    flags if flags & IS_FLOAT != 0 => Number::Float,
                    flags if flags & IS_SIGNED != 0 => Number::Signed,
                    _ => Number::Unsigned,
                };
                (number, self.bits, self.flags & IS_BIG_ENDIAN == 0)
            }
            name @ (b"ipcm" | b"fpcm") => {
                let mut settings = self.settings(b"pcmC")?;
                let is_little = settings.skip(4).number(1)? & 1 == 1;
                let number = match name {
                    b"fpcm" => Number::Float,
                    _ => Number::Signed,
                };
                (number, settings.number(1)? as usize, is_little)
            }
            _ => {
                let is_little = self.extension(b"enda")?.map(|mut flag| flag.number(2));
                let is_little = is_little.transpose()? == Some(1);
                return aiff::read_pcm(self.name, self.bits, order(is_little));
            }
        };
        Pcm::new(number, bits.div_ceil(8), order(is_little)).map(Some)
    }

    fn compressed(&self) -> Result<(AudioCodecId, Vec<u8>), ReadError> {
        let settings = |name, skipped_bytes| {
            let mut settings = self.settings(name)?;
            settings.skip(skipped_bytes);
            Ok::<_, ReadError>(settings)
        };
        let (codec, settings) = match &self.name {
            b"mp4a" => read_descriptor(settings(b"esds", 4)?)?,
            b"alac" => (codecs::CODEC_ID_ALAC, settings(b"alac", 4)?),
            b"fLaC" => (codecs::CODEC_ID_FLAC, settings(b"dfLa", 8)?),
            b"Opus" => return Ok((codecs::CODEC_ID_OPUS, opus_head(settings(b"dOps", 0)?)?)),
            b".mp1" | b".mp2" | b".mp3" => return Ok((codecs::CODEC_ID_MP3, Vec::new())),
            b"ac-3" | b"ec-3" => return Err(ReadError::DOLBY_DIGITAL),
            b"spex" | b"SPXN" => return Err(ReadError::UnknownEncoding("Speex")),
            b"samr" | b"sawb" => return Err(ReadError::UnknownEncoding("AMR")),
            b"drms" | b"enca" => return Err(ReadError::UnknownEncoding("copy-protected")),
            _ => return Err(ReadError::UNUSUAL_ENCODING),
        };
        Ok((codec, read_whole(settings)?))
    }
}

/// MP4 holds the fields of Ogg's Opus header, in the other byte order.
fn opus_head(settings: Span) -> Result<Vec<u8>, ReadError> {
    let mut fields = read_whole(settings)?;
    for number in [2..4, 4..8, 8..10] {
        fields.get_mut(number).unwrap_or_default().reverse();
    }
    Ok([&b"OpusHead"[..], &fields].concat())
}

/// The codec and its settings, from an MPEG-4 elementary stream descriptor.
pub fn read_descriptor(mut bytes: Span) -> Result<(AudioCodecId, Span), ReadError> {
    const HAS_DEPENDENCY: u64 = 0x80;
    const HAS_ADDRESS: u64 = 0x40;
    const HAS_CLOCK: u64 = 0x20;
    // Each of the three nested descriptors opens with a tag and a size.
    let enter = |bytes: &mut Span| read_septets(bytes.skip(1), 4);
    enter(&mut bytes)?;
    let flags = bytes.skip(2).number(1)?;
    bytes.skip(if flags & HAS_DEPENDENCY != 0 { 2 } else { 0 });
    if flags & HAS_ADDRESS != 0 {
        let length = bytes.number(1)?;
        bytes.skip(length);
    }
    bytes.skip(if flags & HAS_CLOCK != 0 { 2 } else { 0 });
    enter(&mut bytes)?;
    match bytes.number(1)? {
        0x40 | 0x66..=0x68 => {
            let size = enter(bytes.skip(12))?;
            Ok((codecs::CODEC_ID_AAC, bytes.split_off(size)))
        }
        0x69 | 0x6b => Ok((codecs::CODEC_ID_MP3, bytes.split_off(0))),
        0xa5 | 0xa6 => Err(ReadError::DOLBY_DIGITAL),
        _ => Err(ReadError::UNUSUAL_ENCODING),
    }
}

/// A number of seven bits a byte, with the top bit set on all but the last.
pub fn read_septets(bytes: &mut Span, max_bytes: usize) -> io::Result<u64> {
    let mut number = 0;
    for _ in 0..max_bytes {
        let byte = bytes.number(1)?;
        number = number << 7 | byte & 0x7f;
        if byte < 0x80 {
            break;
        }
    }
    Ok(number)
}
