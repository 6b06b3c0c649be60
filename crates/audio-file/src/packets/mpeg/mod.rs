//! MPEG audio and raw AAC (ADTS): frames that each start with a sync word and state their length.
//! Symphonia's readers step over damage without a word, and the sound comes out shorter.

mod header;
mod refusal;
mod summary;

pub use header::Codec;
pub use refusal::{LOOK_AHEAD_BYTES, refusal};

use super::{BROKEN_OFF, Next, Opened, Packet, Packets, Track, parameters};
use crate::span::Span;
use crate::{ReadError, tags};
use header::{AAC_PACKET_FRAMES, Form, HEADER_BYTES, Header};
use std::io;
use summary::Summary;
use symphonia::core::codecs::audio::well_known::{CODEC_ID_AAC, CODEC_ID_MP3};

pub fn open(bytes: Span, codec: Codec) -> Result<Opened, ReadError> {
    let mut bytes = tags::without_trailing(bytes)?;
    skip_padding(&mut bytes)?;
    let mut ahead = bytes.clone();
    let first = find_frame(&mut ahead, codec)?;
    // What comes before it may be a stream of another kind, in which it is there by chance.
    let junk_bytes = (ahead.position() - bytes.position()) as usize;
    let start = bytes.peek(2 * LOOK_AHEAD_BYTES)?;
    if let Some(error) = (0..junk_bytes.min(LOOK_AHEAD_BYTES)).find_map(|at| refusal(&start[at..]))
    {
        return Err(error);
    }
    let first = first.ok_or(ReadError::UnknownFormat)?;
    let mut track = match first.form {
        Form::Mpeg { sample_rate, .. } => Track::new(parameters(CODEC_ID_MP3, sample_rate, 2)?),
        Form::Aac(_) if first.frames > AAC_PACKET_FRAMES => return Err(ReadError::RARE_AAC),
        Form::Aac(settings) => {
            let mut track = Track::default();
            (track.parameters.for_codec(CODEC_ID_AAC)).with_extra_data(settings.into());
            track
        }
    };
    track.claimed_frames = Summary::of(ahead.peek(first.bytes)?, codec).and_then(|it| it.frames);
    let frames = Frames {
        bytes,
        codec,
        first,
        first_byte: ahead.position(),
        latest: first,
        summary: Summary::default(),
        frames_since_summary: 0,
        packets_read: 0,
        bytes_read: 0,
    };
    Ok((track, Box::new(frames)))
}

struct Frames {
    bytes: Span,
    codec: Codec,
    /// The first frame that others bear out, and where it is.
    first: Header,
    first_byte: u64,
    latest: Header,
    /// Files that were joined have one each.
    summary: Summary,
    frames_since_summary: u64,
    packets_read: u64,
    bytes_read: u64,
}

impl Packets for Frames {
    fn next(&mut self) -> Result<Next, ReadError> {
        loop {
            let is_between_files = match self.is_summed_up() {
                true => self.is_complete(),
                false => self.packets_read == 0,
            };
            match is_between_files || self.packets_read == 0 {
                true => skip_padding(&mut self.bytes)?,
                false => tags::skip_inner(&mut self.bytes)?,
            }
            if self.bytes.is_empty() {
                return Ok(Next::End);
            }
            let (start, is_in_frame) = (self.bytes.position(), self.is_at_header()?);
            let header = self.find_frame()?;
            let junk_bytes = self.bytes.position() - start;
            let Some(header) = header else {
                let stray = match self.is_summed_up() {
                    true if self.is_complete() => Next::notable_stray(junk_bytes),
                    false if !is_in_frame => Next::stray_among(self.usual_bytes(), junk_bytes),
                    _ => return Err(BROKEN_OFF),
                };
                return Ok(stray.unwrap_or(Next::End));
            };
            let summary = Summary::of(self.bytes.peek(header.bytes)?, self.codec);
            let news = match summary {
                _ if junk_bytes == 0 => None,
                // Files may be joined by a line break.
                _ if junk_bytes <= 2 && !is_between_files && !self.is_summed_up() => {
                    Some(Next::Stray { bytes: junk_bytes })
                }
                _ if !is_between_files => Some(self.lose(junk_bytes)),
                Some(_) => Next::notable_stray(junk_bytes),
                None => Next::stray_among(self.usual_bytes(), junk_bytes),
            };
            if let Some(news) = news {
                return Ok(news);
            }
            let frame = self.bytes.read_bytes(header.bytes)?;
            let Some(summary) = summary else {
                return Ok(self.packet(header, frame));
            };
            let was_cut_off = self.packets_read > 0 && self.is_summed_up() && !self.is_complete();
            (self.summary, self.frames_since_summary) = (summary, 0);
            if was_cut_off {
                return Ok(Next::Loss { frames: 0 });
            }
        }
    }

    /// A single stereo frame may be a damaged one, or a summary.
    fn is_partly_stereo(&self) -> io::Result<bool> {
        let (mut bytes, mut was_stereo) = (self.bytes.part(self.first_byte..u64::MAX), false);
        while self.codec == Codec::Mpeg
            && let Some(header) = find_frame(&mut bytes, self.codec)?
        {
            if header.is_stereo && was_stereo {
                return Ok(true);
            }
            was_stereo = header.is_stereo;
            tags::skip_inner(bytes.skip(header.bytes as u64))?;
        }
        Ok(false)
    }
}

impl Frames {
    fn is_complete(&self) -> bool {
        (self.summary.end_frame()).is_some_and(|end| self.frames_since_summary >= end)
    }

    /// Whether the latest summary speaks for the latest frame.
    fn is_summed_up(&self) -> bool {
        let end = self.summary.end_frame();
        end.is_some_and(|end| self.frames_since_summary <= end + self.summary.padding_frames)
    }

