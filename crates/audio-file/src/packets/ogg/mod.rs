//! Reads Ogg files. Symphonia silently skips a lost page, and gives the following audio the lost
//! page's timestamp. So each unbroken run of pages is passed to it as a separate stream, with the
//! header pages in front.

mod page;
mod run;

use super::{Next, OPUS_HEADERS, Opened, Packets, Track, probed};
use crate::ReadError;
use crate::span::Span;
use page::Page;
use run::{Joined, Run};
use std::collections::{HashMap, HashSet};
use std::io::{self, Cursor, Read};
use std::ops::Range;

/// Sound, pictures and subtitles may be woven together, but never this many.
const MAX_STREAMS: usize = 256;
/// Each run costs a reading of the headers, and a file in this many pieces is past saving.
const MAX_LOSSES: usize = 1000;

pub fn open(bytes: Span) -> Result<Opened, ReadError> {
    let mut runs = Runs {
        unread_bytes: bytes.len(),
        has_orphans: false,
        bytes,
        opening: Vec::new(),
        serials: HashSet::new(),
        headers: Vec::new(),
        sequences: HashMap::new(),
        granules: HashMap::new(),
        opus_headers: HashSet::new(),
        losses: 0,
    };
    let (track, run) = runs.open_link()?;
    Ok((track, Box::new(Ogg { runs, run })))
}

struct Ogg {
    runs: Runs,
    /// `None` if the headers are followed by a loss.
    run: Option<Run>,
}

impl Packets for Ogg {
    fn next(&mut self) -> Result<Next, ReadError> {
        let ending = match self.run.take().map(|mut run| (run.next(), run)) {
            Some((Ok(packet @ Next::Packet(_)), run)) => {
                self.run = Some(run);
                return Ok(packet);
            }
            Some((Err(ReadError::Io(error)), _)) => return Err(ReadError::Io(error)),
            Some((ending, _)) => ending,
            None => Ok(Next::End),
        };
        let Some(page) = Page::find(&mut self.runs.bytes)? else {
            return ending.map(|end| self.runs.take_stray().unwrap_or(end));
        };
        if !page.opens_stream {
            self.run = Some(self.runs.resume()?);
        } else if ending.is_ok() {
            let track;
            (track, self.run) = self.runs.open_link()?;
            return Ok(Next::NewTrack(Box::new(track)));
        }
        Ok(Next::Loss { frames: 0 })
    }
}

#[derive(Clone)]
struct Runs {
    bytes: Span,
    /// All but the pages of the streams so far.
    unread_bytes: u64,
    /// Whether there were pages of a stream that was never opened.
    has_orphans: bool,
    /// The pages that open this link of the chain, as Symphonia is to see them, and their streams.
    opening: Vec<u8>,
    serials: HashSet<u32>,
    /// The pages that follow those, before any sound.
    headers: Vec<Range<u64>>,
    /// For each stream, the number of the page that is due next.
    sequences: HashMap<u32, u32>,
    /// For each stream, the latest time that a page gave.
    granules: HashMap<u32, i64>,
    /// Those that each open stream has had.
    opus_headers: HashSet<(u32, [u8; 8])>,
    losses: usize,
}

impl Runs {
    fn open_link(&mut self) -> Result<(Track, Option<Run>), ReadError> {
        loop {
            let headers_end = self.pass_headers()?;
            match Page::find(&mut self.bytes)? {
                // This link holds no audio.
                Some(page) if page.opens_stream && headers_end == Some(self.bytes.position()) => {}
                Some(page) if !page.opens_stream && !self.is_due(&page) => {
                    let (mut track, _) = self.clone().open_run()?;
                    track.first_tick = Some(0);
                    return Ok((track, None));
                }
                _ => return self.open_run().map(|(track, run)| (track, Some(run))),
            }
        }
    }

    /// Returns where they end.
    fn pass_headers(&mut self) -> Result<Option<u64>, ReadError> {
        self.sequences.clear();
        self.granules.clear();
        self.serials.clear();
        self.opus_headers.clear();
        let opening = self.pass_while(|page| page.opens_stream)?;
        self.read_opening(&opening)?;
        self.headers = self.pass_while(|page| !page.opens_stream && page.granule <= 0)?;
        Ok(self
            .headers
            .last()
            .or(opening.last())
            .map(|pages| pages.end))
    }

