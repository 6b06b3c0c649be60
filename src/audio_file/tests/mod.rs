mod reading;
mod samples;
mod writing;

use super::{ReadError, Reader, Stream};
use std::fs;

#[derive(Debug)]
struct Decoded {
    stream: Stream,
    sides: [Vec<f32>; 2],
    warnings: Vec<String>,
}

fn decode(bytes: &[u8]) -> Result<Decoded, ReadError> {
    let file = tempfile::NamedTempFile::new().unwrap();
    fs::write(&file, bytes).unwrap();
    let mut reader = Reader::open(file.path())?;
    let mut sides = [Vec::new(), Vec::new()];
    let mut block = [[0.0; 1000]; 2];
    loop {
        let [left, right] = &mut block;
        let frames = reader.read(left, right)?;
        for (side, block) in sides.iter_mut().zip(&block) {
            side.extend(&block[..frames]);
        }
        if frames < 1000 {
            let (stream, warnings) = (reader.stream().clone(), reader.warnings());
            return Ok(Decoded {
                stream,
                sides,
                warnings,
            });
        }
    }
}
