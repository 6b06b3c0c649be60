//! Writes a WAV file, and makes it RF64 if it outgrows 32-bit sizes.

use super::Encoder;
use super::quantizer::{Depth, Quantizer};
use crate::{Annotations, Origin, Stream, ixml};
use std::fs::File;
use std::io::{self, Seek, Write};

pub struct Wav {
    file: File,
    stream: Stream,
    depth: Depth,
    frames: u64,
    bytes: Vec<u8>,
}

impl Wav {
    pub fn start(mut file: File, stream: &Stream, depth: Depth) -> io::Result<Self> {
        file.write_all(&header(stream, depth, 0, 0))?;
        Ok(Self {
            file,
            stream: stream.clone(),
            depth,
            frames: 0,
            bytes: Vec::new(),
        })
    }
}

impl Encoder for Wav {
    fn write(&mut self, samples: &[f32], quantizer: &mut Quantizer) -> io::Result<()> {
        let bytes = &mut self.bytes;
        bytes.clear();
        for &sample in samples {
            match self.depth {
                Depth::Integer16 => bytes.extend(&quantizer.round(sample).to_le_bytes()[..2]),
                Depth::Integer24 => bytes.extend(&quantizer.round(sample).to_le_bytes()[..3]),
                Depth::Float32 => bytes.extend(sample.to_le_bytes()),
            }
        }
        self.frames += (samples.len() / self.stream.channels) as u64;
        self.file.write_all(bytes)
    }

    fn finish(mut self: Box<Self>) -> io::Result<()> {
        if self.file.stream_position()? % 2 == 1 {
            self.file.write_all(&[0])?;
        }
        let trailer = trailer(&self.stream.annotations);
        self.file.write_all(&trailer)?;
        self.file.rewind()?;
        (self.file).write_all(&header(
            &self.stream,
            self.depth,
            self.frames,
            trailer.len(),
        ))
    }
}

/// What follows the samples, where simple readers, which may trip over it, never look.
fn trailer(annotations: &Annotations) -> Vec<u8> {
    let ixml = annotations.ixml.as_deref().and_then(ixml::still_true);
    let ixml = ixml.map(|text| (*b"iXML", text));
    let chunks = annotations.markers.iter().chain(&ixml);
    (chunks.flat_map(|(id, contents)| chunk(id, contents))).collect()
}

/// All that precedes the samples. It is as long for any count of frames, because a `JUNK` chunk
/// holds the place of RF64's `ds64`, as EBU Tech 3306 has it.
pub fn header(stream: &Stream, depth: Depth, frames: u64, trailer_bytes: usize) -> Vec<u8> {
    const SIZES_BYTES: usize = 28;
    let data_bytes = frames * (stream.channels * depth.bytes()) as u64;
    let narrow = |size: u64| u32::try_from(size).unwrap_or(u32::MAX).to_le_bytes();

    let mut descriptions = chunk(b"fmt ", &format(stream, depth));
    if depth == Depth::Float32 {
        descriptions.extend(chunk(b"fact", &narrow(frames)));
    }
    if let Some(origin) = &stream.annotations.origin {
        descriptions.extend(chunk(b"bext", &broadcast_extension(origin)));
    }
    // The word `WAVE`, the chunk of sizes, the descriptions, the padded data and the trailer.
    let riff_bytes = (4 + 8 + SIZES_BYTES + descriptions.len() + 8 + trailer_bytes) as u64
        + data_bytes.next_multiple_of(2);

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
    let pad = &[0][..contents.len() % 2];
    [id, &(contents.len() as u32).to_le_bytes(), contents, pad].concat()
}
