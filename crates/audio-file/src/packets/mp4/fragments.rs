//! Fragments, in which browsers and screen recorders index their packets as they go.

use super::atoms::{self, next_named, require};
use super::{MAX_TRACKS, Piece};
use crate::ReadError;
use crate::packets::{BROKEN_OFF, PCM_PACKET_FRAMES};
use crate::span::Span;
use std::collections::HashMap;
use std::io;

/// What holds for a packet whose own entry does not say.
#[derive(Clone, Copy, Default)]
struct Defaults {
    ticks: u64,
    bytes: u64,
}

pub struct Fragments {
    track_id: u64,
    track_defaults: HashMap<u64, Defaults>,
    is_uncompressed: bool,
    /// What is left to read at each depth: of the file, of a fragment, of its part for one track,
    /// and of a run of packets in that.
    file: Span,
    fragment: Span,
    part: Span,
    run: Span,
    fragment_byte: u64,
    base_byte: u64,
    is_own_part: bool,
    defaults: Defaults,
    run_flags: u64,
    left_in_run: u64,
    next_byte: u64,
    /// When the next packet starts, where a fragment says so.
    start_tick: Option<u64>,
}

impl Fragments {
    /// `None` if the movie announces no fragments.
    pub fn new(
        file: &Span,
        movie: &Span,
        track_id: u64,
        is_uncompressed: bool,
    ) -> io::Result<Option<Self>> {
        let Some(mut announcement) = atoms::find(movie, &[b"mvex"])? else {
            return Ok(None);
        };
        let mut track_defaults = HashMap::new();
        while track_defaults.len() < MAX_TRACKS
            && let Some(mut track) = next_named(&mut announcement, b"trex")?
        {
            let id = track.skip(4).number(4)?;
            let (ticks, bytes) = (track.skip(4).number(4)?, track.number(4)?);
            track_defaults.insert(id, Defaults { ticks, bytes });
        }
        Ok(Some(Self {
            track_id,
            track_defaults,
            is_uncompressed,
            file: file.clone(),
            fragment: file.part(0..0),
            part: file.part(0..0),
            run: file.part(0..0),
            fragment_byte: 0,
            base_byte: 0,
            is_own_part: false,
            defaults: Defaults::default(),
            run_flags: 0,
            left_in_run: 0,
            next_byte: 0,
            start_tick: None,
        }))
    }

    /// The other tracks' runs are gone through too, since ours may start where theirs end.
    pub fn next(&mut self) -> Result<Option<Piece>, ReadError> {
        loop {
            let piece = self.next_of_any_track()?;
            if piece.is_none() || self.is_own_part {
                return Ok(piece);
            }
        }
    }

    fn next_of_any_track(&mut self) -> Result<Option<Piece>, ReadError> {
        const HAS_DURATION: u64 = 0x100;
        const HAS_SIZE: u64 = 0x200;
        const OTHER_FIELDS: u64 = 0xc00;
        while self.left_in_run == 0 {
            if let Some(run) = next_named(&mut self.part, b"trun")? {
                self.enter_run(run)?;
            } else if let Some(part) = next_named(&mut self.fragment, b"traf")? {
                self.enter_part(part)?;
            } else if !self.enter_fragment()? {
                return Ok(None);
            }
        }
        let (run, flags) = (&mut self.run, self.run_flags);
        let ticks = optional(run, flags & HAS_DURATION, 4)?.unwrap_or(self.defaults.ticks);
        let bytes = optional(run, flags & HAS_SIZE, 4)?.unwrap_or(self.defaults.bytes);
        run.skip(4 * u64::from((flags & OTHER_FIELDS).count_ones()));
        let are_alike = flags & (HAS_DURATION | HAS_SIZE) == 0;
        let count = match are_alike {
            true if !self.is_own_part => self.left_in_run,
            true if self.is_uncompressed => self.left_in_run.min(PCM_PACKET_FRAMES),
            _ => 1,
        };
        self.left_in_run -= count;
        Ok(Some(Piece {
            start_tick: self.start_tick.take(),
            ..Piece::at(&mut self.next_byte, count * bytes, count * ticks)
        }))
    }

    /// Returns whether there was one more.
    fn enter_fragment(&mut self) -> Result<bool, ReadError> {
        while let Some(atom) = atoms::next(&mut self.file)? {
            if !atom.is_whole {
                return Err(BROKEN_OFF);
            } else if atom.name == *b"moof" {
                (self.fragment, self.fragment_byte) = (atom.contents, atom.start_byte);
                self.next_byte = atom.start_byte;
                return Ok(true);
            }
        }
        self.file.is_empty().then_some(false).ok_or(BROKEN_OFF)
    }

    fn enter_part(&mut self, part: Span) -> Result<(), ReadError> {
        const HAS_BASE: u64 = 0x01;
        const HAS_DESCRIPTION: u64 = 0x02;
        const HAS_DURATION: u64 = 0x08;
        const HAS_SIZE: u64 = 0x10;
        const COUNTS_FROM_FRAGMENT: u64 = 0x2_0000;
        let mut header = require(&part, &[b"tfhd"])?;
        let flags = header.number(4)?;
        let track_id = header.number(4)?;
        self.is_own_part = track_id == self.track_id;
        let implied = match flags & COUNTS_FROM_FRAGMENT {
            0 => self.next_byte,
            _ => self.fragment_byte,
        };
        self.base_byte = optional(&mut header, flags & HAS_BASE, 8)?.unwrap_or(implied);
        self.next_byte = self.base_byte;
        optional(&mut header, flags & HAS_DESCRIPTION, 4)?;
        let usual = self
            .track_defaults
            .get(&track_id)
            .copied()
            .unwrap_or_default();
        self.defaults = Defaults {
            ticks: optional(&mut header, flags & HAS_DURATION, 4)?.unwrap_or(usual.ticks),
            bytes: optional(&mut header, flags & HAS_SIZE, 4)?.unwrap_or(usual.bytes),
        };
        self.start_tick = None;
        if let Some(mut time) = atoms::find(&part, &[b"tfdt"])? {
            let width = atoms::time_width(&mut time)?;
            self.start_tick = Some(time.number(width)?);
        }
        self.part = part;
        Ok(())
    }

    fn enter_run(&mut self, mut run: Span) -> io::Result<()> {
        const HAS_OFFSET: u64 = 0x01;
        const HAS_FIRST_FLAGS: u64 = 0x04;
        (self.run_flags, self.left_in_run) = (run.number(4)?, run.number(4)?);
        if let Some(offset) = optional(&mut run, self.run_flags & HAS_OFFSET, 4)? {
            self.next_byte = self.base_byte.wrapping_add_signed((offset as i32).into());
        }
        optional(&mut run, self.run_flags & HAS_FIRST_FLAGS, 4)?;
        self.run = run;
        Ok(())
    }
}

/// A number that is there only if its flag is set.
fn optional(fields: &mut Span, flag: u64, width: usize) -> io::Result<Option<u64>> {
    (flag != 0).then(|| fields.number(width)).transpose()
}
