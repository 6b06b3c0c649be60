//! Imprints from files: learned from a recording, or loaded as they were saved.

use crate::audio_file::{self, ReadError, Reader};
use crate::dsp::Imprint;
use crate::files;
use std::path::{Path, PathBuf};

/// Displays as the file's name and the cause.
#[derive(Debug, thiserror::Error)]
#[error("{}: {cause}", .path.display())]
pub struct ImprintFileError {
    path: PathBuf,
    cause: String,
}

/// Learns from a recording in any format that can be read, and names the imprint after the file.
/// Slow: never call it on the audio thread.
pub fn learn_from(path: &Path) -> Result<Imprint, ImprintFileError> {
    let (samples, sample_rate) = louder_channel(path).map_err(|error| refusal(path, error))?;
    let name = path.file_stem().unwrap_or_default().to_string_lossy();
    Imprint::learn(&name, &samples, sample_rate).map_err(|error| refusal(path, error))
}

pub fn load(path: &Path) -> Result<Imprint, ImprintFileError> {
    let bytes = files::read_small(path, Imprint::MAX_BYTES)
        .map_err(|error| refusal(path, files::describe(&error)))?;
    let cause = match bytes.as_deref().map(Imprint::from_bytes) {
        Some(Ok(imprint)) => return Ok(imprint),
        _ if audio_file::looks_like_audio(path) => {
            "it is a recording, not an imprint; learn an imprint from it first".to_owned()
        }
        Some(Err(error)) => error.to_string(),
        None => "it is too large to be an imprint, which is under 1 MB".to_owned(),
    };
    Err(refusal(path, cause))
}

/// The sum of two spaced microphones would notch some partials out, and beat as neither does.
fn louder_channel(path: &Path) -> Result<(Vec<f32>, f32), ReadError> {
    let mut reader = Reader::open(path)?;
    let sample_rate = reader.stream().sample_rate;
    let most_frames = Imprint::MAX_RECORDING_SECONDS * sample_rate as usize;
    let [mut left, mut right] = [(); 2].map(|()| vec![0.0; most_frames]);
    let frames = reader.read(&mut left, &mut right)?;
    let energy = |side: &[f32]| -> f64 {
        let finite = side[..frames].iter().filter(|sample| sample.is_finite());
        finite.map(|&sample| f64::from(sample).powi(2)).sum()
    };
    let mut louder = if energy(&right) > energy(&left) {
        right
    } else {
        left
    };
    louder.truncate(frames);
    Ok((louder, sample_rate as f32))
}

fn refusal(path: &Path, cause: impl ToString) -> ImprintFileError {
    ImprintFileError {
        path: path.to_owned(),
        cause: cause.to_string(),
    }
}
