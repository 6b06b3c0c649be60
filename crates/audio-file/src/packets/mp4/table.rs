//! The sample table: where a track's packets lie in the file, and how long each lasts.

use super::Piece;
use super::atoms::{entries, find, require};
use crate::ReadError;
use crate::packets::PCM_PACKET_FRAMES;
use crate::span::Span;

/// MP4 calls a packet a sample, and packets that lie together a chunk. In uncompressed audio a
/// sample is one frame.
pub struct Table {
    samples_left: u64,
    /// For samples that are all of one size.
    sample_bytes: Option<u64>,
    sizes: Span,
    is_uncompressed: bool,
    /// Runs of samples of one duration.
    durations: Span,
    left_in_run: u64,
    sample_ticks: u64,
    /// Runs of chunks with one count of samples.
    layout: Span,
    samples_per_chunk: u64,
    offsets: Span,
    offset_width: usize,
    chunk_number: u64,
    left_in_chunk: u64,
    next_byte: u64,
}

impl Table {
    pub fn new(table: &Span, frame_bytes: Option<u64>) -> Result<Self, ReadError> {
        let mut sizes = require(table, &[b"stsz"])?;
        let sample_bytes = Some(sizes.skip(4).number(4)?).filter(|&bytes| bytes > 0);
        let (offsets, offset_width) = match find(table, &[b"co64"])? {
            Some(offsets) => (offsets, 8),
            None => (require(table, &[b"stco"])?, 4),
        };
        Ok(Self {
            samples_left: sizes.number(4)?,
            // Older QuickTime files give an uncompressed frame's size as 1.
            sample_bytes: sample_bytes.map(|bytes| bytes.max(frame_bytes.unwrap_or(0))),
            sizes,
            is_uncompressed: frame_bytes.is_some(),
            durations: entries(require(table, &[b"stts"])?, 8)?,
            left_in_run: 0,
            sample_ticks: 0,
            layout: entries(require(table, &[b"stsc"])?, 12)?,
            samples_per_chunk: 0,
            offsets: entries(offsets, offset_width as u64)?,
            offset_width,
            chunk_number: 0,
            left_in_chunk: 0,
            next_byte: 0,
        })
    }

    pub fn next(&mut self) -> Result<Option<Piece>, ReadError> {
        if self.samples_left == 0 {
            return Ok(None);
        }
        while self.left_in_chunk == 0 {
            self.enter_chunk()?;
        }
        // Some recorders count fewer durations than samples, and then the last one holds.
        while self.left_in_run == 0 && !self.durations.is_empty() {
            self.left_in_run = self.durations.number(4)?;
            self.sample_ticks = self.durations.number(4)?;
        }
        let (count, bytes) = match self.sample_bytes {
            Some(bytes) if self.is_uncompressed => {
                let most = (self.left_in_chunk.min(self.samples_left)).min(self.left_in_run.max(1));
                (most.min(PCM_PACKET_FRAMES), bytes)
            }
            Some(bytes) => (1, bytes),
            None => (1, self.sizes.number(4)?),
        };
        self.samples_left -= count;
        self.left_in_chunk -= count;
        self.left_in_run = self.left_in_run.saturating_sub(count);
        let ticks = count * self.sample_ticks;
        Ok(Some(Piece::at(&mut self.next_byte, count * bytes, ticks)))
    }

    fn enter_chunk(&mut self) -> Result<(), ReadError> {
        self.next_byte = self.offsets.number(self.offset_width)?;
        self.chunk_number += 1;
        if (self.layout).starts_with(&(self.chunk_number as u32).to_be_bytes())? {
            self.samples_per_chunk = self.layout.skip(4).number(4)?;
            self.layout.skip(4);
        }
        self.left_in_chunk = self.samples_per_chunk;
        Ok(())
    }
}
