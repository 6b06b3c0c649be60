//! Which part of a track is the sound, without the encoder's delay and padding or what was cut off
//! in an editor. An edit list says so, or Apple's `iTunSMPB` tag.

use super::atoms::{self, find, next_named, require};
use crate::ReadError;
use crate::span::Span;
use std::io;

#[derive(Default)]
pub struct Trim {
    /// `None` if the file does not say. An edit from 0 is what a muxer writes when it does not know.
    pub start_tick: Option<u64>,
    pub length_ticks: Option<u64>,
    /// How coarse the length is.
    pub slack_ticks: u64,
    /// Whether parts in the middle are cut out or repeated, which is not followed.
    pub has_inner_cuts: bool,
}

impl Trim {
    pub fn read(movie: &Span, track: &Span, ticks_per_second: u64) -> Result<Self, ReadError> {
        let edited = Self::from_edits(movie, track, ticks_per_second)?;
        // A flaw in the tags must not keep the audio from being read.
        Ok(match Self::from_tag(movie).ok().flatten() {
            Some(tagged) if edited.start_tick.is_none() && !edited.has_inner_cuts => tagged,
            _ => edited,
        })
    }

    fn from_edits(movie: &Span, track: &Span, ticks_per_second: u64) -> Result<Self, ReadError> {
        let mut trim = Self::default();
        let Some(mut list) = find(track, &[b"edts", b"elst"])? else {
            return Ok(trim);
        };
        // The lengths of edits are by the movie's clock, and their starts by the track's.
        let mut header = require(movie, &[b"mvhd"])?;
        atoms::skip_dates(&mut header)?;
        let scale = ticks_per_second as f64 / header.number(4)?.max(1) as f64;
        trim.slack_ticks = scale.ceil() as u64 - 1;
        let width = atoms::time_width(&mut list)?;
        let mut covered = None;
        for _ in 0..list.number(4)? {
            let length = (list.number(width)? as f64 * scale).round() as u64;
            let start = list.number(width)?;
            list.skip(4);
            // An empty edit only holds the sound back against the picture.
            if start >> (8 * width - 1) == 1 {
                continue;
            }
            let end = start.saturating_add(length);
            let (first, last) = covered.unwrap_or((start, start));
            trim.has_inner_cuts |= start.abs_diff(last) > trim.slack_ticks;
            covered = Some((first.min(start), last.max(end)));
        }
        if let Some((start, end)) = covered {
            trim.start_tick = (start > 0).then_some(start);
            // While a file is written in fragments its length is not known, and given as 0.
            trim.length_ticks = (end > start).then_some(end - start);
        }
        Ok(trim)
    }

    fn from_tag(movie: &Span) -> io::Result<Option<Self>> {
        const MAX_TEXT_BYTES: usize = 256;
        let Some(mut meta) = find(movie, &[b"udta", b"meta"])? else {
            return Ok(None);
        };
        let Some(mut tags) = find(meta.skip(4), &[b"ilst"])? else {
            return Ok(None);
        };
        while let Some(tag) = next_named(&mut tags, b"----")? {
            if let Some(mut name) = find(&tag, &[b"name"])?
                && name.skip(4).starts_with(b"iTunSMPB")?
                && let Some(mut value) = find(&tag, &[b"data"])?
            {
                // In hexadecimal: zero, the delay, the padding and the length.
                let text = String::from_utf8_lossy(value.skip(8).peek(MAX_TEXT_BYTES)?);
                let field = |at| u64::from_str_radix(text.split_whitespace().nth(at)?, 16).ok();
                return Ok(field(1).map(|delay| Self {
                    start_tick: Some(delay),
                    length_ticks: field(3).filter(|&length| length > 0),
                    ..Self::default()
                }));
            }
        }
        Ok(None)
    }
}
