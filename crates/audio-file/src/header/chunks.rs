//! The chain of named, sized chunks that WAV, AIFF and CAF files are made of.

use super::ByteOrder;
use crate::ReadError;
use std::fs::File;
use std::io::{self, Read, Seek, SeekFrom};
use std::ops::Range;

#[derive(Clone, Copy)]
pub struct Chunk {
    pub id: [u8; 4],
    pub start_byte: u64,
    /// As claimed: it may reach past the end of the file.
    pub bytes: u64,
}

impl Chunk {
    pub fn range(self) -> Range<u64> {
        self.start_byte..self.start_byte.saturating_add(self.bytes)
    }
}

#[derive(Clone, Copy, PartialEq)]
pub enum Dialect {
    /// WAV and AIFF: 32-bit sizes, and a pad after a chunk of odd size.
    Iff(ByteOrder),
    /// 64-bit sizes, and no pads.
    Caf,
    /// 16-byte IDs that start with WAV's four letters, and 64-bit sizes that count the header.
    Wave64,
}

impl Dialect {
    pub fn order(self) -> ByteOrder {
        match self {
            Self::Iff(order) => order,
            Self::Caf => ByteOrder::Big,
            Self::Wave64 => ByteOrder::Little,
        }
    }
}

pub struct Chunks<'a> {
    file: &'a mut File,
    file_bytes: u64,
    dialect: Dialect,
    position: u64,
    padded: bool,
    count: usize,
    has_met_audio: bool,
    /// Of chunks that are, or may be, more audio.
    passed_bytes: u64,
}

impl<'a> Chunks<'a> {
    /// Far more than any real file has, and few enough to get through at once.
    const MAX_COUNT: usize = 10_000;

    /// The size that a file gives for its whole self is often wrong, and is not used.
    pub fn new(file: &'a mut File, dialect: Dialect) -> io::Result<Self> {
        Ok(Self {
            file_bytes: file.metadata()?.len(),
            file,
            dialect,
            position: match dialect {
                Dialect::Iff(_) => 12,
                Dialect::Caf => 8,
                Dialect::Wave64 => 40,
            },
            padded: false,
            count: 0,
            has_met_audio: false,
            passed_bytes: 0,
        })
    }

    /// For a file whose own first bytes come after this many bytes of tags.
    pub fn after_tags(mut self, tag_bytes: u64) -> Self {
        self.position += tag_bytes;
        self
    }

    /// `None` at the end of the file, or where what follows is no chunk.
    pub fn next(&mut self) -> io::Result<Option<Chunk>> {
        let Some(chunk) = self.find_next()? else {
            return Ok(None);
        };
        let is_passed_over = match &chunk.id {
            b"data" | b"SSND" => std::mem::replace(&mut self.has_met_audio, true),
            // Another file that was joined on.
            b"RIFF" | b"RIFX" | b"riff" | b"FORM" => true,
            // Samples past a stale size can look like a chunk's name.
            _ => !self.fits(chunk),
        };
        if is_passed_over {
            self.passed_bytes += chunk.range().end.min(self.file_bytes) - chunk.start_byte;
        }
        Ok(Some(chunk))
    }

    fn find_next(&mut self) -> io::Result<Option<Chunk>> {
        self.count += 1;
        if self.count > Self::MAX_COUNT {
            return Ok(None);
        }
        // Some programs forget the pad, and then a chunk starts where the pad should be.
        if self.padded
            && let Some(chunk) = self.chunk_at(self.position - 1)?
            && chunk.id[0].is_ascii_alphabetic()
            && (self.fits(chunk) || matches!(&chunk.id, b"data" | b"SSND"))
        {
            self.step_over(chunk);
            return Ok(Some(chunk));
        }
        let chunk = self.chunk_at(self.position)?;
        Ok(chunk.inspect(|&chunk| self.step_over(chunk)))
    }

    /// Goes on from the end of this chunk, for one whose true size is not in its own header.
    pub fn step_over(&mut self, chunk: Chunk) {
        let pad_bytes = match self.dialect {
            Dialect::Iff(_) => chunk.bytes % 2,
            Dialect::Caf => 0,
            Dialect::Wave64 => chunk.bytes.wrapping_neg() % 8,
        };
        self.padded = pad_bytes == 1;
        self.position = chunk.bytes.saturating_add(chunk.start_byte + pad_bytes);
    }

