//! MP4, M4A and QuickTime's MOV. Symphonia's reader ignores edit lists, so the encoder's delay would
//! stay in. It also misreads QuickTime's Apple Lossless and 24-bit audio, and reads all the video.

mod atoms;
mod description;
mod fragments;
mod table;
mod trim;

pub use description::{read_descriptor, read_septets};

use super::{BROKEN_OFF, Next, Opened, Packet, Packets, Track, read_whole};
use crate::ReadError;
use crate::span::Span;
use atoms::{find, require};
use fragments::Fragments;
use std::iter;
use std::ops::Range;
use symphonia::core::codecs::audio::well_known::CODEC_ID_AAC;
use table::Table;
use trim::Trim;

/// What the QuickTime specification has a reader assume of AAC whose delay is not stated.
const QUICKTIME_DELAY_FRAMES: u64 = 2112;
/// Each track costs a search through the whole index.
const MAX_TRACKS: usize = 256;

pub fn open(file: Span) -> Result<Opened, ReadError> {
    let mut after_movie = file.clone();
    let movie = atoms::next_named(&mut after_movie, b"moov")?.ok_or(ReadError::Damaged(
        "it has no index, which usually means that recording or copying was interrupted",
    ))?;
    let mut rest = movie.clone();
    let tracks = iter::from_fn(|| atoms::next_named(&mut rest, b"trak").ok().flatten());
    let tracks = tracks.take(MAX_TRACKS);
    let tracks = tracks.filter_map(|track| read_track(&file, &movie, &track).transpose());
    let (mut track, samples) = Track::choose(tracks)?;
    let follows = |name| find(&after_movie, &[name]).is_ok_and(|found| found.is_some());
    if samples.fragments.is_none() && (follows(b"moov") || follows(b"moof")) {
        let warning = "another recording is joined to its end, and that was not read";
        track.warnings.push(warning.to_owned());
    }
    Ok((track, Box::new(samples)))
}

/// `None` if it is not sound.
fn read_track(
    file: &Span,
    movie: &Span,
    track: &Span,
) -> Result<Option<(Track, Samples)>, ReadError> {
    let media = require(track, &[b"mdia"])?;
    if require(&media, &[b"hdlr"])?.skip(8).name()? != *b"soun" {
        return Ok(None);
    }
    let mut header = require(&media, &[b"mdhd"])?;
    let width = atoms::skip_dates(&mut header)?;
    let (ticks_per_second, media_ticks) = (header.number(4)?.max(1), header.number(width)?);
    let mut header = require(track, &[b"tkhd"])?;
    atoms::skip_dates(&mut header)?;
    let track_id = header.number(4)?;

    let table = require(&media, &[b"minf", b"stbl"])?;
    let description = description::read(require(&table, &[b"stsd"])?, ticks_per_second)?;
    let fragments = Fragments::new(file, movie, track_id, description.frame_bytes.is_some())?;
    let mut trim = Trim::read(movie, track, ticks_per_second)?;
    // A group of samples is how a QuickTime file says that its edit list allows for the delay.
    if description.parameters.codec == CODEC_ID_AAC
        && fragments.is_none()
        && find(&table, &[b"sgpd"])?.is_none()
        && find(file, &[b"ftyp"])?.is_none_or(|mut it| it.starts_with(b"qt  ").unwrap_or(false))
    {
        trim.start_tick.get_or_insert(QUICKTIME_DELAY_FRAMES);
    }
    // An edit's length is coarse, so it counts only where it really cuts something off. In a file
    // of fragments it may cover no more than the first.
    let end_tick = (trim.length_ticks)
        .map(|length| length.saturating_add(trim.start_tick.unwrap_or(0)))
        .filter(|end| fragments.is_none() && end.saturating_add(trim.slack_ticks) < media_ticks);

    let mut track = Track::new(description.parameters);
    track.ticks_per_second = Some(ticks_per_second);
    track.delay_ticks = trim.start_tick;
    track.rough_ticks = fragments.is_none().then_some(media_ticks);
    if trim.has_inner_cuts {
        let warning =
            "it was edited to cut or repeat parts in the middle, and those edits were ignored";
        track.warnings.push(warning.to_owned());
    }
    let samples = Samples {
        file: file.clone(),
        table: Table::new(&table, description.frame_bytes)?,
        media_ticks: track.rough_ticks,
        fragments,
        ahead: None,
        tick: 0,
        end_tick,
        unread_bytes: file.len(),
    };
    Ok(Some((track, samples)))
}

/// Where a packet lies, and how long it lasts.
struct Piece {
    bytes: Range<u64>,
    ticks: u64,
    start_tick: Option<u64>,
}

impl Piece {
    /// Moves `next_byte` to its end.
    fn at(next_byte: &mut u64, bytes: u64, ticks: u64) -> Self {
        let start = *next_byte;
        *next_byte = start.saturating_add(bytes);
        Self {
            bytes: start..*next_byte,
            ticks,
            start_tick: None,
        }
    }
}

struct Samples {
    file: Span,
    table: Table,
    fragments: Option<Fragments>,
    /// The index is read one packet ahead, to know the last one.
    ahead: Option<Result<Option<Piece>, ReadError>>,
    tick: u64,
    /// The length of all the packets, where the header knows it.
    media_ticks: Option<u64>,
    end_tick: Option<u64>,
    /// A false index could lead through the same bytes for ever.
    unread_bytes: u64,
}

impl Samples {
    fn next_piece(&mut self) -> Result<Option<Piece>, ReadError> {
        match (self.table.next()?, &mut self.fragments) {
            (None, Some(fragments)) => fragments.next(),
            (piece, _) => Ok(piece),
        }
    }
}

impl Packets for Samples {
    fn next(&mut self) -> Result<Next, ReadError> {
        if self.end_tick.is_some_and(|end| self.tick >= end) {
            return Ok(Next::End);
        }
        let Some(piece) = self.ahead.take().unwrap_or_else(|| self.next_piece())? else {
            return Ok(Next::End);
        };
        self.ahead = Some(self.next_piece());
        let start = piece.start_tick.unwrap_or(self.tick);
        // A duration that reaches beyond the whole is a damaged one.
        let end = Some(start.saturating_add(piece.ticks));
        let end = end.filter(|&end| self.media_ticks.is_none_or(|whole| end <= whole));
        self.tick = end.unwrap_or(start);

        let size = (piece.bytes.end - piece.bytes.start).max(1);
        self.unread_bytes = (self.unread_bytes.checked_sub(size))
            .filter(|_| piece.bytes.end <= self.file.end())
            .ok_or(BROKEN_OFF)?;
        let is_last = matches!(self.ahead, Some(Ok(None))) && piece.ticks > 0;
        let kept_ticks = self.end_tick.map(|end| end.saturating_sub(start));
        Ok(Next::Packet(Packet {
            start_tick: i64::try_from(start).ok(),
            kept_ticks: kept_ticks.or(is_last.then_some(piece.ticks)),
            ..Packet::new(read_whole(self.file.part(piece.bytes))?)
        }))
    }
}
