//! Writes a FLAC file through `flac-codec`. It builds the seek table in memory, which takes about
//! 1 MB for each hour of each file.

use super::Encoder;
use super::quantizer::{Depth, Quantizer};
use crate::Stream;
use flac_codec::encode::{FlacSampleWriter, Options};
use std::cell::RefCell;
use std::fs::File;
use std::io::{self, BufWriter, Seek, SeekFrom, Write};
use std::rc::Rc;

pub struct Flac {
    encoder: FlacSampleWriter<SharedFile>,
    file: SharedFile,
    integers: Vec<i32>,
}

impl Flac {
    pub fn start(file: File, stream: &Stream, depth: Depth) -> io::Result<Self> {
        // Trying every pairing of the sides would encode each block twice, to save very little.
        let mut options = Options::default().fast_channel_correlation(true);
        if let Some(origin) = &stream.annotations.origin {
            options = options.tag("TIME_REFERENCE", origin.start_frame);
        }
        let file = SharedFile(Rc::new(RefCell::new(BufWriter::new(file))));
        let (bits, channels) = (8 * depth.bytes() as u32, stream.channels as u8);
        let rate = stream.sample_rate;
        Ok(Self {
            encoder: FlacSampleWriter::new(file.clone(), options, rate, bits, channels, None)?,
            file,
            integers: Vec::new(),
        })
    }
}

impl Encoder for Flac {
    fn write(&mut self, samples: &[f32], quantizer: &mut Quantizer) -> io::Result<()> {
        self.integers.clear();
        (self.integers).extend(samples.iter().map(|&sample| quantizer.round(sample)));
        Ok(self.encoder.write(&self.integers)?)
    }

    fn finish(mut self: Box<Self>) -> io::Result<()> {
        self.encoder.finalize()?;
        self.file.flush()
    }
}

/// The encoder neither flushes its writer nor gives it back, and a buffer that is only dropped
/// keeps a failure to itself.
#[derive(Clone)]
struct SharedFile(Rc<RefCell<BufWriter<File>>>);

impl Write for SharedFile {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        self.0.borrow_mut().write(bytes)
    }

    fn flush(&mut self) -> io::Result<()> {
        self.0.borrow_mut().flush()
    }
}

impl Seek for SharedFile {
    fn seek(&mut self, position: SeekFrom) -> io::Result<u64> {
        self.0.borrow_mut().seek(position)
    }
}