    /// Whether a frame starts here, even if the file ends within its header.
    fn is_at_header(&mut self) -> io::Result<bool> {
        let start = self.bytes.peek(HEADER_BYTES)?;
        Ok(match start.len() {
            HEADER_BYTES => {
                (self.codec.header(start)).is_some_and(|it| it.form == self.latest.form)
            }
            _ => start.starts_with(&[0xff]),
        })
    }

    /// A header is believed where one is due. Anywhere else it needs a second to bear it out.
    fn find_frame(&mut self) -> io::Result<Option<Header>> {
        let room = match self.first_byte.saturating_sub(self.bytes.position()) {
            0 => self.bytes.len(),
            before_the_first => before_the_first,
        };
        if let Some(header) = self.codec.header(self.bytes.peek(HEADER_BYTES)?)
            && [self.first.form, self.latest.form].contains(&header.form)
            && header.bytes as u64 <= room
        {
            let frame = self.bytes.peek(header.bytes)?;
            if !holds_whole_frames(frame, self.latest.bytes, self.codec) {
                return Ok(Some(header));
            }
            self.bytes.skip(1);
        }
        find_frame(&mut self.bytes, self.codec)
    }

    /// The mean size of a frame so far.
    fn usual_bytes(&self) -> u64 {
        (self.bytes_read.checked_div(self.packets_read)).unwrap_or(self.first.bytes as u64)
    }

    /// Counts the lost packets by the mean size so far, which is exact at a constant bit rate.
    fn lose(&mut self, junk_bytes: u64) -> Next {
        let packets = match self.packets_read {
            // A seek table's size says little about the frames after it.
            0 => (junk_bytes as f64 / self.first.bytes as f64).min(1.0),
            count => junk_bytes as f64 * count as f64 / self.bytes_read as f64,
        };
        let frames = packets.round() as u64 * self.first.frames;
        let delay_frames = (self.summary.delay_frames).saturating_sub(self.frames_since_summary);
        self.frames_since_summary += frames;
        let frames = frames.saturating_sub(delay_frames);
        Next::Loss { frames }
    }

    fn packet(&mut self, header: Header, mut frame: Vec<u8>) -> Next {
        let start = self.frames_since_summary;
        self.frames_since_summary += header.frames;
        self.packets_read += 1;
        self.bytes_read += header.bytes as u64;
        self.latest = header;
        if header.form != self.first.form {
            let frames = match [self.first.form, header.form] {
                [
                    Form::Mpeg {
                        sample_rate: ours, ..
                    },
                    Form::Mpeg { sample_rate, .. },
                ] => header.frames * u64::from(ours) / u64::from(sample_rate),
                _ => header.frames,
            };
            return Next::OtherFormat { frames };
        }
        // What follows the padding is another file, joined on without a summary.
        let end = self.summary.end_frame();
        let end = end.filter(|end| start < end + self.summary.padding_frames);
        Next::Packet(Packet {
            frames: Some(header.frames),
            trim_start_frames: self.summary.delay_frames.saturating_sub(start),
            trim_end_frames: end.map_or(0, |end| self.frames_since_summary.saturating_sub(end)),
            ..Packet::new(frame.split_off(header.payload_byte))
        })
    }
}

/// Steps over the zeros and tags that come before a file's first frame.
fn skip_padding(bytes: &mut Span) -> io::Result<()> {
    tags::skip_inner(bytes)?;
    while bytes.starts_with(&[0])? {
        while bytes.starts_with(&[0])? {
            bytes.skip(1);
        }
        tags::skip_inner(bytes)?;
    }
    Ok(())
}

/// Steps to the next frame that those after it bear out.
fn find_frame(bytes: &mut Span, codec: Codec) -> io::Result<Option<Header>> {
    while bytes.skip_to(&[0xff])? {
        if let Some(header) = confirmed_header(bytes, codec)? {
            return Ok(Some(header));
        }
        bytes.skip(1);
    }
    Ok(None)
}

/// If frames of its own form follow, or the end.
fn confirmed_header(bytes: &mut Span, codec: Codec) -> io::Result<Option<Header>> {
    let Some(first) = codec.header(bytes.peek(HEADER_BYTES)?) else {
        return Ok(None);
    };
    // The rare layers need more proof, or junk in an MP3 would often pass for them.
    let witnesses = match first.form {
        Form::Mpeg { layer: 1 | 2, .. } => 3,
        _ => 1,
    };
    let mut end = first.bytes;
    for _ in 0..witnesses {
        let rest = bytes.peek(end + HEADER_BYTES)?.get(end..);
        match rest.and_then(|rest| codec.header(rest)) {
            Some(next) if next.form == first.form => end += next.bytes,
            _ if rest.is_some_and(<[u8]>::is_empty) => break,
            _ => return Ok(None),
        }
    }
    Ok(Some(first))
}

/// For MPEG audio that its first two bytes do not prove: UTF-16 text starts as Layer I does.
pub fn starts_with_frames(bytes: &mut Span) -> io::Result<bool> {
    let header = confirmed_header(bytes, Codec::Mpeg)?;
    Ok(header.is_some_and(|header| (header.bytes as u64) < bytes.len()))
}

/// One wrong bit can double a frame's size. At a constant bit rate it then swallows the next frame
/// and leaves no junk to show it.
fn holds_whole_frames(frame: &[u8], usual_bytes: usize, codec: Codec) -> bool {
    // A frame may have one byte of padding.
    (usual_bytes - 1..=usual_bytes + 1).any(|first_bytes| {
        let mut end = first_bytes;
        while let Some(inner) = frame.get(end..).and_then(|rest| codec.header(rest)) {
            end += inner.bytes;
        }
        end > first_bytes && end == frame.len()
    })
}
