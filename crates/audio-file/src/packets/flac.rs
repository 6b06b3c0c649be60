//! FLAC's frames, as `flac-codec` finds them. Symphonia's reader passes over those of another format
//! without a word, loses the last before any junk, and misreads the old way of numbering them.

use super::{BROKEN_OFF, MAX_PACKET_BYTES, Next, Opened, Packet, Packets, Track, parameters};
use crate::span::Span;
use crate::{ReadError, tags};
use flac_codec::metadata::{Streaminfo, read_info};
use flac_codec::stream::{Frame, FrameHeader};
use std::io;
use symphonia::core::codecs::audio::well_known::CODEC_ID_FLAC;

const MARKER: &[u8] = b"fLaC";
/// The marker, and the first block, which describes the stream.
const OPENING_BYTES: usize = 42;
/// The least and the greatest size of a block and of a frame, such that any will do.
const ANY_SIZES: [u8; 10] = [0, 16, 0xff, 0xff, 0, 0, 0, 0, 0, 0];

pub fn open(mut bytes: Span) -> Result<Opened, ReadError> {
    let mut opening = bytes.clone().read_bytes(OPENING_BYTES)?;
    skip_metadata(&mut bytes)?;
    let may_count_samples = opening[8..10] != opening[10..12];
    // They have no checksum, and some encoders state them wrongly.
    opening[8..18].copy_from_slice(&ANY_SIZES);
    let info = read_info(&opening[..])
        .map_err(|_| ReadError::Damaged("it does not open with its description"))?;
    let channels = info.channels.get().into();
    let mut track = Track::new(parameters(CODEC_ID_FLAC, info.sample_rate, channels)?);
    track.parameters.with_extra_data(opening[8..].into());
    track.claimed_frames = info.total_samples.map(u64::from);
    let frames = Frames {
        bytes: tags::without_trailing(bytes)?,
        info,
        may_count_samples,
        latest: None,
        waiting: None,
    };
    Ok((track, Box::new(frames)))
}

/// From the marker to the first frame. A flaw in a tag or a picture thus does no harm.
fn skip_metadata(bytes: &mut Span) -> io::Result<()> {
    const IS_LAST_BLOCK: u64 = 0x80;
    bytes.skip(MARKER.len() as u64);
    loop {
        let (kind, size) = (bytes.number(1)?, bytes.number(3)?);
        bytes.skip(size);
        if kind & IS_LAST_BLOCK != 0 {
            return Ok(());
        }
    }
}

struct Frames {
    bytes: Span,
    info: Streaminfo,
    /// Before FLAC 1.2, a frame did not say whether its number counts frames or samples. It was
    /// samples if the stated sizes of a block differed.
    may_count_samples: bool,
    latest: Option<Found>,
    /// A frame whose turn comes after the news of what was before it.
    waiting: Option<Next>,
}

struct Found {
    header: FrameHeader,
    bytes: u64,
}

impl Found {
    fn number(&self) -> u64 {
        self.header.frame_number.0
    }

    fn frames(&self) -> u64 {
        u16::from(self.header.block_size).into()
    }
}

impl Packets for Frames {
    fn next(&mut self) -> Result<Next, ReadError> {
        if let Some(next) = self.waiting.take() {
            return Ok(next);
        }
        tags::skip_inner(&mut self.bytes)?;
        // Another file was joined on.
        if self.bytes.starts_with(MARKER)? {
            skip_metadata(&mut self.bytes)?;
            self.info.total_samples = None;
        }
        let (start, is_in_frame) = (self.bytes.position(), self.is_at_sync_word()?);
        let found = self.find_frame()?;
        let junk_bytes = self.bytes.position() - start;
        let doubt = Next::stray_among(self.latest.as_ref().map_or(0, |it| it.bytes), junk_bytes);
        let Some(found) = found else {
            let stray = match self.info.total_samples {
                _ if is_in_frame => return Err(BROKEN_OFF),
                Some(_) => Next::notable_stray(junk_bytes),
                None => doubt,
            };
            return Ok(stray.unwrap_or(Next::End));
        };
        let news = match self.frames_missing_before(&found, junk_bytes) {
            Some(0) => Next::notable_stray(junk_bytes),
            Some(frames) => Some(Next::Loss { frames }),
            None => doubt,
        };
        let next = self.take(found)?;
        Ok(match news {
            Some(news) => {
                self.waiting = Some(next);
                news
            }
            None => next,
        })
    }
}

impl Frames {
    fn is_at_sync_word(&mut self) -> io::Result<bool> {
        Ok(matches!(self.bytes.peek(2)?, [0xff, 0xf8 | 0xf9]))
    }

    /// Steps to the next frame whose checksums are right.
    fn find_frame(&mut self) -> io::Result<Option<Found>> {
        while self.bytes.skip_to(&[0xff])? {
            if self.is_at_sync_word()? {
                let start = self.bytes.position();
                let ahead = || self.bytes.part(start..start + MAX_PACKET_BYTES);
                let mut rest = ahead();
                // One of another format can be read only if it states all of that itself.
                let frame = Frame::read(&mut rest, &self.info).or_else(|_| {
                    rest = ahead();
                    Frame::read_subset(&mut rest)
                });
                if let Ok(Frame { header, .. }) = frame {
                    let bytes = rest.position() - start;
                    return Ok(Some(Found { header, bytes }));
                }
            }
            self.bytes.skip(1);
        }
        Ok(None)
    }

    /// `None` if the numbers cannot tell, as where they start again.
    fn frames_missing_before(&mut self, found: &Found, junk_bytes: u64) -> Option<u64> {
        let (number, latest) = (found.number(), self.latest.as_ref());
        self.may_count_samples &= latest.is_none_or(|latest| number != latest.number() + 1);
        let counts_samples = found.header.blocking_strategy || self.may_count_samples;
        match latest {
            Some(latest) if counts_samples => number.checked_sub(latest.number() + latest.frames()),
            Some(latest) => Some(number.checked_sub(latest.number() + 1)? * latest.frames()),
            // A stream may be joined in its middle, and an excerpt keeps its numbers.
            None if number > 0 && (junk_bytes == 0 || self.info.total_samples.is_none()) => None,
            None if counts_samples => Some(number),
            None => Some(number * found.frames()),
        }
    }

    /// The decoder follows a change of bit depth, and no other.
    fn take(&mut self, found: Found) -> io::Result<Next> {
        let bytes = self.bytes.read_bytes(found.bytes as usize)?;
        let (frames, sample_rate) = (found.frames(), u32::from(found.header.sample_rate));
        let is_alike = sample_rate == self.info.sample_rate
            && found.header.channel_assignment.count() == self.info.channels.get();
        self.latest = Some(found);
        Ok(match is_alike {
            true => Next::Packet(Packet {
                frames: Some(frames),
                ..Packet::new(bytes)
            }),
            false => Next::OtherFormat {
                frames: frames * u64::from(self.info.sample_rate) / u64::from(sample_rate.max(1)),
            },
        })
    }
}
