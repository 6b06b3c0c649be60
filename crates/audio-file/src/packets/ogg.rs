//! Ogg, in runs of unbroken pages. Symphonia passes over a lost page without a word, and gives the
//! next page its time. So each run is handed to it as a stream of its own, behind the headers.

use super::probed::{self, Probed};
use super::{Next, Opened, Packets, Track};
use crate::ReadError;
use crate::span::Span;
use std::collections::HashMap;
use std::io::{self, Read};
use std::ops::Range;
use symphonia::core::checksum::Crc32;
use symphonia::core::io::Monitor;

const HEADER_BYTES: usize = 27;
/// Sound, pictures and subtitles may be woven together, but never this many.
const MAX_STREAMS: usize = 256;
/// Each run costs a reading of the headers, and a file in this many pieces is past saving.
const MAX_LOSSES: usize = 1000;

pub fn open(bytes: Span) -> Result<Opened, ReadError> {
    let mut runs = Runs {
        bytes,
        headers: 0..0,
        sequences: HashMap::new(),
        losses: 0,
    };
    let (track, run) = runs.open_link()?;
    Ok((track, Box::new(Ogg { runs, run })))
}

struct Ogg {
    runs: Runs,
    /// `None` if the headers are followed by a loss.
    run: Option<Probed>,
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
            return ending;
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
    /// The pages that open this link of the chain.
    headers: Range<u64>,
    /// For each stream, the number of the page that is due next.
    sequences: HashMap<u32, u32>,
    losses: usize,
}

impl Runs {
    fn open_link(&mut self) -> Result<(Track, Option<Probed>), ReadError> {
        self.sequences.clear();
        let openings = self.pass_while(|page| page.opens_stream)?;
        let others = self.pass_while(|page| !page.opens_stream && page.granule <= 0)?;
        self.headers = openings.start..others.end;
        if Page::find(&mut self.bytes)?
            .is_some_and(|page| !page.opens_stream && !self.is_due(&page))
        {
            let (mut track, _) = self.clone().open_run()?;
            track.first_tick = Some(0);
            return Ok((track, None));
        }
        self.open_run().map(|(track, run)| (track, Some(run)))
    }

    fn resume(&mut self) -> Result<Probed, ReadError> {
        self.losses += 1;
        if self.losses > MAX_LOSSES {
            return Err(ReadError::Damaged("too many of its pages are lost"));
        }
        Ok(self.open_run()?.1)
    }

    /// From the next page, whatever its number, to the next loss or the end of the link.
    fn open_run(&mut self) -> Result<(Track, Probed), ReadError> {
        self.sequences.clear();
        let pages = self.pass_while(|page| !page.opens_stream)?;
        let pages = self.bytes.part(pages);
        probed::open(self.bytes.part(self.headers.clone()).chain(pages))
    }

    /// Returns where the pages lie, without any damaged one that follows them.
    fn pass_while(&mut self, belongs: impl Fn(&Page) -> bool) -> io::Result<Range<u64>> {
        let mut passed = self.bytes.position()..self.bytes.position();
        while let Some(page) = Page::find(&mut self.bytes)?
            && belongs(&page)
            && self.is_due(&page)
        {
            (self.sequences).insert(page.serial, page.sequence.wrapping_add(1));
            passed.end = self.bytes.skip(page.bytes).position();
        }
        Ok(passed)
    }

    fn is_due(&self, page: &Page) -> bool {
        match self.sequences.get(&page.serial) {
            Some(&due) => page.sequence == due,
            None => self.sequences.len() < MAX_STREAMS,
        }
    }
}

struct Page {
    opens_stream: bool,
    /// The time at its end: 0 in a header, and -1 if no packet ends in it.
    granule: i64,
    serial: u32,
    sequence: u32,
    bytes: u64,
}

impl Page {
    /// Steps to the next page whose checksum is right.
    fn find(bytes: &mut Span) -> io::Result<Option<Self>> {
        const MAX_BYTES: usize = HEADER_BYTES + 255 + 255 * 255;
        while bytes.skip_to(b"OggS\0")? {
            if let Some(page) = Self::parse(bytes.peek(MAX_BYTES)?) {
                return Ok(Some(page));
            }
            bytes.skip(1);
        }
        Ok(None)
    }

    fn parse(bytes: &[u8]) -> Option<Self> {
        const OPENS_STREAM: u8 = 2;
        let (header, rest) = bytes.split_first_chunk::<HEADER_BYTES>()?;
        let word = |at: usize| u32::from_le_bytes([0, 1, 2, 3].map(|byte| header[at + byte]));
        let sizes = rest.get(..header[26].into())?;
        let body_bytes = sizes.iter().map(|&size| usize::from(size)).sum::<usize>();
        let rest = rest.get(..sizes.len() + body_bytes)?;
        let mut checksum = Crc32::new(0);
        for part in [&header[..22], &[0; 4], &header[26..], rest] {
            checksum.process_buf_bytes(part);
        }
        (checksum.crc() == word(22)).then(|| Self {
            opens_stream: header[5] & OPENS_STREAM != 0,
            granule: i64::from(word(10) as i32) << 32 | i64::from(word(6)),
            serial: word(14),
            sequence: word(18),
            bytes: (HEADER_BYTES + rest.len()) as u64,
        })
    }
}