    /// Refuses a link in which no stream can be read. Symphonia would call it damaged.
    fn read_opening(&mut self, pages: &[Range<u64>]) -> Result<(), ReadError> {
        self.opening.clear();
        let (mut is_readable, mut refusal) = (pages.is_empty(), ReadError::Empty);
        for mut pages in pages.iter().map(|pages| self.bytes.part(pages.clone())) {
            while let Some(page) = Page::find(&mut pages)? {
                let mut bytes = pages.read_bytes(page.bytes as usize)?;
                let outcome = match page.mark.as_ref() {
                    Some(b"OpusHead") => page::admit_opus(&mut bytes),
                    Some(b"\x01vorbis\0" | [0x7f, b'F', b'L', b'A', b'C', ..]) | None => Ok(()),
                    Some(b"fishead\0" | [0x80, ..]) => Err(ReadError::Empty),
                    Some(b"Speex   ") => Err(ReadError::UnknownEncoding("Speex")),
                    Some(b"CELT    ") => Err(ReadError::UnknownEncoding("CELT")),
                    Some(_) => Err(ReadError::UNUSUAL_ENCODING),
                };
                match outcome {
                    Ok(()) => is_readable = true,
                    // Pictures, subtitles or an index.
                    Err(ReadError::Empty) => {}
                    Err(error) => refusal = error,
                }
                self.opening.extend(bytes);
            }
        }
        is_readable.then_some(()).ok_or(refusal)
    }

    /// At the end of the file. A loss has been told already.
    fn take_stray(&mut self) -> Option<Next> {
        let bytes = Some(std::mem::take(&mut self.unread_bytes));
        let bytes = bytes.filter(|&bytes| bytes > 0 && self.losses == 0)?;
        Next::notable_stray(bytes).or(self.has_orphans.then_some(Next::Stray { bytes }))
    }

    fn resume(&mut self) -> Result<Run, ReadError> {
        self.losses += 1;
        if self.losses > MAX_LOSSES {
            return Err(ReadError::Damaged("too many of its pages are lost"));
        }
        Ok(self.open_run()?.1)
    }

    /// From the next page, whatever its number, to the next loss or the end of the link.
    fn open_run(&mut self) -> Result<(Track, Run), ReadError> {
        self.sequences.clear();
        let pages = self.pass_while(|page| !page.opens_stream)?;
        let parts = self.headers.iter().cloned().chain(pages);
        let rest = Joined(parts.map(|it| self.bytes.part(it)).collect());
        let (track, packets) = probed::open(Cursor::new(self.opening.clone()).chain(rest))?;
        let end_frame = self.granules.get(&packets.track_id).copied().unwrap_or(0);
        Ok((track, Run::new(packets, end_frame)))
    }

    /// Returns where the pages lie, without those that are damaged or that repeat a header.
    fn pass_while(
        &mut self,
        mut belongs: impl FnMut(&Page) -> bool,
    ) -> io::Result<Vec<Range<u64>>> {
        let mut passed: Vec<Range<u64>> = Vec::new();
        while let Some(page) = Page::find(&mut self.bytes)? {
            let start = self.bytes.position();
            if self.is_repeat(&page)? {
                // Some writers count such a page, and some do not.
                self.sequences.remove(&page.serial);
            } else if belongs(&page) && self.is_due(&page) {
                self.note(&page);
                match passed.last_mut().filter(|last| last.end == start) {
                    Some(last) => last.end += page.bytes,
                    None => passed.push(start..start + page.bytes),
                }
            } else {
                break;
            }
            match self.serials.contains(&page.serial) {
                true => self.unread_bytes -= page.bytes,
                false => self.has_orphans = true,
            }
            self.bytes.skip(page.bytes);
        }
        Ok(passed)
    }

    fn note(&mut self, page: &Page) {
        (self.sequences).insert(page.serial, page.sequence.wrapping_add(1));
        self.serials
            .extend(page.opens_stream.then_some(page.serial));
        if page.granule > 0 {
            self.granules.insert(page.serial, page.granule);
        }
        if page.closes_stream {
            self.opus_headers.retain(|header| header.0 != page.serial);
        } else if let Some(mark) = page.mark.filter(|mark| OPUS_HEADERS.contains(mark)) {
            self.opus_headers.insert((page.serial, mark));
        }
    }

    fn is_due(&self, page: &Page) -> bool {
        match self.sequences.get(&page.serial) {
            Some(&due) => page.sequence == due,
            None => self.sequences.len() < MAX_STREAMS,
        }
    }

    /// Some recorders and relays send Opus's headers again. That differs from a new stream, after
    /// one that was cut off, only in that the time goes on.
    fn is_repeat(&self, page: &Page) -> io::Result<bool> {
        const MAX_HEADER_PAGES: usize = 16;
        if !(page.mark).is_some_and(|mark| self.opus_headers.contains(&(page.serial, mark))) {
            return Ok(false);
        }
        let Some(&latest) = self
            .granules
            .get(&page.serial)
            .filter(|_| page.opens_stream)
        else {
            return Ok(true);
        };
        let mut ahead = self.bytes.clone();
        for _ in 0..MAX_HEADER_PAGES {
            match Page::find(&mut ahead)? {
                Some(next) if next.granule <= 0 => ahead.skip(next.bytes),
                next => return Ok(next.is_none_or(|next| next.granule > latest)),
            };
        }
        Ok(false)
    }
}
