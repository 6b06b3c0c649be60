//! Finds audio files, and reads their first channel.

use anyhow::{Result, anyhow, ensure};
use audio_file::{READ_EXTENSIONS, Reader};
use std::path::{Path, PathBuf};
use walkdir::WalkDir;

pub struct Recording {
    /// One channel: a sum of two would beat in a way that neither does.
    pub samples: Vec<f32>,
    pub sample_rate: f64,
}

/// The files that are named, and those in and under the folders that are.
pub fn find(paths: &[PathBuf]) -> Result<Vec<PathBuf>> {
    let mut files = Vec::new();
    for path in paths {
        let count_before = files.len();
        let walk = WalkDir::new(path).follow_links(true).sort_by_file_name();
        let is_hidden = |name: &std::ffi::OsStr| name.as_encoded_bytes().starts_with(b".");
        for entry in (walk.into_iter())
            .filter_entry(|entry| entry.depth() == 0 || !is_hidden(entry.file_name()))
        {
            // Its message already holds its cause.
            let entry = entry.map_err(|error| anyhow!("{error}"))?;
            let is_audio = files::has_extension(entry.path(), READ_EXTENSIONS);
            if entry.file_type().is_file() && (is_audio || entry.depth() == 0) {
                files.push(entry.into_path());
            }
        }
        ensure!(
            files.len() > count_before,
            "{} holds no audio file",
            path.display()
        );
    }
    Ok(files)
}

impl Recording {
    pub fn read(path: &Path) -> Result<Self> {
        let (mut reader, mut samples) = (Reader::open(path)?, Vec::new());
        while let Some(channels) = reader.next_block()? {
            samples.extend(&channels[0]);
        }
        for warning in reader.warnings() {
            eprintln!("warning: {}: {warning}", path.display());
        }
        let is_finite = samples.iter().all(|sample: &f32| sample.is_finite());
        ensure!(is_finite, "it holds samples that are not finite");
        Ok(Self {
            samples,
            sample_rate: reader.stream().sample_rate.into(),
        })
    }
}
