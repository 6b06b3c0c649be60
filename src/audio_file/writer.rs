//! Writes a WAV file as the audio comes, and makes it RF64 if it outgrows 32-bit sizes.

use super::quantizer::Quantizer;
use super::{Depth, Origin, Peak, Stream};
use crate::files::PendingFile;
use std::io::{self, Seek, Write};
use std::path::Path;

pub struct Writer {
    pending: PendingFile,
    stream: Stream,
    depth: Depth,
    quantizer: Quantizer,
    frames: u64,
    bytes: Vec<u8>,
}

impl Writer {
    /// Nothing appears under `path` until the file that [`Writer::finish`] gives is committed.
    pub fn create(path: &Path, stream: Stream, depth: Depth) -> io::Result<Self> {
        let mut pending = PendingFile::create(path)?;
        pending.file().write_all(&header(&stream, depth, 0))?;
        // Files that are mixed together must not share their dither, or it adds up in step.
        let name = path.file_name().unwrap_or_default();
        let dither_seed = crc32fast::hash(name.as_encoded_bytes());
        Ok(Self {
            pending,
            stream,
            depth,
            quantizer: Quantizer::new(depth, dither_seed.into()),
            frames: 0,
            bytes: Vec::new(),
        })
    }

    /// With one channel, `right` is not read.
    pub fn write(&mut self, left: &[f32], right: &[f32]) -> io::Result<()> {
        self.bytes.clear();
        for frame in 0..left.len() {
            for side in &[left, right][..self.stream.channels] {
                self.quantizer.push(side[frame], &mut self.bytes);
            }
        }
        self.frames += left.len() as u64;
        self.pending.file().write_all(&self.bytes)
    }

    /// Completes the file and sees it onto the disk.
    pub fn finish(mut self) -> io::Result<(PendingFile, Peak)> {
        let file = self.pending.file();
        if file.stream_position()? % 2 == 1 {
            file.write_all(&[0])?;
        }
        file.rewind()?;
        file.write_all(&header(&self.stream, self.depth, self.frames))?;
        file.sync_all()?;
        Ok((self.pending, self.quantizer.peak))
    }
}

/// All that precedes the samples. It is as long for any count of frames, because a `JUNK` chunk
/// holds the place of RF64's `ds64`, as EBU Tech 3306 has it.
pub(super) fn header(stream: &Stream, depth: Depth, frames: u64) -> Vec<u8> {
    const SIZES_BYTES: usize = 28;
    let data_bytes = frames * (stream.channels * depth.bytes()) as u64;
    let narrow = |size: u64| u32::try_from(size).unwrap_or(u32::MAX).to_le_bytes();

    let mut descriptions = chunk(b"fmt ", &format(stream, depth));
    if depth == Depth::Float32 {
        descriptions.extend(chunk(b"fact", &narrow(frames)));
    }
    if let Some(origin) = &stream.origin {
        descriptions.extend(chunk(b"bext", &broadcast_extension(origin)));
    }
    // The word `WAVE`, the chunk of sizes, the descriptions, and the padded chunk of data.
    let riff_bytes =
        (4 + 8 + SIZES_BYTES + descriptions.len() + 8) as u64 + data_bytes.next_multiple_of(2);

    let (form, sizes, data_size) = if riff_bytes < u64::from(u32::MAX) {
        (b"RIFF", chunk(b"JUNK", &[0; SIZES_BYTES]), data_bytes)
    } else {
        let mut sizes = [riff_bytes, data_bytes, frames]
            .map(u64::to_le_bytes)
            .concat();
        sizes.resize(SIZES_BYTES, 0);
        (b"RF64", chunk(b"ds64", &sizes), u64::MAX)
    };
    let opening = [*form, narrow(riff_bytes), *b"WAVE"].concat();
    let data = [*b"data", narrow(data_size)].concat();
    [opening, sizes, descriptions, data].concat()
}

fn format(stream: &Stream, depth: Depth) -> Vec<u8> {
    let frame_bytes = (stream.channels * depth.bytes()) as u16;
    // Floats have an extension, which is empty.
    let (tag, extension): (u16, &[u8]) = match depth {
        Depth::Float32 => (3, &[0, 0]),
        Depth::Integer16 | Depth::Integer24 => (1, &[]),
    };
    [
        &tag.to_le_bytes()[..],
        &(stream.channels as u16).to_le_bytes(),
        &stream.sample_rate.to_le_bytes(),
        &(stream.sample_rate * u32::from(frame_bytes)).to_le_bytes(),
        &frame_bytes.to_le_bytes(),
        &(8 * depth.bytes() as u16).to_le_bytes(),
        extension,
    ]
    .concat()
}

/// Version 0, which has no UMID and no loudness: the input's would be false of this sound.
fn broadcast_extension(origin: &Origin) -> Vec<u8> {
    const BYTES: usize = 602;
    let mut bytes = [&origin.text[..], &origin.start_frame.to_le_bytes()].concat();
    bytes.resize(BYTES, 0);
    bytes
}

fn chunk(id: &[u8; 4], contents: &[u8]) -> Vec<u8> {
    [id, &(contents.len() as u32).to_le_bytes(), contents].concat()
}