    /// The true size of the audio in a chunk with a 32-bit size, or `None` if it runs to the end.
    pub fn audio_bytes(&mut self, chunk: Chunk) -> io::Result<Option<u64>> {
        // What FFmpeg, SoX and `arecord` write when they cannot know.
        let placeholder =
            matches!(chunk.bytes, 0x7f00_0000..=0x7f00_0010 | 0x7fff_ef00..=0x8000_0000);
        // A recorder that lost power leaves the size at zero, with the audio behind it.
        let unfinished = chunk.bytes == 0
            && !(self.chunk_at(chunk.start_byte)?).is_some_and(|next| self.fits(next));
        let bytes =
            if chunk.bytes == u64::from(u32::MAX) || unfinished || placeholder && !self.fits(chunk)
            {
                None
            } else {
                // A plain WAV that grew past 4 GiB keeps only the low 32 bits of its size.
                let beyond = self
                    .file_bytes
                    .saturating_sub(chunk.start_byte + chunk.bytes);
                Some(chunk.bytes + (beyond >> 32 << 32))
            };
        self.step_over(Chunk {
            bytes: bytes.unwrap_or(u64::MAX),
            ..chunk
        });
        Ok(bytes)
    }

    /// With what is left of the file where the chain has ended.
    pub fn stray_bytes(&self) -> u64 {
        self.passed_bytes + self.file_bytes.saturating_sub(self.position)
    }

    /// The start of a chunk's contents, which is where every field that matters is.
    pub fn fields(&mut self, chunk: Chunk) -> io::Result<Fields> {
        const MAX_BYTES: u64 = 512;
        self.fields_at(chunk.start_byte, chunk.bytes.min(MAX_BYTES))
    }

    pub fn fields_at(&mut self, start_byte: u64, count: u64) -> io::Result<Fields> {
        let mut bytes = Vec::new();
        self.file.seek(SeekFrom::Start(start_byte))?;
        self.file.take(count).read_to_end(&mut bytes)?;
        Ok(Fields {
            bytes,
            order: self.dialect.order(),
        })
    }

    pub fn fits(&self, chunk: Chunk) -> bool {
        chunk.range().end <= self.file_bytes
    }

    fn chunk_at(&mut self, position: u64) -> io::Result<Option<Chunk>> {
        let (id_bytes, size_bytes, counted_header_bytes) = match self.dialect {
            Dialect::Iff(_) => (4, 4, 0),
            Dialect::Caf => (4, 8, 0),
            Dialect::Wave64 => (16, 8, 24),
        };
        let header_bytes = (id_bytes + size_bytes) as u64;
        if position >= self.file_bytes {
            return Ok(None);
        }
        let header = self.fields_at(position, header_bytes)?;
        let (Ok(id), Ok(bytes)) = (header.array::<4>(0), header.number(id_bytes, size_bytes))
        else {
            return Ok(None);
        };
        let named = id.iter().all(|byte| (b' '..=b'~').contains(byte));
        Ok(named.then_some(Chunk {
            id,
            start_byte: position + header_bytes,
            bytes: bytes.saturating_sub(counted_header_bytes),
        }))
    }
}

pub struct Fields {
    bytes: Vec<u8>,
    order: ByteOrder,
}

impl Fields {
    pub fn array<const N: usize>(&self, offset: usize) -> Result<[u8; N], ReadError> {
        let mut array = [0; N];
        array.copy_from_slice(self.slice(offset, N)?);
        Ok(array)
    }

    /// An unsigned number of up to eight bytes.
    pub fn number(&self, offset: usize, width: usize) -> Result<u64, ReadError> {
        let bytes = self.slice(offset, width)?.iter();
        let append = |number: u64, &byte: &u8| number << 8 | u64::from(byte);
        Ok(match self.order {
            ByteOrder::Big => bytes.fold(0, append),
            ByteOrder::Little => bytes.rev().fold(0, append),
        })
    }

    pub fn into_bytes(self) -> Vec<u8> {
        self.bytes
    }

    fn slice(&self, offset: usize, width: usize) -> Result<&[u8], ReadError> {
        (self.bytes.get(offset..offset + width))
            .ok_or(ReadError::Damaged("its header is cut short"))
    }
}
