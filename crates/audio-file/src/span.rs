//! A stretch of a file, read through a small buffer. Many can be open on one file at once, so a
//! table is read where it lies, and never held in memory.

use crate::ShouldStop;
use std::fs::File;
use std::io::{self, ErrorKind, Read, Seek, SeekFrom};
use std::ops::Range;
use std::sync::Arc;

const BUFFER_BYTES: usize = 8 * 1024;

#[derive(Clone)]
pub struct Span {
    file: Arc<File>,
    /// What is still to be read, counted from the start of the file.
    left: Range<u64>,
    buffer: Vec<u8>,
    buffer_start: u64,
    should_stop: ShouldStop,
}

impl Span {
    pub fn whole(file: File) -> io::Result<Self> {
        Ok(Self {
            left: 0..file.metadata()?.len(),
            file: Arc::new(file),
            buffer: Vec::new(),
            buffer_start: 0,
            should_stop: || false,
        })
    }

    /// Makes every reading from the disk fail once `should_stop` says so. All searches through a
    /// file go through a span, so none of them needs a check of its own.
    pub fn until(self, should_stop: ShouldStop) -> Self {
        Self {
            should_stop,
            ..self
        }
    }

    /// As much of `bytes`, counted from the start of the file, as lies before this span's end.
    pub fn part(&self, bytes: Range<u64>) -> Self {
        let end = bytes.end.min(self.left.end);
        Self {
            file: Arc::clone(&self.file),
            left: bytes.start.min(end)..end,
            buffer: Vec::new(),
            buffer_start: 0,
            should_stop: self.should_stop,
        }
    }

    /// Steps over up to `count` bytes, and returns them as a span of their own.
    pub fn split_off(&mut self, count: u64) -> Self {
        let start = self.position();
        self.skip(count);
        self.part(start..self.position())
    }

    pub fn position(&self) -> u64 {
        self.left.start
    }

    pub fn end(&self) -> u64 {
        self.left.end
    }

    pub fn len(&self) -> u64 {
        self.left.end - self.left.start
    }

    pub fn is_empty(&self) -> bool {
        self.left.is_empty()
    }

    /// Stops at the end.
    pub fn skip(&mut self, count: u64) -> &mut Self {
        self.left.start += count.min(self.len());
        self
    }

    /// The next `count` bytes, or fewer at the end, without stepping over them.
    pub fn peek(&mut self, count: usize) -> io::Result<&[u8]> {
        let count = self.len().min(count as u64) as usize;
        if self.position() + count as u64 > self.buffer_start + self.buffer.len() as u64 {
            if (self.should_stop)() {
                // Not `ErrorKind::Interrupted`, which tells a reader to try again.
                return Err(io::Error::other("it was interrupted"));
            }
            let wanted = self.len().min((count + BUFFER_BYTES) as u64);
            self.buffer.resize(wanted as usize, 0);
            self.buffer_start = self.position();
            let mut file = &*self.file;
            (file.seek(SeekFrom::Start(self.buffer_start)))
                .and_then(|_| file.read_exact(&mut self.buffer))
                .inspect_err(|_| self.buffer.clear())?;
        }
        let offset = (self.position() - self.buffer_start) as usize;
        Ok(&self.buffer[offset..][..count])
    }

    pub fn starts_with(&mut self, bytes: &[u8]) -> io::Result<bool> {
        Ok(self.peek(bytes.len())? == bytes)
    }

    /// Steps to where `bytes` next occur, or to the end. Returns whether they were found.
    pub fn skip_to(&mut self, bytes: &[u8]) -> io::Result<bool> {
        while !self.is_empty() && !self.starts_with(bytes)? {
            self.skip(1);
        }
        Ok(!self.is_empty())
    }

    /// Exactly `count` bytes. A count from a file must be given a limit first.
    pub fn read_bytes(&mut self, count: usize) -> io::Result<Vec<u8>> {
        let bytes = self.peek_exactly(count)?.to_vec();
        self.skip(count as u64);
        Ok(bytes)
    }

    /// An unsigned big-endian number of up to eight bytes.
    pub fn number(&mut self, width: usize) -> io::Result<u64> {
        let number = big_endian(self.peek_exactly(width)?);
        self.skip(width as u64);
        Ok(number)
    }

    /// A name of four letters.
    pub fn name(&mut self) -> io::Result<[u8; 4]> {
        Ok((self.number(4)? as u32).to_be_bytes())
    }

    fn peek_exactly(&mut self, count: usize) -> io::Result<&[u8]> {
        if count as u64 > self.len() {
            return Err(ErrorKind::UnexpectedEof.into());
        }
        self.peek(count)
    }
}

impl Read for Span {
    fn read(&mut self, target: &mut [u8]) -> io::Result<usize> {
        let bytes = self.peek(target.len())?;
        let count = bytes.len();
        target[..count].copy_from_slice(bytes);
        self.skip(count as u64);
        Ok(count)
    }
}

pub fn big_endian(bytes: &[u8]) -> u64 {
    (bytes.iter()).fold(0, |number, &byte| number << 8 | u64::from(byte))
}
